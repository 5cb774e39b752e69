"""Tuning: the start that keeps an orbit nearest to its design.

A design is an average. The orbit that realises it swings about it, each month and over years. Started on the averages
themselves, it is off its own path from the first, and keeps that error as a free libration.

With z = e exp(iω), and z₀ and i₀ the design's, the *wander* is the root of the mean over the span of

    |z − z₀|² + (i − i₀)²        (i in radians)

For a sun-synchronous design, the node's departure from its first local time takes the place of i − i₀. For one that is
not frozen, z is left out, and e and ω stay as they are. The tuned start makes the wander least, by Gauss–Newton.

The *unknowns* are by [orbit, 3].
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress, part_of
from sweep.sky.real_sky import RealSky
from sweep.theory.aim import Aim
from sweep.theory.batches import side_by_side
from sweep.theory.evolution.least_squares import search
from sweep.theory.evolution.propagation import evolve, tables_for
from sweep.theory.evolution.relays import are_relays, frozen_to_the_earths_path, with_first_degrees
from sweep.theory.expansion.tables.cache import TableCache
from sweep.theory.starts import Starts

_E_COS, _E_SIN, _I = range(3)  # the unknowns: z, and i in radians
_SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES = 0.9, 200, 4000
_ROUGH_SAMPLE_DAYS = 4.5  # about. The Earth's pull swings twice a month
_ORBITS_AT_ONCE = 32
_TWO_MONTHS = 55  # days

BEFORE_THE_FALL = 0.75
"""The share of its life over which the wander of an orbit that re-enters is taken."""


class Tuned(NamedTuple):
    starts: Starts  # with elements of NaN where tuning failed
    wander: np.ndarray  # by [orbit]; but see `exact_wander`


def tune(model: Model, designs: Starts, aim: Aim, on_progress: OnProgress = no_progress) -> Tuned:
    """The start of each design, at its own node and date. It may still crash: that is for the caller to find out."""
    if aim.hold:
        model = model.without_drag()
    if model.has_drag and aim.frozen and aim.sun_sync:
        return _tune_in_turn(model, designs, aim, on_progress)
    elements, wanders, done = designs.elements[:5], np.full(len(designs), np.nan), 0
    spans = _days_to_tune_for(model, designs, aim.days)
    is_relay = are_relays(model, designs, aim)
    for days, some in _batches(designs, spans, is_relay):
        report = part_of(on_progress, done / len(designs), len(some) / len(designs))
        done += len(some)
        way = _tune_relays if is_relay[some[0]] else _tune_together
        tuned = way(model, designs.take(some), aim._replace(days=days), report)
        elements[:, some], wanders[some] = tuned
    a, e, i, raan, argp = np.where(np.isnan(wanders), np.nan, elements)
    return Tuned(replace(designs, a=a, e=e, i=i, raan=raan, argp=argp, design=designs), wanders)


def _tune_in_turn(model: Model, designs: Starts, aim: Aim, on_progress: OnProgress) -> Tuned:
    """First z, and then i for the local time. Tuned together, z would be spent on changing how fast the orbit sinks."""
    frozen = tune(model, designs, aim._replace(sun_sync=False), part_of(on_progress, 0, 0.6))
    both = tune(model, frozen.starts, aim._replace(frozen=False), part_of(on_progress, 0.6, 0.4))
    return Tuned(replace(both.starts, design=designs), np.hypot(frozen.wander, both.wander))


def _days_to_tune_for(model: Model, designs: Starts, days: float) -> np.ndarray:
    """By [design]. No start can keep one that drag brings down, so that is tuned for the first part of its life."""
    if not model.reentry:
        return np.full(len(designs), days)
    lifetime = evolve(model, designs, np.array([days / BEFORE_THE_FALL]), with_histories=False).lifetime
    return np.fmin(BEFORE_THE_FALL * np.where(lifetime > 0, lifetime, np.inf), days)


def _batches(designs: Starts, spans: np.ndarray, kinds: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
    """Some designs of one kind, with the span that they share. Neighbours come together, to share their tables."""
    order = np.lexsort((abs(designs.i - 90), designs.a))
    for days, kind in product(np.unique(spans).tolist(), (False, True)):
        alike = order[(spans[order] == days) & (kinds[order] == kind)]
        for first in range(0, len(alike), _ORBITS_AT_ONCE):
            yield days, alike[first : first + _ORBITS_AT_ONCE]


def _tune_together(model: Model, designs: Starts, aim: Aim, on_progress: OnProgress) -> tuple[np.ndarray, np.ndarray]:
    """The five elements by [element, design], and the wanders."""
    trials = _TrialOrbits.of(model, designs, aim, on_progress)
    is_smooth = aim.sun_sync and not (model.turns or model.has_drag)  # so that long steps lose nothing
    unknowns, wanders = _in_stages(trials._replace(is_rough=is_smooth), designs)
    return _starts_of(designs, unknowns, aim.frozen).elements[:5], wanders


def _tune_relays(model: Model, designs: Starts, aim: Aim, on_progress: OnProgress) -> tuple[np.ndarray, np.ndarray]:
    """As `_tune_together`, with rough trials in the field's first degrees. So the wanders are rough too."""
    trials = _TrialOrbits.of(with_first_degrees(model), designs, aim, on_progress)._replace(is_rough=True)
    unknowns, wanders = _in_stages(trials, frozen_to_the_earths_path(model, designs))
    return _starts_of(designs, unknowns, aim.frozen).elements[:5], wanders


def exact_wander(model: Model, tuned: Tuned, aim: Aim, on_progress: OnProgress = no_progress) -> np.ndarray:
    """By [design]. That of a relay is measured again, in the whole field."""
    designs, wander = tuned.starts.design, tuned.wander.copy()
    assert designs
    if (some := np.flatnonzero(are_relays(model, designs, aim) & np.isfinite(wander))).size:
        found = _TrialOrbits.of(model, designs, aim, on_progress).at(_unknowns_of(tuned.starts.take(some)), some)
        wander[some] = np.sqrt(np.mean(np.sum(found**2, axis=2), axis=1))
    return wander


def _in_stages(trials: "_TrialOrbits", guesses: Starts) -> tuple[np.ndarray, np.ndarray]:
    """The best unknowns and their wanders, from a search over each span in turn."""
    unknowns, spans = _unknowns_of(guesses), _spans(trials.model, trials.aim.days)
    for span in spans:
        stands_still = part_of(trials.on_progress, span / sum(spans) / 2, 0)  # how many rounds it takes is not known
        stage = trials._replace(aim=trials.aim._replace(days=span), on_progress=stands_still)
        unknowns, wanders = _least_squares(stage, unknowns)
    return unknowns, wanders


def sample_days(days: float) -> np.ndarray:
    """Those over which the wander is a mean."""
    count = int(np.clip(days / _SAMPLE_DAYS, _FEWEST_SAMPLES, _MOST_SAMPLES))
    return (np.arange(count) + 0.5) * days / count


def departures(model: Model, aim: Aim, designs: Starts, histories: np.ndarray, seen: slice = np.s_[:]) -> np.ndarray:
    """By [orbit, day, part], from histories on those of the `sample_days` that are `seen`.

    The orbits start at the nodes of their designs.
    """
    _, e, i, raan, argp = np.moveaxis(histories, -1, 0)
    design = _unknowns_of(designs)[:, None]
    if aim.sun_sync:  # how far the node has moved from its first local time
        parts = [np.radians(raan - designs.raan[:, None] - _sun_turns(model, designs, aim.days)[:, seen])]
    else:
        parts = [np.radians(i) - design[..., _I]]
    if aim.frozen:
        parts.append(e * np.cos(np.radians(argp)) - design[..., _E_COS])
        parts.append(e * np.sin(np.radians(argp)) - design[..., _E_SIN])
    return np.stack(parts, axis=-1)


def _sun_turns(model: Model, designs: Starts, days: float) -> np.ndarray:
    """By [design, sample day], in degrees."""
    turns = np.empty((len(designs), len(sample_days(days))))
    for dated, which in designs.by_epoch(model):
        turns[which] = _mean_sun_turn(dated.sky, days) if dated.sky else model.sun_turn(sample_days(days))
    return turns


@lru_cache(maxsize=2 * _ORBITS_AT_ONCE)  # each round of trials asks again
def _mean_sun_turn(sky: RealSky, days: float) -> np.ndarray:
    return sky.mean_sun_turn(sample_days(days))


def _spans(model: Model, days: float) -> list[float]:
    """A short span first, which costs little and takes out the monthly part. A long one is nearly linear from there,
    unless it is years long: then a third of it comes between."""
    short = max(days / 8, _TWO_MONTHS)
    if not (2 * short < days and model.turns):
        return [days]
    return [short, days / 3, days] if days > 12 * _TWO_MONTHS else [short, days]


def _unknowns_of(starts: Starts) -> np.ndarray:
    argp = np.radians(starts.argp)
    return np.column_stack([starts.e * np.cos(argp), starts.e * np.sin(argp), np.radians(starts.i)])


def _starts_of(designs: Starts, unknowns: np.ndarray, with_z: bool) -> Starts:
    starts = replace(designs, i=np.degrees(np.clip(unknowns[:, _I], 0, np.pi)))
    if not with_z:
        return starts
    e_cos, e_sin = unknowns[:, _E_COS], unknowns[:, _E_SIN]
    return replace(starts, e=np.hypot(e_cos, e_sin), argp=np.degrees(np.arctan2(e_sin, e_cos)) % 360)


class _TrialOrbits(NamedTuple):
    """Trial orbits of some designs."""

    model: Model
    designs: Starts
    aim: Aim
    on_progress: OnProgress
    tables: TableCache | None
    is_rough: bool = False  # and then seen on fewer days too

    @classmethod
    def of(cls, model: Model, designs: Starts, aim: Aim, on_progress: OnProgress) -> "_TrialOrbits":
        """They may pass under the surface, or a start that crashes could not be tuned."""
        model = replace(model, surface=model.deepest)
        return cls(model, designs, aim, on_progress, tables_for(model, designs, aim.days, is_reused=True))

    @property
    def free(self) -> list[int]:
        return [_E_COS, _E_SIN, _I] if self.aim.frozen else [_I]

    def at(self, unknowns: np.ndarray, which: np.ndarray) -> np.ndarray:
        """The departures from the designs with these indices. They are NaN once a trial is too deep to follow."""
        designs, days = self.designs.take(which), sample_days(self.aim.days)
        starts = _starts_of(designs, unknowns, self.aim.frozen)
        step = int(np.clip(_ROUGH_SAMPLE_DAYS / (days[1] - days[0]) + 0.1, 1, 5)) if self.is_rough else 1
        seen = np.s_[step // 2 :: step]
        evolution = evolve(
            self.model, starts, days[seen], tables=self.tables, is_rough=self.is_rough, on_progress=self.on_progress
        )
        return departures(self.model, self.aim, designs, evolution.histories, seen)


def _least_squares(trials: _TrialOrbits, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The best unknowns, and their wander: NaN if they did not settle, or cannot be followed to the end."""
    searches = [search(start, trials.free) for start in unknowns]
    best, wanders = zip(*side_by_side(searches, lambda points, which: trials.at(np.array(points), which)), strict=True)
    return np.array(best), np.array(wanders)
