"""In words: what the errors of the injection, or a late launch, may do to an orbit."""

import math

from sweep.design.asking.question import Question
from sweep.design.fates import fate_of, is_beyond_averaging
from sweep.design.reporting.fuel import speed
from sweep.design.reporting.reentry import span_text
from sweep.design.reporting.verdicts import km
from sweep.design.solution import Slip, Solution
from sweep.inputs.injection import Errors
from sweep.reporting.tables import on_day

_WORTH_A_WORD = 0.1  # of the height or the fuel
_LEAST_FUEL, _LEAST_DRIFT = 1.0, 2.0  # m/s and minutes that a slip must add


def odds_text(question: Question, solution: Solution) -> str:
    """Empty if there are no errors, or if the start is no orbit."""
    errors, watched = question.errors, solution.watched
    if not errors or math.isnan(watched["survival"]):
        return ""
    if is_beyond_averaging(solution):
        return "sweep cannot tell, since averaging fails here. Add --method flight"
    parts = [_share(errors, watched["survival"]), _percentiles(watched), _fuel(watched)]
    text = "; ".join(filter(None, parts))
    return f"{_proviso(question, solution)}{text}. One sigma: {errors.words}"


def _proviso(question: Question, solution: Solution) -> str:
    """What the samples take no account of, if that may decide."""
    watched = solution.watched
    if solution.doubt:
        return "as modelled, "
    if watched["survival"] and watched["min_altitude_p05"] < question.body.surroundings.highest_peak:
        return "if there were no mountains, "
    return "in the likeliest weather, " if question.model.has_drag else ""


def _share(errors: Errors, share: float) -> str:
    count, (low, high) = round(share * errors.samples), errors.odds_between(share)
    least, most = math.floor(1000 * low) / 10, math.ceil(1000 * high) / 10
    if count == errors.samples:
        return f"all {count:,} samples last, so the odds are over {least:g}%"
    if not count:
        return f"none of {errors.samples:,} samples lasts, so the odds are under {most:g}%"
    return f"{count:,} of {errors.samples:,} samples last, so the odds are {least:g} to {most:g}%"


def _percentiles(watched: dict[str, float]) -> str:
    first, last, lowest = watched["lifetime_p05"], watched["lifetime_p95"], watched["min_altitude_p05"]
    if first == math.inf:
        return f"95% stay above {km(lowest)} km"
    if not first:
        return "over 5% start underground"
    if last == math.inf:
        return f"95% last at least {span_text(first, first)}"
    return f"90% end after {span_text(first, last)}"


def _fuel(watched: dict[str, float]) -> str:
    if (dv := watched.get("hold_dv_p95")) is None:
        return ""
    if dv == math.inf:
        return "over 5% CANNOT be held"
    return f"95% are held for {speed(dv)} m/s or less" if dv else "95% need no burns"


def slip_text(question: Question, solution: Solution) -> str:
    """Empty unless it matters."""
    slip, fate = solution.followed and solution.followed.slip, fate_of(solution)
    if not (slip and fate and fate.last_day == math.inf and (harm := _harm(question, slip, solution.watched))):
        return ""
    same = "in the same local time" if question.sun_sync else "in the same plane among the stars"
    return f"a week late, {same}, this start {harm}. If the date slips, tune for the new --epoch"


def _harm(question: Question, slip: Slip, watched: dict[str, float]) -> str:
    """Against what it does on time."""
    if slip.hold_dv is not None and math.isfinite(on_time := watched["hold_dv"]):
        if math.isnan(slip.hold_dv):
            return "cannot be held"
        is_dearer = slip.hold_dv - on_time > max(_WORTH_A_WORD * on_time, _LEAST_FUEL)
        return f"costs {speed(slip.hold_dv)} m/s to hold" if is_dearer else ""
    if math.isfinite(slip.lifetime):
        return "" if question.model.reentry else f"HITS {on_day(slip.lifetime)}"
    if slip.min_altitude < (1 - _WORTH_A_WORD) * watched["min_altitude"]:
        return f"comes down to {km(slip.min_altitude)} km"
    if question.sun_sync and slip.ltan_drift > watched["ltan_drift"] + _LEAST_DRIFT:
        return f"drifts by up to {slip.ltan_drift:.1f} minutes"
    return ""
