"""One case in unaveraged flight, with enough samples to show its odds; and each requirement, checked again."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep.choosing.findings import FlightCheck
from sweep.inputs import limits
from sweep.inputs.injection import Errors
from sweep.search.cases import Cases, Stage
from sweep.study.choice import HELD, Requirement
from sweep.theory.watchers import WATCHED

MOST_FLIGHTS = 4
"""Rows that are tried, before it gives up."""

_USUAL_ODDS = 0.95  # that of the percentiles
_FLOWN_SECONDS, _MORE_SECONDS = 20, 120  # for all the samples: to fly them too, and to take more of them
_NOMINAL = {"min_altitude_p05": "min_altitude", "hold_dv_p95": "hold_dv"}


def stages_in_flight(cases: Cases) -> list[Stage]:
    """The flight of the start, and any samples. Those are flown too, unless that would take long."""
    cells, grid = cases.space.cells, cases.grid
    names = [name for name in (*cells.choice.names, *(x.name for x in cells.requirements)) if name in WATCHED]
    sampled = tuple(dict.fromkeys(filter(grid.is_sampled, names)))
    nominal = ["lifetime", *(_NOMINAL[name] for name in sampled if name in _NOMINAL)]
    flight = Stage(tuple(dict.fromkeys(name for name in (*nominal, *names) if name not in sampled)), is_flown=True)
    if not sampled:
        return [flight]
    wanted = [each.value for each in cells.choice.require if _is_of_odds(each) and each.value < 1]
    count = min(max(grid.samples, Errors.samples_to_show(max([_USUAL_ODDS, *wanted]))), limits.SAMPLES)
    flown = Stage(sampled, is_flown=True, samples=count)
    return [flight, flown if cases.seconds(flown, 1) < _FLOWN_SECONDS else flown._replace(is_flown=False)]


def checked(cases: Cases, row: Mapping[str, Any], position: np.ndarray, where: dict[str, Any]) -> FlightCheck:
    """`row` has its averaged values."""
    flight, *sampling = stages = stages_in_flight(cases)
    is_averaged = bool(sampling) and not (sampling[0].is_flown or cases.grid.request.is_flown)
    stages = [*stages, Stage(flight.variables)] if is_averaged else stages
    found = [
        {name: x.item() for name, x in each.items()} for each in cases.compute(*((x, position[None]) for x in stages))
    ]
    requirements, values, odds = cases.space.cells.requirements, {**found[0]}, 0.0
    if sampling:
        stage, of_samples = _until_it_is_clear(cases, sampling[0], found[1], position)
        sampling, values = [stage], values | of_samples
        odds = _odds(stage, of_samples)[0] if "survival" in of_samples else 0.0
    for name in values.keys() & _NOMINAL.keys() if is_averaged else ():  # moved by as much as flight moves the start's
        if 0 < values[name] < np.inf:
            values[name] += np.nan_to_num(found[0][_NOMINAL[name]] - found[2][_NOMINAL[name]])

    def is_met(each: Requirement) -> bool:
        is_shown = not (_is_of_odds(each) and each.value < 1) or each.is_met(odds)
        return bool(is_shown and (each.name not in values or each.is_met(values[each.name])))

    failed = [str(each) for each in requirements if not is_met(each)]
    ends_sooner = np.isfinite(values["lifetime"]) and row.get("lifetime", np.inf) == np.inf
    if (ends_sooner or np.isnan(values["lifetime"])) and "lifetime" not in cases.space.cells.choice.names:
        failed.append(f"lifetime >= {cases.space.cells.days:g}")
    shown = {*cases.space.cells.choice.names, HELD.name, *(each.split()[0] for each in failed)}
    values = {name: float(x) for name, x in values.items() if name in shown}
    return FlightCheck(where, values, failed, sampling[0].samples if sampling else 0, not is_averaged, odds)


def _is_of_odds(requirement: Requirement) -> bool:
    return requirement.name == "survival" and requirement.sign.startswith(">")


def _odds(stage: Stage, values: Mapping[str, float]) -> tuple[float, float]:
    return Errors.from_keys({"a": 0, "samples": stage.samples}).odds_between(np.nan_to_num(values["survival"]))


def _until_it_is_clear(
    cases: Cases, stage: Stage, values: dict[str, float], position: np.ndarray
) -> tuple[Stage, dict[str, float]]:
    """With four times the samples, and four times again, while the odds that are required may or may not be met."""
    wanted = max(
        (x.value for x in cases.space.cells.choice.require if _is_of_odds(x) and x.value < 1), default=math.nan
    )
    for _ in range(2):
        more = stage._replace(samples=4 * stage.samples)
        low, high = _odds(stage, values) if "survival" in values else (0, 0)
        if not low < wanted <= high or more.samples > limits.SAMPLES or cases.seconds(more, 1) > _MORE_SECONDS:
            break
        (found,) = cases.compute((more, position[None]))
        stage, values = more, {name: x.item() for name, x in found.items()}
    return stage, values
