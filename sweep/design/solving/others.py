"""Other starts than a solution's own, to compare with it: all round an angle that was assumed, and a week late."""

from dataclasses import replace
from typing import Any

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Ring, Slip, Solution
from sweep.evaluation.cases import evaluate
from sweep.evaluation.starts import Started
from sweep.reporting.progress import Progress
from sweep.sky.epochs import Epoch, days_left
from sweep.sky.real_sky import RealSky
from sweep.theory.aim import Aim
from sweep.theory.elements import kepler
from sweep.theory.starts import Starts
from sweep.theory.watchers import watchers_of
from sweep.theory.watchers.track import Arrays

_ROUND = np.arange(0, 360, 30.0)
_QUARTERS = _ROUND[::3]  # of ω, if the node goes round too


def ring_of(question: Question, solution: Solution, progress: Progress) -> Ring | None:
    """None if no angle that can matter was assumed, or if a start cannot be followed.

    Each start is tuned, or chosen to suit the hold, if the solution's was.
    """
    model, mean, start = question.model, solution.design.mean, solution.start.start
    area = question.area
    moves_coverage = bool(area and (area.min_sun is not None or area.width < 360 or (mean.argp is None and mean.e)))
    node_matters = (
        bool(model.turns or model.sky or question.site or moves_coverage) or "min_clearance" in solution.watched
    )
    axes = {"raan": _ROUND} if mean.raan is None and node_matters else {}
    if mean.argp is None and mean.e:
        axes["argp"] = _QUARTERS if axes else _ROUND
    if not (axes and question.days and start):
        return None

    progress.begin(f"Trying other values of {' and '.join(axes)}", 1)
    raan, argp = np.meshgrid(axes.get("raan", start.raan), axes.get("argp", mean.argp or 0.0), indexing="ij")
    designs = Starts.of(model, start.a, mean.e, mean.i, raan, argp, start.mean_anomaly)
    aim, is_chosen = question.request().aim, solution.start.tuned or bool(question.tune and question.hold)
    aim = aim and aim._replace(tunes=is_chosen, repeats=False)  # the solution's own a closes a track well enough
    also = {"max_eclipse", "contact", *(["coverage"] if moves_coverage else [])}
    found = _followed(question, solution, designs, aim, also, progress)
    if np.isnan(found["lifetime"]).any():
        return None
    return Ring(
        angles=list(axes),
        raan=designs.raan.tolist(),
        argp=designs.argp.tolist(),
        lifetime=found["lifetime"].tolist(),
        min_altitude=found["min_altitude"].tolist(),
        max_eclipse=found["max_eclipse"].tolist() if "max_eclipse" in found else None,
        hold_dv=found["hold_dv"].tolist() if question.hold else None,
        contact=found["contact"].tolist() if question.site else None,
        coverage=found["coverage"].tolist() if moves_coverage else None,
    )


_LATE = 7.0  # days


def slip_of(question: Question, solution: Solution, progress: Progress) -> Slip | None:
    """None unless the start was tuned for a date, and is of one plane.

    The late orbit is the same one among the stars; or, if it is sun-synchronous, is launched into the same local time.
    """
    model, start, days = question.model, solution.start.start, question.days
    if not (solution.start.tuned and start and model.sky and days) or days + _LATE > days_left(model.sky.epoch):
        return None
    if len(solution.planes) > 1 or solution.station:
        return None
    late = replace(model.sky, epoch=Epoch.of(model.sky.epoch.date + _LATE))
    elements = np.array(start)
    if question.sun_sync:
        elements[kepler.RAAN] = late.raan_at(model.sky.local_time(start.raan))
    else:
        elements = _in_later_axes(model.gm, elements, model.sky, late)

    progress.begin("Following it a week late", 1)
    late_start = Starts.of(model, *elements, epoch=late.epoch.date)
    found = _followed(question, solution, late_start, None, {"ltan_drift"}, progress)
    return Slip(
        days=_LATE,
        lifetime=found["lifetime"].item(),
        min_altitude=found["min_altitude"].item(),
        ltan_drift=found["ltan_drift"].item(),
        hold_dv=found["hold_dv"].item() if question.hold else None,
    )


def _in_later_axes(gm: float, elements: np.ndarray, first: RealSky, later: RealSky) -> np.ndarray:
    turn = later.body_axes() @ first.body_axes().T
    state = kepler.in_axes(turn[None], kepler.to_state(gm, elements[:, None]))
    turned = kepler.from_state(gm, state, elements[:, None])[:, 0]
    return np.r_[elements[: kepler.I], turned[kepler.I :]]  # a and e keep their digits


def _followed(
    question: Question, solution: Solution, cases: Starts, aim: Aim | None, also: set[str], progress: Progress
) -> Arrays:
    """By [case]: the fate, the fuel and the variables `also`, as far as the solution has them. They are held as it is.

    `lifetime` is over the terrain, where there is one.
    """
    memory: dict[Any, Started] = {}  # so that they are tuned only once

    def watched(names: set[str]) -> Arrays:
        request = question.request(tuple(each.name for each in watchers_of(solution.watched.keys() & names)), aim=aim)
        return evaluate(question.model, cases, request, progress.reach, memory).watched

    wanted, well_clear = {"lifetime", "hold_dv", *also}, 2 * question.body.surroundings.highest_peak
    is_high = solution.watched["min_altitude"] > 2 * well_clear and not question.hold
    if is_high and "terrain_lifetime" in solution.watched:  # the terrain takes long, and most likely does not count
        found = watched(wanted)
        if (found["min_altitude"] > well_clear).all():
            return found
    found = watched(wanted | {"terrain_lifetime"})
    return found | {"lifetime": found.get("terrain_lifetime", found["lifetime"])}
