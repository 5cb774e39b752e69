"""What a row of WATCHERS says of one watcher: what it gives, needs and costs. This module stays light."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs.options import OptionTable
from sweep.inputs.quantities import Quantity
from sweep.theory.watchers.request import Request


class Tolerance(NamedTuple):
    """Two values agree if they differ by no more than `absolute`, in their own unit, plus a `share` of the smaller."""

    absolute: float = 0.0
    share: float = 0.05

    def allows(self, one: float, other: float) -> bool:
        is_same = one == other or (np.isnan(one) and np.isnan(other))
        return bool(is_same or abs(one - other) <= self.absolute + self.share * min(abs(one), abs(other)))


class Reads(NamedTuple):
    """A table of settings that a watcher needs. Naming it here makes it a part of every study."""

    table: type[OptionTable]
    check: Callable[[Any, Body, Sequence[Model], float], list[str]] | None = None  # against the body and the days
    if_missing: str = ""  # what follows "needs"


@dataclass(frozen=True, eq=False)
class Watcher:
    name: str
    variables: Mapping[str, Quantity] = field(default_factory=dict)  # those that a grid can ask for
    details: Mapping[str, Quantity] = field(default_factory=dict)  # those that only `sweep orbit` gives
    module: str = ""  # if it shares one. Its function there has its own name
    is_together: bool = False
    """If so, the module's `watch_together` gives in one call what is asked of all its watchers, for every variant."""
    reads: Reads | None = None
    does_without: bool = False  # it reads that table only if there is one
    depends_on: Callable[[Any], Collection[str]] | None = None  # from that table: which of its keys, if not all
    parts: Callable[[Request], list[str]] | None = None
    """The variables that it adds up. They are watched first, and its module's `summed_up` gets them for a track."""
    only_in_flight: tuple[str, ...] = ()  # variables that need flight, and come with whatever else is flown
    check: Callable[[str, Body, Model, Request], None] | None = None  # raises an InputError if it cannot be had
    attributes: Callable[[Model, Request], dict[str, Any]] | None = None  # what it adds to those of a grid's result
    takes_any_date: bool = False  # it reads neither the sky nor a flight's elements, so it sees all dates together
    sees_terrain: bool = False  # so that there is no need to caution about it
    depends_on_longitude: bool = False  # so that it is shown a flight of any orbit that is in step with the spin
    flight_note: str = ""  # for one that stays with the mean theory when the rest are flown
    tolerances: Mapping[str, Tolerance] = field(default_factory=dict)  # against flight, where not the usual one
    map_note: str = ""  # under its maps; it may name the result's attributes in braces

    # What it costs: nanoseconds for each orbit and day, and evolutions of its own.
    nanoseconds: float = 0
    nanoseconds_a_pass: float = 0  # and for each revolution of each craft, at each site or variant of the area
    nanoseconds_an_orbit: float = 0  # and whatever the span
    evolutions: int = 0
    follows_samples: bool = False  # each of which costs as much as its start

    # In the reply of `sweep orbit`: a heading, and a label and a format for each line under it.
    heading: str = "Evolution"
    lines: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    json_keys: Mapping[str, str] = field(default_factory=dict)  # where those are not the names

    @property
    def quantities(self) -> dict[str, Quantity]:
        return {**self.variables, **self.details}

    def verifies(self, variable: str) -> bool:
        """Whether `--verify` flies for it too. It must have a line in the reply, and samples would take too long."""
        return variable in self.lines and not (self.flight_note or self.follows_samples or self.parts)

    def check_can_give(self, variable: str, body: Body, model: Model, request: Request) -> None:
        if self.reads and not (self.does_without or request.has(self.reads.table)):
            cure = self.reads.if_missing or f"a [{self.reads.table.section}] table. Add one."
            raise InputError(f"{variable} needs {cure}")
        if self.check:
            self.check(variable, body, model, request)

    def applies(self, body: Body, model: Model, request: Request, variable: str = "") -> bool:
        """Whether it can give that variable, or else any."""
        try:
            self.check_can_give(variable or self.name, body, model, request)
        except InputError:
            return False
        return True
