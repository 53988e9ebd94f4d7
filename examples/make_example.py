"""Makes example.oxps with the drawing API: python make_example.py [OUT]"""

import math
import sys
from pathlib import Path

from PIL import Image

from fixedpage import Drawing, Font, LinearGradient, RadialGradient, Stroke

INK, GRAY, RULE, PAPER = "#1c2433", "#667085", "#d5dae3", "#f4f6fa"
NAVY, BLUE, TEAL, AMBER = "#14264d", "#2560d6", "#0f9d8f", "#f29d1f"

BODY = Font("serif", 11.5)
HEADING = Font("sans-serif", 17, bold=True)
LABEL = Font("sans-serif", 9)
STRONG = Font("sans-serif", 11, bold=True)

LEFT, WIDTH = 64, 467
RIGHT = LEFT + WIDTH
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def heading(page, y, title, level=1):
    page.bookmark(title, y - 12, level=level)
    return page.text(LEFT, y, title, HEADING, fill=NAVY).bottom + 8


def paragraph(page, y, text, x=LEFT, width=WIDTH):
    align = "justify" if width == WIDTH else "left"
    return page.text(x, y, text, BODY, fill=INK, width=width, align=align, line_height=1.4).bottom + 10


def link(page, y, text, target, x=LEFT):
    box = page.text(x, y, text, BODY, fill=BLUE)
    page.line([(box.x, box.bottom), (box.right, box.bottom)], stroke=Stroke(BLUE, 0.5))
    page.link(box, target)
    return box.bottom + 10


def footer(page, number):
    page.line([(LEFT, 782), (RIGHT, 782)], stroke=Stroke(RULE, 0.75))
    page.text(LEFT, 790, "An example document", LABEL, fill=GRAY)
    page.text(RIGHT, 790, f"Page {number}", LABEL, fill=GRAY, align="right")


def banner(page):
    area = (0, 0, page.width, 270)
    page.rect(*area, fill=LinearGradient((0, 0), (page.width, 270), [NAVY, BLUE]))
    with page.clip(area):
        page.ellipse(520, 250, 210, fill=RadialGradient((520, 250), 210, ["#19d3c0b0", "transparent"]))
        for angle, opacity in ((-16, 0.2), (-3, 0.45), (10, 1)):
            with page.transform(translate=(462, 214), rotate=angle), page.opacity(opacity):
                page.rect(-48, -136, 96, 132, radius=6, fill="white")
                page.rect(
                    -34, -120, 68, 38, radius=3, fill=LinearGradient((-34, 0), (34, 0), [AMBER, "tomato"])
                )
                for row, length in enumerate((64, 64, 56, 36)):
                    y = -66 + 14 * row
                    page.line([(-32, y), (length - 32, y)], stroke=Stroke(RULE, 4, cap="round"))
    page.text(LEFT, 104, "Hello, fixedpage", Font("sans-serif", 36, bold=True), fill="white")
    page.text(LEFT, 154, "Pages that look the same everywhere", Font("sans-serif", 15), fill="#cfe0ff")


def formats(page, y):
    cards = [
        ("XPS and OpenXPS", "What Windows prints: a ZIP of pages in XML, with their fonts and images.", BLUE),
        ("Mars", "All of PDF as XML around SVG pages, so that ordinary tools can edit it.", TEAL),
        ("SVG Print", "SVG with many pages, master pages and calibrated colour.", AMBER),
    ]
    width = (WIDTH - 24) / 3
    for column, (name, summary, color) in enumerate(cards):
        x = LEFT + column * (width + 12)
        with page.clip((x, y, width, 96), radius=6):
            page.rect(x, y, width, 96, fill=PAPER)
            page.rect(x, y, width, 4, fill=color)
        page.text(x + 12, y + 17, name, STRONG, fill=INK)
        page.text(x + 12, y + 37, summary, LABEL, fill=GRAY, width=width - 24, line_height=1.45)
    return y + 96 + 28


def first_page(page):
    page.anchor("start")
    banner(page)
    y = heading(page, 312, "What is a fixed page?")
    y = paragraph(
        page,
        y,
        "A web page flows to fit its window. A fixed page does not: every glyph, line and picture has its "
        "place, and the fonts travel with the document. That is why printers, archives and courts rely on "
        "such pages, and why a converter must not move a single mark.",
    )
    y = paragraph(
        page,
        y,
        "fixedpage reads and writes three formats that describe fixed pages in XML, and it converts between "
        "any of them and PDF. Text stays text, links stay links, and curves stay sharp at any size.",
    )
    y = formats(page, y + 8)
    y = heading(page, y, "Things to try")
    y = paragraph(
        page,
        y,
        "Convert this document to PDF, search it for a word, or open its bookmarks. A short Python script "
        "drew all of it, and the same script can save it in any of the other formats.",
    )
    y = link(page, y, "See the chart on the next page", "#chart")
    link(
        page,
        y,
        "Read about OpenXPS on Wikipedia",
        "https://en.wikipedia.org/wiki/Open_XML_Paper_Specification",
    )


def daylight(latitude, day):
    """The hours for which the sun's centre is above the horizon."""
    declination = math.radians(-23.44) * math.cos(math.tau * (day + 10) / 365)
    return 24 / math.pi * math.acos(-math.tan(math.radians(latitude)) * math.tan(declination))


def chart(page, top):
    left, width, height = LEFT + 28, WIDTH - 28, 200
    bottom = top + height

    def curve(latitude):
        days = range(0, 366, 5)
        return [(left + width * day / 365, bottom - height * daylight(latitude, day) / 20) for day in days]

    for hours in range(0, 21, 4):
        y = bottom - height * hours / 20
        page.line([(left, y), (RIGHT, y)], stroke=Stroke(RULE if hours else GRAY, 0.75))
        page.text(left - 8, y, f"{hours} h", LABEL, fill=GRAY, align="right", valign="middle")
    for month, name in enumerate(MONTHS):
        page.text(left + width * (month + 0.5) / 12, bottom + 6, name, LABEL, fill=GRAY, align="center")

    fade = LinearGradient((0, top), (0, bottom), ["#2560d670", "transparent"])
    page.polygon([(left, bottom), *curve(60), (RIGHT, bottom)], fill=fade)
    places = [
        ("Oslo, 60° N", 60, Stroke(BLUE, 2.5, cap="round", join="round")),
        ("Cairo, 30° N", 30, Stroke(AMBER, 2.5, cap="round", join="round", dashes=[7, 6])),
        ("Wellington, 41° S", -41, Stroke(TEAL, 3, cap="round", join="round", dashes=[0.1, 6])),
    ]
    x, y = left, bottom + 36
    for name, latitude, stroke in places:
        page.line(curve(latitude), stroke=stroke)
        page.line([(x, y), (x + 32, y)], stroke=stroke)
        x = page.text(x + 40, y, name, LABEL, fill=INK, valign="middle").right + 28
    return y + 36


def julia_set(width, height):
    """Each pixel's colour says how soon its point escapes."""

    def steps(column, row):
        z = complex(column - width / 2, row - height / 2) * 3.2 / width
        for step in range(255):
            if z.real * z.real + z.imag * z.imag > 4:
                return step
            z = z * z + complex(-0.8, 0.156)
        return 255

    image = Image.frombytes(
        "P", (width, height), bytes(steps(x, y) // 8 for y in range(height) for x in range(width))
    )
    ramp = Image.frombytes("RGB", (4, 1), bytes.fromhex("0b1530 2560d6 ffffff f29d1f"))
    image.putpalette(ramp.resize((40, 1), Image.Resampling.BILINEAR).crop((4, 0, 36, 1)).tobytes())
    return image


def second_page(page):
    page.anchor("chart", 52)
    y = heading(page, 64, "Shapes and pictures")
    y = paragraph(
        page,
        y,
        "The chart shows the hours of daylight through the year in three cities. It is made of a fading "
        "gradient and of solid, dashed and dotted strokes with round caps, so it has no pixels to blur.",
    )
    page.bookmark("Hours of daylight", y, level=2)
    y = page.text(LEFT, y + 8, "Hours of daylight", STRONG, fill=INK).bottom
    y = chart(page, y + 16)

    page.bookmark("A Julia set", y - 12, level=2)
    y = page.text(LEFT, y, "A Julia set", STRONG, fill=INK).bottom + 10
    with page.clip((LEFT, y, 270, 180), radius=6):
        box = page.image(
            LEFT, y, julia_set(540, 360), width=270, alt="Blue and white spirals on a dark ground"
        )
    x = box.right + 20
    y = paragraph(
        page,
        y - 3,
        "This picture does have pixels. They were computed by squaring a complex number again and again, and "
        "are stored once, as a PNG file inside the document. A clip rounds its corners.",
        x,
        RIGHT - x,
    )
    link(page, y, "Back to the first page", "#start", x)


def make_example():
    drawing = Drawing(
        title="Hello, fixedpage", author="fixedpage", subject="An example document", language="en-GB"
    )
    for number, draw in enumerate([first_page, second_page], 1):
        page = drawing.add_page("A4")
        draw(page)
        footer(page, number)
    return drawing


if __name__ == "__main__":
    make_example().save(sys.argv[1] if len(sys.argv) > 1 else Path(__file__).with_name("example.oxps"))
