"""The body's own gravity field: the terms `J4`, `J2..J100`, `C22`, `50x50` and the like.

Its potential is (GM/r) Σ (R/r)^l P_lm(sin φ) (C_lm cos mλ + S_lm sin mλ), from degree 2 up, fully normalized. The
mathematics of each form is long enough for modules of its own, in theory/expansion.

This is the spherical-harmonic expansion of the potential, averaged to first order over the mean anomaly: see Kaula
(1966, Theory of Satellite Geodesy). The unaveraged acceleration is in Pines's form.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.theory.expansion.eccentricity_functions import OutwardHarmonics
from sweep.theory.expansion.field_sums import FieldTables, field_rates, field_tables
from sweep.theory.expansion.geometry import MeanOrbit, MeanRates
from sweep.theory.expansion.layout import Rows
from sweep.theory.expansion.moment import Moment
from sweep.theory.expansion.pines import PinesTable, pines_acceleration, pines_table
from sweep.theory.expansion.tables.lookup import Lookup, table_rates
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import if_above, spread
from sweep.theory.jit.vectors import Vector


class FieldConstants(NamedTuple):
    averaged: FieldTables
    unaveraged: PinesTable
    table: Lookup | None = None  # evolution puts one here


def is_in(model: Model) -> bool:
    """Every set has it, but for the report's, whose formulas stand in for their zonals."""
    return not model.inpe


def strength(model: Model, a: np.ndarray) -> np.ndarray:
    """As if the largest coefficient were J2, which turns periapsis at up to 3 J2 (R/a)² n."""
    largest = np.sqrt(5) * np.hypot(model.c, model.s).max()
    return 3 * largest * (model.radius / a) ** 2


def rows(model: Model, with_raan: bool, with_argp: bool) -> list[Rows]:
    return [OutwardHarmonics(model.c, model.s, with_raan, with_argp)]


def constants(model: Model) -> FieldConstants:
    return FieldConstants(field_tables(model.c, model.s, model.radius), _for_flight(model))


@lru_cache(maxsize=2)  # it has no room to work in, so threads can share it
def _for_flight(model: Model) -> PinesTable:
    return pines_table(model.c, model.s, model.gm * DAY**2, model.radius)


@inner
def averaged_rates(constants: FieldConstants, moment: Moment, orbit: MeanOrbit) -> MeanRates:
    """From the table, in the lanes that it reaches. Otherwise by the direct sum, which costs degree³."""
    zero = spread(0.0)
    read, is_read, needs_sum = MeanRates(zero, zero, zero, zero), zero, True
    if constants.table is not None and constants.table.columns:
        read, is_read, needs_sum = table_rates(constants.table, orbit)
    if not needs_sum:
        return read
    summed, _ = field_rates(constants.averaged, orbit)
    return MeanRates(
        if_above(is_read, 0.0, read.e_dot, summed.e_dot),
        if_above(is_read, 0.0, read.swing, summed.swing),
        if_above(is_read, 0.0, read.about_apse, summed.about_apse),
        if_above(is_read, 0.0, read.about_ahead, summed.about_ahead),
    )


@inner
def acceleration(constants: FieldConstants, moment: Moment, position: Vector, velocity: Vector) -> Vector:
    return pines_acceleration(constants.unaveraged, position)
