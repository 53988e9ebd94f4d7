"""3D content (XPS annexes J and K). It is checked before markup compatibility removes it."""

import re

from fixedpage.containers import markup_compatibility
from fixedpage.containers.xml import Element
from fixedpage.formats.xps.check import references
from fixedpage.formats.xps.check.inspection import Inspection

_MC = f"{{{markup_compatibility.NAMESPACE}}}"
_REQUIRED = ("Source3D", "Viewbox", "Viewport", "ViewboxUnits", "ViewportUnits")
_MODEL = references.PartKind("an X3D model", (), "M13.2")
# The encodings of ISO/IEC 19776: XML (perhaps in UTF-16 or gzipped), classic VRML and Fast Infoset
_X3D = re.compile(rb"<\0?X\0?3\0?D|\A\x1f\x8b|\A#X3D|\xe0\x00\x00\x01")


def check_3d(package: Inspection, part: str, root: Element) -> None:
    report = package.findings.xps
    has_fallback: dict[Element | None, bool] = {None: False}
    for brush in root.iter("{*}Brush3D"):
        alternatives = next(brush.iterancestors(f"{_MC}AlternateContent"), None)
        if alternatives is None or next(brush.iterancestors("{*}Path.Fill"), None) is None:
            report("M13.3", part, brush, "Brush3D must be inside both AlternateContent and Path.Fill.")
        if alternatives is not None and alternatives not in has_fallback:
            has_fallback[alternatives] = alternatives.find(f"{_MC}Fallback/*") is not None
        if not has_fallback[alternatives]:
            report("M13.4", part, brush, "Brush3D needs a Fallback with 2D content in it.")
        # The schema has its attributes without a prefix, and the examples with one.
        given = {str(name).rpartition("}")[2]: name for name in brush.keys()}  # noqa: SIM118
        if missing := [name for name in _REQUIRED if name not in given]:
            report("M13.3 M2.72", part, brush, f"Brush3D must have the attributes {', '.join(missing)}.")
        if "Source3D" in given:
            model = references.find(package, part, brush, brush.get(given["Source3D"], ""), _MODEL)
            data = package.data(model) if model and model not in package.examined else None
            if data is not None and not _X3D.search(data):
                report("M13.2", model, None, "The 3D model must be an X3D file.")
