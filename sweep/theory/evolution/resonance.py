"""Where averaging over one revolution fails: orbits in step with the body's spin."""

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import at_points

_SLOWEST_BEAT = 0.1  # cycles for each turn of the body


def resonance(model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray) -> dict[int, str]:
    """A sentence for each orbit, by its index, in which a term of order m beats slowly against j revolutions."""
    if not model.turns or model.spin is None:
        return {}
    orders = {*np.flatnonzero((abs(model.c) + abs(model.s)).any(axis=0)).tolist(), 2 * bool(model.tide)} - {0}
    near = np.flatnonzero(model.mean_motion(a) < 2 * max(orders, default=0) * abs(model.spin))
    revs = ground_track.revs_per_day(model, at_points(model, a[near], e[near], i[near], names=ground_track.NEEDS))
    found: dict[int, str] = {}
    for m in sorted(orders):
        j = np.maximum(np.rint(m / revs), 1)
        for hit in np.flatnonzero(abs(j * revs - m) < _SLOWEST_BEAT):
            found.setdefault(
                int(near[hit]),
                f"a = {a[near[hit]]:.1f} km is near the {m}:{j[hit]:.0f} resonance with the body's spin. "
                f"Averaging drops the resonant terms of order {m}.",
            )
    return found
