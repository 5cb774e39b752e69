"""How long a held orbit takes to come down, once its mission is over and it is left alone."""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.sky.epochs import Epoch, days_left
from sweep.theory.evolution.propagation import evolve
from sweep.theory.starts import Starts
from sweep.theory.watchers.decay import extremes
from sweep.theory.watchers.needs import DISPOSAL_YEARS
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Looks, Track


def looks(model: Model, request: Request) -> Looks:
    return Looks(np.array([request.days]))


def watch(track: Track, request: Request) -> Arrays:
    """0 for an orbit that is down already; NaN for one that is still up when the dates that are covered run out."""
    model, span = track.model, 365.25 * DISPOSAL_YEARS
    if model.sky:
        last_day = Epoch.of(model.sky.epoch.date + request.days)
        model, span = replace(model, sky=replace(model.sky, epoch=last_day)), min(span, days_left(last_day))
    a, e, i, raan, argp = track.elements[:, 0].T
    ends = Starts.of(
        model, a, e, i, raan - (model.spin or 0) * request.days, argp, area_to_mass=track.starts.area_to_mass
    )

    airs = [model, *extremes(model)[1:]] if model.has_drag else [model]
    days = np.array([span])
    falls = [evolve(each, ends, days, with_histories=False, on_progress=track.on_progress).lifetime for each in airs]
    lives = np.where(np.isfinite(track.outcome.lifetime), 0, falls)
    if span < 365.25 * DISPOSAL_YEARS:
        lives[np.isinf(lives)] = np.nan
    return {"disposal_days": lives[0], "disposal_days_latest": lives.max(axis=0)}
