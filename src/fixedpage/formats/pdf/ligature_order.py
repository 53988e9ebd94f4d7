"""The order of the letters of a right-to-left ligature, such as lam-alef, in a ToUnicode CMap.

MuPDF, PDFium and poppler gather a line's characters from the left and then reverse them one by one. So they
find the word only if the ligature's letters are given from the left too. A CMap that does so says it by name.
"""

import unicodedata

VISUAL_ORDER_CMAP = "Visual-Order-UCS"


def is_rtl_ligature(text: str) -> bool:
    return len(text) > 1 and all(unicodedata.bidirectional(character) in ("R", "AL") for character in text)
