"""The unaveraged flight that checks one start."""

from typing import Any

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import ElementSeries, Verified
from sweep.inputs.hold import Hold
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import State, nearest, orbit_axes
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.follow import follow
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHED, watchers_of
from sweep.theory.watchers.row import Tolerance
from sweep.theory.watchers.track import Arrays
from sweep.trust.holding import FEWEST_REVOLUTIONS
from sweep.trust.outcomes import Fate, fate_differences

_BEFORE_THE_PLUNGE = 0.9  # of a life that ends in the air. After that, a day's lead is a gap of many km
_LEAST_TILT, _LEAST_E = 0.1, 1e-5  # degrees from the equator, and e, below which Ω and ω are not compared
_LEAST_TILT_FOR_A_TIME = 2.0  # degrees. Nearer the equator, the least push swings the node's local time by hours


def flight_of(
    question: Question,
    planes: Starts,
    shown: int,
    days: np.ndarray,
    mean: ElementSeries,
    watched: dict[str, float],
    progress: Progress,
) -> tuple[ElementSeries | None, Verified | None]:
    """It goes on to the last day, even if the theory's orbit does not. Both are None if it cannot start.

    `mean` and `watched` are of the plane that is `shown`. A fleet's others are flown for what they all serve.
    """
    model, last_day, start = question.model, question.days or 0, planes.take(slice(shown, shown + 1))
    hold = question.hold if np.isfinite(watched.get("hold_dv", np.nan)) else None
    compared = _names_to_compare(watched, start, is_held=bool(hold))
    watchers = ("history", "fate", *(each.name for each in watchers_of(compared)))
    request = question.request(watchers, is_flown=True, hold=hold, history_days=days)
    found = {name: values[shown : shown + 1] for name, values in follow(model, planes, request, progress.reach).items()}
    fate = Fate(*(found[name].item() for name in Fate._fields))
    if np.isnan(fate.lifetime):
        return None, None

    states = np.stack([found[name][0] for name in State._fields])
    if model.reentry:
        states[:, days > _BEFORE_THE_PLUNGE * min(fate.lifetime, watched["lifetime"])] = np.nan
    if hold:
        burning = FEWEST_REVOLUTIONS * 360 / model.mean_motion(start.a[0])
        states[:, _in_a_burn(days, hold.burn_days(last_day)[found["burn_dv"][0] != 0], burning)] = np.nan
    elements = to_mean(model, states, days)[:5]
    flown, gaps = _compared(ElementSeries.of(model.surface, *elements), mean)
    averaged, first_height = Fate(watched["lifetime"], watched["min_altitude"]), float(mean.periapsis_altitude[0])
    differs = fate_differences(question.body, averaged, fate, first_height, gaps["periapsis_altitude"])
    own = {name: float(found[name].item()) for name in compared}
    for name, value in own.items():
        if not WATCHED[name].tolerances.get(name, Tolerance()).allows(value, watched[name]):
            differs.append(name)
    verified = Verified(min(fate.lifetime, last_day), *fate, gaps, not differs, differs, own)
    if hold:
        verified = verified._replace(
            hold_dv=found["hold_dv"].item(), kept=_kept(question, hold, start, days, flown, found)
        )
    return flown, verified


def _names_to_compare(watched: dict[str, float], start: Starts, *, is_held: bool) -> list[str]:
    """All that a flight gives too, but for the fate, which has a rule of its own."""
    left_out = {*Fate._fields}
    if not is_held:
        left_out |= WATCHED["hold_dv"].variables.keys()
    if abs(start.i[0] - 90) > 90 - _LEAST_TILT_FOR_A_TIME:
        left_out.add("ltan_drift")
    return [name for name in watched if name in WATCHED and WATCHED[name].verifies(name) and name not in left_out]


def _in_a_burn(days: np.ndarray, burn_days: np.ndarray, length: float) -> np.ndarray:
    """Which days fall while a burn's impulses may still be under way, or before a burn on day 0."""
    last_burn = np.r_[-np.inf, burn_days][np.searchsorted(burn_days, np.maximum(days, 1e-12))]
    return days - last_burn < length


def _kept(
    question: Question, hold: Hold, start: Starts, days: np.ndarray, flown: ElementSeries, found: Arrays
) -> dict[str, Any]:
    """The narrowest limits that the flight's own mean elements kept. Its clearance is the spacecraft's."""
    model, kept = question.model, dict[str, Any]()
    if hold.altitude:
        apoapsis = flown.apoapsis_altitude(model.surface)
        kept["altitude"] = [float(np.fmin.reduce(flown.periapsis_altitude)), float(np.fmax.reduce(apoapsis))]
    if hold.clearance is not None:
        kept["clearance"] = found["min_clearance"].item()
    if hold.ltan:
        kept["ltan"] = 4 * float(np.fmax.reduce(abs(nearest(flown.raan - start.raan - model.sun_turn(days), 0))))
    if hold.i:
        kept["i"] = float(np.fmax.reduce(abs(flown.i - start.i)))
    if hold.longitude:
        kept["longitude"] = found["longitude_drift"].item()
    return kept


def _compared(flown: ElementSeries, mean: ElementSeries) -> tuple[ElementSeries, dict[str, float]]:
    """The flown track, with its angles beside the theory's or NaN where they are undefined; and the largest gaps."""
    (flown_apse, _, flown_normal), (apse, _, normal) = (orbit_axes(x.i, x.raan, x.argp) for x in (flown, mean))
    has_node = np.fmax(abs(flown.i - 90), abs(mean.i - 90)) < 90 - _LEAST_TILT
    has_apse = has_node & (np.fmin(flown.e, mean.e) > _LEAST_E)
    flown = flown._replace(
        raan=np.where(has_node, nearest(flown.raan, mean.raan), np.nan),
        argp=np.where(has_apse, nearest(flown.argp, mean.argp), np.nan),
    )
    gaps = dict(zip(ElementSeries._fields, np.subtract(flown, mean), strict=True))
    gaps["e_vector"] = np.linalg.norm(flown.e[:, None] * flown_apse - mean.e[:, None] * apse, axis=1)
    gaps["plane"] = np.degrees(2 * np.arcsin(np.linalg.norm(flown_normal - normal, axis=1) / 2))
    return flown, {name: float(np.fmax.reduce(abs(gap))) for name, gap in gaps.items()}
