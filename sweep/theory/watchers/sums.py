"""The sum of a budget. These are given what the other watchers have found, in place of a track."""

import numpy as np

from sweep.inputs.budget import Budget
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays


def hold_of(found: Arrays) -> np.ndarray | None:
    """The Δv that is budgeted for the hold: with errors, what 95% of the samples need."""
    if "hold_dv" not in found:
        return None
    return np.where(np.isnan(found["hold_dv"]), np.nan, found.get("hold_dv_p95", found["hold_dv"]))


def summed_up(found: Arrays, request: Request) -> Arrays:
    """They are NaN for an orbit that cannot be held, and inf if that is so of over 5% of its samples."""
    variants = request.variants.get(Budget.section, np.array(None))
    parts = [found[name] for name in ("transfer_dv", "disposal_dv") if name in found]
    if (hold := hold_of(found)) is not None:
        parts.append(hold.reshape(-1, *[1] * variants.ndim))
    dv = np.broadcast_to(sum(parts), (len(parts[0]), *variants.shape))
    total, propellant, days = np.full((3, *dv.shape), np.nan)
    for index, variant in np.ndenumerate(variants):
        if budget := variant if variants.ndim else request.table(Budget):
            own = (slice(None), *index)
            total[own] = dv[own] * (1 + budget.margin)
            propellant[own] = np.where(np.isinf(total[own]), np.inf, budget.propellant(total[own]))
            days[own] = budget.engine_days(propellant[own])
    sums = {"total_dv": total, "propellant": propellant, "thrust_days": days}
    return {name: values for name, values in sums.items() if name in request.watchers}
