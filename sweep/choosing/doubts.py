"""The cautions of a shortlist: what may make its best cell a wrong choice."""

import math
from itertools import product

import numpy as np
import xarray as xr

from sweep.choosing.cells import Cells
from sweep.choosing.findings import stored_findings
from sweep.engine.result.stored_sets import fullest, node_averaged_model
from sweep.evaluation.roots import Givens, stable_roots
from sweep.gravity.model import Model
from sweep.inputs.injection import Errors
from sweep.labels import SETTING_DIMS, quantity
from sweep.study.axes import AXES
from sweep.study.choice import PRUNED
from sweep.study.keys import stored_study
from sweep.study.ranges import value_text
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.solvers.problem import X
from sweep.trust.sampling import spread

_SAMPLES = 40  # of a and of i, at which other frozen orbits are looked for
_JOINT_SAMPLES = 4  # if they must be sun-synchronous or repeat too, which takes longer


def doubts_of(cells: Cells, rows: xr.Dataset, cautions: list[str], *, is_verified: bool) -> list[str]:
    """`cautions` are those of the first row's orbit. That of the grid's edge is in edges.py."""
    found = [
        cells.beyond_the_span,
        cells.choice.gap_beyond_the_span(cells.days, ["max_gap"]),
        _of_unseen_designs(cells),
    ]
    if rows.sizes["solution"]:
        found += [_of_crashes(cells, rows), _of_mountains(cells, rows)]
        found += ["" if is_verified else _of_few_samples(cells, rows), _of_sets(cells, rows)]
        found += [_of_free_settings(cells, rows), _of_fallback_plans(cells)]
        found += [f"For the first: {each}" for each in cautions]
    return list(filter(None, found))


def pruned_caution(cells: Cells) -> str:
    """They were left out for one question, and may be the answer to another."""
    findings = stored_findings(cells)
    if PRUNED not in cells.result or (findings and (findings.top >= cells.choice.top or len(cells.choice.aims) > 1)):
        return ""
    if not (count := cells.count_undecided()):
        return ""
    return (
        f"{count:,} cells were pruned for the grid's own choice, and one may be the best for this. Run the grid again "
        "with this choice, or with prune = false."
    )


def _of_unseen_designs(cells: Cells) -> str:
    """A cell starts from just one frozen orbit. Another, high over the other hemisphere, may serve better."""
    about, result, solve = cells.result.attrs, cells.result, stored_study(cells.result.attrs).settings.solve
    if not solve.is_frozen or "start_e" not in cells.variables:
        return ""
    model = node_averaged_model(about, cells.labels[fullest(about, cells.labels)])
    places, x = _stable_designs(model, result, is_sun_sync=solve.is_sun_sync)

    def has_several(is_counted: np.ndarray) -> bool:
        return len(np.unique(places[is_counted])) < len(places[is_counted])

    sides = result["argp"].values % 360 if "argp" in result.dims else [90, 270]
    if "argp" not in result.dims and np.intersect1d(places[x > 0], places[x < 0]).size:
        return (
            "Some cells have a stable frozen orbit at both argp 90 and 270, and the choice has seen only one of the "
            "two. To see both, add argp = [90, 270] under [grid]."
        )
    if any(has_several(x >= 0 if side == 90 else x <= 0) for side in sides):
        return (
            "Some cells have several stable frozen orbits, and the choice has seen only one of each cell's. "
            "'sweep orbit --frozen' lists them all."
        )
    return ""


def _stable_designs(model: Model, result: xr.Dataset, *, is_sun_sync: bool) -> tuple[np.ndarray, np.ndarray]:
    """For each stable frozen orbit in a sample of the cells: a number for its cell, and its e sin ω."""
    count = _JOINT_SAMPLES if is_sun_sync or "repeat" in result.dims else _SAMPLES
    dims = [dim for dim in ("a", "repeat", "i") if dim in result.dims]
    axes = {dim: AXES[dim].as_numbers(result[dim].values[spread(result.sizes[dim], count)]) for dim in dims}
    if dims == ["a", "i"]:  # these can be solved all at once
        places, x, periods = frozen_orbits(model, axes["a"], axes["i"])
        return places[periods > 0], x[periods > 0]
    cells = [dict(zip(dims, values, strict=True)) for values in product(*axes.values())]
    roots = [
        stable_roots(Givens(model, True, is_sun_sync, x.get("repeat"), x.get("a"), None, x.get("i"))) for x in cells
    ]
    return np.repeat(np.arange(len(cells)), list(map(len, roots))), np.vstack(roots)[:, X]


def end_to_watch(cells: Cells) -> str | None:
    """The variable that tells whether an orbit ends within the span, unless the choice is itself about that."""
    if any(quantity(name).countdown for name in cells.choice.names):
        return None
    return next((name for name in ("terrain_lifetime", "lifetime") if name in cells.variables), None)


def _of_crashes(cells: Cells, rows: xr.Dataset) -> str:
    if (name := end_to_watch(cells)) is None:
        return ""
    count, days = np.isfinite(rows[name]).sum().item(), cells.days
    if not count:
        return ""
    return f"Listed orbits END within the span ({count} here). To rule them out, require '{name} >= {days:g}'."


def _of_mountains(cells: Cells, rows: xr.Dataset) -> str:
    peak = cells.result.attrs.get("highest_peak", 0)
    names = ["min_altitude_p05"]
    if "min_clearance" not in cells.choice.names:
        names += ["min_altitude", "tuned_min_altitude"]
    for name in filter(rows.__contains__, names):
        if count := ((rows[name] > 0) & (rows[name] < peak)).sum().item():
            return f"Listed orbits come among the mountains ({count} here). Require '{name} >= {peak:g}'."
    return ""


def _of_free_settings(cells: Cells, rows: xr.Dataset) -> str:
    """A setting that is an axis is chosen as an element is, so the mildest span, errors or mask will win.

    The numbers of a fleet are a part of the design, and are there to be chosen.
    """
    free = [dim for dim, size in zip(cells.dims, cells.shape, strict=True) if dim in SETTING_DIMS and size > 1]
    if not (free := [x for x in free if x not in cells.choice.names and SETTING_DIMS[x].section != "fleet"]):
        return ""
    names = [".".join(SETTING_DIMS[dim]) for dim in free]
    taken = " and ".join(f"{name} = {value_text(rows[dim].values[0])}" for name, dim in zip(names, free, strict=True))
    return (
        f"The choice takes whichever settings suit it, and the first is only shown to do at {taken}. To fix one, "
        f"require such as '{names[0]} == {value_text(cells.result[free[0]].values[-1])}'."
    )


def _of_fallback_plans(cells: Cells) -> str:
    if "hold_unconverged" not in cells.variables or not (count := int(cells.result["hold_unconverged"].sum())):
        return ""
    return (
        f"The search for the least fuel did not converge in {count:,} of the cells. They may cost less than they "
        "show, so one may be better: hold_unconverged marks them."
    )


def _of_few_samples(cells: Cells, rows: xr.Dataset) -> str:
    wanted = [each.value for each in cells.choice.require if each.name == "survival" and each.sign.startswith(">")]
    count = rows["errors_samples"][0].item() if "errors_samples" in rows else cells.result.attrs.get("errors_samples")
    if not (wanted and count):
        return ""
    least, _ = Errors.from_keys({"a": 0, "samples": int(count)}).odds_between(rows["survival"][0].item())
    if least >= max(wanted):
        return ""
    odds = f"odds of {math.floor(100 * least)}% or more"
    return f"{count} samples show only that the first has {odds}. Give its command more --samples, or add verify."


def _of_sets(cells: Cells, rows: xr.Dataset) -> str:
    if len(cells.labels) < 2 or "harmonics" in cells.choice.names or "sets" not in cells.result.attrs:
        return ""
    label = cells.labels[fullest(cells.result.attrs, cells.labels)]
    if (rows["harmonics"] == label).all():
        return ""
    return f"Listed orbits are not all of the fullest set. To keep to that, require 'harmonics == {label}'."
