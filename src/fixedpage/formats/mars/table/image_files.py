"""Samples as the image files that Mars prefers to streams (§11)."""

from contextlib import suppress

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB
from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars.table.protocols import MarsInput, MarsOutput
from fixedpage.formats.mars.table.streams import Stored, without
from fixedpage.images import Bitmap
from fixedpage.images.file import detect
from fixedpage.images.samples import Encoding, Planes, Samples
from fixedpage.model import Name, Stream, Value
from fixedpage.model.typed_values import as_integer, one_or_many
from fixedpage.model.values import as_dictionary, as_list, as_text, direct

_FILTERS = {"jpeg": "DCTDecode", "jp2": "JPXDecode"}
_ENCODINGS: dict[str, Encoding] = {"": "raw", "FlateDecode": "flate", "CCITTFaxDecode": "ccitt"}
_EXTENSIONS = {"DCTDecode": ".jpg", "JPXDecode": ".jp2"}


class Picture(Stored):
    """An image outside the content of a page, such as a thumbnail. Its file says how it is encoded."""

    def write(self, value: Value, element: Element, output: MarsOutput) -> None:
        stream = direct(value)
        if isinstance(stream, Stream):
            stream, extension = _as_file(stream)
            self.write_as(stream, self.name + extension, element, output)

    def loaded(self, stream: Stream, input: MarsInput) -> Stream:
        format = None if "Filter" in stream.entries else detect(stream.data)
        if format in _FILTERS:
            return Stream(stream.entries | {"Filter": Name(_FILTERS[format])}, stream.data)
        if format != "png":
            return stream
        samples = Bitmap.load(stream.data, input.limits).planes().color
        if samples.encoding == "raw":
            return Stream(stream.entries, samples.data)
        parameters: dict[str, Value] = dict(samples.parameters)
        return Stream(
            stream.entries | {"Filter": Name("FlateDecode"), "DecodeParms": parameters}, samples.data
        )


def _as_file(stream: Stream) -> tuple[Stream, str]:
    entries = stream.entries
    filters = [as_text(item) for item in as_list(entries.get("Filter")) or [entries.get("Filter")]]
    only = filters[0] if len(filters) == 1 else None
    if only and only == _FILTERS.get(detect(stream.data) or "") and "DecodeParms" not in entries:
        return Stream(without(entries, "Filter"), stream.data), _EXTENSIONS[only]
    if only in _ENCODINGS and (samples := _samples(stream, _ENCODINGS[only])):
        with suppress(InputError):
            data = Bitmap.from_planes(Planes(samples)).encoded(("png",)).data
            return Stream(without(entries, "Filter", "DecodeParms"), data), ".png"
    return stream, ".bin"


def _samples(stream: Stream, encoding: Encoding) -> Samples | None:
    """None unless PNG has such samples. Their true colour space stays among the entries."""
    entries = stream.entries
    width, height, bits = (as_integer(entries.get(key)) for key in ("Width", "Height", "BitsPerComponent"))
    given = as_dictionary(next(iter(one_or_many(entries.get("DecodeParms"))), None))
    parameters = {key: item for key in given if isinstance(item := direct(given[key]), int | bytes)}
    if min(width, height) <= 0:
        return None
    for space, depths in ((DEVICE_GRAY, (1, 2, 4, 8)), (DEVICE_RGB, (8,))):
        samples = Samples(width, height, bits, space, stream.data, encoding, parameters)
        is_whole = {
            "raw": len(stream.data) == height * samples.row_bytes,
            "flate": "Predictor" in parameters and parameters.get("Colors", 1) == space.channels,
            "ccitt": bits == 1,
        }
        if bits in depths and is_whole[encoding]:
            return samples
    return None
