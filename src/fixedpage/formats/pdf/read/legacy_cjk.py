"""Simple fonts whose strings are really in a double-byte code page, as old East Asian programs write them.

ISO 32000-1 does not allow this, but viewers know such a font by its name, which is in the same code page.
"""

from typing import NamedTuple

from fixedpage.fonts.traits import SYMBOLIC
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import Dictionary, Name, Value, as_dictionary


class _CodePage(NamedTuple):
    codec: str
    cmap: str
    ordering: str
    half_width_cids: tuple[tuple[int, int], ...]
    families: dict[str, str]
    """The English name for each native one."""


_CODE_PAGES = (
    _CodePage(
        "gbk",
        "GBK-EUC-H",
        "GB1",
        ((814, 907), (7716, 7716)),
        {
            "宋体": "SimSun",
            "新宋体": "NSimSun",
            "黑体": "SimHei",
            "楷体": "KaiTi",
            "仿宋": "FangSong",
            "隶书": "LiSu",
            "幼圆": "YouYuan",
            "微软雅黑": "MicrosoftYaHei",
        },
    ),
    _CodePage(
        "cp950",
        "ETen-B5-H",
        "CNS1",
        ((13648, 13742),),
        {"細明體": "MingLiU", "新細明體": "PMingLiU", "標楷體": "DFKai-SB"},
    ),
    _CodePage(
        "cp932",
        "90ms-RKSJ-H",
        "Japan1",
        ((231, 389), (631, 631)),
        {
            "ＭＳ明朝": "MS-Mincho",
            "ＭＳＰ明朝": "MS-PMincho",
            "ＭＳゴシック": "MS-Gothic",
            "ＭＳＰゴシック": "MS-PGothic",
        },
    ),
    _CodePage(
        "cp949",
        "KSCms-UHC-HW-H",
        "Korea1",
        ((8094, 8189),),
        {"바탕": "Batang", "굴림": "Gulim", "돋움": "Dotum", "궁서": "Gungsuh"},
    ),
)
_HALF_WIDTH = 500


def as_composite(entries: Dictionary) -> Dictionary | None:
    """The composite font that such a simple font stands for. None for any other font."""
    descriptor = as_dictionary(entries.get("FontDescriptor"))
    is_embedded = not descriptor.keys().isdisjoint(("FontFile", "FontFile2", "FontFile3"))
    if is_embedded or "ToUnicode" in entries or "Differences" in as_dictionary(entries.get("Encoding")):
        return None
    name = as_name(entries.get("BaseFont")).encode("utf-8", "surrogateescape").replace(b" ", b"")
    # Under its English name a font may well be used for Latin text, and then it is not symbolic.
    is_symbolic = bool(as_integer(descriptor.get("Flags")) & SYMBOLIC)
    for page in _CODE_PAGES:
        for native, english in page.families.items():
            spellings = (native.encode(page.codec), native.encode())
            if name.startswith(spellings) or (is_symbolic and name.startswith(english.encode())):
                _, comma, style = name.decode("ascii", "ignore").partition(",")
                return _composite(page, Name(english + comma + style), descriptor)
    return None


def _composite(page: _CodePage, name: Name, descriptor: Dictionary) -> Dictionary:
    widths: list[Value] = []
    for first, last in page.half_width_cids:
        widths += [first, last, _HALF_WIDTH]
    descendant: Dictionary = {
        "BaseFont": name,
        "CIDSystemInfo": {"Registry": "Adobe", "Ordering": page.ordering, "Supplement": 2},
        "FontDescriptor": descriptor,
        "W": widths,
    }
    return {"Encoding": Name(page.cmap), "DescendantFonts": [descendant]}
