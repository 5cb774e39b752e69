"""Computing any list of cases. They go to the workers in batches, as a grid's blocks do, and none goes twice."""

import json
from collections import defaultdict
from contextlib import closing
from dataclasses import replace
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.families import OF_A_REPEAT, Family, families_for
from sweep.engine.families.block import Arrays, Block
from sweep.engine.scheduling.blocks import compute
from sweep.engine.scheduling.chunks import effort
from sweep.engine.scheduling.workers import Workers
from sweep.errors import InputError
from sweep.evaluation.starts import Started
from sweep.gravity.model import Model
from sweep.inputs.injection import Errors
from sweep.labels import SETTING_DIMS, quantity
from sweep.reporting.shares import OnProgress, no_progress
from sweep.search.space import Space
from sweep.study.settings import Settings

_LANES, _LARGEST_BATCH = 8, 512  # cases
_BATCH_SECONDS = 3.0


class Stage(NamedTuple):
    """Some variables, and how they are found."""

    variables: tuple[str, ...]
    is_flown: bool = False  # whatever the grid's method
    samples: int = 0  # in place of the grid's
    first_samples: int = 0  # as in Request


class Batch(NamedTuple):
    """A block, with an index in place of its model. A worker is sent the models only once."""

    number: int
    harmonics: int
    family: Family
    axes: Arrays
    settings: Settings
    changes: dict[str, Any]
    memory: dict[Any, Started]


class BatchWork(NamedTuple):
    models: tuple[Model, ...]

    def do(self, task: Batch, on_progress: OnProgress = no_progress) -> tuple[int, Arrays, dict[Any, Started]]:
        """With its tuned starts, which the next stage of the same cases can use."""
        model, memory, family = self.models[task.harmonics], dict(task.memory), task.family
        block = Block(family, model, task.axes, task.settings, on_progress, memory, family.can_fly, task.changes)
        return task.number, compute(block), memory


Position = tuple[float, ...]
Key = tuple[Stage, Position]
"""Along a dimension on which the stage does not depend, the position is −1."""


class KnownCases:
    """All that has been computed. Its journal has a line for each batch, and one that was cut short is passed over."""

    def __init__(self, journal: Path | None = None) -> None:
        self._journal, self._entries = journal, dict[Key, tuple[Arrays, int]]()
        for line in journal.read_bytes().splitlines() if journal and journal.exists() else ():
            try:
                (variables, *how), positions, values = json.loads(line)
                arrays = {name: np.array(values[name], quantity(name).dtype) for name in variables}
                self._note(Stage(tuple(variables), *how), list(map(tuple, positions)), arrays)
            except (ValueError, TypeError, KeyError):
                continue

    def __len__(self) -> int:
        return len(self._entries)

    def __contains__(self, key: Key) -> bool:
        return key in self._entries

    def __getitem__(self, key: Key) -> Arrays:
        arrays, index = self._entries[key]
        return {name: values[index] for name, values in arrays.items()}

    def add(self, stage: Stage, positions: list[Position], arrays: Arrays) -> None:
        self._note(stage, positions, arrays)
        if self._journal:
            with self._journal.open("a") as file:
                file.write("\n" + json.dumps([stage, positions, {name: x.tolist() for name, x in arrays.items()}]))

    def _note(self, stage: Stage, positions: list[Position], arrays: Arrays) -> None:
        self._entries |= {(stage, position): (arrays, k) for k, position in enumerate(positions)}


class Cases:
    def __init__(self, space: Space, workers: Workers, found: KnownCases) -> None:
        self.space, self.grid, self._workers, self._found = space, space.grid, workers, found
        self.threads = workers.threads
        self._dims, self._work = space.cells.dims, BatchWork(space.grid.models)
        self._settings: dict[tuple[float, ...], Settings | None] = {}
        self._starts: dict[Position, tuple[Any, Started, slice]] = {}  # with its key in a block's memory

    def compute(self, *jobs: tuple[Stage, np.ndarray], on_progress: OnProgress = no_progress) -> list[Arrays]:
        """For each stage and its positions: its variables by [case], and then by any dimensions that cells lack.

        A case whose settings do not go together has NaN.
        """
        parts = [[(family, self._part(stage, family)) for family in self._families(stage)] for stage, _ in jobs]
        planned: list[tuple[Batch, Stage, np.ndarray]] = []
        for (_, positions), own in zip(jobs, parts, strict=True):
            for family, stage in own:
                planned += self._batches(family, stage, positions)
        batches = (batch._replace(number=k) for k, (batch, _, _) in enumerate(planned))
        with closing(self._workers.run(self._work, batches)) as answers:
            for count, (number, arrays, memory) in enumerate(answers, 1):
                batch, stage, positions = planned[number]
                self._keep(batch, stage, positions, arrays, memory)
                on_progress(count / len(planned))
        return [
            {name: x for family, stage in own for name, x in self._gathered(family, stage, positions).items()}
            for (_, positions), own in zip(jobs, parts, strict=True)
        ]

    def are_valid(self, positions: np.ndarray) -> np.ndarray:
        """Whether the settings of each go together."""
        return np.array([each is not None for each in self._settings_of(positions)], bool)

    def seconds(self, stage: Stage, count: int = _LANES) -> float:
        """Roughly what one case takes on one core, in a batch of so many."""
        settings = self._changed(self.grid.settings.first_variant, stage)
        if stage.is_flown:
            settings = settings.with_each("solve", lambda solve: solve.model_copy(update={"method": "flight"}))
        if stage.first_samples:
            settings = self._changed(settings, Stage((), samples=stage.first_samples))
        families = [replace(self._cut(family, stage), settings=()) for family in self._families(stage)]
        grid, total = replace(self.grid, families=tuple(families), settings=settings), 0.0
        for family in families:
            sizes = dict.fromkeys(family.dims, 1) | {family.dims[-1]: count}
            total += effort(grid, family, max(grid.models, key=lambda model: model.c.size), sizes).nanoseconds
        return total / 1e9 / count

    def _families(self, stage: Stage) -> list[Family]:
        """A flight may ask for a variable that the grid does not keep."""
        families = self.grid.families
        if stage.variables and not {*stage.variables} <= {*self.grid.variables}:
            families = families_for(
                {*self.grid.variables, *stage.variables} - {*OF_A_REPEAT}, self.grid.sizes, self.grid.settings
            )
        return [family for family in families if {*family.variables} & {*stage.variables}]

    def _part(self, stage: Stage, family: Family) -> Stage:
        return stage._replace(variables=tuple(name for name in family.variables if name in stage.variables))

    def _cut(self, family: Family, stage: Stage) -> Family:
        if not family.can_fly:
            return family
        variables = self._part(stage, family).variables
        return replace(family, variables=variables, settings=tuple(x for x in family.settings if x[0] in variables))

    def _keys(self, positions: np.ndarray, dims: set[str]) -> list[Position]:
        return list(map(tuple, np.where([dim in dims for dim in self._dims], positions, -1.0).tolist()))

    def _keys_for(self, family: Family, stage: Stage, positions: np.ndarray) -> list[Position]:
        return self._keys(positions, {dim for name in stage.variables for dim in family.dims_of(name)})

    def _start_keys(self, family: Family, positions: np.ndarray) -> list[Position]:
        return self._keys(positions, {*family.dims, *self.grid.settings.dims_for("start_e", is_followed=True)})

    def _settings_of(self, positions: np.ndarray) -> list[Settings | None]:
        dims = [dim for dim in self._dims if dim in SETTING_DIMS]
        if not dims:
            return [self.grid.settings] * len(positions)
        columns = self.space.columns(positions)
        every = list(zip(*(columns[dim].tolist() for dim in dims), strict=True))
        for values in {*every} - self._settings.keys():
            try:
                self._settings[values] = self.grid.settings_at(dict(zip(dims, values, strict=True)))
            except InputError:
                self._settings[values] = None
        return [self._settings[values] for values in every]

    @staticmethod
    def _changed(settings: Settings, stage: Stage) -> Settings:
        if not stage.samples:
            return settings
        return settings.with_each(Errors.section, lambda errors: errors.model_copy(update={"samples": stage.samples}))

    def _batches(self, family: Family, stage: Stage, positions: np.ndarray) -> list[tuple[Batch, Stage, np.ndarray]]:
        """Of the cases that are not yet known, each with its positions. Those of one batch share a set and settings."""
        columns, labels = self.space.columns(positions), [model.label for model in self.grid.models]
        sets = [labels.index(label) for label in columns["harmonics"]] if "harmonics" in columns else None
        groups, seen = defaultdict[tuple[int, Settings], list[int]](list), set[Position]()
        keys = self._keys_for(family, stage, positions)
        for n, (key, settings) in enumerate(zip(keys, self._settings_of(positions), strict=True)):
            if settings and key not in seen and (stage, key) not in self._found:
                groups[sets[n] if sets else 0, settings].append(n)
                seen.add(key)

        changes = {"is_flown": True} if stage.is_flown else dict[str, Any]()
        changes |= {"first_samples": stage.first_samples} if stage.first_samples else {}
        size, batches = self._batch_size(family, stage, len(seen)) if seen else 1, []
        for (harmonics, settings), members in groups.items():
            for some in np.array_split(members, ceil(len(members) / size)):
                axes = {dim: columns[dim][some] for dim in family.dims if dim != "harmonics"}
                memory = self._memory(family, positions[some])
                batch = Batch(
                    0, harmonics, self._cut(family, stage), axes, self._changed(settings, stage), changes, memory
                )
                batches.append((batch, stage, positions[some]))
        return batches

    def _batch_size(self, family: Family, stage: Stage, count: int) -> int:
        """Enough to fill the lanes, unless that would leave workers idle. A flight fills them alone, as samples do."""
        if not family.can_fly:
            return 1
        brief = int(_BATCH_SECONDS / self.seconds(stage))
        is_full = stage.is_flown or self.grid.request.is_flown or any(map(self.grid.is_sampled, stage.variables))
        return min(max(brief, 1 if is_full else _LANES), _LARGEST_BATCH, ceil(count / self.threads))

    def _memory(self, family: Family, positions: np.ndarray) -> dict[Any, Started]:
        """Their tuned starts, if all are known."""
        keys = self._start_keys(family, positions)
        if not (family.can_fly and all(key in self._starts for key in keys)):
            return {}
        known = [self._starts[key] for key in keys]
        return {known[0][0]: Started.joined([started.take(planes) for _, started, planes in known])}

    def _keep(
        self, batch: Batch, stage: Stage, positions: np.ndarray, arrays: Arrays, memory: dict[Any, Started]
    ) -> None:
        family, count, own = batch.family, len(positions), {}
        for name in stage.variables:
            later = family.dims_of(name)[len(family.dims) :]
            values = arrays[name].reshape(count, *arrays[name].shape[len(family.dims) :])
            at = (int(positions[0, -1]) if dim == "root" else 0 for dim in later)
            own[name] = values[:, *(k if dim in self._dims else slice(None) for dim, k in zip(later, at, strict=True))]
        self._found.add(stage, self._keys_for(family, stage, positions), own)
        if len(memory) == 1 and self.grid.request.aim:
            ((key, started),) = memory.items()
            planes = len(started.starts) // count
            for k, position in enumerate(self._start_keys(family, positions)):
                self._starts[position] = key, started, slice(k * planes, (k + 1) * planes)

    def _gathered(self, family: Family, stage: Stage, positions: np.ndarray) -> Arrays:
        found = {}
        for name in stage.variables:
            others = [self.grid.sizes[dim] for dim in family.dims_of(name) if dim not in self._dims]
            dtype = quantity(name).dtype
            found[name] = np.full((len(positions), *others), np.nan if dtype == "float64" else 0, dtype)
        keys = self._keys_for(family, stage, positions)
        for n in np.flatnonzero(self.are_valid(positions)):
            for name, value in self._found[stage, keys[n]].items():
                found[name][n] = value
        return found
