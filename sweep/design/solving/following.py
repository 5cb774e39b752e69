"""Following one start in time: all that can be watched, its history, and the unaveraged flight that checks them."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Final, Followed, History, Track, Verified
from sweep.design.solving.decay import with_decay
from sweep.design.solving.starts import aim_of
from sweep.gravity.harmonics import Model
from sweep.gravity.terrain import has_terrain
from sweep.inputs.local_times import NEARLY_KEPT
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import State, nearest, orbit_axes
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.follow import follow
from sweep.theory.ground import lunar_ground, radii_under
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHERS
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.theory.watchers.track import even_days
from sweep.trust.outcomes import Fate, flight_agrees

_STEPS = 600  # of a plot, at least
_MOST_BURNS = 4000  # of keeping. For more, the wait would be long, and a grid can be asked instead
_BEFORE_THE_PLUNGE = 0.9  # of a life that ends in the air. After that, a day's lead is a gap of many km
_LEAST_TILT, _LEAST_E = 0.1, 1e-5  # degrees from the equator, and e, below which Ω and ω are not compared


def follow_start(
    question: Question, start: Starts, progress: Progress, which: str
) -> tuple[Followed, dict[str, float], History]:
    """From one evolution. The second is what the watchers give, and `which` names the start."""
    model, last_day = question.model, question.days or 0
    plots = _plot_days(last_day)
    every_day = np.unique(np.concatenate(plots))
    progress.begin(f"Following{which}", 1)
    found = follow(model, start, _request(question, every_day), progress.reach)
    watched = {name: float(values[0]) for name, values in found.items() if values.ndim == 1}
    elements = np.stack([found[name][0] for name in HISTORY])

    days = _days_to_show(plots, watched["lifetime"])
    shown = elements[:, every_day.searchsorted(days)]
    mean, flown, verified = _track(model, *shown), None, None
    if question.verify:
        progress.begin(f"Flying{which}", 1)
        flown, verified = _flight(question, start, days, mean, watched, progress)
    terrain = _terrain_under_periapsis(model, mean, days) if has_terrain(question.body) else None
    eclipse = beta = None
    if model.sky:
        sunlight = sunlight_along(model, shown.T[None], days)
        eclipse, beta = sunlight.eclipse[0], sunlight.beta[0]
    history = History(
        start.elements[:, 0], days, mean, flown, terrain, _local_times(question, mean, days), eclipse, beta
    )
    followed = Followed(last_day, watched["lifetime"] == np.inf, _final(model, elements[:, -1], last_day), verified)
    if model.has_drag and not np.isnan(watched["lifetime"]):
        return with_decay(model, start, followed, watched, history, progress)
    return followed, watched, history


def _request(question: Question, history_days: np.ndarray) -> Request:
    """The history, the wander of a design, and every variable that this body and date allow."""
    aim = aim_of(question)
    request = Request(days=question.days or 0, watchers=(), history_days=history_days, aim=aim, most_burns=_MOST_BURNS)
    names = [
        each.module for each in WATCHERS if each.variables and each.applies(question.body, question.model, request)
    ]
    names += ["wander"] if aim else []
    return replace(request, watchers=("history", *names))


def _plot_days(last_day: float) -> list[np.ndarray]:
    """Those of the whole span; then, in case it falls early, finer ones over all of it, half of it, and so on."""
    halvings = range(max(int(np.log2(last_day)), 0) + 1)
    return [even_days(last_day, _STEPS), *(even_days(last_day / 2**count, 2 * _STEPS) for count in halvings)]


def _days_to_show(plots: list[np.ndarray], lifetime: float) -> np.ndarray:
    """The whole span; or the life that the orbit has, in detail."""
    end = 1.05 * lifetime + 1
    if not end < plots[0][-1]:
        return plots[0]
    finest = next(days for days in reversed(plots) if days[-1] >= end)
    return finest[finest <= end]


def _flight(
    question: Question, start: Starts, days: np.ndarray, mean: Track, watched: dict[str, float], progress: Progress
) -> tuple[Track | None, Verified | None]:
    """It goes on to the last day, even if the theory's orbit does not. Both are None if it cannot start."""
    model, last_day = question.model, question.days or 0
    request = Request(days=last_day, watchers=("history", "fate"), is_flown=True, history_days=days)
    found = follow(model, start, request, progress.reach)
    fate = Fate(*(found[name].item() for name in Fate._fields))
    if np.isnan(fate.lifetime):
        return None, None
    states = np.stack([found[name][0] for name in State._fields])
    flown = _track(model, *to_mean(model, states, days)[:5])
    is_plunging = days > _BEFORE_THE_PLUNGE * min(fate.lifetime, watched["lifetime"]) if model.reentry else days < 0
    flown, gaps = _compared(Track(*np.where(is_plunging, np.nan, flown)), mean)
    averaged, first_height = Fate(watched["lifetime"], watched["min_altitude"]), float(mean.periapsis_altitude[0])
    agrees = flight_agrees(question.body, averaged, fate, first_height, gaps["periapsis_altitude"])
    return flown, Verified(min(fate.lifetime, last_day), *fate, gaps, agrees)


def _terrain_under_periapsis(model: Model, track: Track, days: np.ndarray) -> np.ndarray:
    apse, _, _ = orbit_axes(track.i, track.raan - model.spin_rate() * days, track.argp)
    return radii_under(lunar_ground(), apse) - model.surface


def _local_times(question: Question, track: Track, days: np.ndarray) -> np.ndarray | None:
    """They are of interest if one was asked for, or if the orbit keeps its own, or nearly."""
    if not (sky := question.model.sky):
        return None
    hours = np.unwrap(sky.local_time(track.raan, days), period=24)
    is_kept = 60 * np.nanmax(abs(hours - hours[0]), initial=0) < NEARLY_KEPT * days[np.isfinite(hours)].max(initial=0)
    was_asked_for = question.raan is not None and question.design_raan is None and not question.existing
    return hours if question.sun_sync or is_kept or was_asked_for else None


def _final(model: Model, elements: np.ndarray, day: float) -> Final | None:
    a, e, i, raan, argp = elements.tolist()
    if not np.isfinite(e):
        return None
    return Final(a, e, i, raan % 360, argp % 360, float(model.sky.local_time(raan, day)) if model.sky else None)


def _track(model: Model, a: np.ndarray, e: np.ndarray, *angles: np.ndarray) -> Track:
    return Track(a * (1 - e) - model.surface, e, *angles)


def _compared(flown: Track, mean: Track) -> tuple[Track, dict[str, float]]:
    """The flown track, with its angles beside the theory's or NaN where they are undefined; and the largest gaps."""
    (flown_apse, _, flown_normal), (apse, _, normal) = (orbit_axes(x.i, x.raan, x.argp) for x in (flown, mean))
    has_node = np.fmax(abs(flown.i - 90), abs(mean.i - 90)) < 90 - _LEAST_TILT
    has_apse = has_node & (np.fmin(flown.e, mean.e) > _LEAST_E)
    flown = flown._replace(
        raan=np.where(has_node, nearest(flown.raan, mean.raan), np.nan),
        argp=np.where(has_apse, nearest(flown.argp, mean.argp), np.nan),
    )
    gaps = dict(zip(Track._fields, np.subtract(flown, mean), strict=True))
    gaps["e_vector"] = np.linalg.norm(flown.e[:, None] * flown_apse - mean.e[:, None] * apse, axis=1)
    gaps["plane"] = np.degrees(2 * np.arcsin(np.linalg.norm(flown_normal - normal, axis=1) / 2))
    return flown, {name: float(np.fmax.reduce(abs(gap))) for name, gap in gaps.items()}
