"""One step of unaveraged flight, by Gauss–Legendre collocation with eight nodes. Its order is 16.

Within a step, the acceleration is taken as the polynomial through its values at the nodes. Integrating that twice
gives the positions at the nodes, which give the accelerations again, and so on until they agree. The eight nodes lie
in the eight vector lanes, so one pass through the forces serves the whole step, and a lone orbit keeps every lane busy.

The *main pull*, of the centre and of J2, is cheap, and the other forces are weak. So the iteration is in two loops: an
inner one with the other forces held, and an outer one, which as a rule needs them only twice.

Units are km and days, and the axes are the inertial ones. A fraction s of a step runs from 0 to 1.

This is the implicit Gauss Runge–Kutta method (Butcher, 1964, Implicit Runge–Kutta processes), in Nyström's form for
second-order equations, solved by fixed-point iteration. See also Hairer, Lubich and Wanner (2006, Geometric Numerical
Integration).
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial, legendre

from sweep.gravity.model import Model
from sweep.theory.expansion.moment import moment_at
from sweep.theory.forces import Forces, total_acceleration
from sweep.theory.jit.compiling import inlined, inner
from sweep.theory.jit.lanes import LANES, Lanes, bits_above, lane_array, load, shared, spread, sqrt, store
from sweep.theory.jit.vectors import Vector, combined, dot, into, load_vector, out_of, scaled, store_vector

_SETTLED = 1e-14  # of the central pull: an error in the acceleration that is left as it is
_AT_FIRST = 1e-7  # likewise, before the other forces are known
_MOST_PASSES, _MOST_INNER_PASSES = 8, 30

PATH_TERMS = LANES + 2
"""A path is by [axis, power]: the position as a polynomial in 2s − 1, which runs from −1 to 1."""

_ACCELERATION, _SCRATCH = 0, 3  # rows of the work array

# The sums over the nodes: the path's terms, what is added to the last position and velocity, and the last two Legendre
# coefficients of the acceleration itself. They fill two rows of lanes.
_PATH, _END, _TAIL, _SUMS = 0, PATH_TERMS, PATH_TERMS + 2, 2 * LANES


class Scheme(NamedTuple):
    """Each matrix gives what the acceleration at node j adds, for a step of length 1."""

    nodes: np.ndarray  # [node]: fractions of the step
    to_nodes: np.ndarray  # [j, node]: to the position at each node
    to_velocities: np.ndarray  # [j, node]: to the velocity at each node
    to_sums: np.ndarray  # [row of lanes, j, lane]
    bulge: float  # 3/2 J2 R², in km². It only hastens the iteration
    work: np.ndarray  # lanes, so each thread needs its own Scheme
    sums: np.ndarray  # [axis, sum], of the last step that was solved


class _MainPull(NamedTuple):
    """What the pull of the centre and of J2 depends on."""

    gm: float  # km³/day²
    bulge: float  # as in Scheme
    pole: Vector  # a unit vector, at each node


def scheme(model: Model) -> Scheme:
    nodes, to_nodes, to_velocities, to_sums = _matrices()
    bulge = float(-1.5 * np.sqrt(5) * model.c[2, 0] * model.radius**2)
    return Scheme(
        nodes, to_nodes, to_velocities, to_sums, bulge, lane_array(_SCRATCH + 1), lane_array(6).reshape(3, _SUMS)
    )


@cache
def _matrices() -> tuple[np.ndarray, ...]:
    x, weights = legendre.leggauss(LANES)  # x = 2s − 1
    nodes, weights = (x + 1) / 2, weights / 2
    to_legendre = legendre.legvander(x, LANES - 1) * weights[:, None] * (2 * np.arange(LANES) + 1)
    twice_integrated = legendre.legint(to_legendre, m=2, lbnd=-1, scl=0.5, axis=1)
    to_nodes = legendre.legval(x, twice_integrated.T)
    to_velocities = legendre.legval(x, legendre.legint(to_legendre, lbnd=-1, scl=0.5, axis=1).T)
    to_path = np.array([legendre.Legendre(row).convert(kind=Polynomial).coef for row in twice_integrated])
    to_end = np.column_stack([weights * (1 - nodes), weights])
    to_sums = np.hstack([to_path, to_end, to_legendre[:, -2:], np.zeros((LANES, _SUMS - _TAIL - 2))])
    return tuple(map(np.ascontiguousarray, (nodes, to_nodes, to_velocities, np.split(to_sums, 2, axis=1))))


@inlined
def solve_step(forces: Forces, scheme: Scheme, day: float, step: float, position: Vector, velocity: Vector) -> bool:
    """Find the accelerations at the nodes, and leave their sums in the scheme. False if they do not settle."""
    elapsed = step * load(scheme.nodes, 0)
    moment = moment_at(forces.sky, forces.own, day + elapsed)
    coasting = combined(spread(1.0), position, elapsed, velocity)
    zero = spread(0.0)
    others = zero, zero, zero
    pull = forces.gm / dot(position, position)  # the size against which errors are judged
    axes, last_change, within = moment.body_axes, 0.0, _AT_FIRST
    main = _MainPull(forces.gm, scheme.bulge, axes[2])
    store_vector(scheme.work, _ACCELERATION, _pull_at(main, _on_a_circle(forces.gm, elapsed, position, velocity)))
    for count in range(_MOST_PASSES):
        places = _with_others_held(main, scheme, step, coasting, others, within * pull)
        velocities = combined(spread(1.0), velocity, step, _integrated(scheme, scheme.to_velocities))
        every = out_of(axes, total_acceleration(forces, moment, into(axes, places), into(axes, velocities)))
        held, others = others, combined(1.0, every, -1.0, _of_the_bulge(main, places))
        change = _largest_difference(scheme, others, held)
        if change * change <= _SETTLED * pull * last_change:  # each pass shrinks the change by about the same factor
            _with_others_held(main, scheme, step, coasting, others, _SETTLED * pull)
            break
        if count == 0:  # the weaker the other forces are, the less it matters just where they are taken
            within = min(max(0.1 * pull / change, 1.0) * _SETTLED, _AT_FIRST)
        last_change = change
    else:
        return False
    for axis in range(3):
        for row in range(2):
            store(scheme.sums[axis], row, _along(scheme, scheme.to_sums[row], axis))
    return True


@inner
def _on_a_circle(gm: float, elapsed: Lanes, position: Vector, velocity: Vector) -> Vector:
    """A first guess at the nodes: Lagrange's f and g series, as they are if the distance does not change."""
    r_squared = dot(position, position)
    angle_squared = gm / (r_squared * np.sqrt(r_squared)) * elapsed * elapsed
    f = 1.0 - angle_squared * (1 / 2 - angle_squared * (1 / 24 - angle_squared * (1 / 720)))
    g = elapsed * (1.0 - angle_squared * (1 / 6 - angle_squared * (1 / 120)))
    return combined(f, position, g, velocity)


@inlined
def _with_others_held(
    main: _MainPull, scheme: Scheme, step: float, coasting: Vector, others: Vector, within: float
) -> Vector:
    """Iterate on the main pull, and return the positions at the nodes."""
    places = coasting
    for _ in range(_MOST_INNER_PASSES):
        places = combined(1.0, coasting, step * step, _integrated(scheme, scheme.to_nodes))
        now = combined(1.0, _pull_at(main, places), 1.0, others)
        change = combined(1.0, now, -1.0, load_vector(scheme.work, _ACCELERATION))
        store_vector(scheme.work, _ACCELERATION, now)
        if not bits_above(dot(change, change), within * within):
            break
    return places


@inner
def _integrated(scheme: Scheme, matrix: np.ndarray) -> Vector:
    """What the accelerations add at each node, by matrix[j, node]."""
    return _along(scheme, matrix, 0), _along(scheme, matrix, 1), _along(scheme, matrix, 2)


@inner
def _along(scheme: Scheme, matrix: np.ndarray, axis: int) -> Lanes:
    """It is two sums, so that neither waits for the other."""
    even = odd = spread(0.0)
    for j in range(0, LANES, 2):
        even += shared(scheme.work, (_ACCELERATION + axis) * LANES + j) * load(matrix, j)
        odd += shared(scheme.work, (_ACCELERATION + axis) * LANES + j + 1) * load(matrix, j + 1)
    return even + odd


@inner
def _pull_at(main: _MainPull, position: Vector) -> Vector:
    """The acceleration by the centre and J2, in km/day², at each node's position."""
    inverse_square = 1.0 / dot(position, position)
    central = -main.gm * inverse_square * inverse_square * sqrt(dot(position, position))
    return combined(central, position, 1.0, _of_the_bulge(main, position))


@inner
def _of_the_bulge(main: _MainPull, position: Vector) -> Vector:
    """J2's acceleration: −(3/2) J2 GM R² / r⁵ times (1 − 5 z²/r²) along the position, and 2z along the pole."""
    inverse_square, z = 1.0 / dot(position, position), dot(position, main.pole)
    size = -main.gm * main.bulge * inverse_square * inverse_square * inverse_square * sqrt(dot(position, position))
    return combined(size * (1.0 - 5.0 * z * z * inverse_square), position, size * (2.0 * z), main.pole)


@inner
def _largest_difference(scheme: Scheme, u: Vector, v: Vector) -> float:
    """Roughly: the root of the sum of its squares over the nodes."""
    difference = combined(1.0, u, -1.0, v)
    store(scheme.work, _SCRATCH, dot(difference, difference))
    total = 0.0
    for lane in range(LANES):
        total += scheme.work[_SCRATCH, lane]
    return np.sqrt(total)


@inner
def _sum(scheme: Scheme, which: int) -> Vector:
    """One of the last step's sums over the nodes, along the three axes. `which` counts from _PATH, _END or _TAIL."""
    return scheme.sums[0, which], scheme.sums[1, which], scheme.sums[2, which]


@inner
def roughness(scheme: Scheme) -> float:
    """Of a solved step: the size of the acceleration's last two Legendre terms, which grows as the step⁶ or faster."""
    sixth, seventh = _sum(scheme, _TAIL), _sum(scheme, _TAIL + 1)
    return np.sqrt(dot(sixth, sixth) + dot(seventh, seventh))


@inner
def end_of_step(scheme: Scheme, step: float, position: Vector, velocity: Vector) -> tuple[Vector, Vector]:
    """The position and velocity after a solved step."""
    drift = combined(step, velocity, step * step, _sum(scheme, _END))
    return combined(1.0, position, 1.0, drift), combined(1.0, velocity, step, _sum(scheme, _END + 1))


@inner
def fill_path(path: np.ndarray, scheme: Scheme, step: float, position: Vector, velocity: Vector) -> None:
    """The path through a solved step."""
    for power in range(PATH_TERMS):
        term = _sum(scheme, _PATH + power)
        for axis in range(3):
            path[axis, power] = step * step * term[axis]
    for axis in range(3):
        path[axis, 0] += position[axis] + 0.5 * step * velocity[axis]
        path[axis, 1] += 0.5 * step * velocity[axis]


@inner
def place_on(path: np.ndarray, s: Lanes) -> Vector:
    """The position at a fraction of the step: a float, or lanes."""
    u = 2.0 * s - 1.0
    x = y = z = 0.0 * u
    for power in range(PATH_TERMS - 1, -1, -1):
        x, y, z = x * u + path[0, power], y * u + path[1, power], z * u + path[2, power]
    return x, y, z


@inner
def velocity_on(path: np.ndarray, s: Lanes, step: float) -> Vector:
    u = 2.0 * s - 1.0
    x = y = z = 0.0 * u
    for power in range(PATH_TERMS - 1, 0, -1):
        x, y, z = x * u + power * path[0, power], y * u + power * path[1, power], z * u + power * path[2, power]
    return scaled(2 / step, (x, y, z))
