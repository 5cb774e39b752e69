"""Running tasks on dask.distributed. Workers write their own chunks, so they must see the output folder."""

import logging
import socket
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from functools import partial
from importlib.util import find_spec
from itertools import count, islice
from typing import Any

from sweep._version import __version__
from sweep.errors import RunError, quoted
from sweep.runner.tasks import Work

log = logging.getLogger("sweep")

_CONNECT_SECONDS = 8
_TASKS_PER_THREAD = 4


def active_client() -> Any:
    try:
        return sys.modules["distributed"].default_client()
    except (KeyError, ValueError):
        return None


def connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise RunError(
            f"cannot reach a scheduler at {quoted(address)} ({error}). "
            "Check that it is running, and give its address as tcp://HOST:PORT."
        ) from None


def threads(client: Any) -> int:
    """All that the workers have; or two, while the cluster is still starting."""
    return max(sum(client.nthreads().values()), 2)


def run_tasks(client: Any, sent: dict[str, Any], work: Any, tasks: Iterator[Any]) -> Generator[Any, None, None]:
    """`sent` keeps the last work and its future, so that the rounds of a search send it only once."""
    from distributed import KilledWorker, as_completed
    from distributed.comm import CommClosedError

    failures = KilledWorker, CancelledError, CommClosedError
    running = as_completed(loop=client.loop)
    try:
        if not client.nthreads():
            log.warning("The cluster has no workers yet. Waiting for one; Ctrl-C stops.")
        if sent.get("work") is not work:
            sent.update(future=_shared(client, work), work=work)
        shared = sent["future"]
        for finished in count():
            if finished % 64 == 0:  # a cluster may grow
                window = _TASKS_PER_THREAD * threads(client)
            for task in islice(tasks, max(window - running.count(), 0)):
                running.add(client.submit(partial(_block, task, __version__), shared, pure=False))
            if running.is_empty():
                return
            yield next(running).result()
    except Exception as error:
        if not (isinstance(error, failures) or client.status != "running"):  # a closed client's error has no fixed type
            raise
        raise RunError(f"the cluster failed ({error!r}). Run the same command again to resume.") from None
    finally:
        for future in list(running.futures):
            future.release()


def _shared(client: Any, work: Any) -> Any:
    """Only functions that a worker can import are sent. A lambda travels as bytecode, which crashes another Python."""
    for worker, package in client.run(find_spec, "sweep").items():
        if package is None:
            raise RunError(f"the worker at {worker} does not have sweep. Install orbit-sweep {__version__} there.")
    return client.submit(partial(work.__class__, *work), pure=False)  # a task, so it is remade if its worker dies


def _block(task: Any, version: str, work: Any) -> Any:
    if version != __version__:
        raise RunError(f"{socket.gethostname()} has sweep {__version__}, not {version}. Install the same everywhere.")
    if isinstance(work, Work) and not work.writer.store.is_dir():
        raise RunError(
            f"the worker on {socket.gethostname()} cannot see the output folder {work.writer.scratch.parents[2]}. "
            "Choose one with -o on a file system that all workers share, under the same path."
        )
    return work.do(task)
