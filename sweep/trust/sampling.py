"""Choosing the orbits to check, when there are too many to check them all. No choice depends on their order.

A list of orbits goes to `sample`. A grid is too large to list, so it takes a `spread` of each axis, whose ends are its
extremes, and adds what is `in_resonance`.
"""

import numpy as np

from sweep.trust.averaging_faults import resonances
from sweep.trust.orbits import Orbits


def sample(orbits: Orbits, count: int) -> np.ndarray:
    """The indices, in order of a, of `count` orbits that are spread over a, and of those most likely to need a caution.

    Those go lowest and highest, are the most eccentric, survive most narrowly, or are in a resonance.
    """
    order = np.lexsort((orbits.argp, orbits.raan, orbits.i, orbits.e, orbits.a))
    if len(order) <= count:
        return order
    ranked = orbits.take(order)
    a, e = ranked.a, ranked.e
    measures = a * (1 - e), -a * (1 + e), -e, np.where(ranked.crashes, np.inf, ranked.height)
    return order[np.unique([*spread(len(order), count), *map(np.argmin, measures), *in_resonance(ranked)])]


def spread(length: int, count: int) -> np.ndarray:
    """Up to `count` indices, in even steps from the first to the last."""
    return np.unique(np.linspace(0, length - 1, count).round().astype(int))


def in_resonance(orbits: Orbits) -> list[int]:
    """For each kind of resonance that any is in, the index of the lowest such orbit. All are tried, which is cheap."""
    found = (caution.applies for caution in resonances(orbits))
    return [int(np.where(applies, orbits.a, np.inf).argmin()) for applies in found if applies.any()]
