"""What is known of some cases. They are computed a stage at a time, so a variable may be known only within bounds."""

from collections.abc import Iterable, Mapping

import numpy as np

from sweep.engine.grid import Grid
from sweep.labels import quantity
from sweep.search.cases import Stage
from sweep.search.space import Space
from sweep.study.choice import Requirement, as_numbers

_NEVER_NEGATIVE = ("m/s", "m/s/year", "kg", "day", "hour", "minute", "1/day", "1")


def stages_of(grid: Grid, named: Iterable[str], first: Iterable[str], last: Iterable[str]) -> list[Stage]:
    """The `first` variables and then the `last`. Between them, a few samples bound those of the last that are `named`.

    A percentile leaves out the worst twentieth of the samples. So one more than that many can show it to be too bad.
    """
    first, last = tuple(first), tuple(last)
    sampled, few = tuple(name for name in last if name in named and grid.is_sampled(name)), 2 * (grid.samples // 20 + 1)
    is_worth_it = sampled and 3 * few <= grid.samples and "errors_samples" not in grid.settings.axes
    stages = [Stage(first), Stage(sampled if is_worth_it else (), first_samples=few), Stage(last)]
    return [stage for stage in stages if stage.variables]


class Trials:
    """Each array is by [case, ...]. Scores are as in ranking.py, and margins as in `Requirement.margin`.

    Each is the most hopeful that what is known allows.
    """

    def __init__(self, space: Space) -> None:
        self.space, cells = space, space.cells
        self.choice, self.requirements = cells.choice, cells.requirements
        names = dict.fromkeys([*self.choice.names, *(each.name for each in self.requirements), *cells.witness])
        self.variables = [name for name in names if name in cells.result.data_vars]
        self.positions = np.empty((0, len(cells.dims)))
        empty = space.columns(self.positions)
        self._low = {name: empty.get(name, np.empty(0)) for name in names}
        self._high = dict(self._low)
        self._is_told = {name: np.empty(0, bool) for name in names}

    def __len__(self) -> int:
        return len(self.positions)

    def add(self, positions: np.ndarray) -> np.ndarray:
        """Cases of which only the coordinates are known. Returns their rows."""
        columns, count = self.space.columns(positions), len(positions)
        for name in self._low:
            is_variable = name in self.variables
            low, high = (np.full(count, end) for end in _range_of(name)) if is_variable else [columns[name]] * 2
            self._low[name], self._high[name] = np.r_[self._low[name], low], np.r_[self._high[name], high]
            self._is_told[name] = np.r_[self._is_told[name], np.full(count, not is_variable)]
        self.positions = np.vstack([self.positions, positions])
        return np.arange(len(self) - count, len(self))

    def tell(self, rows: np.ndarray, values: Mapping[str, np.ndarray], *, is_at_best: bool = False) -> None:
        """If they are only `at_best`, as they are from the first few samples, the truth may be worse."""
        for name in values.keys() & {*self.variables}:
            for bound, bad_end in ((self._low[name], "least"), (self._high[name], "most")):
                is_open = is_at_best and quantity(name).worst == bad_end
                bound[rows] = np.where(is_open & ~np.isnan(values[name]), bound[rows], values[name])
            self._is_told[name][rows] = True

    def known(self, name: str) -> np.ndarray:
        """Its values, in the cases that are whole. Elsewhere they are the least that it can be."""
        return self._low[name]

    @property
    def is_whole(self) -> np.ndarray:
        found = np.ones(len(self), bool)
        for name in self.variables:
            found &= self._is_told[name] & ~(self._low[name] < self._high[name])
        return found

    def are_told(self, names: Iterable[str]) -> np.ndarray:
        """By [case, name]: whether anything has been computed of it."""
        return _as_columns([self._is_told[name] for name in names], len(self), bool)

    @property
    def scores(self) -> np.ndarray:
        """By [case, aim]."""
        low, high, choice = self._low, self._high, self.choice
        columns = [
            as_numbers(low[name]) if name in choice.minimize else -as_numbers(high[name]) for name in choice.aims
        ]
        return _as_columns(columns, len(self), float)

    @property
    def margins(self) -> np.ndarray:
        """By [case, requirement]. That of a value which just fails a strict limit is just under 0."""
        return _as_columns([margin_of(each, self._hoped(each)) for each in self.requirements], len(self), float)

    @property
    def best_scores(self) -> np.ndarray:
        """By [aim]: what no case can better."""
        ranges = [_range_of(name) if name in self.variables else (-np.inf, np.inf) for name in self.choice.aims]
        pairs = zip(self.choice.aims, ranges, strict=True)
        return np.array([low if name in self.choice.minimize else -high for name, (low, high) in pairs])

    @property
    def has_a_limit_at_an_end(self) -> bool:
        """Of the values that its variable can take."""
        limits = (each for each in self.choice.require if each.name in self.variables)
        return any(not each.sign or each.value in _range_of(each.name) for each in limits)

    @property
    def is_orbit(self) -> np.ndarray:
        """As in cells.py."""
        witness = self.space.cells.witness
        return ~np.isnan(self._low[witness[0]]) if witness else np.ones(len(self), bool)

    @property
    def may_have_aims(self) -> np.ndarray:
        return np.asarray(self.is_orbit & ~np.isnan(self.scores).any(axis=1))

    @property
    def may_do(self) -> np.ndarray:
        """Whether nothing that is known rules it out."""
        return np.asarray((self.margins >= 0).all(axis=1) & self.may_have_aims)

    def _hoped(self, requirement: Requirement) -> np.ndarray:
        low, high = self._low[requirement.name], self._high[requirement.name]
        if requirement.name not in self.variables or requirement.sign.startswith("<"):
            return low
        if requirement.sign.startswith(">"):
            return high
        return np.clip(requirement.value if requirement.sign else 1, low, high)


def margin_of(requirement: Requirement, values: np.ndarray) -> np.ndarray:
    """It is 0 or more just where the requirement is met."""
    margins = requirement.margin(values)
    return np.where((margins == 0) & ~requirement.is_met(values), -1e-300, margins)


def _range_of(name: str) -> tuple[float, float]:
    about = quantity(name)
    return (
        0.0 if about.units in _NEVER_NEGATIVE and not about.is_signed else -np.inf,
        1.0 if about.is_fraction else np.inf,
    )


def _as_columns(columns: list[np.ndarray], count: int, dtype: type) -> np.ndarray:
    return np.array(columns, dtype).reshape(len(columns), count).T
