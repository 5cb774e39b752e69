"""Filling the draft store: every block that an earlier try has not finished."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from math import prod
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from sweep.engine.families import FAMILIES
from sweep.engine.grid import Grid
from sweep.engine.scheduling.chunks import block_counts, block_indices, effort
from sweep.engine.scheduling.workers import Workers
from sweep.errors import RunError
from sweep.reporting.progress import Progress
from sweep.runner.tasks import Work
from sweep.store.journal import FinishedBlock, Journal
from sweep.store.zarr_store import lay_out

log = logging.getLogger("sweep")


class Filled(NamedTuple):
    tallies: list[Counter[str]]  # for each harmonic set
    checksums: dict[Path, int]  # of each chunk


def fill(work: Work, attributes: dict[str, Any], workers: Workers, progress: Progress) -> Filled:
    """Make the store whole, but for what is to be pruned.

    Nothing that an earlier try left is trusted: it is checked, or written again.
    """
    grid, chunks, writer = work
    families = [family for family in grid.families if not (family.can_fly and grid.choice and grid.choice.prune)]
    journal = Journal(writer.scratch / "journal")
    lay_out(writer.store, grid, attributes, chunks)
    done = {(entry.family, entry.position): entry for entry in _intact(work, journal.entries(), progress)}
    counts = {family.name: prod(block_counts(grid, family, chunks)) for family in families}
    if done:
        log.warning(f"Resuming: {len(done):,} of {sum(counts.values()):,} blocks are already done.")
    weights = {f.name: [effort(grid, f, model, chunks).nanoseconds for model in grid.models] for f in grid.families}

    def weight(entry: FinishedBlock) -> float:
        return weights[entry.family][entry.position[0] if "harmonics" in FAMILIES[entry.family].dims else 0]

    total = sum(count * fmean(weights[name]) for name, count in counts.items())
    behind, threads = sum(map(weight, done.values())), min(workers.threads, sum(counts.values()) or 1)
    progress.begin("Computing", total, behind, seconds=(total - behind) / 1e9 / threads)
    every = ((family, position) for family in families for position in block_indices(grid, family, chunks))
    with closing(workers.run(work, (task for task in every if (task[0].name, task[1]) not in done))) as entries:
        for entry in entries:
            journal.add(done.setdefault((entry.family, entry.position), entry))
            progress.advance(weight(entry))
    if not all(map(work.is_stored, done.values())):
        raise RunError(
            f"some blocks that the workers wrote are not in {writer.store}. Check that they all share this folder, "
            "then run the same command again to resume."
        )
    pairs = (zip(work.files_of(entry), entry.checksums, strict=True) for entry in done.values())
    return Filled(_tally(grid, done.values()), dict(chain.from_iterable(pairs)))


def _intact(work: Work, entries: list[FinishedBlock], progress: Progress) -> Iterator[FinishedBlock]:
    if entries:
        progress.begin("Checking the finished blocks", len(entries))
    for entry in entries:
        if work.is_intact(entry):
            yield entry
        progress.advance(1)


def _tally(grid: Grid, entries: Iterable[FinishedBlock]) -> list[Counter[str]]:
    tallies: list[Counter[str]] = [Counter() for _ in grid.models]
    for entry in entries:
        for key, count in entry.tallies.items():
            tally = tallies[entry.position[0]]
            tally[key] = max(tally[key], count) if key.startswith("most") else tally[key] + count
    for name in filter(None, (family.count for family in grid.families)):
        if (most := max(tally[f"most {name}"] for tally in tallies)) > grid.solve.max_roots:
            log.warning(
                f"{name} reaches {most}, past max_roots = {grid.solve.max_roots}, so the highest roots are left out. "
                f"Set max_roots = {most} under [solve]."
            )
    grazing = sum(tally["graze"] for tally in tallies)
    if grazing and not any(watcher.sees_terrain for watcher in grid.watchers):
        peak = grid.body.surroundings.highest_peak
        name = "min_altitude_p05" if "min_altitude_p05" in grid.variables else "min_altitude"
        log.warning(f"Caution: {grazing:,} survivors come below {peak:g} km, the height of the mountains. See {name}.")
    return tallies
