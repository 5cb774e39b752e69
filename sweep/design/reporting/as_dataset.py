"""A reply as a Dataset: a variable for each number that the command prints."""

from itertools import chain
from typing import Any

import numpy as np
import xarray as xr

from sweep.design.reporting.as_json import Json, heading_of, solutions_as_json, value_at
from sweep.design.reporting.assumed import ring_text
from sweep.design.reporting.budget import left_out_text
from sweep.design.reporting.contact import phases_text
from sweep.design.reporting.entries import sections
from sweep.design.reporting.fleet import spacing_text
from sweep.design.reporting.fuel import hold_text
from sweep.design.reporting.odds import odds_text, slip_text
from sweep.design.solution import Burn, Reply, Solution
from sweep.inputs.quantities import DATED_FRAME
from sweep.labels import labels

_LISTS = [
    *(((dim,), f"{dim}_") for dim in ("site", "craft", "member")),
    (("ground_latitude", "ground_longitude"), "ground_"),
]
"""The dimensions along which a solution has lists, with the stem of their names."""


def reply_as_dataset(reply: Reply) -> xr.Dataset:
    """`solution` counts from 1, as the command's reply does. A list of sentences has a line for each."""
    solutions, is_dated = solutions_as_json(reply), bool(reply.question.model.sky)
    method = "flight" if reply.question.is_flown else "mean"
    variables: dict[str, Any] = {}
    for entry in chain.from_iterable(sections(is_dated).values()):
        values = [value_at(solution, entry.path) for solution in solutions]
        if entry.variable and (
            (entry.is_always and not reply.question.is_fleet_alone) or any(value is not None for value in values)
        ):
            values = ["\n".join(value) if isinstance(value, list) else value for value in values]
            about = labels(entry.quantity or entry.variable, method, has_air=bool(reply.question.model.reentry))
            about["long_name"] = f"{entry.prefix} {about['long_name']}".lstrip()
            variables[entry.variable] = ("solution", np.array(values, entry.dtype), about)

    attributes = heading_of(reply) | ({"frame": DATED_FRAME} if is_dated else {})
    featured = reply.solutions[reply.featured].followed if reply.solutions else None
    if featured and featured.assumed:
        attributes["assumed"] = f"solution {reply.featured + 1}: {ring_text(featured.assumed, reply.question.model)}"
    if reply.question.errors:
        attributes["odds"] = "\n".join(odds_text(reply.question, each) for each in reply.solutions)
    if featured and (slip := slip_text(reply.question, reply.solutions[reply.featured])):
        attributes["slip"] = f"solution {reply.featured + 1}: {slip}"
    if reply.export:
        attributes["exported"] = f"solution {reply.export.solution}: {', '.join(reply.export.files)}"
        misses = {name: getattr(reply.export, name) for name in ("miss_at_start", "largest_miss")}
        attributes |= {name: km for name, km in misses.items() if km is not None}
    coords = {"solution": ("solution", np.arange(1, len(solutions) + 1), labels("solution"))}
    if reply.question.hold:
        variables |= _burns(reply.solutions)
        coords["burn"] = ("burn", 1 + np.arange(variables["burn_day"][1].shape[1]), labels("burn"))
        attributes["held"] = "\n".join(hold_text(reply.question, each) for each in reply.solutions)
    if featured and (phase := phases_text(reply.solutions[reply.featured])):
        attributes["phase"] = f"solution {reply.featured + 1}: {phase}"
    if featured and (spacing := spacing_text(reply.question, reply.solutions[reply.featured])):
        attributes["spacing"] = f"solution {reply.featured + 1}: {spacing}"
    if featured and reply.question.budget:
        attributes["budget_leaves_out"] = left_out_text(reply.question)
    if reply.passes:
        attributes["passes_file"] = reply.passes.files[0]
    for dims, stem in _LISTS:
        along, figures = _along(dims, stem, solutions)
        coords, variables = coords | along, variables | figures
    return xr.Dataset(variables, coords, attributes)


def _along(dims: tuple[str, ...], stem: str, solutions: list[Json]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The coordinates of these dimensions, and the lists along them, whose names have this stem."""
    if not (first := next((each for each in solutions if dims[0] in each), None)):
        return {}, {}
    coords = {
        dim: (dim, np.array(first[dim], object if isinstance(first[dim][0], str) else None), labels(dim))
        for dim in dims
    }
    missing, variables = np.full([len(first[dim]) for dim in dims], np.nan), {}
    for name in (x for x in first if x.startswith(stem) and x not in dims and isinstance(first[x], list)):
        variables[name] = (("solution", *dims), np.array([each.get(name, missing) for each in solutions]), labels(name))
    return coords, variables


def _burns(solutions: list[Solution]) -> dict[str, Any]:
    """A solution with fewer burns than another has NaN for the rest."""
    burns = [each.held.burns if each.held else [] for each in solutions]
    table = np.full((len(Burn._fields), len(burns), max(map(len, burns), default=0)), np.nan)
    for k, own in enumerate(burns):
        table[:, k, : len(own)] = np.transpose(own)
    variables = {}
    for name, values in zip(Burn._fields, table, strict=True):
        about = labels(name)
        about["long_name"] = f"{'of' if name in ('day', 'dv') else 'just after'} the burn: {about['long_name']}"
        variables[f"burn_{name}"] = (("solution", "burn"), values, about)
    return variables
