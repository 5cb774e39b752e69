"""Closing a repeat: the a at which the ground track, as flown, comes back to itself after one cycle."""

from fractions import Fraction

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from sweep.gravity.harmonics import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.elements import kepler
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.flight.flying import fly
from sweep.theory.rates.averaged import at_points

_CLOSED = 0.005  # km
_LEAST_TILT = 0.5  # degrees from the equator, below which the node is of no use


def closed(
    model: Model, start: np.ndarray, cycle: Fraction, on_progress: OnProgress = no_progress
) -> tuple[float, float]:
    """The mean a, and the gap that is left, in km. `start` is the six mean elements. NaN if it cannot be flown."""
    start = start.copy()
    rates = at_points(model, start[0], start[1], start[2], names=["raan_dot"], floor=0)
    # A higher orbit takes longer, by 3/2 of the relative change, and the body turns on under it for that time.
    turned = np.sign(model.spin_rate() - rates["raan_dot"]) * 2 * np.pi * cycle.denominator * model.surface  # km
    slope = -1.5 * turned / start[0]
    gap = track_gap(model, start, cycle, on_progress)
    for _ in range(6):
        if not abs(gap) > _CLOSED:
            break
        change = -gap / slope
        start[0] += change
        before, gap = gap, track_gap(model, start, cycle, on_progress)
        slope = (gap - before) / change
    return float(start[0]), gap


def track_gap(model: Model, start: np.ndarray, cycle: Fraction, on_progress: OnProgress = no_progress) -> float:
    """How far east of its first ascending node the track crosses the equator one cycle later, in km."""
    a, e, i, _, argp, mean_anomaly = start
    period = 360 / float(at_points(model, a, e, i, names=["latitude_dot"], floor=0)["latitude_dot"])
    at_node = kepler.mean_anomaly(e, np.radians(-argp))
    first = period * (0.1 + ((at_node - mean_anomaly) / 360 - 0.1) % 1)  # so that there is room to look on both sides
    expected = np.array([first, first + cycle.numerator * period])
    days = (expected[:, None] + period * np.outer([0.1, 0.4], np.linspace(-1, 1, 101))).ravel()

    state = kepler.to_state(model.gm, to_osculating(model, start[:, None]))
    states = fly(model, state, days, on_progress=on_progress).states[0]
    if model.sky:
        states = kepler.in_axes(model.sky.axes_of_day(days) @ model.sky.body_axes().T, states)
    if not np.isfinite(states).all():
        return np.nan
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
