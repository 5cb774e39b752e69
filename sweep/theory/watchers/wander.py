"""How far a start strays from its design, as tuning measures it. NaN if it goes too deep to be followed."""

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.evolution.tuning import departures, sample_days
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    return Looks(sample_days(request.days), floor=model.deepest)


def watch(track: Track, request: Request) -> Arrays:
    assert request.aim and track.starts.design
    parts = departures(track.model, request.aim, track.starts.design, track.elements)
    return {"wander": np.sqrt(np.mean(np.sum(parts**2, axis=2), axis=1))}
