"""Rows for fleets, on one thread unless they say otherwise."""

import json
import os
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import dask
import numpy as np

import sweep
from benchmarks.ground import steps_of
from benchmarks.measure import best_times, evaluated, row, skipped
from sweep.gravity.harmonics import harmonic_set
from sweep.inputs.area import Area
from sweep.inputs.fleet import Fleet
from sweep.theory.coverage.areas import Survey
from sweep.theory.coverage.layout import Box, Places
from sweep.theory.starts import Starts

_A, _I, _MASK, _PDOP, _CELL = 26_560.0, 55.0, 10.0, 2.5, 5  # km, and degrees but for the PDOP
_FLEET = Fleet(craft=24, planes=6, phasing=1)
_LATITUDES = np.radians(np.arange(-90, 90, _CELL) + _CELL / 2)
_PLACES = Places(
    latitudes=_LATITUDES,
    first=360 // _CELL * np.arange(len(_LATITUDES) + 1),
    box=Box(-np.pi / 2, np.pi / 2, 0.0, 2 * np.pi, 0.0),
    spacing=np.full(len(_LATITUDES), _CELL / 360),
    weights=np.full(len(_LATITUDES) * 360 // _CELL, _CELL / 360),
    bands=np.cos(_LATITUDES) / np.cos(_LATITUDES).sum(),
)
_SCENARIO = """\
kind = "constellation-design"
body = "earth"
duration_s = 86400.0
step_s = {step}
mask_deg = {mask}
pdop_threshold = {pdop}
grid_step_deg = {cell}.0
[[constellation]]
name = "walker"
[[constellation.shell]]
pattern = "delta"
total = 24
planes = 6
phasing = 1
inclination_deg = {i}
altitude_km = {altitude}
"""


def fleets() -> Iterator[str]:
    work = "PDOP for 24 craft over the globe, for a day"
    yield _against_kshana(work) if find_spec("kshana") else skipped(work, "kshana", "kshana")
    yield _one_lost()
    yield _many_craft()


def _survey() -> Survey:
    model = harmonic_set(sweep.load_body("earth"), "J2")
    steps = steps_of(model, Starts.of(model, _A, 0, _I, _FLEET.nodes), 1, _FLEET)
    return Survey(steps, Area(min_elevation=_MASK, max_pdop=_PDOP))


def _against_kshana(work: str) -> str:
    """It is run as an outside program, on the same places and instants. Ours includes the orbits and the gaps."""
    os.environ["RAYON_NUM_THREADS"] = "1"
    import kshana

    def ours() -> float:
        return float(_PLACES.bands @ _PLACES.by_circle(_survey().tally_at(_PLACES).served))

    step = _survey().look_step
    keys = {"step": 86400 * step, "mask": _MASK, "pdop": _PDOP, "cell": _CELL, "i": _I, "altitude": _A - 6378.137}
    theirs = partial(kshana.run, _SCENARIO.format(**keys))
    np.testing.assert_allclose(100 * ours(), json.loads(theirs())["global"]["availability_pct"], atol=0.3)
    time, other = best_times(ours, theirs, rounds=5)
    millions = len(_PLACES.weights) / step / 1e6
    return row(
        work, "kshana", other / time, f"{millions / time:.0f} and {millions / other:.1f} million a second", faster=True
    )


def _one_lost() -> str:
    grid, area = {"a": _A, "e": 0, "i": _I, "raan": 0, "argp": 0}, {"min_elevation": _MASK, "max_pdop": _PDOP}
    keys = {"body": "earth", "solve": {"days": 10}, "fleet": _FLEET.given, "area": area}
    lost, plain = best_times(*(partial(evaluated, grid, "J2", [x], **keys) for x in ("coverage_one_lost", "coverage")))
    return row("`coverage_one_lost` of those, for 10 days", "`coverage`", lost / plain, f"{lost:.2f} s, {plain:.2f} s")


def _many_craft() -> str:
    grid, keys = {"altitude": 550, "e": 0, "i": 53, "raan": 0, "argp": 0}, {"body": "earth", "solve": {"days": 1}}
    area = {"latitude": [-60, 60], "min_elevation": 25}
    runs = (partial(evaluated, grid, "J2", ["coverage"], **keys, fleet=x, area=area) for x in ("1000/40/1", "100/10/1"))
    many, few = best_times(*runs, rounds=3)
    return row("`coverage` by 1,000 low craft, for a day", "100 of them", many / few, f"{many:.2f} s, {few:.2f} s")


def constellations() -> Iterator[str]:
    """On all the cores. The other side is one cell for each variant, which cannot share the tuning of its planes."""
    keys: dict[str, Any] = {"body": "moon", "harmonics": "8x8+earth+sun", "epoch": "2029-06-01"}
    keys |= {"solve": {"start": "frozen", "years": 10}, "area": {"latitude": [-90, -80], "max_pdop": 6}}
    keys |= {"output": {"variables": ["coverage", "coverage_worst"]}}
    orbits = {"period": [12, 16, 20, 24, 28], "i": [48, 51, 54, 57, 60], "raan": 0, "argp": 90}
    patterns = {"fleet.craft": [6, 12, 18, 24], "fleet.planes": [2, 3], "fleet.phasing": [0, 1, 2]}

    def run(axes: dict[str, Any], **others: Any) -> int:
        with dask.config.set(scheduler="threads"):
            return int(sweep.evaluate(keys | {"grid": orbits | axes} | others).coverage.count().compute())

    assert run({"period": 12, "i": 54}, fleet="6/2/1") == 1
    counts = []
    whole, one = best_times(lambda: counts.append(run(patterns)), partial(run, {}, fleet="12/3/1"), rounds=1)
    work = f"`coverage` of {counts[0]} lunar constellations, for 10 years, on all cores"
    yield row(work, "20 runs of one pattern", 20 * one / whole, f"{whole:.0f} s", faster=True)
