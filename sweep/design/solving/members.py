"""What becomes of the craft that already fly; and the whole solution, where the fleet is just those."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Design, Followed, MemberFates, Solution, Start
from sweep.design.solving.following import one_value_each
from sweep.design.solving.ground import details_of
from sweep.evaluation.cases import evaluate
from sweep.reporting.progress import Progress
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHERS
from sweep.theory.watchers.members import followed_members
from sweep.trust.cautions import doubts_of
from sweep.trust.orbits import Orbits


def fates_of_members(question: Question, progress: Progress) -> tuple[MemberFates | None, list[str]]:
    """With the cautions on the lowest that is followed. Those on averaging are left out, since high ones are flown."""
    if not (question.fleet and question.fleet.members and question.days):
        return None, []
    progress.begin("Following the fleet's file")
    found = followed_members(question.model, question.fleet.members, question.days, question.is_flown, progress.reach)
    fates = MemberFates(found.names, found.lifetime, found.min_altitude, found.max_altitude, len(found.plotted))
    if not (sound := np.flatnonzero(found.starts.are_above(question.model.surface))).size:
        return fates, []
    lowest = sound[found.min_altitude[sound].argmin(axis=0, keepdims=True)]
    watched = {"min_altitude": found.min_altitude[lowest]}
    orbit = Orbits.of(question.body, question.model, found.starts.take(lowest), watched=watched, days=question.days)
    (doubts,) = doubts_of(orbit)
    return fates, [f"For {found.names[lowest.item()]}: {each.sentence}" for each in doubts if not each.is_averaging]


def fleet_alone(question: Question, stand_in: Design, progress: Progress) -> Solution:
    members, cautions = fates_of_members(question, progress)
    request = question.request(history_days=np.empty(0), lists_passes=bool(question.passes))
    rows = [x for x in WATCHERS if x.depends_on_longitude and x.applies(question.body, question.model, request)]
    request = replace(request, watchers=("fate", "summit", *(each.name for each in rows)))
    progress.begin("Looking at the ground")
    found = evaluate(question.model, Starts.of(question.model, *stand_in.mean), request, progress.reach).watched
    watched = {name: value for name, value in one_value_each(found).items() if name != "escaped"}
    return Solution(
        design=stand_in,
        start=Start(False, None, None, None),
        distances=None,
        followed=Followed(request.days, watched["lifetime"] == np.inf, None),
        watched=watched,
        history=None,
        cautions=cautions,
        advice=[],
        ground=details_of(question, found),
        members=members,
    )
