"""The longest time without the Sun. At the Moon the Earth's shadow counts too, and can run on into the Moon's own.

Where the craft will be on its orbit on such a day cannot be foretold, so the worst place is taken. Both shadows are
cylinders, which is to say that the Sun's centre is hidden.
"""

from typing import NamedTuple

import numpy as np

from sweep.theory.elements import kepler
from sweep.theory.watchers import places, shadow, sightlines
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sightlines import EARTH, EARTH_RADIUS, SUN, Sight, spells_of
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.theory.watchers.track import Arrays, Track

_PLACES = 72  # that are tried round the orbit; and then, twice, so many finer ones about the worst
_FINER = 8
_SAME = 1.02  # a spell up to this many times the ordinary eclipse is that eclipse, found in another way

looks = shadow.looks


class _FullMoons(NamedTuple):
    """Each is by [full moon], and is of the axis of the Earth's shadow, as it passes the Moon's centre."""

    day: np.ndarray
    miss: np.ndarray  # km
    speed: np.ndarray  # km/day


def watch(track: Track, request: Request) -> Arrays:
    assert track.model.sky
    eclipses = sunlight_along(track.model, track.elements, track.days).eclipse
    minutes = np.fmax.reduce(eclipses, axis=1)
    days = np.where(minutes > 0, track.days[np.nan_to_num(eclipses).argmax(axis=1)], np.nan)
    if track.model.sky.body == "moon":
        _add_the_earth(track, minutes, days)
    return {"max_darkness": minutes, "darkness_day": days}


def _add_the_earth(track: Track, minutes: np.ndarray, days: np.ndarray) -> None:
    """Lengthen each orbit's darkness, and move its day, where the Earth's shadow gives a longer one."""
    sky = places.lunar_sky(track.model, track.days)
    moons, sight = _full_moons(sky, track.days), Sight(sightlines.DARKNESS, float(track.model.surface))
    farthest = np.fmax.reduce(track.elements[..., kepler.A] * (1 + track.elements[..., kepler.E]), axis=1)
    reach, lives = EARTH_RADIUS + 1.05 * farthest[:, None], places.lives_of(track)
    half = reach / moons.speed + minutes[:, None] / 1440  # days, by [orbit, full moon]
    firsts, lasts = np.maximum(moons.day - half, 0), np.minimum(moons.day + half, lives[:, None])
    is_near = (moons.miss < reach) & (firsts < lasts)
    if not is_near.any():
        return
    tables, own = places.orbit_tables(track), minutes.copy()
    for n, moon in np.argwhere(is_near):
        track.on_progress(0)
        begin, end = _worst_spell(sight, tables[n], sky, firsts[n, moon], lasts[n, moon])
        if 1440 * (end - begin) > max(minutes[n], _SAME * own[n]):
            minutes[n], days[n] = 1440 * (end - begin), (begin + end) / 2


def _full_moons(sky: np.ndarray, days: np.ndarray) -> _FullMoons:
    """With any that is just outside the span."""
    earth, sun = sky[:, EARTH : EARTH + 3], sky[:, SUN : SUN + 3]
    sunward = np.vecdot(earth, sun)
    axis = earth - sunward[:, None] * sun
    steps = np.diff(axis, axis=0)
    shares = -np.vecdot(axis[:-1], steps) / np.vecdot(steps, steps)  # of each step, to its line's closest point
    misses = np.linalg.norm(axis[:-1] + np.clip(shares, 0, 1)[:, None] * steps, axis=1)
    misses = np.pad(np.where(sunward[:-1] > 0, misses, np.inf), 1, constant_values=np.inf)
    k = np.flatnonzero((misses[1:-1] < misses[:-2]) & (misses[1:-1] <= misses[2:]))
    spans = np.diff(days)[k]
    return _FullMoons(days[k] + shares[k] * spans, misses[k + 1], np.linalg.norm(steps[k], axis=1) / spans)


def _worst_spell(sight: Sight, orbit: np.ndarray, sky: np.ndarray, first: float, last: float) -> tuple[float, float]:
    """Its first day and its last."""
    step = 2 * np.pi / _PLACES
    ahead = step * np.arange(_PLACES)
    for _ in range(3):
        spells = spells_of(sight, orbit, sky, ahead, first, last)
        if not spells.craft.size:
            return first, first
        worst, step = np.argmax(spells.end - spells.begin), step / (_FINER // 2)
        ahead = ahead[spells.craft[worst]] + step * np.arange(-_FINER // 2, _FINER // 2 + 1)
    return spells.begin[worst], spells.end[worst]
