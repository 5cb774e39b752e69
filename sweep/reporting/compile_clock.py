"""The time that this process has spent compiling, so that progress reports can leave it out of their estimates."""

import time


class CompileClock:
    """Compilations nest, as a function compiles those that it calls. They never overlap: numba holds one lock."""

    def __init__(self) -> None:
        self._depth, self._since, self._finished = 0, 0.0, 0.0

    @property
    def is_running(self) -> bool:
        return self._depth > 0

    @property
    def seconds(self) -> float:
        return self._finished + (time.monotonic() - self._since if self.is_running else 0)

    def start(self) -> None:
        if not self.is_running:
            self._since = time.monotonic()
        self._depth += 1

    def stop(self) -> None:
        self._finished, self._since = self.seconds, time.monotonic()
        self._depth -= 1


COMPILING = CompileClock()
