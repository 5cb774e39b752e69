"""Notes to the user. They go to the logger "sweep", and so by default to standard error."""

import logging
from collections.abc import Hashable

log = logging.getLogger("sweep")

_said: set[Hashable] = set()


def say_once(note: str, key: Hashable = None) -> None:
    """Log a note, unless it has been said in this process: or one with the same `key`, if that is given.

    So a call in a loop does not repeat itself. Results keep their notes, whether or not they were logged.
    """
    if (key or note) not in _said:
        _said.add(key or note)
        log.warning(note)


def forget() -> None:
    _said.clear()
