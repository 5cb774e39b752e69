"""How long an orbit lasts, and how low it comes. Both methods note these at every step."""

from sweep.gravity.model import Model
from sweep.theory.flight.flying import Flight
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    return Looks()


def watch(track: Track, request: Request) -> Arrays:
    found = {"lifetime": track.outcome.lifetime, "min_altitude": track.outcome.min_altitude}
    if isinstance(track.outcome, Flight):
        found["escaped"] = track.outcome.escaped
    return found
