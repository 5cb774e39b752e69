"""Time scales. Inside sweep, a date is a number of days of Terrestrial Time (TT) since J2000, 2000-01-01 12:00 TT.

    TT = TAI + 32.184 s        TAI − UTC is the leap seconds so far        TDB is within 2 ms of TT
    GPS time = TAI − 19 s

The ephemerides want TDB, and are given TT: the Moon moves 2 m in the difference. No leap second is assumed after the
last one that pyerfa knows. Before 1960, when there was no UTC, it is taken as TAI.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import erfa
import numpy as np

J2000 = 2451545.0  # as a Julian date
SCALES = ("UTC", "TAI", "TT", "TDB", "GPS")

_DAY = 86400.0
_TT_LESS_TAI = 32.184 / _DAY
_TAI_LESS_GPS = 19 / _DAY


@contextmanager
def _any_year() -> Iterator[None]:
    """pyerfa warns of a "dubious year" wherever its table of leap seconds does not reach."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*dubious year", erfa.ErfaWarning)
        yield


def from_calendar(scale: str, year: int, month: int, day: int, hour: int, minute: int, second: float) -> float:
    """The date, from a calendar date in one of SCALES."""
    with _any_year():
        whole, part = erfa.dtf2d(scale, year, month, day, hour, minute, second)
        if scale == "UTC":
            whole, part = erfa.utctai(whole, part)
    days = float((whole - J2000) + part)
    if scale == "TDB":
        return days - float(erfa.dtdb(J2000, days, 0, 0, 0, 0)) / _DAY
    if scale == "GPS":
        days += _TAI_LESS_GPS
    return days if scale == "TT" else days + _TT_LESS_TAI


def has_leap_second(year: int, month: int, day: int) -> bool:
    """Whether this UTC day ends with one."""
    midnight = erfa.cal2jd(year, month, day)
    with _any_year():
        return bool(erfa.dat(*erfa.jd2cal(midnight[0], midnight[1] + 1)) - erfa.dat(year, month, day, 0) > 0.5)


def as_utc(dates: np.ndarray | float) -> np.ndarray:
    """As datetime64, to the microsecond. That has no leap second, which comes out as the second after it."""
    with _any_year():
        year, month, day, clock = erfa.d2dtf("UTC", 6, *erfa.taiutc(J2000, np.subtract(dates, _TT_LESS_TAI)))
    months = (year - 1970).astype("datetime64[Y]").astype("datetime64[M]") + (month - 1)
    seconds = (clock["h"].astype(np.int64) * 60 + clock["m"]) * 60 + clock["s"]
    return months.astype("datetime64[D]") + (day - 1) + (seconds * 1_000_000 + clock["f"]).astype("timedelta64[us]")


def as_utc_text(dates: np.ndarray) -> list[str]:
    """In ISO 8601, to the microsecond. A leap second is :60."""
    with _any_year():
        year, month, day, clock = erfa.d2dtf("UTC", 6, *erfa.taiutc(J2000, np.subtract(dates, _TT_LESS_TAI)))
    parts = zip(year.tolist(), month.tolist(), day.tolist(), clock.tolist(), strict=True)
    return [f"{y}-{m:02}-{d:02}T{h:02}:{n:02}:{s:02}.{f:06}" for y, m, d, (h, n, s, f) in parts]


def as_universal(dates: np.ndarray | float) -> np.ndarray:
    """Universal Time, which is the Earth's rotation, in days since 2000-01-01 12:00 UT.

    It is taken as UTC, with each leap second spread over its year so that the Earth turns smoothly. That is within
    about a second of the truth, or 0.004° of longitude.
    """
    return dates - np.interp(dates, *_lag_by_year())


@cache
def _lag_by_year() -> tuple[np.ndarray, np.ndarray]:
    years = np.arange(1959, 2101)
    with _any_year():
        return erfa.cal2jd(years, 1, 1)[1] + (erfa.DJM0 - J2000), erfa.dat(years, 1, 1, 0) / _DAY + _TT_LESS_TAI
