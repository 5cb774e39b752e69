"""What is said of a shortlist: how many cells will do, and what pruning, refining and flight have found."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweep.choosing.cells import Cells
from sweep.choosing.findings import ATTRIBUTE, Findings, FlightCheck
from sweep.choosing.ranking import Ranking
from sweep.choosing.wording import AS_TYPED, PLAIN, Wording, listed
from sweep.labels import SETTING_DIMS
from sweep.study.axes import AXES, DIMENSIONS
from sweep.study.choice import HELD, REFINED
from sweep.study.ranges import value_text

COORDINATES = ("harmonics", *AXES, *SETTING_DIMS)
_GIVEN_FOR = {
    "repeat": ("a", "altitude", "period", "e", "i"),
    "period": ("a", "altitude"),
    "altitude": ("a",),
    **dict.fromkeys(("periapsis_altitude", "apoapsis_altitude"), ("a", "e")),
    "ltdn": ("ltan", "raan"),
    "ltan": ("raan",),
}
"""The coordinates that a user gives, each with those that then follow from it."""


def varying(names: Collection[Any], result: xr.Dataset) -> list[str]:
    """Each dimension that has more than one value, by the coordinate in which it was given, if that is among these."""
    dims = [dim for dim in COORDINATES if dim in names and result.sizes.get(dim, 1) > 1]
    return [[dim, *(x for x in DIMENSIONS if x in names and result[x].dims == (dim,))][-1] for dim in dims]


def coordinates_of(row: Mapping[str, Any], result: xr.Dataset) -> dict[str, Any]:
    """Those that tell it from the other cells, as JSON can hold them."""
    values = {name: row[name] for name in varying(row.keys() & {*result.coords}, result)}
    return {name: float(x) if isinstance(x, float | np.number) else value_text(x) for name, x in values.items()}


def row_coordinates(rows: xr.Dataset) -> list[dict[str, Any]]:
    """The same for each row of a shortlist, whose result is not at hand: those in which the rows differ."""
    names = [name for name in COORDINATES if name in rows.variables and len({*np.ravel(rows[name].values)}) > 1]
    for given, others in _GIVEN_FOR.items():
        names = [name for name in names if given not in names or name not in others]
    return [{name: rows[name].values[k] for name in names} for k in range(rows.sizes["solution"])]


def verdict(cells: Cells, ranking: Ranking, count: int) -> str:
    """For a list of so many rows."""
    choice, share = cells.choice, f"{ranking.feasible:,} of {ranking.cells:,} cells"
    verb = "meets" if ranking.feasible == 1 else "meet"
    share = f"At least {share}" if ranking.pruned else share
    if not ranking.feasible:
        text = "No cell of the grid will do, but there are orbits between them that will."
        if ranking.pruned:
            text = "No cell that the run computed in full will do, but the search has found orbits that will."
    elif not choice.require:
        text = f"{share} can be held." if cells.requirements else f"There are {ranking.cells:,} cells."
    elif len(cells.requirements) > len(choice.require):
        text = f"{share} {verb} every requirement, and can be held."
    else:
        text = f"{share} {verb} every requirement."
    if not choice.aims:
        return (
            f"{text} These are the first, since there is no aim to rank them by." if ranking.feasible > count else text
        )
    if len(choice.aims) == 1:
        ties = f" {ranking.ties:,} tie for the best; a second aim would part them." if ranking.ties > 1 else ""
        return f"{text} They are ranked by {AS_TYPED.aims(choice)}.{ties}"
    text += f" No cell beats these on {AS_TYPED.aims(choice)} at once."
    if count < len(ranking.places):
        return f"{text} These {count} are spread along the trade-off; a larger 'top' gives more."
    return text


def pruning_text(ranking: Ranking) -> str:
    return (
        f"Pruned: {ranking.pruned:,} cells fail a requirement, or could not reach the list even if all that was left "
        "to compute came out at its best."
    )


def stored_attributes(findings: Findings) -> dict[str, str]:
    """For the result of a run."""
    return {ATTRIBUTE: findings.as_text()} | ({"verified": flight_text(findings)} if findings.is_verified else {})


def told(findings: Findings, cells: Cells, of_the_grid: Ranking, rows: xr.Dataset) -> dict[str, str]:
    """The attributes of a shortlist that has been searched. Its message starts with any bad news."""
    found, news = {}, []
    if findings.is_stopped:
        news.append("STOPPED before the search was over: this is the best so far.")
    if findings.is_refined:
        found["refinement"] = refinement_text(findings, cells, of_the_grid, rows, AS_TYPED)
    if findings.is_verified:
        found["verified"] = flight_text(findings)
        of_the_first = replace(findings, checks=findings.checks[-1:] if findings.has_passed else findings.checks[:1])
        found["verified_in_words"] = flight_text(of_the_first, PLAIN)
        news += [failure_text(findings)] if any(each.failed for each in findings.checks) else []
    return found | {"message": " ".join([*news, rows.attrs["message"]])}


def refinement_text(findings: Findings, cells: Cells, of_the_grid: Ranking, rows: xr.Dataset, words: Wording) -> str:
    if not findings.free_axes:
        return "Not refined: no axis has values between its own. Give two or more of an element or a setting."
    text = f"Refined along {listed([*map(words.name, findings.free_axes)])}, in {findings.cases:,} more cases"
    if not rows.sizes["solution"]:
        return f"{text}. None of those will do either."
    if not (of_the_grid.places.size and cells.choice.aims):
        text += "."
    elif rows[REFINED][0]:
        best = cells.at(of_the_grid.places[:1], cells.choice.aims)
        aim = next((name for name, values in best.items() if values[0] != rows[name].values[0]), cells.choice.aims[0])
        text += f": {words.amount(aim, rows[aim].values[0])}, where the best cell has {words.value(aim, best[aim][0])}."
    else:
        text += ": none is better than the first cell."
    for each in findings.bindings:
        need = each.requirement if each.requirement == HELD.binding else words.quoted(each.requirement)
        text += f" It is bound by {need}"
        if each.eased:
            text += f": if that is {words.quoted(each.eased)}, there is one with {words.amount(each.aim, each.value)}"
        text += "."
    is_free = (
        cells.choice.aims
        and cells.requirements
        and not (findings.bindings or findings.is_stopped or findings.checks[1:])
    )
    if findings.has_passed and findings.checks[1:]:
        text += " It keeps clear of what failed in flight, so a slightly better orbit may lie between."
    return f"{text} No requirement binds it." if is_free else text


def flight_text(findings: Findings, words: Wording = AS_TYPED) -> str:
    """Of the first row, and of any that were dropped before it."""
    if not findings.checks:
        return "Not checked in flight: " + ("it was stopped." if findings.is_stopped else "there is no orbit to fly.")
    if not findings.has_passed:
        return failure_text(findings, words)
    passed = passed_text(findings.checks[-1], words)
    return f"{passed} {failure_text(findings, words)}" if findings.checks[1:] else passed


def passed_text(check: FlightCheck, words: Wording = AS_TYPED) -> str:
    numbers = words.amounts({name: value for name, value in check.values.items() if name != "survival"})
    text = f"The first is checked in flight, and meets every requirement{': ' if numbers else ''}{numbers}."
    if not check.samples:
        return text
    samples = f"{check.samples:,} samples" + ("" if check.are_samples_flown else ", which are averaged and not flown")
    if "survival" not in check.values:
        return f"{text} Its percentiles are of {samples}."
    return f"{text} Of {samples}, {_lasting(check)}."


def failure_text(findings: Findings, words: Wording = AS_TYPED) -> str:
    failures = [each for each in findings.checks if each.failed]
    faults = [f"{words.amounts(x.where) or 'The orbit'} fails {listed(_faults(x, words))}" for x in failures]
    if findings.has_passed:
        return f"DROPPED after flight: {'; '.join(faults)}."
    cure = (
        "" if findings.is_stopped else ' Ease that requirement, or run the grid with method = "flight" under [solve].'
    )
    return (
        f"The first row FAILS in flight{', and so do the next tried' if faults[1:] else ''}: {'; '.join(faults)}.{cure}"
    )


def _faults(check: FlightCheck, words: Wording) -> list[str]:
    faults = []
    for text in check.failed:
        name = text.split()[0]
        if text == str(HELD):
            faults.append("to be held")
        elif name == "survival":
            faults.append(f"{words.quoted(text)} (of {check.samples:,} samples, {_lasting(check)})")
        else:
            faults.append(f"{words.quoted(text)} (with {words.value(name, check.values[name], digits=6)})")
    return faults


def _lasting(check: FlightCheck) -> str:
    share = check.values["survival"]
    count = "all" if share == 1 else f"{np.nan_to_num(share) * check.samples:,.0f}"
    return f"{count} last, which shows odds of {math.floor(1000 * check.odds) / 10:g}% or more"
