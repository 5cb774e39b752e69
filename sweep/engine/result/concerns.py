"""The cautions of a whole grid, from a sample of its orbits."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.gridfile.apsides import PAIR, is_paired, shapes
from sweep.engine.gridfile.axes import AXES
from sweep.engine.gridfile.grid import Grid
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.theory.aim import Aim
from sweep.theory.designs import designs_of
from sweep.theory.solvers.frozen import argp_of, frozen_points
from sweep.theory.starts import Starts
from sweep.trust.cautions import cautions
from sweep.trust.orbits import Caution, Orbits
from sweep.trust.sampling import in_resonance, spread

_ANY_I = (30.0, 60.0, 86.0, 98.0)  # for a grid with no i axis
_FINE_SAMPLES = {"a": 2000, "e": 1, PAIR[0]: 45, PAIR[1]: 45}  # a resonance is narrow


class Concern(NamedTuple):
    """One caution, for one harmonic set."""

    label: str
    topic: str
    where: str  # the part of the grid that it touches; may be empty
    cure: str

    def may_touch(self, lowest_periapsis: float, highest_altitude: float) -> bool:
        """Orbits within these heights. `where` is from a sample of the grid, so it is given some room."""
        match = re.fullmatch(r"some orbits (?:with periapsis up to ([\d,]+) km|from ([\d,]+) km up)", self.where)
        if not match:
            return True
        low, high = (float((text or "nan").replace(",", "")) for text in match.groups())
        return not (lowest_periapsis > 2 * low + 1 or highest_altitude < 0.7 * high)


class _Thinned(NamedTuple):
    """What the cautions need of a grid, in a form that can be looked up again."""

    a: tuple[float, ...]  # for the frozen orbits; empty if it does not solve for those
    shapes: tuple[tuple[float, float], ...]  # a and e
    fine_shapes: tuple[tuple[float, float], ...]
    i: tuple[float, ...]
    raan: float
    argp: float
    area_to_mass: float | None  # the largest, if that is an axis
    days: float | None
    is_flown: bool  # all of it
    sees_terrain: bool
    hold: Hold | None
    aim: Aim | None  # if its starts are solved for
    sides: tuple[float, ...]  # then its values of argp; or NaN, for either side


def concerns_of(grid: Grid) -> list[Concern]:
    coarse = {dim: values[spread(len(values), AXES[dim].samples)] for dim, values in grid.axes.items()}
    circle = {"e": np.zeros(1)} if "e" in grid.solve.solved else {}
    fine = {dim: values[spread(len(values), _FINE_SAMPLES.get(dim, 1))] for dim, values in grid.axes.items()}
    is_averaged = any("harmonics" in family.dims and not family.can_fly for family in grid.families)
    is_averaged |= any(watcher.flight_note for watcher in grid.watchers)
    thinned = _Thinned(
        a=tuple(coarse["a"]) if any(family.solves_frozen for family in grid.families) else (),
        shapes=_shapes(coarse | circle, grid.body.surface_radius),
        fine_shapes=_shapes({"e": np.zeros(1)} | fine, grid.body.surface_radius),
        i=tuple(coarse.get("i", _ANY_I)),
        raan=float(coarse.get("raan", [0])[0]),
        argp=float(coarse.get("argp", [0])[0]),
        area_to_mass=float(grid.axes["area_to_mass"][-1]) if "area_to_mass" in grid.axes else None,
        days=grid.solve.days if any(family.follows for family in grid.families) else None,
        is_flown=grid.solve.method == "flight" and not is_averaged,
        sees_terrain=any(watcher.sees_terrain for watcher in grid.watchers),
        hold=grid.request.hold,
        aim=grid.request.aim,
        sides=tuple(grid.axes["argp"][:2].tolist()) if "argp" in grid.axes else (np.nan,),
    )
    return [concern for model in grid.models for concern in _concerns(grid.body, model, thinned)]


def stored_concerns(attributes: Mapping[str, Any], labels: Collection[str]) -> list[Concern]:
    """Those of these sets of a result. One from before there were cautions has none."""
    concerns = (Concern(*fields) for fields in json.loads(attributes.get("cautions", "[]")))
    return [concern for concern in concerns if concern.label in labels]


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


def _shapes(axes: Mapping[str, np.ndarray], surface: float) -> tuple[tuple[float, float], ...]:
    """Every a with every e; none, if the grid has no e."""
    if not (is_paired(axes) or "e" in axes):
        return ()
    a, e = shapes(axes, surface)
    return tuple(zip(a[np.isfinite(e)].tolist(), e[np.isfinite(e)].tolist(), strict=True))


@lru_cache(maxsize=64)
def _concerns(body: Body, model: Model, grid: _Thinned) -> list[Concern]:
    """Of the coarse cells, the frozen orbits among them, and the fine cells that are in resonance."""

    def orbits(rows: np.ndarray) -> Orbits:
        a, e, i, argp = rows.T
        areas = None if grid.area_to_mass is None else np.full(len(a), grid.area_to_mass)
        return Orbits(
            body, model, a, e, i, np.full(len(a), grid.raan), argp, grid.days, own_areas=areas, hold=grid.hold
        )

    fine = _cells(grid.fine_shapes, grid, model)
    resonant = fine[in_resonance(orbits(fine))]
    cells = _designs(grid, model, grid.aim) if grid.aim else _cells(grid.shapes, grid, model)
    weighed = orbits(np.vstack([cells, _frozen(grid, model), resonant]))
    found = cautions(weighed, is_flown=grid.is_flown, sees_terrain=grid.sees_terrain)
    return [_concern(weighed, caution) for caution in found]


def _cells(shapes: Sequence[tuple[float, float]], grid: _Thinned, model: Model) -> np.ndarray:
    """Rows of (a, e, i, argp), for those that clear the surface."""
    rows = np.reshape([(a, e, i, grid.argp) for (a, e), i in product(shapes, grid.i)], (-1, 4))
    return rows[rows[:, 0] * (1 - rows[:, 1]) >= model.surface]


def _designs(grid: _Thinned, model: Model, aim: Aim) -> np.ndarray:
    """Likewise, for the designs that the cells fix. Where an i has none, a circle stands in for those nearby."""
    cells = np.reshape([(a, e, i, argp) for (a, e), i, argp in product(grid.shapes, grid.i, grid.sides)], (-1, 4))
    designs = designs_of(model, Starts.of(model, *cells.T[:3], argp=cells[:, 3]), aim)
    rows = np.column_stack([designs.a, designs.e, designs.i, designs.argp])
    if not aim.sun_sync:
        rows = np.where(np.isnan(rows), np.nan_to_num(cells), rows)
    return rows[rows[:, 0] * (1 - rows[:, 1]) >= model.surface]


def _frozen(grid: _Thinned, model: Model) -> np.ndarray:
    """Likewise."""
    a, x, i = frozen_points(model, grid.a, grid.i).T if grid.a else np.empty((3, 0))
    return np.column_stack([a, abs(x), i, np.nan_to_num(argp_of(x))])


def _concern(orbits: Orbits, caution: Caution) -> Concern:
    flagged = orbits.take(np.flatnonzero(caution.applies))
    where = {
        "low": f"some orbits with periapsis up to {flagged.height.max():,.0f} km",
        "high": f"some orbits from {flagged.a.min() - orbits.model.surface:,.0f} km up",
        "narrow": f"near a = {flagged.a.min():,.0f} km",
        "": "",
    }
    _, cure = caution.words(int(np.where(caution.applies, orbits.height, np.inf).argmin()))
    return Concern(orbits.model.label, caution.topic, where[caution.place], cure)
