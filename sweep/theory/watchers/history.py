"""The orbit itself on the days that were asked for: its mean elements, or the states of its flight."""

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.elements.kepler import State
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.flight.flying import Flight
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    assert request.history_days is not None
    return Looks(request.history_days)


def watch(track: Track, request: Request) -> Arrays:
    """Each is by [orbit, day]."""
    if isinstance(track.outcome, Flight):
        return dict(zip(State._fields, np.moveaxis(track.outcome.states, -1, 0), strict=True))
    return dict(zip(HISTORY, np.moveaxis(track.elements, -1, 0), strict=True))
