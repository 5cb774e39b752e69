"""A search from a result that is already whole: its grid is made again, and its cases are kept until it is over."""

import hashlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from sweep.choosing.cells import Cells
from sweep.choosing.findings import Findings, question_of
from sweep.choosing.ranking import rank
from sweep.choosing.weighing import body_of
from sweep.engine.grid import Grid, grid_of_result
from sweep.engine.result.describe import fingerprint
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.runner.workers import workers_for
from sweep.search.cases import Cases, KnownCases, Stage
from sweep.search.searching import check_can_go_on, searched
from sweep.search.space import Space
from sweep.store.workspace import Workspace

_SAME = 0.02  # of a number: more than the releases differ by, where one has not been corrected
_unfinished: dict[str, KnownCases] = {}
"""For the last search that was stopped, if it has no folder for a journal."""


def findings_of(
    cells: Cells, progress: Progress, path: Path | None = None, count: int | None = None, scheduler: str | None = None
) -> Findings:
    """`path` is where the result is saved. It is left as it is."""
    grid = _grid_of(cells)
    key = hashlib.sha256((fingerprint(grid) + question_of(cells)).encode()).hexdigest()[:20]
    with _journal(path, key) as journal, workers_for(count, scheduler) as workers:
        found = KnownCases(journal) if journal else _unfinished.get(key) or KnownCases()
        cases = Cases(Space(cells, grid), workers, found)
        progress.begin("Starting")
        _check_is_unchanged(cases)
        findings = searched(cases, progress)
        _unfinished.clear()
        if findings.is_stopped:
            _unfinished[key] = found
        elif journal:
            journal.unlink(missing_ok=True)
            journal.parent.rmdir()
    return findings


@contextmanager
def cases_of(cells: Cells, count: int | None = None, scheduler: str | None = None) -> Iterator[Cases]:
    with workers_for(count, scheduler) as workers:
        yield Cases(Space(cells, _grid_of(cells)), workers, KnownCases())


@contextmanager
def _journal(path: Path | None, key: str) -> Iterator[Path | None]:
    """Beside the result; or none, if that folder is read-only or another search of the same result has it."""
    with ExitStack() as stack:
        journal = None
        if path:
            workspace = Workspace(path.absolute().parent, f"{path.name}-search")
            try:
                stack.enter_context(workspace.locked())
                journal = workspace.drafts(key, fresh=False) / "cases"
            except (InputError, OSError):
                pass
        yield journal


def _grid_of(cells: Cells) -> Grid:
    about, key = cells.result.attrs, "refine" if cells.choice.refine else "verify"
    if not ("sets" in about and about.get("grid_file")):
        raise InputError(
            f"{key} needs the result of a grid, with its attributes. Give one from sweep.run, or leave it out."
        )
    if not (body := body_of(about)):
        raise InputError(
            f"{key} must compute more orbits, and the result's body cannot be made again here: its gravity file is "
            f"gone or changed, or it was loaded in Python. Run the grid with {key} = true under [choose]."
        )
    grid = grid_of_result(about, body, cells.labels)
    check_can_go_on(cells, grid)
    return grid


def _check_is_unchanged(cases: Cases) -> None:
    """New cases are ranked among the stored cells. So the best of those must be what its grid gives today."""
    cells = cases.space.cells
    places, names = rank(cells).places[:1], tuple(name for name in cells.choice.names if name in cases.grid.variables)
    if not (places.size and cells.choice.refine):
        return
    position = np.column_stack(np.unravel_index(places, cells.shape)).astype(float)
    (found,), stored = cases.compute((Stage(names), position)), cells.at(places, names)
    for name in names:
        if not np.allclose(found[name], stored[name], rtol=_SAME, atol=1e-9, equal_nan=True):
            raise InputError(
                f"the best cell has {name} = {stored[name].item():.6g}, but its grid gives {found[name].item():.6g}: "
                "the result or a file of its grid has been changed, or sweep has. Run the grid again, to refine it."
            )
