"""What the page holds that is not in the result: the overview, and the frozen orbits over a lifetime map."""

from math import prod
from typing import Any

import numpy as np
import xarray as xr

from sweep.choosing.command import body_keywords
from sweep.engine.result.stored_sets import node_averaged_model
from sweep.maps.drawing.canvas import axis_label
from sweep.maps.drawing.overlays import circular_node_rate, frozen_and_sun_synchronous
from sweep.maps.page.groups import Group, variable_entry, words_for
from sweep.maps.slicing.frozen_sheet import frozen_sheet, notable_inclinations
from sweep.maps.slicing.view import View
from sweep.study.keywords import Blank, command_words
from sweep.theory.solvers.frozen import argp_of
from sweep.theory.solvers.inclinations import frozen_inclinations, nearer_apse
from sweep.trust.sampling import spread

_MOST_SLICES, _MOST_OVERVIEWS = 3000, 6


def overview_groups(view: View) -> list[Group]:
    """One for each set; or for some of many. The leading one is first to be solved, since its picture has just been."""
    sets = dict.fromkeys([view.lead, *spread(len(view.every_label), _MOST_OVERVIEWS).tolist()])
    groups = {k: _overview_group(View(view.result, {"harmonics": view.every_label[k]})) for k in sets}
    return [groups[k] | {"isUsual": k == view.lead} for k in sorted(groups)]


def _overview_group(view: View) -> Group:
    """The picture's cells, and its lines and marks as lists of (i, altitude)."""
    label, sheet = view.every_label[view.lead], frozen_sheet(view)
    model, mesh = view.averaged_model(label), sheet.mesh
    axes = [
        {"name": name, "label": axis_label(name), "values": values, "of": len(values), "usual": 0, **words_for(name)}
        for name, values in (("harmonics", [label]), ("altitude", mesh.ys.tolist()), ("i", mesh.xs.tolist()))
    ]
    axes[1]["a"] = (mesh.ys + model.surface).tolist()
    shown = sheet.shown
    variables = [variable_entry("overview", shown.values[None], 5, True, shown.name + shown.in_brackets)]
    variables[0] |= {"words": shown.name, "unit": f" {shown.unit}".rstrip()}
    tables = {"frozen_e": abs(sheet.x), "frozen_argp": argp_of(sheet.x), "frozen_period": sheet.period}
    variables += [variable_entry(name, table[None], 7, True) for name, table in tables.items()]
    unstable = np.isnan(sheet.x) & sheet.has_any
    variables.append(variable_entry("unstable", unstable[None], 5, True, "frozen, but unstable"))

    notable, name = notable_inclinations(model, sheet, view.value("a"))
    node_rate = circular_node_rate(view, label, mesh)
    lines = node_rate[0].lines(node_rate[1], model.sun_rate()) if node_rate else []
    marks = {
        "sunLines": [line.round(3).tolist() for line in lines],
        "stars": [[i, a - model.surface] for a, _, i in frozen_and_sun_synchronous(view, label, mesh).tolist()],
        "notable": [[i, view.value("altitude")] for i in notable.tolist()],
        "notableName": name,
    }
    own = {name: Blank(name) for name in ("altitude", "i")} | {x: Blank(f"frozen_{x}") for x in ("e", "argp")}
    body = body_keywords(view.result.attrs)
    flags = command_words(body | {"harmonics": label} | own) if body else []
    form = [[{"text": text, "variable" if name in tables else "axis": name} for text, name in flag] for flag in flags]
    about = {"isSolved": False, "form": form, "marks": marks}
    return {"axes": axes, "variables": variables} | about


def frozen_families(result: xr.Dataset, group: Group) -> list[Any]:
    """By [set][a][e][argp], the inclinations to lay over a lifetime map; none if they would swell the page."""
    axes = {axis["name"]: axis for axis in group["axes"]}
    dims = "harmonics", "altitude", "e", "argp"
    if not {*dims} <= {*axes} or prod(len(axes[name]["values"]) for name in dims) > _MOST_SLICES:
        return []
    a, e, argp = np.array(axes["altitude"]["a"]), np.array(axes["e"]["values"]), np.array(axes["argp"]["values"])
    models = (node_averaged_model(result.attrs, label) for label in axes["harmonics"]["values"])
    tables = (frozen_inclinations(model, a, e, nearer_apse(argp)) for model in models)
    return [np.nan_to_num(table.round(2), nan=-1).tolist() for table in tables]
