"""An epoch, from the ways that people write one."""

import datetime as dt
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError, quoted
from sweep.inputs.local_times import HALF_DAY, hour_of_day
from sweep.inputs.typed_numbers import plain_signs
from sweep.sky import time_scales

FIRST_YEAR, LAST_YEAR = 1900, 2199
"""The dates that are covered: those over which the series have been checked against JPL's DE421."""

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_NAME = r"(?P<name>[a-z]{3,9})\.?"
_DATES = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<year>\d{4})-(?P<day_of_year>\d{3})",
    rf"(?P<day>\d\d?)[ -]{_NAME}[ -](?P<year>\d{{4}})",  # GMAT and STK
    rf"(?:(?:[\d.]+ = )?a\.d\. )?(?P<year>\d{{4}})[ -]{_NAME}[ -](?P<day>\d\d?)",  # SPICE and Horizons
    rf"{_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})",
)
_SECOND = r"(?P<second>\d\d(?:[.,]\d+)?)"
_TIMES = (
    rf"(?:(?:t|,? )(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::{_SECOND})?{HALF_DAY})?",
    rf"[t ](?P<hour>\d\d)(?P<minute>\d\d){_SECOND}?",
)
_SCALES = {
    **dict.fromkeys(("utc", "z", "gmt", "ut", "utcg"), "UTC"),  # those that end in g are STK's
    **dict.fromkeys(("tai", "taig"), "TAI"),
    **dict.fromkeys(("tt", "tdt", "tdtg"), "TT"),
    **dict.fromkeys(("tdb", "tdbg"), "TDB"),
    **dict.fromkeys(("gps", "gpsg"), "GPS"),
}
_SCALE = rf"\(?(?P<scale>{'|'.join(_SCALES)})\)?"
_OFFSET = r"(?P<sign>[-+])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?"
_ZONE = rf" ?(?:{_SCALE}|{_OFFSET})?"

_DAY_COUNT = r"(?P<count>\d{1,7}(?:\.\d{0,30})?)"
_DAY_COUNTS = (
    rf"(?P<kind>m?jd)[ _]?{_SCALE}[ =:]*{_DAY_COUNT}",  # JDTDB 2461831.5
    rf"(?P<kind>m?jd)?[ =:]*{_DAY_COUNT} ?(?:{_SCALE})?",
    rf"{_DAY_COUNT} ?(?P<kind>m?jd) ?(?:{_SCALE})?",
)
_MJD_ZERO, _JD_OF_MJD_ZERO = dt.datetime(1858, 11, 17), Decimal("2400000.5")
_GMAT_ZERO, _LAST_IN_GMAT = Decimal("29999.5"), 58128  # GMAT's "modified Julian dates" count from this MJD, up to that
_CURE = "Write it as 2028-03-01, 2028-03-01T12:00:00 or JD 2461831.5, in UTC, or with TDB, TT, TAI or GPS after it."


class Epoch(NamedTuple):
    date: float  # see time_scales.py
    text: str  # ISO 8601, in the scale that it was given in, which it names

    @classmethod
    def of(cls, date: float) -> "Epoch":
        return cls(date, f"{time_scales.as_utc_text(np.array([date]))[0]} UTC")


def read_epoch(given: Any) -> Epoch:
    """From text, a Julian date, a date, a datetime or a datetime64. One with no time zone or scale is in UTC."""
    if isinstance(given, Epoch):
        return given
    text = " ".join(plain_signs(_as_text(given)).lower().split())
    text = _with_year_first(given, _from_day_count(given, text))
    parts = _parts(text, (date + time + _ZONE for date in _DATES for time in _TIMES))
    if not parts:
        raise InputError(f"{quoted(given)} is not a date that sweep reads. {_CURE}")
    scale = _SCALES[parts["scale"] or "utc"]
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


def days_left(epoch: Epoch) -> float:
    """Until the end of the dates that are covered."""
    return time_scales.from_calendar("UTC", LAST_YEAR + 1, 1, 1, 0, 0, 0) - epoch.date


def check_span(epoch: Epoch, days: float) -> None:
    if days > (left := days_left(epoch)):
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
    if isinstance(given, Real) and not isinstance(given, bool):
        return str(given).removesuffix(".0")
    if not isinstance(given, str):
        raise InputError(f"{quoted(given)} is not one date. {_CURE}")
    return given


def _to_the_minute(parts: dict[str, Any]) -> dt.datetime:
    """The date and time less its seconds, with any offset taken out."""
    year = int(parts["year"])
    clock = hour_of_day(int(parts["hour"] or 0), parts.get("half")), int(parts["minute"] or 0)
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


def _parts(text: str, patterns: Iterable[str]) -> dict[str, Any]:
    """The groups of the first pattern that the whole text fits; empty if none does."""
    match = next(filter(None, (re.fullmatch(pattern, text, re.ASCII) for pattern in patterns)), None)
    return match.groupdict() if match else {}


def _from_day_count(given: Any, text: str) -> str:
    """A Julian or modified Julian date, as a calendar date. Any other text stays as it is."""
    parts = _parts(text, _DAY_COUNTS)
    if not parts or not (parts["kind"] or Decimal(parts["count"]) >= 10_000):
        return text
    count = Decimal(parts["count"])
    if not parts["kind"] and count < _LAST_IN_GMAT:
        raise InputError(
            f"{quoted(given)} is ambiguous: it is {_calendar(count):%Y-%m-%d} as a modified Julian date, and "
            f"{_calendar(count + _GMAT_ZERO):%Y-%m-%d} as GMAT counts those. Write MJD {count}, or the date."
        )
    is_julian = parts["kind"] == "jd" or (not parts["kind"] and count > 1_000_000)
    try:
        date = _calendar(count - _JD_OF_MJD_ZERO if is_julian else count)
    except OverflowError:
        raise InputError(f"{quoted(given)} is outside the years covered. {_CURE}") from None
    return f"{date.isoformat(' ')} {parts['scale'] or 'utc'}"


def _calendar(modified_julian_date: Decimal) -> dt.datetime:
    return _MJD_ZERO + dt.timedelta(microseconds=round(modified_julian_date * 86_400_000_000))


def _with_year_first(given: Any, text: str) -> str:
    """13/03/2028 and 03/13/2028 can each be only one date. Any other text stays as it is."""
    match = re.match(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)", text, re.ASCII)
    if not match:
        return text
    first, second, year = map(int, match.groups())
    orders = ((first, second), (second, first))
    readings = list(dict.fromkeys(f"{year}-{month:02}-{day:02}" for month, day in orders if month <= 12))
    if len(match[3]) == 2 or len(readings) > 1:
        raise InputError(
            f"{quoted(given)} is ambiguous: countries put the day, the month and the year in different orders. "
            f"Write the whole year first, as {' or '.join(readings) if len(match[3]) == 4 else '2028-03-01'}."
        )
    return readings[0] + text[match.end() :] if readings else text
