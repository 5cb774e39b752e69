"""What lies under an orbit: the Moon's terrain or the Earth's coasts, the sites and the area."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.colors import LightSource

from sweep.design.scene import Globe
from sweep.gravity.body import is_the_moon
from sweep.gravity.terrain import moon_terrain

_EVERY = 4  # pixels of the terrain, which leaves half a degree


def credit_of(globe: Globe) -> str:
    if is_the_moon(globe.name):
        return "Terrain: LOLA, NASA"
    return "Coasts: Natural Earth" if _is_the_earth(globe) else ""


def _is_the_earth(globe: Globe) -> bool:
    return globe.name.strip().lower().removesuffix("-inpe") == "earth"


def coasts_of(globe: Globe) -> np.ndarray:
    """By [point, (longitude, latitude)], with NaN between the lines. Only the Earth has any."""
    return _coasts() if _is_the_earth(globe) else np.empty((0, 2))


@cache
def _coasts() -> np.ndarray:
    """scripts/cut_coasts.py makes the table."""
    with np.load(Path(__file__).with_name("coasts.npz")) as table:
        return np.insert(table["hundredths"] / 100, table["ends"], np.nan, axis=0)


def relief_of(globe: Globe) -> np.ndarray | None:
    """Greys from 0 to 1, by [row, column], from the north and from 180° west. High ground is light."""
    return _relief() if is_the_moon(globe.name) else None


@cache
def _relief() -> np.ndarray:
    terrain = moon_terrain()
    heights = terrain.step * terrain.heights[_EVERY // 2 :: _EVERY, _EVERY // 2 :: _EVERY]
    km = np.pi * terrain.radius / len(heights)
    shading = LightSource().hillshade(heights, vert_exag=4, dx=km, dy=km)
    return np.asarray(0.42 + 0.3 * shading + 0.28 * (heights - heights.min()) / np.ptp(heights))


def within_a_turn(longitudes: np.ndarray, latitudes: np.ndarray, west: float = -180) -> tuple[np.ndarray, np.ndarray]:
    """A line on a map that starts at this longitude. Where it crosses the edge it runs up to it, and is broken."""
    x = west + (longitudes - west) % 360
    before = np.flatnonzero(abs(np.diff(x)) > 180)
    edge = np.where(x[before] > x[before + 1], west + 360, west)
    other_edge = 2 * west + 360 - edge
    near, far = abs(edge - x[before]), abs(x[before + 1] - other_edge)
    crossing = latitudes[before] + np.diff(latitudes)[before] * near / np.maximum(near + far, 1e-12)
    at, gap = np.repeat(before + 1, 3), np.full(len(before), np.nan)
    return np.insert(x, at, _in_turn([edge, gap, other_edge])), np.insert(
        latitudes, at, _in_turn([crossing, gap, crossing])
    )


def _in_turn(columns: Sequence[np.ndarray]) -> np.ndarray:
    return np.column_stack(columns).ravel()
