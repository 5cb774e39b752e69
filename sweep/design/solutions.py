"""The solutions to a question, each with all that is printed of it; or the reason that there are none."""

from typing import Any

import numpy as np

from sweep.design import search
from sweep.design.cautions import Orbits, cautions
from sweep.design.question import Question
from sweep.design.reasons import why_none
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import SIX, at_points
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.states.kepler import Elements, to_state
from sweep.theory.states.short_period import to_osculating

Solution = dict[str, Any]


def solutions_to(question: Question, progress: Progress) -> tuple[list[Solution], str | None]:
    q, model = question, question.model
    if q.a is not None and q.e is not None and (depth := model.surface - q.a * (1 - q.e)) > 0:
        reason = (
            f"periapsis is {depth:.4g} km below the surface. At this a, e must be under {1 - model.surface / q.a:.6g}."
        )
        if q.i is not None:
            raise InputError(f"--e {q.e:g}: {reason}")
        return [], f"No such orbit: {reason}"
    roots = search.roots(q, search.givens(q))
    found = search.solutions(q, roots)
    if not len(found):
        return [], why_none(q, roots, progress)
    periods = libration_periods(model, found) if q.frozen else [None] * len(found)
    return [_describe(q, a, x, i, period) for (a, x, i), period in zip(found.tolist(), periods, strict=True)], None


def start_of(question: Question, mean: dict[str, Any]) -> np.ndarray:
    """The six mean elements as a column, with 0 for an angle that is not given."""
    return np.array([[mean[name] or 0.0] for name in Elements._fields[:5]] + [[question.mean_anomaly]])


def _describe(q: Question, a: float, x: float, i: float, period: float | None) -> Solution:
    model, e = q.model, abs(x)
    argp = float(argp_of(np.array(x))) if q.frozen and e else q.argp
    mean = {"a": a, "e": e, "i": i, "raan": q.raan, "argp": argp}
    angles = (None, 90.0 if argp is None else argp) if q.frozen else (q.raan, argp)
    rates = {name: float(rate) for name, rate in at_points(model, a, e, i, *angles, [*SIX, "latitude_dot"]).items()}
    revs = None if model.spin is None else float(ground_track.revs_per_day(model, rates))  # type: ignore[arg-type]
    del rates["latitude_dot"]
    osculating = to_osculating(model, start_of(q, mean))
    state = to_state(model.gm, osculating)[0]
    osculating[3:] = np.round(osculating[3:], 12) % 360
    return {
        "mean": mean,
        "altitude": a - model.surface,
        "periapsis_altitude": a * (1 - e) - model.surface,
        "apoapsis_altitude": a * (1 + e) - model.surface,
        "stable": None if period is None else bool(period > 0),
        "libration_period": None if period is None else float(period),
        "rates": rates,
        "revs_per_day": revs,
        "repeat": {"revs": q.repeat.numerator, "days": q.repeat.denominator} if q.repeat else None,
        "osculating": dict(zip(Elements._fields, osculating[:, 0].tolist(), strict=True)),
        "state": {"position": state[:3].tolist(), "velocity": state[3:].tolist()},
    }


def cautions_for(q: Question, solution: Solution) -> list[str]:
    reached = np.array([solution["min_altitude"]]) if q.days else None
    a, e, i, raan, argp, _ = start_of(q, solution["mean"])
    orbits = Orbits(q.body, q.model, a, e, i, raan, argp, q.days, reached, q.frozen)
    return [caution.sentence(0) for caution in cautions(orbits)]


def averaging_notes(q: Question) -> list[str]:
    notes = []
    if q.model.order and (q.frozen or q.raan is None):
        notes.append("The node is averaged out, so tesserals add nothing to the design or its rates.")
    elif q.model.turns and q.raan is not None and not q.frozen:
        notes.append("The body turns under the node, so the rates at this raan hold for an instant.")
    if q.model.has_odd_degrees and not q.frozen and q.argp is None:
        notes.append("With no --argp the rates are secular: they leave out the odd degrees, which move e.")
    return notes
