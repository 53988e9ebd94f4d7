"""Spaces as readers of PDF need them, to find the words that text layout finds."""

import re
from dataclasses import replace

from fixedpage.fonts import Font
from fixedpage.model import Glyphs

NOTICEABLE_TRACKING_EMS = 0.1
_BEYOND_CYRILLIC = "[\u0530-\u1dff\u20d0-\u2e7f\uac00-\ud7a3\U0001d400-\U0001fbff]"
"""Scripts and symbols after which MuPDF takes no gap for a space. Chinese and Japanese need none."""
_USUAL_SPACE_GLYPHS = (3, 1, 2)


def letter_spacing(run: Glyphs) -> float:
    """The ems by which a run is spaced out. Unless Tc says so, PDFium makes a word of each letter."""
    ids, advances, widths = run.ids, run.advances, run.font.advances
    if len(ids) < 3 or advances[1] - widths[ids[1]] < NOTICEABLE_TRACKING_EMS:
        return 0.0
    from fixedpage.textlayout.run_cutting import tracking

    return round(tracking(run), 3)


def with_spaces(run: Glyphs) -> Glyphs:
    """The run with a blank glyph in each gap between words, where a reader would overlook the gap."""
    whole = run.texts if isinstance(run.texts, str) else "".join(run.texts)
    if whole.isascii() or run.offsets or run.sideways or not re.search(_BEYOND_CYRILLIC, whole):
        return run
    from fixedpage.textlayout.run_cutting import SPACE_EMS, tracking

    space = _space_glyph(run.font)
    if space is None:
        return run
    least_gap = SPACE_EMS + tracking(run)
    ids, advances, texts = [], [], []
    for glyph, advance, text, following in zip(
        run.ids, run.advances, run.texts, [*run.texts[1:], ""], strict=True
    ):
        width = run.font.advances[glyph]
        is_between_words = text != " " and following.strip() and re.search(_BEYOND_CYRILLIC, text + following)
        if is_between_words and width and advance - width > least_gap:
            ids += [glyph, space]
            advances += [width, advance - width]
            texts += [text, " "]
        else:
            ids.append(glyph)
            advances.append(advance)
            texts.append(text)
    return replace(run, ids=ids, advances=advances, texts=texts)


def _space_glyph(font: Font) -> int | None:
    """A subset that was made without spaces mostly keeps the glyph, but not its entry in the cmap."""
    if font.descriptor:
        return font.glyphs[" "] or None
    for glyph in (font.glyphs[" "], *_USUAL_SPACE_GLYPHS):
        if 0 < glyph < font.glyph_count and not font.outline(glyph).verbs:
            return glyph
    return None
