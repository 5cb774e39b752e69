"""The cautions of a whole grid, from a sample of its orbits."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.engine.gridfile.apsides import PAIR, is_paired, shapes
from sweep.engine.gridfile.grid import Grid
from sweep.engine.variables import TERRAIN
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model
from sweep.theory.solvers.frozen import argp_of, frozen_points
from sweep.trust.cautions import AVERAGING, RESONANCE, Orbits, cautions, resonances, terrain_topic

_SAMPLES = {"a": 10, "e": 3, PAIR[0]: 6, PAIR[1]: 5, "i": 5}
_ANY_I = (30.0, 60.0, 86.0, 98.0)  # for a grid with no i axis


class Concern(NamedTuple):
    """One caution, for one harmonic set."""

    label: str
    topic: str
    where: str  # the part of the grid that it touches; may be empty
    cure: str


class _Sample(NamedTuple):
    a: tuple[float, ...]  # for the frozen orbits
    shapes: tuple[tuple[float, float], ...]  # a and e
    i: tuple[float, ...]
    raan: float
    argp: float
    days: float | None
    with_frozen: bool


def concerns_of(grid: Grid) -> list[Concern]:
    axes = {dim: _spread(grid.axes[dim], count) for dim, count in _SAMPLES.items() if dim in grid.axes}
    raan, argp = (float(grid.axes[dim][0]) if dim in grid.axes else 0.0 for dim in ("raan", "argp"))
    days = grid.solve.days if any(family.evolves for family in grid.families) else None
    with_frozen = any(family.name.startswith("frozen") for family in grid.families)
    sample = _Sample(
        axes.get("a", ()), _pairs(axes, grid.body.surface_radius), axes.get("i", _ANY_I), raan, argp, days, with_frozen
    )
    found = []
    for model in grid.models:
        found += [*_concerns(grid.body, model, sample), *_resonances(grid, model, sample)]
    if {*grid.variables} & {*TERRAIN}:
        found = [concern for concern in found if concern.topic != terrain_topic(grid.body)]
    is_all_flown = (
        all(family.name in ("lifetimes", "validity") for family in grid.families) and not grid.solve.keep_every
    )
    if grid.solve.method == "flight" and is_all_flown:
        found = [concern for concern in found if concern.topic not in (AVERAGING, RESONANCE)]
    return found


def as_sentences(concerns: Sequence[Concern], with_cures: bool = True) -> list[str]:
    """One for each topic, with the sets that it concerns and where. The cure is that of the last set."""
    sentences = []
    for topic in dict.fromkeys(concern.topic for concern in concerns):
        group = [concern for concern in concerns if concern.topic == topic]
        places = []
        for where in dict.fromkeys(concern.where for concern in group):
            sets = ", ".join(concern.label for concern in group if concern.where == where)
            places.append(f"{sets}: {where}" if where else sets)
        sentences.append(f"Caution: {topic} ({'; '.join(places)})." + f" {group[-1].cure}" * with_cures)
    return sentences


def _pairs(axes: Mapping[str, Sequence[float]], surface: float) -> tuple[tuple[float, float], ...]:
    a, e = shapes({dim: np.array(axes.get(dim, ())) for dim in (PAIR if is_paired(axes) else ("a", "e"))}, surface)
    return tuple(zip(a[np.isfinite(e)].tolist(), e[np.isfinite(e)].tolist(), strict=True))


def _spread(values: np.ndarray, count: int) -> tuple[float, ...]:
    return tuple(np.unique(values[np.linspace(0, len(values) - 1, count).round().astype(int)]).tolist())


@lru_cache(maxsize=64)
def _concerns(body: Body, model: Model, sample: _Sample) -> list[Concern]:
    orbits, found = _orbits(body, model, sample), []
    for caution in cautions(orbits, with_resonances=False) if len(orbits.a) else ():
        flagged, altitude = np.flatnonzero(caution.applies), orbits.a - model.surface
        where = ""
        if caution.grows == "downward":
            where = f"some orbits with periapsis up to {orbits.height[flagged].max():,.0f} km"
        elif caution.grows == "upward":
            where = f"some orbits from {altitude[flagged].min():,.0f} km up"
        lowest = flagged[orbits.height[flagged].argmin()]
        found.append(Concern(model.label, caution.topic, where, caution.words(lowest)[1]))
    return found


def _orbits(body: Body, model: Model, sample: _Sample) -> Orbits:
    """The sample's own cells, and its frozen orbits if the grid solves for those."""
    columns = np.reshape([(*shape, i, sample.argp) for shape in sample.shapes for i in sample.i], (-1, 4)).T
    if sample.with_frozen:
        a, x, i = frozen_points(model, sample.a, sample.i).T
        columns = np.hstack([columns, np.nan_to_num([a, abs(x), i, argp_of(x)])])
    a, e, i, argp = columns[:, columns[0] * (1 - columns[1]) >= model.surface]
    return Orbits(body, model, a, e, i, np.full(len(a), sample.raan), argp, sample.days)


def _resonances(grid: Grid, model: Model, sample: _Sample) -> Iterator[Concern]:
    """A resonance is narrow, so this looks at many more values of a."""
    if is_paired(grid.axes):
        pairs = _pairs({dim: _spread(grid.axes[dim], 45) for dim in PAIR}, model.surface)
    else:
        pairs = _pairs({"a": _spread(grid.axes["a"], 2000), "e": [grid.axes.get("e", [0.0])[0]]}, model.surface)
    a, e, i = np.reshape([(*pair, i) for i in sample.i for pair in pairs], (-1, 3)).T
    for caution in resonances(grid.body, model, a, e, i):
        if caution.applies.any():
            first = int(caution.applies.argmax())
            yield Concern(model.label, caution.topic, f"near a = {a[first]:,.0f} km", caution.words(first)[1])
