"""A story that goes on across a page that is left out."""

import pytest

from tests.formats.xps.edit.test_navigation import read, structured
from tests.support import xps
from tests.support.editing import rewritten

FRAGMENTS = "/Documents/1/Structure/Fragments/{}.frag"


def one_paragraph(story):
    """Three pages, whose elements a, b and c are one paragraph."""
    parts = xps.parts_of(structured([(1, "a")], story))
    return xps.zipped({name: part.replace(b"<StoryBreak/>", b"") for name, part in parts.items()})


def paragraphs(data):
    (root,) = read(data).structure
    return [
        "".join(name for _, name, *_ in each.children) for story in root.children for each in story.children
    ]


@pytest.mark.parametrize("story", [[1, 2, 3], []], ids=["listed", "unlisted"])
@pytest.mark.parametrize(
    ("pages", "expected"), [([0, 1, 2], ["abc"]), ([0, 1], ["ab"]), ([0, 2], ["a", "c"])]
)
def test_only_what_was_joined_stays_joined(story, pages, expected):
    assert paragraphs(rewritten((one_paragraph(story), pages))) == expected


def test_a_repeated_page_does_not_continue_itself():
    assert paragraphs(rewritten((one_paragraph([1, 2, 3]), [1, 1, 1]))) == ["b"] * 3


def test_the_order_of_the_story_counts_and_not_that_of_the_pages():
    assert paragraphs(rewritten((one_paragraph([1, 3, 2]), [2, 0]))) == ["ac"]


def test_a_break_is_added_only_on_the_side_that_is_cut():
    data = one_paragraph([1, 2, 3])
    before, after = xps.parts_of(data), xps.parts_of(rewritten((data, [0, 1])))
    assert after[FRAGMENTS.format(1)] == before[FRAGMENTS.format(1)]
    with_break = before[FRAGMENTS.format(2)].replace(b"</StoryFragment>", b"<StoryBreak/></StoryFragment>")
    assert after[FRAGMENTS.format(2)].endswith(with_break)


def test_a_fragment_that_has_its_break_keeps_its_bytes():
    data, last = structured(story=[1, 2, 3]), FRAGMENTS.format(3)
    assert xps.parts_of(rewritten((data, [2])))[last] == xps.parts_of(data)[last]
