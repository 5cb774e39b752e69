"""How high an orbit goes while it lasts. Both methods note that at every step."""

from sweep.gravity.model import Model
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    return Looks()


def watch(track: Track, request: Request) -> Arrays:
    return {"max_altitude": track.outcome.max_altitude}
