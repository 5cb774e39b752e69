"""In words: what it takes to hold an orbit, or why it cannot be held."""

import math
from typing import Any

from sweep.design.asking.question import Question
from sweep.design.solution import Held, Lost, Ring, Solution, Verified
from sweep.inputs.hold import Hold

_WORTH_SAVING = 0.05  # of the total


def hold_text(question: Question, solution: Solution) -> str:
    """Empty if there are no limits."""
    hold, held = question.hold, solution.held
    if not (hold and held):
        return ""
    if math.isnan(held.hold_dv_yearly):
        return _lost_text(hold, held.hold_lost, solution) if held.hold_lost else "CANNOT be held"
    text = _held_text(question, hold, held, solution.watched["hold_dv"])
    if _is_unconverged(solution):
        text += ". This plan is only a fallback: the search did not converge, so a cheaper one may exist"
    return f"as modelled, {text}" if solution.doubt else text


def _is_unconverged(solution: Solution) -> bool:
    return bool(solution.watched.get("hold_unconverged"))


def _held_text(question: Question, hold: Hold, held: Held, dv: float) -> str:
    made_up = ", with drag made up" if question.model.has_drag and not hold.altitude else ""
    if not held.burns:
        return f"{_no_burns(held)} to keep {hold.words}{_by_the_air(held)}"
    total, yearly = speed(dv), speed(held.hold_dv_yearly)
    burns = "1 burn" if len(held.burns) == 1 else f"{len(held.burns)} burns"
    text = f"{total} m/s in all, {yearly} a year, in {burns}, to keep {hold.words}{made_up}{_by_the_air(held)}"
    first = held.burns[0]
    if first.day == 0 and first.dv > max(_WORTH_SAVING * dv, 0.01):
        text += f". Of that, {speed(first.dv)} m/s is on day 0, and a launch straight into that orbit saves it"
    return text


def in_a_few_words(solution: Solution) -> str:
    """Empty if there are no limits."""
    if not solution.held:
        return ""
    total = solution.watched["hold_dv"]
    if _is_unconverged(solution):
        return "no plan was found" if math.isnan(total) else f"held for {speed(total)} m/s or less"
    if math.isnan(total):
        return "cannot be held"
    return f"held for {speed(total)} m/s" if total else _no_burns(solution.held)


def _no_burns(held: Held) -> str:
    """For an orbit that needs none in the likeliest air."""
    return "most likely no burns needed" if _by_the_air(held) else "no burns needed"


def _by_the_air(held: Held) -> str:
    if not held.hold_dv_range or held.hold_dv_range == [0, 0]:
        return ""
    thin, thick = held.hold_dv_range
    if math.isnan(thin + thick):
        return f"; but in the {'thickest' if math.isnan(thick) else 'thinnest'} air that is likely, it cannot be held"
    return f"; {speed(thin)} to {speed(thick)} m/s, between the thinnest air that is likely and the thickest"


def _lost_text(hold: Hold, lost: Lost, solution: Solution) -> str:
    what = "make up the drag" if lost.limit == "drag" else f"keep {hold.limit_words(lost.limit)}"
    cause, altitude = f"CANNOT {what}, from day {lost.day:,.5g}", solution.design.altitude
    if _is_unconverged(solution):
        cause = f"NO PLAN was found to {what}. The search did not converge, so one may exist"
    elif lost.limit == "altitude" and hold.altitude and not hold.altitude[0] < altitude < hold.altitude[1]:
        cause += f", since its mean altitude is {altitude:,.6g} km"
    if lost.cures:
        cures = ", or ".join(f"{cure.flags} ({speed(cure.hold_dv)} m/s)" for cure in lost.cures)
        return f"{cause}. It can be held with {cures}"
    if (
        lost.limit in ("ltan", "i")
        and not (hold.altitude or hold.clearance)
        and math.isfinite(solution.watched["lifetime"])
    ):
        return f"{cause}. Left alone it comes down, so give --hold-altitude too"
    if lost.limit == "longitude":
        return f"{cause}. No wider box was found, nor do more burns help: try fewer --days"
    other = "a --sun-sync orbit" if lost.limit == "ltan" else "a higher orbit"
    return f"{cause}. No wider limit was found, nor do more burns help: try {other}"


def ring_text(ring: Ring, others: str) -> str:
    """`others` names what goes round."""
    assert ring.hold_dv
    costs = [cost for cost in ring.hold_dv if math.isfinite(cost)]
    if not costs:
        return f"it cannot be held at any of the {len(ring.hold_dv)} {others} that were tried"
    best = ring.hold_dv.index(min(costs))
    flags = " ".join(f"--{name} {getattr(ring, name)[best]:g}" for name in ring.angles)
    low, high, lost = speed(min(costs)), speed(max(costs)), len(ring.hold_dv) - len(costs)
    if low == high and not lost:
        return f"at other {others} it costs the same"
    text = f"at other {others} it costs {low if low == high else f'{low} to {high}'} m/s, least with {flags}"
    return f"{text}; at {lost} of {len(ring.hold_dv)} it cannot be held" if lost else text


def flown_text(flight: Verified) -> str:
    """For a flight that had limits."""
    assert flight.kept and flight.hold_dv is not None
    kept: dict[str, Any] = {
        name: tuple(round(x, 1) for x in value) if name == "altitude" else float(f"{value:.3g}")
        for name, value in flight.kept.items()
    }
    spent = f"its impulses took {speed(flight.hold_dv)} m/s, and" if flight.hold_dv else "with no burn,"
    return f"unaveraged, {spent} it kept {Hold.model_construct(**kept).words}"


def speed(dv: float) -> str:
    """To three digits, or to a hundredth."""
    return f"{dv:,.{0 if dv >= 99.95 or not dv else 1 if dv >= 9.995 else 2}f}"
