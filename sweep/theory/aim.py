"""What the orbit of a design is to stay near. This module stays light."""

from typing import NamedTuple


class Aim(NamedTuple):
    frozen: bool
    sun_sync: bool
    days: float
    is_held: bool = False  # so that drag will be made up, and is left out
