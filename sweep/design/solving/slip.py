"""What a late launch does to a tuned start."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Slip, Solution
from sweep.design.solving.others import follow_others
from sweep.reporting.progress import Progress
from sweep.sky.epochs import Epoch, days_left
from sweep.sky.real_sky import RealSky
from sweep.theory.elements import kepler
from sweep.theory.starts import Starts

_LATE = 7.0  # days


def slip_of(question: Question, solution: Solution, progress: Progress) -> Slip | None:
    """None unless the start was tuned for a date.

    The late orbit is the same one among the stars; or, if it is sun-synchronous, is launched into the same local time.
    """
    model, start, days = question.model, solution.start.start, question.days
    if not (solution.start.tuned and start and model.sky and days) or days + _LATE > days_left(model.sky.epoch):
        return None
    late = replace(model.sky, epoch=Epoch.of(model.sky.epoch.date + _LATE))
    elements = np.array(start)
    if question.sun_sync:
        elements[kepler.RAAN] = late.raan_at(model.sky.local_time(start.raan))
    else:
        elements = _in_later_axes(model.gm, elements, model.sky, late)

    progress.begin("Following it a week late", 1)
    late_start = Starts.of(model, *elements, epoch=late.epoch.date)
    found = follow_others(question, solution, late_start, {"ltan_drift"}, progress)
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
