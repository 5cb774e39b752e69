"""Following one start in time: all that can be watched, its history, and the unaveraged flight that checks them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.scene import DRAWN_DAYS
from sweep.design.solution import (
    Contact,
    ElementSeries,
    Final,
    Followed,
    GroundDetails,
    Held,
    History,
    Offsets,
    Plane,
    Spent,
    Spread,
)
from sweep.design.solving.budget import spent_of
from sweep.design.solving.decay import with_decay
from sweep.design.solving.ground import details_of
from sweep.design.solving.holding import burns_in, held_of
from sweep.design.solving.verifying import flight_of
from sweep.evaluation.cases import evaluate
from sweep.evaluation.starts import Started
from sweep.gravity.model import Model
from sweep.gravity.terrain import has_terrain
from sweep.inputs.local_times import NEARLY_KEPT
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import State, orbit_axes
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.ground import lunar_ground, radii_under
from sweep.theory.holding.schedule import just_after
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHED, WATCHERS
from sweep.theory.watchers.ephemeris import Ephemeris
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.theory.watchers.track import Arrays, ephemeris_days, even_days, osculating_of
from sweep.theory.watchers.worst import worst_planes

_STEPS, _MOST_STEPS = 600, 8000  # of a plot. A flight is turned into mean elements at each, so it has the fewest
_STEPS_A_DAY = 4  # to show the loops that the tesserals give the eccentricity vector
_BAND_POINTS = 2_000_000  # of all the samples together


class Course(NamedTuple):
    """The parts of a solution that come from following it."""

    started: Started
    followed: Followed
    watched: dict[str, float]
    history: History
    held: Held | None
    ground: GroundDetails | None
    planes: tuple[Plane, ...]
    plane_starts: Starts
    spent: Spent | None
    ephemeris: Ephemeris


def follow_design(question: Question, design: Starts, progress: Progress, which: str) -> Course:
    """From its start, which is tuned if the question asks for that. `which` names the design.

    The history and the burns of a fleet are those of the plane that costs most, or else ends first or comes lowest.
    """
    model, last_day, hold = question.model, question.days or 0, question.hold
    plots = _plot_days(last_day, _STEPS if question.verify or question.is_flown else _MOST_STEPS)
    burn_days = hold.burn_days(last_day) if hold else np.empty(0)
    every_day = np.unique(np.concatenate([*plots, burn_days, just_after(burn_days)]))
    request = _request(question, every_day)
    samples = f", with {question.errors.samples:,} samples" if question.errors else ""
    stage = "Holding" if hold else "Following"
    progress.begin(f"{f'Tuning and {stage.lower()}' if question.tune else stage}{which}{samples}", 1)
    begun, of_fleet, planes, of_planes = evaluate(model, design, request, progress.reach)
    begun, watched = begun._replace(tuning=planes.tuning.max(keepdims=True)), one_value_each(of_fleet)
    by_plane = {name: values[None] for name, values in of_planes.items()}
    shown = int(worst_planes(by_plane, WATCHED["hold_dv"], WATCHED["lifetime"]).item())
    start = planes.starts.take(slice(shown, shown + 1))
    found, elements = _of_one_plane(question, of_planes, shown, every_day)
    spent = None
    if question.budget:  # that of the plane with the largest total
        dearest = worst_planes(by_plane, WATCHED["total_dv"]).item()
        own, path = (found, elements) if dearest == shown else _of_one_plane(question, of_planes, dearest, every_day)
        spent = spent_of(question, own, _final(model, path[:, -1], last_day))
    held = held_of(model, start, hold, last_day, found, progress) if hold else None

    latest = np.fmax(watched["lifetime"], watched.get("lifetime_p95", np.nan))
    used = np.array([burn.day for burn in held.burns] if held else [])
    days = np.unique(np.concatenate([_days_to_show(plots, latest), used, just_after(used)]))
    history = _history(question, start, days, elements[:, every_day.searchsorted(days)])
    history = history._replace(targets=found["targets"][0] if used.size else None)
    if question.longitude is not None:
        history = history._replace(offsets=Offsets(*(found[f"turn_{name}"][0] for name in Offsets._fields)))
    if hold and hold.longitude and used.size:
        history = history._replace(impulse_days=np.unique(found["impulse_days"][np.isfinite(found["impulse_days"])]))
    if request.band_days is not None:
        spread = Spread(request.band_days, found["periapsis_p05"][0], found["periapsis_p95"][0])
        history = history._replace(spread=spread)
    if question.site:
        history = history._replace(contact=Contact(*(found[f"part_{name}"][0] for name in Contact._fields)))
    followed = Followed(last_day, watched["lifetime"] == np.inf, _final(model, elements[:, -1], last_day))
    if question.verify:
        progress.begin(f"Flying{which}", 1)
        flown, verified = flight_of(question, planes.starts, shown, days, history.mean, one_value_each(found), progress)
        followed, history = followed._replace(verify=verified), history._replace(flown=flown)
    is_held = np.isfinite(watched.get("hold_dv", np.nan))
    if model.has_drag and not (is_held or np.isnan(watched["lifetime"])):
        followed, watched, history = with_decay(model, start, followed, watched, history, progress)
    return Course(
        begun,
        followed,
        watched,
        history,
        held,
        details_of(question, found),
        _planes(question, of_planes),
        planes.starts,
        spent,
        _first_days(question, planes.starts, of_planes, every_day),
    )


def one_value_each(found: Arrays) -> dict[str, float]:
    """What has just one, of what following one start gave."""
    return {name: values[0].item() for name, values in found.items() if values.ndim == 1 and values.dtype != object}


def _of_one_plane(question: Question, of_planes: Arrays, plane: int, days: np.ndarray) -> tuple[Arrays, np.ndarray]:
    """All that was found of it; and its mean elements, by [element, day]."""
    found = {name: values[plane : plane + 1] for name, values in of_planes.items()}
    if question.is_flown:
        return found, _mean_elements_of(question.model, found, days)
    return found, np.stack([found[name][0] for name in HISTORY])


def _first_days(question: Question, starts: Starts, of_planes: Arrays, every_day: np.ndarray) -> Ephemeris:
    """Of each plane, for the pictures of its path."""
    model = question.model
    wanted = ephemeris_days(model, min(every_day[-1], DRAWN_DAYS), is_flown=question.is_flown)
    rows = np.unique(every_day.searchsorted(wanted).clip(max=len(every_day) - 1))
    columns = np.stack([of_planes[name][:, rows] for name in (State._fields if question.is_flown else HISTORY)], axis=2)
    elements = osculating_of(model, columns, every_day[rows]) if question.is_flown else columns
    return Ephemeris(model, starts, every_day[rows], elements, of_planes["lifetime"])


def _planes(question: Question, found: Arrays) -> tuple[Plane, ...]:
    planes = []
    for k, lifetime in enumerate(found.get("terrain_lifetime", found["lifetime"]).tolist()):
        burns = burns_in(found, question.hold, k) if question.hold else []
        planes.append(Plane(lifetime, burns, found["targets"][k] if burns else None))
    return tuple(planes)


def _mean_elements_of(model: Model, flight: Arrays, days: np.ndarray) -> np.ndarray:
    """By [element, day]. As in the mean theory, the angles run on past 360°."""
    elements = to_mean(model, np.stack([flight[name][0] for name in State._fields]), days)[:5]
    for angle in elements[3:]:
        angle[np.isfinite(angle)] = np.unwrap(angle[np.isfinite(angle)], period=360)
    return elements


def _history(question: Question, start: Starts, days: np.ndarray, elements: np.ndarray) -> History:
    """`elements` are by [element, day]."""
    model, mean = question.model, ElementSeries.of(question.model.surface, *elements)
    sunlight = sunlight_along(model, elements.T[None], days) if model.sky else None
    return History(
        surface=model.surface,
        start=start.elements[:, 0],
        days=days,
        mean=mean,
        flown=None,
        terrain=_terrain_under_periapsis(model, mean, days) if has_terrain(question.body) else None,
        ltan=_local_times(question, mean, days),
        eclipse=sunlight.eclipse[0] if sunlight else None,
        beta=sunlight.beta[0] if sunlight else None,
        is_of_a_flight=question.is_flown,
    )


def _request(question: Question, history_days: np.ndarray) -> Request:
    """The history, the wander of a design, and every variable that this body and date allow."""
    band_days = _band_days(question.days or 0, question.errors.samples) if question.errors else None
    request = question.request(explains=True, band_days=band_days, history_days=history_days)
    request = replace(request, lists_passes=bool(question.passes))
    names = [each.name for each in WATCHERS if each.variables and each.applies(question.body, question.model, request)]
    if request.aim and not request.aim.is_stationary:
        names.append("wander")
    return replace(request, watchers=("history", *names))


def _plot_days(last_day: float, most: int) -> list[np.ndarray]:
    """Those of the whole span; then, in case it falls early, finer ones over all of it, half of it, and so on."""
    spans = [last_day / 2**count for count in range(max(int(np.log2(last_day)), 0) + 1)]
    steps = [int(np.clip(_STEPS_A_DAY * span, _STEPS, most)) for span in spans]
    return [even_days(last_day, steps[0]), *(even_days(span, 2 * n) for span, n in zip(spans, steps, strict=True))]


def _band_days(last_day: float, samples: int) -> np.ndarray:
    """As many as there is room for. They crowd toward the start, in case it falls early."""
    return last_day * np.linspace(0, 1, min(_BAND_POINTS // samples, 2 * _STEPS)) ** 2


def _days_to_show(plots: list[np.ndarray], lifetime: float) -> np.ndarray:
    """The whole span; or the life that the orbit has, in detail."""
    end = 1.05 * lifetime + 1
    if not end < plots[0][-1]:
        return plots[0]
    finest = next(days for days in reversed(plots) if days[-1] >= end)
    return finest[finest <= end]


def _terrain_under_periapsis(model: Model, track: ElementSeries, days: np.ndarray) -> np.ndarray:
    apse, _, _ = orbit_axes(track.i, track.raan - model.spin_rate() * days, track.argp)
    return radii_under(lunar_ground(), apse) - model.surface


def _local_times(question: Question, track: ElementSeries, days: np.ndarray) -> np.ndarray | None:
    """They are of interest if one was asked for, or if the orbit keeps its own, or nearly."""
    if not (sky := question.model.sky) or question.longitude is not None:
        return None
    hours = np.unwrap(sky.local_time(track.raan, days), period=24)
    is_kept = 60 * np.nanmax(abs(hours - hours[0]), initial=0) < NEARLY_KEPT * days[np.isfinite(hours)].max(initial=0)
    was_asked_for = question.raan is not None and question.design_raan is None and not question.existing
    return hours if question.sun_sync or (question.hold and question.hold.ltan) or is_kept or was_asked_for else None


def _final(model: Model, elements: np.ndarray, day: float) -> Final | None:
    a, e, i, raan, argp = elements.tolist()
    if not np.isfinite(e):
        return None
    return Final(a, e, i, raan % 360, argp % 360, float(model.sky.local_time(raan, day)) if model.sky else None)
