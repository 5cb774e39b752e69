"""What a search has found, as data. A result keeps it in an attribute, so that it need not be found again."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from sweep.choosing.cells import Cells
from sweep.study.choice import as_numbers

ATTRIBUTE = "search"


class Binding(NamedTuple):
    """A requirement that holds the first row back. The rest are set if a case was found that gains by easing it."""

    requirement: str
    eased: str = ""
    aim: str = ""
    value: float = 0.0  # of that aim


class FlightCheck(NamedTuple):
    """Of one row."""

    where: dict[str, Any]  # its coordinates
    values: dict[str, float]  # in flight
    failed: list[str]  # requirements
    samples: int
    are_samples_flown: bool
    odds: float  # the least that they show


@dataclass
class Findings:
    question: str  # as `question_of` gives it
    top: int
    is_refined: bool = False
    is_verified: bool = False
    rows: list[dict[str, Any]] = field(default_factory=list)  # that the result lacks: the numbers of each, by name
    positions: list[list[float]] = field(default_factory=list)  # of those, as in search/space.py
    cases: int = 0  # that were computed to find them
    has_every_cell: bool = False  # whether it has computed any that were pruned
    free_axes: list[str] = field(default_factory=list)
    bindings: list[Binding] = field(default_factory=list)
    checks: list[FlightCheck] = field(default_factory=list)  # in turn. Only the last can have passed
    rejected: list[int] = field(default_factory=list)  # flat indices of cells that failed, if a later row passed
    is_stopped: bool = False

    @property
    def has_passed(self) -> bool:
        return bool(self.checks) and not self.checks[-1].failed

    def as_text(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))


def question_of(cells: Cells) -> str:
    """A digest of the needs, the aims and the cells. A selection from a result asks another question."""
    digest = hashlib.sha256(json.dumps([cells.choice.as_keys(), cells.sizes]).encode())
    for values in (cells.result[dim].values for dim in cells.dims):
        digest.update(as_numbers(values).tobytes() if values.dtype.kind in "fiM" else str([*map(str, values)]).encode())
    return digest.hexdigest()[:20]


def stored_findings(cells: Cells) -> Findings | None:
    """Those of the result, if they are for the same question."""
    if ATTRIBUTE not in cells.result.attrs:
        return None
    keys: Mapping[str, Any] = json.loads(cells.result.attrs[ATTRIBUTE])
    records = {"bindings": [Binding(*x) for x in keys["bindings"]], "checks": [FlightCheck(*x) for x in keys["checks"]]}
    return Findings(**{**keys, **records}) if keys["question"] == question_of(cells) else None
