"""What is found for orbits that are held."""

from typing import NamedTuple

import numpy as np

from sweep.theory.holding.limits import NAMES


class Plans(NamedTuple):
    """Each is by [orbit, ...], with a place for every burn day. An orbit that needs no burn has a `dv` of zeros."""

    dv: np.ndarray  # [orbit, burn day], m/s; NaN if it cannot be held
    targets: np.ndarray  # [orbit, burn day, coordinate], as in `Burns`; all NaN on a day that is skipped
    after: np.ndarray  # [orbit, burn day, (a, e, i, Ω, ω)]: the mean elements just after each burn
    lost_on: np.ndarray  # [orbit, limit of NAMES]: the first day on which no plan keeps it; or else NaN
    short_by: np.ndarray  # likewise: how much wider it would have to be; inf if that is not known
    is_unconverged: np.ndarray  # [orbit]: the search gave up, so that its plan is a fallback, or its failure unproved
    impulse_days: np.ndarray  # [orbit, burn day, impulse], or NaN. Only a plan that was made in flight has any

    @classmethod
    def with_no_burns(cls, count: int, burn_days: int, impulses: int = 0) -> "Plans":
        targets, after = np.full((2, count, burn_days, 5), np.nan)
        lost_on, short_by = np.full((2, count, len(NAMES)), np.nan)
        dv, impulse_days = np.zeros((count, burn_days)), np.full((count, burn_days, impulses), np.nan)
        return cls(dv, targets, after, lost_on, short_by, np.zeros(count, bool), impulse_days)

    def take(self, which: np.ndarray | slice) -> "Plans":
        return Plans(*(values[which] for values in self))
