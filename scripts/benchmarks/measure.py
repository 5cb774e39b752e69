"""Timing side by side, the grids that rows share, and the rows' format."""

import time
from collections.abc import Callable
from typing import Any

import dask
import numpy as np

import sweep


def best_times(*contenders: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least seconds that each takes. They take turns, so that a busy spell falls on all alike."""
    times = np.empty((rounds, len(contenders)))
    for turn in range(rounds):
        for k, contender in enumerate(contenders):
            started = time.perf_counter()
            kept = contender()
            times[turn, k] = time.perf_counter() - started
            del kept
    return times.min(axis=0).tolist()


def row(work: str, against: str, ratio: float, detail: str, *, faster: bool = False) -> str:
    """A ratio of times, which should be low; or with `faster` a speed-up, which should be high."""
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
    return f"| {work} | {against} | {shown}× {'faster' if faster else 'its time'} ({detail}) |"


def skipped(work: str, against: str, package: str) -> str:
    return f"| {work} | {against} | skipped: {package} is missing (the benchmark extra) |"


def axes(a: int, e: int, i: int, raan: int = 0, argp: int = 0) -> dict[str, np.ndarray]:
    """Low lunar orbits, all above the surface, with e = 0 and both poles among them."""
    every = {
        "a": np.linspace(1840, 2340, a),
        "e": np.linspace(0, 0.05, e) if e > 1 else np.array([0.01]),
        "i": np.linspace(0, 180, i) if i > 1 else np.array([86.0]),
        "raan": np.arange(raan) * 360 / max(raan, 1),
        "argp": np.sort((90 + np.arange(argp) * 360 / max(argp, 1)) % 360),
    }
    return {name: values for name, values in every.items() if len(values)}


def rates_on(grid: dict[str, np.ndarray], harmonics: str) -> Any:
    open_mesh: dict[str, Any] = dict(zip(grid, np.ix_(*grid.values()), strict=True))
    return sweep.rates(**open_mesh, harmonics=harmonics)


def evaluated(grid: dict[str, Any], harmonics: str, variables: Any, **others: Any) -> Any:
    keys = {"body": "moon", "harmonics": [harmonics], "grid": grid, "output": {"variables": variables}, **others}
    with dask.config.set(scheduler="threads", num_workers=1):
        return sweep.evaluate(keys).compute()


def check_against_points(grid: dict[str, np.ndarray], harmonics: str) -> None:
    """The grid's answers must be those of the same points taken one by one."""
    random = np.random.default_rng(0)
    index = tuple(random.integers(len(values), size=50) for values in grid.values())
    points: dict[str, Any] = {name: values[at] for (name, values), at in zip(grid.items(), index, strict=True)}
    for whole, single in zip(rates_on(grid, harmonics), sweep.rates(**points, harmonics=harmonics), strict=True):
        np.testing.assert_allclose(whole[index], single, rtol=1e-8, atol=1e-10)
