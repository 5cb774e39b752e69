"""An epoch, from the ways that people write one."""

import datetime as dt
import re
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError, quoted
from sweep.sky import time_scales

FIRST_YEAR, LAST_YEAR = 1900, 2199
"""The dates that are covered: those over which the series have been checked against JPL's DE421."""

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})-(?P<day_of_year>\d{3})",
    rf"(?P<day>\d\d?)[ -]{_NAME}[ -](?P<year>\d{{4}})",  # GMAT and STK
    rf"(?P<year>\d{{4}})[ -]{_NAME}[ -](?P<day>\d\d?)",  # SPICE and Horizons
    rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_TIME = r"(?:(?:t|,? )(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
_OFFSET = r"(?P<sign>[-+])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?"
_ZONE = rf" ?(?:(?P<scale>utc|z|gmt|tai|tt|tdb)|{_OFFSET})?"
_CURE = "Write it as 2028-03-01 or 2028-03-01T12:00:00, in UTC, or with TDB, TT or TAI after it."


class Epoch(NamedTuple):
    date: float  # see time_scales.py
    text: str  # ISO 8601, in the scale that it was given in, which it names

    @classmethod
    def of(cls, date: float) -> "Epoch":
        return cls(date, f"{time_scales.as_utc_text(np.array([date]))[0]} UTC")


def read_epoch(given: Any) -> Epoch:
    """From text, a date, a datetime or a datetime64. One with no time zone or scale is in UTC."""
    if isinstance(given, Epoch):
        return given
    text = " ".join(_as_text(given).lower().replace("\N{MINUS SIGN}", "-").split())
    match = next(filter(None, (re.fullmatch(date + _TIME + _ZONE, text, re.ASCII) for date in _DATES)), None)
    if match is None:
        raise InputError(_why_not(given, text))
    parts = match.groupdict()
    scale = parts["scale"].upper() if parts["scale"] in ("tai", "tt", "tdb") else "UTC"
    second = float((parts["second"] or "0").replace(",", "."))
    try:
        minute = _to_the_minute(parts)
    except (ValueError, OverflowError) as error:
        raise InputError(f"{quoted(given)} is no date: {error}. {_CURE}") from None
    if not FIRST_YEAR <= minute.year <= LAST_YEAR:
        raise InputError(f"{quoted(given)} is outside the years covered. Choose one from {FIRST_YEAR} to {LAST_YEAR}.")
    calendar = minute.year, minute.month, minute.day, minute.hour, minute.minute
    may_leap = scale == "UTC" and calendar[3:] == (23, 59) and time_scales.has_leap_second(*calendar[:3])
    if second >= 60 + may_leap:
        raise InputError(f"{quoted(given)} is no time: that minute has no second {second:g}. Correct it.")
    seconds = f"{second:012.9f}".rstrip("0").rstrip(".") if second % 1 else f"{second:02.0f}"
    return Epoch(time_scales.from_calendar(scale, *calendar, second), f"{minute:%Y-%m-%dT%H:%M}:{seconds} {scale}")


def check_span(epoch: Epoch, days: float) -> None:
    left = time_scales.from_calendar("UTC", LAST_YEAR + 1, 1, 1, 0, 0, 0) - epoch.date
    if days > left:
        raise InputError(
            f"{days:,g} days from {epoch.text} pass the end of {LAST_YEAR}, the last year covered. "
            f"Ask for at most {int(left):,} days, or start earlier."
        )


def _as_text(given: Any) -> str:
    if hasattr(given, "dtype") and getattr(given, "size", 0) == 1:  # a datetime64, bare or in an array
        given = np.asarray(given).reshape(-1)[0]
    if isinstance(given, dt.date):
        return given.isoformat()
    if isinstance(given, np.datetime64):
        return str(given.astype("datetime64[us]"))
    if not isinstance(given, str):
        raise InputError(f"{quoted(given)} is not one date. {_CURE}")
    return given


def _to_the_minute(parts: dict[str, Any]) -> dt.datetime:
    """The date and time less its seconds, with any offset taken out."""
    year, clock = int(parts["year"]), (int(parts["hour"] or 0), int(parts["minute"] or 0))
    if parts.get("day_of_year"):
        minute = dt.datetime(year, 1, 1, *clock) + dt.timedelta(int(parts["day_of_year"]) - 1)
        if minute.year != year:
            raise ValueError(f"{year} has no day {parts['day_of_year']}")
    else:
        minute = dt.datetime(year, int(parts.get("month") or _month(parts["name"])), int(parts["day"]), *clock)
    if parts["sign"]:
        if parts["hour"] is None or int(parts["hours"]) > 14 or int(parts["minutes"] or 0) > 59:
            raise ValueError("an offset needs a time before it, and is 14 hours at most")
        offset = dt.timedelta(hours=int(parts["hours"]), minutes=int(parts["minutes"] or 0))
        minute += offset if parts["sign"] == "-" else -offset
    return minute


def _month(name: str) -> int:
    for number, month in enumerate(_MONTHS, 1):
        if month.startswith(name):
            return number
    raise ValueError(f"{name!r} is not a month in English")


def _why_not(given: Any, text: str) -> str:
    if match := re.match(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)\b", text):
        first, second, year = map(int, match.groups())
        orders = ((first, second), (second, first))
        readings = dict.fromkeys(f"{year}-{m:02}-{d:02}" for m, d in orders if m <= 12 and year > 99)
        return (
            f"{quoted(given)} is ambiguous: countries put the day and the month in different orders. "
            f"Write the year first, as {' or '.join(readings) or '2028-03-01'}."
        )
    return f"{quoted(given)} is not a date that sweep reads. {_CURE}"
