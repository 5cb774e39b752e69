"""Two-line element sets. Their numbers are SGP4's mean elements, not sweep's, so SGP4 makes a state of them."""

import re

import erfa
import numpy as np
from sgp4.api import SGP4_ERRORS, Satrec

from sweep.errors import InputError, quoted
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.orientation import body_axes
from sweep.sky.time_scales import J2000, as_universal

_ANGLE, _POWER = r"[ \d]{2}\d\.\d{4}", r"[ +-][ \d]{5}[ +-]\d"
_LAYOUTS = {  # all but the last column, which is the checksum
    "1": rf"1 [ \w]{{5}}[ A-Z] .{{8}} \d\d[ \d]{{2}}\d\.\d{{8}} [ +0-]\.\d{{8}} {_POWER} {_POWER} [ \d] [ \d]{{4}}",
    "2": rf"2 [ \w]{{5}} {_ANGLE} {_ANGLE} \d{{7}} {_ANGLE} {_ANGLE} [ \d]\d\.\d{{8}}[ \d]{{5}}",
}
_TYPE_COLUMN, _OTHER_THEORIES = 63, {"4": "SGP4-XP", "5": "SDP8", "6": "SP"}
_CURE = "Copy the element set again, keeping every space."


def read_tle(text: str) -> tuple[Epoch, np.ndarray, float]:
    """The set's epoch, its state then in the ICRF (km and km/s), and its mean a. A line with a name may come first."""
    if not isinstance(text, str):
        raise InputError(f"{quoted(text)} is not text. Give the lines of one element set as one string.")
    cleaned = text.replace("\xa0", " ").replace("\N{MINUS SIGN}", "-").lstrip("\ufeff")
    lines = [(number, line.strip()) for number, line in enumerate(cleaned.splitlines(), 1) if line.strip()]
    sets = sum(bool(re.match(r"1 +\w{1,5}[A-Z]? .{30}", line)) for _, line in lines)
    if sets > 1:
        raise InputError(f"there are {sets} element sets here. Keep the one that you want.")
    if len(lines) not in (2, 3):
        raise InputError(
            f"an element set has two lines, and perhaps a name above them, but here are {len(lines)}. {_CURE}"
        )
    first, second = (_checked(kind, *line) for kind, line in zip("12", lines[-2:], strict=True))
    if first[2:7] != second[2:7]:
        raise InputError(f"the lines are of two satellites, {first[2:7].strip()} and {second[2:7].strip()}. {_CURE}")
    if theory := _OTHER_THEORIES.get(first[_TYPE_COLUMN - 1]):
        raise InputError(
            f"this is an {theory} element set (type {first[_TYPE_COLUMN - 1]} in column {_TYPE_COLUMN}), and SGP4 "
            "would misread it. Give an SGP4 set, of type 0, or a state from that theory's own propagator."
        )

    satellite = Satrec.twoline2rv(first, second)
    error, position, velocity = satellite.sgp4_tsince(0)
    if error or not np.isfinite(position).all() or not 0 < satellite.epochdays < 367 or satellite.inclo > np.pi:
        raise InputError(
            f"SGP4 cannot use this element set: {SGP4_ERRORS.get(error, 'a number is out of range')}. {_CURE}"
        )
    since_j2000 = (satellite.jdsatepoch - J2000) + satellite.jdsatepochF
    epoch = read_epoch(np.datetime64("2000-01-01T12:00") + np.timedelta64(round(since_j2000 * 86400e6), "us"))

    # SGP4's axes, TEME, become the Earth's own by a turn through the sidereal time of 1982.
    to_earth = erfa.rz(erfa.gmst82(J2000, as_universal(epoch.date)), np.eye(3))
    to_icrf = body_axes("earth", epoch.date).T @ to_earth
    return epoch, np.r_[to_icrf @ position, to_icrf @ velocity], satellite.a * satellite.radiusearthkm


def _checked(kind: str, number: int, line: str) -> str:
    if len(line) != 69 or not re.fullmatch(_LAYOUTS[kind] + r"\d", line, re.ASCII):
        length = f" It has {len(line)} characters, not 69." * (len(line) != 69)
        raise InputError(f"line {number}: {quoted(line)} is not line {kind} of an element set.{length} {_CURE}")
    checksum = sum(int(letter) if letter.isdigit() else letter == "-" for letter in line[:-1]) % 10
    if checksum != int(line[-1]):
        raise InputError(
            f"line {number}: its checksum is {line[-1]}, but its digits give {checksum}, so one has been changed. "
            f"{_CURE} If you changed it on purpose, end the line with {checksum}."
        )
    return line
