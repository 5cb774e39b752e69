"""The bands that are kept while some orbits are followed."""

from functools import cache, partial

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.expansion.tables.bands import fill_band, reaches_at, spectrum_of
from sweep.theory.expansion.tables.lookup import (
    ABSENT,
    ASKED_A,
    ASKED_ROW,
    BLOCK,
    HIGHEST_POWER,
    TAPS,
    blocks_for,
    make_lookup,
    slope_power,
)
from sweep.theory.jit.lanes import LANES

_LOWEST_ORDER, _HIGHEST_DEGREE = 40, 250  # below, the direct sum can be quicker; above, the bands are too large
_DEGREE_DAYS = 1000  # for a span shorter than this over the degree, an orbit may not repay its own bands
_SPACING = 0.016
_POOL_BYTES = 130_000_000  # without the slopes
_NEAR = 2  # bands: an orbit may swing this far, and come back
_FEWEST_BANDS, _MOST_BANDS = 2 * LANES + 1, 4 * LANES  # a lane reads two at once


def is_worth_a_table(model: Model, days: float) -> bool:
    """It does not ask how many orbits there are, so that an orbit takes the same route alone as in any map."""
    return model.order >= _LOWEST_ORDER and model.degree <= _HIGHEST_DEGREE and days * model.degree >= _DEGREE_DAYS


def _spacing_of(model: Model) -> float:
    """Km between tables: a power of two, so that the highest degree changes by under 1.6% from one to the next."""
    return float(2 ** np.floor(np.log2(_SPACING * model.radius / model.degree)))


class TableCache:
    """A pool of bands. Those that no lane is near are dropped, so little of it is used if the orbits come in order.

    `every_a` are those that will be asked about, or None if a drifts. Each has a table of its own, unless it drifts or
    `is_scattered`: tables are then at fixed values, and serve any a.
    If the same orbits will come again, `is_reused` keeps each band until its room is needed.
    """

    def __init__(
        self, model: Model, every_a: np.ndarray | None, *, is_scattered: bool = False, is_reused: bool = False
    ) -> None:
        self._is_reused, self._spacing = is_reused, _spacing_of(model) if every_a is None or is_scattered else 0.0
        if every_a is not None and is_scattered:
            every_a = self._spacing * np.rint(every_a / self._spacing)
        self._radius, self._degrees, self._spectrum = model.radius, np.arange(model.degree + 1), spectrum_of(model)
        self._reaches_at = cache(partial(reaches_at, model))
        self._length = TAPS * (self._spectrum.columns + TAPS - 1)  # a band's rows times its columns
        powers = [HIGHEST_POWER] if every_a is None else map(self._power, np.unique(every_a).tolist())
        band, slopes = (self._length * blocks for blocks in self._blocks(max(powers)))
        room, count = band + slopes, int(np.clip(_POOL_BYTES // (band * LANES * 4), _FEWEST_BANDS, _MOST_BANDS))
        self._free = [room * k for k in reversed(range(count))]
        self._kept: dict[tuple[float, int], int] = {}  # by (a, band), oldest first: where it starts in the pool
        self.lookup = make_lookup(
            row_step=self._spectrum.row_step,
            columns=self._spectrum.columns,
            spacing=self._spacing,
            bands=self._spectrum.bands,
            pool_rows=count * room,
        )

    def _power(self, a: float) -> int:
        return int(self._reaches_at(a).argmax())

    def _blocks(self, power: int) -> tuple[int, int]:
        """Of a band, and of its slopes."""
        return blocks_for(power), blocks_for(slope_power(power)) if self._spacing else 0

    def supply(self) -> None:
        """Give each lane what it last asked for."""
        lookup = self.lookup
        lanes = [(lane, a) for lane, a in enumerate(lookup.asked[ASKED_A].tolist()) if a > 0]
        rows = [(a, int(lookup.asked[ASKED_ROW, lane])) for lane, a in lanes]
        wanted = dict.fromkeys((a, (row + tap) // TAPS) for a, row in rows if row != ABSENT for tap in (0, TAPS - 1))
        for key in filter(self._kept.__contains__, wanted):
            self._kept[key] = self._kept.pop(key)
        if not self._is_reused:
            near = {(a, band + step) for a, band in wanted for step in range(-_NEAR, _NEAR + 1)}
            waiting = {a for a, row in rows if row == ABSENT}  # their bands are not known yet
            self._free += [self._kept.pop(key) for key in list(self._kept) if key not in near and key[0] not in waiting]
        for key in (key for key in wanted if key not in self._kept):
            self._kept[key] = self._make(*key)

        lookup.a[:], lookup.bands[:], lookup.is_waiting[0] = np.nan, ABSENT, False
        for lane, a in lanes:
            lookup.a[lane], lookup.reaches[lane] = a, self._reaches_at(a)
            lookup.blocks[lane] = blocks_for(self._power(a))
        for (a, band), start in self._kept.items():
            lookup.bands[lookup.a == a, band] = start

    def _make(self, a: float, index: int) -> int:
        start = self._free.pop() if self._free else self._kept.pop(next(iter(self._kept)))
        power, weights = self._power(a), (self._radius / a) ** self._degrees
        blocks, slope_blocks = self._blocks(power)
        fill_band(self._band(start, blocks), self._spectrum, weights, power, index)
        if slope_blocks:
            slopes = self._band(start + self._length * blocks, slope_blocks)
            fill_band(slopes, self._spectrum, weights * self._degrees, slope_power(power), index)
        return start

    def _band(self, start: int, blocks: int) -> np.ndarray:
        """Some rows of the pool, as complex numbers by [block, column, row, term of the block]."""
        rows = self.lookup.pool[start : start + self._length * blocks]
        return rows.view(np.complex64).reshape(blocks, -1, TAPS, BLOCK)
