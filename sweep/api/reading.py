"""`sweep.read`"""

import os
from typing import Any, NamedTuple

import numpy as np

from sweep.api.keywords import as_keywords, as_plain
from sweep.design.asking.keys import object_name, path_of
from sweep.errors import InputError
from sweep.exchange.reading import read_orbit
from sweep.reporting.notes import say_once
from sweep.sky.time_scales import as_utc


class Orbit(NamedTuple):
    body: str
    epoch: np.datetime64  # in UTC
    x: float  # km, in ICRF axes
    y: float
    z: float
    vx: float  # km/s
    vy: float
    vz: float
    name: str


def read(path: str | os.PathLike[str], *, object: str | int | None = None) -> Orbit:
    """The state in a file: element sets, a CCSDS OMM, OPM or OEM, or a table of vectors from Horizons.

    The format is told by the content. Of several orbits, `object` picks one by its name or its catalogue number.
    """
    try:
        orbit = read_orbit(path_of(path), None if object is None else object_name(as_plain(object)))
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    for note in orbit.notes:
        say_once(f"{orbit.source}: {note}")
    assert orbit.body and orbit.epoch
    date: Any = as_utc(orbit.epoch.date)[()]
    x, y, z, vx, vy, vz = orbit.state.tolist()
    return Orbit(orbit.body, date, x, y, z, vx, vy, vz, orbit.name)
