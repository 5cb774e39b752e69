"""The least burn after which drag ends an orbit in time.

It is one impulse at apoapsis, against the motion; or, with a weak engine, a spiral down. Each trial is a whole decay,
so they are few: a crude decay, of a and e alone in a spherical air, says which to try. After each trial its drag is
scaled so that it would have given the same lifetime. The answer is always a burn that has been tried.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.air.indices import AP, FIRST_DAY, FLUX
from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.theory.budget.apsidal import NEARLY_ROUND, apsis_burn
from sweep.theory.expansion.density import air_of
from sweep.theory.jit.compiling import compiled, inner
from sweep.theory.starts import Starts

_AIM = 0.99  # of the days allowed
_BEYOND = 1.5  # times those, for which a trial is followed
_CLOSE, _CLOSE_DV = 0.005, 0.1  # it is the least to within this share, and these m/s
_NEARLY_LATE = 0.9  # of the days allowed. Only after a trial that lasts so long is the crude decay believed on that
_AS_GOOD_AS_NONE = 1.5  # m/s. Before a smaller burn is tried, none is
_GUIDED, _MOST_TRIALS = 4, 16  # after the first few, every other trial halves the range that is left
_WEATHER_DAYS = 30  # over which the crude decay has one air
_SAMPLES = 6  # on half an orbit

DaysToFall = Callable[[Model, Starts, float], np.ndarray]
"""By [start]; inf for one that outlasts these days."""


class _CrudeAir(NamedTuple):
    gm: float
    floor: float  # the radius of re-entry
    radii: np.ndarray
    log_density: np.ndarray  # by [flux, ap, radius]
    weather: np.ndarray  # by [day, FLUX or AP]: places along those axes


def lowered(gm: float, starts: Starts, dv: np.ndarray, *, is_weak: bool) -> Starts:
    """After so many m/s."""
    shapes = [_lowered(gm, a, e, x, is_weak) for a, e, x in zip(starts.a, starts.e, dv, strict=True)]
    a, e = np.reshape(shapes, (-1, 2)).T
    return replace(starts, a=a, e=e)


def least_burn(
    fates: Sequence[tuple[Model, Starts]], days: float, days_to_fall: DaysToFall, *, is_weak: bool
) -> tuple[np.ndarray, np.ndarray]:
    """By [orbit]: the m/s that end it within these days in each of its `fates`, and the longest that it then takes.

    A fate is an air, and where each orbit is when it burns: NaN if it is down already, or need not be tried. The first
    that an orbit has should be its slowest, and guides the search.
    """
    model, starts = fates[0]
    for _, others in fates[1:]:
        is_up = starts.are_above(model.surface)
        starts = replace(starts, a=np.where(is_up, starts.a, others.a), e=np.where(is_up, starts.e, others.e))
    air, is_open = _crude_air(model), np.any([each.are_above(model.surface) for _, each in fates], axis=0)
    braking = 1000 * model.spacecraft.cd * starts.area_to_mass  # times ρ, this is in 1/km
    cases = np.column_stack([starts.a, starts.e, starts.epoch - FIRST_DAY, braking])
    too_little = np.full(len(starts), -1.0)  # until a burn has failed, even none at all may do
    enough = np.fmax.reduce([_to_the_ground(model, each, air.floor, is_weak) for _, each in fates], initial=0)
    lifetimes, (tried, took) = np.zeros(len(starts)), np.full((2, len(starts)), np.nan)
    for trial in range(_MOST_TRIALS):
        guesses = np.full(len(starts), np.nan)
        for n in np.flatnonzero(is_open):
            guesses[n] = _next_guess(air, cases[n], is_weak, tried[n], took[n], _AIM * days, enough[n])
        guesses = np.where((guesses < _AS_GOOD_AS_NONE) & (too_little < 0), 0, guesses)
        close = _CLOSE * enough + _CLOSE_DV
        is_settled = (tried == enough) & (took > _NEARLY_LATE * days) & (guesses > 0) & (enough - guesses < close)
        is_open &= (enough > 0) & ~is_settled & ((too_little < 0) | (enough - too_little > close))
        if not (some := np.flatnonzero(is_open)).size:
            break
        is_halved = (guesses <= too_little) | (guesses >= enough) | (trial >= _GUIDED and trial % 2 == 0)
        tried = np.where(is_halved, (np.maximum(too_little, 0) + enough) / 2, guesses)
        burnt = [(own, lowered(model.gm, each.take(some), tried[some], is_weak=is_weak)) for own, each in fates]
        took[some] = np.fmin(np.max([days_to_fall(*each, _BEYOND * days) for each in burnt], axis=0), 2 * days)
        is_in_time = is_open & (took <= days)
        enough[is_in_time], lifetimes[is_in_time] = tried[is_in_time], took[is_in_time]
        too_little = np.where(is_open & ~is_in_time, tried, too_little)
    return enough, lifetimes


def _to_the_ground(model: Model, starts: Starts, floor: float, is_weak: bool) -> np.ndarray:
    """The m/s that bring periapsis down to re-entry at once, or a little lower."""
    a, e = starts.a, starts.e
    with np.errstate(invalid="ignore"):
        near = a * (1 - e)
        impulse = apsis_burn(model.gm, a * (1 + e), near, np.minimum(floor, near))
        spiral = 1000 * np.sqrt(model.gm / a) * (np.sqrt(np.maximum(near / floor, 1)) - 1)
    return np.where(is_weak & (e <= NEARLY_ROUND), spiral, impulse)


def _crude_air(model: Model) -> _CrudeAir:
    """It is the mean over the seasons and the globe, about a sphere of the body's mean radius."""
    assert model.atmosphere
    air = air_of(model.atmosphere, model.weather)
    radii = air.heights + air.radius * (1 - air.flattening / 2)
    profiles = np.ascontiguousarray(air.table[..., 0].transpose(1, 2, 0))
    return _CrudeAir(model.gm, max(model.reentry, model.surface), radii, profiles, air.weather)


@inner
def _lowered(gm: float, a: float, e: float, dv: float, is_weak: bool) -> tuple[float, float]:
    """Steady thrust against the motion adds its Δv to √(GM/a), and e falls as √a."""
    if not dv > 0:
        return a, e
    if is_weak and e <= NEARLY_ROUND:
        root = 1 / (1 + dv / 1000 * math.sqrt(a / gm))
        return a * root * root, e * root
    far = a * (1 + e)
    new_a = 1 / (2 / far - (math.sqrt(gm * (1 - e) / far) - dv / 1000) ** 2 / gm)
    return new_a, far / new_a - 1


@compiled
def _next_guess(
    air: _CrudeAir, case: np.ndarray, is_weak: bool, tried: float, took: float, days: float, most: float
) -> float:
    """The m/s, up to `most`, after which the crude decay takes `days`. `tried` is NaN before the first trial."""
    a, e, first_day, braking = case[0], case[1], case[2], case[3]
    profile = np.empty(len(air.radii))
    if tried >= 0:
        low, high, shape = -3.0, 3.0, _lowered(air.gm, a, e, tried, is_weak)
        for _ in range(12):
            middle = (low + high) / 2
            falls = _falls_within(air, shape, first_day, braking * math.exp(middle), took, profile)
            low, high = (low, middle) if falls else (middle, high)
        braking *= math.exp(high)
    if _falls_within(air, (a, e), first_day, braking, days, profile):
        return 0.0
    low, high = 0.0, most
    for _ in range(13):
        middle = (low + high) / 2
        falls = _falls_within(air, _lowered(air.gm, a, e, middle, is_weak), first_day, braking, days, profile)
        low, high = (low, middle) if falls else (middle, high)
    return high


@inner
def _falls_within(
    air: _CrudeAir, shape: tuple[float, float], first_day: float, braking: float, days: float, profile: np.ndarray
) -> bool:
    """By King-Hele's averages over the eccentric anomaly. A step takes no more than a few km off periapsis."""
    (a, e), day = shape, 0.0
    while day < days:
        end = min(day + _WEATHER_DAYS, days)
        _fill_profile(air, first_day + day, first_day + end, profile)
        while day < end:
            if not a * (1 - e) > air.floor + 30:
                return True
            a_dot, e_dot = _rates(air, profile, a, e)
            scale = braking * DAY * math.sqrt(air.gm * a)
            sinking = max(a_dot * (1 - e) - e_dot, 0.02 * a_dot) * scale
            step = min(end - day, 4.0 / (sinking + 1e-30))
            a, e, day = a - step * scale * a_dot, max(e - step * scale * e_dot / a, 0.0), day + step
    return False


@inner
def _fill_profile(air: _CrudeAir, first_day: float, last_day: float, profile: np.ndarray) -> None:
    """ln ρ by radius, in the mean weather of these days."""
    flux = ap = 0.0
    for k in range(6):
        row = int(min(max(first_day + (k + 0.5) / 6 * (last_day - first_day), 0), len(air.weather) - 1))
        flux, ap = flux + air.weather[row, FLUX] / 6, ap + air.weather[row, AP] / 6
    table, low, column = air.log_density, int(flux), int(ap)
    for k in range(len(profile)):
        own = table[low, column, k]
        profile[k] = own + flux % 1 * (table[low + 1, column, k] - own) + ap % 1 * (table[low, column + 1, k] - own)


@inner
def _rates(air: _CrudeAir, profile: np.ndarray, a: float, e: float) -> tuple[float, float]:
    """−da/dt and −a de/dt, over cd × area over mass × √(GM a). Only the 500 km above periapsis count."""
    lowest_cos = max(1 - 500 / (a * e + 1e-9), -1.0)
    width, a_dot, e_dot, layer = math.acos(lowest_cos) / _SAMPLES, 0.0, 0.0, 0
    for sample in range(_SAMPLES):
        cos = math.cos((sample + 0.5) * width)
        radius = a * (1 - e * cos)
        while layer < len(profile) - 2 and air.radii[layer + 1] < radius:
            layer += 1
        share = (radius - air.radii[layer]) / (air.radii[layer + 1] - air.radii[layer])
        density = math.exp(profile[layer] + share * (profile[layer + 1] - profile[layer]))
        weight = density * math.sqrt((1 + e * cos) / (1 - e * cos)) * width / math.pi
        a_dot, e_dot = a_dot + weight * (1 + e * cos), e_dot + weight * (1 - e * e) * cos
    return a_dot, e_dot
