"""What is recognised on a page, and what is not."""

import random
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageFilter

import fixedpage
from fixedpage.color import BLACK, WHITE
from fixedpage.geometry import Geometry, Matrix, Pen, Rect
from fixedpage.model import Group, Page, Path, Stroke
from tests.support.ocr import HEIGHT, WIDTH, box, letters, picture, run, scanned, text, words, xps

PHRASE = "The quick brown fox jumps"
FORMS = {"shapes": lambda *nodes: nodes, "scan": lambda *nodes: [picture(scanned(*nodes))]}
either_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@either_form
def test_words_lie_where_real_text_would(form):
    found, real = words(*form(*letters(PHRASE))), words(run(PHRASE))
    assert [word.text for word in found] == PHRASE.split()
    for word, expected in zip(found, real, strict=True):
        assert tuple(word.box) == pytest.approx(tuple(expected.box), abs=2)
        assert word.size == pytest.approx(12, abs=0.8)


@either_form
@pytest.mark.parametrize("angle", [3, 30, 90, 180, 270])
def test_turned_text(form, angle):
    turn = Matrix.rotation(angle).then(Matrix.translation(WIDTH / 2, HEIGHT / 2))
    lines = letters("Turned pages are", -45, -4, 11) + letters("read just as well", -45, 10, 11)
    assert text(*form(Group(lines, turn))) == "Turned pages are read just as well"


@either_form
def test_light_on_dark_beside_dark_on_light(form):
    heading = [box(10, 28, 210, 45), *letters("Annual report", fill=WHITE)]
    assert text(*form(*heading, *letters(PHRASE, y=70))) == "Annual report " + PHRASE


@either_form
def test_cells_of_a_ruled_table(form):
    rules = [box(15, y, 200, y + 0.6) for y in (27, 44, 61)] + [
        box(x, 27, x + 0.6, 61) for x in (15, 120, 200)
    ]
    cells = (
        letters("Oranges bought") + letters("42", 124) + letters("Pears sold", y=57) + letters("7", 124, 57)
    )
    assert text(*form(*rules, *cells)) == "Oranges bought 42 Pears sold 7"


@either_form
def test_leaders_are_no_letters(form):
    found = text(*form(*letters("Introduction to the subject " + "." * 12 + " 12", 5)))
    assert found == "Introduction to the subject 12"


@either_form
def test_an_exponent_does_not_join_its_number(form):
    end = run("A mass of 10").box().x1
    assert text(*form(*letters("A mass of 10"), *letters("24", end, 35.5, 8))) == "A mass of 10²⁴"


def test_an_image_cut_into_strips():
    pixels = scanned(*letters(PHRASE))
    scale = HEIGHT / pixels.height
    strips = [
        picture(pixels.crop((0, y, pixels.width, y + 7)), Rect(0, y * scale, WIDTH, (y + 7) * scale))
        for y in range(70, 140, 7)
    ]
    assert text(*strips) == PHRASE


def test_a_grainy_scan_on_shaded_paper():
    pixels = np.asarray(scanned(*letters(PHRASE)).convert("L"), float)
    shaded = pixels * np.linspace(0.5, 0.9, pixels.shape[1]) + np.random.default_rng(1).normal(
        15, 8, pixels.shape
    )
    assert text(picture(Image.fromarray(shaded.clip(0, 255).astype(np.uint8)))) == PHRASE


def test_one_path_for_a_whole_line():
    assert text(Path(run(PHRASE).outline(), BLACK)) == PHRASE


def test_letters_that_are_a_clip_or_only_stroked():
    assert text(Group([box(0, 0, WIDTH, HEIGHT)], clip=run(PHRASE).outline())) == PHRASE
    assert text(Path(run(PHRASE).outline(), stroke=Stroke(BLACK, 1.0))) == PHRASE


def test_glyphs_of_unknown_meaning():
    assert text(replace(run(PHRASE), texts=[""] * len(PHRASE))) == PHRASE


def test_a_page_of_text_shapes_and_a_picture():
    found = words(
        picture(scanned(*letters("Third as pixels", y=80))),
        run("First as text"),
        *letters("Second as paths", y=60),
    )
    assert " ".join(word.text for word in found) == "First as text Second as paths Third as pixels"
    assert [word.font for word in found] == ["LiberationSans"] * 3 + ["Recognized"] * 6


@either_form
def test_invisible_text_is_not_doubled(form):
    earlier = run("Tha quack brawn fax jamps", 20.5, 40.5, fill=None)
    assert text(*form(*letters(PHRASE)), earlier) == earlier.text


def test_shapes_in_the_gap_of_a_run():
    row = run("Left right")
    row.advances[4] = 9.0
    assert text(row, *letters("in between", 65)) == "Left in between right"


def test_a_watermark_does_not_keep_a_scan_from_being_read():
    assert PHRASE in text(picture(scanned(*letters(PHRASE))), run("COPY", 10, 70, 70))


@pytest.mark.parametrize(
    "hidden",
    [
        [*letters("Secret words"), box(15, 25, 120, 46)],
        letters("Secret words", fill=WHITE),
        [Group(letters("Secret words"), clip=Geometry.rectangle(Rect(0, 0, 5, 5)))],
    ],
    ids=["painted over", "white on white", "clipped"],
)
def test_shapes_that_do_not_show_are_not_read(hidden):
    assert text(*hidden, *letters(PHRASE, y=80)) == PHRASE


def _drawing():
    chance, shapes = random.Random(2), []
    for column in range(12):
        pen = Pen()
        pen.ellipse(20 + 11 * column, 15, 4, 4.5)
        shapes += [Path(pen.geometry(), stroke=Stroke(BLACK)), box(20 + 4 * column, 25, 21 + 4 * column, 34)]
    for _ in range(60):
        x, y = chance.uniform(10, 200), chance.uniform(40, 70)
        corners = [start + chance.uniform(0, 10) for start in (x, y) * 5]
        shapes.append(Path(Geometry("MLCZ", corners), BLACK))
    return shapes


def _photograph():
    noise = Image.fromarray(np.random.default_rng(3).integers(0, 255, (200, 500), np.uint8))
    blurred = noise.filter(ImageFilter.GaussianBlur(3)).point(lambda value: (value - 127) * 12 + 127)
    return [picture(blurred, Rect(10, 5, 190, 77))]


def _scatter_plot():
    places = np.random.default_rng(4).uniform((10, 5), (200, 70), (25, 2)).tolist()
    return [Path(Geometry("MLLZ", (x, y, x + 7, y + 1, x + 3, y + 7)), BLACK) for x, y in places]


@pytest.mark.parametrize("figure", [_drawing, _scatter_plot, _photograph])
def test_figures_give_no_words(figure):
    assert text(*figure()) == ""
    assert text(*figure(), *letters(PHRASE, y=105)) == PHRASE


def test_a_huge_page_is_drawn_within_bounds(monkeypatch):
    data = xps(
        Page(200_000, 200_000, [*letters(PHRASE, 9000, 9000, 9000), box(0, 199_000, 199_000, 199_900)])
    )
    monkeypatch.setattr("fixedpage.ocr.page.MAX_OCR_PIXELS", 1_000_000)
    with fixedpage.open(data, ocr=True, limits=fixedpage.Limits(pixels=1_100_000)) as document:
        assert document.text().split() == PHRASE.split()


def test_a_spent_budget_is_reported(monkeypatch):
    data = xps(letters(PHRASE) + letters("Left unread", y=70))
    monkeypatch.setattr("fixedpage.ocr.line_reader.MAX_OCR_PAGE_COLUMNS", 1)
    with fixedpage.open(data, ocr=True) as document:
        assert document.text().strip() == PHRASE
        assert "too large or intricate" in document.warnings[0].message


@pytest.mark.parametrize("as_glyphs", [False, True])
def test_equal_shapes_outvote_a_misreading(monkeypatch, as_glyphs):
    phrase = "seven green trees were here"
    data = xps([replace(run(phrase), texts=[""] * len(phrase))] if as_glyphs else letters(phrase))
    from fixedpage.ocr.engine import Engine

    def misread(self, line, read=Engine.read, **keywords):
        mistakes = {"green": "grcen", "trees": "tirees"}
        guesses = read(self, line, **keywords)
        assert mistakes.keys() <= {guess.text for guess in guesses}
        return [guess._replace(text=mistakes.get(guess.text, guess.text)) for guess in guesses]

    monkeypatch.setattr(Engine, "read", misread)
    with fixedpage.open(data, ocr=True) as document:
        # No other word has a t, so nothing can speak for that one.
        assert document.text().strip() == "seven green tirees were here"
