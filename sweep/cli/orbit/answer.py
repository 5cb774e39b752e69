"""The solutions to a question, each with all that is printed of it; or the reason that there are none."""

import logging
from typing import Any

import numpy as np

from sweep.cli.orbit.question import Question
from sweep.errors import InputError
from sweep.orbits import Elements
from sweep.theory import design, feasibility, ground_track
from sweep.theory.frozen import argp_of, frozen_orbits
from sweep.theory.kepler import to_state
from sweep.theory.osculating import to_osculating
from sweep.theory.rates import SIX, at_points
from sweep.theory.resonance import resonance

Solution = dict[str, Any]


def solutions_to(question: Question) -> tuple[list[Solution], str | None]:
    q, model = question, question.model
    problem = design.Problem(model, q.frozen, q.sun_sync, q.repeat, q.raan, q.argp)
    signs = [-1.0, 1.0] if q.argp is None else [1.0 if q.argp % 360 == 90 else -1.0]
    given: list[Any] = [q.a, np.unique(np.multiply(signs, q.e)) if q.frozen and q.e is not None else q.e, q.i]
    if q.a is not None and q.e is not None and (depth := model.surface - q.a * (1 - q.e)) > 0:
        reason = (
            f"periapsis is {depth:.4g} km below the surface. At this a, e must be under {1 - model.surface / q.a:.6g}."
        )
        if q.i is not None:
            raise InputError(f"--e {q.e:g}: {reason}")
        return [], f"No such orbit: {reason}"
    if None not in (q.a, q.e, q.i):
        found = np.array([given], float)
    elif q.frozen and None not in (q.a, q.i):
        found = np.array([(q.a, x, q.i) for x in frozen_orbits(model, np.array([q.a]), np.array([q.i])).x]).reshape(
            -1, 3
        )
    else:
        found = design.solve(problem, *given)
    found = found[found[:, 0] <= (q.body.reach or np.inf)]
    if q.frozen and not (kept := (found[:, 1] == 0) | np.isin(np.sign(found[:, 1]), signs)).all():
        if not kept.any():
            return [], f"No such orbit has ω = {q.argp:g}°. Leave out --argp: there is one on the other side."
        found = found[kept]
    if not len(found):
        return [], _why_none(q, problem, given)
    periods = design.libration_periods(model, found) if q.frozen else [None] * len(found)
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
        "osculating": dict(zip(Elements._fields, osculating[:, 0].tolist(), strict=True)),
        "state": {"position": state[:3].tolist(), "velocity": state[3:].tolist()},
    }


def cautions(q: Question, solutions: list[Solution]) -> list[str]:
    notes = []
    if q.model.order and (q.frozen or q.raan is None):
        notes.append("The node is averaged out, so tesserals add nothing to the design or its rates.")
    elif q.model.turns and q.raan is not None and not q.frozen:
        notes.append("The body turns under the node, so the rates at this raan hold for an instant.")
    if q.model.has_odd_degrees and not q.frozen and q.argp is None:
        notes.append("With no --argp the rates are secular: they leave out the odd degrees, which move e.")
    if solutions:
        a, e, i = np.array([[solution["mean"][name] for solution in solutions] for name in "aei"])
        notes += filter(None, [resonance(q.model, a, e, i)])
    return notes


def _why_none(q: Question, problem: design.Problem, given: list[Any]) -> str:
    model = q.model
    if model.degree > 80:
        logging.getLogger("sweep").warning("There is no solution. Looking for values that would work ...")
    ranges = iter(feasibility.residual_ranges(problem, given))
    reasons = []
    if q.frozen and not np.prod(next(ranges)) < 0:
        reasons.append("ω keeps turning on every such orbit that clears the surface.")
    if q.sun_sync and (span := next(ranges)).prod() >= 0:
        least, most = span + model.sun_rate()
        reasons.append(f"the node must turn {model.sun_rate():.4f} deg/day, and here turns {least:.4f} to {most:.4f}.")
    if q.repeat and not np.prod(next(ranges)) < 0:
        a = q.a or model.surface / (1 - (q.e or 0))
        revs, orbit = model.mean_motion(a) / max(abs(model.spin_rate()), 1e-9), "this a" if q.a else "the lowest orbit"
        reasons.append(f"{q.repeat:.6g} revolutions a day are out of reach: {orbit} makes about {revs:.4g}.")
    sentences = [
        "No such orbit: " + (" Also, ".join(reasons) or "the conditions do not hold together above the surface.")
    ]
    farthest = min(q.body.reach or np.inf, max(10 * model.surface, q.a or 0))
    for axis, (name, zero, unit) in enumerate((("altitude", model.surface, " km"), ("e", 0, ""), ("i", 0, "°"))):
        if given[axis] is not None and (spans := feasibility.workable(problem, given, axis, farthest)):
            ends = (dict.fromkeys(f"{float(f'{end - zero:.4g}'):g}" for end in span) for span in spans)
            sentences.append(
                f"With the rest unchanged, {name} of about {', '.join(map(' to '.join, ends))}{unit} would work."
            )
    if q.a and len(sentences) > 1:
        sentences.append(f"Altitudes were tried up to {farthest - model.surface:,.0f} km.")
    if len(sentences) == 1:
        sentences.append("No change of one given element was found to help. Drop a condition, or change the repeat.")
    return "\n".join(sentences)
