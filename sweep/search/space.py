"""A case is a position among the cells: an index along each dimension, which may lie between two whole ones."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sweep.choosing.cells import Cells
from sweep.engine.grid import Grid
from sweep.engine.result.describe import coordinates
from sweep.labels import SETTING_DIMS
from sweep.study.axes import AXES, dimension_of

_FINEST, _DIGITS = 0.01, 4
"""The last digit of a refined number is worth this much of a step of the grid; or is its fourth, if that is less."""

_CLOCKS = ("ltan", "ltdn")


class FreeAxis(NamedTuple):
    """One that can be left for the values between its own."""

    key: str  # as the grid file gives it, such as period for a
    values: np.ndarray  # rising: a clock's run on past 24

    def typed(self, positions: np.ndarray, finest: float = 0) -> np.ndarray:
        """The values at these positions, in as few digits as tell apart `finest` of a step. A clock has minutes."""
        indices = np.arange(len(self.values))
        values = np.interp(positions, indices, self.values)
        cell = np.minimum(positions.astype(int), len(indices) - 2)
        steps = np.diff(self.values)[cell]
        size = np.maximum(abs(self.values[:-1]), abs(self.values[1:]))[cell]
        last_digit = np.maximum(
            steps * finest, np.minimum(steps * _FINEST, np.maximum(abs(values), size / 10) / 10 ** (_DIGITS - 1))
        )
        digits = np.ceil(-np.log10(last_digit) - 1e-9)
        if self.key in _CLOCKS:
            minutes = np.round(60 * values)
            rounded = minutes // 60 + minutes % 60 / 60
        else:
            scale = 10.0 ** abs(digits)
            rounded = np.where(digits > 0, np.round(values * scale) / scale, np.round(values / scale) * scale)
        return np.where(positions % 1 == 0, values, np.clip(rounded, self.values[0], self.values[-1]))

    def snapped(self, positions: np.ndarray, finest: float) -> np.ndarray:
        positions = np.clip(positions, 0, len(self.values) - 1)
        return np.interp(self.typed(positions, finest), self.values, np.arange(len(self.values)))


class Space:
    """Positions are by [case, dimension]. A *branch* is the cases that differ only along the free axes."""

    def __init__(self, cells: Cells, grid: Grid) -> None:
        self.cells, self.grid = cells, grid
        keys = {dimension_of(key, grid.study.axes): key for key in grid.study.axes}
        axes = {k: self._free_axis(dim, keys.get(dim, dim)) for k, dim in enumerate(cells.dims)}
        self.free_axes = {k: axis for k, axis in axes.items() if axis}
        self.free = list(self.free_axes)
        own = (x for x in cells.result.coords.values() if x.dims and {*x.dims} <= {*cells.dims})
        self._coordinates = {str(each.name): each.variable.compute() for each in own}

    def _free_axis(self, dim: str, key: str) -> FreeAxis | None:
        """Whole numbers, dates and sets stay on the grid. So does the ω that only picks a side for a frozen orbit."""
        result, choice = self.cells.result, self.cells.choice
        if key not in result.coords or result[key].dtype.kind != "f" or result.sizes[dim] < 2:
            return None
        is_pinned = any(
            x.sign == "==" and x.name in result.coords and dim in result[x.name].dims for x in choice.require
        )
        if is_pinned or (dim == "argp" and self.grid.solve.is_frozen):
            return None
        values = result[key].values
        return FreeAxis(key, values + 24 * np.r_[0, np.cumsum(np.diff(values) < 0)] if key in _CLOCKS else values)

    def snapped(self, positions: np.ndarray, finest: float = 0) -> np.ndarray:
        """Within the grid's bounds, and at values that a person would type."""
        found = positions.copy()
        for k, axis in self.free_axes.items():
            found[:, k] = axis.snapped(positions[:, k], finest)
        return found

    def distances(self, positions: np.ndarray, centre: np.ndarray) -> np.ndarray:
        """In steps of the grid, along the axis on which they differ most. It is inf to another branch."""
        gaps = abs(positions - centre)
        is_apart = np.delete(gaps, self.free, axis=1).any(axis=1)
        return np.where(is_apart, np.inf, gaps.max(axis=1))

    def columns(self, positions: np.ndarray) -> dict[str, np.ndarray]:
        """By coordinate, such as a, altitude and period: its value for each case."""
        at = dict(zip(self.cells.dims, positions.round().astype(int).T, strict=True))
        found = {name: x.values[tuple(at[str(dim)] for dim in x.dims)] for name, x in self._coordinates.items()}
        for n in np.flatnonzero((positions % 1).any(axis=1)):
            moved = self._between({name: values[n] for name, values in found.items()}, positions[n])
            for name in found.keys() & moved.keys():
                found[name][n] = moved[name]
        return found

    def _between(self, nearest: dict[str, Any], position: np.ndarray) -> dict[str, Any]:
        """The coordinates of a case that is off the grid, from those of its nearest cell."""
        grid, found = self.grid, dict(nearest)
        for k, axis in self.free_axes.items():
            if position[k] % 1:
                value = axis.typed(position[k : k + 1])
                if axis.key in SETTING_DIMS:
                    found[axis.key] = value[0]
                else:
                    value = _on_the_clock(value) if axis.key in _CLOCKS else value
                    own = AXES[axis.key].coordinates(axis.key, value, grid.body, grid.models[0]).values
                    found |= {name: values[0] for name, values in own.items()}
        if not {*grid.axes} <= {*found}:
            return found
        one_cell = replace(grid, axes={dim: np.array([found[dim]]) for dim in grid.axes})
        return found | {name: x.values.item() for name, x in coordinates(one_cell).items() if len(x.dims) > 1}


def _on_the_clock(hours: np.ndarray) -> np.ndarray:
    minutes = np.round(60 * hours) % 1440
    return minutes // 60 + minutes % 60 / 60
