"""What the page needs to make the choice again: all that the choice names, on the same cells.

The page's numbers have seven digits. So that it still agrees with sweep/choosing on near ties, it also gets which cells
meet each requirement as it was first given, and each cell's place in the order of each aim.
"""

from typing import Any

import numpy as np

from sweep.choosing.cells import stored_choice
from sweep.choosing.command import solved_elements
from sweep.choosing.doubts import end_to_watch
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.drawing.styles import RULED_OUT
from sweep.maps.page.groups import Group, axis_entry, even_steps, kind_of, variable_entry
from sweep.maps.page.packing import pack
from sweep.maps.slicing.choice_sheet import has_no_orbit, reasons_of
from sweep.maps.slicing.view import View
from sweep.study.choice import HELD, LABELLED, Requirement, as_numbers

_MOST_VALUES = 800_000  # of all the variables together, so that a slider is quick
_MOST_ROWS = 50


def choice_group(view: View) -> Group:
    """If it must be thinned, the best cell is among those that are kept."""
    cells, ranking, choice = view.decision.cells, view.decision.of_the_grid, view.decision.cells.choice
    assert cells.family
    best = np.unravel_index(np.r_[ranking.places, 0][0], cells.shape)
    own = [*cells.family.variables] if "root" in cells.dims else ["lifetime", *cells.witness]
    own += [*solved_elements(cells.family, cells.variables).values(), end_to_watch(cells) or ""]
    named = [*choice.names, *(each.name for each in cells.requirements)]
    names = list(dict.fromkeys([*(name for name in own if name in cells.variables), *named]))
    sizes = dict(zip(cells.dims, cells.shape, strict=True))
    kept = even_steps(sizes, dict(zip(cells.dims, map(int, best), strict=True)), _MOST_VALUES // len(names))
    indices = {dim: np.arange(size)[kept[dim]] for dim, size in sizes.items()}
    part = cells.part(tuple(kept.values()), tuple(names))

    def packed(values: np.ndarray) -> list[dict[str, Any]]:
        return [pack(block, 7) for block in np.broadcast_to(values, part.shape)]

    variables = []
    for name in names:
        values = part.values[name]
        if name in LABELLED:
            values = np.all(
                [x for each, x in zip(cells.requirements, part.meets, strict=True) if each.name == name], axis=0
            )
        table = np.broadcast_to(values if values.dtype == bool else as_numbers(values), part.shape)
        entry = variable_entry(name, table, 7, True, axis_label(name, view.result[name].attrs))
        variables.append(entry | {"isAxis": name in view.result.coords, "isDate": values.dtype.kind == "M"})

    *reasons, _, no_orbit = reasons_of(view, cells)
    orders = (np.unique(score, return_inverse=True)[1].reshape(part.shape) for score in cells.scores(part))
    return kind_of(view, cells.family, indices, names) | {
        "axes": [axis_entry(view, dim, indices[dim], size) for dim, size in sizes.items()],
        "variables": variables,
        "requirements": [
            _requirement(each) | {"meets": packed(meets)}
            for each, meets in zip(cells.requirements, part.meets, strict=True)
        ],
        "aims": [
            {"name": name, "sign": 1 if name in choice.minimize else -1, "reason": reason, "order": packed(order)}
            for name, reason, order in zip(choice.aims, reasons, orders, strict=False)
        ],
        "isCounted": packed(part.is_orbit),
        "isEmpty": packed(has_no_orbit(cells, part)),
        "noOrbit": no_orbit,
        "end": end_to_watch(cells),
        "cautions": view.decision.cautions,
        "colours": [fill.facecolor for fill in RULED_OUT],
        "top": min((stored_choice(view.result) or choice).top, _MOST_ROWS),
    }


def _requirement(each: Requirement) -> dict[str, Any]:
    """Its value is text, since JSON has no infinity. The labels that are asked for have become a mask."""
    is_mask = not each.sign or each.name in LABELLED
    value = 1.0 if is_mask else float(as_numbers(np.asarray(each.value)))
    about = {"name": each.name, "sign": "==" if is_mask else each.sign, "text": str(each), "fault": each.fault}
    return about | {"value": repr(value).replace("inf", "Infinity"), "isFixed": each is HELD}
