"""What is asked of orbits that are followed. This module stays light."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.fleet import Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.options import OptionTable
from sweep.inputs.site import Sites
from sweep.theory.aim import Aim

SomeTable = TypeVar("SomeTable", bound=OptionTable)


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    days: float
    watchers: tuple[str, ...]  # by name
    is_flown: bool = False  # unaveraged, or else in mean elements
    hold: Hold | None = None  # limits. What is watched is then the held orbit, if it can be held
    explains: bool = False  # whether to find out just how a hold fails, which takes longer
    aim: Aim | None = None  # if the starts are of designs: what they are to stay near
    fleet: Fleet | None = None
    are_samples: bool = False  # whether the starts have errors of injection, and so may begin outside their boxes

    # The settings of single watchers.
    tables: Mapping[str, OptionTable] = field(default_factory=dict)  # such as the site, by their names in a file
    variants: Mapping[str, np.ndarray] = field(default_factory=dict)
    """For a table whose numbers are axes: one like it, or None, at each point of those. Its watchers' values then have
    the same axes, after that of the orbits."""
    first_samples: int | None = None
    """If set, only so many are followed, and the rest are taken to do perfectly. The odds are then at best these."""
    band_days: np.ndarray | None = None  # on which to give the spread of the samples' periapsis
    history_days: np.ndarray | None = None  # rising, up to `days`
    lists_passes: bool = False  # with a history
    keep_every: float | None = None  # days; by default one turn of the body
    most_burns: int = limits.BURNS

    @property
    def whole_fleet(self) -> Fleet:
        """The craft that each start stands for, however their number was given."""
        return self.fleet or Fleet(craft=self.table(Sites).craft if self.has(Sites) else 1)

    @property
    def has_several_craft(self) -> bool:
        """Or may have, in another variant."""
        variants = self.variants[Sites.section].flat if Sites.section in self.variants else ()
        return bool(self.fleet) or self.whole_fleet.craft > 1 or any(each and each.craft > 1 for each in variants)

    def has(self, kind: type[OptionTable]) -> bool:
        return self.hold is not None if kind is Hold else kind.section in self.tables

    def table(self, kind: type[SomeTable]) -> SomeTable:
        """The one of this kind, which it must have."""
        found = self.hold if kind is Hold else self.tables[kind.section]
        assert isinstance(found, kind)
        return found

    def burn_interval(self, model: Model) -> float:
        return self.keep_every or 360 / abs(model.spin_rate())
