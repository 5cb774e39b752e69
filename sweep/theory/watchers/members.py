"""Craft that already fly. Each is left alone from its own state, in the study's forces; or, if its file has it for the
whole span, it is taken from there."""

from dataclasses import replace
from threading import Lock
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.inputs.fleet import Member, Members
from sweep.reporting.shares import OnProgress
from sweep.sky.epochs import Epoch
from sweep.theory.coverage.geometry import ORBIT_COLUMNS, A, Formation, Plotted
from sweep.theory.elements import kepler
from sweep.theory.elements.state_vectors import from_mean, to_mean, with_own_a
from sweep.theory.evolution.propagation import evolve
from sweep.theory.flight.flying import fly
from sweep.theory.starts import Starts
from sweep.theory.watchers.ephemeris import Ephemeris, sky_rows
from sweep.theory.watchers.track import ephemeris_days, osculating_of

_FLOWN_UNDER = 4.5  # revolutions a day. Flight costs little there, and is right in a resonance too
_PLOT_STEP = 0.02  # radians: the path between two rows of a plot, over its distance
_KEPT = 4


class FollowedMembers(NamedTuple):
    """Those that are followed come first, and then those that are plotted. The last four are by [member]."""

    orbits: np.ndarray  # as in a Formation
    plotted: tuple[Plotted, ...]
    starts: Starts  # the mean elements of those that are followed; NaN where they have none
    names: list[str]
    lifetime: np.ndarray
    min_altitude: np.ndarray
    max_altitude: np.ndarray

    def added_to(self, formation: Formation) -> Formation:
        count = len(self.orbits)
        return formation._replace(
            orbits=np.concatenate([formation.orbits, self.orbits]),
            ends=np.r_[formation.ends, self.lifetime[:count]],
            orbit_of=np.r_[formation.orbit_of, len(formation.orbits) + np.arange(count)],
            ahead=np.r_[formation.ahead, np.zeros(count)],
            plotted=self.plotted,
        )


_made: dict[tuple[str, ...], FollowedMembers] = {}
_lock = Lock()


def followed_members(
    model: Model, members: Members, days: float, is_flown: bool, on_progress: OnProgress
) -> FollowedMembers:
    """From the model's epoch. They are the same for every cell, so the last few are kept."""
    field = hash(model.c.tobytes() + model.s.tobytes())
    key = members.checksum, *(member.name for member in members.each), repr((model, field, days, is_flown))
    with _lock:
        if key not in _made:
            if len(_made) >= _KEPT:
                del _made[next(iter(_made))]
            _made[key] = _followed(model, members, days, is_flown, lambda _: on_progress(0))
        return _made[key]


def _followed(model: Model, members: Members, days: float, is_flown: bool, on_progress: OnProgress) -> FollowedMembers:
    is_plotted = [member.covers(model.first_date, days) for member in members.each]
    free, listed = (
        [x for x, own in zip(members.each, is_plotted, strict=True) if own == kind] for kind in (False, True)
    )
    states = np.reshape([state_at_start(model, member, on_progress) for member in free], (-1, 6))
    starts = Starts.of(model, *to_mean(model, states.T, areas=np.full(len(free), model.spacecraft.area_to_mass)))
    rows = ephemeris_days(model, days, is_flown=True)
    orbits, fates = np.empty((len(free), len(rows), ORBIT_COLUMNS)), np.zeros((3, len(free)))
    is_low = (model.mean_motion(starts.a) > 360 * _FLOWN_UNDER) & starts.are_above(model.surface) & (not is_flown)

    if (some := np.flatnonzero(is_low)).size:
        low = evolve(model, starts.take(some), rows, with_histories=True, on_progress=on_progress)
        orbits[some] = Ephemeris(model, starts.take(some), rows, low.histories, low.lifetime).ellipses
        fates[:, some] = low.lifetime, low.min_altitude, low.max_altitude
    if (some := np.flatnonzero(~is_low)).size:
        own = Starts.of_states(model, states[some])
        high = fly(model, own, rows, on_progress=on_progress)
        with np.errstate(all="ignore"):
            orbits[some] = Ephemeris(model, own, rows, osculating_of(model, high.states, rows), high.lifetime).ellipses
        fates[:, some] = high.lifetime, high.min_altitude, high.max_altitude
    is_gone = ~np.isfinite(orbits).all(axis=(1, 2))  # before the epoch, or as good as
    orbits[is_gone], fates[:, is_gone] = _any_orbit(rows, model), 0

    plotted = tuple(_plotted(model, member, days) for member in listed)
    heights = [(np.inf, *(x(each.table[:, A]) - model.surface for x in (np.min, np.max))) for each in plotted]
    fates = np.hstack([fates, np.reshape(heights, (-1, 3)).T])
    return FollowedMembers(orbits, plotted, starts, [member.name for member in (*free, *listed)], *fates)


def _any_orbit(rows: np.ndarray, model: Model) -> np.ndarray:
    """A table for a craft that has ended by day 0, and so is never looked at."""
    return np.c_[rows, rows, np.tile([2 * model.surface, 0, 0, 1, 0, 0, 0, 1, 0], (len(rows), 1))]


def state_at_start(model: Model, member: Member, on_progress: OnProgress) -> np.ndarray:
    """It is flown there from its last state before. NaN if it ends on the way."""
    assert model.sky
    latest = member.latest_by(model.first_date)
    state, date = member.states[latest], float(member.dates[latest])
    own = replace(model, sky=replace(model.sky, epoch=Epoch.of(date)))
    areas = np.array([model.spacecraft.area_to_mass])
    if member.mean is not None:
        state = from_mean(own, member.mean[:, None], areas)[:, 0]
    elif member.mean_a and _elements_of(model, state)[kepler.E, 0] > 0.09:
        state = from_mean(own, with_own_a(to_mean(own, state[:, None], areas=areas), member.mean_a), areas)[:, 0]
    if (wait := model.first_date - date) > 1e-8:
        return fly(own, Starts.of_states(own, state[None]), np.array([wait]), on_progress=on_progress).states[0, 0]
    if wait < -1e-8:  # by minutes, as between time scales
        elements = _elements_of(model, state)
        elements[kepler.MEAN_ANOMALY] += wait * model.mean_motion(elements[kepler.A])
        return kepler.to_state(model.gm, elements)[0]
    return state


def _elements_of(model: Model, state: np.ndarray) -> np.ndarray:
    with np.errstate(all="ignore"):
        return kepler.from_state(model.gm, state[None], np.zeros((6, 1)))


def _plotted(model: Model, member: Member, last_day: float) -> Plotted:
    """Through its states by Hermite's cubics, in rows that are close enough to be joined by straight lines."""
    from scipy.interpolate import CubicHermiteSpline  # slow to load, and few studies need it

    assert model.sky
    known = member.dates - model.first_date
    path = CubicHermiteSpline(known, member.states[:, :3], DAY * member.states[:, 3:])
    edges = np.r_[0, known[(known > 0) & (known < last_day)], last_day]
    pace = np.linalg.norm(path(edges, 1), axis=1) / np.linalg.norm(path(edges), axis=1) + 0.1  # rad/day
    parts = np.r_[0, np.cumsum(np.ceil(np.diff(edges) * np.maximum(pace[1:], pace[:-1]) / _PLOT_STEP))]
    days = np.interp(np.arange(parts[-1] + 1), parts, edges)
    places = np.einsum("dij,dj->di", model.sky.axes_of_day(days), path(days))
    return Plotted.through(days, places, sky_rows(model, days))
