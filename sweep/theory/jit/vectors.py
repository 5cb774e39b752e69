"""Vectors in space and angles, for compiled code. A vector is a tuple of three floats, or of three lanes."""

import math
from typing import TypeAlias

import numpy as np

from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import Lanes, if_above, load, rint, spread, sqrt, store

Vector: TypeAlias = tuple[Lanes, Lanes, Lanes]

Axes: TypeAlias = tuple[Vector, Vector, Vector]
"""The x, y and z axes of one frame, as unit vectors in another."""


@inner
def dot(u: Vector, v: Vector) -> Lanes:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inner
def cross(u: Vector, v: Vector) -> Vector:
    return u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]


@inner
def scaled(factor: Lanes, v: Vector) -> Vector:
    return factor * v[0], factor * v[1], factor * v[2]


@inner
def combined(f: Lanes, u: Vector, g: Lanes, v: Vector) -> Vector:
    """f u + g v."""
    return f * u[0] + g * v[0], f * u[1] + g * v[1], f * u[2] + g * v[2]


@inner
def unit(v: Vector) -> Vector:
    return scaled(1.0 / sqrt(dot(v, v)), v)


@inner
def larger(x: Lanes, y: Lanes) -> Lanes:
    """In each lane. It is `x` where `y` is NaN, as is the next."""
    return if_above(y, x, y, x)


@inner
def smaller(x: Lanes, y: Lanes) -> Lanes:
    return if_above(x, y, y, x)


@inner
def into(axes: Axes, v: Vector) -> Vector:
    """The components of a vector along the axes."""
    return dot(axes[0], v), dot(axes[1], v), dot(axes[2], v)


@inner
def out_of(axes: Axes, v: Vector) -> Vector:
    """The vector that has these components along the axes: the inverse of `into`."""
    x, y, z = axes
    return (
        v[0] * x[0] + v[1] * y[0] + v[2] * z[0],
        v[0] * x[1] + v[1] * y[1] + v[2] * z[1],
        v[0] * x[2] + v[1] * y[2] + v[2] * z[2],
    )


@inner
def load_vector(table: np.ndarray, row: int) -> Vector:
    """Three rows of lanes, from this one on."""
    return load(table, row), load(table, row + 1), load(table, row + 2)


@inner
def store_vector(table: np.ndarray, row: int, v: Vector) -> None:
    store(table, row, v[0])
    store(table, row + 1, v[1])
    store(table, row + 2, v[2])


@inner
def cos_sin_of_turns(turns: Lanes) -> tuple[Lanes, Lanes]:
    """The cosine and sine of 2π × `turns`, in lanes, to within 10⁻¹⁵.

    Whole turns are taken off. A quarter of what is left is small enough for Taylor's series, and is doubled twice.
    """
    angle = (turns - rint(turns)) * (math.pi / 2)
    square = angle * angle
    cos, sin = spread(1.0), spread(1.0)
    for power in range(16, 0, -2):
        cos = 1.0 - cos * square * (1 / (power * (power - 1)))
        sin = 1.0 - sin * square * (1 / (power * (power + 1)))
    sin *= angle
    for _ in range(2):
        cos, sin = cos * cos - sin * sin, 2.0 * cos * sin
    return cos, sin


@inner
def cos_sin_of_degrees(degrees: Lanes) -> tuple[Lanes, Lanes]:
    """In lanes, and exact at right angles: those are taken off first, and put back as a turn by 1, i, −1 or −i."""
    quarters = rint(degrees / 90.0)
    cos, sin = cos_sin_of_turns((degrees - 90.0 * quarters) / 360.0)
    quarters -= 4.0 * rint(0.25 * quarters)  # from −2 to 2
    size = if_above(quarters, 0.0, quarters, -quarters)
    real, imaginary = 1.0 - size, quarters * (2.0 - size)
    return cos * real - sin * imaginary, sin * real + cos * imaginary


@inner
def turns_of(cos: Lanes, sin: Lanes) -> Lanes:
    """The angle of the point (cos, sin), from −½ to ½ of a turn, in lanes, to within 10⁻⁸.

    The polynomial for the first octant is 4.4.49 of Abramowitz and Stegun (1964).
    """
    x, y = larger(cos, -cos), larger(sin, -sin)
    tangent = smaller(x, y) / larger(larger(x, y), spread(1e-300))
    square, series = tangent * tangent, spread(0.0028662257)
    for term in (-0.0161657367, 0.0429096138, -0.07528964, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528):
        series = series * square + term
    turns = tangent * (1.0 + series * square) * (0.5 / math.pi)
    turns = if_above(y, x, 0.25 - turns, turns)
    turns = if_above(-cos, 0.0, 0.5 - turns, turns)
    return if_above(-sin, 0.0, -turns, turns)
