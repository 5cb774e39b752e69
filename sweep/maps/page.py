"""The page: one HTML file that holds the result, thinned to fit in a mail, and all that it needs to draw it."""

import base64
import html
import json
import re
from math import prod
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import zarr
from plotly.offline import get_plotlyjs

from sweep.engine.describe import node_averaged_model
from sweep.engine.variables import FAMILIES, Family
from sweep.maps.canvas import axis_label
from sweep.maps.view import as_given, default_index
from sweep.theory.solvers.inclinations import frozen_inclinations, nearer_apse

_DATA_BYTES = 7_000_000  # a third more as text; the plotting library takes another 5 MB
_TEXT_CHARACTERS = 50_000
_LONGEST_AXIS = 2000
_MOST_OVERLAYS = 3000
_WORTH = {"harmonics": 1e3, "root": 1e3, "i": 25, "a": 7, "e": 1.2, "raan": 0.6, "argp": 1}  # relative lengths to keep


def write_page(result: xr.Dataset, path: Path) -> None:
    families = {
        family: names for family in FAMILIES.values() if (names := [v for v in family.variables if v in result])
    }
    room, groups = _DATA_BYTES, {}
    for count, family in enumerate(sorted(families, key=lambda family: result[families[family]].nbytes)):
        groups[family], used = _group(result, family, families[family], room // (len(families) - count))
        room -= used
    about = {key: _clipped(str(value)) for key, value in result.attrs.items() if key not in ("sets", "cautions")}
    data = {"groups": [groups[family] for family in families], "about": about}
    folder = Path(__file__).parent
    parts = {
        "title": html.escape(about["title"]),
        "data": json.dumps(data, allow_nan=False).replace("<", "\\u003c"),
        "plotly": get_plotlyjs(),
        "script": (folder / "page.js").read_text(encoding="utf-8"),
    }
    with path.open("w", encoding="utf-8") as file:
        for count, piece in enumerate(re.split(r"\{\{(\w+)\}\}", (folder / "page.html").read_text(encoding="utf-8"))):
            file.write(parts[piece] if count % 2 else piece)


def _group(result: xr.Dataset, family: Family, names: list[str], room: int) -> tuple[dict[str, Any], int]:
    """A family's variables on one thinned grid, and the bytes that they take."""
    sizes = {str(dim): size for dim, size in result[names[0]].sizes.items()}
    point_bytes = sum(1 if result[name].dtype == bool else 4 for name in names)
    kept = _thin(result, sizes | ({"root": min(sizes["root"], 4)} if family.count else {}), room // point_bytes)
    if family.count:  # no more roots than there are
        shares_roots = family.count == "tuned_count" and "frozen_count" in result
        counts = result["frozen_count" if shares_roots else family.count]
        most = int(counts.isel({dim: at for dim, at in kept.items() if dim in counts.dims}).max())
        sizes["root"] = int(np.clip(most, 1, sizes["root"]))
        kept = kept | {"root": slice(sizes["root"])} if most <= 4 else _thin(result, sizes, room // point_bytes)
    axes = []
    for dim, at in kept.items():
        name = as_given(result, "altitude" if dim == "a" else dim)
        values, usual = result[name].values[at], default_index(result, dim) // (at.step or 1)
        axes.append(
            {"name": name, "label": axis_label(name), "values": values.tolist(), "usual": usual, "of": sizes[dim]}
        )
    variables, used = [], 0
    for name in names:
        with zarr.config.set({"async.concurrency": 2}):  # each chunk in flight is held whole
            values = result[name].isel(kept, missing_dims="ignore").values
        with np.errstate(over="ignore"):
            packed = values.astype("u1" if values.dtype == bool else "<f4").tobytes()
        used += len(packed)
        entry = {"name": name, "label": axis_label(name), "rank": values.ndim, "isMask": bool(values.dtype == bool)}
        variables.append(entry | {"bytes": base64.b64encode(packed).decode()})
    group: dict[str, Any] = {"axes": axes, "variables": variables, "isSolved": bool(family.count)}
    if "lifetime" in names and "altitude" in (axis["name"] for axis in axes):
        group["frozen"] = _frozen_families(result.isel(kept))
        used += len(json.dumps(group["frozen"]))
    return group, used


def _frozen_families(result: xr.Dataset) -> list[Any]:
    """By [set][a][e][argp], the inclinations to lay over a lifetime map; none if they would swell the page."""
    if prod(result.sizes[dim] for dim in ("harmonics", "a", "e", "argp")) > _MOST_OVERLAYS:
        return []
    axes = result["a"].values, result["e"].values, nearer_apse(result["argp"].values)
    tables = (frozen_inclinations(node_averaged_model(result.attrs, x), *axes) for x in result["harmonics"].values)
    return [np.nan_to_num(table.round(2), nan=-1).tolist() for table in tables]


def _thin(result: xr.Dataset, sizes: dict[str, int], points: int) -> dict[str, slice]:
    """Even steps along each dimension, through its default value, that leave at most so many points."""
    steps = {dim: -(-size // _LONGEST_AXIS) for dim, size in sizes.items()}
    while prod(lengths := [-(-sizes[dim] // steps[dim]) for dim in sizes]) > points:
        _, dim = max(
            (length / _WORTH.get(dim, 7), dim) for dim, length in zip(sizes, lengths, strict=True) if length > 1
        )
        steps[dim] += 1 + steps[dim] // 8
    return {dim: slice(default_index(result, dim) % step, sizes[dim], step) for dim, step in steps.items()}


def _clipped(text: str) -> str:
    return text if len(text) <= _TEXT_CHARACTERS else text[:_TEXT_CHARACTERS] + "\n… (cut; the saved result has it all)"
