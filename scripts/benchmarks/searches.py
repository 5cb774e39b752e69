"""Rows for a search: against SciPy's differential evolution, against finer grids, and against Ballard's patterns."""

import json
import tomllib
from collections.abc import Iterator
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np
import xarray as xr
from launcher import ROOT
from scipy.optimize import NonlinearConstraint, differential_evolution

import sweep
from benchmarks.commands import command, released, scratch
from benchmarks.measure import best_times, row

_CONTACT = 0.809
_MOST_GENERATIONS, _SEEDS = 60, 3
_TO_COMPILE = "--altitude 70 --i 84 --frozen --epoch 2029-06-01 --days 30 --hold-altitude 60 80"
_BALLARD = {"5/5/1": 43.66, "7/7/5": 55.69, "9/9/7": 70.54, "11/11/4": 53.79, "13/13/5": 58.44, "15/3/1": 53.51}
"""The best inclination of each pattern (Ballard, 1980, Rosette constellations of Earth satellites)."""

_COARSE: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "mission_relay": ({"period": (12, 20, 5), "i": (52, 60, 5)}, {}),
    "moon_keeping": (
        {"altitude": (30, 200, 6), "i": (30, 90, 7)},
        {"require": "keep_min_altitude >= 40", "minimize": "keep_dv"},
    ),
    "moon_relay_contact": (
        {"period": (6, 30, 7), "i": (42, 66, 5)},
        {"require": ["min_altitude >= 200", "max_altitude <= 15000"], "maximize": "contact"},
    ),
    "moon_fuel": (
        {"altitude": (70, 150, 5), "i": (40, 80, 6)},
        {"require": "hold_dv <= 20", "minimize": "max_altitude"},
    ),
    "earth_shadow": (
        {"altitude": (550, 850, 7), "ltan": (0, 12, 7)},
        {"require": "ltan_drift <= 20", "minimize": "max_eclipse"},
    ),
    "moon_terrain": (
        {"periapsis_altitude": (15, 80, 6), "apoapsis_altitude": (80, 260, 7)},
        {"require": "min_clearance >= 10", "minimize": "a"},
    ),
}
"""By packaged grid: two axes as (start, stop, count), and a choice if it has none."""


def search() -> Iterator[str]:
    yield _against_evolution()
    yield _pruned_mapper()
    yield from map(_against_a_finer_grid, _COARSE)
    yield from map(_pattern, _BALLARD)


def _study(name: str, **grid: Any) -> dict[str, Any]:
    """A packaged one, with only the variables that a choice needs, and these axes."""
    keys = tomllib.loads((ROOT / "grids" / f"{name}.toml").read_text())
    choice = {key: x for key, x in keys.get("choose", {}).items() if key in ("require", "minimize", "maximize")}
    keys |= {"grid": keys["grid"] | grid, "choose": choice, "output": {"variables": "lifetime"}}
    return keys | {"harmonics": np.atleast_1d(keys["harmonics"])[-1:].tolist()}


def _run(keys: dict[str, Any], **choice: Any) -> tuple[xr.Dataset, int]:
    """Its first row, and how many cases it computed."""
    with scratch() as folder:
        result = sweep.run(keys | {"choose": keys["choose"] | choice}, folder, maps=False)
    more = json.loads(result.attrs["search"])["cases"] if "search" in result.attrs else 0
    return sweep.choose(result).isel(solution=0), result["feasible"].size + more


def _against_evolution() -> str:
    """That is given each generation as one list of cases, and is stopped as soon as it has the contact."""
    first, count = _run(_study("mission_relay", period=[12, 16, 20], i=[52, 56, 60]), refine=True)
    assert first.contact >= _CONTACT
    counts = [_cases_of_evolution(seed) for seed in range(_SEEDS)]
    detail = f"{count} cases to its end, at {first.contact:.4f}; {min(counts)} to {max(counts)} to pass {_CONTACT}"
    measured = f"{count / np.median(counts):.2f}× its cases ({detail})"
    return f"| `refine` from a 3 × 3 grid of the relay | differential evolution | {measured} |"


def _cases_of_evolution(seed: int) -> int:
    known: dict[tuple[float, ...], np.ndarray] = {}

    def numbers(point: np.ndarray) -> np.ndarray:
        """Less the contact, and then each margin."""
        if (key := tuple(point)) not in known:
            cell = sweep.evaluate(_study("mission_relay", period=point[0], i=point[1])).compute().squeeze()
            found = [-cell.contact, cell.min_altitude / 300 - 1, 1 - cell.max_altitude / 12000, 1 - cell.max_gap / 4]
            known[key] = np.nan_to_num(np.array(found), nan=-1) if np.isfinite(cell.contact) else -np.arange(4.0)
        return known[key]

    def passes() -> list[bool]:
        return [bool(x[0] <= -_CONTACT and x[1:].min() >= 0) for x in known.values()]

    differential_evolution(
        lambda point: numbers(point)[0],
        [(12, 20), (52, 60)],
        constraints=NonlinearConstraint(lambda point: numbers(point)[1:], 0, np.inf),
        callback=lambda *_, **__: any(passes()),
        maxiter=_MOST_GENERATIONS,
        tol=0,
        polish=False,
        seed=seed,
    )
    return passes().index(True) + 1 if any(passes()) else len(known)


def _pruned_mapper() -> str:
    grid, work = ROOT / "grids" / "moon_mapper.toml", "`moon_mapper` with `prune`, on two cores"
    with scratch() as folder:
        if not (source := released(folder)):
            return f"| {work} | the last release | skipped: it needs a clone with its history |"
        (folder / "pruned.toml").write_text(f"{grid.read_text()}prune = true\n")
        ours = partial(command, "run", folder / "pruned.toml", "-o", folder, "--no-maps", "--workers", 2)
        theirs = partial(
            command, "run", source / "grids" / grid.name, "-o", folder, "--no-maps", "--workers", 2, source=source
        )
        command("orbit", *_TO_COMPILE.split(), "-o", folder, source=source)
        command("orbit", *_TO_COMPILE.split(), "-o", folder)
        time, other = best_times(ours, theirs, rounds=1)
        firsts = [sweep.choose(xr.load_dataset(folder / f"{x}.zarr")).isel(solution=0) for x in ("pruned", grid.stem)]
    assert all(firsts[0][name] == firsts[1][name] for name in ("altitude", "i"))
    return row(work, "the last release", time / other, f"{time:.0f} s, {other:.0f} s")


def _against_a_finer_grid(name: str) -> str:
    axes, choice = _COARSE[name]
    firsts, counts, times = [], [], []
    for fineness in (1, 10):
        grid = {key: {"start": a, "stop": b, "num": fineness * (n - 1) + 1} for key, (a, b, n) in axes.items()}
        keys = _study(name, **grid)
        keys["choose"] = choice or keys["choose"]
        started = perf_counter()
        first, count = _run(keys, refine=fineness == 1)
        times.append(perf_counter() - started)
        firsts.append(first)
        counts.append(count)
    aim = keys["choose"].get("minimize") or keys["choose"]["maximize"]
    detail = f"{times[0]:.0f} s, {times[1]:.0f} s; {counts[0]} cases, {counts[1]:,}"
    detail += f"; {aim} {firsts[0][aim]:.5g}, {firsts[1][aim]:.5g}"
    return row(f"`{name}`, coarse and refined", "ten times as fine each way", times[0] / times[1], detail)


def _pattern(pattern: str) -> str:
    """About a Moon with no field but J2, for a day."""
    grid = {"altitude": [500, 900, 1400, 2200, 3500], "e": 0, "i": [35, 50, 65, 80], "raan": 0, "argp": 0}
    keys = {"body": "moon", "harmonics": "J2", "grid": grid, "solve": {"days": 1}, "fleet": pattern}
    keys |= {"area": {"latitude": [-90, 90], "min_elevation": 0}, "output": {"variables": "lifetime"}}
    first, count = _run(keys | {"choose": {"require": "coverage_worst >= 1", "minimize": "altitude"}}, refine=True)
    measured = f"{first.i:.2f}°, at {first.altitude:g} km, in {count} cases"
    return f"| the lowest unbroken cover by {pattern} | Ballard's {_BALLARD[pattern]}° | {measured} |"
