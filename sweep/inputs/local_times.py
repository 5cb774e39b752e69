"""Local solar times, as people write them."""

import datetime as dt
import re
from numbers import Real
from typing import Any

from sweep.errors import InputError, quoted


def read_local_time(given: Any) -> float:
    """In hours, from "10:30", "10:30:15", a time of day, or a number of hours."""
    text = given.isoformat() if isinstance(given, dt.time) else str(given).strip()
    hours = None
    if match := re.fullmatch(r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text, re.ASCII):
        hours = int(match[1]) + int(match[2]) / 60 + float(match[3] or 0) / 3600
    elif re.fullmatch(r"\d\d?(\.\d+)?", text, re.ASCII) or (isinstance(given, Real) and not isinstance(given, bool)):
        hours = float(text)
    if hours is None or not 0 <= hours <= 24:
        raise InputError(f"{quoted(given)} is not a time of day. Write HH:MM on a 24-hour clock, such as '22:30'.")
    return hours


def clock_text(hours: float) -> str:
    seconds = round(hours * 3600) % 86400
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
