"""The forces. Each is one module, and one row of FORCES.

A force's module holds all that the theory knows of it:

    is_in(model)                               whether a harmonic set has it
    strength(model, a)                         roughly how fast it turns an orbit, over the mean motion
    rows(model, with_raan, with_argp)          its rows in the series of rates: a list of `layout.Rows`
    constants(model)                           a tuple of what the next two need, even for a set that lacks the force
    averaged_rates(constants, moment, orbit)   its `MeanRates`, averaged over one revolution at that moment
    acceleration(constants, moment, position)  at that moment and place, in km/day²

The last two are compiled, and work on lanes, in the body's axes. tests/theory/forces checks the three forms of every
force against each other.
"""

from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.harmonics import Model
from sweep.theory.expansion.geometry import MeanRates, Orbit, added
from sweep.theory.expansion.layout import Rows
from sweep.theory.expansion.moment import Moment, Sky, sky_of
from sweep.theory.expansion.tables.lookup import Lookup
from sweep.theory.forces import field, inpe, j2_squared, primary_tide, solid_tides, third_bodies
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import spread
from sweep.theory.jit.vectors import Vector

PARTS = ("is_in", "strength", "rows", "constants", "averaged_rates", "acceleration")


def whole(*forces: ModuleType) -> tuple[ModuleType, ...]:
    """The forces, if each has every part. One that lacked a part would be left out of some answers."""
    for force in forces:
        if missing := [part for part in PARTS if not callable(getattr(force, part, None))]:
            raise TypeError(f"the force {force.__name__} lacks {', '.join(missing)}. See {__name__}.")
    return forces


FORCES = whole(
    field,  # first, which is where its table is looked for
    primary_tide,
    third_bodies,
    solid_tides,
    j2_squared,
    inpe,
)


class Forces(NamedTuple):
    """A Model as compiled code takes it, in km, days and radians. Each thread needs its own, to work in."""

    gm: float
    sky: Sky
    chain: tuple[Any, ...]  # whether the first of FORCES is on, its constants, and then the chain of the rest

    @classmethod
    def of(cls, model: Model, last_day: float = 0) -> "Forces":
        """For days from 0 to `last_day`."""
        chain: tuple[Any, ...] = ()
        for force in reversed(FORCES):
            chain = bool(force.is_in(model)), force.constants(model), chain
        return cls(model.gm * DAY**2, sky_of(model, last_day), chain)

    def with_table(self, table: Lookup) -> "Forces":
        """The same, with the field's averaged rates read from this."""
        is_on, constants, rest = self.chain
        return self._replace(chain=(is_on, constants._replace(table=table), rest))


def rows_of(model: Model, with_raan: bool, with_argp: bool) -> list[Rows]:
    """The rows of all the set's forces that survive the averaging."""
    present = (force for force in FORCES if force.is_in(model))
    return [rows for force in present for rows in force.rows(model, with_raan, with_argp) if rows.counts]


def strength_of(model: Model, a: np.ndarray) -> np.ndarray:
    return sum((force.strength(model, a) for force in FORCES if force.is_in(model)), np.zeros_like(a))


def _summed(parts: Sequence[Callable[..., Any]], add: Callable[..., Any]) -> Callable[..., Any]:
    """A compiled function of (chain, moment, argument, total), which adds the part of every force that is on.

    Compiled code cannot loop over functions, so the loop is built here: each link adds the first part to what the links
    after it give.
    """
    if not parts:
        return inner(lambda chain, moment, argument, total: total)
    part, later = parts[0], _summed(parts[1:], add)

    def link(chain: Any, moment: Moment, argument: Any, total: Any) -> Any:
        total = later(chain[2], moment, argument, total)
        return add(total, part(chain[1], moment, argument)) if chain[0] else total

    return inner(link)


@inner
def _add_vectors(u: Vector, v: Vector) -> Vector:
    return u[0] + v[0], u[1] + v[1], u[2] + v[2]


_sum_of_rates = _summed([force.averaged_rates for force in FORCES], added)
_sum_of_accelerations = _summed([force.acceleration for force in FORCES], _add_vectors)


@inner
def total_rates(forces: Forces, moment: Moment, orbit: Orbit) -> MeanRates:
    zero = spread(0.0)
    return _sum_of_rates(forces.chain, moment, orbit, MeanRates(zero, zero, zero, zero))


@inner
def total_acceleration(forces: Forces, moment: Moment, position: Vector) -> Vector:
    """In the body's axes, without the central pull."""
    zero = spread(0.0)
    return _sum_of_accelerations(forces.chain, moment, position, (zero, zero, zero))
