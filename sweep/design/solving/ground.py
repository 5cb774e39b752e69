"""What one solution does for the ground, in detail; and what would be different if its track lay elsewhere."""

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import GroundDetails, Phases, Solution
from sweep.evaluation.cases import evaluate
from sweep.reporting.progress import Progress
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHED, watchers_of
from sweep.theory.watchers.row import Tolerance
from sweep.theory.watchers.track import Arrays

_SHIFTS = np.array([0.25, 0.5, 0.75])  # of the space between two neighbouring tracks
_OF_THE_PHASE = ("max_gap", "contact", "revisit_max", "coverage")
_MATTERS = Tolerance(0, 0.1)


def details_of(question: Question, found: Arrays) -> GroundDetails | None:
    """From what following one start gave. A figure that no site has is left out."""
    if not (question.site or question.area):
        return None
    sites = {name: values[0].tolist() for name, values in found.items() if name.startswith("site_")}
    if np.isnan(sites.get("site_sunlit", 0)).all():
        del sites["site_sunlit"]
    return GroundDetails(sites, *(found[name][0] if name in found else None for name in ("ground_map", "pass_table")))


def phases_of(question: Question, solution: Solution, progress: Progress) -> Phases | None:
    """None unless the track repeats through the span, and a figure depends on where it lies. A slot settles that.

    A craft that starts further along its orbit has the same node and local time, and its tracks are moved west. A
    whole revolution moves them by as many spaces as the cycle has days.
    """
    design, start, area = solution.design, solution.start.start, question.area
    cycle, of_area = design.repeat or design.nearest_repeat, ("revisit_max", "coverage")
    names = [x for x in _OF_THE_PHASE if x in solution.watched and not (x in of_area and area and area.width == 360)]
    if not (names and cycle and start and design.revs_per_day and question.days) or solution.station:
        return None
    turns = question.days * abs(question.model.spin_rate()) / 360
    slide = abs(design.revs_per_day * cycle.days - cycle.revs) * turns  # in spaces between tracks
    if not design.repeat and (slide > 1 or turns < cycle.days):
        return None  # it has every phase, or no time to repeat

    progress.begin("Moving its track", 1)
    anomalies = (start.mean_anomaly + 360 * _SHIFTS / cycle.days) % 360
    request = question.request(tuple(each.name for each in watchers_of(names)), aim=None)
    found = evaluate(question.model, Starts.of(question.model, *start[:5], anomalies), request, progress.reach).watched
    values = {name: [solution.watched[name], *found[name].tolist()] for name in names}
    differing = {name: each for name, each in values.items() if np.isfinite(each).all() and _differ(name, each)}
    return Phases(cycle.revs, cycle.days, [start.mean_anomaly, *anomalies.tolist()], differing) if differing else None


def _differ(name: str, values: list[float]) -> bool:
    ends = min(values), max(values)
    return not (_MATTERS.allows(*ends) or WATCHED[name].tolerances[name].allows(*ends))
