"""The Moon's terrain. scripts/cut_terrain.py makes the table."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from sweep.errors import InputError
from sweep.gravity.body import Body, is_the_moon


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights above a sphere, in the mean-Earth axes. Pixels are square, and run from the north and from 180° west."""

    source: str
    checksum: str  # SHA-256 of the grid that it was cut from
    radius: float  # km, the sphere's
    step: float  # km, the unit of `heights`
    heights: np.ndarray  # [row, column]


def has_terrain(body: Body) -> bool:
    return is_the_moon(body.name)


def check_has_terrain(body: Body, variable: str) -> None:
    if not has_terrain(body):
        raise InputError(
            f"{variable} needs terrain, and sweep has that only for the Moon, not for {body.name}. Ask for "
            "min_altitude and lifetime, which use a sphere."
        )


@cache
def moon_terrain() -> Terrain:
    with np.load(Path(__file__).parent / "data" / "moon_terrain.npz") as table:
        heights = np.cumsum(table["rises"] + table["excess"], axis=1, dtype=np.int16)
        return Terrain(
            str(table["source"]), str(table["sha256"]), float(table["radius"]), float(table["step"]), heights
        )
