"""The end of a mission: any burn of the budget's disposal, and how long the orbit then takes to come down.

The latest end has the thinnest air that is likely from launch on, and not only after the last day. In that air an
orbit sinks less during its mission, so it starts its fall from higher up. A burn for re-entry is sized for that.
"""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.budget import DISPOSAL_YEARS, Budget
from sweep.reporting.shares import OnProgress, part_of
from sweep.sky.epochs import Epoch, days_left
from sweep.theory.budget import deorbit, endings
from sweep.theory.budget.apsidal import NEARLY_ROUND
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.propagation import HISTORY, evolve
from sweep.theory.flight.flying import Flight
from sweep.theory.holding.limits import MADE_UP
from sweep.theory.starts import Starts
from sweep.theory.watchers.decay import extremes
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, SampleTimes, Track
from sweep.theory.watchers.variants import for_each_variant

_YEAR = 365.25
_DAYS_AT_ONCE = 16 * 30 * _YEAR  # summed over the dates, for the memory of the sky's table
_ROUND = 15.0  # km, of a e. Well under a scale height, so that the air has little hold on e


def sample_times(model: Model, request: Request) -> SampleTimes:
    return SampleTimes(np.array([request.days]))


def watch_together(track: Track, request: Request) -> Arrays:
    """The Δv and the days are 0 for an orbit that is down already. The days are NaN for one that is still up when the
    dates that are covered run out."""
    last = _from_day(track.model, track.starts, request.days, _last_elements(track))
    in_thin_air = cache(partial(_ends_in_thin_air, track, request, last))

    def ending(own: Request) -> Arrays:
        budget = own.table(Budget) if own.has(Budget) else Budget()
        if budget.disposal == "impact":
            found = _by_impact(track.model, last)
        elif budget.disposal == "graveyard":
            found = _in_the_graveyard(track, own, last)
        else:
            found = _by_drag(track, own, budget, last, in_thin_air() if track.model.has_drag else [])
        return {name: np.where(np.isnan(track.outcome.lifetime), np.nan, values) for name, values in found.items()}

    return for_each_variant(request, Budget.section, ending, key=lambda each: (each.disposal_years, each.is_weak))


def _by_impact(model: Model, last: Starts) -> Arrays:
    dv, falling = endings.to_impact(model, last)
    days = np.nan_to_num(180 / model.mean_motion(falling.a))
    return {"disposal_dv": np.nan_to_num(dv), "disposal_days": days, "disposal_days_latest": days}


def _in_the_graveyard(track: Track, request: Request, last: Starts) -> Arrays:
    """It is followed with no tesserals, whose mean effect is nothing so far from the resonance."""
    dv, parked = endings.to_graveyard(track.model, last)
    days = np.where(np.isnan(dv), 0, np.inf)
    found = {"disposal_dv": np.nan_to_num(dv), "disposal_days": days, "disposal_days_latest": days}
    if "graveyard" in request.watchers:
        model = replace(track.model.without_drag(), c=track.model.c[:, :1].copy(), s=track.model.s[:, :1].copy())
        _, lowest = _left_alone(model, parked, _YEAR * endings.GRAVEYARD_YEARS, track.on_progress)
        found["graveyard_clearance"] = lowest + model.surface - endings.stationary_radius(model) - endings.PROTECTED
    return found


def _by_drag(track: Track, request: Request, budget: Budget, last: Starts, in_thin_air: list[Starts]) -> Arrays:
    model, dv, latest = track.model, np.zeros(len(last)), np.zeros(len(last))
    if budget.disposal and not model.has_drag:
        return dict.fromkeys(("disposal_dv", "disposal_days", "disposal_days_latest"), np.full(len(last), np.nan))
    fall = partial(_days_to_fall, on_progress=part_of(track.on_progress, 0.5, 0))
    fates = [(extremes(model)[1], ends) for ends in in_thin_air]
    if budget.disposal:  # the Sun and the Moon can keep an eccentric orbit up for longer in the thicker air
        fates.append((model, replace(last, a=np.where(last.e > NEARLY_ROUND, last.a, np.nan))))
        dv, latest = deorbit.least_burn(fates, _YEAR * budget.disposal_years, fall, is_weak=budget.is_weak)
    elif fates:
        latest = np.max([fall(*each, _YEAR * DISPOSAL_YEARS) for each in fates], axis=0)
    if "disposal" not in request.watchers:
        return {"disposal_dv": dv}
    burnt = deorbit.lowered(model.gm, last, dv, is_weak=budget.is_weak)
    likeliest = _days_to_fall(model, burnt, _YEAR * DISPOSAL_YEARS, part_of(track.on_progress, 0.5, 0.5))
    found = {"disposal_days": likeliest, "disposal_days_latest": np.maximum(likeliest, latest)}
    return found | ({"disposal_dv": dv} if budget.disposal else {})


def _last_elements(track: Track) -> np.ndarray:
    """Mean ones, by [orbit, (a, e, i, Ω, ω)]. Those of a flight need the axes of each orbit's own date."""
    if not isinstance(track.outcome, Flight):
        return track.outcome.histories[:, 0]
    elements = np.empty((len(track.starts), len(HISTORY)))
    for dated, which in track.starts.by_epoch(track.model):
        states, areas = track.outcome.states[which, 0].T, track.starts.area_to_mass[which]
        elements[which] = to_mean(dated, states, np.full(len(areas), track.days[0]), areas)[: len(HISTORY)].T
    return elements


def _ends_in_thin_air(track: Track, request: Request, last: Starts) -> list[Starts]:
    """Where each orbit may be on the last day, if it is to fall at the latest. They are NaN where it need not be tried.

    The first is after a mission in thin air. But the air may also thin only once the mission is over, and the second is
    for that, where it would leave either apsis higher or the orbit is eccentric.
    """
    _, thin = extremes(track.model)
    elements, is_pinned = np.empty((len(last), len(HISTORY))), _is_pinned(track, request)
    if (some := np.flatnonzero(is_pinned)).size:
        elements[some] = _highest_if_pinned(thin, track, request, some)
    if (some := np.flatnonzero(~is_pinned)).size:
        hold = request.hold and request.hold.of_mean_elements
        mission = Request(days=request.days, watchers=("history",), hold=hold, history_days=track.days)
        found = track.follow(thin, track.starts.take(some), mission, part_of(track.on_progress, 0, 0.5))
        elements[some] = np.column_stack([found[name] for name in HISTORY])
    first = _from_day(thin, track.starts, request.days, elements)
    is_lower = (last.a <= first.a) & (last.a * (1 - last.e) <= first.a * (1 - first.e))
    return [first, replace(last, a=np.where(is_pinned | (is_lower & (last.e <= NEARLY_ROUND)), np.nan, last.a))]


def _is_pinned(track: Track, request: Request) -> np.ndarray:
    """By [orbit]: whether the limits leave it in much the same place on the last burn day, whatever the air.

    With drag and no band they pin a. The orbit must also be round, and have its node pinned by a local time.
    """
    if not (request.hold and track.plans) or request.hold.altitude or not request.hold.ltan:
        return np.zeros(len(track.starts), bool)
    a, e, *_ = track.plans.after[:, -1].T  # NaN unless it was planned
    return (a * e < _ROUND) & (track.outcome.lifetime == np.inf)


def _highest_if_pinned(thin: Model, track: Track, request: Request, which: np.ndarray) -> np.ndarray:
    """As the last elements. No plan in thin air is needed: none can leave the last burn day with a above its limit."""
    assert request.hold and track.plans
    starts, day = track.starts.take(which), request.hold.burn_days(request.days)[-1]
    highest = replace(_from_day(thin, starts, day, track.plans.after[which, -1]), a=starts.a + MADE_UP)
    elements = evolve(thin, highest, np.array([request.days - day])).histories[:, 0]
    elements[:, HISTORY.index("raan")] += (thin.spin or 0) * day
    return elements


def _from_day(model: Model, starts: Starts, day: float, elements: np.ndarray) -> Starts:
    """New starts, from the elements[orbit, (a, e, i, Ω, ω)] that a history of these has on that day."""
    a, e, i, raan, argp = elements.T
    epoch = starts.epoch + day if model.sky else starts.epoch
    return Starts.of(
        model, a, e, i, raan - (model.spin or 0) * day, argp, epoch=epoch, area_to_mass=starts.area_to_mass
    )


def _days_to_fall(model: Model, starts: Starts, days: float, on_progress: OnProgress) -> np.ndarray:
    return _left_alone(model, starts, days, on_progress)[0]


def _left_alone(model: Model, starts: Starts, days: float, on_progress: OnProgress) -> tuple[np.ndarray, np.ndarray]:
    """By [start]: the lifetime within these days, and the lowest periapsis altitude. A NaN start is down already."""
    spans = np.full(len(starts), days)
    if model.sky:
        dates, of_each = np.unique(starts.epoch, return_inverse=True)
        spans = np.minimum(spans, np.array([days_left(Epoch.of(date)) for date in dates.tolist()])[of_each])
    lifetimes, lowest = np.zeros(len(starts)), np.full(len(starts), np.nan)
    for span in np.unique(spans).tolist():
        some = np.flatnonzero((spans == span) & starts.are_above(model.surface))
        dates, at_once = np.unique(starts.epoch[some]), max(int(_DAYS_AT_ONCE / days), 1)
        for first in range(0, len(dates), at_once):
            which = some[np.isin(starts.epoch[some], dates[first : first + at_once])]
            found = evolve(model, starts.take(which), np.array([span]), with_histories=False, on_progress=on_progress)
            lifetimes[which], lowest[which] = found.lifetime, found.min_altitude
    is_cut_short = np.isinf(lifetimes) & (spans < days)
    return np.where(is_cut_short, np.nan, lifetimes), np.where(is_cut_short, np.nan, lowest)
