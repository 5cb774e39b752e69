"""What comes with any orbit that is followed, by either method, so that these watchers have only to name it."""

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.flight.flying import Flight
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track


def sample_times(model: Model, request: Request) -> SampleTimes:
    return SampleTimes()


def fate(track: Track, request: Request) -> Arrays:
    """How long an orbit lasts, and how low it comes."""
    found = {"lifetime": track.outcome.lifetime, "min_altitude": track.outcome.min_altitude}
    if isinstance(track.outcome, Flight):
        found["escaped"] = track.outcome.escaped
    return found


def summit(track: Track, request: Request) -> Arrays:
    return {"max_altitude": track.outcome.max_altitude}


def start(track: Track, request: Request) -> Arrays:
    """Of use where the start is solved for."""
    return {f"start_{name}": getattr(track.starts, name) for name in ("a", "e", "i", "argp")}


def fuel(track: Track, request: Request) -> Arrays:
    """With the arrays of the plans too: those of the burns by [orbit, burn day], and the rest as in plans.py."""
    plans = track.plans
    assert plans
    total = plans.dv.sum(axis=1)
    found = {"hold_dv": total, "hold_burns": np.where(np.isnan(total), np.nan, (plans.dv > 0).sum(axis=1))}
    found["hold_unconverged"] = plans.is_unconverged
    found |= {f"burn_{name}": plans.after[..., k] for k, name in enumerate(HISTORY)}
    found |= {name: getattr(plans, name) for name in ("lost_on", "short_by", "targets", "impulse_days")}
    return found | {"burn_dv": plans.dv}
