"""Where tasks run: on local threads, or on a dask.distributed cluster. Only a few are in flight at a time."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice

from sweep.errors import InputError, quoted
from sweep.runner import cluster
from sweep.runner.tasks import Task, Work
from sweep.store.journal import Entry

Workers = Callable[[Work, Iterator[Task]], Generator[Entry, None, None]]
"""Runs tasks, and yields each one's entry as it ends."""


@contextmanager
def workers_for(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """The scheduler if one is named, else that many threads, else the active Client, else a thread for each core."""
    if count is not None and (isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= 4096):
        raise InputError(f"workers = {quoted(count)} is out of range. Give a whole number of cores, 1 or more.")
    if scheduler is not None:
        if count is not None:
            raise InputError("both workers and a scheduler are given. Keep one: a cluster has its own workers.")
        with cluster.connect(scheduler) as client:
            yield partial(cluster.run_tasks, client)
    elif count is None and (active := cluster.active_client()):
        yield partial(cluster.run_tasks, active)
    else:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        yield partial(_on_threads, count or cores)


def _on_threads(count: int, work: Work, tasks: Iterator[Task]) -> Generator[Entry, None, None]:
    pool = ThreadPoolExecutor(count)
    running: set[Future[Entry]] = set()
    try:
        while running := running | {pool.submit(work.do, task) for task in islice(tasks, 2 * count - len(running))}:
            done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
