"""The table of options. A row gives a Python keyword its type, default and check, and the command its flag.

An option that is for some output formats only is also listed in their rows in `formats`, which hands it to
their writers. The docstring of `fixedpage.convert` describes every option, and a test holds it to that.
"""

import math
import os
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, NamedTuple, TypedDict, cast

from fixedpage.errors import UsageError, reason
from fixedpage.limits import DEFAULT_LIMITS, Limits
from fixedpage.ocr.languages import find_models, language_names
from fixedpage.pipeline.formats import OUTPUT_FORMATS, format_name
from fixedpage.pipeline.guard import checked_limits
from fixedpage.pipeline.inputs import PathLike, checked_path
from fixedpage.pipeline.page_ranges import Pages, parse_ranges

DEFAULT_DPI = 150.0

_LONGEST_PDF_PASSWORD = 127  # bytes (ISO 32000-2 §7.6.4.3.3)
_MAX_PIXELS_A_SIDE = 2**31 - 1  # as in PNG
_PDFA_LEVELS = ("2b", "2u", "2a", "3b")
_IGNORED_ELSEWHERE = ("dpi",)
"""Other options are refused for a format that does not list them."""


class Option(NamedTuple):
    default: Any
    """With a tuple, the flag can be repeated."""
    help: str | None = None
    """For `--help`. None if the commands lack the option, or declare it themselves."""
    metavar: str | None = None
    """None for a flag. N is a number, COUNT and DEGREES are whole ones, and FILE and DIR are paths."""
    check: Callable[[Any], Any] | None = None
    """Gives the value to use, or raises `UsageError`. It is not called for the default."""
    flags: tuple[str, ...] = ()
    """If they are not just the keyword with dashes."""
    variable: str | None = None
    """The environment variable that the command falls back on."""
    remote: bool = False
    """Whether a client of the server may set it. Never for one that names a path, a limit or processes."""


def checked_dpi(dpi: float) -> float:
    if not isinstance(dpi, int | float) or not 0 < dpi < math.inf:
        raise UsageError("The dpi must be a positive number.")
    return dpi


def _checked_password(password: str) -> str:
    if not isinstance(password, str):
        raise UsageError("The password must be a string.")
    return password


def _checked_new_password(password: str) -> str:
    if not isinstance(password, str) or not password:
        raise UsageError("The option 'encrypt' takes the password, which must not be empty.")
    password = unicodedata.normalize("NFKC", password)  # as readers do with what is typed
    if not password.isprintable() or len(password.encode()) > _LONGEST_PDF_PASSWORD:
        raise UsageError(f"A PDF's password must be printable, and at most {_LONGEST_PDF_PASSWORD} bytes.")
    return password


def _checked_rotation(degrees: int) -> int:
    if type(degrees) is not int or degrees % 90:
        raise UsageError("The rotation must be a multiple of 90 degrees, such as 90, 180 or -90.")
    return degrees % 360


def _checked_pixels(pixels: int) -> int:
    if type(pixels) is not int or not 1 <= pixels <= _MAX_PIXELS_A_SIDE:
        raise UsageError("The width and the height must be whole numbers of pixels, at least 1.")
    return pixels


def _checked_quality(quality: int) -> int:
    if type(quality) is not int or not 1 <= quality <= 100:
        raise UsageError("The quality must be a whole number from 1 to 100.")
    return quality


def key_data(file: object) -> bytes:
    """The content of a key or a certificate, which is given as such or by its path."""
    if not isinstance(file, str | bytes | os.PathLike):
        raise UsageError(f"A key or certificate must be a path or bytes, not {type(file).__name__}.")
    try:
        return file if isinstance(file, bytes) else checked_path(file).read_bytes()
    except OSError as error:
        raise UsageError(f"{file!s} cannot be read: {reason(error)}.") from None


def certificates_data(files: object) -> tuple[bytes, ...]:
    """The same for one certificate or several."""
    if isinstance(files, Iterable) and not isinstance(files, str | bytes):
        return tuple(map(key_data, files))
    return (key_data(files),)


def _checked_folder(folder: str | os.PathLike[str]) -> str:
    if not isinstance(folder, str | os.PathLike):
        raise UsageError("The options 'resources' and 'images' take the path of a folder.")
    return os.path.abspath(folder)


def _checked_language(language: str) -> str:
    if not isinstance(language, str) or not language.strip():
        raise UsageError('The language must be a tag such as "en" or "de-CH".')
    return "+".join(language_names(language))


def _checked_pages(pages: Pages) -> Pages:
    if isinstance(pages, Iterable) and not isinstance(pages, str):
        pages = list(pages)  # it may be an iterator
    parse_ranges(pages)
    return pages


def _checked_paper(paper: str) -> str:
    from fixedpage.imposition.paper import paper_size

    paper_size(str(paper))
    return paper


def _checked_pdfa_level(level: str) -> str:
    if str(level).lower() not in _PDFA_LEVELS:
        raise UsageError(f"The PDF/A level must be one of {', '.join(_PDFA_LEVELS)}.")
    return level.lower()


def _checked_jobs(jobs: int) -> int:
    if not isinstance(jobs, int) or jobs < 1:
        raise UsageError("The number of jobs must be a whole number, at least 1.")
    return jobs


def _checked_progress(progress: Callable[[int, int], None]) -> Callable[[int, int], None]:
    if not callable(progress):
        raise UsageError("The option 'progress' must be a function of the pages done and their total.")
    return progress


class ReadOptions(TypedDict, total=False):
    """The keywords of every function that reads a document."""

    password: Annotated[
        str | None,
        Option(
            None,
            "Open an encrypted PDF, or unlock --key.",
            "P",
            _checked_password,
            variable="FIXEDPAGE_PASSWORD",
            remote=True,
        ),
    ]
    key: Annotated[
        PathLike | bytes | None,
        Option(None, "Open encrypted Mars with this private key (PKCS#12 or PEM).", "FILE", key_data),
    ]
    resources: Annotated[
        str | os.PathLike[str] | None,
        Option(None, "Let an SVG use files in this folder too.", "DIR", _checked_folder),
    ]
    ocr: Annotated[bool, Option(False, "Recognise words that are only shapes or pictures.", remote=True)]
    language: Annotated[
        str | None,
        Option(None, "The language of the text, such as en or de-CH.", "TAG", _checked_language, remote=True),
    ]
    strict: Annotated[bool, Option(False, "Refuse the input if there is any warning.", remote=True)]
    limits: Annotated[Limits, Option(DEFAULT_LIMITS, check=checked_limits)]


class WriteOptions(TypedDict, total=False):
    """The keywords of every function that writes a document."""

    to: Annotated[str | None, Option(None, remote=True)]
    pages: Annotated[Pages | None, Option(None, check=_checked_pages, remote=True)]
    dpi: Annotated[
        float, Option(DEFAULT_DPI, "The resolution of images (150).", "N", checked_dpi, remote=True)
    ]
    width: Annotated[
        int | None, Option(None, "Make images this many pixels wide.", "COUNT", _checked_pixels, remote=True)
    ]
    height: Annotated[
        int | None,
        Option(
            None, "The same for height. With both, pages fit within.", "COUNT", _checked_pixels, remote=True
        ),
    ]
    quality: Annotated[
        int | None,
        Option(None, "The quality of JPEG, from 1 to 100 (90).", "COUNT", _checked_quality, remote=True),
    ]
    rotate: Annotated[
        int, Option(0, "Turn the pages clockwise: 90, 180 or 270.", "DEGREES", _checked_rotation, remote=True)
    ]
    transparent: Annotated[bool, Option(False, "Leave the paper of PNG and TIFF transparent.", remote=True)]
    gray: Annotated[bool, Option(False, "Make images gray.", flags=("--gray", "--grey"), remote=True)]
    pdfa: Annotated[bool, Option(False, "Write PDF/A-2b.", remote=True)]
    pdfa_level: Annotated[
        str | None,
        Option(
            None, "Write PDF/A at this level: 2b, 2u, 2a or 3b.", "LEVEL", _checked_pdfa_level, remote=True
        ),
    ]
    pdfua: Annotated[bool, Option(False, "Write PDF/UA-1, tagged for screen readers.", remote=True)]
    encrypt: Annotated[
        str | None,
        Option(
            None,
            "Encrypt PDF with this password (AES-256).",
            "P",
            _checked_new_password,
            variable="FIXEDPAGE_ENCRYPT",
            remote=True,
        ),
    ]
    print_layout: Annotated[
        bool, Option(False, "Apply the PrintTickets' media, scaling and N-up.", remote=True)
    ]
    paper: Annotated[
        str | None,
        Option(None, "Fit each page to a sheet: A4, Letter, 210x297mm.", "SIZE", _checked_paper, remote=True),
    ]
    interleave: Annotated[bool, Option(False, "Write XPS that a printer can stream.", remote=True)]
    context_colors: Annotated[bool, Option(False, "Keep spot and wide-gamut colours in XPS.", remote=True)]
    recipients: Annotated[
        Iterable[PathLike | bytes] | PathLike | bytes,
        Option(
            (), "Encrypt Mars for this certificate. Repeatable.", "FILE", certificates_data, ("--recipient",)
        ),
    ]
    layout: Annotated[bool, Option(False, "Keep the columns of plain text with spaces.", remote=True)]
    images: Annotated[
        PathLike | None,
        Option(None, "Save the pictures of Markdown here, and link them.", "DIR", _checked_folder),
    ]
    overwrite: Annotated[bool, Option(True)]
    jobs: Annotated[int, Option(1, check=_checked_jobs)]
    progress: Annotated[Callable[[int, int], None] | None, Option(None, check=_checked_progress)]


class ConvertOptions(ReadOptions, WriteOptions, total=False):
    """The keywords of the functions that both read and write."""


NUMBER_TYPES: Mapping[str | None, type[float]] = {"N": float, "COUNT": int, "DEGREES": int}
"""What reads the text of an option's value, by its `metavar`."""


def _rows(options: type) -> dict[str, Option]:
    return {name: hint.__metadata__[0] for name, hint in options.__annotations__.items()}


READ_OPTIONS = _rows(ReadOptions)
WRITE_OPTIONS = _rows(WriteOptions)


def read_options(given: Mapping[str, Any]) -> ReadOptions:
    """Every read option: checked if it is given, and else its default."""
    options = cast(ReadOptions, _completed(given, READ_OPTIONS))
    if options["ocr"]:
        find_models(options["language"])  # so that a batch is refused once, and not for each file
    return options


def write_options(given: Mapping[str, Any], target: object) -> WriteOptions:
    """Every write option, with `to` as the key of a format. Nonsense is refused before any input is read."""
    options = _completed(given, WRITE_OPTIONS)
    to = options["to"] = format_name(options["to"], target)
    for name, value in options.items():
        formats = [key for key, row in OUTPUT_FORMATS.items() if name in row.options]
        is_set = value and value != WRITE_OPTIONS[name].default
        if is_set and formats and to not in formats and name not in _IGNORED_ELSEWHERE:
            raise UsageError(f"The option {name!r} is for {' and '.join(formats)} output, not {to}.")
    if options["encrypt"] and (options["pdfa"] or options["pdfa_level"]):
        raise UsageError("PDF/A forbids encryption. Give either 'encrypt' or PDF/A.")
    if (options["width"] or options["height"]) and options["dpi"] != DEFAULT_DPI:
        raise UsageError("Give either 'dpi', or 'width' and 'height', which decide the resolution.")
    return cast(WriteOptions, options)


def convert_options(given: Mapping[str, Any], target: object) -> tuple[ReadOptions, WriteOptions]:
    reading = {name: value for name, value in given.items() if name in READ_OPTIONS}
    writing = {name: value for name, value in given.items() if name not in READ_OPTIONS}
    return read_options(reading), write_options(writing, target)


def _completed(given: Mapping[str, Any], rows: Mapping[str, Option]) -> dict[str, Any]:
    if unknown := sorted(given.keys() - rows.keys()):
        raise UsageError(f"There is no option {unknown[0]!r} here. There are: {', '.join(rows)}.")
    options = {}
    for name, row in rows.items():
        value = given.get(name, row.default)
        if row.check and value is not row.default:
            value = row.check(value)
        options[name] = value
    return options
