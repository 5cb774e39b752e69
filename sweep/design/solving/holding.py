"""Holding one start: its burns; or which limit is lost, and what would work."""

import math
from collections.abc import Iterator

import numpy as np

from sweep.design.solution import Burn, Cure, Held, Lost
from sweep.errors import InputError
from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.hold import LIMITS, Hold
from sweep.reporting.progress import Progress
from sweep.reporting.shares import no_progress
from sweep.study.keywords import command_text, table_keywords
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.follow import follow
from sweep.theory.holding.limits import NAMES
from sweep.theory.starts import Starts
from sweep.theory.stationary.tuning import tuned_over_their_slots
from sweep.theory.watchers.decay import extremes
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays
from sweep.trust.holding import FEWEST_REVOLUTIONS

_WIDER = (1.0, 1.3, 2.0)  # times what the failed plan fell short by
_OFTENER = (2, 4, 7, 14, 28)


def held_of(model: Model, start: Starts, hold: Hold, days: float, found: Arrays, progress: Progress) -> Held:
    """`found` is what following that one start gave."""
    total = found["hold_dv"].item()
    if math.isnan(total):
        return Held([], total, hold_lost=_lost(model, start, hold, days, found, progress))
    held = Held(burns_in(found, hold), total * 365.25 / days)
    if not model.has_drag:
        return held
    progress.begin("Holding it in thicker and thinner air")
    thick, thin = (_cost(each, start, hold, days, progress) for each in extremes(model))
    costs = [thin, total, thick]  # thicker air can be cheaper, where sinking steers the local time
    least = math.nan if math.isnan(thin) else float(np.nanmin(costs))
    most = math.nan if math.isnan(thick) else float(np.nanmax(costs))
    return held._replace(hold_dv_range=[least, most])


def burns_in(found: Arrays, hold: Hold, orbit: int = 0) -> list[Burn]:
    """Those that are used, if it can be held."""
    used = np.flatnonzero(found["burn_dv"][orbit] > 0).tolist()
    return [Burn(hold.every * k, *(found[f"burn_{x}"][orbit, k].item() for x in ("dv", *HISTORY))) for k in used]


def _cost(model: Model, start: Starts, hold: Hold, days: float, progress: Progress) -> float:
    request = Request(days=days, watchers=("fuel",), hold=hold)
    return float(follow(model, start, request, progress.reach)["hold_dv"][0])


def _suited_to(hold: Hold, model: Model, start: Starts, days: float) -> Starts:
    """A stationary orbit would be given another start for another box."""
    if not (hold.longitude and start.design):
        return start
    return tuned_over_their_slots(model, start.design, days, hold, no_progress)


def _lost(model: Model, start: Starts, hold: Hold, days: float, found: Arrays, progress: Progress) -> Lost | None:
    """Each cure has been tried. None if the start itself is no orbit."""
    lost_on = found["lost_on"][0]
    if np.isnan(lost_on).all():
        return None
    progress.begin("Looking for limits that can be held")
    short_by = {
        name: x for name, x in zip(NAMES, found["short_by"][0].tolist(), strict=True) if name in LIMITS and x > 0
    }
    altitude, period = start.a.item() - model.surface, 360 / model.mean_motion(start.a).item()
    cures = []
    for trials in (_wider(hold, short_by, altitude), _oftener(hold, days, period), _untilted(hold)):
        suited = ((each, _suited_to(each, model, start, days)) for each in trials)
        costs = (Cure(_flags(hold, each), _cost(model, own, each, days, progress)) for each, own in suited)
        cures += [cure] if (cure := next((each for each in costs if math.isfinite(each.hold_dv)), None)) else []
    first = int(np.nanargmin(lost_on))
    return Lost(NAMES[first], float(lost_on[first]), cures)


def _wider(hold: Hold, short_by: dict[str, float], altitude: float) -> Iterator[Hold]:
    """A band is widened about the orbit's own altitude, so a side that has room is left as it is."""
    if not short_by or math.inf in short_by.values():
        return
    for times in _WIDER:
        keys = hold.model_dump(exclude_none=True)
        for name, shortfall in short_by.items():
            if name == "altitude":
                low, high = keys[name]
                half = min(altitude - low, high - altitude) + times * shortfall
                step = _step(half)
                keys[name] = min(low, max(-_up(half - altitude, step), 0)), max(high, _up(altitude + half, step))
            else:
                sign = -1 if name == "clearance" else 1
                wanted = keys[name] + sign * times * shortfall
                keys[name] = sign * _up(sign * wanted, _step(wanted))
        try:
            yield Hold.from_keys(keys)
        except InputError:  # wider than any limit can be
            return


def _oftener(hold: Hold, days: float, period: float) -> Iterator[Hold]:
    for times in _OFTENER:
        oftener = hold.model_copy(update={"every": float(f"{hold.every / times:.3g}")})
        if (
            oftener.every >= (1 if hold.longitude else FEWEST_REVOLUTIONS) * period
            and oftener.burn_count(days) <= limits.HOLD_BURNS
        ):
            yield oftener


def _untilted(hold: Hold) -> Iterator[Hold]:
    """A tilted orbit draws a figure of eight over its slot, whose width grows as the square of the tilt."""
    if hold.longitude and not hold.i:
        yield hold.model_copy(update={"i": hold.longitude})


def _step(size: float) -> float:
    """That of its second digit."""
    return float(10.0 ** (math.floor(math.log10(max(abs(size), 1e-9))) - 1))


def _up(value: float, step: float) -> float:
    return round(math.ceil(value / step) * step, 12)


def _flags(given: Hold, changed: Hold) -> str:
    """Those that differ."""
    keys = {key: value for key, value in changed if value != getattr(given, key)}
    return command_text(table_keywords(Hold.section, keys))
