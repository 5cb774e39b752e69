"""The first lines of the full reply: each orbit, the verdict on it, and the cautions."""

import math
import textwrap

from sweep.design.asking.question import Question
from sweep.design.fates import best_of
from sweep.design.reporting.area import area_text
from sweep.design.reporting.assumed import ring_text
from sweep.design.reporting.budget import ending_text
from sweep.design.reporting.contact import contact_text, passes_text, phases_text
from sweep.design.reporting.fleet import fleet_text, spacing_text
from sweep.design.reporting.fuel import hold_text
from sweep.design.reporting.odds import odds_text, slip_text
from sweep.design.reporting.reentry import air_text, spacecraft_text
from sweep.design.reporting.stationary import left_alone_text, slot_text
from sweep.design.reporting.verdicts import angle_names, verdict, with_dates
from sweep.design.solution import Reply, Solution
from sweep.exchange.existing import Existing
from sweep.inputs import limits
from sweep.inputs.local_times import at_node, clock_text
from sweep.sky.frames import frame_words

WIDTH = 100


def summary(reply: Reply) -> str:
    question, lines = reply.question, []
    for count, solution in enumerate(reply.solutions, 1):
        which = f" #{count}" if len(reply.solutions) > 1 else ""
        lines += [] if question.is_fleet_alone else [f"Orbit{which}: {_orbit(question, solution)}"]
        lines.append(f"Verdict{which}: {verdict(question, solution)}")
        facts = {
            "Hold": hold_text(question, solution),
            "Slot": slot_text(solution),
            "Left alone": left_alone_text(solution),
            "Then": ending_text(question, solution),
            "Odds": odds_text(question, solution),
            "Area": area_text(question, solution),
            "Contact": contact_text(question, solution),
            "Passes": passes_text(question, solution, limits.SITES),
            "Phase": phases_text(solution),
            "Fleet": fleet_text(question, solution),
            "Spacing": spacing_text(question, solution),
            "Slip": slip_text(question, solution),
        }
        lines += [f"{label}{which}: {text}." for label, text in facts.items() if text]
        if ring := solution.followed and solution.followed.assumed:
            lines.append(f"Assumed {angle_names(ring.angles)}{which}: {ring_text(ring, question.model)}.")
    if question.existing:
        lines.append(f"Read: {what_was_read(question.existing)}.")
    facts = {"Spacecraft": spacecraft_text(question), "Air": air_text(question)}
    lines += [f"{label}: {text}." for label, text in facts.items() if text]
    lines += _remarks([each.cautions for each in reply.solutions], "Caution")
    lines += _remarks([each.advice for each in reply.solutions], "Note")
    lines = [with_dates(question, line) for line in lines]
    return "\n".join(textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in lines)


def what_was_read(orbit: Existing) -> str:
    what = {"--state": "the state", "--osculating": "the osculating elements"}.get(orbit.source, orbit.name)
    what = f"satellite {what}" if what.isdigit() else what
    return f"{what or 'the orbit'}, taken in {frame_words(orbit.frame)}"


def local_time(question: Question, ltan: float) -> str:
    """At the node that the user named."""
    hours, node = at_node(ltan, question.is_descending)
    return f"{clock_text(round(hours * 60) / 60)[:5]} {node}"


def passed_over(reply: Reply) -> str:
    """A sentence for an export that wrote the first solution unasked, though another looks best. Or else empty."""
    if not (reply.question.export and reply.solutions) or reply.question.solution:
        return ""
    best = best_of(reply.solutions, is_sun_sync=reply.question.sun_sync)
    if best == reply.featured:
        return ""
    return f"Solution {best + 1} looks best, but solution 1 is exported. Add --solution best to change that."


def written(reply: Reply) -> list[str]:
    """The files that were asked for."""
    passes = [f"Wrote {reply.passes.files[0]}, with {reply.passes.states:,} passes"] if reply.passes else []
    return passes + _exported(reply)


def _exported(reply: Reply) -> list[str]:
    if not (export := reply.export):
        return []
    choice = f" (solution {export.solution} of {len(reply.solutions)}; --solution picks another)"
    files = export.files if len(export.files) <= 4 else [export.files[0], "…", export.files[-1]]
    lines = [f"Wrote {', '.join(files)}{choice if len(reply.solutions) > 1 else ''}"]
    if export.largest_miss is not None:
        drag = "its B*" if reply.question.model.has_drag else "no drag"
        lines.append(
            f"With {drag}, SGP4 misses the start by {export.miss_at_start:.3f} km, and the first "
            f"{24 * (export.days or 0):.0f} hours of flight by up to {export.largest_miss:,.2f} km."
        )
    caution = (export.caution or "").removeprefix(passed_over(reply)).strip()  # that one heads the reply
    return [*lines, f"Caution: {caution}"] if caution else lines


def _orbit(question: Question, solution: Solution) -> str:
    design, mean, ltan = solution.design, solution.design.mean, solution.start.ltan
    parts = [f"{design.periapsis_altitude:,.1f} × {design.apoapsis_altitude:,.1f} km"]
    if solution.start.tuned and (start := solution.start.start):
        low, high = (start.a * (1 + sign * start.e) - question.model.surface for sign in (-1, 1))
        if (first := f"{low:,.1f} × {high:,.1f} km") != parts[0]:
            parts[0] = f"starts at {first}; the design is {parts[0]}"
    parts += [f"i = {mean.i:.6g}°", f"e = {mean.e:.4g}"]
    if mean.e and mean.argp is not None:
        parts.append(f"argp = {mean.argp:.4g}°")
    if ltan is not None and math.isfinite(ltan) and not solution.station:
        parts.append(f"node at {local_time(question, ltan)}")
    return ", ".join([*parts, f"period {design.period:.4g} h"])


def _remarks(of_each: list[list[str]], word: str) -> list[str]:
    """Each sentence once, with the solutions that it is about."""
    numbers: dict[str, list[str]] = {}
    for count, sentences in enumerate(of_each, 1):
        for sentence in sentences:
            numbers.setdefault(sentence, []).append(f"#{count}")
    return [
        f"{word}{' for ' + ', '.join(which) if len(of_each) > 1 else ''}: {sentence}"
        for sentence, which in numbers.items()
    ]
