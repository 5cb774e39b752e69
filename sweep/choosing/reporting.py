"""A shortlist as text, as JSON and as CSV."""

import json
import shlex
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.choosing.ranking import spread_out
from sweep.choosing.shortlist import Decision
from sweep.choosing.wording import cell_text
from sweep.choosing.words import COORDINATES, passed_text, pruning_text, varying
from sweep.labels import UNITS
from sweep.reporting.tables import table
from sweep.store.exports import as_plain_text, in_one_form
from sweep.study.choice import NEEDS, REFINED, as_numbers

_WIDTH = 100
_SAME_I = 0.5  # degrees
_BUDGET = {
    "transfer_dv": "transfer",
    "hold_dv": "hold",
    "disposal_dv": "disposal",
    "total_dv": "in all with the margin",
}


def as_text(decision: Decision, most: int | None = None, saved_as: Path | None = None) -> str:
    """With the coordinates that vary in the result, and what the choice names. It shows the `most` rows.

    If the choice is the result's own, `saved_as` is the file that has both.
    """
    rows, result, choice = decision.shortlist, decision.cells.result, decision.cells.choice
    lines = [textwrap.fill(rows.attrs["message"], _WIDTH, break_on_hyphens=False)]
    cautions = [
        textwrap.fill(f"Caution: {caution}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        for caution in rows.attrs["cautions"].splitlines()
    ]
    findings = [
        textwrap.fill(each, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for each in _findings(decision)
    ]
    if not rows.sizes["solution"]:
        return "\n".join([*lines, *findings, *cautions])
    shown = rows.isel(solution=slice(most))
    if most and most < rows.sizes["solution"] and len(choice.aims) > 1:
        scores = [as_numbers(rows[name].values) * (1 if name in choice.minimize else -1) for name in choice.aims]
        shown = rows.isel(solution=sorted(spread_out(np.column_stack(scores), most)))
    names = list(dict.fromkeys([*varying(rows.coords, result), *choice.names, *({REFINED} & {*rows})]))
    has_both = "i" in rows and "start_i" in rows
    if has_both and (remark := why_i_differs(shown["i"].values, shown["start_i"].values)):
        names = [name for name in names if name != "start_i"]
        names.insert(names.index("i") + 1 if "i" in names else len(names), "start_i")
        cautions.insert(0, textwrap.fill(remark, _WIDTH))
    units = [str(rows[name].attrs.get("units", "")) for name in names]
    cells = [[cell_text(name, value) for value in shown[name].values] for name in ("solution", *names)]
    head = [["#", *names], ["", *(UNITS.get(unit, unit) for unit in units)]]
    lines += ["", table([*head, *zip(*cells, strict=True)], text_columns=0), "", *findings, *cautions]
    if command := rows["command"].values[0]:
        short = saved_as and f"sweep orbit {shlex.quote(str(saved_as))} --best"
        lines += ["The first, in full:", f"  {short or command}"]
    return "\n".join(lines).rstrip()


def _findings(decision: Decision) -> list[str]:
    """What there is to say of the first row, and of how it was found."""
    rows, findings, ranking = decision.table, decision.findings, decision.ranking
    lines = [passed_text(findings.checks[-1]) if findings and findings.has_passed else ""]
    lines += [_budget_text(decision.row(0)) if rows.sizes["solution"] else "", rows.attrs.get("refinement", "")]
    return list(filter(None, [*lines, pruning_text(ranking) if ranking.pruned and decision.cells.choice.prune else ""]))


def _budget_text(row: dict[str, Any]) -> str:
    """With errors, the hold is what 95% of the samples need."""
    if not any(np.isfinite(row.get(name, np.nan)) for name in ("total_dv", "propellant")):
        return ""
    row = row | ({"hold_dv": row["hold_dv_p95"]} if "hold_dv_p95" in row else {})
    parts = ", ".join(f"{words} {row[name]:.1f} m/s" for name, words in _BUDGET.items() if name in row)
    return f"Its budget: {parts}" + (f"; {row['propellant']:.3g} kg of propellant." if "propellant" in row else ".")


def why_i_differs(design: np.ndarray, start: np.ndarray) -> str:
    """For the inclinations of some rows; empty if each start has about that of its design."""
    if not (differs := abs(start - design) > _SAME_I).any():
        return ""
    row = int(differs.argmax())
    which = f"row {row + 1}" if row else "the orbit"
    return (
        "The design's i is an average over the years, and the real plane swings about it. To stay near "
        f"i = {design[row]:g}°, {which} must start at {start[row]:.1f}° on this date and at this node (start_i)."
    )


def as_json(decision: Decision) -> dict[str, Any]:
    """It may still hold NaN and inf."""
    rows, margins = decision.shortlist, decision.margins
    columns = {name: values.tolist() for name, values in _plain_columns(rows).items()}
    columns["cautions"] = [text.splitlines() for text in columns["cautions"]]
    columns["margins"] = [{text: float(x[k]) for text, x in margins.items()} for k in range(rows.sizes["solution"])]
    about = {key: np.asarray(value).item() for key, value in rows.attrs.items()}
    about |= {key: json.loads(about[key]) for key in NEEDS}
    about["cautions"] = about["cautions"].splitlines()
    if findings := decision.findings:
        about |= {"bindings": [each._asdict() for each in findings.bindings]} if findings.is_refined else {}
        about |= {"flights": [each._asdict() for each in findings.checks]} if findings.is_verified else {}
    return about | {"solutions": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]}


def write_csv(rows: xr.Dataset, path: Path) -> None:
    columns = _plain_columns(rows)
    for name in (name for name, values in columns.items() if values.dtype.kind in "OU"):
        columns[name] = np.array([as_plain_text(" ".join(str(text).splitlines())) for text in columns[name]], object)
    frame = xr.Dataset({name: ("row", values) for name, values in columns.items()}).to_dataframe()
    frame.to_csv(path, index=False, lineterminator="\n", encoding="utf-8")


def _plain_columns(rows: xr.Dataset) -> dict[str, np.ndarray]:
    """The coordinates in their usual order, and then the variables. Dates are text."""
    coords = [name for name in ("solution", *COORDINATES) if name in rows.coords]
    columns = {str(name): rows[name].values for name in (*coords, *rows.coords, *rows.data_vars)}
    return {name: in_one_form(values) if values.dtype.kind == "M" else values for name, values in columns.items()}
