"""Rows for the accesses of an area, on one thread."""

import datetime as dt
import os
from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.util import find_spec
from typing import Any, cast

import numpy as np

import sweep
from benchmarks.measure import best_times, evaluated, row, skipped
from sweep.exchange.reading import orbit_in
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import harmonic_set
from sweep.gravity.model import Model
from sweep.inputs.area import Area
from sweep.inputs.fleet import Fleet
from sweep.reporting.shares import no_progress
from sweep.theory.coverage.areas import Survey
from sweep.theory.coverage.layout import Box, Places
from sweep.theory.coverage.steps import Steps
from sweep.theory.coverage.tally import Tally
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.propagation import evolve
from sweep.theory.starts import Starts
from sweep.theory.watchers.formations import formations
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Track, ephemeris_days

_IMAGER = (  # made up: sun-synchronous, at 700 km
    "1 99999U 29001A   29060.00000000  .00000000  00000-0  00000-0 0  9994",
    "2 99999  98.1900 316.0000 0010000  90.0000   0.0000 14.57000000    12",
)
_START = dt.datetime(2029, 3, 1, tzinfo=dt.UTC)
_CIRCLES, _ON_EACH, _YEAR, _PEER_DAYS = 25, 40, 365, 4
_PLACES = Places(
    latitudes=np.arcsin(np.linspace(-0.96, 0.96, _CIRCLES)),  # of equal areas
    first=_ON_EACH * np.arange(_CIRCLES + 1),
    box=Box(-np.pi / 2, np.pi / 2, 0.0, 2 * np.pi, 0.0),
    spacing=np.full(_CIRCLES, 1 / _ON_EACH),
    weights=np.full(_CIRCLES * _ON_EACH, 1 / _ON_EACH),
    bands=np.full(_CIRCLES, 1 / _CIRCLES),
)
_SAME = 0.01  # of the number of accesses, and of their time


def ground() -> Iterator[str]:
    """A peer is timed for a few days, and its time is scaled to the year. Each side starts from its mean elements."""
    os.environ["RAYON_NUM_THREADS"] = "1"
    for peer, package, limits, theirs in (
        ("TAT-C", "tatc", {"off_nadir": 30}, _tatc),
        ("lox-space", "lox_space", {"min_elevation": 56}, partial(_lox, 56, step=20)),
        ("lox-space", "lox_space", {"min_elevation": 10}, partial(_lox, 10, step=120)),
    ):
        area = Area(**limits)  # type: ignore[arg-type]
        work = f"a year's accesses of 1,000 places, {', '.join(f'`{key} = {x}`' for key, x in limits.items())}"
        yield _row(work, peer, area, theirs) if find_spec(package) else skipped(work, peer, package)


def _row(work: str, peer: str, area: Area, theirs: Callable[[], np.ndarray]) -> str:
    seconds, ours = theirs(), _ours(area, _PEER_DAYS)
    accesses = (ours.gaps - 1).sum()
    np.testing.assert_allclose([accesses, 86400 * ours.served.sum()], [len(seconds), seconds.sum()], rtol=_SAME)
    (time,), (other,) = best_times(partial(_ours, area, _YEAR)), best_times(theirs, rounds=2)
    rates = len(_PLACES.weights) * _YEAR / time, len(_PLACES.weights) * _PEER_DAYS / other
    detail = f"{time:.3f} s; {rates[0]:,.0f} and {rates[1]:,.0f} place-days a second"
    return row(work, peer, rates[0] / rates[1], detail, faster=True)


@cache
def _start(days: int) -> tuple[Model, Starts]:
    earth, orbit = sweep.load_body("earth"), orbit_in("\n".join(_IMAGER))
    model = dated(earth, harmonic_set(earth, "J2..J4+J2^2"), orbit.epoch, days)
    return model, Starts.of(model, *to_mean(model, orbit.state[:, None]))


def steps_of(model: Model, planes: Starts, days: float, fleet: Fleet) -> Steps:
    """From the start of each plane, as a grid does."""
    rows, unused = ephemeris_days(model, days, is_flown=False), cast(Any, None)
    track = Track(
        model, planes, rows, evolve(model, planes, rows, with_histories=True), None, unused, no_progress, unused
    )
    ((_, formation),) = formations(track, Request(days=days, watchers=(), fleet=fleet), has_sky=False)
    return Steps(formation, no_progress)


def _ours(area: Area, days: int) -> Tally:
    return Survey(steps_of(*_start(days), days, Fleet()), area).tally_at(_PLACES)


def _degrees() -> Iterator[tuple[float, float]]:
    latitudes, longitudes = np.degrees(_PLACES.coordinates)
    return zip(latitudes.tolist(), ((longitudes + 180) % 360 - 180).tolist(), strict=True)


def _tatc() -> np.ndarray:
    """The seconds of each access, as in the next."""
    from tatc import schemas
    from tatc.analysis import collect_observations

    orbit = schemas.GeneralPerturbationsOrbit.from_tle(list(_IMAGER))
    craft = schemas.Satellite(name="imager", orbit=orbit, instruments=[schemas.Instrument(field_of_regard=60)])
    points = [schemas.Point(id=k, latitude=north, longitude=east) for k, (north, east) in enumerate(_degrees())]
    found = collect_observations(points, craft, _START, _START + dt.timedelta(_PEER_DAYS))
    return np.array((found.end - found.start).dt.total_seconds())


def _lox(elevation: float, step: float) -> np.ndarray:
    """`step` is the longest, in seconds, at which it finds as many as the check needs."""
    import lox_space as lox

    propagator, stations = lox.SGP4("\n".join(_IMAGER)), []
    for k, (north, east) in enumerate(_degrees()):
        place = lox.EllipsoidLocation("IAU_EARTH", east * lox.deg, north * lox.deg, 0 * lox.km)
        stations.append(lox.GroundStation(str(k), place, min_elevation=elevation * lox.deg))
    first = propagator.time()
    last = first + _PEER_DAYS * lox.days
    scenario = lox.Scenario(first, last, [lox.Spacecraft("imager", propagator)], stations)
    found = lox.VisibilityAnalysis(scenario, step=step * lox.seconds).compute().all_intervals()
    return np.array([each.duration().to_seconds() for some in found.values() for each in some])


def revisit_maps() -> Iterator[str]:
    """A map's cells share each orbit's steps, which runs of one swath each do not."""
    altitudes, swaths = np.linspace(450, 850, 200), np.linspace(50, 1500, 50)
    for where, latitude in (("the equator", [0, 0]), ("35° to 45°", [35, 45])):

        def run(some: np.ndarray, latitude: list[int] = latitude) -> None:
            grid = {"altitude": altitudes, "e": 0, "i": 98, "raan": 0, "argp": 0, "area.swath": some}
            evaluated(grid, "J2", ["revisit_max"], body="earth", solve={"days": 60}, area={"latitude": latitude})

        whole, one = best_times(partial(run, swaths), partial(run, swaths[15:16]), rounds=1)
        work = f"`revisit_max` of 200 altitudes × 50 swaths, for 60 days, over {where}"
        yield row(work, "50 runs of one swath", 50 * one / whole, f"{whole:.1f} s", faster=True)
