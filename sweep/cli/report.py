"""Tables and progress for a terminal or a log."""

import sys
from collections.abc import Sequence
from functools import partial

from sweep.reporting.progress import Progress


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns, never wrapped or cut, whatever the terminal's width: text to the left, numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = ([f"{cell:{'<' if k < text_columns else '>'}{widths[k]}}" for k, cell in enumerate(row)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in cells)


def progress_report(patience: float) -> Progress:
    """A live bar on a terminal; in a log, a line now and then, after `patience` seconds."""
    return _LiveBar() if sys.stderr.isatty() else Progress(partial(print, file=sys.stderr), patience)


class _LiveBar(Progress):
    def __init__(self) -> None:
        from rich import progress
        from rich.console import Console

        super().__init__()
        stage, remark = (progress.TextColumn(f"{{task.fields[{x}]}}", markup=False) for x in ("stage", "remark"))
        columns = stage, progress.BarColumn(), progress.TaskProgressColumn(), remark
        console = Console(stderr=True, markup=False, emoji=False, highlight=False)  # file names are plain text
        self._live = progress.Progress(*columns, console=console, transient=True, redirect_stdout=False)
        self._shown = ""

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._live.stop()

    def show(self) -> None:
        stage, share = self.stage, self.share
        if stage != self._shown:
            self._shown = stage
            self._live.start()
            for task in self._live.task_ids:
                self._live.remove_task(task)
            self._live.add_task("", total=None if share is None else 1, stage=stage, remark="")
        self._live.update(self._live.task_ids[0], completed=share, remark=self.remark())
