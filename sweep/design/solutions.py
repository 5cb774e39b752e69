"""A question's solutions, each with all that is reported of it; or the reason that there are none."""

from typing import Any, NamedTuple

import numpy as np

from sweep.design import search
from sweep.design.cautions import Orbits, cautions
from sweep.design.following import History, follow
from sweep.design.question import Question
from sweep.design.reasons import why_none
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import SIX, at_points
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.states.kepler import Elements, to_state
from sweep.theory.states.short_period import to_osculating
from sweep.theory.states.state_vectors import to_users_axes, within_a_turn

Solution = dict[str, Any]
"""Nested as in the JSON of `sweep orbit`, which docs/commands.md describes. It may hold NaN and inf."""


class Reply(NamedTuple):
    question: Question
    solutions: list[Solution]
    histories: list[History]  # one for each solution, if they were followed
    message: str = ""  # why there is no solution


def answer(question: Question, progress: Progress) -> Reply:
    """Solve, describe, follow, and caution."""
    if message := _underground(question):
        return Reply(question, [], [], message)
    roots = search.roots(question, search.givens(question))
    found = search.solutions(question, roots)
    if not len(found):
        return Reply(question, [], [], why_none(question, roots, progress))

    periods = libration_periods(question.model, found).tolist() if question.frozen else [None] * len(found)
    solutions, histories = [], []
    for count, ((a, x, i), period) in enumerate(zip(found.tolist(), periods, strict=True), 1):
        solution = _design(question, a, x, i, period)
        start = np.array([[value or 0.0] for value in (*solution["mean"].values(), question.mean_anomaly)])
        solution |= _state(question, start)
        if question.days:
            which = f" orbit {count} of {len(found)}" if len(found) > 1 else ""
            fate, history = follow(question, start, progress, which)
            solution |= fate
            histories.append(history)
        solutions.append(solution | {"cautions": _cautions(question, start, solution.get("min_altitude"))})
    return Reply(question, solutions, histories)


def _underground(question: Question) -> str | None:
    """If a and e are both given, and put periapsis below the surface."""
    a, e, surface = question.a, question.e, question.model.surface
    if a is None or e is None or a * (1 - e) >= surface:
        return None
    depth = surface - a * (1 - e)
    reason = f"periapsis is {depth:.4g} km below the surface. At this a, e must be under {1 - surface / a:.6g}."
    if question.i is not None:
        raise InputError(f"--e {e:g}: {reason}")
    return f"No such orbit: {reason}"


def _design(question: Question, a: float, x: float, i: float, period: float | None) -> Solution:
    """The mean elements, and what follows from them alone."""
    model, e, repeat = question.model, abs(x), question.repeat
    argp = float(argp_of(np.array(x))) if question.frozen and e else question.argp
    angles = (None, 90.0 if argp is None else argp) if question.frozen else (question.raan, argp)
    rates = at_points(model, a, e, i, *angles, [*SIX, "latitude_dot"])
    return {
        "mean": {"a": a, "e": e, "i": i, "raan": question.raan, "argp": argp},
        "altitude": a - model.surface,
        "periapsis_altitude": a * (1 - e) - model.surface,
        "apoapsis_altitude": a * (1 + e) - model.surface,
        "stable": None if period is None else bool(period > 0),
        "libration_period": period,
        "rates": {name: float(rates[name]) for name in SIX},
        "revs_per_day": None if model.spin is None else float(ground_track.revs_per_day(model, rates)),
        "repeat": {"revs": repeat.numerator, "days": repeat.denominator} if repeat else None,
    }


def _state(question: Question, start: np.ndarray) -> Solution:
    """What a propagator needs, from the six mean elements as a column."""
    model = question.model
    if not model.can_evolve:
        return {"osculating": None, "state": None}
    osculating = to_osculating(model, start)
    state = to_state(model.gm, osculating)
    given = {"osculating": _named(within_a_turn(osculating)), "state": _vectors(state)}
    return given | ({"icrf": _vectors(to_users_axes(model, state))} if model.sky else {})


def _named(elements: np.ndarray) -> dict[str, float]:
    return dict(zip(Elements._fields, elements[:, 0].tolist(), strict=True))


def _vectors(states: np.ndarray) -> dict[str, list[float]]:
    return {"position": states[0, :3].tolist(), "velocity": states[0, 3:].tolist()}


def _cautions(question: Question, start: np.ndarray, min_altitude: float | None) -> list[str]:
    a, e, i, raan, argp, _ = start
    reached = None if min_altitude is None else np.array([min_altitude])
    orbits = Orbits(question.body, question.model, a, e, i, raan, argp, question.days, reached, question.frozen)
    return [caution.sentence(0) for caution in cautions(orbits)]
