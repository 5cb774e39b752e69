"""GPS almanacs, in the YUMA format of ICD-GPS-870. Their elements are mean ones, in radians and metres.

The node is given as a longitude at the start of the week, and the week counts from 0 again after 1023.
"""

import datetime as dt
import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located
from sweep.exchange.existing import Existing, Listed
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import read_epoch
from sweep.sky.frames import axes_of
from sweep.theory.elements import kepler

_GM, _SPIN = 398600.5, 7.2921151467e-5  # km³/s² and rad/s, as IS-GPS-200 has them
_WEEK_ZERO, _ROLLOVER = dt.datetime(1980, 1, 6), 1024
_LINES = {
    "Eccentricity": "eccentricity",
    "Time of Applicability": "time of appl",
    "Orbital Inclination": "orbital incl",
    "SQRT(A)": r"sqrt ?\(a\)",
    "Right Ascen at Week": "right ascen at",
    "Argument of Perigee": "argument of peri",
    "Mean Anom": "mean anom",
    "week": "week",
}
_START = re.compile(r"(?im)^[ \t]*ID:[ \t]*(\d{1,3})")


def recognizes(text: str) -> bool:
    return bool(_START.search(text) and re.search(r"(?im)^[ \t]*time of applicability", text))


def listed(text: str) -> list[Listed]:
    found, (_, *parts) = [], _START.split(text)
    for number, block in zip(map(int, parts[::2]), parts[1::2], strict=True):
        name, is_sick = f"PRN-{number:02}", bool(re.search(r"(?im)^[ \t]*health:[ \t]*0*[1-9]", block))
        found.append(Listed(partial(_orbit, name, block), name, number, is_out_of_service=is_sick))
    return found


def _orbit(name: str, block: str) -> Existing:
    with located(name):
        e, seconds, i, root, node, argp, anomaly, week = (_number(block, *each) for each in _LINES.items())
        if not (0 <= e < 1 and 0 <= i <= np.pi and 2500 < root < 1e4 and 0 <= seconds <= 604800 and 0 <= week < 9000):
            raise InputError("these are not the elements of an almanac, in radians and metres. Fetch it again.")
    notes = []
    if week < _ROLLOVER:
        week += _ROLLOVER * round(((dt.datetime.now() - _WEEK_ZERO).days / 7 - week) / _ROLLOVER)
        notes.append(f"The almanac's week is taken as {week:g}, the one nearest today. For another, write it in full.")
    epoch = read_epoch(f"{_WEEK_ZERO + dt.timedelta(weeks=week, seconds=seconds):%Y-%m-%dT%H:%M:%S} GPS")
    mean = np.r_[root**2 / 1000, e, np.degrees([i, node - _SPIN * seconds, argp, anomaly]) % 360]
    state = (kepler.to_state(_GM, mean[:, None]).reshape(2, 3) @ axes_of("fixed", "earth", epoch.date)).ravel()
    return Existing(state, epoch, "fixed", "earth", name, notes=tuple(notes), mean=mean)


def _number(block: str, key: str, pattern: str) -> float:
    if not (found := re.search(rf"(?im)^[ \t]*{pattern}[^:\n]*:(.*)", block)):
        raise InputError(f"there is no line {key!r}. Fetch the almanac again.")
    with located(key):
        return read_number(found[1])
