"""Colours, fills and scales. Whatever differs in hue also differs in lightness, pattern or label, for grey print."""

import textwrap
from collections.abc import Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import AsinhNorm, Colormap, ListedColormap, LogNorm, Normalize
from matplotlib.patheffects import withStroke

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, SKY, PINK = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
_SET_COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, "black")

# Without their darkest ends, so that black lines show on them.
_RISING = ListedColormap(colormaps["viridis"](np.linspace(0.22, 1, 256)))
PALE = ListedColormap(colormaps["viridis"](np.linspace(0.52, 1, 256)))  # for patterns to show on
_ABOUT_ZERO = ListedColormap(colormaps["RdBu_r"](np.linspace(0.1, 0.9, 255)))
_LIFETIMES = ListedColormap(colormaps["YlOrBr_r"](np.linspace(0.1, 0.9, 256)))

_HALO = [withStroke(linewidth=3.2, foreground="white")]
_OUTLINE = [withStroke(linewidth=3.6, foreground="black")]
ZERO_LINE: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 1.3}
FROZEN_LINE: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 1.2, "path_effects": _HALO}
SUN_LINE: dict[str, Any] = {"color": "#FFD21F", "linestyle": "--", "linewidth": 1.9, "path_effects": _OUTLINE}
STAR: dict[str, Any] = {"linestyle": "", "marker": "*", "markersize": 12, "color": "white", "markeredgecolor": "black"}
TAG: dict[str, Any] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0.8}
"""The box behind a label."""


class Fill(NamedTuple):
    """For cells that have a meaning in place of a value."""

    facecolor: str
    hatch: str = ""
    edgecolor: str = "#555555"  # the hatching's


UNDERGROUND = Fill("#8C8C8C", "xx", "#707070")
NOTHING = Fill("#F2F2F2", "/", "#CCCCCC")
SURVIVES = Fill("#CFE9F8", "..", SKY)
FALLS = Fill("#4A1D00", "\\\\", RED)
UNSTABLE = Fill("#FBE3D0", "\\\\\\", RED)
DOUBTFUL = Fill("#F0D3E4", "||", PINK)
YES = Fill(SKY)
RULED_OUT = (
    Fill("#F6D5C0", "\\\\", RED),
    Fill("#F0D3E4", "||", PINK),
    Fill("#FCEFC7", "//", ORANGE),
    Fill("#DCD6F2", "--", "#7B6BBF"),
    Fill("#DCE9F5", "oo", BLUE),
    Fill("#FFFFFF", "++", "#999999"),
    Fill("#E8DCCB", "..", "#5A4632"),
)
"""One for each reason, in turn."""


class Scale(NamedTuple):
    """One for all the panels of a figure."""

    cmap: Colormap
    norm: Normalize
    extend: str = "neither"
    variable: str = ""  # if its numbers are to be written as that one's are: a share's, in per cent


def rising(values: np.ndarray, least: float | None = None, share: float = 100) -> Scale:
    """From the least value up to the one below which `share` per cent lie."""
    finite = values[np.isfinite(values)]
    low, high = (finite.min(), np.percentile(finite, share)) if finite.size else (0, 1)
    low = low if least is None else least
    if high <= low and not (finite > low).any():
        return Scale(ListedColormap([_RISING(0.5)]), Normalize(low - (abs(low) or 1), low + (abs(low) or 1)))
    high = finite.max() if high <= low else high
    return Scale(_RISING, Normalize(low, high), "max" if (finite > high).any() else "neither")


def rising_without_tail(values: np.ndarray) -> Scale:
    """To the greatest value, unless a few dwarf the rest, as they do near a critical inclination."""
    whole, most = rising(values), rising(values, share=92)
    return most if (whole.norm.vmax or 0) > 2 * (most.norm.vmax or 0) else whole


def about_zero(panels: Sequence[np.ndarray]) -> Scale:
    """Not stretched by the few huge values near a singular point. If one panel's values dwarf another's, the scale is
    logarithmic away from zero, so that both show."""
    limits = [limit for values in panels if (limit := usual_size(values))] or [1.0]
    high = max(limits)
    if high > 8 * min(limits):
        return Scale(_ABOUT_ZERO, AsinhNorm(max(min(limits) / 3, high / 1e4), -high, high), "both")
    return Scale(_ABOUT_ZERO, Normalize(-high, high), "both")


def usual_size(values: np.ndarray) -> float:
    sizes = abs(values[np.isfinite(values)])
    return float(np.percentile(sizes, 98) or sizes.max()) if sizes.size else 0.0


def of_lifetimes(values: np.ndarray, days: float) -> Scale:
    shortest = float(np.clip(np.nanmin(values, initial=days), days / 300, days / 3))
    return Scale(_LIFETIMES, LogNorm(shortest, days, clip=True), "min" if (values < shortest).any() else "neither")


def curve_styles(count: int) -> list[dict[str, Any]]:
    """One for each set. No two have the same colour."""
    colours: Any = _SET_COLOURS if count <= len(_SET_COLOURS) else colormaps["viridis_r"](np.linspace(0.1, 1, count))
    each = zip(colours[:count], cycle(("-", "--", "-.", ":")), cycle("osD^vPX"))
    return [{"color": colour, "linestyle": dashes, "marker": marker} for colour, dashes, marker in each]


def user_text(text: str, width: int) -> str:
    """Wrapped and cut to fit. Draw it with parse_math=False, so that it stays text."""
    return textwrap.fill(" ".join(text.split()), width, max_lines=2, placeholder=" …")
