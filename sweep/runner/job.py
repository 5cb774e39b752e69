"""A run from start to finish: check, compute what is not yet done, export, draw, and publish."""

import logging
import os
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from math import prod
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sweep.engine.grid import Grid, GridSource, load_grid
from sweep.engine.result.describe import attributes_of, fingerprint
from sweep.engine.scheduling.chunks import block_counts, choose_chunks, total_effort
from sweep.errors import InputError, RunError, SearchStopped, size_text
from sweep.evaluation.first_use import stepper_compiled_aside
from sweep.inputs.machine import cure_for
from sweep.labels import quantity
from sweep.reporting.progress import Progress
from sweep.runner import products
from sweep.runner.choice import make_choice
from sweep.runner.drawing import studio
from sweep.runner.filling import fill
from sweep.runner.tasks import Work
from sweep.runner.workers import local_cores, workers_for
from sweep.store.reading import detached
from sweep.store.workspace import Workspace
from sweep.store.zarr_store import ChunkWriter

if TYPE_CHECKING:
    import xarray as xr

log = logging.getLogger("sweep")

_HELD_BYTES = 1_000_000_000  # the largest result that `run` returns in memory
_MAPS_BYTES = 25_000_000
_CSV_BYTES = 20  # for one value
_START_SECONDS, _PANEL_SECONDS, _CSV_SECONDS = 2, 0.2, 5e-8  # to import; to draw one set in one map; for one byte


class Outcome(NamedTuple):
    unsaved: "xr.Dataset | None"  # the result, if no format that xarray opens was asked for
    files: list[Path]
    tallies: list[Counter[str]]  # for each harmonic set
    choice: str  # the best few, in words, if the grid chooses


def run(
    grid: GridSource,
    out: str | os.PathLike[str] = "outputs",
    *,
    maps: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> "xr.Dataset":
    """Do what `sweep run` does, and return the saved Dataset.

    Results go in the folder `out`, named for the grid file, or "sweep" for a dict. The run uses `workers` local cores,
    or the dask.distributed `scheduler` at that address, or else an active Client, or else every core. An unfinished
    run of the same grid is resumed, unless `fresh` is set.

    A result of up to 1 GB is returned in memory. A larger one is read from disk as it is used, and raises a RunError
    if a later run has replaced it.
    """
    job = Job(load_grid(grid), Path(out), maps)
    try:
        with Progress() as progress:
            outcome = job.execute(workers, scheduler, fresh, progress)
    except SearchStopped as stop:
        log.warning(stop.text)
        raise
    if outcome.choice:
        log.warning(outcome.choice)
    if outcome.unsaved is not None:
        return outcome.unsaved
    return detached(outcome.files[0].absolute(), in_memory=job.data_bytes <= _HELD_BYTES)


class Job:
    """A grid, and where its results go. Making one computes and writes nothing."""

    def __init__(self, grid: Grid, folder: Path, with_maps: bool) -> None:
        self.grid, self.folder, self.with_maps = grid, folder, with_maps
        self.chunks = choose_chunks(grid)
        self.block_count = sum(prod(block_counts(grid, family, self.chunks)) for family in grid.families)
        self._workspace = Workspace(folder.absolute(), grid.name)
        self.names = products.file_names(grid, with_maps)
        self.says_notes = True

    @cached_property
    def attributes(self) -> dict[str, Any]:
        """Making them logs the notes and the cautions, if it `says_notes`."""
        return attributes_of(self.grid, says_notes=self.says_notes)

    @property
    def data_bytes(self) -> int:
        """The size of the variables, before compression."""
        pairs = self.grid.dims_by_variable.items()
        return sum(self.grid.size_of(dims) * np.dtype(quantity(name).dtype).itemsize for name, dims in pairs)

    @property
    def disk_bytes(self) -> int:
        """About the most that the run will write."""
        return self.data_bytes * (1 + ("netcdf" in self.grid.formats)) + self._csv_bytes + _MAPS_BYTES * self.with_maps

    @property
    def _csv_bytes(self) -> int:
        rows = {
            name: self.grid.size_of(family.widest_dims) for family in self.grid.families for name in family.variables
        }
        tables = products.csv_tables(self.grid).values()
        return sum(max(rows.get(name, 0) for name in names) * (len(names) + 7) * _CSV_BYTES for names in tables)

    def seconds(self, workers: int | None) -> float:
        """Roughly how long the run takes on this machine's cores, once compiled."""
        grid, cores = self.grid, min(local_cores(workers), self.block_count)
        panels = sum(name.endswith(".png") for name in self.names) * (min(len(grid.models), 24) + 2)
        others = _START_SECONDS + _PANEL_SECONDS * panels + _CSV_SECONDS * self._csv_bytes
        return total_effort(grid, grid.models, self.chunks) / 1e9 / cores + others

    def search_plan(self, workers: int | None) -> tuple[list[list[str]], float]:
        """What its choice will compute, in lines of a table; and roughly the seconds that this adds."""
        if not ((choice := self.grid.choice) and (choice.prune or choice.goes_on)):
            return [], 0.0
        from sweep.choosing.cells import Cells
        from sweep.engine.result.dataset import lazy_result
        from sweep.search.cases import Cases, KnownCases
        from sweep.search.planning import plan_of
        from sweep.search.space import Space

        space = Space(Cells(lazy_result(self.grid, self.attributes), choice), self.grid)
        with workers_for(local_cores(workers), None) as pool:
            return plan_of(Cases(space, pool, KnownCases()))

    def free_bytes(self) -> int:
        return shutil.disk_usage(next(path for path in self._workspace.home.parents if os.path.exists(path))).free  # noqa: PTH110

    def execute(
        self, workers: int | None, scheduler: str | None, fresh: bool, progress: Progress, *, has_helpers: bool = False
    ) -> Outcome:
        """Only the command line `has_helpers` to draw, since they would not see a program's own Matplotlib style."""
        self._check_room()
        grid, cores = self.grid, local_cores(workers) if has_helpers and self.with_maps else 1
        with (
            workers_for(workers, scheduler) as pool,
            _disk_errors(self.folder),
            self._workspace.locked(),
            studio(cores, len(products.map_files(grid))) as drawing,
        ):
            self._get_ready(progress, is_local=pool.is_local and pool.threads > 1)
            drafts = self._workspace.drafts(fingerprint(grid), fresh)
            store = drafts / "store"
            work = Work(grid, self.chunks, ChunkWriter(store, drafts))
            tallies, checksums = fill(work, self.attributes, pool, progress)
            saved_as = self.folder / self.names[0] if {"zarr", "netcdf"} & {*grid.formats} else None
            chosen = make_choice(work, self.attributes, pool, saved_as, progress) if grid.choice else None
            drawing.begin(store, chosen and chosen.decision)
            files = products.export(grid, store, progress)
            files |= {products.shortlist_name(grid): chosen.table} if chosen else {}
            try:
                files |= products.drawn(grid, drawing, progress) if self.with_maps else {}
            except OSError:
                raise
            except Exception:  # a fault in a map must not cost the numbers
                self._workspace.publish(files, checksums)
                raise
            result = None if saved_as else detached(store, in_memory=True)
            self._publish(files, checksums)
            shutil.rmtree(drafts)
        return Outcome(result, [self.folder / name for name in files], tallies, chosen.text if chosen else "")

    def _get_ready(self, progress: Progress, *, is_local: bool) -> None:
        """Say what there is to say before the wait. Threads cannot compile side by side, but a second process can."""
        is_evolved = self.grid.solve.method_used == "mean" and any(family.follows for family in self.grid.families)
        with stepper_compiled_aside(is_wanted=is_local and is_evolved) as wait_for_the_stepper:
            _ = self.attributes
            progress.begin("Starting")
            wait_for_the_stepper()

    def _check_room(self) -> None:
        self._workspace.check_free(self.names)
        needed, free = self.disk_bytes, self.free_bytes()
        if needed > free and needed > free + sum(f.stat().st_size for f in self._workspace.home.rglob("*")):
            raise InputError(
                f"{self.folder}: this run needs up to {size_text(needed)} of disk, and {size_text(free)} is free. "
                "Free some space, choose another folder with -o, or ask for fewer points, variables or formats."
            )

    def _publish(self, files: dict[str, Path], checksums: dict[Path, int]) -> None:
        self._workspace.publish(files, checksums)
        if older := [name for name in self._workspace.written() if name not in files]:
            listed = ", ".join(older[:4]) + (f" and {len(older) - 4} more" if older[4:] else "")
            log.warning(f"Left as they were, from before this run: {listed}.")


@contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = cure_for(error)
        raise RunError(
            f"{folder}: cannot write the result: {error.strerror or error}. The finished blocks are kept. "
            f"{cure}, then run the same command again to resume."
        ) from error
