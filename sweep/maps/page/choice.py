"""What the page needs to make the choice again: all that the choice names, on the same cells; and what a search found.

The page's numbers have seven digits. So that it still agrees with sweep/choosing on near ties, it also gets which cells
meet each requirement as it was first given, and each cell's place in the order of each aim.
"""

from math import prod
from typing import Any

import numpy as np

from sweep.choosing.cells import Cells, Part, stored_choice
from sweep.choosing.command import solved_elements
from sweep.choosing.doubts import end_to_watch
from sweep.choosing.shortlist import Decision
from sweep.choosing.wording import PLAIN
from sweep.labels import quantity
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.drawing.styles import RULED_OUT
from sweep.maps.page.groups import Group, axis_entry, even_steps, kind_of, variable_entry
from sweep.maps.page.packing import pack
from sweep.maps.slicing.choice_sheet import has_no_orbit, reasons_of
from sweep.maps.slicing.view import View
from sweep.study.choice import HELD, LABELLED, Requirement, as_numbers
from sweep.study.ranges import value_text

_MOST_VALUES = 800_000  # of all the variables together, so that a slider is quick
_MOST_ROWS = 50


def choice_group(view: View) -> Group:
    """If it must be thinned, the best cell is among those that are kept."""
    decision, cells, choice = view.decision, view.decision.cells, view.decision.cells.choice
    assert cells.family
    filters = _date_filters(cells)
    names = _names(cells, filters)
    best = np.unravel_index(np.r_[decision.of_the_grid.places, 0][0], cells.shape)
    kept = even_steps(cells.sizes, dict(zip(cells.dims, map(int, best), strict=True)), _MOST_VALUES // len(names))
    indices = {dim: np.arange(size)[kept[dim]] for dim, size in cells.sizes.items()}
    part = cells.part(tuple(kept.values()), tuple(names))
    places = np.ravel_multi_index(np.ix_(*indices.values()), cells.shape)  # of the page's cells, among the result's

    def packed(values: Any) -> list[dict[str, Any]]:
        return [pack(block, 7) for block in np.broadcast_to(values, part.shape)]

    on_page = _cells_of_the_rows(decision, places)
    refined = [_refined(view, row, indices, names) for row, cell in on_page.items() if cell >= places.size]
    orders = _orders(cells, part, refined)
    *reasons, pruned, dropped, no_orbit = reasons_of(view, cells)
    needs = zip([*cells.requirements, *filters], [*part.meets, *[True] * len(filters)], strict=True)
    return kind_of(view, cells.family, indices, names) | {
        "axes": [axis_entry(view, dim, indices[dim], size) for dim, size in cells.sizes.items()],
        "size": places.size,
        "variables": [_variable(view, part, name) for name in names],
        "requirements": [
            _requirement(x, cells.days) | {"meets": packed(meets), "isFilter": x in filters} for x, meets in needs
        ],
        "aims": [
            {
                "name": name,
                "sign": int(sign),
                "reason": reason,
                "order": packed(order[: places.size].reshape(part.shape)),
            }
            for name, sign, reason, order in zip(choice.aims, choice.signs, reasons, orders, strict=False)
        ],
        "refined": [row | {"order": [int(x[places.size + k]) for x in orders]} for k, row in enumerate(refined)],
        "isCounted": packed(part.is_orbit),
        "isEmpty": packed(has_no_orbit(cells, part)),
        "isPruned": packed(part.is_pruned),
        "isDropped": packed(np.isin(places, decision.dropped)),
        "hasPruned": bool(decision.ranking.pruned),
        "pruned": pruned,
        "dropped": dropped,
        "noOrbit": no_orbit,
        "end": end_to_watch(cells),
        "colours": [fill.facecolor for fill in RULED_OUT],
        "top": min((stored_choice(view.result) or choice).top, _MOST_ROWS),
        **_what_the_run_said(decision, on_page),
    }


def _date_filters(cells: Cells) -> list[Requirement]:
    """The first date and the last, which all cells meet until the reader moves them."""
    if cells.sizes.get("epoch", 1) == 1:
        return []
    dates, given = cells.result["epoch"].values, [x.sign[0] for x in cells.requirements if x.name == "epoch"]
    ends = Requirement("epoch", ">=", dates.min()), Requirement("epoch", "<=", dates.max())
    return [each for each in ends if each.sign[0] not in given]


def _names(cells: Cells, filters: list[Requirement]) -> list[str]:
    assert cells.family
    own = [*cells.family.variables] if "root" in cells.dims else ["lifetime", *cells.witness]
    own += [*solved_elements(cells.family, cells.variables).values(), end_to_watch(cells) or ""]
    named = [*cells.choice.names, *(each.name for each in (*cells.requirements, *filters))]
    return list(dict.fromkeys([*(name for name in own if name in cells.variables), *named]))


def _variable(view: View, part: Part, name: str) -> dict[str, Any]:
    """The labels that are asked for become a mask."""
    values = part.values[name]
    if name in LABELLED:
        needs = zip(view.decision.cells.requirements, part.meets, strict=True)
        values = np.all([meets for each, meets in needs if each.name == name], axis=0)
    table = np.broadcast_to(values if values.dtype == bool else as_numbers(values), part.shape)
    entry = variable_entry(name, table, 7, True, axis_label(name, view.result[name].attrs))
    return entry | {"isAxis": name in view.result.coords, "isDate": values.dtype.kind == "M"}


def _requirement(each: Requirement, days: float) -> dict[str, Any]:
    is_mask = not each.sign or each.name in LABELLED
    value = 1.0 if is_mask else float(as_numbers(np.asarray(each.value)))
    about: dict[str, Any] = {"name": each.name, "sign": "==" if is_mask else each.sign, "text": PLAIN.need(each)}
    about |= {"isDate": each.name == "epoch", "judgedUpTo": _judged_up_to(each.name, days)}
    return about | {"fault": PLAIN.fault(each), "value": _as_text(value), "isFixed": each is HELD, "isLabel": is_mask}


def _judged_up_to(name: str, days: float) -> float | None:
    """As `Choice.beyond_the_span` has it."""
    if not np.isfinite(days):
        return None
    return days if quantity(name).countdown else 24 * days - 0.01 if name in ("revisit_max", "revisit_mean") else None


def _as_text(value: float) -> str:
    """JSON has no infinity."""
    return repr(value).replace("inf", "Infinity")


def _cells_of_the_rows(decision: Decision, places: np.ndarray) -> dict[int, int]:
    """By each row of the run's shortlist that the page has: its cell there. Refined rows come after all the cells."""
    found, count, flat = {}, places.size, places.ravel()
    for row, place in enumerate(decision.listed.tolist()):
        if place >= prod(decision.cells.shape):
            found[row], count = count, count + 1
        elif flat[cell := min(int(flat.searchsorted(place)), len(flat) - 1)] == place:
            found[row] = cell
    return found


def _refined(view: View, row: int, indices: dict[str, np.ndarray], names: list[str]) -> dict[str, Any]:
    decision = view.decision
    values, given = decision.row(row), [view.as_given(dim) for dim in indices]
    nearest = (int(abs(kept - at).argmin()) for kept, at in zip(indices.values(), decision.positions[row], strict=True))
    shown = [*given, *(x for x in map(str, decision.table) if x in view.result and values[x] == values[x])]
    return {
        "at": {x: float(values[x]) if isinstance(values[x], float) else value_text(values[x]) for x in given},
        "nearest": dict(zip(given, nearest, strict=True)),
        "values": {x: _as_text(1.0 if x in LABELLED else float(as_numbers(np.asarray(values[x])))) for x in names},
        "rows": [[axis_label(x, view.result[x].attrs), _in_the_panel(x, values[x])] for x in shown],
        "command": decision.shortlist["command"].values[row],
    }


def _in_the_panel(name: str, value: Any) -> str:
    if isinstance(value, float) and np.isfinite(value):
        return value_text(100 * value if quantity(name).is_fraction else value, 7)
    return PLAIN.value(name, value)


def _orders(cells: Cells, part: Part, refined: list[dict[str, Any]]) -> list[np.ndarray]:
    """By aim: the place in its order of each cell, and then of each refined row."""
    orders = []
    for name, sign, scores in zip(cells.choice.aims, cells.choice.signs, cells.scores(part), strict=True):
        every = np.r_[scores.ravel(), [sign * float(row["values"][name]) for row in refined]]
        orders.append(np.unique(every, return_inverse=True)[1])
    return orders


def _what_the_run_said(decision: Decision, on_page: dict[int, int]) -> dict[str, Any]:
    found, cautions = decision.found_by_search(PLAIN), decision.shortlist["cautions"].values
    has_passed, checks = (
        bool(decision.findings and decision.findings.has_passed),
        decision.findings.checks if decision.findings else [],
    )
    flown = {name: _as_text(x) for name, x in checks[-1 if has_passed else 0].values.items()} if checks else {}
    return {
        "first": on_page.get(0),
        "cautions": decision.cautions(PLAIN),
        "cautionsOf": {cell: cautions[row].splitlines() for row, cell in on_page.items()},
        "refinement": found.get("refinement"),
        "flight": {"text": found["verified"], "hasPassed": has_passed, "values": flown}
        if "verified" in found
        else None,
    }
