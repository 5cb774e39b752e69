"""The spacecraft and the weather of a grid."""

import math
from pathlib import Path

import numpy as np

from sweep.air.weather import read_weather
from sweep.engine.families import Family
from sweep.engine.gridfile.schema import GridFile
from sweep.errors import located
from sweep.gravity.equipping import check_has_area, equipped, unused_notes
from sweep.gravity.model import Model
from sweep.inputs.spacecraft import sail_notes

_AXIS = "area_to_mass"


def with_spacecraft(
    keys: GridFile, models: tuple[Model, ...], families: tuple[Family, ...], folder: Path
) -> tuple[tuple[Model, ...], list[str]]:
    """The sets with both, and notes on how they are taken. A relative path is looked for in `folder`."""
    spacecraft, has_axis = keys.spacecraft.spacecraft, _AXIS in keys.axes
    has_one = not math.isnan(spacecraft.area_to_mass)
    with located("solve.weather"):
        weather = read_weather(keys.solve.weather, folder)
    models = tuple(equipped(model, spacecraft, weather) for model in models)

    followed = [family for family in families if family.follows]
    with located("harmonics"):
        for model in models if followed else ():
            check_has_area(model, has_one or has_axis, f"Give {_AXIS} under [spacecraft], or as an axis.")

    notes = sail_notes(np.array(spacecraft.area_to_mass)) + unused_notes(models, has_one or has_axis)
    if has_one and any(_AXIS in family.dims for family in followed):
        notes.append(f"The axis {_AXIS} takes the place of the value under [spacecraft].")
    if not followed and any(model.spacecraft_terms for model in models):
        notes.append("Sunlight and drag act only on what is followed. These rates, masks and roots are gravity's.")
    return models, notes
