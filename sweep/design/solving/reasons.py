"""Why a question has no solution."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solving import search
from sweep.design.solving.alternatives import what_would_work
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.theory.solvers import feasibility
from sweep.theory.solvers.problem import A, I, X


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


def why_none(question: Question, rejected: np.ndarray, progress: Progress) -> tuple[str, str]:
    """The reason, with the nearest question that has one; and all the values that would work.

    `rejected` holds the roots that did not count as solutions.
    """
    if len(rejected):
        return f"No such orbit has ω = {question.argp:g}°. Leave out --argp: there is one on the other side.", ""
    progress.begin("There is no solution. Looking for the reason")
    reasons = [*_too_far_out(question)] or [*_out_of_reach(question), *_underground(question)]
    reason = " Also, ".join(reasons) or "the conditions do not hold together above the surface."
    nearest, ranges = what_would_work(question, progress)
    return f"No such orbit: {reason}\n{nearest}", ranges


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
