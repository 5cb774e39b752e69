"""How each body lies: its own axes, in the ICRF.

They are the axes in which each built-in field was solved. The Earth's are from pyerfa (the IAU 2000B precession and
nutation; polar motion is left out). Mercury's are those in the PDS label of JGMESS160A, with the IAU's librations. The
others are the IAU 2009 rotation models, with the figures of NAIF's kernel pck00010.tpc. Each gives the right ascension
α and declination δ of the pole, and the angle W of the prime meridian from the equator's node on the ICRF equator.
"""

from typing import NamedTuple

import erfa
import numpy as np

from sweep.sky.time_scales import J2000, as_universal

_CENTURY = 36525.0  # days


class _Rotation(NamedTuple):
    """All in degrees."""

    alpha: tuple[float, float]  # at J2000, and its change in a century
    delta: tuple[float, float]
    w: tuple[float, float, float]  # at J2000, and the factors of days and of days²
    waves: tuple[tuple[float, float, float, float, float], ...] = ()
    """For each: its angle θ at J2000, the change of that in a century, and the factors of sin θ in α, of cos θ in δ,
    and of sin θ in W."""


_MODELS = {
    "moon": _Rotation(
        (269.9949, 0.0031),
        (66.5392, 0.0130),
        (38.3213, 13.17635815, -1.4e-12),
        (
            (125.045, -1935.5364525, -3.8787, 1.5419, 3.5610),
            (250.089, -3871.0729050, -0.1204, 0.0239, 0.1208),
            (260.008, 475263.3328725, 0.0700, -0.0278, -0.0642),
            (176.625, 487269.6299850, -0.0172, 0.0068, 0.0158),
            (357.529, 35999.0509575, 0, 0, 0.0252),
            (311.589, 964468.4993100, 0.0072, -0.0029, -0.0066),
            (134.963, 477198.8693250, 0, 0.0009, -0.0047),
            (276.617, 12006.3007650, 0, 0, -0.0046),
            (34.226, 63863.5132425, 0, 0, 0.0028),
            (15.134, -5806.6093575, -0.0052, 0.0008, 0.0052),
            (119.743, 131.8406400, 0, 0, 0.0040),
            (239.961, 6003.1503825, 0, 0, 0.0019),
            (25.053, 473327.7964200, 0.0043, -0.0009, -0.0044),
        ),
    ),
    "mars": _Rotation((317.68143, -0.1061), (52.88650, -0.0609), (176.630, 350.89198226, 0)),
    "venus": _Rotation((272.76, 0), (67.16, 0), (160.20, -1.4813688, 0)),
    "mercury": _Rotation(
        (281.0138, -0.0328),
        (61.4161, -0.0049),
        (329.75, 6.138514, 0),
        (
            (174.791086, 149472.535875, 0, 0, 0.00993822),
            (349.582171, 298945.071750, 0, 0, -0.00104581),
            (164.373257, 448417.607625, 0, 0, -0.00010280),
            (339.164343, 597890.143500, 0, 0, -0.00002364),
            (153.955429, 747362.679375, 0, 0, -0.00000532),
        ),
    ),
}

# The IAU gives the Moon's mean-Earth axes, on which maps are drawn. Its gravity fields use the principal axes, 104″
# away. These are the turns about x, y and z from the one to the other, for DE421.
MEAN_EARTH_TO_PRINCIPAL = erfa.rz(
    67.92 * erfa.DAS2R, erfa.ry(78.56 * erfa.DAS2R, erfa.rx(0.30 * erfa.DAS2R, np.eye(3)))
)


def body_axes(body: str, dates: np.ndarray | float) -> np.ndarray:
    """By [..., axis, 3]: the body's x, y and z axes. So the matrix turns an ICRF vector into the body's axes."""
    dates = np.asarray(dates, float)
    if body == "earth":
        return erfa.c2t00b(J2000, dates, J2000, as_universal(dates), 0, 0)
    to_equator, w = _equator_and_meridian(_MODELS[body], dates)
    axes = erfa.rz(np.radians(w % 360), to_equator)
    return MEAN_EARTH_TO_PRINCIPAL @ axes if body == "moon" else axes


def equator_axes(body: str, date: float) -> np.ndarray:
    """With z along the IAU's pole, and x at the equator's ascending node on the ICRF's. Not for the Earth."""
    return _equator_and_meridian(_MODELS[body], np.asarray(date))[0]


def _equator_and_meridian(model: _Rotation, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    centuries = dates / _CENTURY
    alpha = model.alpha[0] + model.alpha[1] * centuries
    delta = model.delta[0] + model.delta[1] * centuries
    w = model.w[0] + model.w[1] * dates + model.w[2] * dates**2
    for phase, rate, in_alpha, in_delta, in_w in model.waves:
        angle = np.radians(phase + rate * centuries)
        alpha = alpha + in_alpha * np.sin(angle)
        delta = delta + in_delta * np.cos(angle)
        w = w + in_w * np.sin(angle)
    to_node = erfa.rz(np.radians(alpha + 90), np.eye(3))
    return erfa.rx(np.radians(90 - delta), to_node), w


def turned_back(axes: np.ndarray, degrees: np.ndarray | float) -> np.ndarray:
    """The axes, turned about their own z by minus this angle."""
    return erfa.rz(-np.radians(np.mod(degrees, 360)), axes)
