"""The cost of one simple policy of station keeping.

At the end of each whole interval, z = e exp(iω) is put back to its first value; a, i and the node are left alone. Two
burns do that for about ½ √(GM/p) |Δz|.
"""

from typing import NamedTuple

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.propagation import evolve
from sweep.theory.expansion.tables.cache import cache_to_reuse


class Keeping(NamedTuple):
    """Each is by [orbit]."""

    keep_dv: np.ndarray  # m/s a year; NaN if it falls between burns
    keep_min_altitude: np.ndarray  # km; 0 if it does


def keeping(model: Model, elements: np.ndarray, days: float, interval: float, on_progress: OnProgress) -> Keeping:
    """`elements` are (a, e, i, raan, argp) by [element, orbit]. The span must hold at least one interval."""
    a, e, _, _, argp = elements
    burns = int(days / interval * (1 + 1e-12))
    now, moved, lowest = elements.copy(), np.zeros(len(a)), np.full(len(a), np.inf)
    stock = cache_to_reuse(model, a, interval)
    for count in range(burns):
        ends = np.array([(count + 1) * interval])
        leg = evolve(model, now, ends, True, lambda _: on_progress(count / burns), count * interval, days, stock)  # noqa: B023
        last_e, now[2], now[3], last_argp = leg.histories[:, 0].T
        moved += abs(last_e * np.exp(1j * np.radians(last_argp - argp)) - e)
        lowest = np.where(lowest == 0, 0, np.minimum(lowest, leg.min_altitude))
        on_progress((count + 1) / burns)
    if days > burns * interval:  # it can still fall after the last burn
        rest = evolve(model, now, np.array([days]), False, lambda _: on_progress(1), burns * interval, days, stock)
        lowest = np.where(lowest == 0, 0, np.minimum(lowest, rest.min_altitude))
    speed = 1000 * np.sqrt(model.gm / (a * (1 - e * e)))
    return Keeping(np.where(lowest > 0, speed / 2 * moved * 365.25 / (burns * interval), np.nan), lowest)
