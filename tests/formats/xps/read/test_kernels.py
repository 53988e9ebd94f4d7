"""The reader's kernels give what their Python twins give."""

import io
import re
from random import Random

from fixedpage.containers import xml_scan
from fixedpage.errors import Log
from fixedpage.formats.xps import package as package_module
from fixedpage.formats.xps.read import abbreviated_geometry, links, read
from fixedpage.model import ReadContext
from tests.support.kernels import kernel_and_twin, mutated, outcome
from tests.support.xps_input import glyphs, with_font

ARITIES = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "Z": 0, "Q": 4}
CLIPS = ["M0,0H50V50H0Z", "M0,0H60V50H0Z", "", "M0", "{StaticResource none}"]
GROUP_ATTRIBUTES = {
    "Name": ["a", ""],
    "Clip": CLIPS,
    "RenderTransform": ["1,0,0,1,5,5", "1,0,0,1,0,0", "0,0,0,0,0,0", "1"],
    "xml:lang": ["de", "und"],
    "Opacity": ["0.5"],
    "FixedPage.NavigateUri": ["https://example.org"],
}
RUN_ATTRIBUTES = {
    "Indices": [
        "",
        ";;",
        "36,50;,60.5;37",
        ",1;,2;,3;,4;,5",
        "(2:1)36",
        "36,50,1",
        "99999",
        "0",
        ",",
        ";" * 300,
        ",50;" * 60,
    ],
    "StyleSimulations": ["None", "BoldSimulation"],
    "BidiLevel": ["0", "1"],
    "IsSideways": ["false", "true"],
}
TEXTS = [
    "ABC",
    "A",
    "",
    "{}A",
    "{A",
    "é&#xAD;&#xFB01;",
    "A&#x1F600;",
    "&#x4E00;",
    "®Жé",
    "AB " * 20,
    "A B" * 80,
]
FILLS = ['Fill="#000000"', 'Fill="#80FF0000"', 'Fill="#12"', 'Fill="sc#1,0,0"', ""]


def number(random):
    value = random.uniform(-1000, 1000)
    return random.choice(
        [f"{value:.2f}", repr(value), f"{value:.0f}", f"{value:e}", f"{value:+.30f}", "-0", ".5", "5."]
    )


def path_data(random):
    data = random.choice(["", "", "F0", " F 1 "])
    for letter in ["M", *random.choices([*ARITIES, "L", "C"], k=random.randrange(5))]:
        numbers = [number(random) for _ in range(ARITIES[letter] * random.choice([1, 1, 2]))]
        data += random.choice([letter, letter.lower(), f" {letter} "]) + random.choice(", ").join(numbers)
    return data


def attributes(random, table):
    return " ".join(
        f'{name}="{random.choice(values)}"' for name, values in table.items() if random.random() < 0.25
    )


def element(random, depth):
    common, fill = attributes(random, GROUP_ATTRIBUTES), random.choice(FILLS[:2] * 3 + FILLS)
    kind = random.choice(["Glyphs", "Path", "Canvas" if depth else "Path", "Canvas" if depth else "Glyphs"])
    if kind == "Glyphs":
        more = f"{common} {attributes(random, RUN_ATTRIBUTES)}"
        return glyphs(
            random.choice(TEXTS), number(random), size=random.choice([9, 9, 9, 0, -1]), more=more, fill=fill
        )
    if kind == "Path":
        brush = random.choice(["", '<Path.Fill><SolidColorBrush Color="#00FF00"/></Path.Fill>'])
        data = mutated(random, path_data(random), "x")
        return f'<Path Data="{data}" {"" if brush else fill} {common}>{brush}</Path>'
    children = [element(random, depth - 1) for _ in range(random.randrange(4))]
    children += ['<Canvas.Clip><PathGeometry Figures="M0,0H9V9"/></Canvas.Clip>'] * (random.random() < 0.1)
    return f"<Canvas {random.choice([common, f'Clip={CLIPS[0]!r}'])}>\n{''.join(children)}</Canvas>"


def test_path_data():
    kernel, twin = kernel_and_twin(abbreviated_geometry, "parse")
    count, count_by_twin = kernel_and_twin(abbreviated_geometry, "separator_count")
    random = Random(1)
    for _ in range(8000):
        data = mutated(random, path_data(random), "MZLFeE-+.,0 \t[é")
        assert outcome(kernel, data) == outcome(twin, data), data
        assert count(data) == count_by_twin(data)


def test_pages(monkeypatch):
    """The kernel reads only elements that were scanned, so with lxml's the twin reads all."""
    _, parse = kernel_and_twin(xml_scan, "scan")
    random = Random(2)
    data = with_font(*("".join(element(random, 3) for _ in range(8)) for _ in range(100)))

    def pages():
        log = Log()
        document = read(io.BytesIO(data), ReadContext(log))
        return [re.sub(" at 0x\\w+", "", repr(page)) for page in document.pages()], log.entries, log.notes

    by_kernel = pages()
    monkeypatch.setattr(package_module, "scan", parse)
    monkeypatch.setattr(links, "add_placed", kernel_and_twin(links, "add_placed")[1])
    assert by_kernel == pages()
