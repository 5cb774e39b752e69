"""Times of day, as people write them."""

import datetime as dt
import re
from numbers import Real
from typing import Any

import numpy as np

from sweep.errors import InputError, quoted

_CLOCKS = (
    r"(?P<hour>\d\d?) ?[:h] ?(?P<minute>[0-5]\d)(?:[:m](?P<second>[0-5]\d(?:\.\d+)?)s?|m|min)?(?: ?h)?",  # 10h30
    r"(?P<hour>\d\d?)(?P<minute>[0-5]\d)(?: ?h)?",  # 1030
    r"(?P<hour>\d\d?)(?: ?h)?",
    r"(?P<hour>\d\d?)\.(?P<minute>[0-5]\d)(?= ?[ap])",  # 10.30 pm is not a number of hours
)
HALF_DAY = r"(?: ?(?P<half>[ap])\.?m\.?)?"
NEARLY_KEPT = 240 / 365.25  # minutes a day: a node whose local time drifts less than this nearly keeps it
_QUARTERS = (0, 15, 30, 45)


def read_local_time(given: Any) -> float:
    """In hours, from "10:30", "10h30", "10:30 pm", "1030", a time of day, or a number of hours."""
    is_number = isinstance(given, Real) and not isinstance(given, bool)
    text = given.isoformat() if isinstance(given, dt.time) else " ".join(str(given).lower().split())
    if is_number and 100 <= given <= 2400 and given % 1 == 0:
        text = str(int(given))

    hours = np.nan
    if match := next(filter(None, (re.fullmatch(clock + HALF_DAY, text, re.ASCII) for clock in _CLOCKS)), None):
        parts = match.groupdict()
        hours = hour_of_day(int(parts["hour"]), parts["half"])
        hours += int(parts.get("minute") or 0) / 60
        hours += float(parts.get("second") or 0) / 3600
    elif is_number or re.fullmatch(r"\d\d?\.\d+", text, re.ASCII):
        hours = float(text)
    if not 0 <= hours <= 24:
        raise InputError(f"{quoted(given)} is not a time of day. Write HH:MM on a 24-hour clock, such as '22:30'.")
    return hours


def hour_of_day(hour: int, half: str | None) -> int:
    """`half` is "a" for am, or "p" for pm. The result is out of range if the two do not go together."""
    if not half:
        return hour
    if hour > 23 or (half == "a" and hour > 12) or (half == "p" and hour == 0):
        return 99
    return hour % 12 + 12 * (half == "p")


def decimal_hours_notes(name: str, given: Any) -> list[str]:
    """For hours such as 10.30, which may be meant as a clock's. `given` is as typed, or an array of hours."""
    if isinstance(given, str) and re.fullmatch(r"\d\d?\.(?!00)[0-5]\d", given.strip(), re.ASCII):
        hours = float(given)
    else:
        try:
            values = np.atleast_1d(np.asarray(given, float))
        except (TypeError, ValueError):  # written as a clock's
            return []
        hundredths = np.round(100 * (values % 1), 6)
        if not (hundredths.any() and np.isin(hundredths, _QUARTERS).all()):
            return []
        hours = values[hundredths > 0][0]
    typed = f"{hours:.2f}"
    clock = typed.replace(".", ":")
    return [f"{name} {typed} is read as hours, which is {clock_text(hours)[:5]}. For {clock}, write it with a colon."]


def at_node(ltan: Any, is_descending: bool) -> tuple[Any, str]:
    """From hours at the ascending node, one or an array: those at the node that is wanted, and its name."""
    return (ltan + 12, "descending") if is_descending else (ltan, "ascending")


def clock_text(hours: float) -> str:
    seconds = round(hours * 3600) % 86400
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
