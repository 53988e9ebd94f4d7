"""Each kernel of text layout gives what its twin gives, on seeded jumbles of runs and shapes."""

import pickle
from copy import copy
from dataclasses import fields, replace
from random import Random

import pytest

from fixedpage.color import BLACK, Color
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.model import Glyphs, Group, MarkedContent, Path, Semantics, Stroke
from fixedpage.textlayout import collecting, duplicates, lines, linework, passages, pieces, scopes, segments
from fixedpage.textlayout.artwork import Artwork
from fixedpage.textlayout.structure_places import Entry, Place
from fixedpage.textlayout.tables import columns, phrases, rules
from tests.support.kernels import kernel_and_twin
from tests.support.text import element, page, run

SEEDS = range(100)
ORDINARY = [*"abcdeABC12..    ", "é", "я"]
UNUSUAL = ["", "fi", "a b", "\u0301", "´", "`", "a\xa0", "字", "ש", "•", "-", ")"]
MATRICES = [
    *[IDENTITY] * 4,
    Matrix(0.75, 0, 0, 0.75, 3, 7),
    Matrix(1.1, 0, 0, 0.7, -50, 0),
    Matrix(1, 0, 0, -1, 0, 400),
    Matrix.rotation(1),
    Matrix(1e-9, 0, 0, 1e-9),
]
PAGE = scopes.Scope(IDENTITY, Rect(0, 0, 600, 800))


def any_run(random, x, y):
    letters = ORDINARY + UNUSUAL if random.random() < 0.2 else ORDINARY
    texts = random.choices(letters, k=random.choice([1, 1, 2, 5, 12]))
    size, tracking = random.choice([10, 10, 10, 10.5, 6, 24]), random.choice([0, 0, 0, 0.03, 0.2])
    flags = {name: random.random() < 0.03 for name in ("rtl", "sideways", "bold", "italic", "recognized")}
    made = run(texts, x, y, size, tracking=tracking, fill=random.choice([BLACK, None]), **flags)
    advances = [advance + random.choice([0] * 9 + [-0.1, -0.5, -0.9, 0.15, 2]) for advance in made.advances]
    offsets = [(random.choice([0, 0, -0.2]), random.choice([0, 0, 0, -0.35])) for _ in texts]
    texts = "".join(texts) if all(len(text) == 1 for text in texts) and random.random() < 0.8 else texts
    return replace(made, texts=texts, advances=advances, offsets=random.choice([None, None, offsets]))


def any_runs(random):
    """Lines of runs that touch, overlap, repeat, rise and stand apart."""
    runs = []
    for y in random.sample(range(100, 200, 6), 4):
        x = random.choice([50, 50, 70])
        if random.random() < 0.2:
            runs += [run(letter, 10 + 8 * at, y) for at, letter in enumerate("wide")]
        for _ in range(random.randrange(1, 6)):
            runs.append(any_run(random, x, y + random.choice([0] * 5 + [0.5, -3.5, 2.5])))
            if random.random() < 0.15:
                runs += [replace(runs[-1], x=x + random.choice([0.3, 1.5, 5])) for _ in range(8)]
            x += sum(runs[-1].advances) * runs[-1].size + random.choice([0, 0, 0.1, -1, 1.5, 3, 9, 20])
    return runs


def any_pieces(seed):
    random = Random(seed)
    found = collecting.Collector(page(*any_runs(random))).pieces
    for piece in found:
        piece.is_cut = random.random() < 0.03
    return found


def any_path(random):
    x, y = random.uniform(-20, 600), random.uniform(-20, 800)
    box = Rect.sized(x, y, *random.choices([0, 0.5, 3.2, 5, 8, 39, 100], k=2))
    outline = Geometry.rectangle(box)
    others = [
        Geometry("MLLLLZ", (*outline.coords, x, random.choice([y, y + 4]))),
        Geometry("MLLLZ" * 2, outline.coords * 2),
        Geometry("MLLL", (*outline.coords[:6], x + 2, y + 9)),
        Geometry.rounded_rectangle(box, 2, 2),
        Geometry("", ()),
    ]
    fill = random.choice([BLACK, BLACK, Color((1, 0, 0), 0.0), None])
    return Path(random.choice([outline] * 4 + others), fill, random.choice([None, None, Stroke(BLACK)]))


def any_nodes(random, depth=3):
    nodes = []
    for _ in range(random.choice([1, 1, 3, 6])):
        if not depth or random.random() < 0.5:
            nodes.append(random.choice([any_path(random), any_path(random), run("a")]))
            continue
        meanings = [None, Semantics(), Semantics("one"), Semantics("two"), Semantics(hidden=True)]
        meanings += [
            Semantics(alt="A"),
            Semantics(actual_text=""),
            Semantics(marked=MarkedContent("Artifact")),
        ]
        clip = random.choice([None, None, Geometry.rectangle(Rect(100, 100, 400, 500))])
        matrix = random.choice([None, random.choice(MATRICES)])
        nodes.append(Group(any_nodes(random, depth - 1), matrix, clip, semantics=random.choice(meanings)))
    return nodes


def facts(thing, names):
    return [getattr(thing, name) for name in names]


def assert_same(module, name, *arguments):
    kernel, twin = kernel_and_twin(module, name)
    assert kernel(*arguments) == twin(*arguments)


def test_a_piece_keeps_its_fields_when_copied_and_pickled():
    kernel, twin = kernel_and_twin(pieces, "Piece")
    names = [field.name for field in fields(twin)]
    for piece in any_pieces(1):
        given = facts(piece, names)
        made = kernel(*given)
        for each in (made, copy(made), pickle.loads(pickle.dumps(made))):
            assert facts(each, [*names, "right"]) == facts(twin(*given), [*names, "right"])
    required = given[: names.index("address")]
    assert facts(kernel(*required), names) == facts(twin(*required), names)


def test_pieces_of_runs():
    kernel, twin = kernel_and_twin(collecting, "pieces_of")
    for random in map(Random, SEEDS):
        clip = random.choice([PAGE.clip, PAGE.clip, Rect(60, 0, 120, 150)])
        scope = scopes.Scope(random.choice(MATRICES), clip, (2,), random.random() < 0.2, ("name",))
        for each in any_runs(random):
            if random.random() < 0.05:
                each.advances[0] = random.choice([float("inf"), float("nan"), 1e308])
            assert repr(kernel(each, scope, 3)) == repr(twin(each, scope, 3))


def test_collected_runs():
    kernel, twin = kernel_and_twin(collecting, "_add_run")
    for random in map(Random, SEEDS):
        one, other = collecting.Collector(page()), collecting.Collector(page())
        for each in [*any_runs(random), run("end"), run(" ", 65), run(random.choice(["a", "a\ufffd"]))]:
            kernel(one, each, PAGE, 0)
            twin(other, each, PAGE, 0)
        assert repr(vars(one)) == repr(vars(other))


@pytest.mark.parametrize("kinds", [(Glyphs,), (Path,)])
def test_ungrouped_nodes(kinds):
    kernel, twin = kernel_and_twin(scopes, "ungrouped")
    for random in map(Random, SEEDS):
        nodes, scope = any_nodes(random), PAGE._replace(is_sealed=random.random() < 0.2)
        assert kernel(nodes, scope, kinds) == twin(nodes, scope, kinds)


def test_duplicates():
    kernel, twin = kernel_and_twin(duplicates, "without_duplicates")
    for seed in SEEDS:
        one = any_pieces(seed)
        for piece in one[::3]:
            piece.place, piece.rank = "somewhere", piece.order
        other = [copy(piece) for piece in one]
        assert repr(kernel(one)) == repr(twin(other))


def test_chains():
    kernel, twin = kernel_and_twin(segments, "_sweep")
    names = ["pieces", "last", "baseline"]
    for found in map(any_pieces, SEEDS):
        assert [facts(each, names) for each in kernel(found)] == [facts(each, names) for each in twin(found)]


def test_segments_and_their_rows():
    kernel, twin = kernel_and_twin(segments, "Segment")
    names = [*twin.__slots__, "text"]
    for found in map(any_pieces, SEEDS):
        chained = segments.chained(found)
        for segment in chained:
            assert facts(kernel(segment.pieces), names) == facts(twin(segment.pieces), names)
            assert_same(segments, "main_piece", segment.pieces)
        for name in ("rows_of", "letters_of"):
            assert_same(segments, name, chained)
        assert_same(segments, "apart", chained, "left", "right", 7.5)
        assert_same(segments, "apart", chained, "top", "bottom", 0.0)
        for piece in found:
            piece.rank = (piece.order + 5) % 7
        for row in segments.rows_of(chained):
            assert_same(segments, "first_rank", row)
            assert_same(segments, "gaps_between", row, 7.5)


def test_lines():
    kernel, twin = kernel_and_twin(lines, "line_of")
    compiled_lines = 0
    for seed in SEEDS:
        for row in segments.rows_of(segments.chained(any_pieces(seed))):
            row[-1].is_ruled = seed % 5 == 0
            one, other = kernel(row, seed % 2 == 0), twin(row, seed % 2 == 0)
            compiled_lines += type(one.words) is not list
            assert one.words[-1:] == other.words[-1:]
            assert repr(one) == repr(other) == repr(pickle.loads(pickle.dumps(one)))
            hidden = ["_clusters", "_pieces"]
            assert [facts(word, hidden) for word in one.words] == [
                facts(word, hidden) for word in other.words
            ]
    assert compiled_lines > len(SEEDS)


def test_linework():
    kernel, twin = kernel_and_twin(linework, "_add_shapes")
    for random in map(Random, SEEDS):
        shapes = Artwork(page(*any_nodes(random), *(any_path(random) for _ in range(20)))).shapes
        one, other = linework.Linework(), linework.Linework()
        assert kernel(one, shapes) == twin(other, shapes)
        assert one == other
        assert_same(linework, "marks_among", shapes, 40, 1.7)


def test_columns():
    kernel, twin = kernel_and_twin(columns, "Columns")
    for random in map(Random, SEEDS):
        edges = sorted(random.sample(range(40, 200, 5), random.randint(2, 6)))
        one, other = kernel(edges, edges[1:]), twin(edges, edges[1:])
        assert (len(one), one.edges, one.ruled) == (len(other), other.edges, other.ruled)
        assert list(map(one.at, range(30, 210))) == list(map(other.at, range(30, 210)))
        found = phrases.phrases_of(segments.chained(collecting.Collector(page(*any_runs(random))).pieces))
        assert list(map(one.of, found)) == list(map(other.of, found))


def test_cover():
    for random in map(Random, SEEDS):
        spans = [sorted(random.choices(range(20), k=2)) for _ in range(random.randrange(8))]
        found = rules.Rules(linework.Ruling(random.randrange(10), *span) for span in spans)
        for _ in range(20):
            assert_same(
                rules, "_cover", found, *random.choices(range(10), k=2), *random.choices(range(20), k=2)
            )


def test_tabbed_lines():
    kernel, twin = kernel_and_twin(lines, "tabbed")
    for found in map(any_pieces, SEEDS):
        for row in segments.rows_of(segments.chained(found)):
            parts = [lines.line_of([segment], False) for segment in row]
            assert kernel(parts) == twin(parts)


def test_phrases():
    kernel, twin = kernel_and_twin(phrases, "phrases_of")
    names = ["text", "left", "right", "baseline"]
    for random in map(Random, SEEDS):
        runs, x = [], 50
        for text in random.choices(["12", "3.5", "$", "a...", "....", "…", ".", "word"], k=12):
            runs.append(run(text, x))
            x += 5 * len(text) + random.choice([0, 1, 2, 4.2, 5, 20])
        chained = segments.chained(collecting.Collector(page(*runs)).pieces)
        assert [facts(each, names) for each in kernel(chained)] == [
            facts(each, names) for each in twin(chained)
        ]
        for segment in chained:
            assert_same(phrases, "_text", segment.pieces)
            assert_same(phrases, "_end_before_leader", segment.pieces)


def placed_and_parted(seed, choice):
    """What becomes of pieces in a structure, by the kernels or by their twins."""
    placed, outside, by_passage = (
        kernel_and_twin(passages, name)[choice] for name in ("_placed", "_outside", "_by_passage")
    )
    random, found = Random(seed), any_pieces(seed)
    places = [Place(role, element(role), None, 0) for role in ("P", "LI", "P")]
    entries = [Entry(name, random.choice(places), False, None) for name in "abcad"]
    for piece in found:
        piece.names = random.choice([(), ("a",), ("b", "a"), ("x", "c"), ("d",)])
    chained = segments.chained(placed(found, entries))
    kept = [segment.order for segment in outside(chained, ("LI",))]
    parts = {start: [each.pieces for each in own] for start, own in by_passage(chained, [0, 2, 3]).items()}
    return repr((kept, parts))


def test_pieces_in_a_structure():
    for seed in SEEDS:
        assert placed_and_parted(seed, 0) == placed_and_parted(seed, 1)
