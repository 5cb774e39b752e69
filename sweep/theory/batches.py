"""Taking many orbits a batch at a time, so that memory does not grow with their number."""

from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from sweep.reporting.shares import OnProgress, part_of

Answer = TypeVar("Answer")

_ROWS_AT_ONCE = 400_000  # of histories
_FEWEST_ORBITS = 8  # to fill the lanes


def batches(
    count: int, rows_each: float, on_progress: OnProgress, most: float = np.inf
) -> Iterator[tuple[slice, OnProgress]]:
    """Runs of orbits whose histories fit in memory, each with its part of the progress. There is one at least."""
    size, whole = int(min(max(_ROWS_AT_ONCE / max(rows_each, 1), _FEWEST_ORBITS), most)), max(count, 1)
    for first in range(0, whole, size):
        yield slice(first, first + size), part_of(on_progress, first / whole, min(size, whole - first) / whole)


def side_by_side(
    searches: Sequence[Generator[Any, Any, Answer]], run: Callable[[list[Any], np.ndarray], Any]
) -> list[Answer]:
    """Carry on several searches at once, so that the trials of each round fill the lanes together.

    A search yields its next trials, is sent what each gave, and at last returns its answer. `run` gets a round's
    trials, with the index of the search that wants each.
    """
    answers: dict[int, Answer] = {}
    replies: dict[int, Any] = dict.fromkeys(range(len(searches)))
    while True:
        wanted = {}
        for n, reply in replies.items():
            try:
                wanted[n] = searches[n].send(reply)
            except StopIteration as end:
                answers[n] = end.value
        if not wanted:
            return [answers[n] for n in range(len(searches))]
        counts = [len(trials) for trials in wanted.values()]
        found = run([trial for trials in wanted.values() for trial in trials], np.repeat(list(wanted), counts))
        replies = {n: found[end - count : end] for n, count, end in zip(wanted, counts, np.cumsum(counts), strict=True)}
