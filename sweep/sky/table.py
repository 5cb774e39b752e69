"""The real sky as a table, for compiled code to interpolate.

A row holds the *steady axes* in the ICRF, and the neighbour and the Sun in those axes. The steady axes are the body's,
turned back by spin × date. So they move only slowly, and do not depend on any orbit's epoch.

A row falls on each epoch. Epochs that are whole steps apart, as most are, share their rows; and an orbit reads the
same rows whatever others are followed with it.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from sweep.sky import orientation, positions
from sweep.sky.real_sky import RealSky, into_axes

TABLE_STEP = 0.25
"""Days between rows. A cubic through four of them follows the Moon to 10⁻⁶ of its distance."""

AXES, NEIGHBOUR, SUN, COLUMNS = 0, 9, 12, 16
"""Where each part of a row starts, and the row's length. The last column is spare: a row fills two vector registers."""

_BLOCK = 128  # rows that are made, and kept, together
_SPARE_ROWS = 16  # past the last day, since the last step of a flight runs on beyond it
_TAPS = np.arange(-3, 5)  # the rows about a date that give the sky then, to 10⁻¹⁰
_LAGRANGE = np.linalg.inv(polynomial.polyvander(_TAPS, len(_TAPS) - 1))  # by [power of the fraction of a step, tap]


class SkyTable(NamedTuple):
    rows: np.ndarray  # [row, column]
    first_rows: np.ndarray  # [epoch]: the row of one step before it. Its later days follow without a gap


def sky_table(body: str, spin: float, epochs: np.ndarray, last_day: float) -> SkyTable:
    """For days from 0 to `last_day` after each of `epochs`, which are dates as in time_scales.py."""
    phases = np.round(epochs % TABLE_STEP, 9)
    firsts = np.rint((epochs - phases) / TABLE_STEP).astype(int) - 1
    length = int(last_day / TABLE_STEP) + _SPARE_ROWS

    starts = list(zip(phases.tolist(), firsts.tolist(), strict=True))
    needed = {
        (phase, block) for phase, first in starts for block in range(first // _BLOCK, (first + length) // _BLOCK + 1)
    }
    places = {key: count * _BLOCK for count, key in enumerate(sorted(needed))}
    rows = np.vstack([_block(body, spin, *key) for key in places])
    return SkyTable(rows, np.array([places[phase, first // _BLOCK] + first % _BLOCK for phase, first in starts]))


def sun_of_day(sky: RealSky, days: np.ndarray) -> np.ndarray:
    """In km, by [day, 3], in the axes of each day. It comes from the table, which many epochs can share."""
    return _of_day(sky, days, SUN)


def neighbour_of_day(sky: RealSky, days: np.ndarray) -> np.ndarray:
    """The Earth from the Moon, or the Moon from the Earth: in km, by [day, 3], in the axes of each day."""
    return _of_day(sky, days, NEIGHBOUR)


def _of_day(sky: RealSky, days: np.ndarray, column: int) -> np.ndarray:
    x, y, z = _between_rows(sky.body, sky.spin, sky.epoch.date + days, slice(column, column + 3)).T
    turned = (x + 1j * y) * np.exp(-1j * np.radians(sky.spin * sky.epoch.date % 360))
    return np.column_stack([turned.real, turned.imag, z])


@lru_cache(maxsize=2048)  # 180 years, in 30 MB
def _block(body: str, spin: float, phase: float, index: int) -> np.ndarray:
    """The series are slow, so they are summed only for phase 0, which serves every other."""
    dates = phase + (index * _BLOCK + np.arange(_BLOCK)) * TABLE_STEP
    if phase:
        return _between_rows(body, spin, dates, slice(None))
    axes = orientation.turned_back(orientation.body_axes(body, dates), spin * dates)
    neighbour, sun = positions.neighbour(body, dates), positions.sun(body, dates)
    return np.hstack([axes.reshape(_BLOCK, 9), into_axes(axes, neighbour), into_axes(axes, sun), np.zeros((_BLOCK, 1))])


def _between_rows(body: str, spin: float, dates: np.ndarray, columns: slice) -> np.ndarray:
    """By [date, column], from Lagrange's polynomial through the rows of phase 0."""
    steps, fraction = np.divmod(dates / TABLE_STEP, 1)
    blocks, places = np.divmod(steps.astype(int)[:, None] + _TAPS, _BLOCK)
    needed = np.unique(blocks)
    rows = np.stack([_block(body, spin, 0.0, index)[:, columns] for index in needed.tolist()])
    weights = polynomial.polyval(fraction, _LAGRANGE)
    return np.einsum("td,dtc->dc", weights, rows[needed.searchsorted(blocks), places])
