"""The craft of a fleet's file: any orbit file, or a CSV with a name, an epoch, and a state or mean elements."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading import ephemerides_in, form_of, text_of
from sweep.exchange.reading.choosing import printable
from sweep.exchange.reading.ephemeris import Tabulated
from sweep.inputs import limits
from sweep.inputs.fleet import Member, Members
from sweep.inputs.quantities import checked
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import read_epoch
from sweep.theory.elements.kepler import Elements, State

_COLUMNS = "name, epoch, and either x, y, z, vx, vy, vz or a, e, i, raan, argp, mean_anomaly"
_HEADING = re.compile(r'(?i)(?!\s*#)(?:.*[,;\t])?[ "]*name[ "]*(?:[,;\t]|$)')
_UNITS = ("", "km", "km/s", "deg", "degree", "degrees", "-", "1", "utc")
_AFTER_A_BURN = 1e-8  # days, between two states of one date


def read_fleet(path: Path) -> Members:
    with located(path):
        text = text_of(path)
        if any(map(_HEADING.match, text[:5000].split("\n"))) and not form_of(text):
            members = _from_csv(text)
            return Members(_named_apart(members, path), None, _if_in_radians(members))
        if not (form := form_of(text)):
            raise InputError(
                "there is no fleet here that sweep reads. Give element sets, OMMs, OPMs or OEMs, a YUMA almanac, an "
                f"SP3, STK, Starlink or Horizons ephemeris, or a CSV whose first row has {_COLUMNS}."
            )
        if tables := ephemerides_in(form, text):
            _check_count(len(tables))
            found, notes = [_from_table(each) for each in tables], list[str]()
        else:
            found, notes = _from_list(form.listed(text))
        if len(bodies := sorted({str(orbit.body) for orbit, _ in found})) > 1:
            raise InputError(f"it has orbits of {bodies[0]} and of {bodies[1]}. Keep those of one body.")
        notes += [note for orbit, _ in found for note in orbit.notes]
        return Members(_named_apart([member for _, member in found], path), bodies[0], tuple(dict.fromkeys(notes)))


def _check_count(count: int) -> None:
    if not count:
        raise InputError("it has no craft in service. Give a file with one or more.")
    if count > limits.CRAFT:
        raise InputError(f"it has {count:,} craft; the limit is {limits.CRAFT:,}. Keep only those that serve.")


def _from_list(listed: list[Listed]) -> tuple[list[tuple[Existing, Member]], list[str]]:
    """Of several element sets of one satellite, the latest."""
    objects: dict[object, list[Listed]] = {}
    for count, each in enumerate(listed):
        if not each.is_out_of_service:
            objects.setdefault(("place", count) if each.number is None else each.number, []).append(each)
    _check_count(len(objects))
    found, notes = [], []
    for some in objects.values():
        with located(printable(some[0].name) or some[0].number or "a craft"):
            orbit = max((each.read() for each in reversed(some)), key=lambda orbit: orbit.epoch or ())
        assert orbit.epoch
        found.append(
            (orbit, Member(orbit.name, np.array([orbit.epoch.date]), orbit.state[None], orbit.mean, orbit.mean_a))
        )
    if any(len(some) > 1 for some in objects.values()):
        notes.append("Some satellites have several element sets in the file. The latest of each is used.")
    if sick := [each.name for each in listed if each.is_out_of_service]:
        notes.append(f"The almanac marks {', '.join(sick)} as unhealthy, so the fleet is without that.")
    return found, notes


def _from_table(table: Tabulated) -> tuple[Existing, Member]:
    dates, states = [], []
    for segment in sorted(table.segments(), key=lambda each: each.first):
        for orbit in (read() for read in segment.states):
            assert orbit.epoch
            if segment.first <= orbit.epoch.date <= segment.last:
                dates.append(orbit.epoch.date)
                states.append(orbit.state)
    if not dates or (np.diff(dates) < 0).any():
        raise InputError(
            f"the states of {printable(table.name) or 'its craft'} overlap, or are out of order. Sort them."
        )
    is_repeat = np.diff(dates, prepend=-np.inf) < _AFTER_A_BURN
    return orbit, Member(table.name, np.array(dates) + _AFTER_A_BURN * np.cumsum(is_repeat), np.array(states))


def _from_csv(text: str) -> list[Member]:
    lines = ["" if line.lstrip().startswith("#") else line for line in text.split("\n")]
    top = next((k for k, line in enumerate(lines) if _HEADING.match(line)), 0)  # a title may stand above it
    first, lines[:top] = lines[top], [""] * top
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=max(",;\t", key=first.count), skipinitialspace=True)
    try:
        (_, heading), *rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: this is not CSV ({error}). Save it again.") from None
    names = [_column_name(cell) for cell in heading]
    columns = next((each._fields for each in (State, Elements) if {*each._fields} <= {*names}), None)
    if not columns or "epoch" not in names or any(names.count(name) > 1 for name in ("name", "epoch", *columns)):
        raise InputError(f"its first row has {quoted(', '.join(heading))}. It needs each of these once: {_COLUMNS}.")
    _check_count(len(rows))
    members = []
    for count, row in rows:
        with located(f"line {count}"):
            if len(row) < len(names) or any(map(str.strip, row[len(names) :])):
                raise InputError(f"it has {len(row)} cells, and the first row has {len(names)}. Check its commas.")
            members.append(_from_row(dict(zip(names, row, strict=False)), columns, reader.dialect.delimiter))
    if twins := [name for name, count in Counter(each.name for each in members).items() if name and count > 1]:
        raise InputError(f"{quoted(twins[0])} has several rows. Keep one for each craft; an ephemeris goes in an OEM.")
    return members


def _if_in_radians(members: list[Member]) -> tuple[str, ...]:
    angles = np.array([each.mean[2:] for each in members if each.mean is not None])
    if not (angles.size and 1 < abs(angles).max() <= 2 * np.pi + 1e-3 and (angles % 1).any()):
        return ()
    return (
        f"No angle in the file is over {abs(angles).max():g}, which looks like radians. They are taken as degrees.",
    )


def _column_name(cell: str) -> str:
    name, unit = re.fullmatch(r"(.*?)\s*(?:[([](.*)[])])?", cell.strip().lower(), re.DOTALL).groups("")  # type: ignore[union-attr]
    name = name.replace(" ", "_")
    if name in ("epoch", *State._fields, *Elements._fields) and unit.strip() not in _UNITS:
        raise InputError(
            f"the column {quoted(cell)} is in {unit}. Give km, km/s and degrees, and a date's scale after it."
        )
    return name


def _from_row(row: dict[str, str], columns: tuple[str, ...], delimiter: str) -> Member:
    """Between semicolons or tabs, a comma is a decimal comma."""
    with located("epoch"):
        dates = np.array([read_epoch(row["epoch"].strip()).date])
    numbers = np.empty(len(columns))
    for k, name in enumerate(columns):
        with located(name):
            numbers[k] = read_number(row[name] if delimiter == "," else row[name].replace(",", "."))
        checked(name, numbers[k])
    if columns == State._fields:
        return Member(row["name"].strip(), dates, numbers[None])
    return Member(row["name"].strip(), dates, np.full((1, 6), np.nan), numbers)


def _named_apart(members: list[Member], path: Path) -> tuple[Member, ...]:
    """One with no name has its file's. Those that share one, as debris does, are numbered."""
    names = [printable(each.name or path.stem) for each in members]
    counts, seen = Counter(names), Counter[str]()
    for k, name in enumerate(names):
        seen[name] += 1
        members[k] = members[k]._replace(name=f"{name} #{seen[name]}" if counts[name] > 1 else name)
    return tuple(members)
