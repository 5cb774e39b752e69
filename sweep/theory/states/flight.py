"""Unaveraged flight: the spacecraft itself, followed through all of a set's forces.

It is the check on the averaged theory, and the tool where that fails. collocation.py takes the steps. This module
chooses their length, and watches for the ground and for escape.
"""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.forces import Forces
from sweep.theory.jit.compiling import PAUSE_SECONDS, compiled, inner
from sweep.theory.jit.lanes import LANES, lane_array, load, store
from sweep.theory.jit.vectors import Vector, dot
from sweep.theory.states import collocation, kepler
from sweep.theory.states.collocation import PATH_TERMS, Scheme, place_on
from sweep.theory.states.short_period import to_osculating

_ROUGHNESS = 2e-6  # of the acceleration, allowed in its last Legendre terms; a circular orbit then takes six steps
_WAVE_TURN = 12.0  # radians that the field's shortest wave may pass in one step
_FAINT = np.log(1e4)  # a degree whose (R/r)^l is this many e-foldings down does not limit the step
_SHORTEST_STEP = 1e-10  # days

_FLYING, _ARRIVED, _CRASHED, _ESCAPED, _LOST = range(5)
_DAY, _STEP, _LOWEST, _WRITTEN, _POSITION, _VELOCITY = 0, 1, 2, 3, 4, 7
"""The places in a flight's log, which holds all that is needed to take it up again after a pause."""


class Flight(NamedTuple):
    states: np.ndarray  # [orbit, day, 6], in km and km/s; NaN once it has ended
    lifetime: np.ndarray  # days until it hits the surface or escapes; inf if it does neither
    min_altitude: np.ndarray  # km
    escaped: np.ndarray


class _Rules(NamedTuple):
    surface: float  # km
    farthest: float  # km; beyond this it has escaped
    radius: float  # km, the field's
    degree: float
    spin: float  # rad/day
    stride: float  # a factor on the length of every step
    sampling: float  # radians of the orbit between states, if the flight is to choose their days; or else 0


def fly(
    model: Model,
    states: np.ndarray,
    days: np.ndarray,
    on_progress: Callable[[float], object] = float,
    stride: float = 1.0,
) -> Flight:
    """Fly states[orbit, 6] through `days`, which rise from 0 or later. States are in the body's axes of day 0.

    An orbit that gets `model.farthest` away has escaped. One that starts underground, or is NaN, gives NaN.
    `on_progress` is given the share of the work that is done, several times a second. A `stride` below 1 shortens the
    steps.
    """
    return _fly(model, states, np.array(days, float), on_progress, stride, sampling=0)


def sampled(
    model: Model, state: np.ndarray, last_day: float, angle: float, on_progress: Callable[[float], object] = float
) -> tuple[np.ndarray, np.ndarray]:
    """One flight, for a reader to interpolate: days that are about `angle` radians of the orbit apart, and states.

    They are whole seconds apart, and stop short of `last_day` if the flight does.
    """
    rows = int(1.2 * sample_count(model, state, last_day, angle)) + 16
    while True:
        days = np.r_[0, np.full(rows, float(last_day))]
        states = _fly(model, state[None], days, on_progress, stride=1, sampling=angle).states[0]
        if days[-2] == last_day:  # there were rows to spare
            kept = np.isfinite(states[:, 0]) & (np.diff(days, prepend=-1) > 0)
            return days[kept], states[kept]
        rows *= 2


def sample_count(model: Model, state: np.ndarray, last_day: float, angle: float) -> float:
    """Roughly how many states `sampled` gives."""
    a, e = kepler.from_state(model.gm, state[None], np.zeros((6, 1)))[:2, 0]
    return float(np.radians(model.mean_motion(a)) * last_day / angle * (1 + e * e))


def _fly(
    model: Model,
    states: np.ndarray,
    days: np.ndarray,
    on_progress: Callable[[float], object],
    stride: float,
    sampling: float,
) -> Flight:
    forces, scheme = Forces.of(model, days[-1]), collocation.scheme()
    spin = 2 * np.pi * abs(forces.sky.turns_a_day)
    rules = _Rules(*map(float, (model.surface, model.farthest, model.radius, model.degree, spin, stride, sampling)))
    flown = np.full((len(states), len(days), 6), np.nan)
    lifetime, lowest = np.full((2, len(states)), np.nan)
    escaped, steps = np.zeros(len(states), bool), 64
    radii = np.linalg.norm(states[:, :3], axis=1)
    for n in np.flatnonzero((radii >= model.surface) & np.isfinite(states).all(axis=1)):
        log = np.r_[0, 0, radii[n], 0, states[n, :3], states[n, 3:] * DAY]
        fate = _FLYING
        while fate == _FLYING:
            started = time.monotonic()
            fate = _advance(forces, scheme, rules, days, log, flown[n], lane_array(1), steps)
            on_progress((n + log[_DAY] / (days[-1] or 1)) / len(states))
            if fate == _FLYING and time.monotonic() - started < PAUSE_SECONDS / 2:
                steps *= 2
        if fate != _LOST:
            lifetime[n] = np.inf if fate == _ARRIVED else log[_DAY]
            lowest[n], escaped[n] = max(log[_LOWEST] - model.surface, 0), fate == _ESCAPED
    flown[..., 3:] /= DAY
    return Flight(flown, lifetime, lowest, escaped)


def fly_from_mean(
    model: Model, elements: np.ndarray, days: np.ndarray, on_progress: Callable[[float], object] = float
) -> Flight:
    """From (a, e, i, raan, argp) by [element, orbit], at mean anomaly 0. NaN if mean periapsis is underground.

    Far enough out, mean elements have no osculating ones. There they are flown as they stand.
    """
    mean = np.vstack([elements, np.zeros(elements.shape[1])])
    osculating = to_osculating(model, mean)
    is_converted = np.isfinite(osculating).all(axis=0) & (osculating[kepler.A] > 0) & (osculating[kepler.E] < 1)
    states = kepler.to_state(model.gm, np.where(is_converted, osculating, mean))
    is_valid = mean[kepler.A] * (1 - mean[kepler.E]) >= model.surface
    flight = fly(model, np.where(is_valid[:, None], states, np.nan), days, on_progress)
    starts_below = is_valid & (np.linalg.norm(states[:, :3], axis=1) < model.surface)
    flight.lifetime[starts_below] = flight.min_altitude[starts_below] = 0
    return flight


@compiled
def _advance(
    forces: Forces,
    scheme: Scheme,
    rules: _Rules,
    days: np.ndarray,
    log: np.ndarray,
    states: np.ndarray,
    radii: np.ndarray,
    most_steps: int,
) -> int:
    """Take up to `most_steps` steps, filling in states[day, 6] on the way, and return the flight's fate."""
    path = np.empty((3, PATH_TERMS))
    for _ in range(most_steps):
        day = log[_DAY]
        position = log[_POSITION], log[_POSITION + 1], log[_POSITION + 2]
        velocity = log[_VELOCITY], log[_VELOCITY + 1], log[_VELOCITY + 2]
        r, speed = np.sqrt(dot(position, position)), np.sqrt(dot(velocity, velocity))
        step = _longest_step(forces.gm, rules, r, speed)
        step = min(step, log[_STEP]) if log[_STEP] else step

        # Shorten a step that does not settle, or that is far rougher than it should be.
        is_settled = collocation.solve_step(forces, scheme, day, step, position, velocity)
        excess = collocation.roughness(scheme) / (_ROUGHNESS * rules.stride**6 * forces.gm / (r * r))
        if not (is_settled and excess < 10):
            log[_STEP] = step / 2
            if step < _SHORTEST_STEP:
                return _LOST
            continue
        log[_STEP] = step * min((excess + 1e-30) ** (-1 / 6), 2.0)

        collocation.fill_path(path, scheme, step, position, velocity)
        fate, end = _watch(forces.gm, scheme, rules, path, step, min((days[-1] - day) / step, 1.0), log, radii)
        log[_DAY] = days[-1] if fate == _FLYING and day + step >= days[-1] else day + end * step
        while log[_WRITTEN] < len(days) and days[int(log[_WRITTEN])] <= log[_DAY]:
            row = int(log[_WRITTEN])
            s = (days[row] - day) / step
            _put(states[row], 0, place_on(path, s) if s else position)
            _put(states[row], 3, collocation.velocity_on(path, s, step) if s else velocity)
            log[_WRITTEN] += 1
            if rules.sampling and row + 2 < len(days):
                days[row + 1] = _next_sample(forces.gm, rules, days[row], days[-1], states[row])
        if fate != _FLYING or log[_DAY] >= days[-1]:
            return _ARRIVED if fate == _FLYING else fate
        position, velocity = collocation.end_of_step(scheme, step, position, velocity)
        _put(log, _POSITION, position)
        _put(log, _VELOCITY, velocity)
    return _FLYING


@inner
def _put(array: np.ndarray, first: int, v: Vector) -> None:
    array[first], array[first + 1], array[first + 2] = v


@inner
def _next_sample(gm: float, rules: _Rules, day: float, last_day: float, state: np.ndarray) -> float:
    position, velocity = (state[0], state[1], state[2]), (state[3], state[4], state[5])
    gap = rules.sampling / _turning(gm, np.sqrt(dot(position, position)), np.sqrt(dot(velocity, velocity)))
    if day + gap >= last_day:
        return last_day
    gap = min(gap, (last_day - day) / 2)  # so that the last gap is not a sliver
    return min((np.rint(day * DAY) + max(np.floor(gap * DAY), 1.0)) / DAY, last_day)


@inner
def _turning(gm: float, r: float, speed: float) -> float:
    """How fast the orbit changes here, in rad/day."""
    return max(speed / r, np.sqrt(gm / r) / r)


@inner
def _longest_step(gm: float, rules: _Rules, r: float, speed: float) -> float:
    """A radian of the orbit, or two of the field's shortest waves.

    The roughness alone would not do. High degrees are too weak to show in it, yet must not be stepped over.
    """
    rate = _turning(gm, r, speed)
    height = max(np.log(r / rules.radius), 1e-6)
    degree = min(rules.degree, 2 + _FAINT / height)
    return rules.stride * min(1 / rate, _WAVE_TURN / (degree * (rate + rules.spin)))


@inner
def _watch(
    gm: float,
    scheme: Scheme,
    rules: _Rules,
    path: np.ndarray,
    step: float,
    end: float,
    log: np.ndarray,
    radii: np.ndarray,
) -> tuple[int, float]:
    """Note the lowest point of the path up to the fraction `end`. Returns the fate, and the fraction that was flown."""
    places = place_on(path, end * load(scheme.nodes, 0))
    store(radii, 0, dot(places, places))
    nearest = 0
    for lane in range(LANES):
        nearest = lane if radii[0, lane] < radii[0, nearest] else nearest
    r = np.sqrt(radii[0, nearest])
    before = end * scheme.nodes[nearest - 1] if nearest > 0 else 0.0
    after = end * scheme.nodes[nearest + 1] if nearest < LANES - 1 else end
    # The lowest point is at an end, or else within a tenth of the step of a node. r cannot curve faster than gravity.
    deepest_dip = 2 * gm / (r * r) * (0.1 * step) ** 2
    if min(r - deepest_dip, _radius(path, end)) < log[_LOWEST]:
        s = _lowest_between(path, before, after)
        s = s if _radius(path, s) < _radius(path, end) else end
        log[_LOWEST] = min(log[_LOWEST], _radius(path, s))
        if log[_LOWEST] < rules.surface:
            return _CRASHED, _crossing(path, rules.surface, 0.0, s)
    if _radius(path, end) > rules.farthest:
        return _ESCAPED, _crossing(path, rules.farthest, end, 0.0)
    return _FLYING, end


@inner
def _radius(path: np.ndarray, s: float) -> float:
    place = place_on(path, s)
    return np.sqrt(dot(place, place))


@inner
def _lowest_between(path: np.ndarray, low: float, high: float) -> float:
    """By bisection on the sign of the radial velocity."""
    for _ in range(20):
        middle = (low + high) / 2
        if dot(place_on(path, middle), collocation.velocity_on(path, middle, 1.0)) < 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2


@inner
def _crossing(path: np.ndarray, radius: float, outside: float, inside: float) -> float:
    """Bisect between a fraction at which the path is outside a sphere and one at which it is inside."""
    for _ in range(45):
        middle = (outside + inside) / 2
        if _radius(path, middle) < radius:
            inside = middle
        else:
            outside = middle
    return inside
