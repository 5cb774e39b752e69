"""`sweep.read`"""

import os
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError, located
from sweep.exchange.reading import read_orbit
from sweep.reporting.notes import say_once
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.time_scales import as_utc
from sweep.study.keywords import as_keywords, as_plain
from sweep.study.one_orbit import object_name, path_of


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


def read(path: str | os.PathLike[str], *, object: str | int | None = None, epoch: Any = None) -> Orbit:
    """The state in a file: element sets, a CCSDS OMM, OPM or OEM, a YUMA almanac, or a Horizons, STK, Starlink or
    SP3 ephemeris.

    The format is told by the content. Of several orbits, `object` picks one by its name or its catalogue number.
    An ephemeris gives its first state, or with an `epoch` the state then, by interpolation.
    """
    try:
        wanted = None if object is None else object_name(as_plain(object))
        orbit = read_orbit(path_of(path), wanted, _epoch(as_plain(epoch)))
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    for note in orbit.notes:
        say_once(f"{orbit.source}: {as_keywords(note)}")
    assert orbit.body and orbit.epoch
    date: Any = as_utc(orbit.epoch.date)[()]
    x, y, z, vx, vy, vz = orbit.state.tolist()
    return Orbit(orbit.body, date, x, y, z, vx, vy, vz, orbit.name)


def _epoch(given: Any) -> Epoch | None:
    with located("epoch"):
        return None if given is None else read_epoch(given)
