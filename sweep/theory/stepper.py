"""Dormand and Prince's 5(4) method over eight lanes. Each orbit keeps its own time and step, and when it ends the next
takes its lane. So an orbit's result never depends on which others travel with it."""

import math
from typing import NamedTuple

import numpy as np

from sweep.theory.compiled import compiled
from sweep.theory.drift import Forces, cross, derivatives, dot, plane
from sweep.theory.field_drift import workspace
from sweep.theory.lanes import LANES

_LOOKS = 8  # at the eccentricity within each step


class Tableau(NamedTuple):
    weights: np.ndarray  # [stage, earlier stage]; the last stage is the new state
    times: np.ndarray
    error: np.ndarray
    dense: np.ndarray  # [stage, power of the step's fraction − 1]


@compiled
def integrate(
    forces: Forces,
    method: Tableau,
    tolerance: float,
    orbits: np.ndarray,
    days: np.ndarray,
    histories: np.ndarray,
    fates: np.ndarray,
) -> None:
    """Follow orbits[n] = (j, e vector, a, e at impact, longest step, Ω, ω) to the last of `days`, which rise.

    histories[n, day] gets (e, i, Ω, ω) until impact. fates[n] gets the day of impact, or inf, and the highest e.
    """
    work, scratch = workspace(forces.field), np.zeros((19, LANES))
    state, trial, slopes = np.zeros((6, LANES)), np.zeros((6, LANES)), np.zeros((7, 6, LANES))
    a, day, step, when = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    rider, written = np.full(LANES, -1), np.zeros(LANES, np.int64)
    curve, angles = np.empty((6, 5)), np.empty((LANES, 2))
    waiting = 0
    while True:
        for lane in range(LANES):
            if rider[lane] < 0:  # a step of length 0 finds the first slope; an idle lane keeps taking them
                n = min(waiting, len(orbits) - 1)
                for k in range(6):
                    state[k, lane], slopes[0, k, lane] = orbits[n, k], 0.0
                a[lane], day[lane], step[lane], written[lane] = orbits[n, 6], 0.0, 0.0, 0
                angles[lane, 0], angles[lane, 1] = orbits[n, 9], orbits[n, 10]
                if waiting < len(orbits):
                    rider[lane], fates[n, 0], fates[n, 1] = n, np.inf, 0.0
                    waiting += 1
        if rider.max() < 0:
            return
        for stage in range(1, 7):
            for k in range(6):
                for lane in range(LANES):
                    change = 0.0
                    for earlier in range(stage):
                        change += method.weights[stage, earlier] * slopes[earlier, k, lane]
                    trial[k, lane] = state[k, lane] + step[lane] * change
                    when[lane] = day[lane] + method.times[stage] * step[lane]
            derivatives(forces, a, when, trial, slopes[stage], work, scratch)

        for lane in range(LANES):
            n, h, error = rider[lane], step[lane], 0.0
            if n < 0:
                continue
            for k in range(6):
                miss = 0.0
                for stage in range(7):
                    miss += method.error[stage] * slopes[stage, k, lane]
                error += (miss * h / tolerance) ** 2
            if not error <= 1:  # NaN too: a trial state can pass e = 1
                step[lane] = h * (max(0.2, 0.9 * error**-0.1) if error < np.inf else 0.2)
                if step[lane] < 1e-12:
                    rider[lane], fates[n, 0], fates[n, 1] = -1, np.nan, np.nan
                continue

            for k in range(6):  # the state within the step, as a polynomial in the fraction of it
                curve[k, 0] = state[k, lane]
                for power in range(4):
                    curve[k, power + 1] = 0.0
                    for stage in range(7):
                        curve[k, power + 1] += h * method.dense[stage, power] * slopes[stage, k, lane]
                state[k, lane], slopes[0, k, lane] = trial[k, lane], slopes[6, k, lane]
            highest, impact = _highest_e(curve, orbits[n, 7])
            fates[n, 1] = max(fates[n, 1], highest)
            end = days[-1] if h >= days[-1] - day[lane] else day[lane] + h
            if impact <= 1:
                end = fates[n, 0] = day[lane] + impact * h
            while histories.size and written[lane] < len(days) and days[written[lane]] <= end:
                fraction = (days[written[lane]] - day[lane]) / h if h else 0.0
                elements = _elements(curve, fraction, angles[lane, 0], angles[lane, 1])
                for k in range(4):
                    histories[n, written[lane], k] = elements[k]
                written[lane] += 1
            if histories.size:
                _, _, angles[lane, 0], angles[lane, 1] = _elements(curve, 1.0, angles[lane, 0], angles[lane, 1])
            wanted = h * min(4.0, 0.9 * (error + 1e-30) ** -0.1) if h else 1e-3 * orbits[n, 8]
            day[lane], step[lane] = end, min(wanted, orbits[n, 8], days[-1] - end)
            if impact <= 1 or end >= days[-1]:
                rider[lane] = -1


@compiled
def _at(curve: np.ndarray, k: int, s: float) -> float:
    return curve[k, 0] + s * (curve[k, 1] + s * (curve[k, 2] + s * (curve[k, 3] + s * curve[k, 4])))


@compiled
def _e_squared(curve: np.ndarray, s: float) -> float:
    return _at(curve, 3, s) ** 2 + _at(curve, 4, s) ** 2 + _at(curve, 5, s) ** 2


@compiled
def _highest_e(curve: np.ndarray, limit: float) -> tuple[float, float]:
    """The highest e in a step, and the fraction of it at which e first passes `limit`, or inf. A brief peak counts."""
    gap = 1 / _LOOKS
    before, here = _e_squared(curve, -gap), _e_squared(curve, 0.0)
    highest = 0.0
    for look in range(_LOOKS + 1):
        s, after = look * gap, _e_squared(curve, (look + 1) * gap)
        low, peak = max(s - gap, 0.0), here
        if before <= here >= after and before + after < 2 * here and here <= limit * limit:
            s = min(max(s + gap * (after - before) / (2 * (2 * here - before - after)), 0.0), 1.0)
            peak = max(here, _e_squared(curve, s))
        if peak > limit * limit:
            for _ in range(40):
                low, s = (
                    (low, (low + s) / 2) if _e_squared(curve, (low + s) / 2) > limit * limit else ((low + s) / 2, s)
                )
            return limit, s
        highest, before, here = max(highest, peak), here, after
    return math.sqrt(highest), np.inf


@compiled
def _elements(curve: np.ndarray, s: float, raan: float, argp: float) -> tuple[float, float, float, float]:
    """e, i, Ω and ω. The angles carry on from the given ones without a jump of 360°, and hold where undefined."""
    normal, node = plane(_at(curve, 0, s), _at(curve, 1, s), _at(curve, 2, s))
    vector = (_at(curve, 3, s), _at(curve, 4, s), _at(curve, 5, s))
    sin_i, e = math.hypot(normal[0], normal[1]), math.sqrt(dot(vector, vector))
    if sin_i > 1e-13:
        raan = _nearest(math.atan2(node[1], node[0]), raan)
    else:
        sin_i, node = 0.0, (math.cos(raan), math.sin(raan), 0.0)
    if e > 1e-14:
        argp = _nearest(math.atan2(dot(vector, cross(normal, node)), dot(vector, node)), argp)
    return e if e > 1e-14 else 0.0, math.atan2(sin_i, normal[2]), raan, argp


@compiled
def _nearest(angle: float, previous: float) -> float:
    return angle + 2 * math.pi * np.rint((previous - angle) / (2 * math.pi))
