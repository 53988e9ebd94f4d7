import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from fixedpage.formats.xps.edit import markup
from fixedpage.formats.xps.edit.part_names import PartNames, reference_to


def moved(data):
    return markup.edited(data, lambda name, value: markup.with_references(name, value, "new/{}".format))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("<G  a='1'\r\n FontUri = 'f.ttf#1' b=\">\"/>", '<G  a=\'1\'\r\n FontUri = "new/f.ttf#1" b=">"/>'),
        ('<x:B ImageSource="a&amp;&#98;"/>', '<x:B ImageSource="new/a&amp;b"/>'),
        (
            '<B ImageSource="{ColorConvertedBitmap a.tif p.icc}"/>',
            '<B ImageSource="{ColorConvertedBitmap new/a.tif new/p.icc}"/>',
        ),
        (
            '<P Fill="ContextColor p.icc 1,0" Stroke="&#67;ontextColor q.icc 1,1"/>',
            '<P Fill="ContextColor new/p.icc 1,0" Stroke="ContextColor new/q.icc 1,1"/>',
        ),
    ],
)
def test_references_change_and_nothing_else_does(before, after):
    assert moved(before.encode()) == after.encode()


@pytest.mark.parametrize(
    "text",
    [
        """<G UnicodeString=' FontUri="f.ttf"'/>""",
        '<a><!-- <G FontUri="f.ttf"/> --></a>',
        '<a><![CDATA[<G FontUri="f.ttf"/>]]></a>',
        '<a><?x <G FontUri="f.ttf"/>?></a>',
        '<a> FontUri="f.ttf"</a>',
        '<G v:FontUri="f.ttf" MyFontUri="f.ttf"/>',
        '<P Fill="#000" ImageSource="{StaticResource a}"/>',
    ],
)
def test_what_only_looks_like_a_reference_stays(text):
    data = text.encode()
    assert moved(data) is data


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_the_encoding_is_kept(codec, mark):
    text = mark + '<G UnicodeString="é𝄞" FontUri="{}f"/>'
    assert moved(text.format("").encode(codec)) == text.format("new/").encode(codec)


@given(st.lists(st.text(st.sampled_from("a <>&\"'=FontUri")), min_size=3, max_size=3))
def test_a_parser_sees_only_the_change_that_was_asked_for(texts):
    element = etree.Element("G", UnicodeString=texts[0], FontUri="f" + texts[1])
    element.text = texts[2]
    result = etree.fromstring(moved(etree.tostring(element)))
    assert dict(result.attrib) == {"UnicodeString": texts[0], "FontUri": "new/f" + texts[1]}
    assert (result.text or "") == texts[2]


def test_names_differ_in_more_than_case_and_never_continue_each_other():
    names = PartNames()
    wanted = ["/a/b.png", "/A/B.PNG", "/a", "/a/b.png/c"]
    assert [names.claim(name) for name in wanted] == ["/a/b.png", "/A/B-2.PNG", "/a-2", "/2/c"]


@pytest.mark.parametrize("wanted", ["/", "/_rels/.rels", "/a/[0].piece", "https://example.org/1.fpage"])
def test_a_name_that_no_part_can_have_is_not_given(wanted):
    assert PartNames().claim(wanted) == "/Part"


@pytest.mark.parametrize(
    ("like", "relative", "expected"),
    [
        ("/R/A%20B.png", False, "/R/A%20B.png"),
        ("/R/A%20B.png", True, "../r/a%20b.png"),
        ("./../r/a%20b.png", True, "./../r/a%20b.png"),
        ("/old.png", False, "/r/a%20b.png"),
        ("old.png", False, "../r/a%20b.png"),
    ],
)
def test_a_reference_keeps_its_spelling_or_at_least_its_form(like, relative, expected):
    assert reference_to("/p/1.fpage", "/r/a b.png", relative=relative, like=like) == expected
