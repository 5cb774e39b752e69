"""From cases to all that is watched along their orbits."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sweep.evaluation.roots import designs_of
from sweep.evaluation.starts import Started, started
from sweep.gravity.model import Model
from sweep.inputs.fleet import OF_MEMBERS, Fleet
from sweep.reporting.shares import OnProgress, no_progress, part_of
from sweep.theory.follow import follow
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHED, evolutions_after
from sweep.theory.watchers.members import followed_members
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays
from sweep.theory.watchers.worst import of_fleets

TUNING = 10
"""Evolutions, for one start."""


class Evaluation(NamedTuple):
    """Each case is a fleet, which most often is one craft. In the last two, its planes come one after another."""

    started: Started  # by [case]: the first craft
    watched: Arrays  # by name; each is by [case, ...], and is of the worst plane
    planes: Started
    of_planes: Arrays


def evaluate(
    model: Model,
    cases: Starts,
    request: Request,
    on_progress: OnProgress = no_progress,
    memory: dict[Any, Started] | None = None,
) -> Evaluation:
    """If the request has an aim, the cases are of designs, in which NaN marks an element that is to be solved for.

    A case's numbers do not depend on which others are evaluated with it. `memory` keeps their tuned starts, for the
    same cases in the same forces with another number of craft or another phasing.
    """
    aim, fleet = request.aim, request.whole_fleet
    tuning = TUNING / (TUNING + 1 + evolutions_after(request)) if aim and aim.tunes and not aim.is_stationary else 0.0
    memory, key = {} if memory is None else memory, (aim, repr(model.spacecraft), fleet.nodes.tobytes())
    if key not in memory:
        designs = designs_of(model, cases, aim, part_of(on_progress, 0, 0)) if aim else cases
        memory[key] = started(model, _in_planes(designs, fleet), aim, part_of(on_progress, 0, tuning))
    planes = memory[key]
    of_planes = follow(model, planes.starts, request, part_of(on_progress, tuning, 1 - tuning))
    watched = (
        _of_the_members(model, cases, request, of_planes) if fleet.is_alone else of_fleets(of_planes, fleet.planes)
    )
    return Evaluation(planes.take(slice(None, None, fleet.planes)), watched, planes, of_planes)


def _in_planes(designs: Starts, fleet: Fleet) -> Starts:
    if fleet.planes == 1:
        return designs
    each = designs.take(np.repeat(np.arange(len(designs)), fleet.planes))
    raan = each.raan + np.tile(fleet.nodes, len(designs))
    return replace(each, raan=np.where(raan > each.raan, raan % 360, raan))


def _of_the_members(model: Model, cases: Starts, request: Request, found: Arrays) -> Arrays:
    """For a fleet that is just those of its file. The case only stands in for them, so its own fate is not given."""
    members, own = request.whole_fleet.members, {name: values.copy() for name, values in found.items()}
    assert members
    for dated, which in cases.by_epoch(model):
        followed = followed_members(dated, members, request.days, request.is_flown, no_progress)
        for name in own.keys() & {*OF_MEMBERS}:
            own[name][which] = (np.min if WATCHED[name].variables[name].worst == "least" else np.max)(
                getattr(followed, name)
            )
    return own
