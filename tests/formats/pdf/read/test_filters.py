"""Predictors (ISO 32000-1 §7.4.4.4), with the expected rows worked out by hand."""

import zlib

import pytest

from fixedpage.formats.pdf.read.filters import decode
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model.values import Name, Stream


@pytest.mark.parametrize(
    ("predictor", "rows"),
    [
        (2, [10, 10, 230, 11, 11, 238]),
        (12, [2, 10, 20, 250, 2, 1, 2, 10]),
        (15, [1, 10, 10, 230, 2, 1, 2, 10]),
        (15, [0, 10, 20, 250, 3, 6, 7, 124]),
    ],
    ids=["TIFF", "Up", "Sub and Up", "None and Average"],
)
def test_predictors(predictor, rows):
    entries = {"Filter": Name("FlateDecode"), "DecodeParms": {"Predictor": predictor, "Columns": 3}}
    decoded = decode(Stream(entries, zlib.compress(bytes(rows))), DEFAULT_LIMITS, "part_bytes", "A stream")
    assert list(decoded.data) == [10, 20, 250, 11, 22, 4]
