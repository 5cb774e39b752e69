"""Rows for what users wait for: drawing, compiling, and three whole jobs, at their own size and at ten times."""

import os
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import xarray as xr
from launcher import ROOT

import sweep
from benchmarks.commands import command, released, run, scratch
from benchmarks.measure import best_times, row
from sweep.inputs.machine import available_cores

_JOBS = ("moon_mapper", "moon_south_relay", "earth_imager")
_ONE_ORBIT = "orbit --altitude 75 --i 84.5 --frozen --epoch 2029-06-01 --years 2"  # as in the README
_ALL_AT_ONCE = """
body = "moon"
harmonics = ["20x20+earth+sun"]
[grid]
altitude = 100
e = 0
i = {{ start = 86, stop = 90, num = {cells} }}
raan = 0
argp = 0
epoch = [2029-01-01, 2029-04-01]
[solve]
days = {days}
[hold]
altitude = [70, 130]
every = 14
[errors]
a = 1
samples = {samples}
[site]
latitude = -90
[choose]
minimize = "hold_dv_p95"
"""


def drawing() -> Iterator[str]:
    with scratch() as folder:
        grid = ROOT / "grids" / "moon_low.toml"
        sides = partial(command, "run", grid, "-o", folder / "a"), partial(run, grid, folder / "b", available_cores())
        whole, plain = best_times(*sides, rounds=5)
        assert len(list((folder / "a").glob("*_maps/*.png"))) == 12
    yield row("`moon_low`, with its maps and its page", "`--no-maps`", whole / plain, f"{whole:.1f} s, {plain:.1f} s")


def jobs() -> Iterator[str]:
    for name in _JOBS:
        with scratch() as folder:
            sides = (partial(run, ROOT / "grids" / f"{name}.toml", folder / str(count), count) for count in (2, 1))
            two, one = best_times(*sides, rounds=1)
            xr.testing.assert_identical(*(xr.load_dataset(folder / count / f"{name}.zarr") for count in "12"))
        yield row(f"`{name}`, two workers", "one", one / two, f"{two:.0f} s, {one:.0f} s", faster=True)


def scaling() -> Iterator[str]:
    """A grid with a hold, errors, dates, a site and a choice."""
    sizes = {"cells": 4, "samples": 16, "days": 180}
    with scratch() as folder:
        base, least = _timed(folder, sizes)
        for name, size in sizes.items():
            time, peak = _timed(folder, sizes | {name: 10 * size})
            detail = f"{time:.0f} s, {base:.1f} s; {peak:.0f} MiB, {least:.0f} MiB"
            yield row(f"ten times the {name}", "8 cells, 16 samples and 180 days", time / base, detail)


def _timed(folder: Path, sizes: dict[str, int]) -> tuple[float, float]:
    (folder / "grid.toml").write_text(_ALL_AT_ONCE.format(**sizes))
    peaks = []
    (time,) = best_times(lambda: peaks.append(run(folder / "grid.toml", folder, 2)), rounds=1)
    return time, peaks[0]


def release() -> Iterator[str]:
    """Whole commands on two cores, against the last release. Its own grid files are run by both."""
    with scratch() as folder:
        if not (theirs := released(folder)):
            yield "| whole commands | the last release | skipped: it needs a clone with its history |"
            return
        sources, times = (ROOT, theirs), []
        for turn in range(3):  # the last turn's cache serves the rest
            caches = [folder / f"cache_{turn}_{side}" for side in range(2)]
            sides = [
                partial(_with_cache, *each, folder, *_ONE_ORBIT.split()) for each in zip(caches, sources, strict=True)
            ]
            times.append(best_times(*sides, rounds=1))
        yield _against_release("the README's `sweep orbit`, from an empty cache", *np.min(times, axis=0))
        yield _against_release("the same, once compiled", *best_times(*sides))
        for name in _JOBS:
            grid, outs = theirs / "grids" / f"{name}.toml", (folder / "ours", folder / "theirs")
            (short := folder / "short.toml").write_text(re.sub(r"(days|samples) = \d+", r"\1 = 30", grid.read_text()))
            runs = [partial(_with_cache, *each, "run", "--no-maps") for each in zip(caches, sources, outs, strict=True)]
            best_times(*(partial(each, short) for each in runs), rounds=1)  # to compile
            yield _against_release(f"`{name}`", *best_times(*(partial(each, grid) for each in runs), rounds=1))
            firsts = [sweep.choose(xr.load_dataset(out / f"{name}.zarr")).isel(solution=0) for out in outs]
            assert all(firsts[0][dim] == firsts[1][dim] for dim in ("a", "i", "raan", "epoch") if dim in firsts[1])


def _with_cache(cache: Path, source: Path, out: Path, *words: object) -> None:
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(cache)):
        command(*words, "-o", out, source=source)


def _against_release(work: str, time: float, other: float) -> str:
    return row(work, "the last release", other / time, f"{time:.1f} s, {other:.1f} s", faster=True)
