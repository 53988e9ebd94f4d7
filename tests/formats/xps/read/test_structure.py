"""Stories in a later document of a sequence (XPS §16.1.1)."""

import pytest
from lxml import etree

from fixedpage.formats.xps.read.structure import Fragment, read_stories
from fixedpage.model import ContentRef


@pytest.mark.parametrize("numbers", [(2, 1, 3), (3, 2, 4)], ids=["in the document", "in the sequence"])
def test_pages_are_counted_in_one_way_throughout(numbers):
    references = "".join(f'<StoryFragmentReference Page="{number}"/>' for number in numbers)
    story = etree.fromstring(f'<Story StoryName="s">{references}</Story>')
    fragments = {
        page: [Fragment("s", None, True, False, False, [ContentRef(page, "a")])] for page in (1, 2, 3)
    }
    [article] = read_stories([story], fragments, first_page=1)
    assert [each.page for each in article.children] == [2, 1, 3]
