"""The cautions of a whole grid, from a sample of its orbits."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.grid import Grid
from sweep.engine.result.stored_sets import fullest, set_summaries
from sweep.evaluation.roots import designs_of
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs.budget import Budget
from sweep.inputs.hold import Hold
from sweep.study.apsides import PAIR, is_paired, shapes
from sweep.study.axes import AXES
from sweep.theory.aim import Aim
from sweep.theory.solvers.frozen import argp_of, frozen_points
from sweep.theory.starts import Starts
from sweep.trust.cautions import cautions
from sweep.trust.orbits import Caution, Kind, Orbits
from sweep.trust.sampling import in_resonance, spread

_ANY_I = (30.0, 60.0, 86.0, 98.0)  # for a grid with no i axis
_FINE_SAMPLES = {"a": 2000, "e": 1, PAIR[0]: 45, PAIR[1]: 45}  # a resonance is narrow
_FEW = 2  # cautions, which are given whole
_PLACES = {
    "low": "some orbits with periapsis up to {} km",
    "high": "some orbits from {} km up",
    "narrow": "near a = {} km",
    "": "",
}
_KINDS_BY_TOPIC: dict[str, Kind] = {
    "the terrain": "terrain",
    "the swing": "swing",
    **dict.fromkeys(("the pressure of sunlight", "drag", "a transfer orbit"), "spacecraft"),
}


class Concern(NamedTuple):
    """One caution, for one harmonic set."""

    label: str
    topic: str
    kind: Kind
    place: str  # as in Caution
    km: float  # the highest periapsis that it touches, if its place is low; or else the lowest altitude, or a
    cure: str

    @property
    def where(self) -> str:
        """The part of the grid that it touches; may be empty."""
        return _PLACES[self.place].format(f"{self.km:,.0f}")

    def may_touch(self, lowest_periapsis: float, highest_altitude: float) -> bool:
        """Orbits within these heights. It comes from a sample of the grid, so it is given some room."""
        if self.place == "low":
            return lowest_periapsis <= 2 * self.km + 1
        return self.place != "high" or highest_altitude >= 0.7 * self.km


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
    budget: Budget | None  # with the weakest engine
    aim: Aim | None  # if its starts are solved for
    sides: tuple[float, ...]  # then its values of argp; or NaN, for either side
    cycles: tuple[float, ...]  # and the revolutions a day of its repeats; or 0


def concerns_of(grid: Grid) -> list[Concern]:
    coarse = {dim: values[spread(len(values), AXES[dim].samples)] for dim, values in grid.axes.items()}
    circle = {"e": np.zeros(1)} if "e" in grid.solve.solved else {}
    fine = {dim: values[spread(len(values), _FINE_SAMPLES.get(dim, 1))] for dim, values in grid.axes.items()}
    is_averaged = any("harmonics" in family.dims and not family.can_fly for family in grid.families)
    is_averaged |= any(watcher.flight_note for watcher in grid.watchers)
    areas = grid.axes.get("area_to_mass", grid.settings.axes.get("spacecraft_area_to_mass"))
    thinned = _Thinned(
        a=tuple(coarse["a"]) if any(family.solves_frozen for family in grid.families) else (),
        shapes=_shapes(coarse | circle, grid.body.surface_radius),
        fine_shapes=_shapes({"e": np.zeros(1)} | fine, grid.body.surface_radius),
        i=tuple(coarse.get("i", _ANY_I)),
        raan=float(coarse.get("raan", [0])[0]),
        argp=float(coarse.get("argp", [0])[0]),
        area_to_mass=None if areas is None else float(areas[-1]),
        days=grid.settings.longest_span if any(family.follows for family in grid.families) else None,
        is_flown=grid.solve.method_used == "flight" and not is_averaged,
        sees_terrain=any(watcher.sees_terrain for watcher in grid.watchers),
        hold=grid.request.hold,
        budget=min(grid.settings.every(Budget), key=lambda each: each.acceleration, default=None),
        aim=grid.request.aim,
        sides=tuple(grid.axes["argp"][:2].tolist()) if "argp" in grid.axes else (np.nan,),
        cycles=tuple(AXES["repeat"].as_numbers(coarse["repeat"])) if "repeat" in coarse else (0.0,),
    )
    return [concern for model in grid.models for concern in _concerns(grid.body, model, thinned)]


def concern_attributes(concerns: Sequence[Concern]) -> dict[str, str]:
    """For a result: as rows in words, and as data."""
    rows = [[each.label, each.topic, each.where, each.cure] for each in concerns]
    records = [each._asdict() for each in concerns]
    return {"cautions": json.dumps(rows, ensure_ascii=False), "concerns": json.dumps(records, ensure_ascii=False)}


def stored_concerns(attributes: Mapping[str, Any], labels: Collection[str]) -> list[Concern]:
    """Those of these sets of a result. One from before there were cautions has none."""
    if "concerns" in attributes:
        concerns = [Concern(**fields) for fields in json.loads(attributes["concerns"])]
    else:
        concerns = [_migrated(*row) for row in json.loads(attributes.get("cautions", "[]"))]
    return [concern for concern in concerns if concern.label in labels]


def _migrated(label: str, topic: str, where: str, cure: str) -> Concern:
    """From a result that has only the rows in words. Those are fixed, since no release writes such a result now."""
    kind = next((kind for start, kind in _KINDS_BY_TOPIC.items() if topic.startswith(start)), "")
    number = re.search(r"[\d,]+(?= km)", where)
    place = next((place for place, words in _PLACES.items() if number and words.format(number[0]) == where), "")
    return Concern(label, topic, kind, place, float(number[0].replace(",", "")) if number else 0, cure)  # type: ignore[arg-type]


def as_sentences(concerns: Sequence[Concern], with_cures: bool = True) -> list[str]:
    """One for each topic, with the sets that it concerns and where. The cure is that of the last set."""
    sentences = []
    for topic in dict.fromkeys(concern.topic for concern in concerns):
        group = [concern for concern in concerns if concern.topic == topic]
        places = []
        for where in dict.fromkeys(concern.where for concern in group):
            sets = ", ".join(concern.label for concern in group if concern.where == where)
            places.append(f"{sets}: {where}" if where else sets)
        sentences.append(f"Caution: {topic} ({'; '.join(places)}).{f' {group[-1].cure}' if with_cures else ''}")
    return sentences


def notes_in_brief(attributes: Mapping[str, Any], *, is_chosen: bool) -> list[str]:
    """A result's notes, for after its answer.

    Many cautions are summed up in one, where they are not of the answer itself: in a grid that compares several sets,
    or in one whose choice has given the cautions of its best orbit.
    """
    labels = list(set_summaries(attributes))
    concerns, lead = stored_concerns(attributes, labels), labels[fullest(attributes, labels)]
    whole = as_sentences(concerns)
    notes = [note for note in attributes["notes"].splitlines() if note not in whole]
    if len(whole) <= _FEW or (len(labels) == 1 and not is_chosen):
        return [*whole, *notes]
    own = "; ".join(dict.fromkeys(each.topic for each in concerns if each.label == lead))
    parts = [f"for some orbits of the grid, in {lead}, {own}."] if own else []
    if any(each.label != lead for each in concerns):
        parts.append("The other sets leave out more." if own else f"only {lead} has all the terms that matter here.")
    return [f"Caution: {' '.join(parts)} Add --dry-run to see where, and the cures.", *notes]


def _shapes(axes: Mapping[str, np.ndarray], surface: float) -> tuple[tuple[float, float], ...]:
    """Every a with every e; none, if the grid has no e."""
    if not (is_paired(axes) or "e" in axes):
        return ()
    a, e = shapes({"a": np.full(1, np.nan), **axes}, surface)  # a repeat's is not known yet
    return tuple(zip(a[np.isfinite(e)].tolist(), e[np.isfinite(e)].tolist(), strict=True))


@lru_cache(maxsize=64)
def _concerns(body: Body, model: Model, grid: _Thinned) -> list[Concern]:
    """Of the coarse cells, the frozen orbits among them, and the fine cells that are in resonance."""

    def orbits(rows: np.ndarray) -> Orbits:
        a, e, i, argp = rows.T
        areas = None if grid.area_to_mass is None else np.full(len(a), grid.area_to_mass)
        return Orbits(
            body,
            model,
            a,
            e,
            i,
            np.full(len(a), grid.raan),
            argp,
            grid.days,
            repeats=any(grid.cycles),
            is_stationary=bool(grid.aim and grid.aim.is_stationary),
            own_areas=areas,
            hold=grid.hold,
            budget=grid.budget,
            is_flown=grid.is_flown,
            sees_terrain=grid.sees_terrain,
        )

    fine = _cells(grid.fine_shapes, grid, model)
    resonant = fine[in_resonance(orbits(fine))]
    cells = _designs(grid, model, grid.aim) if grid.aim else _cells(grid.shapes, grid, model)
    weighed = orbits(np.vstack([cells, _frozen(grid, model), resonant]))
    return [_concern(weighed, caution) for caution in cautions(weighed)]


def _cells(shapes: Sequence[tuple[float, float]], grid: _Thinned, model: Model) -> np.ndarray:
    """Rows of (a, e, i, argp), for those that clear the surface."""
    rows = np.reshape([(a, e, i, grid.argp) for (a, e), i in product(shapes, grid.i)], (-1, 4))
    return rows[rows[:, 0] * (1 - rows[:, 1]) >= model.surface]


def _designs(grid: _Thinned, model: Model, aim: Aim) -> np.ndarray:
    """Likewise, for the designs that the cells fix. Where an i has none, a circle stands in for those nearby."""
    every = product(grid.shapes, grid.i, grid.sides, grid.cycles)
    *cells, cycles = np.reshape([(a, e, i, argp, cycle) for (a, e), i, argp, cycle in every], (-1, 5)).T
    a, e, i, argp = cells
    e, i = (np.full(len(a), np.nan) if is_solved else x for x, is_solved in ((e, aim.frozen), (i, aim.sun_sync)))
    designs = designs_of(model, Starts.of(model, a, e, i, argp=argp, repeat=cycles), aim)
    rows = np.column_stack([designs.a, designs.e, designs.i, designs.argp])
    if not aim.sun_sync:
        rows = np.where(np.isnan(rows), np.nan_to_num(np.column_stack(cells)), rows)
    return rows[rows[:, 0] * (1 - rows[:, 1]) >= model.surface]


def _frozen(grid: _Thinned, model: Model) -> np.ndarray:
    """Likewise."""
    a, x, i = frozen_points(model, grid.a, grid.i).T if grid.a else np.empty((3, 0))
    return np.column_stack([a, abs(x), i, np.nan_to_num(argp_of(x))])


def _concern(orbits: Orbits, caution: Caution) -> Concern:
    flagged = orbits.take(np.flatnonzero(caution.applies))
    if caution.place == "low":
        km = flagged.height.max()
    elif caution.place == "high":
        km = flagged.a.min() - orbits.model.surface
    else:
        km = flagged.a.min()
    _, cure = caution.words(int(np.where(caution.applies, orbits.height, np.inf).argmin()))
    return Concern(orbits.model.label, caution.topic, caution.kind, caution.place, round(float(km)), cure)
