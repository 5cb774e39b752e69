"""A choice over two axes. Each place has the best of the cells behind it, or else the reason that none will do."""

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np

from sweep.choosing.cells import Cells, Part
from sweep.choosing.wording import PLAIN
from sweep.labels import quantity
from sweep.maps.slicing.view import PREFERRED, PRUNED_TEXT, View

FITS = -1
_FAULT = 100  # in a code: the weight of each fault, beside the index of the first
_NO_ORBIT = _FAULT**2
_DROPPED = "fails in flight"


class ChoiceSheet(NamedTuple):
    """The arrays are by [y, x]."""

    best: np.ndarray  # the score by the first aim, as in Cells.scores; or NaN
    reason: np.ndarray  # an index into `reasons_of`, for the cell with the fewest faults; or FITS


def axes_of(view: View, cells: Cells) -> tuple[str, str]:
    """The two most telling dimensions, across and up."""
    dims = [dim for dim in dict.fromkeys([*PREFERRED, *cells.dims]) if dim in cells.dims]
    x, y, *_ = sorted(dims, key=lambda dim: cells.result.sizes[dim] == 1 or dim == "root")
    return view.as_given(x), view.as_given(y)


def reasons_of(view: View, cells: Cells) -> list[str]:
    """An aim with no value comes first, since that is often why a requirement fails. The last is for no orbit."""
    aims = [quantity(name).fall or f"no {PLAIN.name(name)}" for name in cells.choice.aims]
    return [*aims, *map(PLAIN.fault, cells.requirements), PRUNED_TEXT, _DROPPED, view.no_orbit_text(cells.dims)]


def choice_sheet(view: View, cells: Cells, x: str, y: str, dropped: Sequence[int] = ()) -> ChoiceSheet:
    """`dropped` has the flat indices of cells that have failed in flight."""
    kept = [cells.dims.index(view.dim_of(name)) for name in (y, x)]
    steps = [view.step(cells.dims[k]) for k in kept]
    shape = [-(-cells.shape[k] // step) for k, step in zip(kept, steps, strict=True)]
    best, codes = np.full(shape, np.nan), np.full(shape, _NO_ORBIT)

    def behind(values: np.ndarray) -> np.ndarray:
        laid = np.moveaxis(values, kept, [0, 1])
        return np.fmin.reduce(laid.reshape(*laid.shape[:2], -1), axis=2)

    for part in cells.parts(also=("lifetime",) * ("lifetime" in cells.variables)):
        rows, columns = (np.arange(cells.shape[k])[part.box[k]] // step for k, step in zip(kept, steps, strict=True))
        is_dropped = (
            np.isin(cells.places(part, np.arange(prod(part.shape))), dropped).reshape(part.shape)
            if dropped
            else np.False_
        )
        np.minimum.at(codes, np.ix_(rows, columns), behind(_codes(cells, part, is_dropped)))
        for score in cells.scores(part)[:1]:
            np.fmin.at(best, np.ix_(rows, columns), behind(np.where(part.can_be_chosen & ~is_dropped, score, np.nan)))
    last = len(cells.choice.aims) + len(cells.requirements) + 2
    return ChoiceSheet(best, np.select([codes == 0, codes == _NO_ORBIT], [FITS, last], codes % _FAULT))


def _codes(cells: Cells, part: Part, is_dropped: Any) -> np.ndarray:
    """0 for a cell that will do. The lower of two is the nearer to that."""
    count, first = np.zeros((2, *part.shape), np.int16)
    lacks = [~(has | part.is_left_out(name)) for name, has in zip(cells.choice.aims, part.has_aims, strict=True)]
    faults = [*lacks, *cells.fails(part)]
    faults += [part.is_pruned & ~part.can_be_chosen & (sum(faults) == 0), is_dropped]
    for index, fails in reversed([*enumerate(faults)]):
        count += fails
        first = np.where(fails, np.int16(index), first)
    return np.where(has_no_orbit(cells, part), _NO_ORBIT, _FAULT * count + first)


def has_no_orbit(cells: Cells, part: Part) -> np.ndarray:
    """Where a cell will not do, and none of the variables that were read has a value."""
    is_absent = np.True_
    floats = [values for name, values in part.values.items() if name in cells.variables and values.dtype.kind == "f"]
    for values in floats:
        is_absent = is_absent & np.isnan(values)
    return np.asarray(((is_absent & bool(floats) & ~part.can_be_chosen) | ~part.is_orbit) & ~part.is_pruned)
