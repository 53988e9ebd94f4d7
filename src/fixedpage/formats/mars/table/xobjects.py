"""Form and image XObjects outside the content of a page, with measures, OPI and application data."""

from fixedpage.formats.mars.table import color, file_specs, optional_content
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    binary,
    boolean,
    child,
    choice,
    each,
    name,
    number,
    numbers,
    plural,
    required,
    string,
    text,
    unless,
)
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    REFERENCE,
    Also,
    Attribute,
    Implied,
    Later,
    Many,
    OneOf,
    Positional,
)
from fixedpage.formats.mars.table.image_files import Picture
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import ANY_ARRAY, Keyed, Record
from fixedpage.formats.mars.table.scalars import BOOLEAN, NAME, NUMBER, NUMBERS, STRING, TEXT
from fixedpage.formats.mars.table.streams import FILE_ID, Drawn, Stored

BOX = each("x1 y1 x2 y2")
SIZE = each("Width Height")
OBJECTS = Many(child("Obj", REFERENCE))

# Private needs no entry: as extension data it has just the form that §5.8 gives it.
APPLICATION_DATA = Keyed(
    child("ApplicationData", Record(LastModified=required(text("LastModified")))), "Owner"
)

_UNITS = Many(
    child(
        "Unit",
        Record(
            Type=Implied("NumberFormat"),
            U=required(text("UnitLabel")),
            C=required(number("ConversionFactor")),
            F=choice("Fraction", D="Decimal", F="Fraction", R="Round", T="Truncate"),
            D=number("Precision"),
            FD=boolean("NoTruncate"),
            RT=text("ThousandsDelimiter"),
            RD=text("DecimalPoint"),
            PS=text("LeftOfLabel"),
            SS=text("AfterLabel"),
            O=choice("LabelPosition", S="Suffix", P="Prefix"),
        ),
    )
)
_COORDINATE_SYSTEM = Record(
    Type=required(choice("Type", GEOGCS="Geographic", PROJCS="Projected")),
    EPSG=number("EPSG"),
    WKT=text("WellKnownText"),
)
MEASURE = child(
    "Measure",
    Record(
        Type=Implied("Measure"),
        Subtype=unless("RL", name("Subtype")),
        R=text("ScaleRatio"),
        X=child("X", _UNITS),
        Y=child("Y", _UNITS),
        D=child("Distance", _UNITS),
        A=child("Area", _UNITS),
        T=child("Angle", _UNITS),
        S=child("Slope", _UNITS),
        O=child("Origin", each("X Y")),
        CYX=number("YtoXFactor"),
        Bounds=numbers("Bounds"),
        GCS=child("CoordinateSystem", _COORDINATE_SYSTEM),
        DCS=child("DisplayCoordinateSystem", _COORDINATE_SYSTEM),
        PDU=child("PreferredDisplayUnits", Positional(name("Linear"), name("Area"), name("Angular"))),
        GPTS=numbers("GeoPoints"),
        LPTS=numbers("LocalPoints"),
    ),
)

_CROP = each("Left Top Right Bottom")
_OPI_SHARED: dict[str, Binding] = {
    "Type": Implied("OPI"),
    "F": required(file_specs.FILE),
    "Size": child("Size", SIZE),
    "CropRect": child("CropRect", _CROP),
    "Overprint": child("Overprint", BOOLEAN),
    "Tags": child("Tags", ANY_ARRAY),
}
_OPI_13 = Record(
    _OPI_SHARED,
    Version=Implied(1.3),
    Size=required(_OPI_SHARED["Size"]),
    CropRect=required(_OPI_SHARED["CropRect"]),
    ID=string("ID"),
    Comments=text("Comments"),
    CropFixed=child("CropFixed", _CROP),
    Position=required(child("Position", each("llx lly ulx uly urx ury lrx lry"))),
    Resolution=child("Resolution", each("horizRes vertRes")),
    ColorType=name("ColorType"),
    Color=child("Color", Positional(*map(number, "CMYK"), string("colorName"))),
    Tint=number("Tint"),
    ImageType=child("ImageType", each("samples bits")),
    GrayMap=child("GrayMap", NUMBERS),
    Transparency=boolean("Transparency"),
)
_OPI_20 = Record(
    _OPI_SHARED,
    Version=Implied(2.0),
    MainImage=child("MainImage", STRING),
    Inks=child("Inks", OneOf(Also(ANY_ARRAY, "*"), Attribute("", NAME))),
    IncludedImageDimensions=child("Dimensions", SIZE),
    IncludedImageQuality=child("IncludedImageQuality", NUMBER),
)
_XOBJECT: dict[str, Binding] = {
    "Name": name("Name"),
    "OPI": child("OPI", Record({"1.3": child("OPI13", _OPI_13), "2.0": child("OPI20", _OPI_20)})),
    "OC": optional_content.CONTENT_GROUP,
    "Measure": MEASURE,
    "StructParent": DERIVED,
}

GROUP_ATTRIBUTES = child(
    "Attributes",
    Record(
        Type=Implied("Group"),
        S=required(name("Type")),
        CS=child("ColorSpace", color.SPACE),
        I=boolean("Isolated"),
        K=boolean("Knockout"),
    ),
)

FORM = Drawn(
    Record(
        _XOBJECT,
        alike(text, "LastModified TrapStyles"),
        Type=DERIVED,
        Subtype=DERIVED,
        FormType=DERIVED,
        StructParents=DERIVED,
        Group=GROUP_ATTRIBUTES,
        Ref=child("Ref", Record(F=required(file_specs.FILE), Page=required(child("Page", TEXT)), ID=FILE_ID)),
        PieceInfo=child("ApplicationDatasets", APPLICATION_DATA),
        MarkStyle=child("MarkStyle", TEXT),
        Colorants=color.COLORANTS,
        PCM=name("PCM"),
        SeparationColorNames=child("SeparationColorNames", color.NAMES),
        TrapRegions=child("TrapRegions", OBJECTS),
    )
)

EXTRAS = FORM.record
"""For a form or an image in a drawing, which has no element of the table."""

_IMAGE_SHARED = file_specs.IMAGE_BASICS | {
    "Type": Implied("XObject"),
    "Subtype": Implied("Image"),
    "Interpolate": boolean("Interpolate"),
}
_INNER_IMAGE = child("Image", Later(lambda: IMAGE))
IMAGE: Binding = Picture(
    "/image/image",
    _IMAGE_SHARED,
    _XOBJECT,
    has_metadata=True,
    Intent=name("Intent"),
    ImageMask=boolean("ImageMask"),
    Mask=child("Mask", OneOf(_INNER_IMAGE, Many(child("ColorRangeMask", NUMBER)))),
    SMask=child(
        "SMask",
        Picture(
            "/image/mask", _IMAGE_SHARED, ColorSpace=Implied("DeviceGray"), Matte=child("Matte", NUMBERS)
        ),
    ),
    SMaskInData=number("SMaskInData"),
    ID=binary("WebCaptureId"),
    Alternates=plural(
        "Alternates",
        "Alternate",
        Record(
            Image=required(_INNER_IMAGE),
            DefaultForPrinting=boolean("DefaultForPrinting"),
            OC=optional_content.CONTENT_GROUP,
        ),
    ),
)

ANY_STREAM = OneOf(FORM, Stored("/misc/stream"))


def text_or_stream(name: str) -> Binding:
    return OneOf(Stored(name), Attribute("", TEXT))
