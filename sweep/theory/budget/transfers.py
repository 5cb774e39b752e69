"""The cheapest impulses from a drop-off to an orbit, in two-body motion and with the time free.

The cost has several valleys. So each kind of route in routes.py is tried coarsely, and the best few of each are then
followed downhill. An angle of the drop-off that is free starts from several guesses, and is searched with the rest.

The routes are: two impulses anywhere; two on the line where the planes meet, with the arc's plane free; and those two
with a third between them, at least 1.2 times as far out as either apoapsis. Other kinds are not tried.
"""

import math

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.budget import routes
from sweep.theory.budget.routes import (
    ACROSS,
    ACROSS_BACK,
    AFTER,
    ANY_ARC,
    BEFORE,
    FAR_OUT,
    HALF_TURN,
    LEAVE,
    NEARNESS,
    REACH,
    Crossing,
    arc_cost,
    conic_of,
    place_on,
    route_cost,
)
from sweep.theory.budget.simplex import SPARE_ROWS, minimize
from sweep.theory.elements.kepler import ARGP, RAAN, A, E, I, angle_in_plane, orbit_axes
from sweep.theory.jit.compiling import compiled, inner
from sweep.theory.jit.vectors import dot

MOST_IMPULSES = 3

_AT_ONCE = 64  # orbits between two looks for Ctrl-C
_NODES = 6  # guesses, evenly round
_PLACES = 24  # on each ellipse, in the coarse search
_FIRST_GUESSES = 3  # the later ones get half as many
_ON_THE_NODES = 4  # routes: two kinds, from each
_FOLLOWED = (10, 4, 4)  # of the routes of each kind
_POLISHED = 4  # of those
_WORTH_A_THIRD = 1.005  # how much dearer two impulses must be
_FARTHEST = 100.0  # radii, for a body with no neighbour to set a limit
_ANY_KIND = -1
_NUMBERS = routes.ARGP + 1
_KIND, _SIDE, _COST = _NUMBERS, _NUMBERS + 1, _NUMBERS + 2  # the columns of a trial, after those of its route


def cheapest_impulses(
    model: Model, drop_offs: np.ndarray, targets: np.ndarray, on_progress: OnProgress = no_progress
) -> np.ndarray:
    """By [orbit, impulse, column], as in routes.py, in km and km/s. An impulse that is not made is NaN.

    Both orbits are by [(a, e, i, raan, argp), orbit]. An angle that is NaN in all the drop-offs is free. No arc passes
    under the surface or through the thick air, or beyond the reach of the theory.
    """
    is_free, guesses = _free_angles(drop_offs), np.radians(first_guesses(drop_offs, targets))
    a, e = np.stack([drop_offs[:2], targets[:2]], axis=1)  # by [which, orbit]
    floor = np.minimum(max(model.surface, model.reentry), 0.999999 * (a * (1 - e)).min(axis=0))
    ceiling = np.maximum(min(model.reach, _FARTHEST * model.surface), 1.01 * (a * (1 + e)).max(axis=0))
    size = targets[A]
    cases = np.column_stack([*(a * (1 - e * e) / size), *e, *np.radians(targets[I:]), floor / size, ceiling / size])
    impulses = np.full((len(size), MOST_IMPULSES, AFTER + 3), np.nan)
    for first in range(0, len(size), _AT_ONCE):
        some = slice(first, first + _AT_ONCE)
        _search(cases[some], guesses[some], is_free, impulses[some])
        on_progress(first / len(size))
    impulses[..., :BEFORE] *= size[:, None, None]
    impulses[..., BEFORE:] *= np.sqrt(model.gm / size)[:, None, None]
    return impulses


def sizes_of(impulses: np.ndarray) -> np.ndarray:
    """By [orbit, impulse], in m/s."""
    return 1000 * np.linalg.norm(impulses[..., AFTER:] - impulses[..., BEFORE:AFTER], axis=-1)


def total_of(impulses: np.ndarray) -> np.ndarray:
    """By [orbit], in m/s; NaN where there is no route."""
    sizes = sizes_of(impulses)
    return np.array(sizes[..., 0] + np.nansum(sizes[..., 1:], axis=-1))


def _free_angles(drop_offs: np.ndarray) -> np.ndarray:
    """Which of i, raan and argp are to be searched. A circle has no argp."""
    return np.array(np.isnan(drop_offs[I:]).all(axis=1) & [True, True, drop_offs[E].any()])


def first_guesses(drop_offs: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """For the drop-off's angles, by [orbit, guess, (i, raan, argp)], in degrees.

    The first has the nearest plane, and the apsides in line.
    """
    i_is_free, node_is_free, argp_is_free = _free_angles(drop_offs)
    nodes = [drop_offs[RAAN]]
    if node_is_free:  # near the equator, a node can also bring the apsides into line
        in_line = np.nan_to_num(targets[ARGP] - drop_offs[ARGP]) * np.where(targets[I] > 90, -1, 1)
        nodes = [targets[RAAN] + turn for turn in (*np.arange(0, 360, 360 / _NODES), in_line)]
    apse, _, normal = orbit_axes(*targets[I:])
    guesses = []
    for node in nodes:
        toward = np.maximum(np.cos(np.radians(node - targets[RAAN])), 0)
        nearest = np.degrees(np.arctan2(np.sin(np.radians(targets[I])) * toward, normal[:, 2]))
        i = nearest if i_is_free else drop_offs[I]
        to_node, beyond, own_normal = orbit_axes(i, node, 0 * i)
        argps = [np.nan_to_num(drop_offs[ARGP])]
        if argp_is_free:
            line = np.cross(own_normal, normal)
            argps = [np.degrees(angle_in_plane(each, to_node, beyond)) for each in (apse, line, -line)]
        guesses += [(i, node, argp) for argp in argps]
    return np.ascontiguousarray(np.transpose(guesses, (2, 0, 1)))


@compiled
def _search(cases: np.ndarray, guesses: np.ndarray, is_free: np.ndarray, found: np.ndarray) -> None:
    """Fill in found[orbit, impulse, column], in units in which GM and the target's a are 1.

    A row of `cases` has each ellipse's p, then each one's e, the target's three angles, the floor and the ceiling.
    """
    trials = np.zeros((guesses.shape[1] * (_PLACES // 2 + _ON_THE_NODES), _COST + 1))
    simplex, steps = np.zeros((_NUMBERS + SPARE_ROWS, _NUMBERS + 1)), np.zeros(_NUMBERS)
    for n in range(len(cases)):
        p, target_p, e, target_e, i, raan, argp, floor, ceiling = cases[n]
        crossing = Crossing(ANY_ARC, 1.0, p, e, conic_of(target_p, target_e, i, raan, argp), floor, ceiling, found[n])
        filled = count = 0
        for guess in range(guesses.shape[1]):
            places, sectors = (_PLACES, _PLACES // 2) if guess < _FIRST_GUESSES else (_PLACES // 2, _PLACES // 6)
            _try_coarsely(trials[filled : filled + sectors + _ON_THE_NODES], guesses[n, guess], crossing, places)
            filled += sectors + _ON_THE_NODES
        for kind in (ANY_ARC, HALF_TURN, FAR_OUT):
            count += _bring_forward(trials[count:filled], _FOLLOWED[kind], kind)
        for trial in trials[:count]:
            _follow_downhill(trial, crossing, is_free, 0.25, 1e-3, steps, simplex)
        for trial in trials[: _bring_forward(trials[:count], _POLISHED, _ANY_KIND)]:
            for step in (0.15, 0.03):
                _follow_downhill(trial, crossing, is_free, step, 1e-6, steps, simplex)
        _bring_forward(trials[:count], 1, _ANY_KIND)
        found[n] = np.nan
        _cost(trials[0], crossing)  # which fills in its impulses


@inner
def _try_coarsely(trials: np.ndarray, angles: np.ndarray, crossing: Crossing, places: int) -> None:
    """Fill in the best arc from each sector of the drop-off; and from each node, a half turn and a route far out."""
    sectors = len(trials) - _ON_THE_NODES
    for k in range(len(trials)):
        trial = trials[k]
        trial[ACROSS] = trial[ACROSS_BACK] = 0.0
        trial[routes.I], trial[routes.RAAN], trial[routes.ARGP] = angles[0], angles[1], angles[2]
        trial[_KIND], trial[_SIDE], trial[_COST] = ANY_ARC, 1.0, math.inf
    first, step = conic_of(crossing.p, crossing.e, angles[0], angles[1], angles[2]), math.tau / places
    for leave in range(places):
        start, trial = place_on(first, leave * step), trials[leave * sectors // places]
        for reach in range(places):
            cost = arc_cost(first, start, place_on(crossing.target, (reach + 0.3) * step), 0.0, crossing)
            if cost < trial[_COST]:
                trial[LEAVE], trial[REACH], trial[_COST] = leave * step, (reach + 0.3) * step, cost

    turn = math.acos(max(min(dot(first.normal, crossing.target.normal), 1.0), -1.0))
    for k in range(_ON_THE_NODES):
        trial = trials[sectors + k]
        kind, first_turn = (HALF_TURN, turn) if k < 2 else (FAR_OUT, 0.0)  # far out, all of the turn is made there
        trial[_KIND], trial[_SIDE], trial[REACH] = kind, (-1.0) ** k, turn
        best_share = 0.0
        for share in (0.1, 0.5, 0.9):
            trial[LEAVE], trial[NEARNESS] = share * first_turn, share
            cost = _cost(trial, crossing)
            if cost < trial[_COST]:
                best_share, trial[_COST] = share, cost
        trial[LEAVE], trial[NEARNESS] = best_share * first_turn, best_share


@inner
def _follow_downhill(
    trial: np.ndarray,
    crossing: Crossing,
    is_free: np.ndarray,
    step: float,
    tolerance: float,
    steps: np.ndarray,
    simplex: np.ndarray,
) -> None:
    """`step` is the first one, in radians. Numbers that are as small as the cost itself get smaller steps."""
    kind, small = trial[_KIND], step * min(trial[_COST] + 1e-9, 1.0)
    steps[LEAVE], steps[ACROSS] = step if kind == ANY_ARC else small, small
    steps[REACH] = step if kind == ANY_ARC else small if kind == FAR_OUT else 0.0
    steps[ACROSS_BACK], steps[NEARNESS] = (small, -step) if kind == FAR_OUT else (0.0, 0.0)
    for k in range(3):
        steps[routes.I + k] = (step if k == 2 else small) if is_free[k] else 0.0
    minimize(route_cost, _of_its_kind(crossing, trial), trial[:_NUMBERS], steps, simplex, tolerance)
    trial[_COST] = _cost(trial, crossing)


@inner
def _cost(trial: np.ndarray, crossing: Crossing) -> float:
    return route_cost(trial, _of_its_kind(crossing, trial)) * (_WORTH_A_THIRD if trial[_KIND] == FAR_OUT else 1.0)


@inner
def _of_its_kind(crossing: Crossing, trial: np.ndarray) -> Crossing:
    return Crossing(int(trial[_KIND]), trial[_SIDE], *crossing[2:])


@inner
def _bring_forward(trials: np.ndarray, count: int, kind: int) -> int:
    """Put the cheapest few of a kind first, and return how many there are.

    Of those with one cost only the first counts. They are mirror images, as all nodes are for an equatorial target.
    """
    last_cost = -1.0
    for place in range(count):
        best, least = -1, math.inf
        for other in range(place, len(trials)):
            cost = trials[other, _COST]
            if (kind == _ANY_KIND or trials[other, _KIND] == kind) and last_cost * (1 + 1e-9) < cost < least:
                best, least = other, cost
        if best < 0:
            return place
        for k in range(trials.shape[1]):
            trials[place, k], trials[best, k] = trials[best, k], trials[place, k]
        last_cost = least
    return count
