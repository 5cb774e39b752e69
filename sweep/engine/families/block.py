"""What a family's functions are given, and what they answer."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from sweep.engine.families import Family
from sweep.engine.gridfile.schema import Regions, Solve
from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.solvers.roots import padded
from sweep.theory.watchers.request import Request

Arrays = dict[str, np.ndarray]
Sizes = Mapping[str, int]
"""A length for each dimension."""


class Block(NamedTuple):
    """One task: a family of variables, for one harmonic set, on a piece of each axis."""

    family: Family
    model: Model
    axes: Arrays
    regions: Regions
    solve: Solve
    request: Request
    on_progress: OnProgress = no_progress  # called within a long block; it may raise to stop the block

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(1 if dim == "harmonics" else len(self.axes[dim]) for dim in self.family.dims)

    def along_root(self, cells: np.ndarray, *columns: np.ndarray) -> Arrays:
        """The family's variables, from the flat cell of each root and a column for each variable but the count."""
        shape = self.shape[1:]
        counts, *tables = padded(cells, int(np.prod(shape)), self.solve.max_roots, *columns)
        arrays = [*(table.reshape(*shape, -1) for table in tables), counts.reshape(shape)]
        return dict(zip(self.family.variables, arrays, strict=True))


class Effort(NamedTuple):
    values: float  # in the largest array
    nanoseconds: float  # roughly
