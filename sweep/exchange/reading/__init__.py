"""Orbits from users' files, each told by its content.

A format is a module with `recognizes(text)`, and a place in `_FORMATS`. It has `listed(text)` for single orbits, or
`ephemerides(text)` for states at many dates, or both.
"""

import re
from functools import partial
from pathlib import Path
from types import ModuleType

from sweep.errors import InputError, located, quoted
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading import ccsds, horizons, sp3, starlink, stk, tle, yuma
from sweep.exchange.reading.choosing import chosen, printable
from sweep.exchange.reading.ephemeris import Tabulated, state_at
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes
from sweep.inputs.typed_numbers import plain_signs
from sweep.sky.epochs import Epoch

_FORMATS = (horizons, sp3, stk, yuma, starlink, ccsds, tle)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # round what is pasted from a forum


def read_orbit(path: Path, wanted: str | None = None, epoch: Epoch | None = None) -> Existing:
    """`wanted` is the name or the number of one of its objects. An `epoch` picks a date within an ephemeris."""
    with located(path):
        return orbit_in(text_of(path), wanted, epoch)._replace(source=str(path))


def text_of(path: Path) -> str:
    return _plain(decode(read_bytes(path, limits.ORBIT_FILE_BYTES))[0])


def _plain(text: str) -> str:
    return _FENCE.sub("", plain_signs(text))


def form_of(text: str) -> ModuleType | None:
    return next((each for each in _FORMATS if each.recognizes(text)), None)


def ephemerides_in(form: ModuleType, text: str) -> list[Tabulated]:
    return list(form.ephemerides(text)) if hasattr(form, "ephemerides") else []


def orbit_in(text: str, wanted: str | None = None, epoch: Epoch | None = None) -> Existing:
    text = _plain(text)
    form = form_of(text)
    if not (form and (listed := form.listed(text) if hasattr(form, "listed") else _listed_at(form, text, None))):
        start = f"It starts with {quoted(text.strip()[:200].splitlines()[0])}" if text.strip() else "It is empty"
        raise InputError(
            f"there is no orbit here that sweep reads. {start}. Give an element set, a CCSDS OMM, OPM or OEM, a YUMA "
            "almanac, or an ephemeris from Horizons, STK or Starlink or in SP3. A CSV of craft is for --fleet."
        )
    if epoch and not (listed := _listed_at(form, text, epoch)):
        raise InputError(
            "this file has an epoch of its own, and no states at other dates. Leave out --epoch, which picks a date "
            "within an OEM or a table from Horizons."
        )
    orbit = chosen(listed, wanted)
    return orbit._replace(name=printable(orbit.name))


def _listed_at(form: ModuleType, text: str, epoch: Epoch | None) -> list[Listed]:
    """Each object that has an ephemeris, with its state at the epoch, or else its first."""

    def read(table: Tabulated) -> Existing:
        return state_at(table.segments(), epoch) if epoch else table.segments()[0].states[0]()

    return [Listed(partial(read, each), each.name, designator=each.designator) for each in ephemerides_in(form, text)]
