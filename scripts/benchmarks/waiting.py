"""Rows for what users wait for: drawing, compiling, and the guide's three jobs, at their own size and at ten times."""

import io
import os
import re
import subprocess
import tarfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest import mock

import xarray as xr
from launcher import ROOT

from benchmarks.commands import command, run, scratch
from benchmarks.measure import best_times, row
from sweep.inputs.machine import available_cores

_JOBS = ("moon_mapper", "moon_south_relay", "earth_imager")
_RELEASE = "97b803a"  # the last with gravity alone
_ITS_GUIDE = (
    "--harmonics 8x8+earth+sun --period 12 --periapsis 800 --frozen --argp 90 --epoch 2028-03-01 --export {}/relay.oem",
    "--body earth --harmonics J2..J50+J2^2+moon+sun+tides --frozen --sun-sync --repeat 233/16 --epoch 2028-03-01",
    "--harmonics 100x100+earth --altitude 100 --i 86 --raan 90 --frozen --tune --verify",
)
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


def compiling() -> Iterator[str]:
    """Each guide's commands, cut down to a few days: with an empty cache, less the same again."""
    archive = subprocess.run(["git", "archive", _RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        yield f"| compiling | release {_RELEASE} | skipped: it needs a clone with its history |"
        return
    with scratch() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder / "release", filter="data")
        for name in _JOBS:
            text = (ROOT / "grids" / f"{name}.toml").read_text()
            (folder / f"{name}.toml").write_text(re.sub(r"(days|samples) = \d+", r"\1 = 5", text))
        ours = [["run", f"{folder / name}.toml"] for name in _JOBS]
        ours.append(["orbit", "--altitude", "70", "--e", "0", "--i", "84", "--epoch", "2029-06-01", "--days", "5"])
        theirs = [["orbit", *flags.format(folder).split(), "--days", "17"] for flags in _ITS_GUIDE]
        now, then = _first_wait(ours, ROOT, folder / "now"), _first_wait(theirs, folder / "release", folder / "then")
    against = f"release {_RELEASE}, for its guide"
    yield row("the wait for all the guide's compiling", against, now / then, f"{now:.0f} s, {then:.0f} s")


def _first_wait(commands: list[list[str]], source: Path, folder: Path) -> float:
    def each() -> None:
        for words in commands:
            command(*words, "-o", folder / "out", source=source)

    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(folder)):
        cold, warm = best_times(each, each, rounds=1)
    return cold - warm
