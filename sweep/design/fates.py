"""What becomes of a solution, when all that is known of it is weighed; and so which of several is the best."""

import math
from typing import NamedTuple

import numpy as np

from sweep.design.solution import Design, Solution
from sweep.evaluation.roots import best_root
from sweep.trust.outcomes import strays

_ELONGATED = 0.1  # of e


class WeighedFate(NamedTuple):
    last_day: float  # inf if it lasts, and NaN if it could not be followed
    end: str  # "terrain", "surface" or "escape", if it does not last
    lowest: float  # km up
    is_flown: bool = False


def fate_of(solution: Solution) -> WeighedFate | None:
    """None unless it was followed. A flight that disagrees with the theory has the last word, and then the terrain."""
    if not solution.followed:
        return None
    flight, watched = solution.followed.verify, solution.watched
    if flight and flight.has_another_fate:
        return WeighedFate(
            flight.lifetime, "escape" if flight.escaped else "surface", flight.min_altitude, is_flown=True
        )
    if (
        flight
        and "terrain_lifetime" in flight.differs
        and flight.watched["terrain_lifetime"] < watched["terrain_lifetime"]
    ):
        return WeighedFate(flight.watched["terrain_lifetime"], "terrain", flight.min_altitude, is_flown=True)
    if watched.get("escaped"):
        return WeighedFate(watched["lifetime"], "escape", watched["min_altitude"])
    if not math.isnan(on_terrain := watched.get("terrain_lifetime", math.nan)):
        return WeighedFate(on_terrain, "terrain", watched["min_altitude"])
    return WeighedFate(watched["lifetime"], "surface", watched["min_altitude"])


def first_chance_to_fall(solution: Solution, last_day: float) -> float | None:
    """For an elongated orbit that ends within two revolutions: the day on which the craft is next at periapsis.

    The mean theory ends an orbit as soon as its periapsis is too low, though the craft may be far out and climbing.
    """
    start, period = solution.start.start, solution.design.period / 24
    is_averaged = solution.history and not solution.history.is_of_a_flight
    if not (is_averaged and start and start.e > _ELONGATED and last_day < 2 * period):
        return None
    first = period * (1 - start.mean_anomaly % 360 / 360)
    return first + period * max(math.ceil((last_day - first) / period), 0)


def life_of(solution: Solution) -> float:
    """The days for which its service is counted: until an orbit of its own ends. The craft of a file only drop out."""
    days = solution.followed.days if solution.followed else 0.0
    return min(days, solution.watched["lifetime"]) if solution.planes else days


def reenters(solution: Solution) -> bool:
    """Whether drag most likely ends it within the span."""
    return bool(solution.followed and solution.followed.reentry and math.isfinite(solution.watched["lifetime"]))


def is_beyond_averaging(solution: Solution) -> bool:
    """Whether what the theory says of its future means nothing."""
    fate = fate_of(solution)
    return bool((fate and fate.is_flown) or (solution.doubt and solution.doubt.is_averaging))


def leaves_its_design(solution: Solution) -> bool:
    """One that drag brings down must, and is not counted."""
    return strays(solution.watched.get("wander", 0)) and not (solution.followed and solution.followed.reentry)


def best_design(designs: list[Design], *, is_sun_sync: bool) -> int:
    """The index of the one that a grid would start from. That takes a stable one, and has not followed any."""
    return best_root(_roots(designs), is_sun_sync=is_sun_sync, merits=[(x.stable is not False,) for x in designs])


def best_of(solutions: list[Solution], *, is_sun_sync: bool = False) -> int:
    """The index of the one that can be held, lasts longest and most surely, keeps to its design, has most
    coverage and contact, costs least and stays highest."""

    def merit(solution: Solution) -> tuple[float, ...]:
        fate = fate_of(solution) or WeighedFate(math.inf, "", 0.0)
        last_day, lowest = (0.0 if math.isnan(x) else x for x in (fate.last_day, fate.lowest))
        is_sound = not leaves_its_design(solution) and solution.design.stable is not False
        cost = solution.watched.get("hold_dv", 0.0)
        is_held, cost = math.isfinite(cost), 0.0 if math.isnan(cost) else round(cost, 1)
        odds = np.nan_to_num(solution.watched.get("survival", 1.0))
        contact = round(np.nan_to_num(solution.watched.get("contact", 0.0)), 3)
        coverage = float(f"{np.nan_to_num(solution.watched.get('coverage', 0.0)):.2g}")
        first = is_held, last_day, is_sound, not solution.doubt, odds
        return *first, coverage, contact, -cost, not solution.cautions, round(lowest, 3)

    return best_root(_roots([x.design for x in solutions]), is_sun_sync=is_sun_sync, merits=list(map(merit, solutions)))


def _roots(designs: list[Design]) -> np.ndarray:
    return np.array([each.mean[:3] for each in designs])
