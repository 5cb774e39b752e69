"""The averaged equations of motion, for the state (j, e): the scaled angular momentum and the eccentricity vector.

|j| = √(1 − e²). Both vectors are in the body's frame at day 0, so nothing is singular at e = 0 or on the equator.
"""

import math
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.expansion.field_sums import (
    ARGP,
    ECCENTRICITY,
    INCLINATION,
    RAAN,
    RATIO,
    SHRINK,
    FieldTables,
    field_sums,
    field_tables,
)
from sweep.theory.forces import j2_squared
from sweep.theory.jit.compiling import compiled
from sweep.theory.jit.lanes import LANES

Vector = tuple[float, float, float]


class Forces(NamedTuple):
    """A Model as compiled code takes it, in km, days and radians."""

    field: FieldTables
    gm: float
    radius: float
    spin: float
    tide: float
    j2_squared: float

    @classmethod
    def of(cls, model: Model) -> "Forces":
        spin = math.radians(model.spin_rate()) if model.turns else 0.0
        return cls(field_tables(model), model.gm * DAY**2, model.radius, spin, model.tide * DAY**2, model.j2_squared)


@compiled
def derivatives(
    forces: Forces,
    a: np.ndarray,
    day: np.ndarray,
    state: np.ndarray,
    out: np.ndarray,
    work: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Fill out[6, lane] with the rates of state[6, lane]. `scratch` is [19, lane]."""
    orbits, sums, apse, toward = scratch[:9], scratch[9:14], scratch[14:17], scratch[17:19]
    for lane in range(LANES):
        normal, node = plane(state[0, lane], state[1, lane], state[2, lane])
        ahead = cross(normal, node)
        vector = (state[3, lane], state[4, lane], state[5, lane])
        x, y = dot(vector, node), dot(vector, ahead)
        e = math.sqrt(x * x + y * y)
        cos_argp, sin_argp = (x / e, y / e) if e > 1e-140 else (1.0, 0.0)
        cos_turn, sin_turn = math.cos(forces.spin * day[lane]), math.sin(forces.spin * day[lane])
        orbits[RAAN, lane] = node[0] * cos_turn + node[1] * sin_turn
        orbits[RAAN + 1, lane] = node[1] * cos_turn - node[0] * sin_turn
        orbits[INCLINATION, lane], orbits[INCLINATION + 1, lane] = normal[2], ahead[2]
        orbits[ARGP, lane], orbits[ARGP + 1, lane] = cos_argp, sin_argp
        orbits[ECCENTRICITY, lane], orbits[SHRINK, lane] = e, 1 / (1 + e)
        orbits[RATIO, lane] = forces.radius / (a[lane] * (1 - e))
        toward[0, lane], toward[1, lane] = cos_turn, sin_turn
        for k in range(3):
            apse[k, lane] = cos_argp * node[k] + sin_argp * ahead[k]

    field_sums(forces.field, orbits, work, sums)

    for lane in range(LANES):
        normal, _ = plane(state[0, lane], state[1, lane], state[2, lane])
        p = (apse[0, lane], apse[1, lane], apse[2, lane])
        q = cross(normal, p)
        e, n = orbits[ECCENTRICITY, lane], math.sqrt(forces.gm / a[lane]) / a[lane]
        eta, scale = math.sqrt(1 - e * e), n * orbits[SHRINK, lane]
        # ė, e times the turning of periapsis in the plane, and the turning of the plane about p and q
        e_dot = -scale * eta * eta * sums[1, lane]
        swing = scale * (eta * eta * sums[0, lane] + e * sums[2, lane])
        about_p, about_q = scale * sums[3, lane], scale * sums[4, lane]
        if forces.tide:
            primary, pull = (toward[0, lane], toward[1, lane], 0.0), 1.5 * forces.tide / n
            along, beside, above = dot(primary, p), dot(primary, q), dot(primary, normal)
            e_dot -= 5 * pull * e * eta * along * beside
            swing += pull * e * eta * (4 * along * along - beside * beside - 1)
            about_p += pull * (1 + 4 * e * e) / eta * along * above
            about_q += pull * eta * beside * above
        if forces.j2_squared:
            size = forces.j2_squared * n * (forces.radius / a[lane]) ** 4
            cos_argp, sin_argp = orbits[ARGP, lane], orbits[ARGP + 1, lane]
            added_e_dot, added_swing, i_dot, raan_dot = j2_squared.averaged_rates(
                e, normal[2], orbits[INCLINATION + 1, lane], cos_argp, sin_argp
            )
            e_dot += size * added_e_dot
            swing += size * added_swing
            about_p += size * (raan_dot * p[2] + i_dot * cos_argp)
            about_q += size * (raan_dot * q[2] - i_dot * sin_argp)
        for k in range(3):
            out[k, lane] = eta * (about_q * p[k] - about_p * q[k]) - e * e_dot / eta * normal[k]
            out[3 + k, lane] = e_dot * p[k] + swing * q[k] - e * about_q * normal[k]


@compiled
def plane(x: float, y: float, z: float) -> tuple[Vector, Vector]:
    """Unit vectors along an angular momentum and to its ascending node; the x axis if there is no node."""
    sine, size = math.sqrt(x * x + y * y), math.sqrt(x * x + y * y + z * z)
    return (x / size, y / size, z / size), (-y / sine, x / sine, 0.0) if sine > 1e-140 else (1.0, 0.0, 0.0)


@compiled
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@compiled
def dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
