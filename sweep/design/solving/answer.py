"""A question's solutions, each with all that is reported of it; or the reason that there are none."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Cycle, Design, Mean, Reply, Solution
from sweep.design.solving import search
from sweep.design.solving.advice import advice
from sweep.design.solving.enough import with_fuller_set
from sweep.design.solving.existing import distances_from_designs, with_mean_elements
from sweep.design.solving.first_use import stepper_compiled_aside
from sweep.design.solving.following import follow_start
from sweep.design.solving.frames import in_every_frame
from sweep.design.solving.reasons import underground_givens, why_none
from sweep.design.solving.repeats import nearest_cycle
from sweep.design.solving.starts import Chosen, choose_start
from sweep.errors import InputError
from sweep.exchange import ccsds
from sweep.inputs import limits
from sweep.reporting.progress import Progress
from sweep.theory.flight.flying import radians_turned
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import RATE_NAMES, Rates, at_points
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.starts import Starts
from sweep.theory.watchers import watchers_of
from sweep.trust import outcomes
from sweep.trust.cautions import cautions
from sweep.trust.orbits import Orbits


def answer(question: Question, progress: Progress) -> Reply:
    """Solve; then describe, tune, follow and caution each solution."""
    question = with_mean_elements(question)
    if message := underground_givens(question):
        return Reply(question, [], message)
    with stepper_compiled_aside(is_wanted=bool(question.days)) as wait_for_the_stepper:
        roots = search.roots(question, search.givens(question))
        found = search.solutions(question, roots)
        if not len(found):
            return Reply(question, [], why_none(question, roots, progress))
        _check_export(question, found)
        wait_for_the_stepper()

    periods = libration_periods(question.model, found).tolist() if question.frozen else [None] * len(found)
    designs = [_design(question, root, period) for root, period in zip(found.tolist(), periods, strict=True)]
    if fuller := with_fuller_set(question, _orbits_of(question, designs)):
        return answer(fuller, progress)

    solutions = []
    for count, design in enumerate(designs, 1):
        which = f" orbit {count} of {len(found)}" if len(found) > 1 else ""
        solutions.append(_solution(question, design, progress, which))
    if question.days:  # periapsis may have come down to where more of the field is felt
        lowest = [each.watched["min_altitude"] for each in solutions]
        if fuller := with_fuller_set(question, _orbits_of(question, designs, lowest)):
            return answer(fuller, progress)
    return Reply(question, sorted(solutions, key=lambda each: bool(_if_it_strays(each))))  # the first is exported


def _orbits_of(question: Question, designs: list[Design], lowest: list[float] | None = None) -> Orbits:
    """The unstable ones are left out, unless there are no others."""
    starts = Starts.of(question.model, *np.nan_to_num(np.array([each.mean for each in designs], float)).T)
    orbits = Orbits.of(
        question.body, question.model, starts, question.days, None if lowest is None else np.array(lowest)
    )
    is_stable = np.array([each.stable is not False for each in designs])
    return orbits.take(np.flatnonzero(is_stable)) if is_stable.any() else orbits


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


def _design(question: Question, root: list[float], libration_period: float | None) -> Design:
    a, x, i = root
    model, e, repeat = question.model, abs(x), question.repeat
    argp = float(argp_of(np.array(x))) if question.frozen and e else question.argp
    angles = (None, 90.0 if argp is None else argp) if question.frozen else (question.design_raan, argp)
    rates = at_points(model, a, e, i, *angles, [*RATE_NAMES, "latitude_dot"])
    return Design(
        mean=Mean(a, e, i, question.raan, argp),
        period=float(24 * 360 / model.mean_motion(a)),
        altitude=a - model.surface,
        periapsis_altitude=a * (1 - e) - model.surface,
        apoapsis_altitude=a * (1 + e) - model.surface,
        stable=None if libration_period is None else bool(libration_period > 0),
        libration_period=libration_period,
        rates=Rates(*(float(rates[name]) for name in RATE_NAMES)),
        revs_per_day=None if model.spin is None else float(ground_track.revs_per_day(model, rates)),
        nearest_repeat=None if repeat else nearest_cycle(model, a, rates),
        repeat=Cycle(repeat.numerator, repeat.denominator) if repeat else None,
    )


def _solution(question: Question, design: Design, progress: Progress, which: str) -> Solution:
    """`which` names it, for the progress."""
    elements = (value or 0.0 for value in design.mean)  # an angle that is averaged out starts at 0
    chosen = choose_start(question, Starts.of(question.model, *elements, question.mean_anomaly), progress, which)
    followed, watched, history = None, dict[str, float](), None
    if question.days:
        followed, watched, history = follow_start(question, chosen.start, progress, which)
    solution = Solution(
        design=design,
        start=in_every_frame(question.model, chosen),
        distances=distances_from_designs(question) if question.existing else None,
        followed=followed,
        watched=watched,
        history=history,
        cautions=[],
        advice=[],
    )
    return solution._replace(cautions=_cautions(question, chosen, solution), advice=advice(question, solution))


def _if_it_strays(solution: Solution) -> list[str]:
    return outcomes.leaves_its_design(solution.watched["wander"]) if solution.start.tuned else []


def _cautions(question: Question, chosen: Chosen, solution: Solution) -> list[str]:
    watched, flight = solution.watched, solution.followed and solution.followed.verify
    found = []
    if flight and not flight.agrees:
        found.append(outcomes.flight_disagrees(watched["lifetime"], flight.largest_difference["periapsis_altitude"]))
    if chosen.failure:
        found.append(outcomes.tuning_failed(chosen.failure))
    if watched:
        found += [*_if_it_strays(solution), *outcomes.close_pass(watched)]

    lowest = np.array([watched["min_altitude"]]) if watched else None
    orbits = Orbits.of(question.body, question.model, chosen.start, question.days, lowest)
    sees_terrain = any(watcher.sees_terrain for watcher in watchers_of(watched))
    checks = cautions(replace(orbits, is_frozen=question.frozen), sees_terrain=sees_terrain)
    return found + [caution.sentence(0) for caution in checks]
