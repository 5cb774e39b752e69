"""Starts for the craft of a pattern that keep it with no burns.

Craft with one mean a do not have quite one mean rate: each has its own plane against the Earth and the Sun, and its own
small error from averaging. So all are flown, and a steady rate is fitted to each one's lead over its place. Since
n ∝ a^(−3/2), a change δa = (2/3) a δn / n then takes that rate out.
"""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Pattern
from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.inputs.fleet import Fleet
from sweep.reporting.progress import Progress
from sweep.theory.elements import kepler
from sweep.theory.elements.kepler import State
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.flight.flying import first_states, nanoseconds_a_revolution
from sweep.theory.follow import follow
from sweep.theory.starts import Starts
from sweep.theory.watchers.formations import ROUND
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import even_days

_NANOSECONDS = 1e10  # for one flight of all the craft. Beyond that, only the first part of the span is flown
_SAMPLES, _FEWEST_DAYS, _MOST_DAYS = 3000, 8, 200  # of all the craft together; and of each
_FLIGHTS = 3
_WORTH_A_FLIGHT = 0.8  # a correction must promise to leave less than this share of the drift


def pattern_of(question: Question, planes: Starts, last_day: float, progress: Progress) -> Pattern | None:
    """From the start of each plane, for up to so many days. None unless there are several craft that can start."""
    model, fleet = question.model, question.request().whole_fleet
    if fleet.in_pattern < 2 or not (last_day > 0 and planes.are_above(model.surface).all()):
        return None
    starts = _in_pattern(planes, fleet)
    a_day = len(starts) * model.mean_motion(starts.a[0]) / 360 * nanoseconds_a_revolution(model)
    last_day = min(last_day, max(float(np.floor(_NANOSECONDS / a_day)), 1))
    days = even_days(last_day, int(np.clip(_SAMPLES // len(starts), _FEWEST_DAYS, _MOST_DAYS)))

    flights = []
    for count in range(_FLIGHTS):
        progress.begin(f"Flying {len(starts):,} craft{' again' if count else ''}", 1)
        flown, strays, lifetimes = _strays(model, starts, days, progress)
        flights.append((starts, abs(strays).max(axis=1, initial=0), flown, lifetimes))
        if len(flown) < 3:
            break
        rates = _steadiest_rates(strays, flown)
        if abs(strays - np.outer(rates, flown)).max() > _WORTH_A_FLIGHT * abs(strays).max():
            break
        starts = replace(starts, a=starts.a * (1 + 2 / 3 * rates / model.mean_motion(starts.a)))
    starts, drifts, flown, lifetimes = min(flights, key=lambda each: each[1].max())
    if len(flown) < 2:
        drifts = np.full(len(starts), np.nan)
    return Pattern(
        plane=fleet.plane_of + 1,
        elements=starts.elements,
        states=first_states(model, starts),
        drifts=drifts,
        lifetimes=lifetimes,
        untuned_drift=float(flights[0][1].max()),
        days=float(flown.max(initial=0)),
        error=_error_in_a(model, starts, question.errors.a) if question.errors and question.errors.a else None,
    )


def _in_pattern(planes: Starts, fleet: Fleet) -> Starts:
    starts = replace(planes.take(fleet.plane_of), design=None)
    of_periapsis = starts.argp - starts.argp[0] if starts.e[0] < ROUND else 0
    return replace(starts, mean_anomaly=(starts.mean_anomaly[0] + fleet.leads - of_periapsis) % 360)


def _strays(model: Model, starts: Starts, days: np.ndarray, progress: Progress) -> tuple[np.ndarray, ...]:
    """The days on which all fly; by [craft, day], the degrees that each has gained on the first; and their lives."""
    request = Request(days=days[-1], watchers=("history", "fate"), is_flown=True, history_days=days)
    found = follow(model, starts, request, progress.reach)
    states = np.stack([found[name].ravel() for name in State._fields])
    areas = np.repeat(starts.area_to_mass, len(days))
    mean = to_mean(model, states, np.tile(days, len(starts)), areas).reshape(6, len(starts), -1)
    is_known = np.isfinite(mean).all(axis=(0, 1))
    _, _, i, raan, argp, angles = mean[..., is_known]
    if starts.e[0] < ROUND:
        node_steps = kepler.nearest(np.diff(raan, prepend=raan[:, :1]), 0)
        angles = angles + argp + np.cumsum(node_steps * np.cos(np.radians(i)), axis=1)
    leads = np.unwrap(angles - angles[0], period=360)
    return days[is_known], leads - leads[:, :1], found["lifetime"]


def _steadiest_rates(strays: np.ndarray, days: np.ndarray) -> np.ndarray:
    """By [craft], in deg/day: the one that leaves the least at the worst. That is convex, so thirds close in on it."""
    high = 2 * abs(strays).max(axis=1) / days[-1]
    low = -high
    for _ in range(40):
        thirds = (2 * low + high) / 3, (low + 2 * high) / 3
        first, second = (abs(strays - np.outer(rates, days)).max(axis=1) for rates in thirds)
        low, high = np.where(first < second, low, thirds[0]), np.where(first < second, thirds[1], high)
    return np.r_[0, (low + high)[1:] / 2]


def _error_in_a(model: Model, starts: Starts, error: float) -> tuple[float, float]:
    """For so many km: the degrees a year that a craft strays, and the m/s at periapsis that take them out."""
    a, e = starts.a[0], starts.e[0]
    rate = model.mean_motion(a)
    speed = np.radians(rate) / DAY * a * np.sqrt((1 + e) / (1 - e))
    return float(1.5 * error / a * rate * 365.25), float(1000 * model.gm * error / (2 * a * a * speed))
