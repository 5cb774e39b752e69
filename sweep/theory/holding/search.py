"""The search for one orbit's plan.

It starts from a path that is pulled back inside the limits on every burn day, and measures the slopes about that. Each
round then solves the linear program, and follows its burns in the full theory. If they keep the limits, and the path
came out as it was foretold, that is the plan. If not, the next round starts from that path.

A burn aims at its planned coordinates, and is not a fixed jump. So small errors do not add up from one to the next.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.burn_coordinates import Z_X, Z_Y, A
from sweep.theory.holding import failures
from sweep.theory.holding.failures import Failure
from sweep.theory.holding.impulses import cost_of, menu
from sweep.theory.holding.limits import Limit, Worst
from sweep.theory.holding.problem import Followed, Problem, Trial
from sweep.theory.holding.program import Linear, cheapest

_Z = [Z_X, Z_Y]
_NUDGES = np.array([0.5, 2e-4, 2e-4, 2e-4, 1e-3])  # for the slopes, by coordinate; far above the stepper's noise
_FIRST_REACH = np.array([20.0, *[np.inf] * 4])  # of the slopes. The air is far from linear over more km than this
_LEAST_REACH = 2e-5  # of z
_ROUND = 0.08  # below this e, z and the plane move each other little
_AS_FORETOLD = 3e-4  # of a: a path that misses by more needs new slopes
_ASTRAY = 3e-3  # one that misses by this shows that z and the plane do move each other
_SETTLED = 0.01  # the share of the cost that another round must be able to save
_LEAST_BURN = 1e-3  # m/s
_HOPELESS = 60  # margins outside a limit: about a quarter of its half-width
_PATIENCE, _MOST_ROUNDS = 3, 20


class Plan(NamedTuple):
    """By [interval, ...], as in plans.py."""

    targets: np.ndarray
    dv: np.ndarray
    after: np.ndarray


Search = Generator[list[Trial], list[Followed], Plan | Failure]


def search(problem: Problem, *, explains: bool, on_progress: OnProgress) -> Search:
    """A failure is told roughly, unless it `explains`."""
    first = problem.first_trial()
    found = yield from _improved(problem, first, explains, on_progress)
    if second := problem.second_trial(first, _cost(found)):
        other = yield from _improved(problem, second, explains, on_progress)
        is_better_told = isinstance(found, Failure) and math.inf in found.short_by.values()
        return other if _cost(other) < _cost(found) or is_better_told else found
    return found


def _cost(found: Plan | Failure | None) -> float:
    return float(found.dv.sum()) if isinstance(found, Plan) else math.inf


def _improved(problem: Problem, first: Trial, explains: bool, on_progress: OnProgress) -> Search:
    """The rounds, from one first path."""
    (followed,) = yield [first]
    is_coupled = not np.hypot(followed.path[..., Z_X], followed.path[..., Z_Y]).max() < _ROUND
    limits, slopes, walls, best, reach = problem.limits, None, None, None, _FIRST_REACH
    for count in range(_MOST_ROUNDS):
        path, varied = followed.path, problem.varied(is_coupled)
        if slopes is None:
            slopes = yield from _slopes(path, varied)
        if not np.isfinite(slopes).all():
            return best or failures.of_a_fall(problem, slopes)

        is_linear = varied == _Z  # so that the slopes serve every round
        choices = menu(problem.model.gm, path[:, 0], problem.controls, problem.sense)
        most_excess = _HOPELESS if is_linear and not (explains or count) else np.inf
        linear = Linear(problem.start, path, varied, slopes, choices, reach)
        answer = cheapest(linear, limits, walls, most_excess, on_progress)
        if answer is None:
            break
        doubt = 1 if count >= _PATIENCE else _HOPELESS if is_linear or count else np.inf
        if answer.excess.max() > doubt and not answer.is_held_back:
            return best or failures.of_a_program(problem, answer)

        targets = _only(answer.path[:, 0], problem.burnt)
        targets[answer.dv < _LEAST_BURN] = np.nan
        (followed,) = yield [Trial(targets)]
        miss = _miss(followed.path, answer.path, varied)
        if (problem.excesses(followed) <= 0).all():
            plan = _priced(problem, targets, followed)
            is_settled = miss < (_ASTRAY if is_linear else _AS_FORETOLD) or _cost(plan) > (1 - _SETTLED) * _cost(best)
            best = best if best and _cost(best) < _cost(plan) else plan
            if is_settled:
                return best
        elif followed.lifetime < np.inf and not (problem.controls.z or problem.controls.a):
            break  # no limit bears on its height

        # Set up the next round.
        limits, walls = _narrowed(problem, limits, followed, is_stuck=count > 2 * _PATIENCE), answer.walls
        needs_more = not (is_coupled or (miss < _ASTRAY and count + 1 < _PATIENCE and answer.excess.max() <= 1))
        reach = _nearer(answer.path - path, followed.path - answer.path) if count and not needs_more else reach
        if needs_more or not (is_linear or miss < _AS_FORETOLD):
            slopes, is_coupled = None, is_coupled or needs_more
        if not miss < 10 * _ASTRAY:  # start each interval afresh, where it was meant to
            (followed,) = yield [Trial(_only(answer.path[:, 0], varied))]
    return best or failures.of_a_path(problem, followed)


def _slopes(path: np.ndarray, varied: list[int]) -> Generator[list[Trial], list[Followed], np.ndarray]:
    """Each trial starts every interval on the path, but for one coordinate. They are NaN where the path is."""
    if not np.isfinite(path).all():
        return np.where(np.isfinite(path), 0.0, np.nan)[..., None]
    nudged = yield [Trial(path[:, 0] + nudge) for nudge in np.diag(_NUDGES)[varied]]
    return np.stack([each.path - path for each in nudged], axis=-1) / _NUDGES[varied]


def _nearer(move: np.ndarray, miss: np.ndarray) -> np.ndarray:
    """The next round's reach. That of z is half the last move, or the search can swing between two plans for ever."""
    reach = _FIRST_REACH.copy()
    reach[_Z] = max(abs(move[:, 0, _Z]).max() / 2, 3 * np.nan_to_num(abs(miss[..., _Z]).max()), _LEAST_REACH)
    return reach


def _only(places: np.ndarray, coordinates: list[int]) -> np.ndarray:
    """As targets that leave the others alone."""
    return np.where(np.isin(np.arange(5), coordinates), places, np.nan)


def _miss(path: np.ndarray, foretold: np.ndarray, varied: list[int]) -> float:
    """The largest gap, as a share of a. That of a itself counts tenfold, since the air changes so fast with it."""
    gaps = abs(path - foretold)
    gaps[..., A] *= 10 / path[..., A]
    return float(gaps[..., varied].max())


def _priced(problem: Problem, targets: np.ndarray, followed: Followed) -> Plan:
    before = np.vstack([problem.start, followed.path[:-1, -1]])
    dv = cost_of(problem.model.gm, before, followed.path[:, 0], problem.sense)
    return Plan(targets, np.where(np.isnan(targets).all(axis=1), 0.0, dv), followed.after)


def _narrowed(problem: Problem, limits: list[Limit], followed: Followed, *, is_stuck: bool) -> list[Limit]:
    """The limits to aim at. The band is narrowed by as much as the orbit leaves it between two looks; or, if the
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
