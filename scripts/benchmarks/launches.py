"""Rows for samples about a start, and for many dates, on one thread."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import sweep
from benchmarks.measure import best_times, evaluated, row
from sweep.sky import table

_HARMONICS, _RADIUS = "100x100+earth+sun", 1737.4
_FIRST = np.datetime64("2029-01-01")


def scatter() -> Iterator[str]:
    """A year of a polar orbit at 75 km, which every sample survives."""
    start = {"altitude": 75, "e": 0.0073, "i": 84.55, "raan": 0, "argp": 34}
    odds = partial(evaluated, start, _HARMONICS, ["survival"], epoch="2028-03-01")
    sides: list[Any] = [partial(odds, errors={"a": km, "i": 0.05}) for km in (1, 0)]
    assert all(side().survival == 1 for side in sides)
    yield _ratio("`[errors]`, 200 samples with a sigma of 1 km in a", "the same with none in a", *sides)

    draws = np.random.default_rng(0).normal(size=(2, 200))
    follow = partial(sweep.propagate, raan=0, argp=34, days=[365], harmonics=_HARMONICS, epoch="2028-03-01")
    sides = [partial(follow, _RADIUS + 75 + km * draws[0], 0.0073, 84.55 + 0.05 * draws[1]) for km in (1, 0)]
    assert all(np.isinf(side().lifetime).all() for side in sides)
    yield _ratio("`propagate`, 200 orbits spread by 1 km in a", "the same with one a", *sides)

    a = _RADIUS + np.linspace(30, 250, 48)
    sides = [partial(follow, values, 0, np.arange(48) * 37 % 180) for values in (a, a.round(3))]
    np.testing.assert_allclose(sides[0]().lifetime, sides[1]().lifetime, atol=0.01)
    yield _ratio("`propagate`, 48 altitudes far apart, not in whole metres", "the same, rounded", *sides)


def dates() -> Iterator[str]:
    """Both sides have 96 orbits, which last the year."""
    watched = ["lifetime", "min_clearance", "max_eclipse"]
    for what, count, step, variables, start in (
        ("lifetimes", 96, 96, ["lifetime"], "given"),
        ("tuned frozen starts", 96, 96, ["lifetime"], "frozen"),
        ("lifetimes, terrain and shadow", 8, 96, watched, "given"),
        ("lifetimes, terrain and shadow", 96, 96, watched, "given"),
        ("lifetimes, each date at another time of day", 96, 97.01, ["lifetime"], "given"),
    ):
        shape = {"altitude": 150, "i": 85} | ({"e": 0.005, "argp": 0} if start == "given" else {})
        epochs = _FIRST + (np.arange(count) * step * 3600).astype("timedelta64[s]")
        many, one = ({"epoch": x, "raan": np.arange(96 // len(x)) * 3.75 * len(x)} for x in (epochs, epochs[:1]))
        sides = [partial(_afresh, shape | axes, variables, start) for axes in (many, one)]
        spread, single = (side().lifetime for side in sides)
        assert spread.size == single.size and np.isinf(spread).all() and np.isinf(single).all()
        yield _ratio(f"{what}: {count} dates × {96 // count} Ω", "96 Ω on one date", *sides, rounds=2)


def _afresh(grid: dict[str, Any], variables: list[str], start: str) -> Any:
    """As in a new process, which has no table of the sky yet."""
    table._block.cache_clear()
    return evaluated(grid, _HARMONICS, variables, solve={"start": start})


def _ratio(work: str, against: str, *sides: Any, rounds: int = 4) -> str:
    time, other = best_times(*sides, rounds=rounds)
    return row(work, against, time / other, f"{time:.2f} s, {other:.2f} s")
