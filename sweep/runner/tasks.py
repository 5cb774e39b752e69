"""What a worker does: compute one block, write its chunks, and report."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sweep.engine.blocks import Arrays, compute
from sweep.engine.chunks import Chunks, block_at
from sweep.engine.grid import Grid
from sweep.engine.variables import Family
from sweep.store.journal import Entry
from sweep.store.zarr_store import ChunkWriter

Task = tuple[Family, tuple[int, ...]]
"""A family, and the position of one of its blocks."""


class Work(NamedTuple):
    """All that a worker needs for any task of a run. It is sent to each worker once."""

    grid: Grid
    chunks: Chunks
    writer: ChunkWriter

    def do(self, task: Task, on_progress: Callable[[float], object] = float) -> Entry:
        family, position = task
        arrays = compute(block_at(self.grid, family, self.chunks, position)._replace(on_progress=on_progress))
        size = 0
        for name, index in self._chunks_of(task):
            size += self.writer.write(
                name, index, tuple(self.chunks[dim] for dim in family.dims_of(name)), arrays[name]
            )
        return Entry(family.name, position, size, self._tallies(family, arrays))

    def is_stored(self, entry: Entry) -> bool:
        """Whether the entry's chunks are all there, as this process sees the store."""
        family = next(family for family in self.grid.families if family.name == entry.family)
        files: list[Path] = [self.writer.file(*chunk) for chunk in self._chunks_of((family, entry.position))]
        return all(file.exists() for file in files) and sum(file.stat().st_size for file in files) == entry.size

    def _chunks_of(self, task: Task) -> list[tuple[str, tuple[int, ...]]]:
        family, position = task
        return [(name, (*position, 0)[: len(family.dims_of(name))]) for name in family.variables]

    def _tallies(self, family: Family, arrays: Arrays) -> dict[str, int]:
        counted: Arrays = {name: arrays[name] for name in ("frozen", "sun_sync") if name in arrays}
        if "lifetime" in arrays:
            counted["survive"] = np.isinf(arrays["lifetime"])
        if "min_altitude" in arrays:
            counted["graze"] = (arrays["min_altitude"] > 0) & (
                arrays["min_altitude"] < self.grid.body.surroundings.highest_peak
            )
        tallies = {name: int(np.count_nonzero(mask)) for name, mask in counted.items()}
        if family.count:
            tallies[family.count] = int(arrays[family.count].sum())
            tallies[f"most {family.count}"] = int(arrays[family.count].max())
        return tallies
