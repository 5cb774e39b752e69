"""An orbit that the user already has."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sweep.sky.epochs import Epoch


class Existing(NamedTuple):
    state: np.ndarray  # in the ICRF if there is an epoch, or else in the body's axes
    epoch: Epoch | None
    frame: str  # that it was given in: a key of sky.frames.FRAMES, or BODY_AXES if there is no epoch
    body: str | None = None  # if the source says
    name: str = ""
    source: str = ""  # the file or the flag, for messages
    notes: tuple[str, ...] = ()
    mean_a: float | None = None  # km, if the source has one of its own


class Listed(NamedTuple):
    """One of the orbits in a file. It is read, and so checked, only if it is the one that is wanted."""

    read: Callable[[], Existing]
    name: str = ""
    number: int | None = None  # in the satellite catalogue
    designator: str = ""  # the international one, such as 1998-067A
