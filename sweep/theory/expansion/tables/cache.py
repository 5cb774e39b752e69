"""The bands that are kept while some orbits are followed."""

from functools import cache, partial

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.expansion.tables.bands import fill_band, reaches_at, spectrum_of
from sweep.theory.expansion.tables.lookup import ABSENT, ASKED_A, ASKED_ROW, TAPS, make_lookup, width_for
from sweep.theory.jit.lanes import LANES

_LOWEST_ORDER, _HIGHEST_DEGREE = 40, 250  # below, the direct sum can be quicker; above, the bands are too large
_DEGREE_DAYS = 1000  # for a span shorter than this over the degree, an orbit may not repay its own bands
_POOL_BYTES = 250_000_000
_NEAR = 2  # bands: an orbit may swing this far, and come back
_FEWEST_BANDS, _MOST_BANDS = 2 * LANES + 1, 4 * LANES  # a lane reads two at once


def is_worth_a_table(model: Model, days: float) -> bool:
    """It does not ask how many orbits there are, so that an orbit takes the same route alone as in any map."""
    return model.order >= _LOWEST_ORDER and model.degree <= _HIGHEST_DEGREE and days * model.degree >= _DEGREE_DAYS


def cache_to_reuse(model: Model, every_a: np.ndarray, days: float) -> "TableCache | None":
    """For several evolutions of orbits with these a, of up to so many days each."""
    every_a = every_a[every_a >= model.surface]
    return TableCache(model, every_a, is_reused=True) if every_a.size and is_worth_a_table(model, days) else None


class TableCache:
    """A pool of bands. Those that no lane is near are dropped, so little of it is used if the orbits come in order.

    If the same orbits will come again, `is_reused` keeps each band until its room is needed.
    """

    def __init__(self, model: Model, every_a: np.ndarray, is_reused: bool = False) -> None:
        self._is_reused = is_reused
        self._radius, self._spectrum = model.radius, spectrum_of(model)
        self._reaches_at = cache(partial(reaches_at, model))
        self._length = TAPS * (self._spectrum.columns + TAPS - 1)  # a band's rows times its columns
        self._room = self._length * max(width_for(self._power(a)) for a in np.unique(every_a).tolist())
        count = int(np.clip(_POOL_BYTES // (self._room * LANES * 8), _FEWEST_BANDS, _MOST_BANDS))
        self._free = [self._room * k for k in reversed(range(count))]
        self._kept: dict[tuple[float, int], int] = {}  # by (a, band), oldest first: where it starts in the pool
        self.lookup = make_lookup(
            self._spectrum.row_step, self._spectrum.columns, self._spectrum.bands, count * self._room
        )

    def _power(self, a: float) -> int:
        return int(self._reaches_at(a).argmax())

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
            lookup.a[lane], lookup.reaches[lane], lookup.width[lane] = a, self._reaches_at(a), width_for(self._power(a))
        for (a, band), start in self._kept.items():
            lookup.bands[lookup.a == a, band] = start

    def _make(self, a: float, index: int) -> int:
        start = self._free.pop() if self._free else self._kept.pop(next(iter(self._kept)))
        rows = self.lookup.pool[start : start + self._length * width_for(self._power(a))]
        band = rows.view(complex).reshape(TAPS, self._length // TAPS, -1)
        fill_band(band, self._spectrum, self._radius / a, self._power(a), index)
        return start
