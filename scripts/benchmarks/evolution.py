"""Rows for evolution against sweep's own other routes, on one thread."""

from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import sweep
from benchmarks.measure import best_times, evaluated, row

_RADIUS, _EPOCH = 1737.4, "2028-03-01"
_MAP = _RADIUS + 100, 0, np.linspace(5, 175, 16)[:, None], np.arange(12) * 30.0, 0
_ONE_AT_EACH_ALTITUDE = _RADIUS + np.linspace(30, 250, 48), 0, np.arange(48) * 37 % 180, 0, 0


def _year(orbits: tuple[Any, ...], harmonics: str, epoch: str | None = None) -> Any:
    return sweep.propagate(*orbits, days=[365], harmonics=harmonics, epoch=epoch)


def _orbit_days(result: Any) -> float:
    return float(result.lifetime.clip(max=365).sum())


def _without_tables(orbits: tuple[Any, ...], harmonics: str) -> Any:
    with mock.patch("sweep.theory.evolution.propagation.is_worth_a_table", return_value=False):
        return _year(orbits, harmonics)


def tables() -> Iterator[str]:
    """Times are for each orbit-day."""
    for degree in (50, 100):
        harmonics = f"{degree}x{degree}+earth"
        for what, orbits in (
            ("16 i × 12 Ω at 100 km", _MAP),
            ("one orbit at each of 48 altitudes", _ONE_AT_EACH_ALTITUDE),
        ):
            routes = partial(_year, orbits, harmonics), partial(_without_tables, orbits, harmonics)
            read, summed = (route() for route in routes)
            np.testing.assert_allclose(read.lifetime, summed.lifetime, rtol=0, atol=0.01)
            ours, direct = np.divide(best_times(*routes, rounds=1 if degree > 50 else 3), _orbit_days(read))
            detail = f"{ours * 1e6:.0f} µs, {direct * 1e6:.0f} µs"
            yield row(f"`{harmonics}`, {what}", "the direct sum", direct / ours, detail, faster=True)


def real_sky() -> Iterator[str]:
    for degree in (50, 100):
        harmonics = f"{degree}x{degree}+earth"
        skies = partial(_year, _MAP, f"{harmonics}+sun", _EPOCH), partial(_year, _MAP, harmonics)
        results = [sky() for sky in skies]
        np.testing.assert_array_less(np.median(abs(results[0].min_altitude - results[1].min_altitude)), 10)
        dated, ideal = np.divide(best_times(*skies, rounds=4), list(map(_orbit_days, results)))
        detail = f"{dated * 1e6:.0f} µs, {ideal * 1e6:.0f} µs"
        yield row(f"`{harmonics}+sun`, with an epoch", f"`{harmonics}`, with none", dated / ideal, detail)


def terrain() -> Iterator[str]:
    grid = {"altitude": [40, 70, 100, 200], "e": 0, "i": np.linspace(0, 180, 60), "raan": 0, "argp": 0}
    plain = partial(evaluated, grid, "50x50+earth")
    maps = partial(plain, ["lifetime", "min_clearance", "terrain_lifetime"]), partial(plain, ["lifetime"])
    np.testing.assert_array_equal(maps[0]().lifetime, maps[1]().lifetime)
    time, alone = best_times(*maps, rounds=4)
    work = "`50x50+earth` over the terrain, 240 orbits from 40 to 200 km"
    yield row(work, "the lifetimes alone", time / alone, f"{time:.2f} s, {alone:.2f} s")


def tuning() -> Iterator[str]:
    """The other side follows the same starts once, for the same days."""
    for harmonics, days, what, grid in (
        ("100x100+earth+sun", 365, "a year at 100 km", {"altitude": 100, "i": range(2, 179, 2), "raan": 0}),
        ("8x8+earth+sun", 1826, "five years of a relay", {"altitude": [3000, 6000], "i": range(42, 60), "raan": 0}),
    ):
        tune = partial(evaluated, grid, harmonics, ["tuned_e"], epoch=_EPOCH, solve={"days": days})
        starts = tune().stack(start=["harmonics", "a", "i", "raan", "root"]).dropna("start", subset=["tuned_e"])
        elements = (starts[name].values for name in ("a", "tuned_e", "tuned_i", "raan", "tuned_argp"))
        follow = partial(sweep.propagate, *elements, days=[days], harmonics=harmonics, epoch=_EPOCH)
        np.testing.assert_allclose(follow().min_altitude.fillna(0), starts.tuned_min_altitude, atol=1e-6)
        tuned, once = np.divide(best_times(tune, follow, rounds=2), starts.sizes["start"])
        detail = f"{tuned * 1e3:.0f} ms, {once * 1e3:.1f} ms"
        yield row(f"a tuned start in a map, `{harmonics}`, {what}", "its lifetime alone", tuned / once, detail)


def spacecraft() -> Iterator[str]:
    """In the observed weather, which changes from day to day and so costs the most."""
    orbits = 6378.137 + np.linspace(450, 700, 200), 0.001, np.linspace(5, 110, 200), 0, 90
    follow = partial(sweep.propagate, *orbits, days=[365], body="earth", epoch="2013-01-01", area_to_mass=0.01)
    for harmonics in ("J2", "J2..J9+J2^2+moon+sun"):
        runs = [partial(follow, harmonics=harmonics + term) for term in ("", "+drag", "+sunlight")]
        plain, *others = np.divide(best_times(*runs, rounds=5), [_orbit_days(run()) for run in runs])
        for term, time in zip(("drag", "sunlight"), others, strict=True):
            detail = f"{time * 1e6:.1f} µs, {plain * 1e6:.1f} µs"
            yield row(f"`{harmonics}+{term}`, 200 Earth orbits", f"the same without `{term}`", time / plain, detail)


def holding() -> Iterator[str]:
    """Times are for each orbit-day, since an orbit that is left alone may not last the year."""
    yield from _lunar_bands()
    earth = {"altitude": np.linspace(450, 650, 8), "e": 0.001, "i": 97.6, "ltan": [6, 10.5, 14], "argp": 90}
    polar = {"altitude": 100, "e": 0, "i": np.linspace(87, 92, 8), "raan": np.arange(0, 360, 120), "argp": 0}
    for what, body, harmonics, grid, hold in (
        ("a clearance of 70 km", "moon", "100x100+earth+sun", polar, {"clearance": 70}),
        ("a local time, with drag made up", "earth", "J2..J9+J2^2+moon+sun+drag", earth, {"ltan": 5}),
    ):
        others: dict[str, Any] = {"body": body, "epoch": _EPOCH, "spacecraft": {"area_to_mass": 0.01}}
        yield _held_row(what, harmonics, partial(evaluated, grid, harmonics, ["lifetime"], **others), hold)


def _lunar_bands() -> Iterator[str]:
    polar, frozen = np.linspace(84, 96, 16), np.linspace(84.5, 85.5, 16)
    for what, harmonics, altitude, i, band in (
        ("50 ± 15 km, near polar", "100x100", 50, np.linspace(87, 92, 16), [35, 65]),
        ("100 ± 50 km, at any i", "100x100", 100, np.linspace(2, 178, 16), [50, 150]),
        ("100 ± 30 km, near polar", "50x50", 100, polar, [70, 130]),
        ("orbits that need no burn", "100x100", 100, frozen, [20, 180]),
    ):
        grid = {"altitude": altitude, "e": 0, "i": i, "raan": np.arange(0, 360, 60), "argp": 0}
        alone = partial(evaluated, grid, f"{harmonics}+earth+sun", ["lifetime"], epoch=_EPOCH)
        yield _held_row(what, f"{harmonics}+earth+sun", alone, {"altitude": band})


def _held_row(what: str, harmonics: str, alone: Any, hold: dict[str, Any]) -> str:
    held = partial(alone, hold=hold)
    result = held()
    assert np.isinf(result.lifetime.where(result.hold_dv >= 0, np.inf)).all()
    held_time, alone_time = best_times(held, alone, rounds=3)
    time, once = held_time / (365 * result.hold_dv.size), alone_time / _orbit_days(alone())
    burning, lost = (result.hold_dv > 0).mean().item(), result.hold_dv.isnull().mean().item()
    detail = f"{time * 1e6:.0f} µs, {once * 1e6:.0f} µs; the whole map {held_time / alone_time:.2g}×; "
    detail += f"{burning:.0%} burn, {lost:.0%} cannot be held"
    return row(f"`hold_dv`, `{harmonics}`, {what}", "the lifetimes alone", time / once, detail)
