"""What it costs to reach each start, from a drop-off or from an arrival on a hyperbola."""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.budget import Budget
from sweep.reporting.shares import OnProgress, no_progress
from sweep.sky.epochs import Epoch
from sweep.theory.budget.apsidal import NEARLY_ROUND, capture_impulses, spiral_dv
from sweep.theory.budget.routes import AFTER
from sweep.theory.budget.transfers import MOST_IMPULSES, cheapest_impulses, total_of
from sweep.theory.elements.kepler import MEAN_ANOMALY, RAAN, E, I
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.watchers.budget_needs import counts_its_angles
from sweep.theory.watchers.members import state_at_start
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Track


def sample_times(model: Model, request: Request) -> None:
    return None


def watch(track: Track, request: Request) -> Arrays:
    """With the impulses too, as in budget/transfers.py. A start that is underground has NaN."""
    budget, starts = request.table(Budget), track.starts
    valid = np.flatnonzero(starts.are_above(track.model.surface))
    found = {
        "transfer_dv": np.full(len(starts), np.nan),
        "transfer_is_bound": np.zeros(len(starts), bool),
        "transfer_impulses": np.full((len(starts), MOST_IMPULSES, AFTER + 3), np.nan),
    }
    drop_off = drop_off_of(track.model, budget, track.on_progress) if budget.has_drop_off else None
    if valid.size and (drop_off is None or np.isfinite(drop_off[:I]).all()):
        targets = starts.elements[:MEAN_ANOMALY, valid]
        parts = transfers(track.model, budget, drop_off, targets, track.on_progress)
        for values, part in zip(found.values(), parts, strict=True):
            values[valid] = part
    return found


def transfers(
    model: Model,
    budget: Budget,
    drop_off: np.ndarray | None,
    targets: np.ndarray,
    on_progress: OnProgress = no_progress,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By [target]: the m/s; whether that is only a lower bound; and the impulses, which a spiral lacks."""
    is_spiral = np.zeros(targets.shape[1], bool)
    if drop_off is None:
        lowest = model.surface + budget.arrival_periapsis
        impulses = capture_impulses(model.gm, budget.arrival_speed or 0, lowest, targets)
        return total_of(impulses), is_spiral | budget.is_weak, impulses
    drop_offs = np.repeat(drop_off[:, None], targets.shape[1], axis=1)
    impulses = cheapest_impulses(model, drop_offs, targets, on_progress)
    dv = total_of(impulses)
    if budget.is_weak:
        is_spiral = np.maximum(drop_off[E], targets[E]) <= NEARLY_ROUND
        dv = np.where(is_spiral, np.maximum(spiral_dv(model.gm, drop_offs, targets), dv), dv)
        impulses[is_spiral] = np.nan
    return dv, budget.is_weak & ~is_spiral, impulses


def drop_off_of(model: Model, budget: Budget, on_progress: OnProgress = no_progress) -> np.ndarray:
    """Its mean a, e, i, raan and argp on the model's date. An angle that is free is NaN; all are, if it has come down.

    That of a file is flown to this date. If it is of quite another date, its node and its argp are free.
    """
    if not budget.in_file:
        return budget.drop_off_elements(model.surface)
    assert model.sky
    (orbit,) = budget.in_file.each
    if not (is_current := counts_its_angles(orbit, model.first_date)):
        own_date = float(orbit.dates[orbit.latest_by(model.first_date)])
        model = replace(model, sky=replace(model.sky, epoch=Epoch.of(own_date)))
    state = state_at_start(model, orbit, lambda _: on_progress(0))
    elements = to_mean(model, state[:, None], areas=np.array([model.spacecraft.area_to_mass]))[:MEAN_ANOMALY, 0]
    if not is_current:
        elements[RAAN:] = np.nan
    return elements
