"""Tuning: the start that keeps an orbit nearest to its design.

A design is an average. The orbit that realises it swings about it, each month and over years. Started on the averages
themselves, it is off its own path from the first, and keeps that error as a free libration.

With z = e exp(iω), and z₀ and i₀ the design's, the *wander* is the root of the mean over the span of

    |z − z₀|² + (i − i₀)²        (i in radians)

For a sun-synchronous design, the node's departure from its first local time takes the place of i − i₀. For one that is
not frozen, z is left out, and e and ω stay as they are. The tuned start makes the wander least, by Gauss–Newton.

Elements are (a, e, i, raan, argp) by [element, orbit], in km and degrees. The *unknowns* are by [orbit, 3].
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.evolution.propagation import evolve

_E_COS, _E_SIN, _I = range(3)  # the unknowns: z, and i in radians
_NUDGE = 5e-5  # for the slopes; well above the stepper's noise
_LONGEST_MOVE = 0.1  # of the unknowns, in one step
_GOOD_ENOUGH = 3e-4  # it stops when a step could take no more than this share off the wander
_NOISE = 1e-7  # or when the wander is below this
_MOST_STEPS = 40
_SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES = 0.9, 200, 4000
_ORBITS_AT_ONCE = 32


class Aim(NamedTuple):
    frozen: bool
    sun_sync: bool
    days: float


class Tuned(NamedTuple):
    start: np.ndarray  # the elements; NaN where tuning failed
    wander: np.ndarray  # by [orbit]


def tune(model: Model, designs: np.ndarray, aim: Aim, on_progress: Callable[[float], object] = float) -> Tuned:
    """The start of each design, at its own node. It may still crash: that is for the caller to find out."""
    count = designs.shape[1]
    starts, wanders = np.full(designs.shape, np.nan), np.full(count, np.nan)
    for first in range(0, count, _ORBITS_AT_ONCE):
        some = slice(first, first + _ORBITS_AT_ONCE)
        unknowns = _unknowns_of(designs[:, some])
        spans = _spans(model, aim.days)
        for span in spans:
            share = (first + span / sum(spans) / 2 * len(unknowns)) / count
            trials = _Trials(model, designs[:, some], aim._replace(days=span), lambda _, done=share: on_progress(done))  # type: ignore[misc]
            unknowns, wanders[some] = _least_squares(trials, unknowns)
        starts[:, some] = _elements_of(designs[:, some], unknowns, aim.frozen)
    return Tuned(np.where(np.isnan(wanders), np.nan, starts), wanders)


def wander(model: Model, designs: np.ndarray, starts: np.ndarray, aim: Aim) -> np.ndarray:
    """Of orbits that begin at `starts`. NaN for one that goes so far underground that it cannot be followed."""
    departures = _Trials(model, designs, aim, float).departures(starts, np.arange(designs.shape[1]))
    return np.sqrt(np.mean(np.sum(departures**2, axis=2), axis=1))


def _spans(model: Model, days: float) -> list[float]:
    """A short span first, which costs little and takes out the monthly part. A long one is nearly linear from there."""
    short = max(days / 8, 55)
    return [short, days] if 2 * short < days and model.turns else [days]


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
    """Trial orbits of some designs. They may pass under the surface, or a start that crashes could not be tuned."""

    def __init__(self, model: Model, designs: np.ndarray, aim: Aim, on_progress: Callable[[float], object]) -> None:
        self.model = replace(model, surface=model.deepest)
        self.designs, self.aim, self.on_progress = designs, aim, on_progress
        samples = int(np.clip(aim.days / _SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES))
        self.days = (np.arange(samples) + 0.5) * aim.days / samples
        self.free = [_E_COS, _E_SIN, _I] if aim.frozen else [_I]

    def departures(self, starts: np.ndarray, which: np.ndarray) -> np.ndarray:
        """By [trial, day, part], from the designs with these indices. NaN once a trial is too deep to follow."""
        histories = evolve(self.model, starts, self.days, on_progress=self.on_progress).histories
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

    def with_slopes(self, unknowns: np.ndarray, which: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The departures by [orbit, day, part], and their slopes by [orbit, day, part, free unknown]."""
        nudges = np.zeros((len(unknowns), 1 + len(self.free), 3))
        sizes = np.where(unknowns > np.pi / 2, -_NUDGE, _NUDGE)  # so that i stays below 180°
        for trial, k in enumerate(self.free, 1):
            nudges[:, trial, k] = sizes[:, k]
        each = np.repeat(which, nudges.shape[1])
        starts = _elements_of(self.designs[:, each], (unknowns[:, None] + nudges).reshape(-1, 3), self.aim.frozen)
        found = self.departures(starts, each).reshape(*nudges.shape[:2], len(self.days), -1)
        slopes = np.moveaxis(found[:, 1:] - found[:, :1], 1, -1) / sizes[:, None, None, self.free]
        return found[:, 0], slopes


def _least_squares(trials: _Trials, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best unknowns, and their wander: NaN if they did not settle, or cannot be followed to the end.

    A trial that goes too deep is judged on the days that it lasts. One that lasts longer is better. A step that makes
    things worse is tried again, a third as long.
    """
    count = len(unknowns)
    best, steps = unknowns.copy(), np.zeros((count, 3))
    least, longest, gains = np.full(count, np.inf), np.zeros(count), np.zeros(count)
    is_settled, todo = np.zeros(count, bool), np.arange(count)
    for _ in range(_MOST_STEPS):
        if not todo.size:
            break
        departures, slopes = trials.with_slopes(best[todo] + steps[todo], todo)
        for n, departure, slope in zip(todo, departures, slopes, strict=True):
            lasts = np.isfinite(slope).all(axis=(1, 2))
            values, matrix = departure[lasts].ravel(), slope[lasts].reshape(-1, len(trials.free))
            size = np.sqrt(values @ values / max(lasts.sum(), 1))
            if not lasts.any() or (lasts.sum(), -size) < (longest[n], -least[n]):
                steps[n] /= 3
                is_settled[n] = abs(steps[n]).max() < _NUDGE / 10  # the best is at a kink, or in the noise
                continue
            # In a curved valley the steps fall short. If the last gained much more than it promised, go further.
            stretch = 2 if longest[n] == lasts.sum() and least[n] - size > 1.4 * gains[n] else 1
            best[n] += steps[n]
            least[n], longest[n] = size, lasts.sum()
            move = np.linalg.lstsq(matrix, -values)[0]
            promised = np.linalg.norm(values + matrix @ move) / np.sqrt(lasts.sum())
            gains[n], move = size - promised, stretch * move
            is_settled[n] = gains[n] < _GOOD_ENOUGH * size + _NOISE
            steps[n, trials.free] = move / max(abs(move).max() / _LONGEST_MOVE, 1)
        todo = todo[~is_settled[todo]]
    return best, np.where(is_settled & (longest == len(trials.days)), least, np.nan)
