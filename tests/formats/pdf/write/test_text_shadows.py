"""Shadowed letters, as pdfminer reads them. It does not merge overprints."""

import io

import pytest
from pdfminer.high_level import extract_text

from tests.support.xps_input import converted, glyphs, with_font


def shadowed(pitch):
    """Each letter 20 high, with its gray shadow drawn just before it."""
    return "".join(
        glyphs(letter, x=5 + pitch * place + shift, fill=f'Fill="{fill}"')
        for place, letter in enumerate("ABC")
        for shift, fill in ((0.5, "#C0C0C0"), (0, "#000000"))
    )


@pytest.mark.parametrize(("pitch", "expected"), [(20, "ABCABC"), (3, "AABBCC")])
def test_shadows_are_gathered_unless_that_would_show(pitch, expected):
    text = extract_text(io.BytesIO(converted(with_font(shadowed(pitch)))))
    assert "".join(text.split()) == expected
