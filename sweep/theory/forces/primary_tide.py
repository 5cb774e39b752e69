"""The tide of the planet that a locked moon faces, such as `earth` at the Moon, in the idealised sky.

The primary stays on the moon's x axis, at one distance d. Only its quadrupole is kept. With τ = GM′/d³, and ψ the angle
from the primary, the potential is τ r² P₂(cos ψ).
"""

from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.expansion.geometry import Orbit, Turning
from sweep.theory.expansion.layout import Rows
from sweep.theory.expansion.moment import Moment
from sweep.theory.expansion.quadrupole import ALONG_X, TidalHarmonics
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.vectors import Vector, combined, dot, into


class Constants(NamedTuple):
    tide: float  # τ, per day²


def is_in(model: Model) -> bool:
    return model.tide > 0


def strength(model: Model, a: np.ndarray) -> np.ndarray:
    """3 τ / n²."""
    return 3 * model.tide * a**3 / model.gm


def rows(model: Model, with_raan: bool, with_argp: bool) -> list[Rows]:
    return [TidalHarmonics(ALONG_X * (model.tide * model.radius**3 / model.gm), with_raan, with_argp)]


def constants(model: Model) -> Constants:
    return Constants(model.tide * DAY**2)


@inner
def averaged_rates(constants: Constants, moment: Moment, orbit: Orbit) -> Turning:
    """Lagrange's equations for the mean potential, which is

        τ a² (3 (1 + 4e²) along² + 3 (1 − e²) beside² − 2 − 3e²) / 4

    where `along`, `beside` and `above` are the primary's direction in the orbit's own axes.
    """
    along, beside, above = into((orbit.apse, orbit.ahead, orbit.normal), moment.primary)
    e, eta = orbit.e, orbit.eta
    pull = 1.5 * constants.tide / orbit.n
    return Turning(
        e_dot=-5.0 * pull * e * eta * along * beside,
        swing=pull * e * eta * (4.0 * along * along - beside * beside - 1.0),
        about_apse=pull * (1.0 + 4.0 * e * e) / eta * along * above,
        about_ahead=pull * eta * beside * above,
    )


@inner
def acceleration(constants: Constants, moment: Moment, position: Vector) -> Vector:
    """τ (3 (r · d) d − r), with d the primary's direction. Along the x axis that is τ (2x, −y, −z)."""
    toward = dot(position, moment.primary)
    return combined(3.0 * constants.tide * toward, moment.primary, -constants.tide, position)
