"""sweep run"""

import logging
import sys
import time
from argparse import Namespace
from collections import Counter
from typing import TYPE_CHECKING

from sweep.cli.report import progress_report
from sweep.engine.grid import Grid, load_grid
from sweep.errors import SearchStopped, size_text
from sweep.labels import quantity
from sweep.reporting.notes import say_once
from sweep.reporting.progress import duration_text
from sweep.reporting.tables import table
from sweep.study.apsides import valid_count

if TYPE_CHECKING:
    from sweep.runner.job import Job

_LONG_WAIT = 180  # seconds, from which the notes come before the work, and whole


def command(arguments: Namespace) -> None:
    started = time.monotonic()
    grid = load_grid(arguments.grid)  # before the heavy imports, so that a wrong file is refused at once
    from sweep.engine.result.concerns import notes_in_brief
    from sweep.runner.job import Job

    job = Job(grid, arguments.out, with_maps=not arguments.no_maps)
    if arguments.dry_run:
        _ = job.attributes  # which logs the notes
        print(_plan(job, arguments.workers))
        if job.disk_bytes > (free := job.free_bytes()):
            logging.getLogger("sweep").warning(f"Only {size_text(free)} is free there, so the run would be refused.")
        return
    is_brief = not arguments.full and job.seconds(arguments.workers) < _LONG_WAIT
    job.says_notes = not is_brief
    try:
        with progress_report(patience=0) as progress:
            outcome = job.execute(arguments.workers, arguments.scheduler, arguments.fresh, progress, has_helpers=True)
    except SearchStopped as stop:
        print(stop.text)
        raise
    if outcome.choice:
        print(f"{outcome.choice}\n", flush=True)
    took = f"{grid.points:,} points in {time.monotonic() - started:.1f} s"
    print("\n".join([took, *_tallies(grid, outcome.tallies)]), file=sys.stderr)
    for note in notes_in_brief(job.attributes, is_chosen=bool(grid.choice)) if is_brief else ():
        say_once(note)
    maps = [path for path in outcome.files if path.suffix == ".png"]
    lines = ["Wrote", *(f"  {path}" for path in outcome.files if path not in maps)]
    if maps:  # the overview is the first
        lines += [f"  {maps[0].parent} ({len(maps)} map{'s' if len(maps) > 1 else ''})", f"Start with {maps[0]}"]
    print("\n".join(lines), file=sys.stderr)


def _plan(job: "Job", workers: int | None) -> str:
    grid, (search, seconds) = job.grid, job.search_plan(workers)
    rows = [
        ["shape", " × ".join(f"{size:,} {dim}" for dim, size in grid.sizes.items() if dim != "root")],
        ["points", f"{grid.points:,}"],
        ["samples", f"{grid.samples:,} for each point; {grid.samples * grid.points:,} in all" if grid.samples else ""],
        ["variables", ", ".join(grid.dims_by_variable)],
        [
            "blocks",
            f"{job.block_count:,}, in chunks of " + " × ".join(str(n) for d, n in job.chunks.items() if d != "root"),
        ],
        *search,
        ["time", f"roughly {_duration(job.seconds(workers) + seconds)}"],
        ["size", f"{size_text(job.data_bytes)} of data; up to {size_text(job.disk_bytes)} on disk"],
        [
            "files",
            ", ".join(str(job.folder / name) for name in dict.fromkeys(name.split("/")[0] for name in job.names)),
        ],
    ]
    return table([row for row in rows if row[1]], text_columns=2)


def _duration(seconds: float) -> str:
    return duration_text(seconds) + (", and up to 30 more if it has to compile" if seconds <= 120 else "")


def _tallies(grid: Grid, tallies: list[Counter[str]]) -> list[str]:
    """A row for each set: shares of its orbits, and then totals, with those of failures last."""
    shares = [name for name in grid.variables if quantity(name).share]
    totals = [name for name in grid.variables if quantity(name).total]
    totals.sort(key=lambda name: quantity(name).dtype == "bool")
    if not (shares or totals) or (grid.choice and grid.choice.prune):  # its cells are then no fair sample
        return []
    is_solved = "start_e" in grid.variables
    headings = {"starts": "orbits found"} if is_solved else {}
    headings |= {name: quantity(name).total for name in totals}
    rows = [["set", *(quantity(name).share for name in shares), *headings.values()]]
    for model, tally in zip(grid.models, tallies, strict=True):
        counts = (tally["starts"] if is_solved else _orbit_count(grid, name) for name in shares)
        percentages = [f"{tally[name] / max(count, 1):.2%}" for name, count in zip(shares, counts, strict=True)]
        rows.append([model.label, *percentages, *(f"{tally[name]:,}" for name in headings)])
    if not shares:
        return [table(rows)]
    if is_solved:
        return [
            table(rows),
            "Shares are of the orbits found. Any other cell has no orbit of the kind that [solve] asks for.",
        ]
    most = max(_orbit_count(grid, name) for name in shares)
    return [table(rows), f"Shares are of each set's {most:,} orbits that clear the surface."]


def _orbit_count(grid: Grid, variable: str) -> int:
    """Of one set's cells that clear the surface. The first three dimensions give the set, a and e."""
    dims = grid.dims_by_variable[variable]
    return valid_count(grid.axes, grid.body.surface_radius) * grid.size_of(dims[3:])
