"""The `sweep orbit` command that gives one cell: for a row of a shortlist, and as a form for the page to fill in.

A start that was solved for is given by its own elements, in all their digits. Its design could have other solutions.
A stationary orbit has only one, and is given by its longitude. A fleet has a start of its own for each plane, so it is
given by its design, with `--as-cell`.
"""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from sweep.engine.families import Family, dims_in_grid
from sweep.engine.result.describe import is_built_in
from sweep.engine.result.stored_sets import node_averaged_model
from sweep.inputs.fleet import Fleet
from sweep.inputs.local_times import clock_text, read_local_time
from sweep.inputs.options import typed
from sweep.study.axes import dimension_of, keyword_of
from sweep.study.keys import Study, stored_study
from sweep.study.keywords import KEYWORDS, Blank, Keywords, Word, command_text, command_words, fixed_keywords
from sweep.study.ranges import value_text

Form = list[list[Word]]
"""The words of each flag. Where the value for a blank is NaN there is no orbit, but that a circle has no --argp."""

_OF_THE_SPACECRAFT = ("weather", "area_to_mass", "cr", "cd")
_OF_WHAT_IS_FOLLOWED = ("epoch", "days", "years", *_OF_THE_SPACECRAFT)


def form_of(about: Mapping[str, Any], family: Family, dims: Collection[str], variables: Collection[str]) -> Form:
    """For cells of this family, along these dimensions of a result that has these attributes and variables.

    It is empty if only Python was given the body.
    """
    if not (keywords := body_keywords(about)):
        return []
    study = stored_study(about)
    for name, value in fixed_keywords(study, dims).items():
        if family.can_fly or (family.follows and name in _OF_WHAT_IS_FOLLOWED):
            keywords[name] = value
    keywords["harmonics"] = Blank("harmonics")
    if family.follows and "years" not in keywords:
        keywords.setdefault("days", study.settings.solve.span)
    for key in study.axes:
        if dimension_of(key, study.axes) in {*dims_in_grid(family, dims)} & {*dims} and key != "repeat":
            name = "raan" if key in ("ltan", "ltdn") and not family.follows else key  # rates have no date
            keywords[keyword_of(name)] = Blank(name)
    solve = study.settings.solve
    if family.can_fly and solve.solved and _may_have_planes(study):
        conditions = {"frozen": solve.is_frozen, "sun_sync": solve.is_sun_sync, "tune": True, "as_cell": True}
        keywords |= {name: True for name, is_set in conditions.items() if is_set}
        keywords |= {"repeat": Blank("repeat")} if "repeat" in study.axes else {}
    elif not solve.is_stationary:
        keywords |= {element: Blank(name) for element, name in solved_elements(family, variables).items()}
    if "root" not in dims:
        keywords |= dict.fromkeys(family.conditions, True)
    return command_words(keywords)


def _may_have_planes(study: Study) -> bool:
    return any(fleet.planes > 1 for fleet in study.settings.every(Fleet))


def body_keywords(about: Mapping[str, Any]) -> Keywords:
    """Empty for a body that was loaded in Python, of which a result keeps only the name and the constants."""
    keywords = {name: x for name, x in fixed_keywords(stored_study(about)).items() if KEYWORDS[name].section == "body"}
    return keywords if len(keywords) > 1 or is_built_in(about) else {}


def design_command(about: Mapping[str, Any], label: str) -> str:
    """The first words of a command for an orbit with no date, in one of a result's sets; or ""."""
    keywords = body_keywords(about)
    if keywords and node_averaged_model(about, label).spacecraft_terms:
        keywords |= {name: x for name, x in fixed_keywords(stored_study(about)).items() if name in _OF_THE_SPACECRAFT}
    return f"sweep orbit {command_text(keywords | {'harmonics': label})}" if keywords else ""


def filled_in(form: Form, cell: Mapping[str, Any]) -> str:
    """`cell` has its coordinates and its variables. Empty if it has no orbit."""
    words = ["sweep orbit"]
    for flag in form:
        if not any(isinstance(cell.get(name), float) and math.isnan(cell[name]) for _, name in flag):
            words += [text + (as_typed(name, cell[name]) if name else "") for text, name in flag]
        elif flag[0][0] != "--argp":
            return ""
    return " ".join(words) if form else ""


def solved_elements(family: Family, variables: Collection[str]) -> dict[str, str]:
    """For each element that the family solves for, the variable that has it."""
    stem = family.count.removesuffix("_count") if family.count else "start"
    return {name: f"{stem}_{name}" for name in ("a", "e", "i", "argp") if f"{stem}_{name}" in variables}


def as_typed(name: str, value: Any) -> str:
    """A value of this coordinate or variable, as its flag takes it."""
    if name == "epoch":
        return value_text(value)
    if name in ("ltan", "ltdn") and read_local_time(clock := clock_text(value).removesuffix(":00")) == value:
        return clock
    return typed(value.item() if isinstance(value, np.generic) else value)
