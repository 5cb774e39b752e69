"""STK's ephemeris files, which end in .e. A key that is left out has STK's default: the Earth, fixed axes, metres."""

import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.exchange.reading.ephemeris import Segment, Tabulated, segment_of
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.real_sky import BODIES

_TABLES = {"timepos": 3, "timeposvel": 6, "timeposvelacc": 9}  # the numbers after each time
_OLD_AXES = {"eci": "j2000", "ecf": "fixed", "j2000": "j2000"}  # which the table's heading may name
_FRAMES = {
    "earth": {"inertial": "icrf", "fixed": "fixed", "temeofdate": "teme", "trueofdate": "tod"},
    "moon": {"fixed": "mean-earth", "meanearth": "mean-earth", "principalaxes421": "fixed"},
    "mars": {"fixed": "fixed"},
}
_LENGTHS = {"meters": 1e-3, "m": 1e-3, "kilometers": 1.0, "km": 1.0}
_TIMES = {"epsec": "", "utcg": "UTC", "iso-ymd": "UTC", "taig": "TAI", "tdtg": "TT", "tdbg": "TDB", "gpsg": "GPS"}


def recognizes(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*BEGIN\s+Ephemeris\b", text[:20_000]))


def ephemerides(text: str) -> list[Tabulated]:
    return [Tabulated("", partial(_segments, re.sub("#.*", "", text)))]


def _segments(text: str) -> list[Segment]:
    heading = re.search(r"(?im)^[ \t]*Ephemeris(eci|ecf|j2000)?(\w+)[ \t]*$", text)
    if not heading or heading[2].lower() not in _TABLES:
        what = f"{heading[0].strip()} is not handled" if heading else "there is no table of states"
        raise InputError(f"{what}. Export the ephemeris as EphemerisTimePosVel.")
    head = text[: heading.start()]
    body = _choice(head, "CentralBody", "earth", BODIES)
    frames = {"j2000": "icrf", "icrf": "icrf"} | _FRAMES.get(body, {})
    frame = frames[_choice(head, "CoordinateSystem", _OLD_AXES.get((heading[1] or "").lower(), "fixed"), frames)]
    length, scale = (
        _LENGTHS[_choice(head, "DistanceUnit", "meters", _LENGTHS)],
        _TIMES[_choice(head, "TimeFormat", "epsec", _TIMES)],
    )
    with located("ScenarioEpoch"):
        if not (scale or _setting(head, "ScenarioEpoch")):
            raise InputError("there is none, so the times have no date. Add the line.")
        start = 0.0 if scale else read_epoch(_setting(head, "ScenarioEpoch")).date

    epochs, rows, count = list[Epoch](), list[list[float]](), _TABLES[heading[2].lower()]
    for number, line in enumerate(text[heading.end() :].split("\n"), head.count("\n") + 1):
        if not (words := line.split()):
            continue
        if re.match("(?i)end|covariance", words[0]):
            return [segment_of(epochs, length * np.reshape(rows, (-1, count))[:, :6], frame, body, "")]
        with located(f"line {number}"):
            if len(words) <= count or not (scale or len(words) == count + 1):
                raise InputError(f"{quoted(line.strip())} is not a time and {count} numbers. Export the file again.")
            time = " ".join(words[:-count]).removesuffix("Z")
            epochs.append(read_epoch(f"{time} {scale}") if scale else Epoch.of(start + read_number(time) / 86400))
            rows.append(list(map(read_number, words[-count:])))
    raise InputError("there is no END Ephemeris, so the file may be cut short. Export it again.")


def _setting(head: str, key: str) -> str:
    found = re.search(rf"(?im)^[ \t]*{key}[ \t]+(.*\S)", head)
    return found[1] if found else ""


def _choice(head: str, key: str, default: str, handled: dict | tuple) -> str:
    value = _setting(head, key) or default
    if value.lower() not in handled:
        raise InputError(f"{key} {quoted(value)} is not handled. Export the file with one of: {', '.join(handled)}.")
    return value.lower()
