import pytest

from fixedpage.compose.page_labels import PageLabels
from fixedpage.model import Name
from fixedpage.model.document import LoadedDocument


@pytest.mark.parametrize(
    ("style", "text"),
    [
        ({"S": Name("R"), "St": 1994}, "MCMXCIV"),
        ({"S": Name("r"), "St": 4}, "iv"),
        ({"S": Name("a"), "St": 28}, "bb"),
        ({"S": Name("A"), "St": 10**12}, "1000000000000"),
        ({"S": Name("D"), "P": b"A-"}, "A-1"),
        ({"P": b"Cover"}, "Cover"),
    ],
)
def test_the_text_of_a_label(style, text):
    document = LoadedDocument([])
    document.extras = {"PageLabels": {"Nums": [1, style]}}
    assert [PageLabels(document).text(page) for page in (0, 1)] == ["1", text]
