"""The search for one orbit's plan: sequential linear programming, with a trust region and cutting planes.

It starts from a path that is pulled back inside the limits on every burn day. Each round then has four steps.

1. Linearise the motion about the path. Its Jacobian comes from finite differences.
2. Solve the linear program of program.py, within a trust region about the path.
3. Follow those burns in the full theory. If they keep the limits, they are a plan.
4. Take what was followed as the next path, and resize the trust region.

The search has converged when the trust region does not hold a plan back, and either the plan comes out as it was
predicted or two programs in a row agree on its cost. If the rounds run out first, the best plan so far is only a
fallback, and is marked as one. For the method, see Palacios-Gomez, Lasdon and Engquist (1982), "Nonlinear optimization
by successive linear programming", Management Science 28, 1106.

A burn aims at its planned coordinates, and is not a fixed jump. So small errors do not add up from one to the next.
"""

import math
from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.burn_coordinates import Z_X, Z_Y, A
from sweep.theory.holding import failures
from sweep.theory.holding.failures import Failure
from sweep.theory.holding.limits import Limit, Worst
from sweep.theory.holding.problem import HoldProblem, Trial, TrialPath
from sweep.theory.holding.program import Answer, Linear, cheapest
from sweep.theory.holding.trust_region import TrustRegion

_Z = [Z_X, Z_Y]
_NUDGES = np.array([0.5, 2e-4, 2e-4, 2e-4, 1e-3])  # for the Jacobian, by coordinate; far above the stepper's noise
_STEEP = 20.0  # km. An interval that sinks by more than this magnifies a nudge, and so gets a smaller one
_ROUND = 0.08  # below this e, z and the plane move each other little
_AS_PREDICTED = 3e-4  # of a: a path that misses by more needs a new Jacobian
_ASTRAY = 3e-3  # one that misses by this shows that z and the plane do move each other
_LEAST_BURN = 1e-3  # m/s
_HOPELESS = 60  # margins outside a limit: about a quarter of the room that it leaves
_PATIENCE, _MOST_ROUNDS = 3, 40


class Plan(NamedTuple):
    """The arrays are by [interval, ...], as in plans.py."""

    targets: np.ndarray
    dv: np.ndarray
    after: np.ndarray
    has_converged: bool = False


Result = TypeVar("Result")
Steps = Generator[list[Trial], list[TrialPath], Result]
"""Work that yields the trials that it needs, and is sent what they give. See `side_by_side` in batches.py."""


def search(problem: HoldProblem, *, explains: bool, on_progress: OnProgress) -> Steps[Plan | Failure]:
    """The cheapest plan, from one first path or two. A failure is told roughly, unless it `explains`."""
    first = problem.first_trial()
    found = yield from _improved(problem, first, explains, on_progress)
    if second := problem.second_trial(first, _cost(found)):
        other = yield from _improved(problem, second, explains, on_progress)
        is_better_told = isinstance(found, Failure) and math.inf in found.short_by.values()
        return other if _cost(other) < _cost(found) or is_better_told else found
    return found


def _cost(found: Plan | Failure | None) -> float:
    return float(found.dv.sum()) if isinstance(found, Plan) else math.inf


def _improved(problem: HoldProblem, first: Trial, explains: bool, on_progress: OnProgress) -> Steps[Plan | Failure]:
    """Sequential linear programming, from one first path."""
    (followed,) = yield [first._replace(is_rough=problem.is_smooth)]
    first_path = followed.path
    is_coupled = not np.hypot(first_path[..., Z_X], first_path[..., Z_Y]).max() < _ROUND
    linear = yield from _linearised(problem, first_path, problem.varied(is_coupled), is_rough=problem.is_smooth)
    if isinstance(linear, Failure):
        return linear

    region, limits, answer, best = TrustRegion.at_first(problem), problem.limits, None, None
    for count in range(_MOST_ROUNDS):
        most_excess = _HOPELESS if linear.varied == _Z and not (explains or count) else np.inf
        last, cuts = answer, answer.cuts if answer else None
        answer = cheapest(linear, region.about(linear), limits, cuts, most_excess, on_progress)
        if not best and _shows_that_no_plan_exists(linear, answer, count):
            return failures.of_a_program(problem, answer)

        targets = _only(answer.path[:, 0], problem.burnt)
        targets[answer.dv < _least_burns(problem)] = np.nan
        (followed,) = yield [Trial(targets)]
        plan, has_levelled_off = _plan_of(problem, targets, followed), _has_levelled_off(answer, last)
        best = min(best, plan, key=_cost)
        if best and plan and (has_levelled_off or _is_as_predicted(problem, linear, answer, followed)):
            return best._replace(has_converged=True)
        if followed.lifetime < np.inf and not (problem.controls.z or problem.controls.a):
            return best or failures.of_a_path(problem, followed)  # no limit bears on its height

        limits = _narrowed(problem, limits, followed, is_stuck=has_levelled_off and count > 2 * _PATIENCE)
        is_coupled = is_coupled or _needs_every_coordinate(problem, linear, answer, followed, count)
        following = yield from _next_linear(problem, linear, answer, followed, problem.varied(is_coupled))
        if isinstance(following, Failure):  # the step was too long, so the next one starts from the same path
            region.shrink(linear, answer)
        else:
            region.resize(linear, answer, following, has_levelled_off=has_levelled_off)
            linear = following

    fallback = yield from _fallback(problem, [first_path, linear.path])
    return min(best, fallback, key=_cost) or failures.of_a_path(problem, followed)._replace(has_converged=False)


def _linearised(
    problem: HoldProblem, path: np.ndarray, varied: list[int], *, is_rough: bool = False
) -> Steps[Linear | Failure]:
    """The motion about a path. Each trial starts every interval on the path, but for a nudge to one coordinate.

    They must be rough if the path is, so that its errors cancel.
    """
    if not np.isfinite(path).all():
        return failures.of_a_fall(problem, path)
    sunk = path[:, 0, A] - path[:, -1, A]
    nudges = _NUDGES / (1 + (sunk[:, None] / _STEEP) ** 2)  # by [interval, coordinate]
    nudged = yield [Trial(path[:, 0] + nudges * direction, is_rough=is_rough) for direction in np.eye(5)[varied]]
    jacobian = np.stack([each.path - path for each in nudged], axis=-1) / nudges[:, None, None, varied]
    if not np.isfinite(jacobian).all():
        return failures.of_a_fall(problem, jacobian)
    return Linear(problem.start, path, varied, jacobian, problem.menu_along(path))


def _next_linear(
    problem: HoldProblem, linear: Linear, answer: Answer, followed: TrialPath, varied: list[int]
) -> Steps[Linear | Failure]:
    """The motion about the path that a round has led to. The Jacobian is measured again only if it must be."""
    miss = _miss(followed.path, answer.path, linear.varied)
    if not miss < 10 * _ASTRAY:  # multiple shooting: start each interval afresh, where it was meant to
        (followed,) = yield [Trial(_only(answer.path[:, 0], linear.varied))]
    if varied == linear.varied and miss < _good_enough(problem, linear):
        return linear._replace(path=followed.path, menu=problem.menu_along(followed.path))
    return (yield from _linearised(problem, followed.path, varied))


def _good_enough(problem: HoldProblem, linear: Linear) -> float:
    """The miss below which a Jacobian still serves. Off the equator, that of z alone does so over a long way."""
    return _ASTRAY if linear.varied == _Z and not problem.is_near_the_equator else _AS_PREDICTED


def _needs_every_coordinate(
    problem: HoldProblem, linear: Linear, answer: Answer, followed: TrialPath, count: int
) -> bool:
    """Whether a round has gone so badly that the Jacobian should tell how z and the plane move each other."""
    most_miss = _good_enough(problem, linear) if linear.varied == _Z else _ASTRAY
    is_near = _miss(followed.path, answer.path, linear.varied) < most_miss
    return not is_near or count + 1 >= _PATIENCE or bool(answer.excess.max() > 1)


def _shows_that_no_plan_exists(linear: Linear, answer: Answer, count: int) -> bool:
    """Whether even the best answer goes outside the limits. In the first rounds, it must do so by a long way."""
    if count >= _PATIENCE:
        doubt = 1.0
    elif count or linear.varied == _Z:
        doubt = _HOPELESS
    else:
        return False
    return bool(answer.excess.max() > doubt) and not answer.is_held_back


def _has_levelled_off(answer: Answer, last: Answer | None) -> bool:
    """Whether this program and the last agree on the least cost, so that it only remains to keep the limits."""
    if not last or answer.is_held_back:
        return False
    return abs(answer.objective - last.objective) < answer.negligible


def _is_as_predicted(problem: HoldProblem, linear: Linear, answer: Answer, followed: TrialPath) -> bool:
    """Whether the path came out so near to the program's that another round could not save anything worth having."""
    miss = _miss(followed.path, answer.path, linear.varied)
    to_undo = miss * 500 * math.sqrt(problem.model.gm / problem.start[A])  # m/s, as for a jump of z
    return miss < _good_enough(problem, linear) and to_undo < 4 * answer.negligible and not answer.is_held_back


def _fallback(problem: HoldProblem, paths: list[np.ndarray]) -> Steps[Plan | None]:
    """The cheapest plan that burns back onto one of these paths on every burn day, if any keeps the limits."""
    trials = [Trial(_only(path[:, 0], problem.burnt)) for path in paths]
    followed = yield trials
    plans = [_plan_of(problem, trial.targets, each) for trial, each in zip(trials, followed, strict=True)]
    return min(plans, key=_cost)


def _least_burns(problem: HoldProblem) -> np.ndarray:
    """By [interval]: the m/s below which a burn is skipped. One that is free on day 0 never is."""
    least = np.full(len(problem.schedule.times), _LEAST_BURN)
    if problem.i_is_free:
        least[0] = 0
    return least


def _only(places: np.ndarray, coordinates: list[int]) -> np.ndarray:
    """As targets that leave the others alone."""
    return np.where(np.isin(np.arange(5), coordinates), places, np.nan)


def _miss(path: np.ndarray, predicted: np.ndarray, varied: list[int]) -> float:
    """The largest gap, as a share of a. That of a itself counts tenfold, since the air changes so fast with it."""
    gaps = abs(path - predicted)
    gaps[..., A] *= 10 / path[..., A]
    return float(gaps[..., varied].max())


def _plan_of(problem: HoldProblem, targets: np.ndarray, followed: TrialPath) -> Plan | None:
    """These burns with their true cost; or None, if they do not keep the limits."""
    if not (problem.excesses(followed) <= 0).all():
        return None
    is_skipped = np.isnan(targets).all(axis=1)
    return Plan(targets, np.where(is_skipped, 0.0, problem.cost_along(followed.path)), followed.after)


def _narrowed(problem: HoldProblem, limits: list[Limit], followed: TrialPath, *, is_stuck: bool) -> list[Limit]:
    """The limits to aim at. The band is narrowed by as much as the orbit leaves it between two sample times; or, if the
    search is stuck just outside, by as much as it leaves it at all."""
    band, excess = problem.limits[0], problem.excesses(followed)[0]
    if band.name != "altitude" or not 0 < excess < np.inf:
        return limits
    room = excess * band.margin
    if not (is_stuck and excess < _HOPELESS):
        room -= band.worst(followed.path).excess.max()
    if room < band.margin / 4:
        return limits

    def worst(path: np.ndarray) -> Worst:
        found = band.worst(path)
        return found._replace(excess=found.excess + room)

    return [band._replace(worst=worst), *limits[1:]]
