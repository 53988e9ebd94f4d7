"""Every entry of the table, with an example made from its own binding, must come back as it went in."""

import io

import pytest
from lxml import etree

from fixedpage.formats.mars.check import check
from fixedpage.formats.mars.table import (
    actions,
    annotations,
    bindings,
    catalog,
    pages,
    records,
    scalars,
    streams,
)
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Form, Name, PageRef, Stream
from fixedpage.model.typed_values import without
from fixedpage.model.values import as_dictionary
from tests.support import mars

SCALARS = {
    scalars.NUMBER: 7,
    scalars.NUMBERS: [1, 2.5, 3, 4],
    scalars.COLOR: [1.0, 0.0, 0.2],
    scalars.BOOLEAN: True,
    scalars.NAME: Name("Word"),
    scalars.TEXT: "Größe <&> 日本",
    scalars.STRING: b"bytes",
    scalars.BASE64: b"\0\1\2",
    scalars.ADDRESS: b"https://example.org/",
    scalars.DAY: "D:20070531",
}
GUESSES = [*map(Name, ["Word", "D", "P"]), 1, True]
# These are rearranged in ways that their bindings do not tell, and have tests of their own.
APART = {"Threads", "Folders", "AcroForm", "Popup", "ID", "Kids"}


def example(binding, above=()):
    if binding in above:
        return None
    above = (*above, binding)

    def inner(binding):
        return example(binding, above)

    match binding:
        case bindings.Attribute(scalar=scalar):
            return SCALARS[scalar] if scalar in SCALARS else next(filter(scalar.spell, GUESSES))
        case streams.Points():
            return [1, 2, 3, 4]
        case bindings.Implied():
            return binding.name
        case bindings.Reference():
            return PageRef(0)
        case bindings.Later() | streams.Separate():
            return inner(binding.binding)
        case bindings.Adapted():
            value = inner(binding.binding)
            return (value and binding.fits(value := binding.to_pdf(value)) and value) or None
        case bindings.Child() | records.Switch():
            options = binding.options if isinstance(binding, bindings.Child) else binding.records
            value = next(filter(None, map(inner, options.values())), None)
            return (
                value | {"S": Name(next(iter(options)))}
                if value and isinstance(binding, records.Switch)
                else value
            )
        case bindings.OneOf():
            return next(filter(None, map(inner, binding.options)), None)
        case bindings.Many():
            return [inner(binding.item), inner(binding.item)] if inner(binding.item) else None
        case bindings.Positional():
            return None if None in (items := list(map(inner, binding.items))) else items
        case records.Pairs():
            return binding.assemble([(inner(binding.key), item)]) if (item := inner(binding.item)) else None
        case records.Record():
            entries = {key: inner(each) for key, each in binding.entries.items() if key not in APART}
            return {key: item for key, item in entries.items() if item is not None}
        case streams.Stored():
            return Stream(without(inner(binding.record), {"F", "FFilter", "FDecodeParms"}), b"data")
        case streams.Drawn():
            is_first = not any(isinstance(each, streams.Drawn) for each in above[:-1]) and len(above) < 9
            return Form(
                [], Rect(1, 2, 30, 40), Matrix(0, 1, -1, 0, 5, 6), inner(binding.record) if is_first else None
            )
    return None


def comparable(value):
    """Embedded files get their true size and checksum, and annotations their page."""
    if isinstance(value, list):
        return list(map(comparable, value))
    if not isinstance(value, dict):
        return value
    skipped = {"Size", "CheckSum"} if "CheckSum" in value else {"P"} if value.get("Type") == "/Annot" else ()
    return {key: comparable(item) for key, item in value.items() if key not in skipped}


def assert_same(after, before):
    assert comparable(mars.plain(after)) == comparable(mars.plain(before))


def known(data):
    """The checker must know every word where the writer puts it."""
    assert [finding.message for finding in check(io.BytesIO(data)) if "Mars has no" in finding.message] == []
    return data


def back(version="0.9", **parts):
    return mars.opened(known(mars.written(mars.document_of(**parts), version)))


@pytest.mark.parametrize("key", sorted(catalog.CATALOG.entries.keys() - APART - {"Type", "Lang"}))
def test_entries_of_the_catalog(key):
    value = example(catalog.CATALOG.entries[key])
    assert value
    assert_same(back(extras={key: value}).extras[key], value)


@pytest.mark.parametrize("tag", sorted(annotations.CONTENT | annotations.MARKUP))
def test_annotations(tag):
    value = example(annotations.ANNOTATION.options[tag])
    data = known(mars.written(mars.document_of(page_extras={"Annots": [value]})))
    name = "page/0/pg.can" if tag in annotations.CONTENT else "page/0/pg.svg.ann"
    (element,) = etree.fromstring(mars.unzipped(data)[name])
    assert etree.QName(element).localname == tag
    assert not element.xpath("*[@type]")
    assert_same(mars.opened(data).page(0).extras["Annots"], [value])


@pytest.mark.parametrize("tag", sorted(actions.ACTION.options.keys() - {"Script"}))
def test_actions(tag):
    value = example(actions.ACTION.options[tag])
    assert_same(back(extras={"OpenAction": value}).extras["OpenAction"], value)


@pytest.mark.parametrize("version", ["0.8", "0.9"])
def test_entries_of_a_page(version):
    keys = pages.PAGE.entries.keys() - {*pages.BOXES, "Rotate", "Group"}
    value = {key: item for key in sorted(keys) if (item := example(pages.PAGE.entries[key]))}
    value |= {"LastModified": "D:20070531120000Z", "Unknown": [1, Name("x")], "Tabs": 5}
    as_dictionary(value["PieceInfo"]["Word"])["LastModified"] = "D:20070531120001Z"
    assert_same(back(version, page_extras=value).page(0).extras, value)
