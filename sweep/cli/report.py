"""Tables and progress for a terminal or a log."""

import sys
import time
from collections.abc import Sequence
from typing import Any, Self

_LOG_SECONDS = 5


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """Aligned columns, never wrapped or cut, whatever the terminal's width: text to the left, numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    cells = ([f"{cell:{'<' if k < text_columns else '>'}{widths[k]}}" for k, cell in enumerate(row)] for row in rows)
    return "\n".join("  ".join(row).rstrip() for row in cells)


class ProgressBar:
    """A live bar on a terminal; in a log, a line now and then."""

    def __init__(self) -> None:
        self._live: Any = None
        self._stage, self._total = "", 0.0
        self._first = self._done = self._started = self._shown = 0.0

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            columns = ("{task.description}", progress.BarColumn(), progress.TaskProgressColumn(), "{task.fields[left]}")
            self._live = progress.Progress(
                *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def begin(self, stage: str, total: float | None = None, done: float = 0) -> None:
        self._stage, self._total, self._first, self._done = stage, total or 0, done, done
        self._started, self._shown = time.monotonic(), 0.0
        if self._live:
            for task in self._live.task_ids:
                self._live.remove_task(task)
            self._live.add_task(stage, total=total, completed=done, left="")
        elif not total:
            print(stage, file=sys.stderr)

    def advance(self, amount: float) -> None:
        was_done, now = self._done, time.monotonic()
        self._done += amount
        share = min(self._done / self._total, 1)
        seconds = (now - self._started) * max(self._total - self._done, 0) / max(self._done - self._first, 1e-9)
        is_known = self._done - self._first > 0.05 * (self._total - self._first) or now - self._started > 3
        left = f"{seconds // 60:.0f}:{int(seconds % 60):02d} left" if is_known else ""
        if self._live:
            self._live.update(self._live.task_ids[0], completed=self._done, left=left)
        elif now - self._shown > _LOG_SECONDS or was_done < (1 - 1e-9) * self._total <= self._done:
            self._shown = now
            print(f"{self._stage} [{'#' * round(20 * share):.<20}] {share:4.0%}  {left}".rstrip(), file=sys.stderr)
