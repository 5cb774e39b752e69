"""Rows for stationary orbits."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask

import sweep
from benchmarks.measure import best_times, row

_GRID = Path(__file__).parents[2] / "grids" / "earth_stationary.toml"


def stationary() -> Iterator[str]:
    """On all the cores. The other side flies each slot once, with no burns, which is the least that a plan can take."""
    held = tomllib.loads(_GRID.read_text(encoding="utf-8"))
    alone = {key: value for key, value in held.items() if key != "hold"} | {"output": {"variables": "longitude_drift"}}

    def run(keys: dict[str, Any]) -> float:
        with dask.config.set(scheduler="threads"):
            return float(sweep.evaluate(keys).longitude_drift.max().compute())

    assert run(held | {"grid": {"longitude": 20}}) <= held["hold"]["longitude"]
    first, second = best_times(lambda: run(held), lambda: run(alone), rounds=2)
    work = "`earth_stationary`: 360 slots held for five years, on all cores"
    yield row(work, "the same left alone", first / second, f"{first:.0f} s, {second:.0f} s")
