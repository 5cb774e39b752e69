"""The linear motion of an offset about a flight, from Hill's equations (Clohessy and Wiltshire, 1960).

The offset is the sum of two oscillators. One is the drift λ, which the tesserals pull back or push away. The other is
the daily swing s, of size 2e. A *shift* is (λ, λ', s, s'), in degrees and days. An impulse Δv along the velocity adds
−3 Δv / a to λ', and 4 Δv / a to s'.

An *interval* runs from one burn day to the next. Impulses can be made at even times in its first revolution.
"""

from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.theory.rates.averaged import at_points
from sweep.theory.stationary import belt

IMPULSES = 16  # the times for them in a revolution
PAIR = np.where(np.arange(IMPULSES) % (IMPULSES // 2), 0, 0.5)
"""1 m/s in two halves, half a revolution apart. That changes the drift, and leaves the swing alone."""

_SAMPLES = 24  # in a revolution


class Intervals(NamedTuple):
    """The days on which a spacecraft may burn, and those on which its offset is looked at."""

    length: float  # days
    stride: int  # how many of the hold's own burn days that is. It is over 1 if those are less than a revolution apart
    first_days: np.ndarray  # by [interval]
    impulse_times: np.ndarray  # days into an interval
    sample_times: np.ndarray  # likewise. The last is its end
    days: np.ndarray  # of the samples, by [interval, sample]; NaN once they have reached the last day
    last_day: float
    first_judged: float  # the day from which the box must be kept

    @classmethod
    def of(cls, model: Model, hold: Hold, last_day: float, *, acquires: bool) -> "Intervals":
        """A spacecraft that `acquires` its slot has two burn days for that: one to drift there, and one to stop."""
        turn = belt.turn_days(model)
        stride = int(np.ceil(turn / hold.every))
        length, first_days = min(stride * hold.every, max(last_day, turn)), hold.burn_days(last_day)[::stride]
        impulse_times = np.rint(turn * (np.arange(IMPULSES) + 0.5) / IMPULSES * DAY) / DAY
        sample_times = np.linspace(0, length, int(np.ceil(_SAMPLES * length / turn)) + 1)[1:]
        days = first_days[:, None] + sample_times
        days[:-1, -1] = first_days[1:]
        days[-1, 1:][days[-1, :-1] >= last_day] = np.nan
        first_judged = min(length + turn, last_day / 2) if acquires else 0.0
        return cls(length, stride, first_days, impulse_times, sample_times, days, last_day, first_judged)

    def judged(self, offsets: np.ndarray) -> np.ndarray:
        """NaN where the box need not be kept."""
        return np.where(self.days >= self.first_judged, offsets, np.nan)


class Motion(NamedTuple):
    """About one slot."""

    squares: tuple[float, float]  # of the two oscillators' frequencies, in 1/day²
    jump: np.ndarray  # the shift that 1 m/s makes

    @classmethod
    def at(cls, model: Model, longitude: float) -> "Motion":
        a, i = belt.mean_radius(model), 90 - 90 * belt.sense_of_spin(model)
        daily = np.radians(float(at_points(model, a, 0, i, names=["mean_anomaly_dot"])["mean_anomaly_dot"]))
        return cls((belt.stiffness(model, longitude), daily**2), cls.jump_of(model))

    @staticmethod
    def jump_of(model: Model) -> np.ndarray:
        return np.degrees(DAY / 1000 / model.a_of_revolutions(np.ones(1))) * np.array([0, -3, 0, 4])

    def transition(self, days: np.ndarray | float) -> np.ndarray:
        """By [..., later shift, earlier shift], over these days. They may be negative."""
        matrix = np.zeros((*np.shape(days), 4, 4))
        for k, square in zip((0, 2), self.squares, strict=True):
            angle = np.sqrt(complex(square)) * np.asarray(days)
            cos, sine_over_frequency = np.cos(angle).real, days * np.sinc(angle / np.pi).real
            matrix[..., k, k] = matrix[..., k + 1, k + 1] = cos
            matrix[..., k, k + 1], matrix[..., k + 1, k] = sine_over_frequency, -square * sine_over_frequency
        return matrix

    def offsets(self, days: np.ndarray | float) -> np.ndarray:
        """By [..., shift]: the offset that a shift has given after these days."""
        transition = self.transition(days)
        return transition[..., 0, :] + transition[..., 2, :]

    def response(self, days: np.ndarray) -> np.ndarray:
        """The offset, these days after an impulse of 1 m/s; 0 before it."""
        return np.asarray(np.where(days > 0, self.offsets(np.maximum(days, 0)) @ self.jump, 0))
