"""Following one design in time: its fate, its history, and the unaveraged flight that checks them."""

from typing import Any, NamedTuple

import numpy as np

from sweep.design.asking.question import Question
from sweep.gravity.harmonics import Model
from sweep.gravity.terrain import has_terrain
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import nearest, orbit_axes, to_state
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.elements.state_vectors import to_mean, to_users_axes
from sweep.theory.evolution.propagation import evolve
from sweep.theory.flight.flying import fly
from sweep.theory.ground import lunar_ground, radii_under
from sweep.trust.cautions import SHARE_OF_HEIGHT

_SAMPLES = 601
_SAME_END_DAYS, _SAME_END_SHARE = 2.0, 0.05  # two lifetimes agree if they are within either
_KEPT_HOURS = 4 / 365  # a day: a local time that drifts less than this is nearly kept
_LEAST_TILT, _LEAST_E = 0.1, 1e-5  # degrees from the equator, and e, below which Ω and ω are not compared


class Track(NamedTuple):
    """Mean elements along the days, in km and degrees."""

    periapsis_altitude: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray


class History(NamedTuple):
    start: np.ndarray  # the six mean elements
    days: np.ndarray
    mean: Track
    flown: Track | None
    terrain: np.ndarray | None  # its altitude under periapsis, in km, if the body has terrain
    ltan: np.ndarray | None  # hours, counted on round the clock, if the local time is of interest


def follow(question: Question, start: np.ndarray, progress: Progress, which: str) -> tuple[dict[str, Any], History]:
    """What the solution gains, and its history. `start` is the six mean elements as a column; `which` names it."""
    model, days = question.model, np.linspace(0, question.days or 0, _SAMPLES)
    progress.begin(f"Following{which}", 1)
    evolution = evolve(model, start[:5], days, on_progress=progress.reach)
    lifetime = float(evolution.lifetime[0])
    fate: dict[str, Any] = {"days": question.days, "survives": lifetime == np.inf, "lifetime": lifetime}
    fate["min_altitude"] = float(evolution.min_altitude[0])
    fate["final"] = _final(model, start[0, 0], evolution.histories[0, -1], days[-1])
    if 1.05 * lifetime + 1 < days[-1]:  # show the life that it has, in detail
        days = np.linspace(0, 1.05 * lifetime + 1, _SAMPLES)
        evolution = evolve(model, start[:5], days, on_progress=progress.reach)
    mean, flown = _track(model, start[0], *evolution.histories[0].T), None

    state = to_state(model.gm, to_osculating(model, start))[0]
    if question.verify and np.isfinite(state).all():
        progress.begin(f"Flying{which}", 1)
        flight = fly(model, state[None], np.r_[days, fate["days"]], on_progress=progress.reach)
        states, end = flight.states[0, :-1], float(flight.lifetime[0])
        flown, gaps = _compared(_track(model, *to_mean(model, to_users_axes(model, states).T, days)[:5]), mean)
        fate["verify"] = {
            "days": min(end, fate["days"]),
            "lifetime": end,
            "min_altitude": float(flight.min_altitude[0]),
            "escaped": bool(flight.escaped[0]),
            "largest_difference": gaps,
        }
        fate["verify"]["agrees"] = _agrees(question, fate, float(mean.periapsis_altitude[0]))
    terrain = _terrain_under_periapsis(model, mean, days) if has_terrain(question.body) else None
    return fate, History(start[:, 0], days, mean, flown, terrain, _local_times(question, mean, days))


def _agrees(question: Question, fate: dict[str, Any], first_height: float) -> bool:
    """Whether the flight bears out the theory: the same end at about the same time, and periapsis near it meanwhile."""
    flight = fate["verify"]
    ends = min(fate["lifetime"], flight["lifetime"]), max(fate["lifetime"], flight["lifetime"])
    if flight["escaped"] or ends[1] > ends[0] + max(_SAME_END_DAYS, _SAME_END_SHARE * ends[0]):
        return False
    height = max(fate["min_altitude"] or first_height, question.body.surroundings.highest_peak)
    return not flight["largest_difference"]["periapsis_altitude"] > SHARE_OF_HEIGHT * height


def flight_cautions(solution: dict[str, Any]) -> list[str]:
    """If the orbit was flown too, and the flight disagrees."""
    flight = solution.get("verify")
    if not flight or flight["agrees"]:
        return []
    gap = flight["largest_difference"]["periapsis_altitude"]
    theory = "survives" if solution["survives"] else f"hits the surface on day {solution['lifetime']:,.1f}"
    return [
        f"The unaveraged flight disagrees with the averaged theory, in which this orbit {theory}: periapsis differs by "
        f"up to {gap:,.1f} km. Trust the flight, and not the mean elements. Follow such orbits with sweep.fly, or with "
        'method = "flight" in a grid.'
    ]


def _terrain_under_periapsis(model: Model, track: Track, days: np.ndarray) -> np.ndarray:
    apse, _, _ = orbit_axes(track.i, track.raan - model.spin_rate() * days, track.argp)
    return radii_under(lunar_ground(), apse) - model.surface


def _local_times(question: Question, track: Track, days: np.ndarray) -> np.ndarray | None:
    """They are of interest if one was asked for, or if the orbit keeps its own, or nearly."""
    if not (sky := question.model.sky):
        return None
    hours = np.unwrap(sky.local_time(track.raan, days), period=24)
    is_kept = np.nanmax(abs(hours - hours[0]), initial=0) < _KEPT_HOURS * days[np.isfinite(hours)].max(initial=0)
    was_asked_for = question.raan is not None and question.design_raan is None and not question.existing
    return hours if question.sun_sync or is_kept or was_asked_for else None


def _final(model: Model, a: float, history: np.ndarray, day: float) -> dict[str, float] | None:
    """The mean elements on the last day, if the orbit lasts."""
    e, i, raan, argp = history.tolist()
    final = {"a": float(a), "e": e, "i": i, "raan": raan % 360, "argp": argp % 360}
    if model.sky and np.isfinite(raan):
        final["ltan"] = float(model.sky.local_time(raan, day))
    return final if np.isfinite(e) else None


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
