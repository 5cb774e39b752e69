"""The decay of one start: the range of its end, and the heights between which it sinks."""

import numpy as np

from sweep.design.solution import Decay, Followed, History, Reentry
from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.budget import DISPOSAL_YEARS
from sweep.reporting.progress import Progress
from sweep.sky.epochs import days_left
from sweep.theory.follow import follow
from sweep.theory.starts import Starts
from sweep.theory.watchers.decay import extremes
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import even_days

_LONGER = (2, 4, 10)  # times the span, to look for the latest end
_STEPS = 600  # of the plot


def with_decay(
    model: Model, start: Starts, followed: Followed, watched: dict[str, float], history: History, progress: Progress
) -> tuple[Followed, dict[str, float], History]:
    """If the orbit most likely ends within the span, its latest end is looked for beyond that."""
    progress.begin("Following it in thicker and thinner air")
    most, least = extremes(model)
    span, latest = followed.days, watched["lifetime_latest"]
    if np.isfinite(watched["lifetime"]) and latest == np.inf:
        span, latest = _latest_beyond(least, start, followed.days, watched, progress)
    watched = watched | {"lifetime_latest": latest}

    ends = watched["lifetime_earliest"], watched["lifetime"], latest
    if np.isfinite(ends[0]):
        earliest, likeliest, last = (_date(model, day) for day in ends)
        followed = followed._replace(reentry=Reentry(earliest, likeliest, last, days_followed=span))

    days = even_days(min(1.05 * latest + 1e-3, span), _STEPS)
    request = Request(days=days[-1], watchers=("history",), history_days=days)
    low, high = (np.nan_to_num(follow(each, start, request)["a"][0] - model.surface) for each in (most, least))
    return followed, watched, history._replace(decay=Decay(days, low, high))


def _latest_beyond(
    thin: Model, start: Starts, days: float, watched: dict[str, float], progress: Progress
) -> tuple[float, float]:
    """For an orbit that outlasts these days in thin air: the days that it is followed for, and its end, or inf.

    With limits, it may be held in that air until the last day. Its disposal has then been followed from there.
    """
    most_days = days_left(thin.sky.epoch) if thin.sky else limits.DAYS
    if "disposal_days_latest" in watched and "disposal_dv" not in watched:
        latest = days + watched["disposal_days_latest"]
        return (latest, latest) if np.isfinite(latest) else (min(days + 365.25 * DISPOSAL_YEARS, most_days), np.inf)
    for times in _LONGER:
        span = min(times * days, most_days)
        latest = follow(thin, start, Request(days=span, watchers=("fate",)), progress.reach)["lifetime"].item()
        if np.isfinite(latest):
            break
    return span, latest


def _date(model: Model, day: float) -> str | None:
    return str(model.sky.time(day))[:10] if model.sky and np.isfinite(day) else None
