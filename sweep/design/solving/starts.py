"""Where a design starts: on its own mean elements, or tuned to stay near them."""

from typing import Any, NamedTuple

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solving.closing import closed
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import A, E
from sweep.theory.evolution.tuning import Aim, tune, wander
from sweep.trust import omitted

_WIDEST_GAP = 0.1  # km: a repeat whose track misses by more is not closed
_MOST_WANDER = 0.25  # that much in e, 14° in i, or an hour of local time
_SHARE_OF_HEIGHT = 0.1  # tuning is worth a word if periapsis may lose this much of its height ...
_LOCAL_TIME_WANDER = 0.01  # ... or if a sun-synchronous node strays by this many radians, about 2 minutes


class Start(NamedTuple):
    elements: np.ndarray  # the six mean ones, as a column
    facts: dict[str, Any]  # for the solution
    cautions: tuple[str, ...] = ()


def choose_start(question: Question, design: np.ndarray, progress: Progress, which: str) -> Start:
    """`design` is six mean elements as a column, and `which` names it."""
    if not (question.days and (question.frozen or question.sun_sync or question.repeat)):
        return Start(design, {"tuned": False})
    aim, cautions = Aim(question.frozen, question.sun_sync, question.days), []
    if question.tune:
        tuned = _tuned(question, design, aim, progress, which)
        if isinstance(tuned, Start):
            return tuned
        cautions.append(
            f"Tuning failed: {tuned}. This start is not tuned. Try fewer --days, or another node or design."
        )
    strays = float(wander(question.model, design[:5], design[:5], aim)[0])
    return Start(design, {"tuned": False, "wander": strays}, tuple(cautions))


def _tuned(question: Question, design: np.ndarray, aim: Aim, progress: Progress, which: str) -> Start | str:
    """Or else what went wrong. A repeat takes two rounds, since a moves the node's rate, and i moves the track."""
    model, design, start, facts = question.model, design.copy(), design.copy(), {"tuned": True, "wander": 0.0}
    for _ in range(2 if question.repeat else 1):
        progress.begin(f"Tuning{which}", 1)
        design[A] = start[A]
        start[:5] = tune(model, design[:5], aim, progress.reach).start
        if not start[A, 0] * (1 - start[E, 0]) >= model.surface:
            return "no start was found that stays near the design"
        if question.repeat:
            progress.begin(f"Closing the ground track{' of' * bool(which)}{which}", 1)
            start[A], facts["track_gap"] = closed(model, start[:, 0], question.repeat, progress.reach)
            if not abs(facts["track_gap"]) < _WIDEST_GAP:
                return "the flown ground track could not be closed, or the orbit does not last one cycle"
    facts["wander"] = float(wander(model, design[:5], start[:5], aim)[0])
    caution = (
        f"Even from its best start this orbit leaves its design, with a wander of {facts['wander']:.2f}. The design "
        "holds only in the averaged, idealised theory. Choose another solution, or fewer --days."
    )
    return Start(start, facts, (caution,) * leaves_its_design(facts))


def leaves_its_design(solution: dict[str, Any]) -> bool:
    """Even though it is tuned."""
    return bool(solution["tuned"] and not solution["wander"] < _MOST_WANDER)


def advice(question: Question, solution: dict[str, Any]) -> list[str]:
    """For a start that was not to be tuned: whether tuning would matter."""
    if question.tune or not solution["state"]:
        return []
    reasons = []
    if solution["stable"] and (reason := _periapsis_falls(question, solution)):
        reasons.append(reason)
    strays = solution["wander"] > _LOCAL_TIME_WANDER if "wander" in solution else question.model.sun_gm
    if question.sun_sync and strays:
        reasons.append("its local time drifts")
    if question.repeat:
        reasons.append("its flown ground track can miss by kilometres in each cycle")
    return [f"This start is not tuned, and {', and '.join(reasons)}. Add --tune."] if reasons else []


def _periapsis_falls(question: Question, solution: dict[str, Any]) -> str | None:
    model, height = question.model, solution["periapsis_altitude"]
    if (lowest := solution.get("min_altitude")) is not None:
        falls = height - lowest > _SHARE_OF_HEIGHT * height
        return f"its periapsis falls from {height:,.0f} km to {lowest:,.0f}" if falls else None
    if not (model.turns and model.spin):
        return None
    a, e, i, raan, argp, _ = np.array([[*solution["start"].values()]]).T
    highest_e, _ = omitted.swing(omitted.turning_terms(question.body, model, only_left_out=False), a, e, i, raan, argp)
    may_fall = a * (highest_e - e) > _SHARE_OF_HEIGHT * height or "earth_plane" in solution
    return "its periapsis can fall well below the design's" if may_fall else None
