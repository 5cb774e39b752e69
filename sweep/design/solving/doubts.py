"""The cautions of one solution, the one among them that may decide its outcome, and advice on tuning."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Solution
from sweep.evaluation.starts import Started, Tuning
from sweep.exchange.existing import implied_area
from sweep.theory.watchers import watchers_of
from sweep.trust import omitted, outcomes
from sweep.trust.cautions import doubts_of
from sweep.trust.orbits import Orbits

_FAILURES = {
    Tuning.FAILED: "no start was found that stays near the design",
    Tuning.NOT_CLOSED: "the flown ground track could not be closed, or the orbit does not last one cycle",
}


def with_cautions(question: Question, begun: Started, solution: Solution) -> Solution:
    model, watched, flight = question.model, solution.watched, solution.followed and solution.followed.verify
    request = question.request(tuple(each.name for each in watchers_of(watched))) if question.days else None
    implied = ""
    if np.isnan(model.spacecraft.area_to_mass):
        implied = implied_area(question.existing, model.spacecraft.cd, model)
    orbit = Orbits.of(
        question.body, model, begun.starts, request, watched, is_frozen=question.frozen, implied_area=implied
    )
    (doubts,) = doubts_of(orbit)

    lifetime, in_its_life = flight.lifetime if flight else watched.get("lifetime", np.inf), doubts
    if doubts and lifetime < orbit.span:  # only the days that it lives can decide
        (in_its_life,) = doubts_of(replace(orbit, days=max(lifetime, 1e-3)))
    deciding = {each.topic for each in in_its_life if each.decides and not (flight and each.is_averaging)}
    of_its_outcome = _of_its_outcome(Tuning(begun.tuning.item()), solution) + _of_its_ground(question, solution)
    return solution._replace(
        cautions=[*of_its_outcome, *(each.sentence for each in doubts)],
        doubt=next((each for each in doubts if each.topic in deciding), None),
        advice=_advice(question, solution),
    )


def _of_its_outcome(tuning: Tuning, solution: Solution) -> list[str]:
    """On its flight and its tuning."""
    found, watched, followed = [], solution.watched, solution.followed
    flight = followed and followed.verify
    if flight and flight.has_another_fate:
        found.append(outcomes.flight_disagrees(watched["lifetime"], flight.largest_difference["periapsis_altitude"]))
    elif flight and flight.differs:
        found.append(outcomes.flight_differs(flight.differs, watched, flight.watched))
    if tuning in _FAILURES:
        found.append(outcomes.tuning_failed(_FAILURES[tuning]))
    if tuning == Tuning.TUNED and "wander" in watched and not (followed and followed.reentry):
        found += outcomes.strays_though_tuned(watched["wander"])
    return found


_THIN_AIR = 1000.0  # km, above which drag moves no pass by much


def _of_its_ground(question: Question, solution: Solution) -> list[str]:
    area = question.area
    if not (area and area.min_elevation < 0 and 0 < solution.watched["min_altitude"] < area.height):
        return []
    return ["A craft does not count for an area while it is lower than that. Give sites at that height to count it."]


def of_the_passes(question: Question, solution: Solution) -> list[str]:
    """Drag that is too weak to matter to anything else still moves a craft along its orbit."""
    if not (question.passes and question.body.has_atmosphere and (question.days or 0) > 1):
        return []
    heights = solution.watched["min_altitude"], *(solution.members.min_altitude if solution.members else ())
    if not min(heights) < _THIN_AIR:
        return []
    if question.model.has_drag:
        return ["Nobody can foretell the air, so the times of the passes can be minutes off after a week or two."]
    return [
        "Drag is left out, so the listed passes come late: by minutes after a week or two, at 400 km. Give "
        "--area-to-mass, with +drag in any set that you name."
    ]


_SHARE_OF_HEIGHT = 0.1  # tuning is worth a word if periapsis may lose this much of its height ...
_LOCAL_TIME_WANDER = 0.01  # ... or if a sun-synchronous node strays by this many radians, about 2 minutes


def _advice(question: Question, solution: Solution) -> list[str]:
    if not solution.start.state:
        return []
    if solution.station and not question.tune:
        return ["This start is not tuned, so without a burn it drifts off its longitude at once. Leave out --no-tune."]
    if question.tune:
        return _why_a_held_start_is_untuned(question, solution)
    if solution.followed and solution.followed.reentry:
        return []  # no start is a cure for drag
    reasons = []
    if solution.design.stable and (reason := _periapsis_falls(question, solution)):
        reasons.append(reason)
    strays = solution.watched["wander"] > _LOCAL_TIME_WANDER if "wander" in solution.watched else question.model.sun_gm
    if question.sun_sync and strays:
        reasons.append("its local time drifts")
    if question.repeat:
        reasons.append("its flown ground track can miss by kilometres in each cycle")
    return [f"This start is not tuned, and {', and '.join(reasons)}. Add --tune."] if reasons else []


def _why_a_held_start_is_untuned(question: Question, solution: Solution) -> list[str]:
    if solution.start.tuned or not (question.hold and question.has_conditions):
        return []
    note = "This start is the design itself, since no tuned start was found that costs less to hold."
    if question.repeat:
        note += " Its flown ground track can miss by kilometres in each cycle."
    return [note]


def _periapsis_falls(question: Question, solution: Solution) -> str:
    model, height = question.model, solution.design.periapsis_altitude
    if (lowest := solution.watched.get("min_altitude")) is not None:
        final = solution.followed.final if solution.followed else None
        decay = max(solution.design.altitude + model.surface - final.a, 0) if final and model.has_drag else 0
        falls = height - lowest - decay > _SHARE_OF_HEIGHT * height
        return f"its periapsis falls from {height:,.0f} km to {lowest:,.0f}" if falls else ""
    if not (model.turns and model.spin):
        return ""
    a, e, i, raan, argp, _ = np.array(solution.start.start)[:, None]
    terms = omitted.turning_terms(question.body, model, only_left_out=False)
    highest_e, _ = omitted.swing(terms, a, e, i, raan, argp)
    may_fall = a * (highest_e - e) > _SHARE_OF_HEIGHT * height or solution.start.earth_plane
    return "its periapsis can fall well below the design's" if may_fall else ""
