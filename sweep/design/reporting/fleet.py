"""A fleet in the reply: which of its craft end, whether it keeps its pattern, and the table of its craft."""

import math
from typing import Any

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.reporting.area import percent
from sweep.design.solution import Pattern, Solution
from sweep.inputs.fleet import OF_MEMBERS
from sweep.reporting.tables import on_day, table
from sweep.theory.elements.kepler import Elements, State

_MOST_NAMED = 3
_LOOSE, _LOOSE_SHARE = 6.0, 0.25  # a pattern is not kept beyond so many degrees, or this share of a plane's spacing
MOST_IN_BRIEF = 8  # craft in the table of the short reply


def ends_text(question: Question, solution: Solution) -> str:
    """Empty unless there are several craft, and any ends within the span."""
    fleet, ends = question.request().whole_fleet, []
    if fleet.in_all < 2 and not fleet.members:
        return ""
    each = fleet.craft // fleet.planes
    for k, plane in enumerate(solution.planes):
        which = f"craft {k * each + 1}" + (f" to {(k + 1) * each}" if each > 1 else "")
        ends.append((plane.lifetime, each, which + (f" (plane {k + 1})" if fleet.planes > 1 else "")))
    if (pattern := solution.pattern) and not (question.hold or any(math.isfinite(day) for day, _, _ in ends)):
        ends += [(day, 1, f"craft {k} in flight") for k, day in enumerate(pattern.lifetimes.tolist(), 1)]
    if members := solution.members:
        ends += [(float(day), 1, name) for day, name in zip(members.lifetime, members.names, strict=True)]
    if not (ends := sorted(end for end in ends if math.isfinite(end[0]))):
        return ""
    named = [f"{which} {on_day(day)}" for day, _, which in ends[:_MOST_NAMED]]
    count, more = sum(count for _, count, _ in ends), " and more" if len(ends) > _MOST_NAMED else ""
    how_many = f"{count:,} of the {fleet.in_all:,} craft {'ENDS' if count == 1 else 'END'}"
    return f"{how_many} within the span: {', '.join(named)}{more}"


def fleet_text(question: Question, solution: Solution) -> str:
    if not question.fleet:
        return ""
    parts, watched = [question.fleet.words], solution.watched
    if question.fleet.in_pattern and question.fleet.planes > 1:
        parts.append("heights, fuel and odds are those of the worst plane")
    if members := solution.members:
        lasting = members.min_altitude[members.lifetime > 0], members.max_altitude[members.lifetime > 0]
        how = {0: "left alone", len(members.names): "as the file has them"}.get(
            members.plotted, "some as the file has them"
        )
        heights = f", between {lasting[0].min():,.0f} and {lasting[1].max():,.0f} km" if lasting[0].size else ""
        parts[0] += f", {how}{heights}"
    left = [
        f"{name} is {percent(watched[f'{name}_one_lost'])}"
        for name in ("coverage", "contact")
        if watched.get(name, 0) > 0 and question.fleet.in_all > 1
    ]
    parts += [f"without the craft that is missed most, {' and '.join(left)}"] if left else []
    return "; ".join(parts)


def spacing_text(question: Question, solution: Solution) -> str:
    if not (pattern := solution.pattern):
        return ""
    if math.isnan(drift := float(pattern.drifts.max())):
        return "not tuned, since the craft could not be flown far enough"
    span = (
        "" if pattern.days == question.days else f" for the first {pattern.days:,.4g} days, which is all that was flown"
    )
    text = f"with each craft's a tuned in flight, all stay within {_degrees(drift)} of their places{span}"
    if pattern.untuned_drift > 1.5 * drift:
        text += f"; with one a for all, they stray by {_degrees(pattern.untuned_drift)}"
    has_service = bool(question.site or question.area)
    if drift > min(_LOOSE, _LOOSE_SHARE * 360 * pattern.plane.max() / len(pattern.plane)):
        text += ". So the pattern does NOT keep itself, and needs burns that are not counted"
        text += (
            ". The service above is of the exact pattern: give these craft to --fleet for their own"
            if has_service
            else ""
        )
    elif has_service:
        text += ". The service above is of the exact pattern"
    if question.hold and solution.watched["hold_dv"]:
        text += ". That is left alone: the burns of the hold must be timed to keep it"
    if question.model.has_drag:
        text += ". All are taken to have one area over mass; any difference moves them apart, unless burns make it up"
    if pattern.error and question.errors:
        strays, dv = pattern.error
        text += (
            f". An error of {question.errors.a:g} km in a moves a craft {_degrees(strays)} a year, and takes "
            f"{float(f'{dv:.2g}'):g} m/s to take out"
        )
    return text


def _degrees(angle: float) -> str:
    return f"{angle:,.0f}°" if angle >= 9.95 else f"{max(angle, 0.1):.1f}°"


def craft_table(solution: Solution, most: float = math.inf) -> list[str]:
    """Its lines. The starts are mean elements."""
    if not (pattern := solution.pattern) or len(pattern.plane) > most:
        return []
    rows = [["craft", "plane", "a, km", "e", "i, deg", "node", "argp", "mean anomaly", "strays"]]
    for k, (a, e, *angles) in enumerate(pattern.elements.T.tolist()):
        numbers = f"{a:.3f}", f"{e:.5f}", *(f"{angle % 360:z.2f}" for angle in angles), f"{pattern.drifts[k]:.1f}"
        rows.append([str(k + 1), str(pattern.plane[k]), *numbers])
    return table(rows, text_columns=0).splitlines()


def fleet_as_json(solution: Solution) -> dict[str, Any]:
    """The pattern's craft are lists along `craft`, and the file's along `member`."""
    found = _pattern_as_json(solution.pattern) if solution.pattern else {}
    if members := solution.members:
        found["member"] = members.names
        found |= {f"member_{name}": getattr(members, name).tolist() for name in OF_MEMBERS}
    return found


def _pattern_as_json(pattern: Pattern) -> dict[str, Any]:
    columns = dict(
        zip((*Elements._fields, *State._fields), np.vstack([pattern.elements, pattern.states.T]), strict=True)
    )
    columns |= {"plane": pattern.plane, "drift": pattern.drifts}
    found = {"craft": list(range(1, len(pattern.plane) + 1))} | {
        f"craft_{x}": each.tolist() for x, each in columns.items()
    }
    figures = {"spacing_drift": float(pattern.drifts.max()), "spacing_days": pattern.days}
    return found | figures | ({"spacing_dv": pattern.error[1]} if pattern.error else {})
