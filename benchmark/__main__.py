"""`python -m benchmark [peers | scale | batch]`"""

import argparse
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from benchmark import documents
from benchmark.measure import Command, once, side_by_side

FIXEDPAGE = [sys.executable, "-m", "fixedpage"]

_PYMUPDF = """
import sys, pymupdf
for source, target in zip(sys.argv[1::2], sys.argv[2::2]):
    document = pymupdf.open(source)
    if target.endswith(".png"):
        for number, page in enumerate(document, 1):
            page.get_pixmap(dpi=150).save(target.format(page=number))
    else:
        pymupdf.open("pdf", document.convert_to_pdf()).save(target, deflate=True)
"""

_MUTOOL_ACTIONS = {
    ".pdf": "convert -O compress",
    ".png": "draw -q -r 150",
    ".txt": "draw -q",
    ".svg": "draw -q",
}


def saved(path: Path, data: bytes) -> Path:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(data)
    return path


def peers(work: Path, options: argparse.Namespace) -> None:
    out = work / "out"
    folder = [saved(work / "in" / f"{n}.xps", data) for n, data in enumerate(documents.archive())]
    long = saved(work / "long.xps", documents.text(500))
    workloads = {
        "folder": [(path, out / f"{path.stem}.pdf") for path in folder],
        "png": [(saved(work / "png.xps", documents.text(48)), out / "{page}.png")],
        "cold": [(saved(work / "cold.xps", documents.text(1, lines=5)), out / "a.pdf")],
        "long": [(long, out / "a.pdf")],
        "dense": [(saved(work / "dense.xps", documents.dense()), out / "a.pdf")],
        "shapes": [(saved(work / "shapes.xps", documents.shapes()), out / "a.pdf")],
        "text": [(long, out / "a.txt")],
        "svg": [(long, out / "{page}.svg")],
    }
    for name, pairs in workloads.items():
        source, target = pairs[0]
        commands: dict[str, Command] = {}
        if options.pymupdf and name not in ("text", "svg"):
            commands["PyMuPDF"] = [
                options.pymupdf,
                "-c",
                _PYMUPDF,
                *(path for pair in pairs for path in pair),
            ]
        if shutil.which("mutool") and name not in ("folder", "cold"):
            action = _MUTOOL_ACTIONS[target.suffix]
            commands["mutool"] = ["mutool", *action.split(), "-o", str(target).format(page="%d"), source]
        ours: Command = [
            *FIXEDPAGE,
            "convert",
            *([work / "in", "--out-dir", out] if name == "folder" else pairs[0]),
        ]
        costs = side_by_side(
            {**commands, "fixedpage": ours, "--jobs 1": [*ours, "--jobs", "1"]}, out, options.rounds
        )
        fastest = min((costs[peer].seconds for peer in commands), default=costs["fixedpage"].seconds)
        for tool, (seconds, peak, written) in costs.items():
            time = f"{seconds:7.2f} s{seconds / fastest:6.2f}x"
            print(f"{name:7}{tool:10}{time}{peak:6.0f} MB peak{written:8.2f} MB out")


def scale(work: Path, options: argparse.Namespace) -> None:
    """Every reader and writer, at one size and at ten times that."""
    out = work / "out"
    sizes = options.pages, 10 * options.pages
    for pages in sizes:
        saved(work / f"{pages}.xps", documents.text(pages, options.lines))
    others = ("pdf", "svg", "mars")
    steps = {f"xps to {to}": f"convert {{}}.xps out/a.{to}" for to in (*others, "oxps", "html", "txt")}
    steps |= {
        f"{kind} to {to}": f"convert {{}}.{kind} out/a.{to}"
        for kind in others
        for to in ["oxps" if kind == "pdf" else "pdf"]
    }
    steps |= {"validate": "validate {}.xps", "merge xps": "merge {0}.xps {0}.xps -o out/a.xps"}
    steps |= {
        "merge mixed": "merge {0}.xps {0}.pdf -o out/a.pdf",
        "split xps": "split {}.xps out/{{page}}.xps",
    }
    for name, line in steps.items():
        costs = []
        for pages in sizes:
            verb, *words = line.format(pages).split()
            costs.append(
                once([*FIXEDPAGE, verb, *(word if word == "-o" else work / word for word in words)], out)
            )
            if name.startswith("xps to") and (to := name.split()[-1]) in others:
                (out / f"a.{to}").rename(work / f"{pages}.{to}")
        columns = "".join(f"{cost.seconds:8.2f} s{cost.peak:5.0f} MB" for cost in costs)
        print(f"{name:13}{columns}{costs[1].seconds / costs[0].seconds:6.1f}x")
    cost = once(
        [*FIXEDPAGE, "convert", saved(work / "limits.xps", documents.at_the_limits()), out / "a.pdf"], out
    )
    print(f"{'table 18-1':13}{cost.seconds:8.2f} s{cost.peak:5.0f} MB")


def batch(work: Path, options: argparse.Namespace) -> None:
    """Memory over thousands of files."""
    letters = [documents.text(1, lines) for lines in range(1, 21)]
    for count in (500, 5000):
        for number in range(count):
            saved(work / "many" / f"{number}.xps", letters[number % len(letters)])
        cost = once([*FIXEDPAGE, "convert", work / "many", "--out-dir", work / "out"], work / "out")
        print(f"{count:5} files{cost.seconds:8.2f} s{cost.peak:5.0f} MB")


def main() -> None:
    suites = {"peers": peers, "scale": scale, "batch": batch}
    parser = argparse.ArgumentParser(prog="python -m benchmark")
    parser.add_argument("suite", nargs="?", choices=suites, default="peers")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--pages", type=int, default=500, help="the smaller size for scale")
    parser.add_argument("--lines", type=int, default=40, help="of text on a page, for scale")
    parser.add_argument(
        "--pymupdf", default=find_spec("pymupdf") and sys.executable, help="a Python that has PyMuPDF"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        suites[options.suite](Path(folder), options)


main()
