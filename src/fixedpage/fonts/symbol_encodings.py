"""The characters that the codes of the well-known symbol fonts show.

Symbol and ZapfDingbats are in ISO 32000-1 D.5 and D.6. Unicode 7.0 gave a character to every glyph of
Wingdings and Webdings. Where an older character looks the same, as for most bullets, arrows and ticks, that
one is used: it is the one that people type, and that ordinary fonts have. The mapping is that of the
data in Michael Williamson's dingbat-to-unicode (BSD 2-Clause licence), but for those older characters.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

Codes = Mapping[int, str]

SYMBOL_PAGE = 0xF000
"""Windows puts the codes of a symbol font here, in the private use area."""


def _by_code(rows: Mapping[int, str]) -> dict[int, str]:
    """From rows of characters, each under the code of its first."""
    return {code: character for first, row in rows.items() for code, character in enumerate(row, first)}


SYMBOL = _by_code({
    0x20: " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾",
    0x61: "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼",
    0xA0: "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓",
    0xE0: "◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪",
    0xF1: "⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭",
})  # fmt: skip

ADOBE_SYMBOL = SYMBOL | _by_code({
    0x44: "\u2206", 0x57: "\u2126", 0x60: "\uf8e5", 0x6D: "\xb5", 0xBD: "\uf8e6\uf8e7",
    0xD2: "\uf6da\uf6d9\uf6db", 0xE1: "\u2329\uf8e8\uf8e9\uf8ea",
    0xE6: "\uf8eb\uf8ec\uf8ed\uf8ee\uf8ef\uf8f0\uf8f1\uf8f2\uf8f3\uf8f4",
    0xF1: "\u232a", 0xF4: "\uf8f5", 0xF6: "\uf8f6\uf8f7\uf8f8\uf8f9\uf8fa\uf8fb\uf8fc\uf8fd\uf8fe",
})  # fmt: skip
"""Symbol as the Adobe Glyph List reads the names of its glyphs, with some in the private use area."""

# Unicode's Dingbats block follows the font's order, except for characters that Unicode already had.
_DINGBAT_SHIFTS = {range(0x21, 0x7F): 0x26E0, range(0x80, 0x8E): 0x26E8, range(0xA1, 0xFF): 0x26C0}
DINGBATS = {code: chr(code + shift) for codes, shift in _DINGBAT_SHIFTS.items() for code in codes}
DINGBATS |= _by_code({
    0x20: " ", 0x25: "☎", 0x2A: "☛☞", 0x48: "★", 0x6C: "●❍■", 0x73: "▲▼◆❖◗", 0xA8: "♣♦♥♠①②③④⑤⑥⑦⑧⑨⑩",
    0xD5: "→↔↕",
})  # fmt: skip

WINGDINGS = _by_code({
    0x20: " ✏✂✁👓🕭🕮🕯☎✆✉🖃📪📫📬📭🗀🗁🗎🗏🗐🗄⌛🖮🖰🖲🖳🖴🖫🖬✇✍",
    0x40: "🖎✌👌👍👎☜☞☝☟🖐☺😐☹💣☠🏳🏱✈☼🌢❄🕆✞🕈✠✡☪☯🕉☸♈♉",
    0x60: "♊♋♌♍♎♏♐♑♒♓🙰🙵●○■□□❑❒◆◆◆❖◆⌧⮹⌘🏵🏶🙶🙷▯",
    0x80: "⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿🙢🙠🙡🙣🙞🙜🙝🙟∙•",
    0xA0: "▪○○○◉◎○▪◻🟁🟅★🟋🟏🟓🟑⯐⌖⯎⯏⯑✪✰🕐🕑🕒🕓🕔🕕🕖🕗🕘",
    0xC0: "🕙🕚🕛⮰⮱⮲⮳⮴⮵⮶⮷🙪🙫🙕🙔🙗🙖🙐🙑🙒🙓⌫⌦⮘➢⮙⮛⮈⮊⮉⮋←",
    0xE0: "→↑↓↖↗↙↘🡸➔🡹🡻🡼🡽🡿🡾⇦⇨⇧⇩⬄⇳⬁⬀⬃⬂🢬🢭✗✓☒☑",
})  # fmt: skip

WINGDINGS_2 = _by_code({
    0x20: " 🖊🖋🖌🖍✄✀🕾🕽🗅🗆🗇🗈🗉🗊🗋🗌🗍📋🗑🗔🖵🖶🖷🖸🖭🖯🖱🖒🖓🖘🖙",
    0x40: "🖚🖛👈👉🖜🖝🖞🖟🖠🖡👆👇🖢🖣🖑✗✓☒☑☒☒⮾⮿🛇⦸🙱🙴🙲🙳‽🙹🙺",
    0x60: "🙻🙦🙤🙥🙧🙚🙘🙙🙛⓪①②③④⑤⑥⑦⑧⑨⑩⓿❶❷❸❹❺❻❼❽❾❿",
    0x80: "☉🌕☽☾⸿✝🕇🕜🕝🕞🕟🕠🕡🕢🕣🕤🕥🕦🕧🙨🙩⋅•●●○○○🞉⊙⦿🞌",
    0xA0: "▪■■□□□□🞔▣🞕🞖🞗🞘⬩⬥◇🞚◈🞛🞜🞝🞞⬪⬧◊🞠◖◗⯊⯋⯀⯁",
    0xC0: "⬟⯂⬣⬢⯃⯄🞡🞢🞣🞤🞥🞦🞧🞨🞩🞪🞫🞬🞭🞮🞯🞰🞱🞲🞳🞴🞵🞶🞷🞸🞹🞺",
    0xE0: "🞻🞼🞽🞾🞿🟀🟂🟄🟆🟉🟊✶🟌🟎🟐🟒✹🟃🟇✯🟍🟔⯌⯍※⁂",
})  # fmt: skip

WINGDINGS_3 = _by_code({
    0x20: " ←→↑↓↖↗↙↘⭰⭲⭱⭳⭶⭸⭻⭽⭤⭥⭪⭬⭫⭭⭍⮠⮡⮢⮣⮤⮥⮦⮧",
    0x40: "⮐⮑⮒⮓⮀⮃⭾⭿⮄⮆⮅⮇⮏⮍⮎⮌⭮⭯⎋⌤⌃⌥␣⍽⇪⮸🢠🢡🢢🢣🢤🢥",
    0x60: "🢦🢧🢨🢩🢪🢫🡐🡒🡑🡓🡔🡕🡗🡖🡘🡙▲▼△▽◀▶◁▷◣◢◤◥◂▸▴",
    0x80: "▾▲▼◀▶⮜⮞⮝⮟🠐🠒🠑🠓🠔🠖🠕🠗🠘🠚🠙🠛🠜🠞🠝🠟🠀🠂🠁🠃🠄🠆🠅",
    0xA0: "🠇🠈🠊🠉🠋🠠🠢🠤🠦🠨🠪🠬🢜🢝🢞🢟🠮🠰🠲🠴🠶🠸🠺🠹🠻🢘🢚🢙🢛🠼🠾🠽",
    0xC0: "🠿🡀🡂🡁🡃🡄🡆🡅🡇⮨⮩⮪⮫⮬⮭⮮⮯🡠🡢🡡🡣🡤🡥🡧🡦🡰🡲🡱🡳🡴🡵🡷",
    0xE0: "🡶🢀🢂🢁🢃🢄🢅🢇🢆🢐🢒🢑🢓🢔🢖🢕🢗",
})  # fmt: skip

WEBDINGS = _by_code({
    0x20: " 🕷🕸🕲🕶🏆🎖🖇🗨🗩🗰🗱🌶🎗🙾🙼🗕🗖🗗⏴⏵⏶⏷⏪⏩⏮⏭⏸⏹⏺🗚🗳",
    0x40: "🛠🏗🏘🏙🏚🏜🏭🏛🏠🏖🏝🛣🔍🏔👁👂🏞🏕🛤🏟🛳🕬🕫🕨🔈🎔🎕🗬🙽🗭🗪🗫",
    0x60: "⮔✔🚲⬜🛡📦🛱⬛🚑🛈🛩🛰🟈🕴⬤🛥🚔🗘🗙❓🛲🚇🚍⛳⦸⊖🚭🗮⏐🗯🗲",
    0x80: "🚹🚺🛉🛊🚼👽🏋⛷🏂🏌🏊🏄🏍🏎🚘🗠🛢💰🏷💳👪🗡🗢🗣✯🖄🖅🖃🖆🖹🖺🖻",
    0xA0: "🕵🕰🖽🖾📋🗒🗓🕮📚🗞🗟🗃🗂🖼🎭🎜🎘🎙🎧💿🎞📷🎟🎬📽📹📾📻🎚🎛📺💻",
    0xC0: "🖥🖦🖧🕹🎮🕻🕼📟🖁🖀🖨🖩🖿🖪🗜🔒🔓🗝📥📤🕳🌣🌤🌥🌦☁🌨🌧🌩🌪🌬🌫",
    0xE0: "🌜🌡🛋🛏🍽🍸🛎🛍Ⓟ♿🛆🖈🎓🗤🗥🗦🗧🛪🐿🐦🐟🐕🐈🙬🙮🙭🙯🗺🌍🌏🌎🕊",
})  # fmt: skip

USUAL_BULLETS = {0x20: " ", 0xB7: SYMBOL[0xB7]} | {code: WINGDINGS[code] for code in (0xA7, 0xD8, 0xFC)}
"""For a font that has lost its name: the codes that word processors use for bullets."""

_FAMILIES: dict[str, Codes] = {
    "symbol": SYMBOL,
    "standardsymbols": SYMBOL,
    "standardsyml": SYMBOL,
    "zapfdingbats": DINGBATS,
    "itczapfdingbats": DINGBATS,
    "dingbats": DINGBATS,
    "d050000l": DINGBATS,
    "monotypesorts": DINGBATS,
    "wingdings": WINGDINGS,
    "wingdings2": WINGDINGS_2,
    "wingdings3": WINGDINGS_3,
    "webdings": WEBDINGS,
}
_SUBSET_TAG_OR_PUNCTUATION = re.compile(r"^(?:[a-z]{6}\+)+|[^a-z0-9]")
_SUFFIXES = re.compile("(?:mt|ps|std|itc|regular|normal|medium|bold|italic|oblique|identityh)+$")


@lru_cache(maxsize=256)
def symbol_encoding(font_name: str) -> Codes | None:
    """The encoding of the symbol font of this name. None for any other font."""
    folded = _SUBSET_TAG_OR_PUNCTUATION.sub("", font_name[:127].lower())
    return _FAMILIES.get(_SUFFIXES.sub("", folded))
