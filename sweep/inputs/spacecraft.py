"""The spacecraft, as sunlight and drag see it: a sphere."""

import math
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import AfterValidator, Field

from sweep.errors import InputError
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.quantities import checked
from sweep.inputs.validation import BELONGS_ABOVE, Number, Positive

USUAL_CR, USUAL_CD = 1.3, 2.2
ORDINARY_AREA_TO_MASS = 0.01
"""m²/kg. The cautions weigh this, where the user has given none."""

TYPICAL = "Typical values are 0.005 m²/kg for a large satellite, 0.01 to 0.02 for a cubesat, and 1 to 10 for a sail."

_SAIL, _FOIL = 1.0, 20.0  # m²/kg. The Echo balloons had about 10, and the LightSail 6
LIGHTEST = 100.0  # m²/kg, that of a bare plastic film 7 µm thick


class Spacecraft(NamedTuple):
    area_to_mass: float = math.nan  # m²/kg; NaN if none is given, or if each orbit has its own
    cr: float = USUAL_CR
    cd: float = USUAL_CD


def checked_areas(values: Any) -> np.ndarray:
    """As floats, if each could be a spacecraft's, or is NaN."""
    areas = checked("area_to_mass", values)
    if (largest := np.fmax.reduce(areas, axis=None, initial=0)) > LIGHTEST:
        raise InputError(
            f"area_to_mass = {largest:g} m²/kg is more than any sail has, and the limit is {LIGHTEST:g}. "
            f"{_if_inverted(largest)} {TYPICAL}"
        )
    return areas


def sail_notes(values: Any) -> list[str]:
    largest = np.fmax.reduce(values, axis=None, initial=0)
    if largest <= _SAIL:
        return []
    what = "that of a sail or a balloon"
    if largest > _FOIL:
        what = "more than any sail that has flown, and is that of a scrap of foil"
    return [f"area_to_mass = {largest:g} m²/kg is {what}. {_if_inverted(largest)}"]


def _if_inverted(value: float) -> str:
    return (
        f"If it is a mass over an area, in kg/m², give {1 / value:.3g}; or that with a cd of 1, if it is a ballistic "
        "coefficient."
    )


AreaToMass = Annotated[Number, AfterValidator(lambda value: float(checked_areas(value)))]


_AREA = Option("about 0.005 for a large satellite; 0.015 for a cubesat", "M2/KG")
_AS_A_RATIO = "Give 'area_to_mass': the area in m² over the mass in kg."


class SpacecraftKeys(OptionTable):
    section: ClassVar = "spacecraft"
    heading: ClassVar = "spacecraft"
    hints: ClassVar = {
        **dict.fromkeys(("area", "ballistic_coefficient", "bc"), _AS_A_RATIO),
        "mass": f"{_AS_A_RATIO} For the propellant, mass is a key of the budget.",
        **BELONGS_ABOVE,
        "weather": "Move it below a [solve] line.",
    }
    area_to_mass: Annotated[AreaToMass | None, _AREA] = None
    cr: Annotated[Positive, Field(le=3), Option("its coefficient of reflection", "CR")] = USUAL_CR
    cd: Annotated[Positive, Field(le=10), Option("its coefficient of drag", "CD")] = USUAL_CD

    @property
    def spacecraft(self) -> Spacecraft:
        return Spacecraft(math.nan if self.area_to_mass is None else self.area_to_mass, self.cr, self.cd)
