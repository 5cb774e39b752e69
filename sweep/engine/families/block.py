"""What a family's functions are given, what they answer, and the cells of a block as starts."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.families import Family
from sweep.gravity.model import Model
from sweep.inputs.solve import Solve
from sweep.reporting.shares import OnProgress, no_progress
from sweep.study.apsides import PAIR, is_paired, shapes
from sweep.study.axes import AXES, nodes_of
from sweep.study.settings import Settings
from sweep.theory.solvers.roots import padded
from sweep.theory.starts import Starts
from sweep.theory.watchers import watchers_of
from sweep.theory.watchers.request import Request

Arrays = dict[str, np.ndarray]
Sizes = Mapping[str, int]
"""A length for each dimension."""


class Block(NamedTuple):
    """One task: a family of variables, for one harmonic set, on a piece of each axis."""

    family: Family
    model: Model
    axes: Arrays
    settings: Settings
    on_progress: OnProgress = no_progress  # called within a long block; it may raise to stop the block
    memory: dict[Any, Any] | None = None  # for its family to keep what several variants of the settings share
    is_a_list: bool = False  # of cases: the axes are then read side by side, and the arrays lie along the first
    changes: Mapping[str, Any] | None = None  # to the request that its settings make

    @property
    def solve(self) -> Solve:
        return self.settings.solve

    @property
    def request(self) -> Request:
        watchers = tuple(each.name for each in watchers_of(self.family.variables))
        return self.settings.request(watchers, **(self.changes or {}))

    @property
    def shape(self) -> tuple[int, ...]:
        lengths = tuple(1 if dim == "harmonics" else len(self.axes[dim]) for dim in self.family.dims)
        return (*lengths[:2], *[1] * len(lengths[2:])) if self.is_a_list else lengths

    def along_root(self, cells: np.ndarray, *columns: np.ndarray) -> Arrays:
        """The family's variables, from the flat cell of each root and a column for each variable but the count."""
        shape = self.shape[1:]
        counts, *tables = padded(cells, int(np.prod(shape)), self.solve.max_roots, *columns)
        arrays = [*(table.reshape(*shape, -1) for table in tables), counts.reshape(shape)]
        return dict(zip(self.family.variables, arrays, strict=True))


class Effort(NamedTuple):
    values: float  # in the largest array
    nanoseconds: float  # roughly


def starts_of(model: Model, axes: Arrays, *, is_a_list: bool = False) -> Starts:
    """One for each cell, in the order of the block's values. An element that has no axis is NaN."""
    lengths = [len(axis) for axis in axes.values()]
    indices = [np.arange(lengths[0])] * len(axes) if is_a_list else np.indices(lengths, sparse=True)
    at = dict(zip(axes, indices, strict=True))
    numbers = {
        "repeat" if dim == "repeat" else AXES[dim].place: AXES[dim].as_numbers(axis)[at[dim]]
        for dim, axis in axes.items()
    }
    if is_paired(axes):
        numbers["a"], numbers["e"] = (values[at[PAIR[0]], at[PAIR[1]]] for values in shapes(axes, model.surface))
    if "ltan" in axes:
        numbers["raan"] = nodes_of(model, axes["ltan"], axes["epoch"])[at["ltan"], at["epoch"]]
    return Starts.of(model, **(dict.fromkeys(("a", "e", "i", "argp"), np.nan) | numbers))
