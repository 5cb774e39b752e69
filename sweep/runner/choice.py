"""A run's choice, made from the whole store: the mask `feasible`, and the shortlist."""

from pathlib import Path
from typing import NamedTuple

from sweep.engine.gridfile.choice import FEASIBLE, Choice
from sweep.engine.scheduling.chunks import boxes
from sweep.reporting.progress import Progress
from sweep.runner.tasks import Work
from sweep.store.reading import open_result

_PRINTED = 5
_WHOLE_TRADE_OFF = 500  # rows of the file, unless `top` is given


class Chosen(NamedTuple):
    table: Path  # a draft
    text: str


def make_choice(work: Work, choice: Choice, progress: Progress) -> Chosen:
    from sweep.choosing import reporting
    from sweep.choosing.shortlist import shortlist

    _write_feasible(work, choice, progress)
    is_trade_off = len(choice.aims) > 1
    if is_trade_off and "top" not in choice.model_fields_set:
        choice = choice.model_copy(update={"top": _WHOLE_TRADE_OFF})
    result, table = open_result(work.writer.store), work.writer.store.with_name("shortlist")
    rows = shortlist(result, choice, progress, work.grid)
    reporting.write_csv(rows, table)
    return Chosen(table, reporting.as_text(rows, result, choice, 2 * _PRINTED if is_trade_off else _PRINTED))


def _write_feasible(work: Work, choice: Choice, progress: Progress) -> None:
    from sweep.choosing.cells import Cells

    cells = Cells(open_result(work.writer.store).drop_vars(FEASIBLE), choice)
    chunk = tuple(work.chunks[dim] for dim in cells.dims)
    progress.begin("Testing the requirements", work.grid.size_of(cells.dims))
    for box in boxes(cells.shape, chunk):
        feasible = cells.part(box).feasible
        index = tuple(each.start // length for each, length in zip(box, chunk, strict=True))
        work.writer.write(FEASIBLE, index, chunk, feasible)
        progress.advance(feasible.size)
