"""What the orbit of a design is to stay near. This module stays light."""

from typing import NamedTuple

from sweep.inputs.hold import Hold


class Aim(NamedTuple):
    frozen: bool
    sun_sync: bool
    days: float
    hold: Hold | None = None  # its limits. Drag will then be made up, so tuning leaves it out
    repeats: bool = False  # each with the cycle that its start has
    is_stationary: bool = False  # each over the longitude that its start has
    tunes: bool = True  # or else each orbit starts on its design
