"""Whether a shortlist reaches the edge of its grid, so that a better orbit may lie beyond."""

import numpy as np

from sweep.choosing.cells import Cells
from sweep.choosing.wording import Wording
from sweep.study.axes import AXES
from sweep.study.choice import LABELLED, as_numbers

_TURNS = {"raan": 360, "argp": 360, "ltan": 24}
_LIMITS = {"i": (0, 180), "e": (0,), "area_to_mass": (0,)}  # there is nothing beyond these


def edge_caution(cells: Cells, positions: np.ndarray, words: Wording) -> str:
    """`positions` are by [row, dimension]. With several aims every row is the best at something."""
    aims, indices = cells.choice.aims, dict(zip(cells.dims, positions.T, strict=True))
    if not aims:
        return ""
    edges = []
    for dim in (dim for dim in indices if (dim in AXES or dim in aims) and dim not in LABELLED):
        reached = indices[dim] if len(aims) > 1 else indices[dim][:1]
        along = [str(name) for name, values in cells.result.coords.items() if values.dims == (dim,)]
        name = next((each for each in ("period", "altitude", "ltdn", "ltan") if each in along), dim)
        last = cells.result.sizes[dim] - 1
        for end, inner in ((0, 1), (last, last - 1)):
            if last and end in reached and _is_open(cells, dim, along, end, inner):
                edges.append(f"{words.name(name)} ({words.on_an_axis(name, cells.result[name].values[end])})")
    if not edges:
        return ""
    subject = "The trade-off reaches" if len(aims) > 1 else "The first is at"
    return f"{subject} the grid's edge in {', '.join(edges)}. A better orbit may lie beyond: widen the grid there."


def _is_open(cells: Cells, dim: str, along: list[str], end: int, inner: int) -> bool:
    """Whether there are orbits past this end of an axis that the choice could take, and prefer.

    `along` names the axis's coordinates, and `inner` is the index next to the `end`.
    """
    choice, axis = cells.choice, cells.result[dim].values
    if axis[end] in _LIMITS.get(dim, ()) or (dim in _TURNS and _goes_round(axis, _TURNS[dim])):
        return False
    for name in along:
        values = cells.result[name].values
        step = values[end] - values[inner]
        if not all(each.is_met(values[end] + step / 1e6) for each in choice.require if each.name == name):
            return False
        if choice.aims == [name]:
            rises = bool(np.diff(as_numbers(values[[inner, end]])) > 0)
            return rises == (name in choice.maximize)
    return True


def _goes_round(angles: np.ndarray, turn: float) -> bool:
    """Whether the gap from the last back to the first is little wider than the others."""
    steps = np.diff(angles) % turn
    return bool(turn - steps.sum() <= 1.5 * steps.max())
