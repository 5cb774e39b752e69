"""CelesTrak's file of space weather, in its fixed columns or as CSV (celestrak.org/SpaceData/SpaceWx-format.php)."""

import csv
import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.inputs.typed_numbers import read_number

DAY_ZERO = dt.date(2000, 1, 1)

_AP, _FLUX, _WIDTH = slice(78, 82), slice(112, 118), 130  # in the fixed columns
_HEADINGS = ("DATE", "F10.7_OBS", "AP_AVG")
_CURE = "Fetch SW-All.txt or SW-All.csv from CelesTrak again."


class Days(NamedTuple):
    """Each is by [row]."""

    day: np.ndarray  # UTC days since DAY_ZERO, rising
    flux: np.ndarray  # F10.7 as it is seen at the Earth, and not adjusted to 1 AU
    ap: np.ndarray  # the day's mean; NaN in a forecast by months
    is_observed: np.ndarray


class _Row(NamedTuple):
    line: int
    date: str
    flux: str
    ap: str
    is_observed: bool


def read_days(text: str) -> Days:
    lines = text.split("\n")
    rows = _from_csv(lines) if _HEADINGS[1] in text.lstrip().partition("\n")[0].upper() else _from_columns(lines)
    found: list[tuple[float, float, float, bool]] = []
    for row in rows:
        with located(f"line {row.line}"):
            numbers = _numbers(row)
            if found and numbers[0] <= found[-1][0]:
                raise InputError(f"{row.date} is out of order, or comes twice. {_CURE}")
        found.append(numbers)
    if not any(is_observed for *_, is_observed in found):
        raise InputError(f"it holds no observed day of space weather. {_CURE}")
    return Days(*map(np.array, zip(*found, strict=True)))


def _numbers(row: _Row) -> tuple[float, float, float, bool]:
    try:
        day = (dt.date(*map(int, row.date.replace("-", " ").split())) - DAY_ZERO).days
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{quoted(row.date)} is not a date, such as 2026-03-01. {_CURE}") from None
    flux, ap = read_number(row.flux), read_number(row.ap) if row.is_observed or row.ap.strip() else np.nan
    if not 40 <= flux <= 2000 or ap < 0 or ap > 400:
        raise InputError(f"F10.7 = {flux:g} with Ap = {ap:g} is out of range. {_CURE}")
    return day, flux, ap, row.is_observed


def _from_columns(lines: list[str]) -> Iterator[_Row]:
    section = ""
    for number, line in enumerate(map(str.rstrip, lines), 1):
        if line.startswith(("BEGIN ", "END ")):
            section = line.split()[1] if line.startswith("BEGIN") else ""
        elif section and line and not line.startswith("#"):
            if len(line) != _WIDTH:
                raise InputError(f"line {number}: it has {len(line)} columns, and should have {_WIDTH}. {_CURE}")
            yield _Row(number, line[:10], line[_FLUX], line[_AP], section == "OBSERVED")
    if section:
        raise InputError(f"the file is cut short: there is no END {section}. {_CURE}")


def _from_csv(lines: list[str]) -> Iterator[_Row]:
    headings: list[str] = []
    delimiter = max(",;\t", key=next(filter(str.strip, lines)).count)
    for number, line in enumerate(lines, 1):
        cells = [cell.strip().upper() for cell in next(csv.reader([line[:10_000]], delimiter=delimiter), [])]
        if not any(cells):
            continue
        if not headings:
            headings = cells
            if missing := [name for name in _HEADINGS if name not in headings]:
                raise InputError(f"line {number}: there is no column {missing[0]}. {_CURE}")
        elif len(cells) != len(headings):
            raise InputError(f"line {number}: it has {len(cells)} cells, and should have {len(headings)}. {_CURE}")
        else:
            row = dict(zip(headings, cells, strict=True))
            is_observed = not row.get("F10.7_DATA_TYPE", "").startswith("PR")
            yield _Row(number, row["DATE"], row["F10.7_OBS"], row["AP_AVG"], is_observed)
