"""The three ways to write an axis: one number, a list, or a range."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from sweep.errors import InputError
from sweep.inputs import limits
from sweep.inputs.coordinates import read_longitude
from sweep.inputs.local_times import read_local_time
from sweep.inputs.quantities import as_typed
from sweep.inputs.validation import Number, Positive, Table, Whole, number


class Range(Table):
    hints: ClassVar = {
        **dict.fromkeys(("from", "min", "begin"), "Did you mean 'start'?"),
        **dict.fromkeys(("to", "max", "end"), "Did you mean 'stop'?"),
        **dict.fromkeys(("n", "count", "points"), "Did you mean 'num'?"),
    }
    start: Number
    stop: Number
    step: Positive | None = None
    num: Whole | None = None

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if (self.step is None) == (self.num is None):
            raise InputError("a range needs 'step' or 'num', and not both.")
        if self.stop < self.start:
            raise InputError(f"start = {self.start:g} is above stop = {self.stop:g}. Swap them.")
        if self.num is not None and (self.num < 1 or (self.num == 1) != (self.start == self.stop)):
            cure = "Use 1." if self.start == self.stop else "Use 2 or more, or write one number for the axis."
            raise InputError(f"num = {self.num} cannot span {self.start:g} to {self.stop:g}. {cure}")
        _check_length(len(self))
        return self

    def __len__(self) -> int:
        if self.step is None:
            return min(self.num or 1, 2**62)
        # The span has the round-off of its ends, which can be far larger than it is: 42164.2 − 42164 is under 0.2.
        round_off = 4 * math.ulp(max(abs(self.start), abs(self.stop)))
        span = (self.stop - self.start) * (1 + 1e-12) + min(round_off, self.step / 2)
        return int(min(span / self.step, 2**62)) + 1

    def values(self) -> np.ndarray:
        if self.step is None:
            return as_typed(np.linspace(self.start, self.stop, len(self)))
        return as_typed(self.start + self.step * np.arange(len(self)))

    def missed_stop(self) -> Any:
        """The stop, if the steps do not land on it; or else None."""
        last = self.start + (self.step or 0) * (len(self) - 1)
        return self.stop if self.step and self.stop - as_typed(np.array(last)) > 1e-9 * self.step else None


Given = Range | np.ndarray
"""An axis as it is written."""


def read_axis(given: Any, read_value: Callable[[Any], float] = number) -> Given:
    """An axis whose length is known and within the limit. A range's values are not made yet."""
    if isinstance(given, dict):
        return Range.from_keys(given)
    if hasattr(given, "__array__"):
        given = np.asarray(given)
        _check_length(given.size)
        given = given.tolist()
    if not isinstance(given, list | tuple | range):
        given = [given]
    _check_length(len(given))
    if not given:
        raise InputError("the list is empty. Give at least one value.")
    return np.sort([read_value(value) for value in given])


def read_local_times(given: Any) -> Given:
    """An axis of hours, in which a value, a start, a stop or a step may be written as on a clock.

    A range that passes midnight counts on past 24.
    """
    if not isinstance(given, dict):
        return read_axis(given, read_local_time)
    times = {key: str(key).strip().lower() for key in given if str(key).strip().lower() in ("start", "stop", "step")}
    hours = {name: read_local_time(given[key]) for key, name in times.items()}
    if hours.get("stop", 24) < hours.get("start", 0):
        hours["stop"] += 24
    return read_axis(given | {key: hours[name] for key, name in times.items()})


def read_longitudes(given: Any) -> Given:
    """An axis of east longitudes, in which a value, a start or a stop may be written as 19.2E or 75W."""
    if not isinstance(given, dict):
        return read_axis(given, read_longitude)
    ends = {key: name for key in given if (name := str(key).strip().lower()) in ("start", "stop")}
    east = {name: read_longitude(given[key]) for key, name in ends.items()}
    if len(east) == 2 and east["stop"] < east["start"]:
        start, stop = (east["start"] - 360, east["stop"]) if east["stop"] > 0 else (east["start"], east["stop"] + 360)
        raise InputError(
            f"start = {east['start']:g} is above stop = {east['stop']:g}, in degrees east. To go east from the first "
            f"to the second, write start = {start:g} and stop = {stop:g}; or else swap them."
        )
    return read_axis(given | {key: east[name] for key, name in ends.items()})


def axis_values(axis: Given) -> np.ndarray:
    values = axis.values() if isinstance(axis, Range) else axis
    if (twins := np.flatnonzero(values[1:] == values[:-1])).size:
        cure = "Take wider steps." if isinstance(axis, Range) else "Keep one, and write decimals with a point."
        raise InputError(f"{value_text(values[twins[0]], digits=15)} comes twice. {cure}")
    return values + 0.0 if is_numeric(values) else values  # no −0


def is_numeric(values: np.ndarray) -> bool:
    return values.dtype.kind in "fi"


def value_text(value: Any, digits: int = 6) -> str:
    """One value of an axis, of any kind."""
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    return f"{value:.{digits}g}" if isinstance(value, Real) else str(value)


def _check_length(length: int) -> None:
    if length > limits.AXIS_LENGTH:
        raise InputError(f"{length:,} values pass the limit of {limits.AXIS_LENGTH:,} for one axis. Take fewer.")
