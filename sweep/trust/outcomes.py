"""Cautions that come from following one solution: its tuning, and its unaveraged flight."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from sweep.gravity.body import Body
from sweep.labels import quantity
from sweep.reporting.tables import on_day
from sweep.trust.orbits import SHARE_OF_HEIGHT

_MOST_WANDER = 0.25  # that much in e, 14° in i, or an hour of local time
_SAME_END_DAYS, _SAME_END_SHARE = 2.0, 0.05  # two lifetimes agree if they are within either


class Fate(NamedTuple):
    lifetime: float
    min_altitude: float
    escaped: bool = False


def tuning_failed(reason: str) -> str:
    return f"Tuning failed: {reason}. This start is not tuned. Try fewer --days, or another node or design."


def strays(wander: float) -> bool:
    """NaN does too: that orbit went too deep to be followed."""
    return not wander < _MOST_WANDER


def strays_though_tuned(tuned_wander: float) -> list[str]:
    if not strays(tuned_wander):
        return []
    return [
        f"Even from its best start this orbit leaves its design: on average it is as far off as {tuned_wander:.2f} in "
        f"eccentricity, or {math.degrees(tuned_wander):.0f}° in the tilt of its plane. The design holds only in the "
        "averaged, idealised theory. Choose another solution, or fewer --days."
    ]


def fate_differences(body: Body, averaged: Fate, flown: Fate, first_height: float, periapsis_gap: float) -> list[str]:
    """Names `lifetime`, unless both end in the same way at about the same time; and `min_altitude`, unless they keep
    periapsis together meanwhile."""
    differences = []
    earlier, later = min(averaged.lifetime, flown.lifetime), max(averaged.lifetime, flown.lifetime)
    if flown.escaped or later > earlier + max(_SAME_END_DAYS, _SAME_END_SHARE * earlier):
        differences.append("lifetime")
    if periapsis_gap > SHARE_OF_HEIGHT * max(averaged.min_altitude or first_height, body.surroundings.highest_peak):
        differences.append("min_altitude")
    return differences


def flight_differs(names: list[str], averaged: Mapping[str, float], flown: Mapping[str, float]) -> str:
    """For an orbit whose fate is the same by both methods."""
    gaps = "; ".join(f"{name} is {_amount(name, flown[name])}, not {_amount(name, averaged[name])}" for name in names)
    return f"In unaveraged flight, {gaps}. Trust the flight: --method flight takes every number from it."


def _amount(name: str, value: float) -> str:
    if value == math.inf:
        return "beyond the span"
    unit = quantity(name).units
    return f"{value:.4g}{'' if unit == '1' else f' {unit}s' if unit in ('day', 'hour', 'minute') else f' {unit}'}"


def flight_disagrees(averaged_lifetime: float, periapsis_gap: float) -> str:
    theory = "survives" if averaged_lifetime == math.inf else f"hits the surface {on_day(averaged_lifetime)}"
    gap = f": periapsis differs by up to {periapsis_gap:,.1f} km" if math.isfinite(periapsis_gap) else ""
    return (
        f"The unaveraged flight disagrees with the averaged theory, in which this orbit {theory}{gap}. Trust the "
        "flight, and not the mean elements. "
        'Follow such orbits with --method flight, sweep.fly, or method = "flight" in a grid.'
    )
