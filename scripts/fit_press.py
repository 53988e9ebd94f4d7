"""Fit the polynomial in `fixedpage/color/press.py` to the way that a PDF viewer shows DeviceCMYK.

    python scripts/fit_press.py [--viewer mupdf|pdfium]

The viewer draws an image that holds every mix of 17 steps of each ink. The fitted table is printed in the
form that press.py has it, and the errors of that table and of the one in use go to standard error.
MuPDF needs `pip install pymupdf`, which is no dependency; Debian's mutool has no colour management.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pikepdf
import pypdfium2
from PIL import Image

from fixedpage.color import arrays, press
from fixedpage.color.arrays import Array

STEPS = 17
SIDE = STEPS**2  # of the square image, in pixels and in points
ROUNDS = 60
PAPER_WEIGHT = 100_000
SINGLE_INK_WEIGHT = 100


def write_chart(inks: Array, path: Path) -> None:
    """A PDF whose page is one CMYK image, with a pixel for each row of `inks`."""
    with pikepdf.new() as pdf:
        page = pdf.add_blank_page(page_size=(SIDE, SIDE))
        image = pdf.make_stream(
            inks.tobytes(),
            Subtype=pikepdf.Name.Image,
            Width=SIDE,
            Height=SIDE,
            BitsPerComponent=8,
            ColorSpace=pikepdf.Name.DeviceCMYK,
        )
        page.Resources = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Chart=image))
        page.Contents = pdf.make_stream(f"{SIDE} 0 0 {SIDE} 0 0 cm /Chart Do".encode())
        pdf.save(path)


def shown_by(viewer: str, inks: Array) -> Array:
    """The sRGB values, from 0 to 1, that the viewer shows for inks from 0 to 255."""
    with tempfile.TemporaryDirectory() as folder:
        chart, picture = Path(folder, "chart.pdf"), Path(folder, "chart.png")
        write_chart(inks, chart)
        if viewer == "mupdf":
            import pymupdf

            with pymupdf.open(chart) as document:
                document[0].get_pixmap().save(picture)
        else:
            with pypdfium2.PdfDocument(chart) as document:
                document[0].render().to_pil().save(picture)
        with Image.open(picture) as image:
            return np.asarray(image.convert("RGB")).reshape(-1, 3) / 255


def bernstein_terms(inks: Array) -> Array:
    """The 256 products of the cubic Bernstein polynomials in C, M, Y and K, for each row of `inks`."""
    rest = 1 - inks
    cubics = np.stack([rest**3, 3 * inks * rest**2, 3 * inks**2 * rest, inks**3], axis=-1)
    return np.einsum("nc,nm,ny,nk->ncmyk", *cubics.transpose(1, 0, 2), optimize=True).reshape(len(inks), -1)


def weights(inks: Array) -> Array:
    """Documents are mostly bare paper and single inks, so those count for more than mixes."""
    count = (inks > 0).sum(axis=1)
    return np.select([count == 0, count == 1], [PAPER_WEIGHT, SINGLE_INK_WEIGHT], 1)


def fit(terms: Array, shown: Array, weight: Array) -> Array:
    """The coefficients [3, 256], by weighted least squares.

    Where the viewer shows 0 or 1 it has clipped the colour to sRGB, so a fit beyond that is no error.
    """
    wanted = np.sqrt(arrays.to_linear(shown) + press.FLARE)
    solver = np.linalg.solve((terms.T * weight) @ terms, terms.T * weight)
    target = wanted
    for _ in range(ROUNDS):
        coefficients = solver @ target
        fitted = terms @ coefficients
        is_clipped = (shown == 0) & (fitted < wanted) | (shown == 1) & (fitted > wanted)
        target = np.where(is_clipped, fitted, wanted)
    return np.asarray(coefficients.T.round(3))


def colors(terms: Array, coefficients: Array) -> Array:
    return arrays.from_linear((terms @ coefficients.T).clip(0) ** 2 - press.FLARE)


def report(what: str, first: Array, second: Array) -> None:
    levels = np.abs(first - second) * 255
    figures = f"mean {levels.mean():.2f}, 99% {np.percentile(levels, 99):.2f}, most {levels.max():.1f}"
    print(f"{what}: {figures} levels of 255", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description="Fit the table of fixedpage/color/press.py.")
    parser.add_argument("--viewer", choices=("mupdf", "pdfium"), default="mupdf")
    viewer = parser.parse_args().viewer

    stored = (arrays.lattice(STEPS, 4) * 255).round().astype(np.uint8)
    shown = shown_by(viewer, stored)
    inks = stored / 255
    terms = bernstein_terms(inks)
    coefficients = fit(terms, shown, weights(inks))
    for row in coefficients.reshape(-1, 16):
        print("    " + " ".join(f"{value * 1000:4.0f}" for value in row))

    fitted, in_use = colors(terms, coefficients), press.cmyk_to_srgb_array(inks)
    report(f"table in use against {viewer}", in_use, shown)
    report(f"this fit against {viewer}", fitted, shown)
    report("this fit against the table in use", fitted, in_use)


if __name__ == "__main__":
    main()
