"""Where a stationary orbit is flown to if it is left alone: it swings about a stable longitude, like a pendulum."""

from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress
from sweep.sky.epochs import days_left
from sweep.theory.elements.kepler import nearest
from sweep.theory.flight.flying import fly
from sweep.theory.starts import Starts
from sweep.theory.stationary import belt
from sweep.theory.stationary.longitudes import Slot

_SAMPLES = 4  # in a revolution. Their mean is free of the daily swing, and of the figure of eight of a tilted orbit
_SWINGS = 2.5, 10  # of the quickest, that are flown: at first, and if that shows no whole one
_MOST_TURNS = 40_000
_SMALL = 1.0  # degrees. The Sun and the Moon blur the timing of a smaller swing, so it is given that of the least


class Libration(NamedTuple):
    """Longitudes are east, from −180° to 180°."""

    stable_longitude: float  # the first that it passes
    swing_west: float  # the ends of its swing; NaN if it goes right round
    swing_east: float
    swing_days: float  # there and back or once round; NaN if that was not seen in the days that were flown
    days_flown: float
    is_eastward: bool  # at first


def libration_of(model: Model, start: Starts, on_progress: OnProgress) -> Libration | None:
    """None if nothing pushes it, or it cannot be flown."""
    if not len(stable := belt.stable_longitudes(model)):
        return None
    slot, turn, found = start.longitude[0], belt.turn_days(model), None
    most_turns = min(_MOST_TURNS, days_left(model.sky.epoch) / turn if model.sky else np.inf)
    wells = nearest(stable - slot, 0)
    for swings in _SWINGS:
        turns = max(int(min(swings * belt.quickest_swing(model) / turn, most_turns)), 2)
        days = turn * (np.arange(_SAMPLES * turns) + 0.5) / _SAMPLES
        east = Slot(model, slot, days[-1]).east(days, fly(model, start, days, on_progress=on_progress).states[0])
        if np.isnan(east).any():
            return None
        east = np.unwrap(east, period=360)
        found = _swing(model, slot, wells, *(x.reshape(turns, _SAMPLES).mean(axis=1) for x in (days, east)))
        if np.isfinite(found.swing_days):
            break
    return found


def _swing(model: Model, slot: float, wells: np.ndarray, days: np.ndarray, east: np.ndarray) -> Libration:
    """`wells` are the stable longitudes, and `east` the path, both counted from the slot."""
    well = wells[abs(wells).argmin()]
    if abs(well) < _SMALL:
        period = last_day = 2 * np.pi / np.sqrt(belt.stiffness(model, slot + well))
    else:
        first_way = np.sign(east[np.argmax(abs(east) > _SMALL)])
        well = first_way * (first_way * wells % 360).min()
        passes, laps = _crossings(days, east - well), _crossings(days, abs(east - well) - 360)
        if len(laps) and not (passes[1:] < laps[0]).any():
            period, last_day = laps[0] - passes[0], days[-1]
        else:
            period, last_day = (passes[2] - passes[0], passes[2]) if len(passes) > 2 else (np.nan, days[-1])
    seen = np.r_[0, east[days <= last_day]]
    ends = [seen.min(), seen.max()] if np.ptp(seen) < 360 else [np.nan, np.nan]
    stable, west_end, east_end = nearest(slot + np.array([well, *ends]), 0).tolist()
    return Libration(stable, west_end, east_end, float(period), float(days[-1]), bool(well > 0))


def _crossings(days: np.ndarray, values: np.ndarray) -> np.ndarray:
    k = np.flatnonzero((values[:-1] > 0) != (values[1:] > 0))
    return days[k] + (days[k + 1] - days[k]) * values[k] / (values[k] - values[k + 1])
