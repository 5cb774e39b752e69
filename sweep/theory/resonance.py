"""Where averaging over one revolution fails: orbits in step with the body's spin."""

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory import ground_track
from sweep.theory.rates import at_points

_SLOWEST_BEAT = 0.1  # cycles for each turn of the body


def resonance(model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray) -> str | None:
    """A sentence on the first orbit for which a term of order m beats slowly against j revolutions, if there is one."""
    if not model.turns or model.spin is None:
        return None
    orders = {*np.flatnonzero((abs(model.c) + abs(model.s)).any(axis=0)).tolist(), 2 * bool(model.tide)} - {0}
    near = model.mean_motion(a) < 2 * max(orders, default=0) * abs(model.spin)
    a, e, i = a[near], e[near], i[near]
    revs = ground_track.revs_per_day(model, at_points(model, a, e, i, names=ground_track.NEEDS))
    for m in sorted(orders):
        j = np.maximum(np.rint(m / revs), 1)
        if (hits := np.flatnonzero(abs(j * revs - m) < _SLOWEST_BEAT)).size:
            return (
                f"{model.label}: a = {a[hits[0]]:.1f} km is near the {m}:{j[hits[0]]:.0f} resonance with the body's "
                f"spin. Averaging drops the resonant terms of order {m}, so check such an orbit by unaveraged flight."
            )
    return None
