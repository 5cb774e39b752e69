"""The state at any date within an ephemeris, such as an OEM or a table from Horizons, by interpolation."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from sweep.errors import InputError
from sweep.exchange.existing import Existing
from sweep.sky.epochs import Epoch
from sweep.sky.frames import axes_of, into_icrf

_DAY = 86400.0  # seconds
_SAME_INSTANT = 1e-3 / _DAY
_EACH_SIDE = 4  # states before and after the date, for a Lagrange polynomial of degree 7
_WIDEST_TURN = 1.5  # radians of the orbit between two states. Beyond that they do not show the path between them
_NOTICED = 0.1  # km of error
_USELESS = 0.01  # of the distance from the centre


class Segment(NamedTuple):
    """States in order of time, with no burn between them. Each is read only if it is needed."""

    states: Sequence[Callable[[], Existing]]
    first: float  # the dates between which it may be used, as in sky/time_scales.py
    last: float


class Tabulated(NamedTuple):
    """One object's ephemeris. It is read, and so checked, only if it is wanted."""

    name: str
    segments: Callable[[], list[Segment]]
    designator: str = ""


def segment_of(epochs: Sequence[Epoch], rows: np.ndarray, frame: str, body: str, name: str) -> Segment:
    """From states by [date, 6] in a frame's axes; or from positions alone, whose velocities are then a spline's."""
    dates = np.array([epoch.date for epoch in epochs])
    fewest = 1 if rows.shape[-1] == 6 else _EACH_SIDE + 2
    if len(dates) < fewest:
        raise InputError(f"there are {len(dates)} dates, and {fewest} or more are needed. Give a longer table.")
    if (np.diff(dates) < 0).any() or (fewest > 1 and not np.diff(dates).all()):
        raise InputError("the states are out of order. Sort them, with the earliest first.")
    axes = frame
    if rows.shape[1] == 3:
        from scipy.interpolate import make_interp_spline  # it is slow to load

        places = np.array([row @ axes_of(frame, body, date) for row, date in zip(rows, dates.tolist(), strict=True)])
        path = make_interp_spline(dates - dates[0], places, k=7 if len(dates) > 7 else 5)
        rows, axes = np.c_[places, path(dates - dates[0], 1) / _DAY], "icrf"

    def state(k: int) -> Existing:
        return Existing(into_icrf(rows[k], axes, body, epochs[k].date), epochs[k], frame, body, name)

    return Segment([partial(state, k) for k in range(len(dates))], dates[0], dates[-1])


def date_of(state: Callable[[], Existing]) -> float:
    epoch = state().epoch
    assert epoch
    return epoch.date


def state_at(segments: Sequence[Segment], epoch: Epoch) -> Existing:
    """From the segment that holds the epoch. At a burn, where two segments meet, it is the state after the burn."""
    if any(each.first > each.last for each in segments):
        raise InputError("the states run backward in time. Sort them, with the earliest first.")
    holding = [each for each in segments if each.first - _SAME_INSTANT <= epoch.date <= each.last + _SAME_INSTANT]
    if not holding:
        raise InputError(f"--epoch {epoch.text} is {_where_else(segments, epoch.date)}. Give a date that it covers.")
    orbit = _within(max(holding, key=lambda each: each.first).states, epoch)
    if len(holding) > 1:
        note = "Two segments of the file hold this epoch, as they do at a burn. The later one is used."
        return orbit._replace(notes=(*orbit.notes, note))
    return orbit


def _where_else(segments: Sequence[Segment], date: float) -> str:
    first, last = min(each.first for each in segments), max(each.last for each in segments)
    span = f"the file, which runs from {_text(first)} to {_text(last)}"
    if not first < date < last:
        return f"outside {span}"
    start = max(each.last for each in segments if each.last < date)
    end = min(each.first for each in segments if each.first > date)
    return f"in a gap of {span}. It has no states between {_text(start)} and {_text(end)}"


def _text(date: float) -> str:
    """In UTC, to the millisecond."""
    half_a_millisecond = _SAME_INSTANT / 2
    return Epoch.of(date + half_a_millisecond).text[:23].removesuffix(".000") + " UTC"


def _within(states: Sequence[Callable[[], Existing]], epoch: Epoch) -> Existing:
    after = bisect_right(states, epoch.date + _SAME_INSTANT, key=date_of)
    if abs(date_of(states[max(after - 1, 0)]) - epoch.date) <= _SAME_INSTANT:
        return states[max(after - 1, 0)]()
    start = max(min(after - _EACH_SIDE, len(states) - 2 * _EACH_SIDE), 0)
    near = states[start : start + 2 * _EACH_SIDE]
    seconds = (np.array([date_of(each) for each in near]) - epoch.date) * _DAY
    if (np.diff(seconds) < 0).any():
        raise InputError(f"the states near {epoch.text} are out of order. Sort them, with the earliest first.")

    stretch = np.cumsum(np.r_[False, np.diff(seconds) == 0])  # some tools mark a burn by two states of one date
    kept = np.flatnonzero(stretch == stretch[after - start - 1])
    orbits, seconds = [near[k]() for k in kept.tolist()], seconds[kept]
    vectors = np.array([each.state for each in orbits])
    state, error = _interpolated(seconds, vectors)

    around = slice((seconds < 0).sum() - 1, (seconds < 0).sum() + 1)
    radii, speeds = np.linalg.norm(vectors[around].reshape(2, 2, 3), axis=2).T
    if not (np.ptp(seconds[around]) * speeds <= _WIDEST_TURN * radii).all() or not error < _USELESS * radii.min():
        before, later = (_text(epoch.date + each / _DAY) for each in seconds[around])
        raise InputError(
            f"the states near --epoch {epoch.text} are too far apart, or too uneven, to interpolate. Give the date of "
            f"one, {before} or {later}, or a file with shorter steps."
        )
    notes = list(dict.fromkeys(note for each in orbits for note in each.notes))
    if error > _NOTICED:
        notes.append(
            f"The file's states are few, far apart or uneven here, so the state at this epoch may be {error:,.1f} km "
            "off. The date of one of them gives an exact start."
        )
    return orbits[0]._replace(state=state, epoch=epoch, notes=tuple(notes))


def _interpolated(seconds: np.ndarray, states: np.ndarray) -> tuple[np.ndarray, float]:
    """The state at 0 seconds, from states by [time, 6]; and an estimate of its error, in km.

    Hermite's polynomial is the better one if the states are far apart, and Lagrange's if their digits are few. The
    error of each is judged by leaving out its farthest state, and the one with the smaller error is taken.
    """
    nearest = np.argsort(abs(seconds))
    seconds, states = seconds[nearest], states[nearest]
    radius, speed = np.linalg.norm(states[0].reshape(2, 3), axis=1)
    seconds_a_radian = radius / max(speed, 1e-9)
    found = []
    for method, most in ((_lagrange, 2 * _EACH_SIDE), (_hermite, _EACH_SIDE)):
        count = min(most, len(seconds))
        state, rougher = (method(seconds[:n], states[:n]) for n in (count, count - 1))
        in_position, in_velocity = np.linalg.norm((state - rougher).reshape(2, 3), axis=1)
        found.append((state, float(max(in_position, in_velocity * seconds_a_radian))))
    return min(found, key=lambda each: each[1])


def _lagrange(seconds: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Through the positions and through the velocities, each by themselves."""
    from scipy.interpolate import KroghInterpolator  # it is slow to load

    return KroghInterpolator(seconds, states)(0.0)


def _hermite(seconds: np.ndarray, states: np.ndarray) -> np.ndarray:
    """Through the positions, with the velocities as their slopes."""
    from scipy.interpolate import KroghInterpolator

    return KroghInterpolator(np.repeat(seconds, 2), states.reshape(-1, 3)).derivatives(0.0, der=2).ravel()
