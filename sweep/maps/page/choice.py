"""What the page needs to make the choice again: all that the choice names, on the same cells."""

from typing import Any

import numpy as np

from sweep.choosing.cells import Cells, as_numbers, stored_choice
from sweep.choosing.ranking import rank
from sweep.engine.gridfile.choice import Requirement
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.drawing.styles import RULED_OUT
from sweep.maps.page.groups import Group, axis_entry, even_steps, kind_of, variable_entry
from sweep.maps.slicing.choice_sheet import reasons_of
from sweep.maps.slicing.view import View

_MOST_VALUES = 800_000  # of all the variables together, so that a slider is quick


def choice_group(view: View) -> Group:
    """If it must be thinned, the best cell is among those that are kept."""
    choice = stored_choice(view.result)
    assert choice
    cells = Cells(view.result, choice)
    assert cells.family
    best = np.unravel_index(np.r_[rank(cells).places, 0][0], cells.shape)
    own = cells.family.variables if "root" in cells.dims else ("lifetime", "start_e", *cells.witness)
    names = list(dict.fromkeys([*(name for name in own if name in cells.variables), *choice.names]))
    sizes = dict(zip(cells.dims, cells.shape, strict=True))
    kept = even_steps(sizes, dict(zip(cells.dims, map(int, best), strict=True)), _MOST_VALUES // len(names))
    part = cells.part(tuple(kept.values()), tuple(names))

    sets = [meets for each, meets in zip(choice.require, part.meets, strict=True) if each.name == "harmonics"]
    variables = []
    for name in names:
        values = np.all(sets, axis=0) if name == "harmonics" else part.values[name]
        table = np.broadcast_to(values if values.dtype == bool else as_numbers(values), part.shape)
        entry = variable_entry(name, table, 7, True, axis_label(name, view.result[name].attrs))
        variables.append(entry | {"isAxis": name in view.result.coords, "isDate": values.dtype.kind == "M"})

    *reasons, no_orbit = reasons_of(view, cells)
    return kind_of(cells.family, is_solved="root" in cells.dims) | {
        "axes": [axis_entry(view, dim, np.arange(size)[kept[dim]], size) for dim, size in sizes.items()],
        "variables": variables,
        "requirements": list(map(_requirement, choice.require)),
        "aims": [
            {"name": name, "sign": 1 if name in choice.minimize else -1, "reason": reason}
            for name, reason in zip(choice.aims, reasons, strict=False)
        ],
        "witness": next((name for name in (*cells.witness, "lifetime") if name in names), None),
        "noOrbit": no_orbit,
        "colours": [fill.facecolor for fill in RULED_OUT],
        "top": min(choice.top, 50),
    }


def _requirement(each: Requirement) -> dict[str, Any]:
    """Its value is text, since JSON has no infinity. The sets that are asked for have become a mask."""
    is_mask = not each.sign or each.name == "harmonics"
    value = 1.0 if is_mask else float(as_numbers(np.asarray(each.value)))
    sign = "==" if is_mask else each.sign
    return {"name": each.name, "sign": sign, "value": repr(value).replace("inf", "Infinity"), "text": str(each)}
