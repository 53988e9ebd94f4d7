"""The kernels that read PDF give what their twins give, on sound input and on broken input."""

import io
import random
import re

import pikepdf
import pytest

from fixedpage import budget
from fixedpage.errors import Log
from fixedpage.formats.pdf.read import (
    interpreter,
    node_tree,
    object_store,
    object_syntax,
    operators,
    structure,
    syntax,
    text,
)
from fixedpage.limits import DEFAULT_LIMITS
from tests.support.fonts import box_font
from tests.support.kernels import kernel_and_twin, mutated, outcome
from tests.support.pdf import form, opened, pdf, stream

ATOMS = [
    *b"0 -0 7 +17 -.5 4. 0.1234567890123456789 999999999999999 1234567890123456 007 true false null".split(),
    *rb"/A / /A#20B /caf#C3#A9 () (a(b)c) (\n\r\t\b\f\(\\\q) (\0\53\1011\777\8) <> <4a6> <4Gf0>".split(),
    *[b"/\xff", b"(a\r\nb\rc\\\r\nd\\\ne\\\r)", b"<4 1\n42>", b"12 0 R", b"3 1 R", b"4\0 0\nR"],
]
WORDS = [*b"Tj TJ Tc f* ' \" d0 d1 d trueish endobj stream".split(), b"BI/W 1 ID x EI ", b"% note\n", b""]
DEBRIS = [*(bytes([byte]) for byte in b"()<>[]{}/%\\-+.eE5R#\0\r\v\x80 "), b"<<", b">>", b"Tw", b"[" * 40]


def spelled_value(chance, depth=0):
    kind = chance.random()
    if kind < 0.7 or depth == 3:
        return chance.choice(ATOMS)
    items = [spelled_value(chance, depth + 1) for _ in range(chance.randrange(4))]
    if kind < 0.85:
        return b"[%b]" % b" ".join(items)
    return b"<<%b>>" % b"".join(
        chance.choice([b"/K ", b"/L ", b"/M#41 ", b"/\xe9 "]) + item for item in items
    )


def spelled_instruction(chance):
    operands = [spelled_value(chance) for _ in range(chance.randrange(3))]
    return chance.choice([b" ", b"\n", b"\0", b""]).join([*operands, chance.choice(WORDS), b""])


def typed(value):
    """With names told from other strings."""
    if isinstance(value, dict):
        return {(type(key), key): typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value), [typed(item) for item in value]
    return type(value), value


def test_instructions_are_those_of_the_twin():
    kernel, twin = kernel_and_twin(syntax, "instructions")
    chance = random.Random(1)
    for _ in range(6000):
        data = mutated(chance, b"".join(spelled_instruction(chance) for _ in range(3)), DEBRIS)
        for image_length in (None, lambda entries, rest: len(entries) + len(rest) % 3):
            got, expected = list(kernel(data, image_length)), list(twin(data, image_length))
            assert repr(typed(got)) == repr(typed(expected)), data


def test_objects_are_those_of_the_twin():
    kernel, twin = kernel_and_twin(object_syntax, "scan_object")
    chance = random.Random(2)

    def reference(number, generation):
        return None if generation else f"object {number}"

    for _ in range(12000):
        ending = chance.choice([b"", b" ", b"endobj", b"\nendobj 1", b"stream\n", b" endstream", b" 5"])
        data = b"obj" + mutated(chance, spelled_value(chance) + ending, DEBRIS)
        assert repr(typed(kernel(data, 3, reference))) == repr(typed(twin(data, 3, reference))), data


def assert_read_alike(monkeypatch, data, read, **limits):
    """The result, the reports and the work charged are the same with all kernels as with none."""

    def account():
        log = Log()
        with budget.budgeted(DEFAULT_LIMITS) as charged:
            result = outcome(lambda: read(opened(data, log, **limits)))
        return re.sub("0x[0-9a-f]+", "", result), log.entries, charged.spent

    compiled = account()
    with monkeypatch.context() as patch:
        for user, owner, name in [
            (operators, operators, "obey"),
            (interpreter, text, "show_strings"),
            (node_tree, node_tree, "enter_scopes"),
            (structure, structure, "read_child"),
            (object_store, object_store, "load_object"),
            (object_store, object_store, "refer_to"),
        ]:
            patch.setattr(user, name, kernel_and_twin(owner, name)[1])
        assert compiled == account(), data
    return compiled[0]


DESCRIPTOR = f"/BaseFont/Box/FontDescriptor<</FontName/Box/Flags 32/FontFile2{stream('', box_font())}>>"
CID_FONT = f"/Subtype/Type0/DescendantFonts[<</Subtype/CIDFontType2/W[1[612.5 333]]{DESCRIPTOR}>>]"
MEANINGS = stream("", "3 beginbfchar <0001><0041> <0002><0042> <0003><05D0> endbfchar")
MIXED_CODES = stream("", "2 begincodespacerange <20><7F> <0000><00FF> endcodespacerange")
FONTS = (
    f"/Font<</S<</Subtype/TrueType/Encoding/WinAnsiEncoding/FirstChar 65/Widths[701 333.3]{DESCRIPTOR}>>"
    f"/H<</Encoding/Identity-H/ToUnicode{MEANINGS}{CID_FONT}>>/V<</Encoding/Identity-V{CID_FONT}>>"
    f"/M<</Encoding{MIXED_CODES}{CID_FONT}>>>>"
)
SHOWING = ["(AB A)Tj", "[#(A)#(B )# #<>]TJ", "[<00010002>#<000100>]TJ", "<00010003>Tj", "[#]TJ", "(A)'"]
CONTENT = [
    *SHOWING * 4,
    *["/S 9 Tf", "/S # Tf", "/H 9.5 Tf", "/V 9 Tf", "/M 9 Tf", "BT", "ET", "T*", "# Tc", "# Tw", "# Ts"],
    *[
        "# # Td",
        "# 0 Td",
        "# # TD",
        "1 0 0 1 # # Tm",
        "2 0 0 2 # # Tm",
        "# # # # # # Tm",
        "# # # Td",
        "/S Tc",
    ],
    *[
        "0 Tr",
        "3 Tr",
        "3 Tr",
        "2 Tr",
        "7 Tr",
        "100.05 Tz",
        "80 Tz",
        "q",
        "Q",
        "1.5 0 0 1.5 # # cm",
        "1 0 0 rg",
    ],
    *["/Half gs", "/Blend gs", "/Print gs", "/X Do", "1 1 90 # re W n", "# # m # # l # # # # # # c S"],
    *["/P<</MCID 3>>BDC", "/Artifact<</MCID 1>>BDC", "/Span<</Lang(de)>>BDC", "/Span<</Lang()>>BDC"],
    *["/P<</Lang(de)>>BDC", "/Span<</ActualText(x)>>BDC", "/OC<</MCID 2>>BDC", "EMC", "EMC", "EMC", "EMC"],
]


def random_content(chance, choices):
    numbers = ["0", "-0", "1", "-1.25", "0.07", "3.3", "12", "-250"]
    content = " ".join(chance.choices(choices, k=chance.randrange(30)))
    return re.sub("#", lambda _: f" {chance.choice(numbers)} ", content)


def test_pages_are_those_of_the_twins(monkeypatch):
    chance = random.Random(3)
    states = "/ExtGState<</Half<</ca .5>>/Blend<</BM/Multiply>>/Print<</OP true>>>>"
    runs = 0
    for _ in range(120):
        inner = form(random_content(chance, [each for each in CONTENT if each != "/X Do"]))
        contents = [f"/{font} 9 Tf {random_content(chance, CONTENT)} 0 g /X Do" for font in "SSH"]
        data = pdf(contents, f"{FONTS}{states}/XObject<</X{inner}>>")
        pages = assert_read_alike(
            monkeypatch,
            data,
            lambda document: list(map(document.page, range(3))),
            depth=chance.choice([3, 99]),
        )
        runs += pages.count("Glyphs(")
    assert runs > 1000


def random_element(chance):
    def kid():
        return chance.choice([f"{chance.randrange(10, 22)} 0 R"] * 4 + ["0", "7", "<</MCID 2>>", "true"])

    kids = chance.choice([kid(), f"[{kid()} {kid()} {kid()}]"])
    if chance.random() < 0.1:
        return chance.choice([f"[{kid()} {kid()}]", "5", "<<>>", "null", "<</S/P/K[1>>"])
    usual = ["/Pg 3 0 R", "/Pg 4 0 R", "/Pg 2 0 R", "/C/Wide", "/C/Other", "/Type/StructElem", "/P 10 1 R"]
    entries = chance.sample(
        [*usual, "/C[/Wide]", "/Alt(a)", "/A<</RowSpan 3>>", "/Pg 1"], chance.randrange(3)
    )
    return f"<</S{chance.choice(['/P', '/TD', '/TD', '/', '(P)'])}/K {kids}{''.join(entries)}>>"


@pytest.mark.parametrize("storage", ["plain", "compressed", "rebuilt"])
def test_structure_is_that_of_the_twins(monkeypatch, storage):
    chance = random.Random(4)
    root = "/StructTreeRoot<</K[10 0 R 11 0 R]/ClassMap<</Wide<</ColSpan 2>>>>>>"
    elements = 0
    for _ in range(150):
        data = pdf(
            ["", ""], catalog=root, objects={number: random_element(chance) for number in range(10, 21)}
        )
        if storage == "rebuilt":
            data = data.replace(b"startxref", b"startxrex")
        elif storage == "compressed":
            with pikepdf.open(io.BytesIO(data)) as file:
                file.save(out := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
            data = out.getvalue()
        tree = assert_read_alike(
            monkeypatch, data, lambda document: document.structure, depth=chance.choice([3, 99])
        )
        elements += tree.count("StructureElement(")
    assert elements > 200
