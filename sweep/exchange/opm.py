"""Reading a CCSDS Orbit Parameter Message in its key-value form (CCSDS 502.0-B, sections 3 and 7)."""

import math
import re
from typing import NamedTuple

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.real_sky import BODIES
from sweep.sky.time_scales import SCALES

STATE_UNITS = {"X": "km", "Y": "km", "Z": "km", "X_DOT": "km/s", "Y_DOT": "km/s", "Z_DOT": "km/s"}
_NEEDED = ("CCSDS_OPM_VERS", "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM", "EPOCH", *STATE_UNITS)
_FRAMES = ("ICRF", "ICRF2", "ICRF3", "GCRF", "EME2000", "J2000")  # all within 0.03 arcseconds of each other
_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(?:\[\s*(.*?)\s*\])?"


class _Entry(NamedTuple):
    line: int
    value: str


def read_opm(text: str) -> tuple[np.ndarray, Epoch, str, tuple[str, ...]]:
    """The state in the ICRF, its epoch, the body, and notes on what is not used."""
    entries = _entries(text)
    for key in (key for key in _NEEDED if key not in entries):
        kind = "This is an OEM: give one of its lines with --state. " * ("CCSDS_OEM_VERS" in entries)
        raise InputError(f"there is no {key}. {kind}Check that this is a whole CCSDS OPM.")
    body = _choice(entries, "CENTER_NAME", (*map(str.upper, BODIES), "LUNA")).lower().replace("luna", "moon")
    _choice(entries, "REF_FRAME", _FRAMES)
    scale = _choice(entries, "TIME_SYSTEM", SCALES)
    with located(f"line {entries['EPOCH'].line}: EPOCH"):
        epoch = read_epoch(f"{entries['EPOCH'].value.removesuffix('Z')} {scale}")
    state = np.array([_number(entries, key) for key in STATE_UNITS])
    if "[" in entries["Y_DOT"].value and not text.endswith("\n") and text.split()[-1] == entries["Z_DOT"].value:
        raise InputError(f"line {entries['Z_DOT'].line}: the file seems to be cut short in Z_DOT. Fetch it again.")
    has_burns = any(key.startswith("MAN_") for key in entries)
    return state, epoch, body, ("The OPM's manoeuvres are left out: this is the orbit at its epoch.",) * has_burns


def _entries(text: str) -> dict[str, _Entry]:
    if text.lstrip().startswith("<"):
        raise InputError("this is XML. Save the message in the key-value form (KVN), or give it with --state.")
    entries: dict[str, _Entry] = {}
    for number, line in enumerate(text.replace("\N{MINUS SIGN}", "-").split("\n"), 1):
        key, equals, value = (" ".join(part.split()) for part in line.partition("="))
        if not (key or equals) or key.upper().startswith("COMMENT"):
            continue
        if not equals and "CCSDS_OEM_VERS" in entries:
            break
        if not equals:
            raise InputError(f"line {number}: {quoted(line)} is not KEY = value. Check that this is a CCSDS OPM.")
        if (key := key.upper()) in _NEEDED and key in entries:
            raise InputError(f"line {number}: {key} is on line {entries[key].line} too. Keep one message in the file.")
        entries[key] = _Entry(number, value)
    return entries


def _choice(entries: dict[str, _Entry], key: str, handled: tuple[str, ...]) -> str:
    line, value = entries[key]
    if value.upper() not in handled:
        raise InputError(
            f"line {line}: {key} = {quoted(value)} is not handled. Convert the state to one of: {', '.join(handled)}."
        )
    return value.upper()


def _number(entries: dict[str, _Entry], key: str) -> float:
    (line, value), unit = entries[key], STATE_UNITS[key]
    match = re.fullmatch(_NUMBER, value, re.ASCII) if len(value) < 200 else None
    if not match or not math.isfinite(float(match[1])):
        raise InputError(f"line {line}: {key} = {quoted(value)} is not a number. Write one such as 1.5 [{unit}].")
    if match[2] is not None and match[2].lower() != unit:
        raise InputError(f"line {line}: {key} is in {quoted(match[2])}, which an OPM may not use. Give it in {unit}.")
    return float(match[1])
