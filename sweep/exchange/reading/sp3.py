"""Precise orbits of navigation satellites, in the IGS's SP3 format, versions a to d (Hilla, 2016).

Positions are in km and velocities in dm/s, in the Earth's fixed axes unless the first line names the ICRF.
"""

import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.exchange.reading.ephemeris import Segment, Tabulated, segment_of
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import Epoch, read_epoch

_SCALES = {"UTC": "UTC", "GLO": "UTC", "TAI": "TAI"} | dict.fromkeys(("GPS", "GAL", "QZS", "IRN", "BDT", "CCC"), "GPS")
_BEIDOU_LAG = 14 / 86400  # days, behind GPS time
_DECIMETRE = 1e-4  # km

_Rows = dict[
    str, dict[Epoch, list[float]]
]  # by satellite: its position on each date, and its velocity if that is given


def recognizes(text: str) -> bool:
    return bool(re.match(r"\s*#[a-d][PV ]\d{4} .*\n##", text))


def ephemerides(text: str) -> list[Tabulated]:
    is_inertial = re.search(r"GCRF|ICRF|J2000|EME00", text.lstrip()[:60])
    frame = "icrf" if is_inertial else "fixed"
    return [Tabulated(name, partial(_segments, name, rows, frame)) for name, rows in _rows_in(text).items() if rows]


def _segments(name: str, rows: dict[Epoch, list[float]], frame: str) -> list[Segment]:
    columns = min(map(len, rows.values()))
    with located(name):
        return [segment_of(list(rows), np.array([row[:columns] for row in rows.values()]), frame, "earth", name)]


def _rows_in(text: str) -> _Rows:
    system = found[1].upper() if (found := re.search(r"^%c .. .. (\S{3})", text, re.MULTILINE)) else "GPS"
    if system not in _SCALES:
        raise InputError(f"the time system {quoted(system)} is not handled. Convert the file to GPS time.")
    if not re.search(r"^EOF", text, re.MULTILINE):
        raise InputError("the SP3 file has no last line, EOF, so it may be cut short. Fetch it again.")
    rows: _Rows = {}
    epoch = None
    for count, line in enumerate(text.split("\n"), 1):
        with located(f"line {count}"):
            if line.startswith("*"):
                epoch = _epoch_on(line, system)
            elif epoch and line.startswith(("P", "V")):
                name = (line[1].strip() or "G") + line[2:4].replace(" ", "0")
                numbers, own = [read_number(line[k : k + 14]) for k in (4, 18, 32)], rows.setdefault(name, {})
                if line[0] == "P" and any(numbers):  # zeros mark a missing one
                    own[epoch] = numbers
                elif line[0] == "V" and any(numbers) and len(own.get(epoch, ())) == 3:
                    own[epoch] += [_DECIMETRE * each for each in numbers]
    return rows


def _epoch_on(line: str, system: str) -> Epoch:
    parts = re.match(r"\*\s+(\d{4})\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d*\.?\d+)", line)
    if not parts:
        raise InputError(f"{quoted(line.strip())} is not a date of an SP3 file. Fetch the file again.")
    year, month, day, hour, minute, second = parts.groups()
    epoch = read_epoch(f"{year}-{month}-{day}T{hour}:{minute:0>2}:{float(second):011.8f} {_SCALES[system]}")
    return Epoch.of(epoch.date + _BEIDOU_LAG) if system == "BDT" else epoch
