"""Tuning: the start that keeps an orbit nearest to its design.

A design is an average. The orbit that realises it swings about it, each month and over years. Started on the averages
themselves, it is off its own path from the first, and keeps that error as a free libration.

With z = e exp(iω), and z₀ and i₀ the design's, the *wander* is the root of the mean over the span of

    |z − z₀|² + (i − i₀)²        (i in radians)

For a sun-synchronous design, the node's departure from its first local time takes the place of i − i₀. For one that is
not frozen, z is left out, and e and ω stay as they are. The tuned start makes the wander least, by Gauss–Newton.

Elements are (a, e, i, raan, argp) by [element, orbit], in km and degrees. The *unknowns* are by [orbit, 3].
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.evolution.least_squares import search
from sweep.theory.evolution.propagation import evolve
from sweep.theory.expansion.tables.cache import TableCache, cache_to_reuse

_E_COS, _E_SIN, _I = range(3)  # the unknowns: z, and i in radians
_SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES = 0.9, 200, 4000
_ORBITS_AT_ONCE = 32
_TWO_MONTHS = 55  # days


class Aim(NamedTuple):
    frozen: bool
    sun_sync: bool
    days: float


class Tuned(NamedTuple):
    start: np.ndarray  # the elements; NaN where tuning failed
    wander: np.ndarray  # by [orbit]


def tune(model: Model, designs: np.ndarray, aim: Aim, on_progress: OnProgress = no_progress) -> Tuned:
    """The start of each design, at its own node. It may still crash: that is for the caller to find out."""
    count, deep = designs.shape[1], _without_ground(model)
    starts, wanders = np.full(designs.shape, np.nan), np.full(count, np.nan)
    for first in range(0, count, _ORBITS_AT_ONCE):
        some = slice(first, first + _ORBITS_AT_ONCE)
        unknowns = _unknowns_of(designs[:, some])
        spans, stock = _spans(model, aim.days), cache_to_reuse(deep, designs[0, some], aim.days)
        for span in spans:
            share = (first + span / sum(spans) / 2 * len(unknowns)) / count
            report = partial(_report, on_progress, share)
            trials = _Trials(deep, designs[:, some], aim._replace(days=span), report, stock)
            unknowns, wanders[some] = _least_squares(trials, unknowns)
        starts[:, some] = _elements_of(designs[:, some], unknowns, aim.frozen)
    return Tuned(np.where(np.isnan(wanders), np.nan, starts), wanders)


def wander(model: Model, designs: np.ndarray, starts: np.ndarray, aim: Aim) -> np.ndarray:
    """Of orbits that begin at `starts`. NaN for one that goes so far underground that it cannot be followed."""
    departures = _Trials(_without_ground(model), designs, aim, no_progress).departures(
        starts, np.arange(designs.shape[1])
    )
    return np.sqrt(np.mean(np.sum(departures**2, axis=2), axis=1))


def _without_ground(model: Model) -> Model:
    """Trial orbits may pass under the surface, or a start that crashes could not be tuned."""
    return replace(model, surface=model.deepest)


def _report(on_progress: OnProgress, share: float, _share_of_one_round: float) -> None:
    on_progress(share)


def _spans(model: Model, days: float) -> list[float]:
    """A short span first, which costs little and takes out the monthly part. A long one is nearly linear from there,
    unless it is years long: then a third of it comes between."""
    short = max(days / 8, _TWO_MONTHS)
    if not (2 * short < days and model.turns):
        return [days]
    return [short, days / 3, days] if days > 12 * _TWO_MONTHS else [short, days]


def _unknowns_of(elements: np.ndarray) -> np.ndarray:
    _, e, i, _, argp = elements
    return np.column_stack([e * np.cos(np.radians(argp)), e * np.sin(np.radians(argp)), np.radians(i)])


def _elements_of(designs: np.ndarray, unknowns: np.ndarray, with_z: bool) -> np.ndarray:
    a, e, _, raan, argp = designs
    if with_z:
        e = np.hypot(unknowns[:, _E_COS], unknowns[:, _E_SIN])
        argp = np.degrees(np.arctan2(unknowns[:, _E_SIN], unknowns[:, _E_COS])) % 360
    return np.stack([a, e, np.degrees(np.clip(unknowns[:, _I], 0, np.pi)), raan, argp])


class _Trials:
    """Trial orbits of some designs."""

    def __init__(
        self,
        model: Model,
        designs: np.ndarray,
        aim: Aim,
        on_progress: OnProgress,
        stock: TableCache | None = None,
    ) -> None:
        self.model, self.stock = model, stock
        self.designs, self.aim, self.on_progress = designs, aim, on_progress
        samples = int(np.clip(aim.days / _SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES))
        self.days = (np.arange(samples) + 0.5) * aim.days / samples
        self.free = [_E_COS, _E_SIN, _I] if aim.frozen else [_I]

    def departures(self, starts: np.ndarray, which: np.ndarray) -> np.ndarray:
        """By [trial, day, part], from the designs with these indices. NaN once a trial is too deep to follow."""
        histories = evolve(self.model, starts, self.days, on_progress=self.on_progress, stock=self.stock).histories
        e, i, raan, argp = np.moveaxis(histories, -1, 0)
        design = _unknowns_of(self.designs[:, which])[:, None]
        parts = [self._from_the_sun(raan, starts[3]) if self.aim.sun_sync else np.radians(i) - design[..., _I]]
        if self.aim.frozen:
            parts.append(e * np.cos(np.radians(argp)) - design[..., _E_COS])
            parts.append(e * np.sin(np.radians(argp)) - design[..., _E_SIN])
        return np.stack(parts, axis=-1)

    def _from_the_sun(self, raan: np.ndarray, first_raan: np.ndarray) -> np.ndarray:
        """How far the node has moved from its first local time, in radians."""
        sky = self.model.sky
        sun = sky.mean_sun_turn(self.days) if sky else self.model.sun_rate() * self.days
        return np.radians(raan - first_raan[:, None] - sun)

    def at(self, unknowns: np.ndarray, which: np.ndarray) -> np.ndarray:
        """The departures by [trial, day, part], for unknowns in place of starts."""
        return self.departures(_elements_of(self.designs[:, which], unknowns, self.aim.frozen), which)


def _least_squares(trials: _Trials, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best unknowns, and their wander: NaN if they did not settle, or cannot be followed to the end.

    The searches go on side by side, so that the trials of each round are followed together.
    """
    searches = {n: search(start, trials.free) for n, start in enumerate(unknowns)}
    wanted = {n: next(each) for n, each in searches.items()}
    best, wanders = unknowns.copy(), np.full(len(unknowns), np.nan)
    while wanted:
        counts = [len(points) for points in wanted.values()]
        found = trials.at(np.vstack(list(wanted.values())), np.repeat(list(wanted), counts))
        for n, departures in zip(list(wanted), np.split(found, np.cumsum(counts)[:-1]), strict=True):
            try:
                wanted[n] = searches[n].send(departures)
            except StopIteration as end:
                best[n], wanders[n] = end.value
                del wanted[n]
    return best, wanders
