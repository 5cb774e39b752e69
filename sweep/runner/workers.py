"""Where tasks run: on local threads, or on a dask.distributed cluster. Only a few are in flight at a time."""

import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from sweep.engine.scheduling.workers import Workers
from sweep.errors import InputError, quoted
from sweep.inputs.machine import available_cores
from sweep.runner import cluster


@contextmanager
def workers_for(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """The scheduler if one is named, else that many threads, else the active Client, else a thread for each core."""
    cores = local_cores(count)
    if scheduler is not None:
        if count is not None:
            raise InputError("both workers and a scheduler are given. Keep one: a cluster has its own workers.")
        with cluster.connect(scheduler) as client:
            yield Workers(partial(cluster.run_tasks, client, {}), cluster.threads(client))
    elif count is None and (active := cluster.active_client()):
        yield Workers(partial(cluster.run_tasks, active, {}), cluster.threads(active))
    else:
        yield Workers(partial(_on_threads, cores), cores, is_local=True)


def local_cores(count: int | None) -> int:
    """The count that was asked for, or else all that this process may use."""
    if count is None:
        return available_cores()
    if isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= 4096:
        raise InputError(f"workers = {quoted(count)} is out of range. Give a whole number of cores, 1 or more.")
    return count


def _on_threads(count: int, work: Any, tasks: Iterator[Any]) -> Generator[Any, None, None]:
    pool, is_over = ThreadPoolExecutor(count), threading.Event()
    running: set[Future[Any]] = set()

    def stop_if_over(_share_done: float) -> None:
        if is_over.is_set():
            raise CancelledError

    try:
        while True:
            running |= {pool.submit(work.do, task, stop_if_over) for task in islice(tasks, 2 * count - len(running))}
            if not running:
                return
            done, running = wait(running, timeout=1, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)
    finally:
        is_over.set()
        pool.shutdown(wait=False, cancel_futures=True)
