"""A run's choice, made from the whole store: any pruning, the mask `feasible`, any search, and the shortlist."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sweep.engine.scheduling.chunks import boxes
from sweep.engine.scheduling.workers import Workers
from sweep.errors import SearchStopped
from sweep.reporting.progress import Progress
from sweep.runner.tasks import Work
from sweep.store.reading import open_result
from sweep.store.zarr_store import lay_out
from sweep.study.choice import FEASIBLE, Choice

if TYPE_CHECKING:
    from sweep.choosing.findings import Findings
    from sweep.choosing.shortlist import Decision

_PRINTED = 5  # rows; twice as many of a trade-off


class RunChoice(NamedTuple):
    decision: "Decision"
    table: Path  # a draft
    text: str


def make_choice(
    work: Work, attributes: dict[str, Any], workers: Workers, saved_as: Path | None, progress: Progress
) -> RunChoice:
    """`saved_as` is where the user will find the result, if it is kept in a form that sweep opens."""
    from sweep.choosing import reporting
    from sweep.choosing.shortlist import Decision, as_in_a_run

    assert work.grid.choice
    choice, store = as_in_a_run(work.grid.choice), work.writer.store
    findings = _searched(work, choice, attributes, workers, progress) if choice.prune or choice.goes_on else None
    if findings and findings.is_stopped:
        saved_as = None
    else:
        _write_feasible(work, choice, progress)
    decision = Decision(open_result(store), choice, progress, work.grid.body, findings)
    text = reporting.as_text(decision, 2 * _PRINTED if len(choice.aims) > 1 else _PRINTED, saved_as)
    if findings and findings.is_stopped:
        raise SearchStopped(text)
    reporting.write_csv(decision.shortlist, store.with_name("shortlist"))
    return RunChoice(decision, store.with_name("shortlist"), text)


def _searched(
    work: Work, choice: Choice, attributes: dict[str, Any], workers: Workers, progress: Progress
) -> "Findings":
    """The store's attributes then keep what it has found."""
    from sweep.choosing.cells import Cells
    from sweep.choosing.findings import Findings, question_of
    from sweep.choosing.words import stored_attributes
    from sweep.search.cases import Cases, KnownCases
    from sweep.search.pruning import Pruning
    from sweep.search.searching import searched
    from sweep.search.space import Space

    cells = Cells(open_result(work.writer.store).drop_vars(FEASIBLE), choice)
    cases = Cases(Space(cells, work.grid), workers, KnownCases(work.writer.scratch / "cases"))
    findings = Findings(question_of(cells), choice.top)
    if choice.prune:
        pruning = Pruning(cases)
        try:
            pruning.run(progress)
        except KeyboardInterrupt:
            findings = replace(findings, is_stopped=True)
        for name, values in pruning.variables.items():
            _write(work, name, values)
    if choice.goes_on and not findings.is_stopped:
        findings = searched(cases, progress)
    lay_out(work.writer.store, work.grid, attributes | stored_attributes(findings), work.chunks)
    return findings


def _write(work: Work, name: str, values: np.ndarray) -> None:
    chunk = tuple(work.chunks[dim] for dim in work.grid.dims_by_variable[name])
    for box in boxes(values.shape, chunk):
        work.writer.write(name, _index_of(box, chunk), chunk, values[box])


def _write_feasible(work: Work, choice: Choice, progress: Progress) -> None:
    from sweep.choosing.cells import Cells

    cells = Cells(open_result(work.writer.store).drop_vars(FEASIBLE), choice)
    chunk = tuple(work.chunks[dim] for dim in cells.dims)
    progress.begin("Testing the requirements", work.grid.size_of(cells.dims))
    for box in boxes(cells.shape, chunk):
        feasible = cells.part(box).feasible
        work.writer.write(FEASIBLE, _index_of(box, chunk), chunk, feasible)
        progress.advance(feasible.size)


def _index_of(box: tuple[slice, ...], chunk: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(each.start // length for each, length in zip(box, chunk, strict=True))
