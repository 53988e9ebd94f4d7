"""Colours that are given through a profile, and their equivalents in the spaces that PDF has."""

from collections.abc import Sequence

from fixedpage.color.color import Color
from fixedpage.color.profile import Profile
from fixedpage.color.spaces import ColorSpace, IccBased


def pdf_space(space: ColorSpace) -> ColorSpace:
    """`space` itself if PDF can hold it, else an equivalent that takes the same components."""
    return space


def named_color(profile: Profile, name: str, tint: float = 1.0) -> Color | None:
    """A colour of a named-colour profile as a `Separation`, or None if the profile lacks the name."""
    raise NotImplementedError


def context_color(profile: Profile, components: Sequence[float], alpha: float = 1.0) -> Color:
    """XPS's ContextColor (§15.2). Raises `InputError` if the components do not fit the profile."""
    return Color.of(IccBased(profile), components, alpha)
