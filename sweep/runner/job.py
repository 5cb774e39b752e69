"""A run from start to finish: check, compute what is not yet done, export, draw, and publish."""

import errno
import logging
import os
import shutil
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from math import prod
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import xarray as xr

from sweep.engine.chunks import block_counts, block_indices, choose_chunks, effort
from sweep.engine.describe import fingerprint, skeleton
from sweep.engine.grid import Grid, GridSource, load_grid
from sweep.engine.variables import dtype_of
from sweep.errors import InputError, RunError, size_text
from sweep.maps import draw_map, map_names
from sweep.runner.memory import release_memory
from sweep.runner.tasks import Work
from sweep.runner.workers import Workers, workers_for
from sweep.store import exports
from sweep.store.journal import Entry, Journal
from sweep.store.reading import open_result
from sweep.store.workspace import Workspace
from sweep.store.zarr_store import ChunkWriter, lay_out

log = logging.getLogger("sweep")

_MAPS_BYTES = 25_000_000
_CSV_BYTES = 20  # for one value


class Progress(Protocol):
    """Told how a run is going."""

    def begin(self, stage: str, total: float | None = None, done: float = 0) -> None:
        """A stage starts, with `done` of its `total` effort already behind it."""

    def advance(self, amount: float) -> None:
        """That much more of the stage's effort is done."""


class _Quiet:
    def begin(self, stage: str, total: float | None = None, done: float = 0) -> None:
        pass

    def advance(self, amount: float) -> None:
        pass


class Outcome(NamedTuple):
    result: xr.Dataset
    files: list[Path]
    tallies: list[Counter[str]]  # for each harmonic set


def run(
    grid: GridSource,
    out: str | os.PathLike[str] = "outputs",
    *,
    maps: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
    fresh: bool = False,
) -> xr.Dataset:
    """Do what `sweep run` does, and return the saved Dataset.

    Results go in the folder `out`, named for the grid file, or "sweep" for a dict. The run uses `workers` local cores,
    or the dask.distributed `scheduler` at that address, or else an active Client, or else every core. An unfinished
    run of the same grid is resumed, unless `fresh` is set.
    """
    return Job(load_grid(grid), Path(out), maps).execute(workers, scheduler, fresh, _Quiet()).result


class Job:
    """A grid, and where its results go. Making one computes and writes nothing."""

    def __init__(self, grid: Grid, folder: Path, with_maps: bool) -> None:
        self.grid, self.folder, self.with_maps = grid, folder, with_maps
        self.skeleton, self.chunks = skeleton(grid), choose_chunks(grid)
        self.block_count = sum(prod(block_counts(grid, family, self.chunks)) for family in grid.families)
        self._workspace = Workspace(folder.absolute(), grid.name)
        self._tables = exports.csv_tables(grid) if "csv" in grid.formats else {}
        endings = {".zarr": "zarr" in grid.formats, ".nc": "netcdf" in grid.formats, ".html": with_maps}
        self.names = [grid.name + ending for ending, is_wanted in endings.items() if is_wanted] + [*self._tables]
        for note in self.skeleton.attrs["notes"].splitlines():
            log.warning(note)

    @property
    def data_bytes(self) -> int:
        """The size of the variables, before compression."""
        pairs = ((family, name) for family in self.grid.families for name in family.variables)
        return sum(
            self.grid.size_of(family.dims_of(name)) * np.dtype(dtype_of(name)).itemsize for family, name in pairs
        )

    @property
    def disk_bytes(self) -> int:
        """About the most that the run will write."""
        csv = sum(self.grid.points * (len(names) + 7) * _CSV_BYTES for names in list(self._tables.values())[:1])
        return self.data_bytes * (1 + ("netcdf" in self.grid.formats)) + csv + _MAPS_BYTES * self.with_maps

    def free_bytes(self) -> int:
        return shutil.disk_usage(next(path for path in self._workspace.home.parents if os.path.exists(path))).free  # noqa: PTH110

    def execute(self, workers: int | None, scheduler: str | None, fresh: bool, progress: Progress) -> Outcome:
        self._check_room()
        with workers_for(workers, scheduler) as run_tasks, _disk_errors(self.folder), self._workspace.locked():
            drafts = self._workspace.drafts(fingerprint(self.grid), fresh)
            entries = self._compute(drafts, run_tasks, progress)
            tallies = self._tally(entries)
            release_memory()
            files = self._export(drafts, progress)
            try:
                files |= self._draw(drafts, progress) if self.with_maps else {}
            except OSError:
                raise
            except Exception:  # a fault in a map must not cost the numbers
                self._workspace.publish(files)
                raise
            result = None if {"zarr", "netcdf"} & {*self.grid.formats} else open_result(drafts / "store").load()
            self._publish(files)
            shutil.rmtree(drafts)
        paths = [self.folder / name for name in files]
        return Outcome(open_result(paths[0], lazy=True) if result is None else result, paths, tallies)

    def _check_room(self) -> None:
        names = list(self.names)
        if self.with_maps:
            names += [f"{self.grid.name}_maps/{name}.png" for name in map_names(self.grid.variables, self.grid.sizes)]
        self._workspace.check_free(names)
        needed, free = self.disk_bytes, self.free_bytes()
        if needed > free and needed > free + sum(f.stat().st_size for f in self._workspace.home.rglob("*")):
            raise InputError(
                f"{self.folder}: this run needs up to {size_text(needed)} of disk, and {size_text(free)} is free. "
                "Free some space, choose another folder with -o, or ask for fewer points, variables or formats."
            )

    def _compute(self, drafts: Path, run_tasks: Workers, progress: Progress) -> list[Entry]:
        grid, chunks = self.grid, self.chunks
        work, journal = Work(grid, chunks, ChunkWriter(drafts / "store", drafts)), Journal(drafts / "journal")
        if not (drafts / "store" / ".zmetadata").exists() or not journal.path.exists():
            journal.path.unlink(missing_ok=True)
            lay_out(drafts / "store", grid, self.skeleton, chunks)
        done = {(entry.family, entry.position): entry for entry in journal.entries() if work.is_stored(entry)}
        if done:
            log.warning(f"Resuming: {len(done):,} of {self.block_count:,} blocks are already done.")
        weights = {f.name: [effort(grid, f, model, chunks).nanoseconds for model in grid.models] for f in grid.families}

        def weight(entry: Entry) -> float:
            return weights[entry.family][0 if entry.family == "validity" else entry.position[0]]

        total = sum(prod(block_counts(grid, f, chunks)) * float(np.mean(weights[f.name])) for f in grid.families)
        progress.begin("Computing", total, sum(map(weight, done.values())))
        every = ((family, position) for family in grid.families for position in block_indices(grid, family, chunks))
        with closing(run_tasks(work, (task for task in every if (task[0].name, task[1]) not in done))) as entries:
            for entry in entries:
                journal.add(done.setdefault((entry.family, entry.position), entry))
                progress.advance(weight(entry))
        if not all(map(work.is_stored, done.values())):
            raise RunError(
                f"{self.folder}: some blocks that the workers wrote are not there. Check that they all share this "
                "folder, then run the same command again to resume."
            )
        return list(done.values())

    def _tally(self, entries: list[Entry]) -> list[Counter[str]]:
        tallies: list[Counter[str]] = [Counter() for _ in self.grid.models]
        for entry in entries:
            for key, count in entry.tallies.items():
                tally = tallies[entry.position[0]]
                tally[key] = max(tally[key], count) if key.startswith("most") else tally[key] + count
        for count_name in filter(None, (family.count for family in self.grid.families)):
            if (most := max(tally[f"most {count_name}"] for tally in tallies)) > self.grid.solve.max_roots:
                log.warning(
                    f"{count_name} reaches {most}, past max_roots = {self.grid.solve.max_roots}, so the highest roots "
                    f"are left out. Set max_roots = {most} under [solve]."
                )
        return tallies

    def _export(self, drafts: Path, progress: Progress) -> dict[str, Path]:
        files = {f"{self.grid.name}.zarr": drafts / "store"} if "zarr" in self.grid.formats else {}
        if "netcdf" in self.grid.formats:
            progress.begin("Writing netCDF")
            try:
                exports.write_netcdf(open_result(drafts / "store"), drafts / "netcdf")
            except (RuntimeError, PermissionError) as error:  # how the netCDF library reports a full disk
                (drafts / "netcdf").unlink(missing_ok=True)
                raise OSError(errno.EIO, f"{error}; the disk may be full") from None
            files[f"{self.grid.name}.nc"] = drafts / "netcdf"
        for count, (name, variables) in enumerate(self._tables.items()):
            progress.begin("Writing CSV")
            files[name] = drafts / f"table-{count}"
            exports.write_csv(open_result(drafts / "store"), variables, files[name])
        return files

    def _draw(self, drafts: Path, progress: Progress) -> dict[str, Path]:
        from sweep.maps.canvas import save
        from sweep.maps.page import write_page

        result, files = open_result(drafts / "store"), {}
        names = map_names(self.grid.variables, self.grid.sizes)
        progress.begin("Drawing", len(names) + 1)
        for name in names:
            release_memory()
            save(draw_map(result, name, {}), drafts / f"map-{name}", "png")
            files[f"{self.grid.name}_maps/{name}.png"] = drafts / f"map-{name}"
            progress.advance(1)
        release_memory()
        write_page(result, drafts / "page")
        progress.advance(1)
        return files | {f"{self.grid.name}.html": drafts / "page"}

    def _publish(self, files: dict[str, Path]) -> None:
        self._workspace.publish(files)
        if older := [name for name in self._workspace.written() if name not in files]:
            listed = ", ".join(older[:4]) + (f" and {len(older) - 4} more" if older[4:] else "")
            log.warning(f"Left as they were, from before this run: {listed}.")


@contextmanager
def _disk_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise RunError(
            f"{folder}: cannot write the result: {error.strerror or error}. The finished blocks are kept. "
            "Make room or mend the fault, then run the same command again to resume."
        ) from error
