"""The point of the ground that is under a spacecraft."""

from typing import NamedTuple

import erfa
import numpy as np


class Subpoint(NamedTuple):
    latitude: np.ndarray  # degrees; geodetic, on an ellipsoid
    longitude: np.ndarray  # east, from 0° to 360°
    altitude: np.ndarray  # km, along the vertical


def under(places: np.ndarray, turned: np.ndarray, surface: float, flattening: float) -> Subpoint:
    """`places` are by [..., 3], in km, in the axes of their days; and the body has `turned` so many degrees in those.

    The ellipsoid's equator has the radius `surface`. ERFA solves for the vertical by the method of Fukushima (2006).
    """
    is_known = np.isfinite(places).all(axis=-1)
    longitude, latitude, altitude = erfa.gc2gde(surface, flattening, np.where(is_known[..., None], places, surface))
    found = np.degrees(latitude), (np.degrees(longitude) - turned) % 360, altitude
    return Subpoint(*(np.where(is_known, each, np.nan) for each in found))
