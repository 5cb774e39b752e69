"""A result's variables as the page holds them. A group is those that share their axes.

To fit the room that it is given, a group first loses digits, and then every other value along its less telling axes.
"""

from math import prod
from typing import Any

import numpy as np
import xarray as xr
import zarr

from sweep.choosing.command import as_typed, form_of
from sweep.engine.families import FAMILIES, FAMILY_OF, Family
from sweep.labels import is_a_count, quantity, short_name, unit_after
from sweep.maps import contents, map_names
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.page.packing import pack
from sweep.maps.slicing.view import View, rank_of
from sweep.study.axes import AXES, is_to_scale
from sweep.study.ranges import value_text

Group = dict[str, Any]

_MOST_POINTS, _MOST_IN_A_SET = 7_000_000, 3_500_000  # of a variable, for the memory of the writer and of a phone
_LONGEST_AXIS = 2000
_MAPPED_SHARE = 4  # times that of a variable which no standard map shows
_KEPT_WHOLE = 1e3  # the worth of the sets and of the roots, beside that of the axes


def groups_of(view: View, room: int) -> list[Group]:
    """In the order of the result. `room` is in characters."""
    result, members = view.result, []
    for family in FAMILIES.values():
        names = [name for name in family.variables if name in result]
        members += [names] if family.count and names else [[name] for name in names]
    mapped = map_names(*contents(result))
    weights = {names[0]: _MAPPED_SHARE if names[0] in mapped or len(names) > 1 else 1 for names in members}

    # The small and the unmapped go first, so that what they do not need is left for the rest.
    groups, order = {}, sorted(members, key=lambda names: (result[names].nbytes, weights[names[0]]))
    for names in order:
        share = room * weights[names[0]] // sum(weights.values())
        groups[names[0]] = _group(view, names, share)
        room -= _size(groups[names[0]]["variables"])
        del weights[names[0]]

    # If much is left, those that had to lose digits get another turn: the mapped ones alone, if any of those did.
    cut = [names for names in order if groups[names[0]]["variables"][0]["digits"] < 7]
    for names in [names for names in cut if names[0] in mapped] or cut:
        if room > (size := _size(groups[names[0]]["variables"])) / 2:
            groups[names[0]] = _group(view, names, room + size)
            room -= _size(groups[names[0]]["variables"]) - size
    return [groups[names[0]] for names in members]


def _size(variables: list[dict[str, Any]]) -> int:
    return sum(len(block["text"]) + 80 for variable in variables for block in variable["blocks"])


def _group(view: View, names: list[str], room: int) -> Group:
    result = view.result
    sizes = {str(dim): size for dim, size in result[names[0]].sizes.items()}
    if "root" in sizes:  # no more roots than there are
        counts = result["frozen_count" if names[-1] == "tuned_count" and "frozen_count" in result else names[-1]]
        sizes["root"] = int(np.clip(_read(counts.isel(_thin(view, dict(counts.sizes)))).max(), 1, sizes["root"]))
    kept = _thin(view, sizes)
    tables = {name: _read(result[name].isel(kept, missing_dims="ignore")) for name in names}
    indices = {dim: np.arange(sizes[dim])[at] for dim, at in kept.items()}

    def entries(digits: int) -> list[dict[str, Any]]:
        by_set = "harmonics" in sizes
        return [variable_entry(x, table, digits, by_set, axis_label(x, result[x].attrs)) for x, table in tables.items()]

    for digits in (7, 5, 4) if tables[names[0]].dtype.kind == "f" else (7,):
        variables = entries(digits)
        if _size(variables) <= room:
            break
    while _size(variables) > room and tables[names[0]].size > 1:
        usual = {dim: int(abs(at - view.index(dim)).argmin()) for dim, at in indices.items()}
        lengths = {dim: len(at) for dim, at in indices.items()}
        kept = even_steps(lengths, usual, int(0.9 * prod(lengths.values()) * room / _size(variables)))
        indices = {dim: at[kept[dim]] for dim, at in indices.items()}
        tables = {name: table[tuple(kept.values())[: table.ndim]] for name, table in tables.items()}
        variables = entries(digits)
    axes = [axis_entry(view, dim, at, sizes[dim]) for dim, at in indices.items()]
    return {"axes": axes, "variables": variables} | kind_of(view, FAMILY_OF[names[0]], indices, names)


def kind_of(view: View, family: Family, indices: dict[str, np.ndarray], variables: list[str]) -> dict[str, Any]:
    """What a group takes from its family: its place in the menu, and the form of the command for one of its orbits.

    `indices` are those that the group keeps of each dimension.
    """
    result = view.result
    form = form_of(result.attrs, family, indices, list(map(str, result.data_vars)) if family.can_fly else variables)
    if "harmonics" not in indices:
        form = [flag for flag in form if flag[0][0] != "--harmonics"]
    heading = "Orbits that are solved for" if family.count else "Rates and regions"
    return {
        "form": [[_word(view, indices, *word) for word in flag] for flag in form],
        "heading": "Over the mission" if family.can_fly else heading,
        "isSolved": "root" in indices,
    }


def _word(view: View, indices: dict[str, np.ndarray], text: str, name: str) -> dict[str, Any]:
    """Of a command. Its text may be followed by the value of a variable or of an axis, or by that as it is typed."""
    if name not in view.result.coords:
        return {"text": text, "variable": name} if name else {"text": text}
    dim = view.dim_of(name)
    word: dict[str, Any] = {"text": text, "axis": view.as_given(dim)}
    if name != view.as_given(dim) or name in ("harmonics", "epoch", "ltan", "ltdn"):
        word["typed"] = [as_typed(name, value) for value in view.result[name].values[indices[dim]]]
    return word


def _read(variable: xr.DataArray) -> np.ndarray:
    with zarr.config.set({"async.concurrency": 2}):  # each chunk in flight is held whole
        if "harmonics" not in variable.dims:
            return variable.values
        with np.errstate(over="ignore"):
            return np.stack([x.values.astype(np.float32 if x.dtype == float else x.dtype) for x in variable.variable])


def variable_entry(name: str, table: np.ndarray, digits: int, by_set: bool, label: str = "") -> dict[str, Any]:
    """With a block for each set, so that the page unpacks only those that it shows."""
    blocks = [pack(block, digits) for block in (table if by_set else [table])]
    entry = {"name": name, "label": label or axis_label(name), "rank": table.ndim, "isMask": bool(table.dtype == bool)}
    entry |= {"isSigned": quantity(name).is_signed, "isCountdown": bool(quantity(name).countdown)}
    entry |= {"isOfALife": quantity(name).is_of_a_life, "isCount": is_a_count(name), **words_for(name)}
    entry |= {"ifEndless": quantity(name).fall} if quantity(name).fallen_value == np.inf else {}
    return entry | {"digits": digits, "blocks": blocks}


def words_for(name: str) -> dict[str, Any]:
    """A value is multiplied by the `factor` to be in the `unit`."""
    return {"words": short_name(name), "unit": unit_after(name), "factor": 100 if quantity(name).is_fraction else 1}


def axis_entry(view: View, dim: str, indices: np.ndarray, whole: int) -> dict[str, Any]:
    name = view.as_given(dim)
    values = view.result[name].values[indices]
    axis = {
        "name": name,
        "label": axis_label(name),
        **words_for(name),
        "rank": rank_of(dim),
        "values": values.tolist() if is_to_scale(name, values) else [value_text(value, 12) for value in values],
        "of": whole,
        "usual": int(abs(indices - view.index(dim)).argmin()),
    }
    if dim == "a":
        axis["a"] = view.result["a"].values[indices].tolist()
    return axis


def _thin(view: View, sizes: dict[Any, int]) -> dict[str, slice]:
    points = min(_MOST_POINTS, _MOST_IN_A_SET * sizes.get("harmonics", 1))
    return even_steps(sizes, {dim: view.index(dim) for dim in sizes}, points)


def even_steps(sizes: dict[str, int], usual: dict[str, int], points: int) -> dict[str, slice]:
    """Along each dimension, through its usual index, so as to leave at most so many points."""
    steps = {dim: -(-size // _LONGEST_AXIS) for dim, size in sizes.items()}
    while True:
        lengths = {dim: -(-size // steps[dim]) for dim, size in sizes.items()}
        if prod(lengths.values()) <= max(points, 1):
            break
        _, dim = max((count / _worth(dim), dim) for dim, count in lengths.items() if count > 1)
        steps[dim] += 1 + steps[dim] // 8
    return {dim: slice(usual[dim] % step, sizes[dim], step) for dim, step in steps.items()}


def _worth(dim: str) -> float:
    return AXES[dim].worth if dim in AXES else _KEPT_WHOLE
