"""How the theory reports on long work: it calls a function with the share that is done, several times a second."""

from collections.abc import Callable

OnProgress = Callable[[float], object]
"""It may raise, to stop the work."""


def no_progress(share: float) -> None:
    """For work that nobody is watching."""


def part_of(on_progress: OnProgress, start: float, length: float) -> OnProgress:
    """For a piece of work that takes the whole from `start` to `start` + `length`."""
    return lambda share: on_progress(start + share * length)
