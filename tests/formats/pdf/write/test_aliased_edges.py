"""Groups that ask for no anti-aliasing (XPS §10.4, §18.1.4 and §18.1.7)."""

import io

import numpy as np
import pytest

from fixedpage.color import BLACK
from fixedpage.formats.pdf.write import aliased_edges, write
from fixedpage.geometry import Geometry, Matrix, Pen, Rect
from fixedpage.model import Group, Page, Path, Stroke, Tile
from fixedpage.model.document import LoadedDocument
from tests.support.drawing import render, write_context
from tests.support.pdf import mupdf, pdfium, poppler


def triangle(*coords):
    return Geometry("MLLZ", coords)


def mesh(color=BLACK):
    for x in np.arange(5.3, 90, 9.5).tolist():
        yield Path(triangle(x, 5, x + 9.5, 5, x, 95), color)
        yield Path(triangle(x + 9.5, 5, x + 9.5, 95, x, 95), color)


def bands():
    return (
        Path(Geometry.rectangle(Rect.sized(5, y, 90, 0.48)), BLACK) for y in np.arange(5, 95, 0.48).tolist()
    )


def page(nodes, **group):
    return Page(100, 100, [Group(list(nodes), aliased=True, **group)])


def grays(image):
    return np.asarray(image.convert("L"))


def test_a_pixel_is_painted_if_its_centre_is_covered():
    pixels = grays(
        render(page([Path(triangle(0, 0, 50.1, 0, 0, 25.05), BLACK)], transform=Matrix.scaling(2)))
    )
    y, x = np.mgrid[:100, :100] + 0.5
    assert (pixels == np.where(x + 2 * y < 100.2, 0, 255)).all()


def test_abutting_shapes_neither_overlap_nor_leave_gaps():
    assert len(np.unique(grays(render(page(mesh(BLACK.faded(0.5)))))[10:90, 10:85])) == 1


def test_curves_thin_lines_and_clips_are_crisp():
    pen = Pen()
    pen.ellipse(50, 50, 30, 20)
    nodes = [
        Path(pen.geometry(), BLACK),
        Path(Geometry("ML", (0, 10.2, 100, 10.2)), stroke=Stroke(BLACK, 0.3)),
    ]
    pixels = grays(render(page(nodes, clip=triangle(0, 0, 100, 0, 0, 130))))
    assert set(np.unique(pixels)) == {0, 255}
    assert (pixels[5:15, 20] == 0).sum() == 1


def test_the_drawing_of_a_brush_is_aliased_too():
    brush = Tile(list(mesh()), Rect(0, 0, 100, 100))
    assert grays(render(page([Path(Geometry.rectangle(brush.cell), brush)])))[10:90, 10:85].max() == 0


def test_past_the_budget_seams_are_still_covered(monkeypatch):
    monkeypatch.setattr(aliased_edges, "MAX_ALIASED_CROSSINGS", 1)
    assert grays(render(page(mesh())))[10:90, 20:85].max() < 10


@pytest.mark.parametrize("viewer", [pdfium, poppler, mupdf])
@pytest.mark.parametrize("shapes", [mesh, bands])
def test_viewers_show_less_paper_between_the_shapes_of_a_pdf(viewer, shapes):
    paper = []
    for each in (page(shapes()), Page(100, 100, list(shapes()))):
        out = io.BytesIO()
        write(LoadedDocument([each]), out, write_context())
        paper.append(grays(viewer(out.getvalue()))[10:90, 10:85].mean())
    assert paper[0] <= paper[1] * 0.7
