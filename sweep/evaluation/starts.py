"""From designs to the starts that fly them: tuned, suited to any hold, and closed if the ground track is to repeat."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sweep.evaluation.closing import closed
from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress, part_of
from sweep.theory.aim import Aim
from sweep.theory.evolution.tuning import tune
from sweep.theory.holding.launch import is_design_cheaper, suited
from sweep.theory.starts import Starts
from sweep.theory.stationary.tuning import tuned_over_their_slots

_WIDEST_GAP = 0.1  # km: a repeat whose track misses by more is not closed
_LONGEST_CYCLE = 10**6  # nodal days


class Tuning(IntEnum):
    """How it went. With any but the first, the orbit starts on its design."""

    TUNED = 0
    NOT_TRIED = 1  # it was not asked for, or there is no design
    FAILED = 2
    NOT_CLOSED = 3
    DEARER = 4  # the design takes less fuel to hold


class Started(NamedTuple):
    """Each is by [design]."""

    starts: Starts
    tuning: np.ndarray  # a `Tuning`
    tuned: Starts  # what tuning found, even if that is underground; or NaN
    wander: np.ndarray  # from there
    track_gap: np.ndarray  # km, for a repeat that is closed

    @classmethod
    def joined(cls, parts: Sequence["Started"]) -> "Started":
        starts, tuning, tuned, wander, gap = zip(*parts, strict=True)
        return cls(Starts.joined(starts), np.hstack(tuning), Starts.joined(tuned), np.hstack(wander), np.hstack(gap))

    def take(self, which: np.ndarray | slice) -> "Started":
        tuning, wander, gap = self.tuning[which], self.wander[which], self.track_gap[which]
        return Started(self.starts.take(which), tuning, self.tuned.take(which), wander, gap)

    @property
    def is_untuned(self) -> np.ndarray:
        """Whether there is a design that was to be tuned, and it starts as it is."""
        return self.tuning > Tuning.NOT_TRIED


def started(model: Model, designs: Starts, aim: Aim | None, on_progress: OnProgress = no_progress) -> Started:
    """Some designs may be NaN. A repeat takes two rounds, since a moves the node's rate, and i moves the track."""
    wander, gap = np.full((2, len(designs)), np.nan)
    tuning = np.full(len(designs), Tuning.NOT_TRIED)
    if not (aim and aim.tunes):
        return Started(replace(designs, design=designs) if aim else designs, tuning, designs, wander, gap)
    if aim.is_stationary:
        return _over_their_slots(model, designs, aim, on_progress)
    tuning[np.isfinite(designs.elements).all(axis=0)] = Tuning.TUNED
    rounds, a = 2 if aim.repeats else 1, designs.a
    for count in range(rounds):
        report = part_of(on_progress, 0.8 * count / rounds, 0.8 / rounds)
        some, elements = np.flatnonzero(tuning == Tuning.TUNED), np.full((6, len(designs)), np.nan)
        found = tune(model, replace(designs, a=a).take(some), aim, part_of(report, 0, 0.7))
        elements[:, some], wander[some] = found.starts.elements, found.wander
        tuned = _with_elements(designs, a, elements)
        tuning[(tuning == Tuning.TUNED) & ~tuned.are_above(model.surface)] = Tuning.FAILED
        held = suited(model, tuned, aim, part_of(report, 0.7, 0.3))
        if aim.repeats:
            a, gap = _closed(model, held.starts, tuning == Tuning.TUNED, part_of(report, 1, 0))
            tuning[(tuning == Tuning.TUNED) & ~(abs(gap) < _WIDEST_GAP)] = Tuning.NOT_CLOSED
    held = held._replace(starts=replace(held.starts, a=a))
    is_dearer = is_design_cheaper(model, designs, held, aim, part_of(on_progress, 0.8, 0.2))
    tuning[(tuning == Tuning.TUNED) & is_dearer] = Tuning.DEARER
    is_tuned = tuning == Tuning.TUNED
    elements = np.where(is_tuned, held.starts.elements, designs.elements)
    return Started(
        _with_elements(designs, elements[0], elements), tuning, tuned, wander, np.where(is_tuned, gap, np.nan)
    )


def _over_their_slots(model: Model, designs: Starts, aim: Aim, on_progress: OnProgress) -> Started:
    tuned = tuned_over_their_slots(model, designs, aim.days, aim.hold, on_progress)
    is_tuned, unknown = tuned.are_above(model.surface), np.full(len(designs), np.nan)
    elements = np.where(is_tuned, tuned.elements, designs.elements)
    starts = replace(_with_elements(designs, elements[0], elements), mean_anomaly=elements[-1])
    return Started(starts, np.where(is_tuned, Tuning.TUNED, Tuning.FAILED), tuned, unknown, unknown)


def _with_elements(designs: Starts, a: np.ndarray, elements: np.ndarray) -> Starts:
    """Tuning leaves the node as it is."""
    _, e, i, _, argp, _ = elements
    return replace(designs, a=a, e=e, i=i, argp=argp, design=designs)


def _closed(model: Model, starts: Starts, is_wanted: np.ndarray, on_progress: OnProgress) -> np.ndarray:
    """By [start]: the a that closes its track, and the gap that is left. Both are NaN unless it `is_wanted`."""
    found = np.full((2, len(starts)), np.nan)
    for n in np.flatnonzero(is_wanted):
        start = starts.take(slice(n, n + 1))
        ((dated, _),) = start.by_epoch(model)
        found[:, n] = closed(dated, start, Fraction(start.repeat.item()).limit_denominator(_LONGEST_CYCLE), on_progress)
    return found
