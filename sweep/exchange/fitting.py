"""Writing an element set: the one with which SGP4 follows a flight most closely.

SGP4's elements are means of its own theory, so they cannot be converted to. They are fitted, by least squares on the
positions. The unknowns are the state of the Kepler orbit with those elements, which has no trouble at e = 0 or i = 0.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from sgp4.api import Satrec
from sgp4.earth_gravity import wgs72
from sgp4.exporter import export_tle

from sweep.errors import InputError
from sweep.exchange.reading.element_set import DRAG_AREA_OF_B_STAR, ElementSet
from sweep.sky.epochs import Epoch
from sweep.sky.frames import axes_of
from sweep.theory.elements import kepler

_UNCATALOGUED = 99999
_WEIGHT_OF_START = 100.0  # so that the set gives the start itself, and the rest as nearly as it then can
_TOO_FAR = 1e5  # km: the miss that a trial counts for, if SGP4 refuses it


class Fit(NamedTuple):
    lines: tuple[str, str]
    misses: np.ndarray  # km, of the lines as they are written, on each of the days


def fitted(epoch: Epoch, days: np.ndarray, states: np.ndarray, drag_area: float = 0.0) -> Fit:
    """`states` are in the ICRF, in km and km/s, by [day, 6]. `days` count from the epoch, and the first is 0.

    `drag_area` is cd × area over mass, which sets B*.
    """
    b_star = drag_area / DRAG_AREA_OF_B_STAR
    in_teme = kepler.in_axes(np.stack([axes_of("teme", "earth", epoch.date + day) for day in days]), states)
    weights = np.where(days == 0, _WEIGHT_OF_START, 1)[:, None]
    scale = np.repeat(np.linalg.norm(in_teme[0].reshape(2, 3), axis=1), 3)

    def weighted_misses(unknowns: np.ndarray) -> np.ndarray:
        """The six unknowns are 1 at the first state, and change by 1 for the length of its position or velocity."""
        satellite = _satellite(epoch, in_teme[0] + scale * (unknowns - 1), b_star)
        return np.ravel(weights * _offsets(satellite, 1440 * days, in_teme))

    with np.errstate(all="ignore"):
        best = least_squares(weighted_misses, np.ones(6), diff_step=1e-7, xtol=1e-12).x
        satellite = _satellite(epoch, in_teme[0] + scale * (best - 1), b_star)
    satellite.intldesg, satellite.classification = "", "U"
    lines = export_tle(satellite)
    as_read = Satrec.twoline2rv(*lines)
    late = (as_read.jdsatepoch - satellite.jdsatepoch) + (as_read.jdsatepochF - satellite.jdsatepochF)  # it is rounded
    misses = np.linalg.norm(_offsets(as_read, 1440 * (days - late), in_teme), axis=1)
    if not misses.max() < _TOO_FAR:
        raise InputError(
            "--export: SGP4 cannot follow this orbit, so it has no element set. Export an .opm or an .oem."
        )
    return Fit(lines, misses)


def _satellite(epoch: Epoch, state: np.ndarray, b_star: float) -> Satrec:
    """The set whose elements are the Kepler elements of this state in TEME."""
    a, e, i, *angles = kepler.from_state(wgs72.mu, state[None], np.zeros((6, 1)))[:, 0]
    revolutions_a_day = np.sqrt(wgs72.mu / a**3) * 86400 / (2 * np.pi)
    elements = ElementSet(epoch, revolutions_a_day, e, i, *np.round(angles, 9) % 360)
    return elements._replace(b_star=b_star).satellite(_UNCATALOGUED)


def _offsets(satellite: Satrec, minutes: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Of SGP4's positions from those of the states, by [time, 3]."""
    errors, positions, _ = zip(*map(satellite.sgp4_tsince, minutes), strict=True)
    offsets = np.array(positions) - states[:, :3]
    return np.where(np.array(errors, bool)[:, None] | np.isnan(offsets), _TOO_FAR, offsets)
