"""Orbits from users' files, each told by its content.

A format is a module with `recognizes(text)` and `listed(text)`, and a place in `_FORMATS`.
"""

import re
from pathlib import Path

from sweep.errors import InputError, located, quoted
from sweep.exchange.existing import Existing
from sweep.exchange.reading import ccsds, horizons, tle
from sweep.exchange.reading.choosing import chosen, printable
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes
from sweep.inputs.typed_numbers import plain_signs

_FORMATS = (horizons, ccsds, tle)
_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)  # round what is pasted from a forum


def read_orbit(path: Path, wanted: str | None = None) -> Existing:
    """`wanted` is the name or the number of one of its objects."""
    with located(path):
        text, _ = decode(read_bytes(path, limits.ORBIT_FILE_BYTES))
        return orbit_in(text, wanted)._replace(source=str(path))


def orbit_in(text: str, wanted: str | None = None) -> Existing:
    text = _FENCE.sub("", plain_signs(text))
    listed = next((each.listed(text) for each in _FORMATS if each.recognizes(text)), None)
    if not listed:
        start = f"It starts with {quoted(text.strip()[:200].splitlines()[0])}" if text.strip() else "It is empty"
        raise InputError(
            f"there is no orbit here that sweep reads. {start}. Give an element set, a CCSDS OMM, OPM or OEM, or a "
            "table of vectors from Horizons."
        )
    orbit = chosen(listed, wanted)
    return orbit._replace(name=printable(orbit.name))
