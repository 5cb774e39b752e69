"""Closing a repeat: the a at which the ground track, as flown, comes back to itself after one cycle."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements import kepler
from sweep.theory.follow import follow
from sweep.theory.rates.averaged import at_points
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request

_CLOSED = 0.005  # km
_LEAST_TILT = 0.5  # degrees from the equator, below which the node is of no use


def closed(model: Model, start: Starts, cycle: Fraction, on_progress: OnProgress = no_progress) -> tuple[float, float]:
    """For one start: the mean a, and the gap that is left, in km. NaN if it cannot be flown."""
    rates = at_points(model, start.a[0], start.e[0], start.i[0], names=["raan_dot"], floor=0)
    # A higher orbit takes longer, by 3/2 of the relative change, and the body turns on under it for that time.
    turned = np.sign(model.spin_rate() - rates["raan_dot"]) * 2 * np.pi * cycle.denominator * model.surface  # km
    slope = -1.5 * turned / start.a[0]
    gap = track_gap(model, start, cycle, on_progress)
    for _ in range(6):
        if not abs(gap) > _CLOSED:
            break
        change = -gap / slope
        start = replace(start, a=start.a + change)
        if not start.are_above(model.surface).all():
            return np.nan, np.nan
        before, gap = gap, track_gap(model, start, cycle, on_progress)
        slope = (gap - before) / change
    return float(start.a[0]), gap


def track_gap(model: Model, start: Starts, cycle: Fraction, on_progress: OnProgress = no_progress) -> float:
    """How far east of its first ascending node the track crosses the equator one cycle later, in km."""
    a, e, i, _, argp, mean_anomaly = start.elements[:, 0]
    period = 360 / float(at_points(model, a, e, i, names=["latitude_dot"], floor=0)["latitude_dot"])
    at_node = kepler.mean_anomaly(e, np.radians(-argp))
    first = period * (0.1 + ((at_node - mean_anomaly) / 360 - 0.1) % 1)  # so that there is room to look on both sides
    expected = np.array([first, first + cycle.numerator * period])
    days = (expected[:, None] + period * np.outer([0.1, 0.4], np.linspace(-1, 1, 101))).ravel()

    request = Request(days=days[-1], watchers=("history",), is_flown=True, history_days=days)
    flown = follow(model, start, request, on_progress)
    states = np.column_stack([flown[name][0] for name in kepler.State._fields])
    if model.sky:
        states = kepler.in_axes(model.sky.axes_of_day(days), states)
    if not np.isfinite(states).all():
        return np.nan
    from scipy.interpolate import CubicHermiteSpline  # late, since it is slow to import

    longitudes = []
    for day, some in zip(expected, np.split(np.arange(len(days)), 2), strict=True):
        path = CubicHermiteSpline(days[some], states[some, :3], states[some, 3:] * 86400)
        if abs(i - 90) < 90 - _LEAST_TILT:
            height = CubicHermiteSpline(days[some], states[some, 2], states[some, 5] * 86400)
            rising = [root for root in height.roots(extrapolate=False) if height(root, 1) > 0]
            day = rising[0] if rising else np.nan
        x, y, _ = path(day)
        longitudes.append(np.degrees(np.arctan2(y, x)) - model.spin_rate() * day)
    return float(np.radians(kepler.nearest(longitudes[1] - longitudes[0], 0)) * model.surface)
