"""A skyline from the Moon's terrain, by casting rays (Mazarico and others, 2011, Icarus 211, 1066)."""

from functools import lru_cache

import numpy as np

from sweep.theory.ground import lunar_ground, radii_under

AZIMUTHS = 1440
"""In a skyline: its elevations are at so many even steps, from north through east."""

NEAREST, FARTHEST = 3.8, 300.0
"""Km. The first is a pixel of the terrain, and nothing nearer can be told from the site's own ground."""

_SPACING = 1.0  # km along a ray


@lru_cache(maxsize=64)
def terrain_skyline(latitude: float, longitude: float, height: float) -> tuple[float, np.ndarray]:
    """For a place at this height over the terrain: its distance from the centre, and its skyline. Angles are radians.

    The place is found on the terrain's own map, in the mean-Earth axes that lunar sites are quoted in.
    """
    ground = lunar_ground()
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    up = np.array([np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)])
    azimuths = 2 * np.pi * np.arange(AZIMUTHS) / AZIMUTHS
    headings = np.outer(np.cos(azimuths), np.cross(up, east)) + np.outer(np.sin(azimuths), east)
    angles = np.arange(NEAREST, FARTHEST, _SPACING) / ground.radius
    places = np.cos(angles)[:, None, None] * up + np.sin(angles)[:, None, None] * headings  # by [distance, azimuth, 3]
    radii = radii_under(ground, np.vstack([up, places.reshape(-1, 3)]) @ ground.to_map)
    eye, radii = radii[0] + height, radii[1:].reshape(len(angles), AZIMUTHS)
    elevations = np.arctan2(radii * np.cos(angles)[:, None] - eye, radii * np.sin(angles)[:, None])
    return float(eye), elevations.max(axis=0)


def listed_skyline(points: np.ndarray) -> np.ndarray:
    """From degrees by [point, (azimuth, elevation)], joined by straight lines."""
    azimuths, elevations = np.vstack([points[-1] - [360, 0], points, points[0] + [360, 0]]).T
    return np.radians(np.interp(360 * np.arange(AZIMUTHS) / AZIMUTHS, azimuths, elevations))
