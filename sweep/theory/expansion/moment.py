"""The sky at one instant for each lane: how the body lies, and where the third bodies are."""

from typing import NamedTuple

from sweep.gravity.harmonics import Model
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import Lanes, spread
from sweep.theory.jit.vectors import Axes, Vector, cos_sin_of_turns


class Sky(NamedTuple):
    """The idealised sky. The inertial axes are the body's own at day 0, and it turns steadily about their z."""

    turns_a_day: float


class Moment(NamedTuple):
    body_axes: Axes  # in the inertial axes
    primary: Vector  # a unit vector toward it, in the body's axes


def sky_of(model: Model) -> Sky:
    return Sky((model.spin or 0.0) / 360 if model.turns else 0.0)


@inner
def moment_at(sky: Sky, day: Lanes) -> Moment:
    cos, sin = cos_sin_of_turns(sky.turns_a_day * day)
    zero, one = spread(0.0), spread(1.0)
    return Moment(((cos, sin, zero), (-sin, cos, zero), (zero, zero, one)), (one, zero, zero))
