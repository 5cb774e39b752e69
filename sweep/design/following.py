"""Following one design in time: its fate, its history, and the unaveraged flight that checks them."""

from typing import Any, NamedTuple

import numpy as np

from sweep.design.question import Question
from sweep.gravity.harmonics import Model
from sweep.reporting.progress import Progress
from sweep.theory.evolution.propagation import evolve
from sweep.theory.states.flight import fly
from sweep.theory.states.kepler import nearest, orbit_axes, to_state
from sweep.theory.states.short_period import to_osculating
from sweep.theory.states.state_vectors import to_mean, to_users_axes

_SAMPLES = 601
_LEAST_TILT, _LEAST_E = 0.1, 1e-5  # degrees from the equator, and e, below which Ω and ω are not compared


class Track(NamedTuple):
    """Mean elements along the days, in km and degrees."""

    periapsis_altitude: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray


class History(NamedTuple):
    start: np.ndarray  # the six mean elements
    days: np.ndarray
    mean: Track
    flown: Track | None


def follow(question: Question, start: np.ndarray, progress: Progress, which: str) -> tuple[dict[str, Any], History]:
    """What the solution gains, and its history. `start` is the six mean elements as a column; `which` names it."""
    model, days = question.model, np.linspace(0, question.days or 0, _SAMPLES)
    progress.begin(f"Following{which}", 1)
    evolution = evolve(model, start[:5], days, on_progress=progress.reach)
    lifetime = float(evolution.lifetime[0])
    fate: dict[str, Any] = {"days": question.days, "survives": lifetime == np.inf, "lifetime": lifetime}
    fate["min_altitude"] = float(evolution.min_altitude[0])
    fate["final"] = _final(model, start[0, 0], evolution.histories[0, -1], days[-1])
    if 1.05 * lifetime + 1 < days[-1]:  # show the life that it has, in detail
        days = np.linspace(0, 1.05 * lifetime + 1, _SAMPLES)
        evolution = evolve(model, start[:5], days, on_progress=progress.reach)
    mean, flown = _track(model, start[0], *evolution.histories[0].T), None

    state = to_state(model.gm, to_osculating(model, start))[0]
    if question.verify and np.isfinite(state).all():
        progress.begin(f"Flying{which}", 1)
        flight = fly(model, state[None], days, on_progress=progress.reach)
        states, impact = flight.states[0], float(flight.lifetime[0])
        flown, gaps = _compared(_track(model, *to_mean(model, to_users_axes(model, states).T, days)[:5]), mean)
        fate["verify"] = {"days": min(impact, float(days[-1])), "lifetime": impact, "largest_difference": gaps}
    return fate, History(start[:, 0], days, mean, flown)


def _final(model: Model, a: float, history: np.ndarray, day: float) -> dict[str, float] | None:
    """The mean elements on the last day, if the orbit lasts."""
    e, i, raan, argp = history.tolist()
    final = {"a": float(a), "e": e, "i": i, "raan": raan % 360, "argp": argp % 360}
    if model.sky and np.isfinite(raan):
        final["ltan"] = float(model.sky.local_time(raan, day))
    return final if np.isfinite(e) else None


def _track(model: Model, a: np.ndarray, e: np.ndarray, *angles: np.ndarray) -> Track:
    return Track(a * (1 - e) - model.surface, e, *angles)


def _compared(flown: Track, mean: Track) -> tuple[Track, dict[str, float]]:
    """The flown track, with its angles beside the theory's or NaN where they are undefined; and the largest gaps."""
    (flown_apse, _, flown_normal), (apse, _, normal) = (orbit_axes(x.i, x.raan, x.argp) for x in (flown, mean))
    has_node = np.fmax(abs(flown.i - 90), abs(mean.i - 90)) < 90 - _LEAST_TILT
    has_apse = has_node & (np.fmin(flown.e, mean.e) > _LEAST_E)
    flown = flown._replace(
        raan=np.where(has_node, nearest(flown.raan, mean.raan), np.nan),
        argp=np.where(has_apse, nearest(flown.argp, mean.argp), np.nan),
    )
    gaps = dict(zip(Track._fields, np.subtract(flown, mean), strict=True))
    gaps["e_vector"] = np.linalg.norm(flown.e[:, None] * flown_apse - mean.e[:, None] * apse, axis=1)
    gaps["plane"] = np.degrees(2 * np.arcsin(np.linalg.norm(flown_normal - normal, axis=1) / 2))
    return flown, {name: float(np.fmax.reduce(abs(gap))) for name, gap in gaps.items()}
