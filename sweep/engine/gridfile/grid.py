"""A validated grid: the keys of a grid file, checked against each other and against the body."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from sweep.engine.gridfile.apsides import PAIR, is_paired
from sweep.engine.gridfile.axes import DIMENSIONS, check_choice, dimensions_of
from sweep.engine.gridfile.needs import checked_solve
from sweep.engine.gridfile.ranges import Range, axis_values
from sweep.engine.gridfile.schema import Axes, GridFile, Regions, Solve
from sweep.engine.gridfile.text import as_text, read_grid_file
from sweep.engine.variables import DEFAULT, Family, families_for
from sweep.errors import InputError, located, quoted
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import Model, harmonic_set
from sweep.gravity.loading import build_body
from sweep.inputs import limits, slips
from sweep.inputs.quantities import checked

GridSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    title: str
    text: str = field(repr=False)
    body: Body
    models: tuple[Model, ...]
    axes: dict[str, np.ndarray]  # its dimensions: a and e, or the pair of apsides; then i, raan and argp
    other_coordinates: dict[str, np.ndarray]  # along those, such as altitude
    families: tuple[Family, ...]
    regions: Regions
    solve: Solve
    formats: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for family in self.families for name in family.variables)

    @property
    def sizes(self) -> dict[str, int]:
        roots = {"root": self.solve.max_roots} if any(family.count for family in self.families) else {}
        return {"harmonics": len(self.models)} | {name: len(axis) for name, axis in self.axes.items()} | roots

    def size_of(self, dims: tuple[str, ...]) -> int:
        return prod(self.sizes[dim] for dim in dims)

    @property
    def points(self) -> int:
        return max(self.size_of(family.dims) for family in self.families)


def load_grid(source: GridSource) -> Grid:
    """The grid in a file, or in a dict shaped like one."""
    if isinstance(source, Mapping):
        keys = GridFile.read(source)
        return _build(keys, "sweep", Path(), as_text(source), [])
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"grid = {quoted(source)} is neither a path nor a dict. Give one of those.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - never raises
    with located(path):
        content, text, notes = read_grid_file(path)
        return _build(GridFile.read(content), path.stem, path.parent, text, notes)


def _build(keys: GridFile, name: str, folder: Path, text: str, notes: list[str]) -> Grid:
    given = {key: axis for key in Axes.model_fields if (axis := getattr(keys.grid, key)) is not None}
    check_choice(given)
    lengths = {"harmonics": len(keys.harmonics)} | {DIMENSIONS.get(key, key): len(axis) for key, axis in given.items()}
    families = families_for(keys.output.variables or DEFAULT, lengths, keys.solve.method)
    _check_size(keys, families, lengths)

    axes = {}
    for key, axis in given.items():
        with located(f"grid.{key}"):
            axes[key] = values = axis_values(axis)
            if key in ("e", "i", "raan", "argp"):
                notes += slips.radians(key, checked(key, values))
        if isinstance(axis, Range) and axis.step and axis.stop - values[-1] > 1e-9 * axis.step:
            notes.append(f"grid.{key} ends at {values[-1]:g}: steps of {axis.step:g} do not land on {axis.stop:g}.")
    with located("body"):
        body = keys.body if isinstance(keys.body, Body) else build_body(keys.body, folder)
    with located("harmonics"):
        for twin in (label for k, label in enumerate(keys.harmonics) if label in keys.harmonics[:k]):
            raise InputError(f"{quoted(twin)} comes twice. Keep one.")
        models = tuple(harmonic_set(body, label) for label in keys.harmonics)
    evolves = any(family.evolves for family in families)
    models = tuple(dated(body, model, keys.epoch, keys.solve.days if evolves else 0) for model in models)
    axes, seconds, caution = dimensions_of(axes, body, models[0])
    if keys.epoch and not evolves:
        notes.append(
            "The epoch changes only what evolves. These rates, masks and roots are those of the idealised sky."
        )
    if keys.solve.method == "flight" and (unflown := [f.variables[0] for f in families if f.name != "lifetimes"]):
        notes.append(f"These are not flown, and still come from the mean theory: {', '.join(unflown)}.")
    _check_constants(families, models)
    solve = checked_solve(keys.solve, [name for family in families for name in family.variables], body, models[0])
    if solve.method == "flight" and solve.keep_every:
        notes.append("Keeping acts on mean elements, so keep_dv and keep_min_altitude come from the mean theory.")
    notes = [*notes, *body.notes, *caution, *(note for model in models for note in model.notes)]
    settings = keys.regions, solve, tuple(dict.fromkeys(keys.output.formats))
    return Grid(name, keys.title, text, body, models, axes, seconds, families, *settings, tuple(notes))


def _check_size(keys: GridFile, families: tuple[Family, ...], lengths: dict[str, int]) -> None:
    if len(keys.harmonics) > limits.SETS:
        raise InputError(f"harmonics: {len(keys.harmonics):,} sets pass the limit of {limits.SETS:,}. Take fewer.")
    if is_paired(lengths) and (pairs := lengths[PAIR[0]] * lengths[PAIR[1]]) > limits.AXIS_LENGTH:
        raise InputError(f"grid: {pairs:,} pairs of apsides pass the limit of {limits.AXIS_LENGTH:,}. Take fewer.")
    for family in families:
        points = prod(lengths[dim] for dim in family.dims)
        shape = " × ".join(f"{lengths[dim]:,} {dim}" for dim in family.dims)
        if points > limits.POINTS:
            raise InputError(f"grid: {shape} is {points:.3g} points; the limit is {limits.POINTS:.0e}. Take fewer.")
        if "csv" in keys.output.formats and points > limits.CSV_ROWS:
            raise InputError(
                f"output.formats: {shape} is {points:,} rows; the limit for 'csv' is {limits.CSV_ROWS:,}. "
                "Take fewer points, or use 'netcdf'."
            )


def _check_constants(families: tuple[Family, ...], models: tuple[Model, ...]) -> None:
    for family in families:
        name = family.variables[-1]
        with located("body"):
            if any("sun_sync" in variable for variable in family.variables):
                models[0].sun_rate()
            if name == "revs_per_day" or (family.evolves and any(model.turns for model in models)):
                models[0].spin_rate()
        for model in models if family.evolves else ():
            with located("harmonics"):
                model.check_can_evolve()
