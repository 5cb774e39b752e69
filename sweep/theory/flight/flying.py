"""Unaveraged flight: the spacecraft itself, followed through all of a set's forces.

It is the check on the averaged theory, and the tool where that fails. collocation.py takes the steps. This module
chooses their length, and watching.py looks out for the ground and for escape.

This is special perturbations in Cowell's formulation, in which the Cartesian state is integrated as it stands: see
Vallado (2013, Fundamentals of Astrodynamics and Applications). The rule for the step, from the last Legendre
coefficients of the acceleration and the field's shortest wave, is sweep's own.
"""

import time
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements import kepler
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.elements.state_vectors import to_users_axes
from sweep.theory.expansion.moment import sky_of
from sweep.theory.flight import collocation
from sweep.theory.flight.collocation import PATH_TERMS, Scheme, place_on
from sweep.theory.flight.watching import (
    CLEARANCE,
    DAY_REACHED,
    ENDED,
    ESCAPED,
    FLYING,
    HIGHEST,
    IMPACT,
    KICKED,
    LOG,
    LOST,
    LOWEST,
    POSITION,
    STEP,
    TO_SWITCH,
    TOUCH,
    VELOCITY,
    WORK_ROWS,
    WRITTEN,
    crossing,
    escape,
    first_switch,
    watch_height,
    watch_terrain,
)
from sweep.theory.forces import Forces, has_switches
from sweep.theory.ground import Ground
from sweep.theory.jit.compiling import PAUSE_SECONDS, compiled, inner
from sweep.theory.jit.lanes import lane_array
from sweep.theory.jit.vectors import Vector, combined, cross, dot, scaled, unit
from sweep.theory.starts import Starts

_ROUGHNESS = 2e-6  # of the acceleration, allowed in its last Legendre terms; a circular orbit then takes six steps
_WAVE_TURN = 12.0  # radians that the field's shortest wave may pass in one step
_FAINT = np.log(1e4)  # a degree whose (R/r)^l is this many e-foldings down does not limit the step
_SHORTEST_STEP = 1e-10  # days
_NO_KICKS = np.empty((0, 3))


class Flight(NamedTuple):
    """Each is by [orbit, ...], and is NaN for an orbit that cannot start."""

    states: np.ndarray  # [orbit, day, 6], in km and km/s, in users' axes; NaN once its life has ended
    lifetime: np.ndarray  # days until it hits the sphere or escapes; inf if it does neither
    min_altitude: np.ndarray  # km, in that time
    max_altitude: np.ndarray
    escaped: np.ndarray
    clearance: np.ndarray  # km above the terrain, at the least; inf if there is none
    terrain_lifetime: np.ndarray  # as `lifetime`, with the terrain in place of the sphere


class _Rules(NamedTuple):
    surface: float  # km: the radius at which its life ends, on the sphere or at re-entry
    farthest: float  # km; beyond this it has escaped
    radius: float  # km, the field's
    degree: float
    spin: float  # rad/day
    stride: float  # a factor on the length of every step
    sampling: float  # radians of the orbit between states, if the flight is to choose their days; or else 0
    has_switches: bool  # whether a force goes on and off


def fly(
    model: Model,
    starts: Starts,
    days: np.ndarray,
    *,
    first_day: float = 0.0,
    ground: Ground | None = None,
    stride: float = 1.0,
    on_progress: OnProgress = no_progress,
) -> Flight:
    """Fly the starts through `days`, which rise from 0 or later. Callers outside the theory use `follow`.

    An orbit that gets `model.farthest` away has escaped. With a `ground`, a flight goes on until it has met both that
    terrain and the sphere. A `stride` below 1 shortens the steps. A `first_day` is that of the starts' own states.
    """
    return _fly(model, starts, first_day, np.array(days, float), _rules(model, stride, 0), ground, on_progress)


def sampled(
    model: Model, start: Starts, first_day: float, last_day: float, angle: float, on_progress: OnProgress = no_progress
) -> tuple[np.ndarray, np.ndarray]:
    """One flight, for a reader to interpolate: days that are about `angle` radians of the orbit apart, and states.

    They are whole seconds apart, and stop short of `last_day` if the flight does.
    """
    rows = int(1.2 * radians_turned(model, start.a[0], start.e[0], last_day - first_day) / angle) + 16
    while True:
        days = np.r_[first_day, np.full(rows, float(last_day))]
        states = _fly(model, start, first_day, days, _rules(model, 1, angle), None, on_progress).states[0]
        if days[-2] == last_day:  # there were rows to spare
            kept = np.isfinite(states[:, 0]) & (np.diff(days, prepend=-1) > 0)
            return days[kept], states[kept]
        rows *= 2


class Legs:
    """One orbit's flight through some rising days, a leg at a time, with impulses. Its forces are made ready once."""

    def __init__(self, model: Model, start: Starts, days: np.ndarray, stride: float = 1.0) -> None:
        sky, own = sky_of(model, days[-1], start.epoch, start.area_to_mass)
        self._forces, self._rules = Forces.in_sky(model, sky, own), _rules(model, stride, 0)
        self._scheme, self._ground, self._work = collocation.scheme(model), Ground.none(), lane_array(WORK_ROWS)
        self._log = _first_log(first_states(model, start)[0], 0.0, self._rules.surface)
        self._days, self._surface, self._fate = days, model.surface, FLYING
        self.states = np.full((len(days), 6), np.nan)  # in km and km/day, as far as it has flown

    @property
    def state(self) -> np.ndarray:
        """Where the next leg starts."""
        return self._log[POSITION:]

    def fly_to(self, end: int, kicks: np.ndarray) -> None:
        """Through the days before this index. It does not pause, so a leg should be short.

        `kicks` are in order, by [impulse, (day, m/s along the velocity, m/s along the plane's normal)]. A day that has
        one shows the state before it.
        """
        if np.isfinite(self._log[POSITION]):
            self._log[KICKED], settings = 0, (self._forces, self._scheme, self._rules, self._ground)
            self._fate = _advance(*settings, self._days[:end], kicks, self._log, self.states, self._work, 10**9)
            self._log[POSITION:] = self.states[end - 1]

    def flight(self, kept: np.ndarray) -> Flight:
        """Once it is over, on the days with these indices."""
        log, states = np.where(self._fate in (LOST, FLYING), np.nan, self._log[:, None]), self.states[None, kept]
        states[..., 3:] /= DAY
        return _from_logs(states, log, np.array([self._fate == ESCAPED]), self._surface)


def radians_turned(model: Model, a: float, e: float, days: float) -> float:
    """Roughly, by the measure of `sampled`, which counts more near the periapsis of an eccentric orbit."""
    return float(np.radians(model.mean_motion(a)) * days * (1 + e * e))


def nanoseconds_a_revolution(model: Model) -> float:
    """Roughly."""
    return max(8, model.degree / 2) * (6e3 + 6 * model.c.size)


def _rules(model: Model, stride: float, sampling: float) -> _Rules:
    spin = np.radians(abs(model.spin or 0)) if model.turns or model.sky else 0  # of the forces
    numbers = model.reentry or model.surface, model.farthest, model.radius, model.degree, spin, stride, sampling
    return _Rules._make([*map(float, numbers), has_switches(model)])


def _fly(
    model: Model,
    starts: Starts,
    first_day: float,
    days: np.ndarray,
    rules: _Rules,
    ground: Ground | None,
    on_progress: OnProgress,
) -> Flight:
    first = first_states(model, starts)
    radii = np.linalg.norm(first[:, :3], axis=1)
    can_start = (radii >= (ground.lowest if ground else model.surface)) & np.isfinite(first).all(axis=1)
    states = np.full((len(starts), len(days), 6), np.nan)
    logs, fates = np.full((len(starts), LOG), np.nan), np.full(len(starts), LOST)
    if starts.states is None:  # a mean orbit can clear the surface, and yet its spacecraft start underground
        starts_below = np.isfinite(radii) & ~can_start
        logs[starts_below], fates[starts_below] = 0, ENDED

    if can_start.any():
        sky, own = sky_of(model, days[-1], starts.epoch, starts.area_to_mass)
        forces, scheme, steps = Forces.in_sky(model, sky, own), collocation.scheme(model), 64
        ground, work = ground or Ground.none(), lane_array(WORK_ROWS)
    for n in np.flatnonzero(can_start):
        logs[n], fates[n] = _first_log(first[n], first_day, rules.surface), FLYING
        forces.own[:] = own[:, n, None]  # the lanes are the nodes of this one orbit
        while fates[n] == FLYING:
            started = time.monotonic()
            fates[n] = _advance(forces, scheme, rules, ground, days, _NO_KICKS, logs[n], states[n], work, steps)
            on_progress((n + logs[n, DAY_REACHED] / (days[-1] or 1)) / len(starts))
            if fates[n] == FLYING and time.monotonic() - started < PAUSE_SECONDS / 2:
                steps *= 2
    states[..., 3:] /= DAY
    return _from_logs(states, np.where(fates == LOST, np.nan, logs.T), fates == ESCAPED, model.surface)


def first_states(model: Model, starts: Starts) -> np.ndarray:
    """Their own, or those of their mean elements, which are NaN if periapsis is underground.

    Far out, mean elements have no osculating ones, and stand as those.
    """
    if starts.states is not None:
        return starts.states
    states = np.full((len(starts), 6), np.nan)
    for dated, group in starts.by_epoch(model):
        mean = starts.elements[:, group]
        osculating = to_osculating(dated, mean, areas=starts.area_to_mass[group])
        is_converted = np.isfinite(osculating).all(axis=0) & (osculating[kepler.A] > 0) & (osculating[kepler.E] < 1)
        states[group] = to_users_axes(dated, kepler.to_state(model.gm, np.where(is_converted, osculating, mean)))
    return np.where(starts.are_above(model.surface)[:, None], states, np.nan)


def _first_log(state: np.ndarray, day: float, surface: float) -> np.ndarray:
    log, radius = np.zeros(LOG), np.linalg.norm(state[:3])
    log[[LOWEST, HIGHEST]], log[[CLEARANCE, TOUCH, TO_SWITCH]] = radius, np.inf
    log[DAY_REACHED], log[IMPACT] = day, np.inf if radius >= surface else day
    log[POSITION : POSITION + 3], log[VELOCITY : VELOCITY + 3] = state[:3], state[3:] * DAY
    return log


def _from_logs(states: np.ndarray, logs: np.ndarray, has_left: np.ndarray, surface: float) -> Flight:
    """`logs` are by [place, orbit]."""
    left_on = np.where(has_left, logs[DAY_REACHED], np.inf)
    return Flight(
        states=states,
        lifetime=np.minimum(logs[IMPACT], left_on),
        min_altitude=np.where(np.isfinite(logs[IMPACT]), 0, np.maximum(logs[LOWEST] - surface, 0)),
        max_altitude=np.maximum(logs[HIGHEST] - surface, 0),
        escaped=has_left & (logs[IMPACT] == np.inf),
        clearance=np.maximum(logs[CLEARANCE], 0),
        terrain_lifetime=np.minimum(logs[TOUCH], left_on),
    )


@compiled
def _advance(
    forces: Forces,
    scheme: Scheme,
    rules: _Rules,
    ground: Ground,
    days: np.ndarray,
    kicks: np.ndarray,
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
        kick = int(log[KICKED])
        kick_day = kicks[kick, 0] if kick < len(kicks) else np.inf
        if kick_day <= day:
            _put(log, VELOCITY, kicked(position, velocity, kicks[kick, 1] * DAY / 1000, kicks[kick, 2] * DAY / 1000))
            log[KICKED] += 1
            continue
        r, speed = np.sqrt(dot(position, position)), np.sqrt(dot(velocity, velocity))
        step = _longest_step(forces.gm, rules, r, speed)
        step = min(min(step, log[STEP]) if log[STEP] else step, log[TO_SWITCH], kick_day - day)
        is_to_a_kick = step == kick_day - day

        # Shorten a step that does not settle, or that is far rougher than it should be.
        is_settled = collocation.solve_step(forces, scheme, day, step, position, velocity)
        excess = collocation.roughness(scheme) / (_ROUGHNESS * rules.stride**6 * forces.gm / (r * r))
        if not (is_settled and excess < 10):
            log[STEP], log[TO_SWITCH] = step / 2, np.inf
            if step < _SHORTEST_STEP:
                return LOST
            continue
        collocation.fill_path(path, scheme, step, position, velocity)

        # If a force switches within the step, take it again, up to there. The next may be as long as ever.
        if log[TO_SWITCH] == np.inf:
            if not is_to_a_kick:
                log[STEP] = step * min((excess + 1e-30) ** (-1 / 6), 2.0)
            if rules.has_switches:
                log[TO_SWITCH] = step * first_switch(forces, path, day, step, work)
            if log[TO_SWITCH] < np.inf:
                continue
        log[TO_SWITCH] = np.inf

        end = min((days[-1] - day) / step, 1.0)
        escape_at = escape(path, rules.farthest, end)
        end = min(end, escape_at)
        if log[IMPACT] == np.inf:
            lowest_at = watch_height(forces.gm, -1.0, path, step, end, log, work)
            impact_at = crossing(path, rules.surface, 0.0, lowest_at) if log[LOWEST] < rules.surface else np.inf
            watch_height(forces.gm, 1.0, path, step, min(end, impact_at), log, work)
            log[IMPACT] = day + impact_at * step
        if len(ground.heights) and log[TOUCH] == np.inf:
            log[TOUCH] = day + watch_terrain(forces, ground, path, step, end, log, work) * step

        log[DAY_REACHED] = days[-1] if escape_at > 1 and day + step >= days[-1] else day + end * step
        if is_to_a_kick and end == 1:
            log[DAY_REACHED] = kick_day  # whatever the round-off
        while log[WRITTEN] < len(days) and days[int(log[WRITTEN])] <= min(log[DAY_REACHED], log[IMPACT]):
            row = int(log[WRITTEN])
            s = (days[row] - day) / step
            _put(states[row], 0, place_on(path, s) if s else position)
            _put(states[row], 3, collocation.velocity_on(path, s, step) if s else velocity)
            log[WRITTEN] += 1
            if rules.sampling and row + 2 < len(days):
                days[row + 1] = _next_sample(forces.gm, rules, days[row], days[-1], states[row])
        if escape_at <= 1:
            return ESCAPED
        is_down = log[IMPACT] < np.inf and (log[TOUCH] < np.inf or not len(ground.heights))
        if is_down or log[DAY_REACHED] >= days[-1]:
            return ENDED
        position, velocity = collocation.end_of_step(scheme, step, position, velocity)
        _put(log, POSITION, position)
        _put(log, VELOCITY, velocity)
    return FLYING


@inner
def kicked(position: Vector, velocity: Vector, along: float, normal: float) -> Vector:
    """The velocity after two impulses, in its own unit. The second turns it about the radius, and keeps its size."""
    up = unit(position)
    rising, aside = dot(up, velocity), cross(up, velocity)
    turn = normal / np.sqrt(dot(aside, aside))
    turned = combined(np.cos(turn), velocity, (1 - np.cos(turn)) * rising, up)
    return scaled(1 + along / np.sqrt(dot(velocity, velocity)), combined(1.0, turned, np.sin(turn), aside))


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
