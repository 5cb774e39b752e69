"""How a run reports on itself."""

from typing import Protocol


class Progress(Protocol):
    """Told how a run is going."""

    def begin(self, stage: str, total: float | None = None, done: float = 0) -> None:
        """A stage starts, with `done` of its `total` effort already behind it."""

    def advance(self, amount: float) -> None:
        """That much more of the stage's effort is done."""


class Quiet:
    def begin(self, stage: str, total: float | None = None, done: float = 0) -> None:
        pass

    def advance(self, amount: float) -> None:
        pass
