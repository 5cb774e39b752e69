"""How far a stationary orbit strays from its slot. It is the spacecraft itself, with its daily swing."""

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.flight.flying import Flight
from sweep.theory.stationary import belt
from sweep.theory.stationary.longitudes import Slot, farthest
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track, even_days

_SAMPLES = 24  # in a revolution


def sample_times(model: Model, request: Request) -> SampleTimes:
    return SampleTimes(even_days(request.days, _SAMPLES * int(np.ceil(request.days / belt.turn_days(model)))))


def watch(track: Track, request: Request) -> Arrays:
    """With a history, it also gives the westernmost and easternmost offsets of each revolution, by [orbit, that]."""
    assert isinstance(track.outcome, Flight)
    east = np.empty(track.outcome.states.shape[:2])
    for n, (longitude, states) in enumerate(zip(track.starts.longitude, track.outcome.states, strict=True)):
        east[n] = Slot(track.model, longitude, request.days).east(track.days, states)
    found = {"longitude_drift": np.array([farthest(each) for each in east])}
    if request.history_days is not None:
        turns = np.unwrap(east[:, 1:], period=360).reshape(len(east), -1, _SAMPLES)
        days = np.broadcast_to(track.days[1:].reshape(-1, _SAMPLES).mean(axis=1), turns.shape[:2])
        found |= {"turn_days": days, "turn_west": turns.min(axis=2), "turn_east": turns.max(axis=2)}
    return found
