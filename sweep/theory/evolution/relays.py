"""High, eccentric lunar orbits in the real sky, for tuning.

The Earth's pull freezes them, and its path is tilted to the equator by 6.7°. So they wander a hundred times as far as a
low orbit does, and rough trials will do for them.

These are the frozen elliptical orbits of Ely (2005), Journal of the Astronautical Sciences 53.
"""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.sky.positions import neighbours_pole
from sweep.theory.aim import Aim
from sweep.theory.elements import kepler
from sweep.theory.starts import Starts

_LEAST_E, _LEAST_RADII = 0.1, 1.7
_FIRST_DEGREES = 10


def are_relays(model: Model, designs: Starts, aim: Aim) -> np.ndarray:
    is_possible = bool(model.sky and model.tide and aim.frozen and not aim.sun_sync)
    return is_possible & (designs.e > _LEAST_E) & (designs.a > _LEAST_RADII * model.surface)


def frozen_to_the_earths_path(model: Model, designs: Starts) -> Starts:
    """A first guess: the start that has the design's i and ω against the plane of the Earth's path."""
    poles = np.empty((len(designs), 3))
    for dated, which in designs.by_epoch(model):
        assert dated.sky
        poles[which] = dated.sky.body_axes() @ neighbours_pole("moon", dated.first_date)

    # The cosine of the angle between the planes is lean × sin i + height × cos i.
    raan, height = np.radians(designs.raan), poles[:, 2]
    lean = poles[:, 0] * np.sin(raan) - poles[:, 1] * np.cos(raan)
    wanted = np.clip(np.cos(np.radians(designs.i)) / np.hypot(lean, height), -1, 1)
    i = np.clip(np.degrees(np.arctan2(lean, height) + np.arccos(wanted)), 0, 180)
    node, beyond_node, normal = kepler.orbit_axes(i, designs.raan, 0 * i)
    turn = np.degrees(kepler.angle_in_plane(np.cross(poles, normal), node, beyond_node))
    return replace(designs, i=i, argp=designs.argp + turn)


def with_first_degrees(model: Model) -> Model:
    """The rest of the field hardly moves a relay: its tuned i changes by about 0.001° without it."""
    kept = np.s_[: _FIRST_DEGREES + 1, : _FIRST_DEGREES + 1]
    return replace(model, c=model.c[kept].copy(), s=model.s[kept].copy())
