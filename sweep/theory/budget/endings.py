"""The two ends that need no air: an impact, and the graveyard above the Earth's stationary orbits."""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.spacecraft import ORDINARY_AREA_TO_MASS
from sweep.theory.budget.apsidal import apsis_burn
from sweep.theory.starts import Starts

GRAVEYARD_YEARS = 100
PROTECTED = 200.0
"""km above the stationary orbit: the top of the zone that the IADC's Space Debris Mitigation Guidelines protect."""

_MOON_AND_SUN = 35.0  # km by which they can lower periapsis, in those guidelines
_UNDER = 0.03  # km under the surface. A shallower dip of a mean orbit does not count as an impact


def to_impact(model: Model, starts: Starts) -> tuple[np.ndarray, Starts]:
    """The m/s at apoapsis that bring periapsis to the surface, and the orbits after that."""
    near, far = starts.a * (1 - starts.e), starts.a * (1 + starts.e)
    lowest = np.minimum(near, model.surface - _UNDER)
    return apsis_burn(model.gm, far, near, lowest), _between(starts, lowest, far)


def stationary_radius(model: Model) -> float:
    return float(model.a_of_revolutions(np.ones(1))[0])


def graveyard_height(model: Model, area_to_mass: np.ndarray) -> np.ndarray:
    """In km above the stationary orbit, by the guidelines' rule. The last term is what sunlight can do."""
    return (
        PROTECTED + _MOON_AND_SUN + 1000 * model.spacecraft.cr * np.nan_to_num(area_to_mass, nan=ORDINARY_AREA_TO_MASS)
    )


def to_graveyard(model: Model, starts: Starts) -> tuple[np.ndarray, Starts]:
    """The m/s of a Hohmann transfer up to it, and the orbits after that. An apsis that is higher already stays."""
    near, far = starts.a * (1 - starts.e), starts.a * (1 + starts.e)
    radius = stationary_radius(model) + graveyard_height(model, starts.area_to_mass)
    new_near, new_far = np.maximum(near, radius), np.maximum(far, radius)
    dv = apsis_burn(model.gm, near, far, new_far) + apsis_burn(model.gm, new_far, near, new_near)
    return dv, _between(starts, new_near, new_far)


def _between(starts: Starts, near: np.ndarray, far: np.ndarray) -> Starts:
    return replace(starts, a=(near + far) / 2, e=(far - near) / (far + near))
