"""The longest eclipse, and the drift of the node's local time, over the days that an orbit lasts."""

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.theory.watchers.track import Arrays, Looks, Track, even_days

_LOOK_DAYS = 0.5


def looks(model: Model, request: Request) -> Looks:
    return Looks(even_days(request.days, int(np.ceil(request.days / _LOOK_DAYS))))


def watch(track: Track, request: Request) -> Arrays:
    sunlight = sunlight_along(track.model, track.elements, track.days)
    steps = np.diff(sunlight.ltan, prepend=sunlight.ltan[:, :1])
    drift = np.cumsum((steps + 12) % 24 - 12, axis=1)  # hours, counted on round the clock
    return {
        "max_eclipse": np.fmax.reduce(sunlight.eclipse, axis=1),
        "ltan_drift": 60 * np.fmax.reduce(abs(drift), axis=1),
    }
