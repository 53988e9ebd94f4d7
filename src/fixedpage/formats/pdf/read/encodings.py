"""The encodings of simple fonts, as glyph names by code (ISO 32000-1 §9.6.6, annex D)."""

import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from fontTools import agl
from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding

from fixedpage.model.values import Name, Value, as_dictionary, as_list, direct

Names = Mapping[int, str]


def _runs(runs: Mapping[int, str]) -> Names:
    return {code: name for first, names in runs.items() for code, name in enumerate(names.split(), first)}


def _small(letters: str) -> str:
    return " ".join(f"{letter}small" for letter in letters.split())


STANDARD: Names = {code: name for code, name in enumerate(StandardEncoding) if name != ".notdef"}
MAC_ROMAN: Names = {code: MacRoman[code] for code in range(32, 256) if code != 127} | {202: "space"}
WIN_ANSI: Names = {
    code: agl.UV2AGL.get(ord(bytes([code]).decode("cp1252", "replace")), "bullet") for code in range(32, 256)
} | {160: "space", 173: "hyphen", 178: "twosuperior", 179: "threesuperior", 185: "onesuperior"}
MAC_EXPERT = _runs({
    32: "space exclamsmall Hungarumlautsmall centoldstyle dollaroldstyle dollarsuperior "
        "ampersandsmall Acutesmall parenleftsuperior parenrightsuperior twodotenleader onedotenleader "
        "comma hyphen period fraction zerooldstyle oneoldstyle twooldstyle threeoldstyle fouroldstyle "
        "fiveoldstyle sixoldstyle sevenoldstyle eightoldstyle nineoldstyle colon semicolon",
    61: "threequartersemdash", 63: "questionsmall", 68: "Ethsmall",
    71: "onequarter onehalf threequarters oneeighth threeeighths fiveeighths seveneighths onethird twothirds",
    86: "ff fi fl ffi ffl parenleftinferior",
    93: "parenrightinferior Circumflexsmall hypheninferior Gravesmall "
        f"{_small(' '.join('ABCDEFGHIJKLMNOPQRSTUVWXYZ'))} colonmonetary onefitted rupiah Tildesmall",
    129: "asuperior centsuperior",
    135: _small("Aacute Agrave Acircumflex Adieresis Atilde Aring Ccedilla Eacute Egrave Ecircumflex "
                "Edieresis Iacute Igrave Icircumflex Idieresis Ntilde Oacute Ograve Ocircumflex "
                "Odieresis Otilde Uacute Ugrave Ucircumflex Udieresis"),
    161: "eightsuperior fourinferior threeinferior sixinferior eightinferior seveninferior Scaronsmall",
    169: "centinferior twoinferior", 172: "Dieresissmall", 174: "Caronsmall osuperior fiveinferior",
    178: "commainferior periodinferior Yacutesmall", 182: "dollarinferior", 185: "Thornsmall",
    187: "nineinferior zeroinferior Zcaronsmall AEsmall Oslashsmall questiondownsmall oneinferior "
         "Lslashsmall",
    201: "Cedillasmall", 207: "OEsmall figuredash hyphensuperior", 214: "exclamdownsmall",
    216: "Ydieresissmall",
    218: "onesuperior twosuperior threesuperior foursuperior fivesuperior sixsuperior sevensuperior "
         "ninesuperior zerosuperior",
    228: "esuperior rsuperior tsuperior", 233: "isuperior ssuperior dsuperior",
    241: "lsuperior Ogoneksmall Brevesmall Macronsmall bsuperior nsuperior msuperior commasuperior "
         "periodsuperior Dotaccentsmall Ringsmall",
})  # fmt: skip

_BASES = {
    "StandardEncoding": STANDARD,
    "MacRomanEncoding": MAC_ROMAN,
    "WinAnsiEncoding": WIN_ANSI,
    "MacExpertEncoding": MAC_EXPERT,
}


def read_encoding(value: Value) -> tuple[Names | None, Names]:
    """The base encoding, if one is named, and the differences from it."""
    entries = as_dictionary(value)
    base = direct(entries.get("BaseEncoding") if entries else value)
    differences, code = {}, 0
    for item in map(direct, as_list(entries.get("Differences"))):
        if isinstance(item, Name):
            differences[code] = str(item)
            code += 1
        elif isinstance(item, int | float):
            code = int(item)
    return _BASES.get(base) if isinstance(base, Name) else None, differences


@lru_cache(maxsize=4096)
def text_of_name(name: str | None, font_name: str = "") -> str:
    """What the Adobe Glyph List makes of a name, with ligatures spelled out so that they can be found."""
    text: str = agl.toUnicode(name, "Dingbats" in font_name) if name and name.isascii() else ""
    return unicodedata.normalize("NFKC", text) if "\ufb00" <= text <= "\ufb06" else text
