"""For a question with no solution: the values of each given element that would have one."""

import math
from collections.abc import Callable

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solving import search
from sweep.reporting.progress import Progress
from sweep.theory.solvers import feasibility
from sweep.theory.solvers.problem import A, I, X

_TRIALS = 31


def what_would_work(question: Question, progress: Progress) -> tuple[str, str]:
    """A sentence with the nearest value of each element, and lines with all its ranges."""
    surface = question.model.surface
    farthest = min(question.body.hill_radius or np.inf, max(10 * surface, question.a or 0))
    highest_e = 1 - surface / (question.a or farthest)
    elements = (
        ("a", "altitude", surface, " km", surface + np.geomspace(1e-3 * surface, farthest - surface, _TRIALS)),
        ("e", "e", 0, "", np.linspace(0, 0.999 * highest_e, _TRIALS)),
        ("i", "i", 0, "°", np.linspace(0, 180, 3 * _TRIALS - 2)),
    )
    nearest, ranges = [], []
    for name, word, zero, unit, trials in elements:
        if (refused := getattr(question, name)) is None:
            continue
        progress.begin(f"There is no solution. Looking for values of {word} that would work")
        if spans := _spans(question, name, np.union1d(trials, refused)):
            listed = ", ".join(" to ".join(dict.fromkeys(_ends(low - zero, high - zero))) for low, high in spans)
            ranges.append(f"With the rest unchanged, {word} of about {listed}{unit} would work.")
            nearest.append(_nearest(question, name, spans))
    if not nearest:
        other_cure = "change the repeat" if question.repeat else "change two of them"
        return f"No change of one given element was found to help. Drop a condition, or {other_cure}.", ""
    if question.a is not None:
        ranges.append(f"Altitudes were tried up to {farthest - surface:,.0f} km.")
    forces = f", in --harmonics {question.model.label}" if question.is_auto else ""
    return f"The nearest that works has {', or '.join(nearest)}{forces}.", "\n".join(ranges)


def _nearest(question: Question, name: str, spans: list[tuple[float, float]]) -> str:
    """The nearest end of the `spans` of a (in km from the centre), e or i, as flags that the user can type.

    If apsides gave both a and e, both are offered in their place.
    """
    refused, model = getattr(question, name), question.model
    low, high = min(spans, key=lambda span: min(abs(end - refused) for end in span))
    end = int(abs(high - refused) < abs(low - refused))
    has_apsis = {"--periapsis", "--apoapsis"} & {*question.flags} and None not in (question.a, question.e)
    if name != "a":
        beside = f"--a {question.a:.10g} " if name == "e" and has_apsis else ""
        return f"{beside}--{name} {_ends(low, high)[end]}"
    if "--period" in question.flags and not has_apsis:
        return f"--period {_ends(*(24 * 360 / model.mean_motion(np.array([low, high]))))[end]}"
    flag, zero = ("--a", 0.0) if "--a" in question.flags else ("--altitude", model.surface)
    return f"{flag} {_ends(low - zero, high - zero)[end]}" + (f" --e {question.e:.7g}" if has_apsis else "")


def _spans(question: Question, name: str, trials: np.ndarray) -> list[tuple[float, float]]:
    column = {"a": A, "e": X, "i": I}[name]
    scale = np.array([question.model.surface, 1, 60])

    def solutions_at(values: np.ndarray) -> list[np.ndarray]:
        found = search.solutions(question, search.roots(question, search.givens(question, **{name: values})))
        return [found[abs(found[:, column]) == value] / scale for value in values]

    return feasibility.workable(solutions_at, trials)


def _ends(low: float, high: float) -> list[str]:
    """Rounded inward, so that they work too: to four digits, or more if the span is narrow."""
    for digits in range(4, 12):
        first, last = _rounded(low, digits, math.ceil), _rounded(high, digits, math.floor)
        if first <= last:
            return [f"{first:.12g}", f"{last:.12g}"]
    return [f"{low:.15g}"] * 2


def _rounded(value: float, digits: int, direction: Callable[[float], int]) -> float:
    if not value:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return direction(round(value / unit, 6)) * unit
