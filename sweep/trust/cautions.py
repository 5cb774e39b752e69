"""The checks. Each weighs one thing that is left out against the orbit's height above the ground, or against its main
rates. A sound design passes them all, so that a caution is worth reading.
"""

from collections.abc import Callable, Iterable

import numpy as np

from sweep.trust import averaging_faults, forces, ground, holding, spacecraft
from sweep.trust.orbits import Caution, Orbits

_CHECKS: tuple[Callable[[Orbits], Iterable[Caution]], ...] = (
    averaging_faults.too_far_out,
    forces.third_bodies,
    forces.obliquity,
    forces.degree,
    forces.short_field,
    ground.swing,
    ground.terrain,
    spacecraft.drag,
    spacecraft.transfer_orbit,
    spacecraft.sunlight,
    holding.uncounted,
    averaging_faults.resonances,
)


def cautions(orbits: Orbits, *, is_flown: bool = False, sees_terrain: bool = False) -> list[Caution]:
    """Those that apply to at least one of the orbits, and that the way in which they are followed does not cure."""
    if not len(orbits.a):
        return []
    is_cured = {"flight": is_flown, "terrain": sees_terrain, "": False}
    with np.errstate(all="ignore"):
        every = [caution for check in _CHECKS for caution in check(orbits)]
    return [caution for caution in every if caution.applies.any() and not is_cured[caution.cured_by]]
