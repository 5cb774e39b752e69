"""How long work reports on itself: in stages, each with a bar and the time that is left."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Self

from sweep.reporting.compile_clock import COMPILING

log = logging.getLogger("sweep")

_TICK = 0.25  # seconds between looks at whether there is something to show
_SILENCE = 60.0  # seconds after which a line is said again, to show that the work goes on
_TRUST = 5.0  # seconds of measured work that count as much as the estimate made beforehand


class Progress:
    """Use it in a `with` block. It is silent for `patience` seconds, and then writes a line every `interval`.

    The lines come from a thread of their own, so they go on while the work is deep in one long call.
    """

    def __init__(
        self,
        write: Callable[[str], object] = log.warning,
        patience: float = 4,
        interval: float = 5,
    ) -> None:
        self._write, self._interval = write, interval
        self._opened = self._written = time.monotonic()
        self._next_line, self._last_line = self._opened + patience, ""
        self._over, self._showing = threading.Event(), threading.Lock()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        self.stage = ""
        self._total = self._first = self._done = self._started = self._advanced = self._expected = 0.0

    def __enter__(self) -> Self:
        self._ticker.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._showing:  # no line comes after this. To wait for the thread would take longer than a short flight
            self._over.set()

    def begin(self, stage: str, total: float = 0, done: float = 0, seconds: float = 0) -> None:
        """A stage starts, with `done` of its `total` effort behind it. The rest is expected to take `seconds`."""
        self._total, self._first, self._done, self._expected = total, done, done, seconds
        self._started = self._advanced = _working_time()
        self.stage = stage

    def advance(self, amount: float) -> None:
        """That much more of the stage's effort is done."""
        self.reach(self._done + amount)

    def reach(self, done: float) -> None:
        """That much of the stage's effort is done in all."""
        self._done, self._advanced = done, _working_time()

    @property
    def share(self) -> float | None:
        return min(self._done / self._total, 1) if self._total else None

    def seconds_left(self) -> float | None:
        """From the pace so far, without the time spent compiling. Early on, the expected pace steadies it."""
        worked, done, left = self._advanced - self._started, self._done - self._first, self._total - self._done
        if self._expected:
            worked, done = worked + _TRUST, done + _TRUST * (self._total - self._first) / self._expected
        elif worked < 1 or not done:
            return None
        return max(left * worked / done - (_working_time() - self._advanced), 0) if done else 0

    def remark(self) -> str:
        if COMPILING.is_running:
            return "compiling, which is done only once"
        seconds = self.seconds_left()
        return "" if seconds is None or seconds < 1 else f"{_clock(seconds)} left"

    def show(self) -> None:
        """Called at every tick, once there is a stage. A line that has nothing new comes seldom, with the time."""
        now = time.monotonic()
        if now < self._next_line:
            return
        self._next_line, share = now + self._interval, self.share
        bar = "..." if share is None else f"[{'#' * round(20 * share):.<20}] {share:4.0%}"
        line = f"{self.stage} {bar}  {self.remark()}".rstrip()
        if line != self._last_line:
            self._last_line, self._written = line, now
            self._write(line)
        elif now >= self._written + _SILENCE:
            self._written = now
            self._write(f"{line}  ({_clock(now - self._opened)} so far)")

    def _tick(self) -> None:
        while not self._over.wait(_TICK):
            with self._showing:
                if self.stage and not self._over.is_set():
                    self.show()


def _clock(seconds: float) -> str:
    """Minutes and seconds, up to an hour."""
    return f"{seconds // 60:.0f}:{int(seconds % 60):02d}" if seconds < 3600 else duration_text(seconds)


def duration_text(seconds: float) -> str:
    """To two digits, in a unit that suits it."""
    units = ("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)
    unit, length = next((each for each in units if seconds > 2 * each[1]), ("seconds", 1))
    return f"{float(f'{seconds / length:.2g}'):,.0f} {unit}"


def _working_time() -> float:
    """A clock that stands still while code is being compiled."""
    return time.monotonic() - COMPILING.seconds
