"""Image parts: their types, names, pixels and embedded profiles (XPS §9.1.5 and §15.3.8)."""

from collections.abc import Callable
from typing import NamedTuple

from fixedpage.color import Profile
from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check import image_files
from fixedpage.formats.xps.check.findings import Faults
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.profiles import class_faults
from fixedpage.images import Bitmap
from fixedpage.images.file import Header, detect
from fixedpage.images.read import jpeg, jxr, png, tiff


class _Format(NamedTuple):
    label: str
    content_types: tuple[str, ...]
    rule: str
    extensions: tuple[str, ...]
    extension_rule: str
    header: Callable[[bytes], Header]
    framing: Callable[[bytes], image_files.Framing]


_JPEG = _Format("JPEG", (names.JPEG_TYPE,), "M2.17", ("jpg",), "S2.6", jpeg.header, image_files.jpeg_framing)
_PNG = _Format("PNG", (names.PNG_TYPE,), "M2.18", ("png",), "S2.8", png.header, image_files.png_framing)
_TIFF = _Format("TIFF", (names.TIFF_TYPE,), "M2.25", ("tif",), "S2.9", tiff.header, image_files.tiff_framing)
_JXR_TYPES = (names.HD_PHOTO_TYPE, names.JPEG_XR_TYPE)
_JXR = _Format("JPEG XR", _JXR_TYPES, "M2.35", (), "S2.12", jxr.header, image_files.jxr_framing)
_FORMATS = {"jpeg": _JPEG, "png": _PNG, "tiff": _TIFF, "jxr": _JXR}
_ANY_SIZE = 1 << 128


class ImageFacts(NamedTuple):
    format: str | None = None
    channels: int = 0
    """Those that are colour. 0 if the image cannot be read."""
    has_profile: bool = False


def check_image(package: Inspection, part: str) -> ImageFacts:
    def report(rules: str, message: str) -> None:
        package.findings.xps(rules, part, None, message)

    data = package.data(part)
    if data is None:
        return ImageFacts()
    name = detect(data) or ""
    actual = _FORMATS.get(name)
    package.findings.xps_faults(
        _label_faults(part, package.content_type(part), actual, package.dialect), part
    )
    if actual is None:
        return ImageFacts("other")
    try:
        # The limit comes after the framing, because a vast size is more often corrupt than true.
        bitmap = Bitmap.load(data, package.limits._replace(pixels=_ANY_SIZE))
        channels = actual.header(data).channels
        faults, profile, decode = actual.framing(data)
        package.findings.xps_faults(faults, part)
        if not any(rules.startswith("M") for rules, _ in faults):
            package.limits.require("pixels", bitmap.width * bitmap.height, f"The image {part}")
            (decode or bitmap.planes)()
    except InputError as error:
        report(actual.rule + (" M2.91" if actual is _JXR else ""), str(error))
        return ImageFacts(name)
    usable = _is_usable(profile, channels)
    if profile and not usable:
        report("S8.17", "The image's embedded profile is broken or does not fit its channels.")
    if profile[36:40] == b"acsp":
        package.findings.xps_faults(class_faults(profile), part)
    return ImageFacts(name, channels, usable)


def _label_faults(
    part: str, content_type: str | None, actual: _Format | None, dialect: names.Dialect
) -> Faults:
    """Whether the content type and the name say what the part holds."""
    declared = next((each for each in _FORMATS.values() if content_type in each.content_types), None)
    if declared and declared is not actual:
        rules = declared.rule + (" M2.91" if declared is _JXR else "") + (" M2.2" if actual else "")
        found = f"a {actual.label} image" if actual else "something else"
        yield rules, f"The part's content type says {declared.label}, but it holds {found}."
    if actual is None:
        return
    extensions = (dialect.jpeg_xr_extension,) if actual is _JXR else actual.extensions
    if opc.extension(part) not in extensions:
        message = f"The name of a {actual.label} image should end in .{' or .'.join(extensions)}."
        yield actual.extension_rule, message


def _is_usable(profile: bytes, channels: int) -> bool:
    try:
        return Profile.load(profile).channels == channels
    except InputError:
        return False


def color_faults(image: ImageFacts, profile_channels: tuple[int, ...]) -> Faults:
    """Whether an image has the profile that it needs, given that of its ColorConvertedBitmap, if any."""
    if profile_channels and image.channels and image.channels not in profile_channels:
        yield "S8.17", f"The image has {image.channels} channels, but its profile has {profile_channels[0]}."
    if image.channels >= 4 and not image.has_profile and image.channels not in profile_channels:
        # Table 15-4 has defaults, and only the producer knows whether they are appropriate.
        yield "(M8.12) (M8.43)", f"An image with {image.channels} channels needs a profile of its own."
