"""What a search will take, before it starts."""

from math import prod
from typing import NamedTuple

from sweep.reporting.progress import Progress
from sweep.search.cases import Cases
from sweep.search.refining import Refinement
from sweep.search.verifying import MOST_FLIGHTS, stages_in_flight

_USED = 0.6  # of the most cases, in a usual search


class SearchPlan(NamedTuple):
    lines: list[list[str]]  # a key of [choose], and what it will compute
    seconds: float  # roughly, without the grid's own


def plan_of(cases: Cases) -> SearchPlan:
    cells, free, lines, seconds = cases.space.cells, cases.space.free_axes.values(), [], 0.0
    if cells.choice.prune:
        lines.append(["prune", f"costly variables in up to {prod(cells.shape):,} cells; the time is for all of them"])
    if cells.choice.refine:
        search = Refinement(cases, Progress())
        count, along = search.most_cases, ", ".join(axis.key for axis in free)
        lines.append(["refine", f"up to {count:,} cases, along {along}" if count else "nothing: no axis is free"])
        seconds += _USED * count * cases.seconds(search.stages[0]) / cases.threads
    if cells.choice.verify:
        _, *sampling = stages = stages_in_flight(cases)
        samples = "".join(f", with {x.samples:,} samples" + ("" if x.is_flown else ", averaged") for x in sampling)
        again = ", each after more refining" if cells.choice.refine else ""
        lines.append(["verify", f"1 flight{samples}; up to {MOST_FLIGHTS} if rows fail{again}"])
        seconds += max(cases.seconds(stage, 1) for stage in stages)
    return SearchPlan(lines, seconds)
