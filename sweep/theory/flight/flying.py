"""Unaveraged flight: the spacecraft itself, followed through all of a set's forces.

It is the check on the averaged theory, and the tool where that fails. collocation.py takes the steps. This module
chooses their length, and watching.py looks out for the ground and for escape.
"""

import time
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements import kepler
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.flight import collocation
from sweep.theory.flight.collocation import PATH_TERMS, Scheme, place_on
from sweep.theory.flight.watching import (
    ARRIVED,
    CLEARANCE,
    CRASHED,
    DAY_REACHED,
    ESCAPED,
    FLYING,
    LOST,
    LOWEST,
    POSITION,
    STEP,
    VELOCITY,
    WORK_ROWS,
    WRITTEN,
    watch_sphere,
    watch_terrain,
)
from sweep.theory.forces import Forces
from sweep.theory.ground import Ground
from sweep.theory.jit.compiling import PAUSE_SECONDS, compiled, inner
from sweep.theory.jit.lanes import lane_array
from sweep.theory.jit.vectors import Vector, dot

_ROUGHNESS = 2e-6  # of the acceleration, allowed in its last Legendre terms; a circular orbit then takes six steps
_WAVE_TURN = 12.0  # radians that the field's shortest wave may pass in one step
_FAINT = np.log(1e4)  # a degree whose (R/r)^l is this many e-foldings down does not limit the step
_SHORTEST_STEP = 1e-10  # days


class Flight(NamedTuple):
    states: np.ndarray  # [orbit, day, 6], in km and km/s; NaN once it has ended
    lifetime: np.ndarray  # days until it hits the surface or escapes; inf if it does neither
    min_altitude: np.ndarray  # km
    escaped: np.ndarray
    clearance: np.ndarray  # km above the terrain, at the least; inf if there is none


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
    on_progress: OnProgress = no_progress,
    stride: float = 1.0,
    ground: Ground | None = None,
) -> Flight:
    """Fly states[orbit, 6] through `days`, which rise from 0 or later. States are in the body's axes of day 0.

    An orbit that gets `model.farthest` away has escaped. One that starts underground, or is NaN, gives NaN.
    `on_progress` is given the share of the work that is done, several times a second. A `stride` below 1 shortens the
    steps. With a `ground`, the flight ends on that terrain, and not on the sphere.
    """
    return _fly(model, states, np.array(days, float), on_progress, stride, ground, sampling=0)


def sampled(
    model: Model, state: np.ndarray, last_day: float, angle: float, on_progress: OnProgress = no_progress
) -> tuple[np.ndarray, np.ndarray]:
    """One flight, for a reader to interpolate: days that are about `angle` radians of the orbit apart, and states.

    They are whole seconds apart, and stop short of `last_day` if the flight does.
    """
    rows = int(1.2 * sample_count(model, state, last_day, angle)) + 16
    while True:
        days = np.r_[0, np.full(rows, float(last_day))]
        states = _fly(model, state[None], days, on_progress, stride=1, ground=None, sampling=angle).states[0]
        if days[-2] == last_day:  # there were rows to spare
            kept = np.isfinite(states[:, 0]) & (np.diff(days, prepend=-1) > 0)
            return days[kept], states[kept]
        rows *= 2


def sample_count(model: Model, state: np.ndarray, last_day: float, angle: float) -> float:
    """Roughly how many states `sampled` gives."""
    a, e = kepler.from_state(model.gm, state[None], np.zeros((6, 1)))[:2, 0]
    return radians_turned(model, a, e, last_day) / angle


def radians_turned(model: Model, a: float, e: float, days: float) -> float:
    """Roughly, by the measure of `sampled`, which counts more near the periapsis of an eccentric orbit."""
    return float(np.radians(model.mean_motion(a)) * days * (1 + e * e))


def _fly(
    model: Model,
    states: np.ndarray,
    days: np.ndarray,
    on_progress: OnProgress,
    stride: float,
    ground: Ground | None,
    sampling: float,
) -> Flight:
    forces, scheme = Forces.of(model, days[-1]), collocation.scheme()
    spin = np.radians(abs(model.spin or 0)) if model.turns or model.sky else 0  # of the forces
    surface = ground.lowest if ground else model.surface
    rules = _Rules(*map(float, (surface, model.farthest, model.radius, model.degree, spin, stride, sampling)))
    flown = np.full((len(states), len(days), 6), np.nan)
    lifetime, lowest, clearance = np.full((3, len(states)), np.nan)
    escaped, steps = np.zeros(len(states), bool), 64
    radii = np.linalg.norm(states[:, :3], axis=1)
    for n in np.flatnonzero((radii >= surface) & np.isfinite(states).all(axis=1)):
        log = np.r_[0, 0, radii[n], np.inf, 0, states[n, :3], states[n, 3:] * DAY]
        fate = FLYING
        while fate == FLYING:
            started = time.monotonic()
            fate = _advance(
                forces, scheme, rules, ground or Ground.none(), days, log, flown[n], lane_array(WORK_ROWS), steps
            )
            on_progress((n + log[DAY_REACHED] / (days[-1] or 1)) / len(states))
            if fate == FLYING and time.monotonic() - started < PAUSE_SECONDS / 2:
                steps *= 2
        if fate != LOST:
            lifetime[n] = np.inf if fate == ARRIVED else log[DAY_REACHED]
            lowest[n], escaped[n] = max(log[LOWEST] - model.surface, 0), fate == ESCAPED
            clearance[n] = 0 if fate == CRASHED else log[CLEARANCE]
    flown[..., 3:] /= DAY
    return Flight(flown, lifetime, lowest, escaped, clearance)


def fly_from_mean(
    model: Model,
    elements: np.ndarray,
    days: np.ndarray,
    on_progress: OnProgress = no_progress,
    ground: Ground | None = None,
) -> Flight:
    """From (a, e, i, raan, argp) by [element, orbit], at mean anomaly 0. NaN if mean periapsis is underground.

    Far enough out, mean elements have no osculating ones. There they are flown as they stand.
    """
    mean = np.vstack([elements, np.zeros(elements.shape[1])])
    osculating = to_osculating(model, mean)
    is_converted = np.isfinite(osculating).all(axis=0) & (osculating[kepler.A] > 0) & (osculating[kepler.E] < 1)
    states = kepler.to_state(model.gm, np.where(is_converted, osculating, mean))
    is_valid = mean[kepler.A] * (1 - mean[kepler.E]) >= model.surface
    flight = fly(model, np.where(is_valid[:, None], states, np.nan), days, on_progress, ground=ground)
    starts_below = is_valid & (np.linalg.norm(states[:, :3], axis=1) < (ground.lowest if ground else model.surface))
    flight.lifetime[starts_below] = flight.min_altitude[starts_below] = flight.clearance[starts_below] = 0
    return flight


@compiled
def _advance(
    forces: Forces,
    scheme: Scheme,
    rules: _Rules,
    ground: Ground,
    days: np.ndarray,
    log: np.ndarray,
    states: np.ndarray,
    work: np.ndarray,
    most_steps: int,
) -> int:
    """Take up to `most_steps` steps, filling in states[day, 6] on the way, and return the flight's fate."""
    path = np.empty((3, PATH_TERMS))
    for _ in range(most_steps):
        day = log[DAY_REACHED]
        position = log[POSITION], log[POSITION + 1], log[POSITION + 2]
        velocity = log[VELOCITY], log[VELOCITY + 1], log[VELOCITY + 2]
        r, speed = np.sqrt(dot(position, position)), np.sqrt(dot(velocity, velocity))
        step = _longest_step(forces.gm, rules, r, speed)
        step = min(step, log[STEP]) if log[STEP] else step

        # Shorten a step that does not settle, or that is far rougher than it should be.
        is_settled = collocation.solve_step(forces, scheme, day, step, position, velocity)
        excess = collocation.roughness(scheme) / (_ROUGHNESS * rules.stride**6 * forces.gm / (r * r))
        if not (is_settled and excess < 10):
            log[STEP] = step / 2
            if step < _SHORTEST_STEP:
                return LOST
            continue
        log[STEP] = step * min((excess + 1e-30) ** (-1 / 6), 2.0)

        collocation.fill_path(path, scheme, step, position, velocity)
        end = min((days[-1] - day) / step, 1.0)
        fate, end = watch_sphere(forces.gm, scheme, rules.surface, rules.farthest, path, step, end, log, work)
        if len(ground.heights):
            touch = watch_terrain(forces.sky, ground, path, day, step, end, log, work)
            if touch <= end:
                fate, end = CRASHED, touch
        log[DAY_REACHED] = days[-1] if fate == FLYING and day + step >= days[-1] else day + end * step
        while log[WRITTEN] < len(days) and days[int(log[WRITTEN])] <= log[DAY_REACHED]:
            row = int(log[WRITTEN])
            s = (days[row] - day) / step
            _put(states[row], 0, place_on(path, s) if s else position)
            _put(states[row], 3, collocation.velocity_on(path, s, step) if s else velocity)
            log[WRITTEN] += 1
            if rules.sampling and row + 2 < len(days):
                days[row + 1] = _next_sample(forces.gm, rules, days[row], days[-1], states[row])
        if fate != FLYING or log[DAY_REACHED] >= days[-1]:
            return ARRIVED if fate == FLYING else fate
        position, velocity = collocation.end_of_step(scheme, step, position, velocity)
        _put(log, POSITION, position)
        _put(log, VELOCITY, velocity)
    return FLYING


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
