"""What a place sees during its passes, and of the Sun."""

from typing import NamedTuple

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.coverage.geometry import SUN, Formation
from sweep.theory.coverage.sightlines import Accesses, Sight
from sweep.theory.coverage.steps import places_on

_SUN_RADIUS = 695_700.0  # km (IAU 2015, resolution B3)
_SUN_STEP = np.radians(0.25)  # of the body's turn, between looks at the Sun
_TRIALS, _ROUNDS = 17, 4  # instants of a pass; and how many times the search closes in on the best of them
_AT_ONCE = 5000  # passes, or days


class PassTable(NamedTuple):
    """By [pass]. Sites and craft count from 0, and angles are in degrees."""

    site: np.ndarray
    craft: np.ndarray
    begin: np.ndarray  # days
    end: np.ndarray
    max_elevation: np.ndarray
    min_range: np.ndarray  # km
    sun_elevation: np.ndarray  # when the craft is highest; NaN with no date


def described(formation: Formation, sight: Sight, passes: Accesses, site: int, on_progress: OnProgress) -> PassTable:
    top, elevation, distance = np.empty((3, len(passes.craft)))
    for first in range(0, len(top), _AT_ONCE):
        on_progress(0)
        some = slice(first, first + _AT_ONCE)
        own = Accesses(*(values[some] for values in passes))
        top[some], elevation[some] = _best_of_each(formation, sight, own, is_of_range=False)
        distance[some] = -_best_of_each(formation, sight, own, is_of_range=True)[1]
    sun = _in_the_sky(sight, top, _sun_on(formation, top))[1] if len(formation.sky) else np.full(len(top), np.nan)
    return PassTable(np.full(len(top), site), *passes, np.degrees(elevation), distance, np.degrees(sun))


def _best_of_each(
    formation: Formation, sight: Sight, passes: Accesses, *, is_of_range: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The day and the value of each pass's highest elevation; or of its least range, as a negative number."""
    low, high, each = passes.begin, passes.end, np.arange(len(passes.craft))
    for _ in range(_ROUNDS):
        days = np.linspace(low, high, _TRIALS, axis=1)
        craft = places_on(formation, np.repeat(passes.craft, _TRIALS), days.ravel())
        _, elevation, distance = _in_the_sky(sight, days.ravel(), craft)
        merit = (-distance if is_of_range else elevation).reshape(days.shape)
        best = merit.argmax(axis=1)
        low, high = days[each, np.maximum(best - 1, 0)], days[each, np.minimum(best + 1, _TRIALS - 1)]
    return days[each, best], merit[each, best]


def sunlit_share(formation: Formation, sight: Sight) -> float:
    """Of the life: how long any of the Sun's disc is over a place's skyline."""
    count, lit = int(formation.life * abs(formation.spin) / _SUN_STEP) + 100, 0
    turn = np.linspace(0, 2 * np.pi, len(sight.skyline), endpoint=False)
    for first in range(0, count, 100 * _AT_ONCE):
        days = (np.arange(first, min(first + 100 * _AT_ONCE, count)) + 0.5) * formation.life / count
        azimuth, elevation, distance = _in_the_sky(sight, days, _sun_on(formation, days))
        lit += (elevation + _SUN_RADIUS / distance > np.interp(azimuth, turn, sight.skyline, period=2 * np.pi)).sum()
    return lit / count


def _sun_on(formation: Formation, days: np.ndarray) -> np.ndarray:
    return np.stack([np.interp(days, formation.days, formation.sky[:, SUN + axis]) for axis in range(3)])


def _in_the_sky(sight: Sight, days: np.ndarray, at: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The azimuth, the elevation and the range of points by [3, instant], in the ephemeris's axes."""
    circle, turned = sight.circle, (at[0] + 1j * at[1]) * np.exp(-1j * (sight.longitude + sight.spin * days))
    north = (at[2] - circle.centre) * circle.cos - turned.real * circle.sin
    above = (at[2] - circle.centre) * circle.sin + turned.real * circle.cos - circle.radius
    aside = np.hypot(turned.imag, north)
    return np.arctan2(turned.imag, north), np.arctan2(above, aside), np.hypot(above, aside)
