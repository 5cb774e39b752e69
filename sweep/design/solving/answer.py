"""A question's solutions, each with all that is reported of it; or the reason that there are none."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.fates import best_design, best_of, is_beyond_averaging, leaves_its_design
from sweep.design.solution import Cycle, Design, Mean, Reply, Solution
from sweep.design.solving.budget import with_the_drop_offs_angles
from sweep.design.solving.doubts import of_the_passes, with_cautions
from sweep.design.solving.existing import distances_from_designs, with_mean_elements
from sweep.design.solving.following import follow_design
from sweep.design.solving.frames import in_every_frame
from sweep.design.solving.ground import phases_of
from sweep.design.solving.members import fates_of_members, fleet_alone
from sweep.design.solving.others import ring_of, slip_of
from sweep.design.solving.reasons import givens_of, underground_givens, why_none
from sweep.design.solving.repeats import nearest_cycle
from sweep.design.solving.spacing import pattern_of
from sweep.design.solving.stationary import station_of, with_its_radius
from sweep.errors import InputError
from sweep.evaluation.auto import fuller_set
from sweep.evaluation.first_use import stepper_compiled_aside
from sweep.evaluation.starts import started
from sweep.exchange import ccsds
from sweep.inputs import limits
from sweep.reporting.progress import Progress
from sweep.theory.flight.flying import radians_turned
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import RATE_NAMES, Rates, at_points
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.starts import Starts
from sweep.trust.orbits import Orbits


def answer(question: Question, progress: Progress) -> Reply:
    """Solve; then describe, tune, follow and caution each solution. Start again if an auto set must grow.

    `with_other_starts` then completes the reply.
    """
    question = with_the_drop_offs_angles(with_its_radius(with_mean_elements(question)))
    if message := underground_givens(question):
        return Reply(question, [], message=message)
    with stepper_compiled_aside(is_wanted=bool(question.days)) as wait_for_the_stepper:
        givens = givens_of(question)
        roots = givens.roots()
        found = givens.on_its_side(roots)
        if not len(found):
            message, ranges = why_none(question, roots, progress)
            return Reply(question, [], message=message, ranges=ranges)
        wait_for_the_stepper()

    periods = libration_periods(question.model, found).tolist() if question.frozen else [None] * len(found)
    designs = [_design(question, root, period) for root, period in zip(found.tolist(), periods, strict=True)]
    if question.is_only_the_cell:
        own = best_design(designs, is_sun_sync=question.sun_sync)
        designs, found = [designs[own]], found[[own]]
    if fuller := _with_fuller_set(question, designs):
        return answer(fuller, progress)
    _check_choices(question, found)

    solutions = []
    for count, design in enumerate(designs, 1):
        which = f" orbit {count} of {len(found)}" if len(found) > 1 else ""
        solution = _solution(question, design, progress, which)
        solutions.append(solution._replace(cautions=solution.cautions + of_the_passes(question, solution)))
    if question.days and not question.is_fleet_alone:  # periapsis may have come down to where more of the field is felt
        lowest = [each.watched["min_altitude"] for each in solutions]
        if fuller := _with_fuller_set(question, designs, lowest):
            return answer(fuller, progress)
    solutions.sort(key=lambda each: each.start.tuned and leaves_its_design(each))  # the first is exported
    if question.is_a_cell:
        solutions.insert(0, solutions.pop(best_design([x.design for x in solutions], is_sun_sync=question.sun_sync)))
    return Reply(question, solutions, _featured(question, solutions))


def _with_fuller_set(question: Question, designs: list[Design], lowest: list[float] | None = None) -> Question | None:
    """If its set is auto, and these need more. The unstable ones are left out, unless there are no others."""
    if not question.is_auto:
        return None
    starts = Starts.of(question.model, *np.nan_to_num(np.array([each.mean for each in designs], float)).T)
    watched = {} if lowest is None else {"min_altitude": np.array(lowest)}
    orbits = Orbits.of(question.body, question.model, starts, watched=watched, days=question.days)
    is_stable = np.array([each.stable is not False for each in designs])
    fuller = fuller_set(orbits.take(np.flatnonzero(is_stable)) if is_stable.any() else orbits)
    return replace(question, model=fuller) if fuller else None


def _check_choices(question: Question, found: np.ndarray) -> None:
    """Before the long work. Which of the solutions comes first is not known yet, so each must fit in an OEM."""
    if isinstance(question.solution, int) and question.solution > len(found):
        raise InputError(f"--solution {question.solution}: there are only {len(found)}. Count from 1.")
    if not (question.export and question.export.format == "oem" and question.days):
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
    if question.is_fleet_alone:
        return fleet_alone(question, design, progress)
    members, cautions = fates_of_members(question, progress)
    elements = (value or 0.0 for value in design.mean)  # an angle that is averaged out starts at 0
    slot = np.nan if question.longitude is None else question.longitude
    case = Starts.of(
        question.model, *elements, question.mean_anomaly, repeat=float(question.repeat or 0), longitude=slot
    )
    course = follow_design(question, case, progress, which) if question.days else None
    begun = (
        course.started if course else started(question.model, case, None if np.isnan(slot) else question.request().aim)
    )
    solution = Solution(
        design=design,
        start=in_every_frame(question.model, begun),
        distances=distances_from_designs(question) if question.existing else None,
        followed=course.followed if course else None,
        watched=course.watched if course else {},
        history=course.history if course else None,
        cautions=[],
        advice=[],
        held=course.held if course else None,
        ground=course.ground if course else None,
        planes=course.planes if course else (),
        members=members,
        spent=course.spent if course else None,
        ephemeris=course.ephemeris if course else None,
        station=station_of(question, begun.starts, progress),
    )
    solution = with_cautions(question, begun, solution)
    if course:
        last_day = min(course.followed.days, *(plane.lifetime for plane in course.planes))
        solution = solution._replace(pattern=pattern_of(question, course.plane_starts, last_day, progress))
    return solution._replace(cautions=solution.cautions + cautions)


def _featured(question: Question, solutions: list[Solution]) -> int:
    """The index of the one that was asked for, is exported or is a grid's; or else of the best."""
    if isinstance(question.solution, int):
        return question.solution - 1
    if (question.export or question.is_a_cell) and question.solution is None:
        return 0
    return best_of(solutions, is_sun_sync=question.sun_sync)


def with_other_starts(reply: Reply, progress: Progress) -> Reply:
    """The featured solution is tried at other values of the angles that were assumed, and on a later date."""
    question, solutions = reply.question, list(reply.solutions)
    if solutions and (featured := solutions[reply.featured]).followed and not is_beyond_averaging(featured):
        ring, slip = ring_of(question, featured, progress), slip_of(question, featured, progress)
        followed = featured.followed._replace(assumed=ring, slip=slip, phases=phases_of(question, featured, progress))
        solutions[reply.featured] = featured._replace(followed=followed)
    return reply._replace(solutions=solutions)
