"""How far averaging over one revolution can be trusted under a third body's pull."""

import numpy as np

WEAKENS = 0.05
"""The `pull_ratio` at a from which averaging weakens. At the Moon that is a = 12,000 km. At 13,000 km, the lowest
periapsis of five years is already off by up to 130 km against flight."""

FAILS = 0.25
"""The `pull_ratio` at apoapsis from which it means nothing: 0.57 of the Hill radius, or 35,000 km at the Moon.
Orbits that reach so far escape or crash within weeks."""


def pull_ratio(gm: float, tide: float, radius: np.ndarray | float) -> np.ndarray:
    """√(tide / n²) for a circle of this radius, where `tide` is the third body's GM / distance³.

    About a light moon, this is the orbit's period over the moon's own. Its square is the tide over the central pull.
    """
    return np.sqrt(tide * radius**3 / gm)


def fails(gm: float, tide: float, a: np.ndarray, e: np.ndarray) -> np.ndarray:
    """Which orbits reach so far out that their mean elements mean nothing."""
    return pull_ratio(gm, tide, a * (1 + abs(e))) > FAILS
