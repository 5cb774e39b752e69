"""An orbit that the user already has."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sweep.air.atmosphere import Atmosphere, earth_atmosphere
from sweep.air.weather import Weather
from sweep.gravity.model import Model
from sweep.inputs.spacecraft import LIGHTEST
from sweep.sky.epochs import Epoch


class Existing(NamedTuple):
    state: np.ndarray  # in the ICRF if there is an epoch, or else in the body's axes
    epoch: Epoch | None
    frame: str  # that it was given in: a key of sky.frames.FRAMES, or BODY_AXES if there is no epoch
    body: str | None = None  # if the source says
    name: str = ""
    source: str = ""  # the file or the flag, for messages
    notes: tuple[str, ...] = ()
    mean_a: float | None = None  # km, if the source has one of its own
    drag_area: Callable[[Atmosphere, Weather], float] | None = None  # cd × area over mass, as the source implies it
    drag_source: str = ""  # what in it does
    mean: np.ndarray | None = None  # all six, if the source gives those and the state is only their ellipse's


def implied_area(orbit: Existing | None, cd: float, model: Model | None = None) -> str:
    """A sentence that suggests an area over mass, for the model's air or the usual one. Empty if there is none."""
    if not (orbit and orbit.drag_area):
        return ""
    atmosphere = (model and model.atmosphere) or earth_atmosphere()
    area_to_mass = orbit.drag_area(atmosphere, model.weather if model else Weather()) / cd
    if not 0 < area_to_mass <= LIGHTEST:
        return ""
    return f"{orbit.drag_source} implies an area_to_mass of about {area_to_mass:.2g}, with cd = {cd:g}."


class Listed(NamedTuple):
    """One of the orbits in a file. It is read, and so checked, only if it is the one that is wanted."""

    read: Callable[[], Existing]
    name: str = ""
    number: int | None = None  # in the satellite catalogue
    designator: str = ""  # the international one, such as 1998-067A
    is_out_of_service: bool = False  # so that a fleet is without it
