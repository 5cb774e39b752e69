"""The command line: parse, call, report. Each command's module is imported only when it is run."""

import gc
import logging
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from sweep.cli.arguments import parse
from sweep.errors import InputError, RunError, SearchStopped
from sweep.reporting.notes import forget
from sweep.runner.memory import reuse_freed_memory


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(f"note: {record.getMessage()}", file=sys.stderr)  # whatever stderr is now: a progress bar replaces it


def call(argv: Sequence[str]) -> int:
    """Run a command, and return its exit status: 0 done, 2 bad input, 1 any other failure, 130 interrupted."""
    log, notes = logging.getLogger("sweep"), _Notes()
    log.addHandler(notes)
    forget()
    try:
        arguments = parse(argv)
        import_module(f"sweep.cli.{arguments.command}").command(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt as stop:
        can_resume = argv[:1] == ["run"] or isinstance(stop, SearchStopped)
        resume = " Run the same command again to resume." if can_resume else ""
        sys.stdout.flush()
        print(f"Interrupted.{resume}", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (InputError, RunError, OSError, MemoryError) as error:
        print(f"error: {error or 'out of memory'}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except Exception as error:
        if os.environ.get("SWEEP_DEBUG"):
            raise
        print(f"error: a fault in sweep: {error!r}. Set SWEEP_DEBUG=1 to see where.", file=sys.stderr)
        return 1
    finally:
        log.removeHandler(notes)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    """The entry point of a process of its own."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell has it ignored in a background job
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # as from a batch system's time limit
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # sweep has threads of its own, and BLAS's spin while idle
    reuse_freed_memory()
    gc.set_threshold(100_000)  # the imports make many objects and no garbage
    sys.setswitchinterval(2e-4)  # a thread that comes back from compiled code would wait 5 ms for its turn
    status = call(sys.argv[1:] if argv is None else list(argv))
    if status == 130:  # do not wait for threads that are deep in a block
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()  # or the interpreter spends a second sweeping on its way out
    return status
