"""A question's solutions, each with all that is reported of it; or the reason that there are none."""

from typing import Any, NamedTuple

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solving import search
from sweep.design.solving.existing import distances_from_designs, with_mean_elements
from sweep.design.solving.first_use import stepper_compiled_aside
from sweep.design.solving.following import History, flight_cautions, follow
from sweep.design.solving.frames import in_every_frame
from sweep.design.solving.outlook import outlook, terrain_cautions
from sweep.design.solving.reasons import why_none
from sweep.design.solving.repeats import nearest_cycle
from sweep.design.solving.starts import advice, choose_start, leaves_its_design
from sweep.errors import InputError
from sweep.exchange import ccsds
from sweep.inputs import limits
from sweep.reporting.progress import Progress
from sweep.theory.flight.flying import radians_turned
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import RATE_NAMES, at_points
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.trust.cautions import Orbits, cautions, terrain_topic

Solution = dict[str, Any]
"""Nested as in the JSON of `sweep orbit`, which docs/commands.md describes. It may hold NaN and inf."""


class Reply(NamedTuple):
    question: Question
    solutions: list[Solution]
    histories: list[History]  # one for each solution, if they were followed
    message: str = ""  # why there is no solution


def answer(question: Question, progress: Progress) -> Reply:
    """Solve; then describe, tune, follow and caution each solution."""
    question = with_mean_elements(question)
    if message := _underground(question):
        return Reply(question, [], [], message)
    with stepper_compiled_aside(is_wanted=bool(question.days)) as wait_for_the_stepper:
        roots = search.roots(question, search.givens(question))
        found = search.solutions(question, roots)
        if not len(found):
            return Reply(question, [], [], why_none(question, roots, progress))
        _check_export(question, found)
        wait_for_the_stepper()

    periods = libration_periods(question.model, found).tolist() if question.frozen else [None] * len(found)
    solutions, histories = [], []
    for count, ((a, x, i), period) in enumerate(zip(found.tolist(), periods, strict=True), 1):
        solution = _design(question, a, x, i, period)
        which = f" orbit {count} of {len(found)}" if len(found) > 1 else ""
        design = np.array([[value or 0.0] for value in (*solution["mean"].values(), question.mean_anomaly)])
        start = choose_start(question, design, progress, which)
        solution |= start.facts | in_every_frame(question.model, start.elements)
        if question.existing:
            solution |= distances_from_designs(question)
        if question.days:
            fate, history = follow(question, start.elements, progress, which)
            solution |= fate | outlook(question, start.elements, progress, which)
            histories.append(history)
        doubts = [*flight_cautions(solution), *start.cautions, *terrain_cautions(solution)]
        doubts += _cautions(question, start.elements, solution)
        solutions.append(solution | {"cautions": doubts, "advice": advice(question, solution)})
    order = sorted(range(len(found)), key=lambda k: leaves_its_design(solutions[k]))  # the first is the one exported
    return Reply(question, [solutions[k] for k in order], [histories[k] for k in order if histories])


def _check_export(question: Question, found: np.ndarray) -> None:
    """Before the long work. Which of the solutions comes first is not known yet, so each must fit in an OEM."""
    if question.export is None:
        return
    if (question.export.solution or 1) > len(found):
        raise InputError(f"--solution {question.export.solution}: there are only {len(found)}. Count from 1.")
    if question.export.format != "oem" or not question.days:
        return
    rows = max(radians_turned(question.model, a, x, question.days) for a, x, _ in found) / ccsds.SAMPLING
    if rows > limits.EPHEMERIS_ROWS:
        raise InputError(
            f"--export: {question.days:g} days of this orbit take {rows:,.0f} states; the limit is "
            f"{limits.EPHEMERIS_ROWS:,}. Ask for fewer --days, or export an .opm."
        )


def _underground(question: Question) -> str | None:
    """If a and e are both given, and put periapsis below the surface."""
    a, e, surface = question.a, question.e, question.model.surface
    if a is None or e is None or a * (1 - e) >= surface:
        return None
    apoapsis = a * (1 + e)
    limit = f"At this a, e must be under {1 - surface / a:.6g}"
    if question.is_sized_by_apoapsis:
        limit = f"With this apoapsis, e must be under {(apoapsis - surface) / (apoapsis + surface):.6g}"
    reason = f"periapsis is {surface - a * (1 - e):.4g} km below the surface. {limit}."
    if question.i is not None:
        raise InputError(f"--e {e:g}: {reason}")
    return f"No such orbit: {reason}"


def _design(question: Question, a: float, x: float, i: float, period: float | None) -> Solution:
    """The mean elements, and what follows from them alone."""
    model, e, repeat = question.model, abs(x), question.repeat
    argp = float(argp_of(np.array(x))) if question.frozen and e else question.argp
    angles = (None, 90.0 if argp is None else argp) if question.frozen else (question.design_raan, argp)
    rates = at_points(model, a, e, i, *angles, [*RATE_NAMES, "latitude_dot"])
    return {
        "mean": {"a": a, "e": e, "i": i, "raan": question.raan, "argp": argp},
        "period": float(24 * 360 / model.mean_motion(a)),
        "altitude": a - model.surface,
        "periapsis_altitude": a * (1 - e) - model.surface,
        "apoapsis_altitude": a * (1 + e) - model.surface,
        "stable": None if period is None else bool(period > 0),
        "libration_period": period,
        "rates": {name: float(rates[name]) for name in RATE_NAMES},
        "revs_per_day": None if model.spin is None else float(ground_track.revs_per_day(model, rates)),
        "nearest_repeat": None if repeat else nearest_cycle(model, a, rates),
        "repeat": {"revs": repeat.numerator, "days": repeat.denominator} if repeat else None,
    }


def _cautions(question: Question, start: np.ndarray, solution: Solution) -> list[str]:
    a, e, i, raan, argp, _ = start
    reached = np.array([solution["min_altitude"]]) if "min_altitude" in solution else None
    orbits = Orbits(question.body, question.model, a, e, i, raan, argp, question.days, reached, question.frozen)
    settled = terrain_topic(question.body) if "min_clearance" in solution else None
    return [caution.sentence(0) for caution in cautions(orbits) if caution.topic != settled]
