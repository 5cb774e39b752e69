"""The longest time without the Sun. The neighbour's shadow counts too, and can run on into the body's own. That is the
Earth's shadow at the Moon, and the Moon's at the Earth.

Where the craft will be on its orbit on such a day cannot be foretold, so the worst place is taken. Both shadows are
cylinders, which is to say that the Sun's centre is hidden.

At each full or new moon that comes near enough, craft are sent through both shadows from 72 places on the orbit, and
then from finer ones about the worst.
"""

from typing import NamedTuple

import numpy as np

from sweep.theory.coverage import sightlines
from sweep.theory.coverage.geometry import NEIGHBOUR, SUN
from sweep.theory.coverage.sightlines import Sight, access_intervals
from sweep.theory.elements import kepler
from sweep.theory.watchers import contact
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track, half_days

_PLACES = 72  # that are tried round the orbit; and then, twice, so many finer ones about the worst
_FINER = 8
_SAME = 1.02  # a darkness up to this many times the ordinary eclipse is that eclipse, found in another way
_NEIGHBOUR_RADII = {"moon": 6378.137, "earth": 1737.4}  # km, by the body that is orbited


sample_times = contact.sample_times


class _Syzygies(NamedTuple):
    """Each is by [month], and is of the axis of the neighbour's shadow, as it passes the body's centre."""

    day: np.ndarray
    miss: np.ndarray  # km
    speed: np.ndarray  # km/day


def watch(track: Track, request: Request) -> Arrays:
    assert track.model.sky
    coarse = track.seen_on(SampleTimes(half_days(request.days)))
    eclipses = coarse.sunlight.eclipse
    minutes = np.fmax.reduce(eclipses, axis=1)
    days = np.where(minutes > 0, coarse.days[np.nan_to_num(eclipses).argmax(axis=1)], np.nan)
    if radius := _NEIGHBOUR_RADII.get(track.model.sky.body):
        _add_the_neighbour(track, radius, minutes, days)
    return {"max_darkness": minutes, "darkness_day": days}


def _add_the_neighbour(track: Track, radius: float, minutes: np.ndarray, days: np.ndarray) -> None:
    """Lengthen each orbit's darkness, and move its day, where the shadow of this radius gives a longer one."""
    sky = track.ephemeris.sky
    moons, sight = _syzygies(sky, track.days), Sight(sightlines.DARKNESS, float(track.model.surface), radius)
    farthest = np.fmax.reduce(track.elements[..., kepler.A] * (1 + track.elements[..., kepler.E]), axis=1)
    reach, lives = radius + 1.05 * farthest[:, None], track.ephemeris.lives
    half = reach / moons.speed + minutes[:, None] / 1440  # days, by [orbit, month]
    firsts, lasts = np.maximum(moons.day - half, 0), np.minimum(moons.day + half, lives[:, None])
    is_near = (moons.miss < reach) & (firsts < lasts)
    if not is_near.any():
        return
    tables, own = track.ephemeris.ellipses, minutes.copy()
    for n, moon in np.argwhere(is_near):
        track.on_progress(0)
        begin, end = _longest_darkness(sight, tables[n], sky, firsts[n, moon], lasts[n, moon])
        if 1440 * (end - begin) > max(minutes[n], _SAME * own[n]):
            minutes[n], days[n] = 1440 * (end - begin), (begin + end) / 2


def _syzygies(sky: np.ndarray, days: np.ndarray) -> _Syzygies:
    """With any that is just outside the span."""
    neighbour = sky[:, NEIGHBOUR : NEIGHBOUR + 3]
    to_sun = sky[:, SUN : SUN + 3] - neighbour
    to_sun /= np.linalg.norm(to_sun, axis=1, keepdims=True)
    sunward = np.vecdot(neighbour, to_sun)
    axis = neighbour - sunward[:, None] * to_sun
    steps = np.diff(axis, axis=0)
    shares = -np.vecdot(axis[:-1], steps) / np.vecdot(steps, steps)  # of each step, to its line's closest point
    misses = np.linalg.norm(axis[:-1] + np.clip(shares, 0, 1)[:, None] * steps, axis=1)
    misses = np.pad(np.where(sunward[:-1] > 0, misses, np.inf), 1, constant_values=np.inf)
    k = np.flatnonzero((misses[1:-1] < misses[:-2]) & (misses[1:-1] <= misses[2:]))
    spans = np.diff(days)[k]
    return _Syzygies(days[k] + shares[k] * spans, misses[k + 1], np.linalg.norm(steps[k], axis=1) / spans)


def _longest_darkness(
    sight: Sight, orbit: np.ndarray, sky: np.ndarray, first: float, last: float
) -> tuple[float, float]:
    """Its first day and its last."""
    step = 2 * np.pi / _PLACES
    ahead = step * np.arange(_PLACES)
    for _ in range(3):
        accesses = access_intervals(sight, orbit, sky, ahead, first, last)
        if not accesses.craft.size:
            return first, first
        worst, step = np.argmax(accesses.end - accesses.begin), step / (_FINER // 2)
        ahead = ahead[accesses.craft[worst]] + step * np.arange(-_FINER // 2, _FINER // 2 + 1)
    return accesses.begin[worst], accesses.end[worst]
