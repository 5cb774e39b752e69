"""An orbit that the user already has, from its file."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import located
from sweep.exchange.opm import read_opm
from sweep.exchange.tle import read_tle
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes


class Existing(NamedTuple):
    source: str  # the file or the flag, for messages
    state: np.ndarray  # in the ICRF if there is an epoch, or else in the body's axes
    epoch: Any
    body: str | None = None  # if the source says
    notes: tuple[str, ...] = ()
    mean_a: float | None = None  # km, if the source has one of its own


def from_opm(path: Path) -> Existing:
    with located(path):
        return Existing(str(path), *read_opm(_text(path)))


def from_tle(path: Path) -> Existing:
    with located(path):
        return from_element_set(_text(path), str(path))


def from_element_set(text: str, source: str) -> Existing:
    epoch, state, mean_a = read_tle(text)
    return Existing(source, state, epoch, "earth", mean_a=mean_a)


def _text(path: Path) -> str:
    return decode(read_bytes(path, limits.ORBIT_FILE_BYTES))[0]
