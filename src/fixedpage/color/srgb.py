"""sRGB, XYZ and CIELAB for single colours. `arrays` has the same for many."""

from collections.abc import Sequence

RGB = tuple[float, float, float]
Matrix3 = tuple[RGB, RGB, RGB]

D50: RGB = (0.9642, 1.0, 0.8249)
D65: RGB = (0.9505, 1.0, 1.089)

# The primaries of IEC 61966-2-1, adapted to D50 by the Bradford transform.
LINEAR_TO_XYZ: Matrix3 = (
    (0.436041, 0.385113, 0.143046),
    (0.222485, 0.716905, 0.060610),
    (0.013920, 0.097067, 0.713913),
)
BRADFORD: Matrix3 = ((0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296))
LAB_KNEE = 6 / 29


def clamp(value: float, low: float = 0.0, high: float = 1.0) -> float:
    """`value` kept within the bounds. NaN becomes `low`."""
    if value > high:
        return high
    return value if value >= low else low


def apply(matrix: Matrix3, vector: Sequence[float]) -> RGB:
    x, y, z = vector
    first, second, third = (a * x + b * y + c * z for a, b, c in matrix)
    return first, second, third


def inverse(matrix: Matrix3) -> Matrix3:
    (a, b, c), (d, e, f), (g, h, i) = matrix
    k = 1 / (a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))
    return (
        ((e * i - f * h) * k, (c * h - b * i) * k, (b * f - c * e) * k),
        ((f * g - d * i) * k, (a * i - c * g) * k, (c * d - a * f) * k),
        ((d * h - e * g) * k, (b * g - a * h) * k, (a * e - b * d) * k),
    )


XYZ_TO_LINEAR = inverse(LINEAR_TO_XYZ)


def to_linear(value: float) -> float:
    """The light that one sRGB component stands for."""
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)


def from_linear(value: float) -> float:
    """The sRGB component for an amount of light, clamped to 0..1."""
    if value >= 1:
        return 1.0
    return float(1.055 * value ** (1 / 2.4) - 0.055) if value > 0.0031308 else clamp(value * 12.92)


def xyz_to_srgb(xyz: Sequence[float]) -> RGB:
    red, green, blue = apply(XYZ_TO_LINEAR, xyz)
    return from_linear(red), from_linear(green), from_linear(blue)


def _lab_root(ratio: float) -> float:
    """CIELAB's cube root, which is a straight line near black."""
    if ratio > LAB_KNEE**3:
        return float(ratio ** (1 / 3))
    return ratio / (3 * LAB_KNEE**2) + 4 / 29


def _lab_cube(root: float) -> float:
    """The inverse of `_lab_root`."""
    if root > LAB_KNEE:
        return root * root * root
    return 3 * LAB_KNEE**2 * (root - 4 / 29)


def xyz_to_lab(xyz: Sequence[float]) -> RGB:
    x, y, z = (_lab_root(value / white) for value, white in zip(xyz, D50, strict=True))
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


def lab_to_xyz(lab: Sequence[float]) -> RGB:
    middle = (lab[0] + 16) / 116
    x, y, z = map(_lab_cube, (middle + lab[1] / 500, middle, middle - lab[2] / 200))
    return x * D50[0], y, z * D50[2]


def srgb_to_lab(rgb: Sequence[float]) -> RGB:
    """L*, a* and b* relative to D50."""
    return xyz_to_lab(apply(LINEAR_TO_XYZ, [to_linear(value) for value in rgb]))


def lab_to_srgb(lab: Sequence[float]) -> RGB:
    """The sRGB value, clipped to its gamut, of L*, a* and b* relative to D50."""
    return xyz_to_srgb(lab_to_xyz(lab))
