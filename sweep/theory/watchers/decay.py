"""The range about a lifetime with drag.

The earliest end has the high solar cycle, and air that is thicker by its own error. The latest has the low cycle, and
air that is as much thinner. On observed days, and in constant weather, only the air's error is left. An orbit with
limits is held in each air in which that can be done, and is left alone in the others.
"""

from dataclasses import replace

import numpy as np

from sweep.gravity.equipping import equipped
from sweep.gravity.model import Model
from sweep.theory.evolution.propagation import evolve
from sweep.theory.watchers.needs import AIR_ERROR
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track


def sample_times(model: Model, request: Request) -> SampleTimes:
    return SampleTimes()


def watch(track: Track, request: Request) -> Arrays:
    """More drag need not end a transfer orbit sooner, so the three lifetimes are put in order."""
    lifetimes = [track.outcome.lifetime]
    if track.model.has_drag:
        thick, thin = extremes(track.model)
        is_lost = np.isnan(track.plans.dv).any(axis=1) if track.plans else np.ones(len(track.starts), bool)
        lifetimes.append(_lifetimes_in(thick, track, request, np.arange(len(track.starts))))
        lifetimes.append(lifetimes[0].copy())  # what is held in the likeliest air lasts in thinner air too
        lifetimes[-1][is_lost] = _lifetimes_in(thin, track, request, np.flatnonzero(is_lost))
    return {"lifetime_earliest": np.min(lifetimes, axis=0), "lifetime_latest": np.max(lifetimes, axis=0)}


def _lifetimes_in(air: Model, track: Track, request: Request, which: np.ndarray) -> np.ndarray:
    """Of some orbits, in another air. One that would fall there is held, if its limits can be kept in that air."""
    starts, days = track.starts.take(which), request.days
    lifetimes = evolve(air, starts, np.array([days]), with_histories=False, on_progress=track.on_progress).lifetime
    falling = np.flatnonzero(np.isfinite(lifetimes))
    if request.hold and falling.size:
        held = Request(days=days, watchers=("fate",), hold=request.hold)
        lifetimes[falling] = track.follow(air, starts.take(falling), held, track.on_progress)["lifetime"]
    return lifetimes


def extremes(model: Model) -> list[Model]:
    """The set with the most drag that is likely, and with the least."""
    craft, weather = model.spacecraft, model.weather
    return [
        equipped(model, craft._replace(cd=craft.cd * (1 + sign * AIR_ERROR)), replace(weather, cycle=cycle))
        for sign, cycle in ((1, "high"), (-1, "low"))
    ]
