"""Rows for the budget, on one thread."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.measure import best_times, evaluated, row

_YEARS = 5


def budget() -> Iterator[str]:
    yield from _transfers()
    yield from _disposals()


def _transfers() -> Iterator[str]:
    """Against the least that a grid of these cells would compute otherwise."""
    grid = {
        "altitude": np.linspace(150, 900, 8),
        "e": [0.01, 0.05],
        "i": np.linspace(50, 100, 16),
        "raan": 10,
        "argp": 90,
    }
    lifetimes, cells = partial(evaluated, grid, "8x8+earth", ["lifetime"]), 8 * 2 * 16
    for what, angles in (("its angles given", {"i": 85, "raan": 0, "argp": 30}), ("its node and argp free", {"i": 85})):
        keys = {"drop_off": {"periapsis": 100, "apoapsis": 500} | angles}
        time, other = best_times(
            partial(evaluated, grid, "8x8+earth", ["transfer_dv"], budget=keys), lifetimes, rounds=3
        )
        detail = f"{1e3 * time / cells:.2f} ms, {1e3 * other / cells:.2f} ms"
        yield row(
            f"`transfer_dv` from a drop-off with {what}", "a year's lifetime at `8x8+earth`", time / other, detail
        )


def _disposals() -> Iterator[str]:
    """A decay is that of the same orbit for the years that are allowed. The mission is a day, to leave that out."""
    grid = {"altitude": np.linspace(500, 900, 64), "e": 0.001, "i": 98, "raan": 0, "argp": 90}
    keys = {"body": "earth", "epoch": "2030-01-01", "spacecraft": {"area_to_mass": 0.01}}
    run = partial(evaluated, grid, "J2..J9+J2^2+moon+sun+drag", **keys)
    decay = partial(run, ["lifetime"], solve={"years": _YEARS})
    for names in (["disposal_dv"], ["disposal_dv", "disposal_days", "disposal_days_latest"]):
        disposal = partial(run, names, solve={"days": 1}, budget={"disposal": "reentry", "disposal_years": _YEARS})
        time, other = best_times(disposal, decay, rounds=3)
        work = "`disposal_dv` for a re-entry within five years" if len(names) == 1 else "the same with `disposal_days`"
        yield row(work, "one decay of five years", time / other, f"{1e3 * time / 64:.0f} ms, {1e3 * other / 64:.0f} ms")
