"""The ephemerides that Starlink and other operators publish, in the "modified ITC" format of the 18th Space Defense
Squadron's handbook. A state's line has its UTC as yyyyDOYhhmmss.sss, then km and km/s in the axes of J2000. The lines
between are its covariance.
"""

import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.exchange.reading.ephemeris import Segment, Tabulated, segment_of
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import read_epoch

_STATE = re.compile(r"^[ \t]*(\d{4})(\d{3})(\d\d)(\d\d)(\d\d\.\d+)[ \t](.*)", re.MULTILINE)


def recognizes(text: str) -> bool:
    return bool(_STATE.search(text[:2000]))


def ephemerides(text: str) -> list[Tabulated]:
    return [Tabulated("", partial(_segments, text))]


def _segments(text: str) -> list[Segment]:
    epochs, rows, lines = [], [], text.split("\n")
    for count, line in enumerate(lines, 1):
        if found := _STATE.match(line):
            with located(f"line {count}"):
                if len(words := found[6].split()) != 6 or count == len(lines):
                    raise InputError(f"{quoted(line.strip())} is not a whole state. Fetch the file again.")
                epochs.append(read_epoch("{}-{}T{}:{}:{} UTC".format(*found.groups()[:5])))
                rows.append(list(map(read_number, words)))
    return [segment_of(epochs, np.array(rows), "icrf", "earth", "")]
