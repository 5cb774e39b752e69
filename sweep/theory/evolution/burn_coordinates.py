"""The five coordinates in which burns are given. They stay regular at e = 0, and on the equator.

    tilted        a,   z = e exp(iω),         i,   Ω
    equatorial    a,   z = e exp(i(ω ± Ω)),   the tilt from the equator times exp(±iΩ)

An orbit's `sense` says which it has: 0 for the first, or else the sign, which is −1 if it is retrograde. Angles are in
radians. These functions take floats in compiled code, and arrays in Python.
"""

from typing import Any

import numpy as np

from sweep.theory.jit.compiling import inner

A, Z_X, Z_Y, PLANE_X, PLANE_Y = range(5)

_EQUATORIAL = 10.0  # degrees

Five = tuple[Any, Any, Any, Any, Any]


def sense_of(i: np.ndarray) -> np.ndarray:
    """That which suits an orbit with this inclination, in degrees."""
    return 1.0 * (i < _EQUATORIAL) - 1.0 * (i > 180 - _EQUATORIAL)


@inner
def to_coordinates(elements: Five, sense: float) -> Five:
    a, e, i, raan, argp = elements
    apse = argp + sense * raan
    if not sense:
        return a, e * np.cos(apse), e * np.sin(apse), i, raan
    tilt = i if sense > 0 else np.pi - i
    return a, e * np.cos(apse), e * np.sin(apse), tilt * np.cos(raan), sense * tilt * np.sin(raan)


@inner
def to_elements(coordinates: Five, sense: float) -> Five:
    """The inverse, give or take whole turns."""
    a, z_x, z_y, i, raan = coordinates
    if sense:
        tilt, raan = np.hypot(i, raan), sense * np.arctan2(raan, i)
        i = tilt if sense > 0 else np.pi - tilt
    return a, np.hypot(z_x, z_y), i, raan, np.arctan2(z_y, z_x) - sense * raan


def coordinates_of(history: np.ndarray, sense: float) -> np.ndarray:
    """From [..., (a, e, i, Ω, ω)] in degrees, to [..., coordinate]."""
    a, e, i, raan, argp = np.moveaxis(history, -1, 0)
    return np.stack(to_coordinates((a, e, np.radians(i), np.radians(raan), np.radians(argp)), sense), axis=-1)


def joined(a: np.ndarray | float = 0.0, z: np.ndarray | complex = 0j, plane: np.ndarray | complex = 0j) -> np.ndarray:
    """By [..., coordinate], from parts that broadcast."""
    return np.stack(np.broadcast_arrays(a, z.real, z.imag, plane.real, plane.imag), axis=-1)
