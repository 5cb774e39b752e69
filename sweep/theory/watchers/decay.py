"""The range about a lifetime with drag.

The earliest end has the high solar cycle, and air that is thicker by its own error. The latest has the low cycle, and
air that is as much thinner. On observed days, and in constant weather, only the air's error is left.
"""

from dataclasses import replace

import numpy as np

from sweep.gravity.equipping import equipped
from sweep.gravity.model import Model
from sweep.theory.evolution.propagation import evolve
from sweep.theory.watchers.needs import AIR_ERROR
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    return Looks()


def watch(track: Track, request: Request) -> Arrays:
    """More drag need not end a transfer orbit sooner, so the three lifetimes are put in order."""
    lifetimes, days = [track.outcome.lifetime], np.array([request.days])
    for model in extremes(track.model) if track.model.has_drag else ():
        evolution = evolve(model, track.starts, days, with_histories=False, on_progress=track.on_progress)
        lifetimes.append(evolution.lifetime)
    is_held = np.isfinite(track.plans.dv).all(axis=1) if track.plans else False  # in any air, at some cost
    lives = np.where(is_held, lifetimes[0], lifetimes)
    return {"lifetime_earliest": lives.min(axis=0), "lifetime_latest": lives.max(axis=0)}


def extremes(model: Model) -> list[Model]:
    """The set with the most drag that is likely, and with the least."""
    craft, weather = model.spacecraft, model.weather
    return [
        equipped(model, craft._replace(cd=craft.cd * (1 + sign * AIR_ERROR)), replace(weather, cycle=cycle))
        for sign, cycle in ((1, "high"), (-1, "low"))
    ]
