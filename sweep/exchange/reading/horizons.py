"""The states of a table of vectors from JPL's Horizons: with labels or without, as CSV, or inside its JSON."""

import json
import re
from functools import partial

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading.ephemeris import Segment, Tabulated, date_of
from sweep.inputs.typed_numbers import read_number
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.frames import into_icrf

_START, _END = "$$SOE", "$$EOE"
_CENTRES = {"301": "moon", "399": "earth", "499": "mars", "199": "mercury", "299": "venus"}
_CENTRES |= {"1": "mercury", "2": "venus", "4": "mars"}  # barycentres that are within a metre of the planet's centre
_AU = 149_597_870.7  # km
_UNITS = {"KM-S": (1.0, 1.0), "KM-D": (1.0, 86400.0), "AU-D": (_AU, 86400.0)}  # in km and seconds
_LABELS = ("X", "Y", "Z", "VX", "VY", "VZ")
_JULIAN_DATE = r"\s*(\d{7}\.\d+)"
_MOST_LINES = 8  # that one state takes, with blank ones
_CURE = "Ask Horizons for a vector table of geometric states, with position and velocity, and save all of its reply."


def recognizes(text: str) -> bool:
    return _START in text


def listed(text: str) -> list[Listed]:
    """Its one object, with the first state."""
    name, designator, head, lines = _parts(text)
    return [Listed(partial(_state, name, head, lines[:_MOST_LINES], _top(head)), name, designator=designator)]


def ephemerides(text: str) -> list[Tabulated]:
    name, designator, head, lines = _parts(text)
    return [Tabulated(name, partial(_segments, name, head, lines), designator)]


def _parts(text: str) -> tuple[str, str, str, list[str]]:
    """The object's name and its number, the header, and the lines of the table."""
    if text.lstrip().startswith("{"):
        try:
            text = str(json.loads(text)["result"])
        except (ValueError, KeyError, RecursionError):
            raise InputError("the JSON from Horizons is cut short or damaged. Fetch it again.") from None
    head, _, table = text.partition(_START)
    name, _, rest = _setting(head, "Target body name").partition(" (")
    number = re.search(r"(-?\d+)\)$", rest)
    return name, number[1] if number else "", head, table.partition(_END)[0].split("\n")[1:-1]  # the last may be cut


def _top(head: str) -> int:
    """The number of the table's first line."""
    return head.count("\n") + 2


def _setting(head: str, key: str) -> str:
    """The value on the header's line with this key, less any remark in braces; empty if there is none."""
    line = re.search(rf"^[ \t]*{key}[ \t]*:([^\n{{]*)", head, re.MULTILINE | re.IGNORECASE)
    return line[1].strip() if line else ""


def _refusal(key: str, head: str, cure: str) -> InputError:
    value = _setting(head, key)
    return InputError(f"{f'{key} = {quoted(value)} is not handled' if value else f'there is no line {key!r}'}. {cure}")


def _segments(name: str, head: str, lines: list[str]) -> list[Segment]:
    _state(name, head, lines[:_MOST_LINES], _top(head))  # which says what is wrong with the whole
    starts = [k for k, line in enumerate(lines) if re.match(_JULIAN_DATE + r"(?![\dE])", line)]
    states = [partial(_state, name, head, lines[k : k + _MOST_LINES], _top(head) + k) for k in starts]
    return [Segment(states, date_of(states[0]), date_of(states[-1]))]


def _state(name: str, head: str, lines: list[str], line_number: int) -> Existing:
    """`lines` begin with the state's date, which is on that line of the file."""
    for key, wanted in (("Output type", "geometric cartesian"), ("Output format", "position.*velocity")):
        if (value := _setting(head, key)) and not re.search(wanted, value, re.IGNORECASE) and not value.isdigit():
            raise _refusal(key, head, _CURE)
    body, frame = _centre(head), _frame(head)
    if not (units := _UNITS.get(_setting(head, "Output units")[:4].upper())):
        raise _refusal("Output units", head, _CURE)
    lines = [line for line in lines if line.strip()]
    with located(f"line {line_number}"):
        if not lines or not re.match(_JULIAN_DATE, lines[0]):
            raise InputError(f"no Julian date follows {_START}. {_CURE}")
        epoch = _epoch(head, lines[0])
        numbers = _from_csv(head, lines[0]) if "," in lines[0] else _from_lines(lines[1:])
    length, time = units
    state = np.array(numbers) * length / np.repeat([1, time], 3)
    return Existing(into_icrf(state, frame, body, epoch.date), epoch, frame, body, name)


def _centre(head: str) -> str:
    number = re.search(r"\((\d+)\)", _setting(head, "Center body name"))
    if not number or number[1] not in _CENTRES:
        raise _refusal("Center body name", head, "Centre it on the Moon (500@301), the Earth, Mars, Mercury or Venus.")
    if _setting(head, "Center-site name").upper() not in ("", "BODY CENTER", "GEOCENTRIC"):
        raise _refusal("Center-site name", head, f"Ask for the body's centre, 500@{number[1]}.")
    return _CENTRES[number[1]]


def _frame(head: str) -> str:
    """Older tables give the plane on a line of its own."""
    cure = "Ask for the ICRF, with its own x-y plane or the ecliptic."
    system, plane = _setting(head, "Reference frame").lower(), _setting(head, "Coordinate syste?m").lower()
    if not re.search("icrf|j2000", system) or "date" in system:
        raise _refusal("Reference frame", head, cure)
    if "date" in plane or (plane and not re.match("ecliptic|earth mean equator", plane)):
        raise InputError(f"the coordinate system {quoted(plane)} is not handled. {cure}")
    return "ecliptic" if "ecliptic" in system + plane else "icrf"


def _epoch(head: str, line: str) -> Epoch:
    """Vectors are in TDB, unless the row or the heading of its column says otherwise."""
    named = re.search(r"\b(TDB|TT|UT)C?\b", line) or re.search(r"^[ \t]*JD(TDB|TT|UT)", head, re.MULTILINE)
    calendar = re.search(r"A\.D\. \S+ [\d:.]+", line)
    date = calendar[0] if calendar else f"JD {line.replace(',', ' ').split()[0]}"
    return read_epoch(f"{date} {named[1] if named else 'TDB'}")


def _from_csv(head: str, line: str) -> list[float]:
    cells = [cell.strip() for cell in line.split(",")]
    headings = re.search(r"^[ \t]*JD\w*[ \t]*,.*", head, re.MULTILINE)
    row = dict(zip(headings[0].replace(" ", "").split(","), cells, strict=False)) if headings else {}
    if not row.keys() >= {*_LABELS}:
        raise InputError(f"the table has no columns headed {', '.join(_LABELS)}. {_CURE}")
    return [read_number(row[label]) for label in _LABELS]


def _from_lines(lines: list[str]) -> list[float]:
    position_and_velocity = " ".join(lines[:2])
    if "=" in position_and_velocity and not re.search(r"A\.D\.", position_and_velocity):
        labelled = dict(re.findall(r"\b([A-Z]+) *= *(\S+)", position_and_velocity))
        numbers = [read_number(labelled[label]) for label in _LABELS if label in labelled]
    elif not any(re.match(_JULIAN_DATE + r"\s*(=|$)", line) or "$$" in line for line in lines[:2]):
        numbers = [read_number(word) for word in position_and_velocity.split()]
    else:
        numbers = []
    if len(numbers) != len(_LABELS):
        raise InputError(f"no whole position and velocity follow this date. {_CURE}")
    return numbers
