"""A validated grid: the keys of a grid file, checked against each other and against the body."""

import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, prod
from pathlib import Path
from typing import Any

import numpy as np

from sweep.engine import checks
from sweep.engine.cell_dims import Dims, cell_dims, check_can_search
from sweep.engine.families import Family, families_for, variables_of
from sweep.errors import InputError, located, quoted
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import harmonic_set, plain
from sweep.gravity.loading import build_body
from sweep.gravity.model import Model
from sweep.inputs.injection import Errors
from sweep.inputs.solve import Solve
from sweep.labels import labels, quantity
from sweep.sky.epochs import check_span, read_epoch
from sweep.study.apsides import PAIR, is_paired
from sweep.study.auto import AUTO, first_label
from sweep.study.axes import coordinates_of, dimension_of
from sweep.study.choice import FEASIBLE, PRUNED, Choice
from sweep.study.keys import Study, read_study, stored_study
from sweep.study.keywords import fixed_keywords, has_relative_files
from sweep.study.members import with_files
from sweep.study.ranges import Given, Range, axis_values, value_text
from sweep.study.settings import Settings
from sweep.study.text import as_text, read_grid_file
from sweep.theory.watchers import WATCHED, samples_of, watchers_of
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.row import Watcher

GridSource = str | os.PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Grid:
    name: str
    title: str
    text: str = field(repr=False)
    folder: str  # in which the files that it names are looked for; empty if it names none
    body: Body
    models: tuple[Model, ...]
    axes: dict[str, np.ndarray]  # its dimensions, in the order of axes.py
    other_coordinates: dict[str, np.ndarray]  # along those, such as altitude
    families: tuple[Family, ...]
    settings: Settings
    choice: Choice | None
    formats: tuple[str, ...]
    notes: tuple[str, ...]
    study: Study = field(repr=False)  # as it was written, with no file read

    @property
    def solve(self) -> Solve:
        return self.settings.solve

    @cached_property
    def request(self) -> Request:
        """Of the orbits that are watched."""
        return self.settings.request(tuple(each.name for each in self.watchers))

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for family in self.families for name in family.variables)

    @property
    def dims_by_variable(self) -> dict[str, Dims]:
        """Of all that the result holds: the families' variables, and the masks of its choice."""
        found = {name: family.dims_of(name) for family in self.families for name in family.variables}
        if not self.choice:
            return found
        masks = (FEASIBLE, PRUNED) if self.choice.prune else (FEASIBLE,)
        return found | dict.fromkeys(masks, cell_dims(self.choice, found, self.dims_by_coordinate))

    @property
    def dims_by_coordinate(self) -> dict[str, Dims]:
        found: dict[str, Dims] = {dim: (dim,) for dim in self.sizes}
        found |= {name: (dimension_of(name, self.axes),) for name in self.other_coordinates}
        return found | (dict.fromkeys(("a", "e"), PAIR) if is_paired(self.axes) else {})

    @property
    def watchers(self) -> list[Watcher]:
        return watchers_of(self.variables)

    @property
    def samples(self) -> int:
        """How many are followed about each cell's start."""
        return samples_of(self.request)

    def is_sampled(self, variable: str) -> bool:
        """Whether it comes from those, or adds up something that does."""
        if not ((watcher := WATCHED.get(variable)) and self.settings.of(Errors)):
            return False
        return any(map(self.is_sampled, watcher.parts(self.request))) if watcher.parts else watcher.follows_samples

    @property
    def sizes(self) -> dict[str, int]:
        roots = {"root": self.solve.max_roots} if any(family.count for family in self.families) else {}
        axes = {**self.axes, **self.settings.axes}
        return {"harmonics": len(self.models)} | {name: len(axis) for name, axis in axes.items()} | roots

    def settings_at(self, values: Mapping[str, float]) -> Settings:
        """With one value along some of their axes, which need not be on the grid."""
        study = replace(self.study, body=self.body, settings=self.study.settings.narrowed(values))
        return with_files(study, Path(self.folder)).settings

    def labels_of(self, variable: str) -> dict[str, str]:
        """Its attributes in the result."""
        return labels(variable, self.solve.method_used, has_air=any(model.reentry for model in self.models))

    def size_of(self, dims: tuple[str, ...]) -> int:
        return prod(self.sizes[dim] for dim in dims)

    @property
    def points(self) -> int:
        return max(self.size_of(family.widest_dims) for family in self.families)


def load_grid(source: GridSource) -> Grid:
    """The grid in a file, or in a dict shaped like one."""
    if isinstance(source, Mapping):
        return _build(read_study(source), "sweep", Path(), as_text(source), [])
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"grid = {quoted(source)} is neither a path nor a dict. Give one of those.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - never raises
    with located(path):
        content, text, notes = read_grid_file(path)
        return _build(read_study(content), path.stem, path.parent, text, notes)


def grid_of_result(attributes: Mapping[str, Any], body: Body, labels: list[str]) -> Grid:
    """The one that made a result, with these harmonic sets."""
    study = replace(stored_study(attributes), body=body, harmonics=labels)
    return _build(study, "sweep", Path(attributes.get("grid_folder", "")), attributes["grid_file"], [])


def _build(written: Study, name: str, folder: Path, text: str, notes: list[str]) -> Grid:
    """The quick checks come first, and those that read a gravity file after."""
    own_files, study = has_relative_files(fixed_keywords(written)), with_files(written, folder)
    checks.check_keys(study)
    given, settings = study.axes, study.settings
    assert study.body and study.harmonics
    lengths = {"harmonics": len(study.harmonics)} | {dimension_of(key, given): len(axis) for key, axis in given.items()}
    families = families_for(variables_of(study, lambda _: True), lengths, settings)
    checks.check_size(study, families, lengths)
    values, range_notes = _values_of(given)

    with located("body"):
        body = study.body if isinstance(study.body, Body) else build_body(study.body, folder)
    is_followed = any(family.follows for family in families)
    models = checks.with_spacecraft(study, _models(study, body, is_followed=is_followed), folder)
    axes, other_coordinates, axis_notes = coordinates_of(values, body, models[0])
    table_notes = checks.checked_tables(settings, body, models)
    notes = [*notes, *checks.fleet_notes(study, body, models[0])]
    checks.check_can_solve(settings.solve, body, models)
    if autos := [k for k, label in enumerate(study.harmonics) if plain(label) == AUTO]:
        from sweep.engine.auto import auto_set  # it solves, so it is slow to load

        models[autos[0]] = auto_set(body, models[autos[0]], axes, settings, is_followed=is_followed)
        notes = [*notes, f"The set {AUTO} is {models[autos[0]].label}."]
    _check_distinct([model.label for model in models])

    def is_given(variable: str) -> bool:
        return any(WATCHED[variable].applies(body, model, settings.request(()), variable) for model in models)

    families = families_for(variables_of(study, is_given), lengths, settings)
    checks.check_needs(study, families, body, models)
    notes = [*notes, *range_notes, *checks.method_notes(study, families), *body.notes, *axis_notes]
    notes += [*checks.spacecraft_notes(study, families, models), *checks.table_notes(settings, families, table_notes)]
    grid = Grid(
        name=name,
        title=study.title,
        text=text,
        folder=str(folder.absolute()) if own_files else "",
        body=body,
        models=tuple(models),
        axes=axes,
        other_coordinates=other_coordinates,
        families=families,
        settings=settings,
        choice=study.choice,
        formats=tuple(dict.fromkeys(study.output.formats)),
        notes=(*notes, *(note for model in models for note in model.notes)),
        study=written,
    )
    if grid.choice:
        with located("choose"):
            masks = [name for name in grid.dims_by_variable if quantity(name).dtype == "bool"]
            grid.choice.check_requirements(masks, [model.label for model in models])
            days = grid.choice.shortest_span(settings.axes, settings.solve.span)
            if reason := grid.choice.beyond_the_span(days, settings.axes):
                raise InputError(reason)
            check_can_search(grid.choice, grid.dims_by_variable, grid.sizes)
    return grid


def _values_of(given: Mapping[str, Given]) -> tuple[dict[str, np.ndarray], list[str]]:
    """With a note for each range that does not land on its stop."""
    values, notes = {}, []
    for key, axis in given.items():
        with located(f"grid.{key}"):
            values[key] = axis_values(axis)
        if isinstance(axis, Range) and (stop := axis.missed_stop()) is not None:
            last, step = value_text(values[key][-1]), f"{axis.step:g}"
            notes.append(f"grid.{key} ends at {last}: steps of {step} do not land on {value_text(stop)}.")
    return values, notes


def _models(study: Study, body: Body, *, is_followed: bool) -> list[Model]:
    """Each is in the sky of the grid's epoch, or of the first of many. An auto set is only its first guess."""
    assert study.harmonics
    _check_distinct(study.harmonics)
    days, epoch = study.settings.longest_span if is_followed else 0, study.epoch
    if "epoch" in study.axes:
        with located("grid.epoch"):
            dates = axis_values(study.axes["epoch"])
            check_span(read_epoch(dates[-1]), days)
        epoch = read_epoch(dates[0])
    models = []
    for label in study.harmonics:
        if plain(label) == AUTO:
            has_area, reenters = checks.has_area(study), study.settings.ends_in_reentry
            label = first_label(body, inf, is_dated=bool(epoch), has_spacecraft=has_area, reenters=reenters)
        with located("harmonics"):
            models.append(harmonic_set(body, label))
    return [dated(body, model, epoch, days) for model in models]


def _check_distinct(labels: list[str]) -> None:
    names = [AUTO if plain(label) == AUTO else label for label in labels]
    if twins := [label for label, count in Counter(names).items() if count > 1]:
        raise InputError(f"harmonics: {quoted(twins[0])} comes twice. Keep one.")
