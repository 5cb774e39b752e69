"""North–south keeping: the impulses that hold the inclination. The resonance has no part in that, so holding/ plans it.

A plane is a complex number, of the equatorial coordinates in evolution/burn_coordinates.py.
"""

import cmath
import math
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.shares import OnProgress
from sweep.theory.evolution.burn_coordinates import PLANE_X, PLANE_Y, coordinates_of
from sweep.theory.evolution.propagation import evolve
from sweep.theory.holding.planning import burns_of, days_to_check, plan
from sweep.theory.holding.plans import Plans
from sweep.theory.starts import Starts
from sweep.theory.stationary import belt
from sweep.theory.stationary.hill import Intervals
from sweep.theory.stationary.longitudes import Slot

_SLACK = 3.0
"""Times the tidal angle. The plan aims so far inside its limit, since the spacecraft's own plane rocks about the mean
one, and drifts on while an impulse waits for its place."""


class PlanePlan(NamedTuple):
    """By [interval]."""

    before: np.ndarray  # the mean plane on its first day
    jumps: np.ndarray  # 0 on a day that is skipped
    plans: Plans | None  # as holding/ gave them, which tell of any failure


def with_slack(model: Model, hold: Hold) -> Hold:
    """What the mean plane must keep, so that the spacecraft's own keeps this hold."""
    times = _SLACK if hold.longitude else 1.5 * _SLACK  # with no box, holding/flown.py has an impulse wait longer
    slack = times * belt.tidal_angle(model)
    return hold.model_copy(update={"i": max(hold.i - slack, hold.i / 2)}) if hold.i else hold


def plane_plan(model: Model, start: Starts, hold: Hold, intervals: Intervals, on_progress: OnProgress) -> PlanePlan:
    """It depends only on the start's plane and date, so the slots of a map share one."""
    kept = _kept_for(model, hold, intervals.last_day, start.i[0], start.raan[0])
    if not kept:
        kept.append(_planned(model, start, hold, intervals, on_progress))
    return kept[0]


@lru_cache(maxsize=16)
def _kept_for(*key: Hashable) -> list[PlanePlan]:
    return []


def _planned(model: Model, start: Starts, hold: Hold, intervals: Intervals, on_progress: OnProgress) -> PlanePlan:
    none, days = np.zeros(len(intervals.first_days), complex), intervals.last_day
    if not hold.i:
        return PlanePlan(none, none, None)
    own = Hold(i=with_slack(model, hold).i, every=intervals.stride * hold.every)
    model, sense = belt.for_mean_elements(model), belt.sense_of_spin(model)
    circle = Starts.of(
        model, belt.mean_radius(model), 0, start.i, start.raan, area_to_mass=0, longitude=start.longitude
    )
    alone = evolve(model, circle, days_to_check(model, own, days))
    plans = plan(model, circle, own, days, alone, explains=True, tables=None, on_progress=on_progress)
    burns = burns_of(circle, intervals.first_days, plans.targets)
    path = coordinates_of(evolve(model, circle, intervals.first_days, burns=burns).histories[0], sense)
    before, after = (x[:, PLANE_X] + 1j * x[:, PLANE_Y] for x in (path, plans.targets[0]))
    return PlanePlan(before, np.nan_to_num(after - before), plans)


def normal_impulse(model: Model, slot: Slot, day: float, jump: complex) -> tuple[float, float]:
    """The day and the m/s: at the first of the two places where the old and the new plane meet."""
    half_turns, wait = divmod(cmath.phase(jump) - slot.angle(day), math.pi)
    rate = math.radians(model.spin_rate()) / DAY
    speed = 1000 * math.cbrt(model.gm * rate)  # it has the sign of the spin
    return day + (math.floor(wait / abs(rate)) + 1) / DAY, (-1) ** int(half_turns) * abs(jump) * speed
