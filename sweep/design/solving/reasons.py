"""Why a question has no solution, and what would have one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solving import search
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.theory.solvers import feasibility
from sweep.theory.solvers.problem import A, I, X

_TRIALS = 31


def underground_givens(question: Question) -> str:
    """The reason, if a and e are both given and put periapsis below the surface. With i given too, that is an error."""
    a, e, surface = question.a, question.e, question.model.surface
    if a is None or e is None or a * (1 - e) >= surface:
        return ""
    apoapsis = a * (1 + e)
    limit = f"At this a, e must be under {1 - surface / a:.6g}"
    if question.is_sized_by_apoapsis:
        limit = f"With this apoapsis, e must be under {(apoapsis - surface) / (apoapsis + surface):.6g}"
    reason = f"periapsis is {surface - a * (1 - e):.4g} km below the surface. {limit}."
    if question.i is not None:
        raise InputError(f"--e {e:g}: {reason}")
    return f"No such orbit: {reason}"


def why_none(question: Question, rejected: np.ndarray, progress: Progress) -> str:
    """`rejected` holds the roots that did not count as solutions."""
    if len(rejected):
        return f"No such orbit has ω = {question.argp:g}°. Leave out --argp: there is one on the other side."
    progress.begin("There is no solution. Looking for the reason")
    reasons = [*_too_far_out(question)] or [*_out_of_reach(question), *_underground(question)]
    reason = " Also, ".join(reasons) or "the conditions do not hold together above the surface."
    return "\n".join([f"No such orbit: {reason}", *_what_would_work(question, progress)])


def _too_far_out(question: Question) -> Iterator[str]:
    found = search.roots(question, search.givens(question), reach=np.inf)
    if not len(found):
        return
    a, x, _ = found[0]
    yield (
        f"the averaged conditions hold at a = {a:,.0f} km, e = {abs(x):.3f}, but averaging fails so far out. "
        "Real orbits there escape or crash."
    )


def _underground(question: Question) -> Iterator[str]:
    """Look below the surface, as far down as the field's series stays tame."""
    model = question.model
    if model.degree > 6 and abs(model.c[3:]).max() < 0.02 * abs(model.c[2, 0]):  # J2 rules, so a few terms will do
        question = replace(question, model=replace(model, c=model.c[:5, :5], s=model.s[:5, :5]))
    found = search.solutions(question, search.roots(question, search.givens(question), surface=question.model.deepest))
    if question.i is None:  # odd zonals give the node any rate near the equator, and such roots explain nothing
        found = found[abs(found[:, I] - 90) < 87]
    depth = model.surface - found[:, A] * (1 - abs(found[:, X]))
    if not len(found) or depth.min() < 0:
        return
    a, x, i = found[depth.argmin()]
    yield (
        f"the conditions hold at about a = {a:.0f} km, e = {abs(x):.3g}, i = {i:.1f}°, but that puts periapsis "
        f"underground, {depth.min():,.1f} km below the surface."
    )


def _out_of_reach(question: Question) -> Iterator[str]:
    """The conditions that cannot hold even alone."""
    model = question.model
    ranges = feasibility.residual_ranges(search.problem_of(question), search.givens(question))
    unmet = {name: ends for name, ends in ranges.items() if not ends[0] < 0 < ends[1]}
    if "repeat" in unmet and question.repeat:
        a = question.a or model.surface / (1 - (question.e or 0))
        revs = model.revolutions_a_turn(a)
        orbit = "this a" if question.a else "the lowest orbit"
        yield f"{float(question.repeat):.6g} revolutions a day are out of reach: {orbit} makes about {revs:.4g}."
        if question.a is None:  # then no orbit was scanned for the other conditions
            return
    if "frozen" in unmet:
        yield "ω keeps turning on every such orbit that clears the surface."
    if "sun_sync" in unmet:
        least, most = np.add(unmet["sun_sync"], model.sun_rate())
        here = f", and here turns {least:.4f} to {most:.4f}" if np.isfinite(least) else ""
        yield f"the node must turn {model.sun_rate():.4f} deg/day{here}."


def _what_would_work(question: Question, progress: Progress) -> list[str]:
    surface, sentences = question.model.surface, []
    farthest = min(question.body.hill_radius or np.inf, max(10 * surface, question.a or 0))
    highest_e = 1 - surface / (question.a or farthest)
    elements = (
        ("a", "altitude", surface, " km", surface + np.geomspace(1e-3 * surface, farthest - surface, _TRIALS)),
        ("e", "e", 0, "", np.linspace(0, 0.999 * highest_e, _TRIALS)),
        ("i", "i", 0, "°", np.linspace(0, 180, 3 * _TRIALS - 2)),
    )
    for name, word, zero, unit, trials in elements:
        if (refused := getattr(question, name)) is None:
            continue
        progress.begin(f"There is no solution. Looking for values of {word} that would work")
        if spans := _spans(question, name, np.union1d(trials, refused)):
            listed = ", ".join(_span_text(low - zero, high - zero) for low, high in spans)
            sentences.append(f"With the rest unchanged, {word} of about {listed}{unit} would work.")
    if not sentences:
        return ["No change of one given element was found to help. Drop a condition, or change the repeat."]
    return sentences + [f"Altitudes were tried up to {farthest - surface:,.0f} km."] * (question.a is not None)


def _spans(question: Question, name: str, trials: np.ndarray) -> list[tuple[float, float]]:
    column = {"a": A, "e": X, "i": I}[name]
    scale = np.array([question.model.surface, 1, 60])

    def solutions_at(values: np.ndarray) -> list[np.ndarray]:
        found = search.solutions(question, search.roots(question, search.givens(question, **{name: values})))
        return [found[abs(found[:, column]) == value] / scale for value in values]

    return feasibility.workable(solutions_at, trials)


def _span_text(low: float, high: float) -> str:
    """The ends are rounded inward, so that they work too: to four digits, or more if the span is narrow."""
    for digits in range(4, 12):
        first, last = _rounded(low, digits, math.ceil), _rounded(high, digits, math.floor)
        if first <= last:
            return " to ".join(dict.fromkeys(f"{end:.12g}" for end in (first, last)))
    return f"{low:.15g}"


def _rounded(value: float, digits: int, direction: Callable[[float], int]) -> float:
    if not value:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return direction(round(value / unit, 6)) * unit
