"""The checks. Each weighs one thing that is left out against the orbit's height above the ground, or against its main
rates. A sound design passes them all, so that a caution is worth reading.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from sweep.trust import averaging_faults, budget, forces, ground, holding, spacecraft, stationary
from sweep.trust.orbits import Caution, Orbits

_CHECKS: tuple[Callable[[Orbits], Iterable[Caution]], ...] = (
    ground.close_pass,
    averaging_faults.too_far_out,
    forces.third_bodies,
    forces.local_time,
    forces.obliquity,
    forces.degree,
    forces.short_field,
    ground.swing,
    ground.terrain,
    spacecraft.drag,
    spacecraft.transfer_orbit,
    spacecraft.sunlight,
    stationary.left_out,
    holding.uncounted,
    holding.low_start,
    holding.ground_track,
    budget.weak_engine,
    budget.lower_bounds,
    budget.slow_spirals,
    budget.chaotic_fall,
    budget.long_burns,
    budget.dear_node,
    budget.graveyard,
    averaging_faults.resonances,
)


def cautions(orbits: Orbits) -> list[Caution]:
    """Those that apply to at least one of the orbits, and that the way in which they are followed does not cure."""
    if not len(orbits.a):
        return []
    is_cured = {"flight": orbits.is_flown or orbits.is_stationary, "terrain": orbits.sees_terrain, "": False}
    with np.errstate(all="ignore"):
        every = [caution for check in _CHECKS for caution in check(orbits)]
    return [caution for caution in every if caution.applies.any() and not is_cured[caution.cured_by]]


class Doubt(NamedTuple):
    """One caution, for one orbit."""

    topic: str
    sentence: str
    decides: bool  # whether it may well decide how long the orbit lasts
    is_averaging: bool  # whether it is the theory that fails, so that a flight would settle it


def doubts_of(orbits: Orbits) -> list[list[Doubt]]:
    """For each orbit, its own."""
    found: list[list[Doubt]] = [[] for _ in orbits.a]
    for caution in cautions(orbits):
        for k in np.flatnonzero(caution.applies).tolist():
            decides = caution.decides is not None and bool(caution.decides[k])
            found[k].append(Doubt(caution.topic, caution.sentence(k), decides, caution.cured_by == "flight"))
    return found
