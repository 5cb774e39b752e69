"""What a watcher asks to see, and what it is shown."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress
from sweep.theory.elements import kepler
from sweep.theory.evolution.propagation import Evolution
from sweep.theory.expansion.tables.cache import TableCache
from sweep.theory.flight.flying import Flight
from sweep.theory.forces import changes_a, strength_of
from sweep.theory.ground import Ground
from sweep.theory.holding.plans import Plans
from sweep.theory.starts import Starts
from sweep.theory.watchers.ephemeris import Ephemeris
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import Sunlight, sunlight_along

Arrays = dict[str, np.ndarray]

_MOST_TURN = 8.0  # degrees that a plane may turn between the days of an ephemeris
_MOST_PARTS = 8  # of half a day


class SampleTimes(NamedTuple):
    days: np.ndarray = np.empty(0)  # rising
    floor: float = np.inf  # km from the centre: it sees a mean orbit down to here, if that is under the surface
    ground: Ground | None = None  # a flight is tested against this


def even_days(last_day: float, steps: int) -> np.ndarray:
    """From 0. Those of one watcher fall exactly on another's, if its steps are a multiple."""
    return last_day * (np.arange(steps + 1) / steps)


def half_days(last_day: float, parts: int = 1) -> np.ndarray:
    """From 0, at most half a day apart; or with each such step cut into that many parts."""
    return even_days(last_day, parts * int(np.ceil(2 * last_day)))


def ephemeris_days(model: Model, last_day: float, *, is_flown: bool) -> np.ndarray:
    """Those that an `Ephemeris` needs: half days, or parts of them if the plane can turn fast or is not averaged."""
    lowest = np.array([model.surface])
    turn = (model.mean_motion(lowest) * strength_of(model, lowest)).item() / 2
    return half_days(last_day, _MOST_PARTS if is_flown else int(np.clip(np.ceil(turn / _MOST_TURN), 1, _MOST_PARTS)))


def osculating_of(model: Model, states: np.ndarray, days: np.ndarray) -> np.ndarray:
    """By [orbit, day, element], in the axes of each day, from a flight's states. NaN while it is not on an ellipse."""
    flat = states.reshape(-1, 6)
    if model.sky:
        flat = kepler.in_axes(np.tile(model.sky.axes_of_day(days), (len(states), 1, 1)), flat)
    with np.errstate(all="ignore"):
        elements = kepler.from_state(model.gm, flat, np.zeros((6, len(flat))))
    return np.where(elements[kepler.E] < 1, elements, np.nan).T.reshape(states.shape)


@dataclass(frozen=True, eq=False)
class Track:
    """Orbits at one watcher's sample times. They start on the model's date, unless it `takes_any_date`.

    Watchers that ask for the same days are shown the same Track, and so share all that is made from it.
    """

    model: Model
    starts: Starts
    days: np.ndarray
    path: Evolution | Flight | None  # None for a watcher that follows the starts itself, with the next three
    tables: TableCache | None = field(repr=False)
    follow: Callable[[Model, Starts, Request, OnProgress], Arrays] = field(repr=False)  # that of follow.py
    on_progress: OnProgress = field(repr=False)
    seen_on: Callable[[SampleTimes], "Track"] = field(repr=False)  # the same orbits, on some of these days
    plans: Plans | None = None  # if the orbits are held. The path is then that of the held ones

    @property
    def outcome(self) -> Evolution | Flight:
        """By either method, it has `lifetime`, `min_altitude` and `max_altitude`."""
        assert self.path
        return self.path

    @cached_property
    def elements(self) -> np.ndarray:
        """By [orbit, day, (a, e, i, raan, argp)], in the axes of each day; NaN once an orbit has ended.

        Those of a flight are its osculating ones, but with the start's mean a unless a force changes that.
        """
        if isinstance(self.outcome, Evolution):
            return self.outcome.histories
        elements = self.osculating[..., :5].copy()
        if not changes_a(self.model):
            elements[..., kepler.A] = np.where(np.isnan(elements[..., kepler.E]), np.nan, self.starts.a[:, None])
        return elements

    @cached_property
    def osculating(self) -> np.ndarray:
        """Of a flight: its own six elements, likewise. They are NaN while it is not on an ellipse."""
        assert isinstance(self.outcome, Flight)
        return osculating_of(self.model, self.outcome.states, self.days)

    @cached_property
    def sunlight(self) -> Sunlight:
        """For orbits in the real sky."""
        return sunlight_along(self.model, self.elements, self.days)

    @cached_property
    def ephemeris(self) -> Ephemeris:
        """For a watcher that has asked for the `ephemeris_days`."""
        elements = self.osculating if isinstance(self.outcome, Flight) else self.elements
        return Ephemeris(self.model, self.starts, self.days, elements, self.outcome.lifetime)
