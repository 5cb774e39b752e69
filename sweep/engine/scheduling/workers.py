"""What a run and a search need of their workers. runner/workers.py makes them, from threads or a cluster."""

from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple


class Workers(NamedTuple):
    """`run` takes some work, which is a NamedTuple, and its tasks. It yields `work.do(task, on_progress)` for each."""

    run: Callable[[Any, Iterator[Any]], Generator[Any, None, None]]
    threads: int
    is_local: bool = False
