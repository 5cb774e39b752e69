"""The verdict on a solution, in words: what kind of orbit it is, and what becomes of it."""

import math
import re

from sweep.design.asking.question import Question
from sweep.design.fates import WeighedFate, fate_of, leaves_its_design, reenters
from sweep.design.reporting import fuel, reentry
from sweep.design.reporting.fleet import ends_text
from sweep.design.solution import Solution
from sweep.inputs.viewing import longitude_text
from sweep.reporting.tables import on_day

_ENDS = {"terrain": "HITS the terrain", "surface": "HITS the surface", "escape": "ESCAPES"}
_DAYS = re.compile(
    r"\b(?:on|from) day (\d[\d,]*(?:\.\d+)?)(?: to (\d[\d,]*(?:\.\d+)?))?(?<!,)(?![\d.,]*\d| \(\d{4}-| to \d)"
)


def verdict(question: Question, solution: Solution) -> str:
    """One sentence; or two, for a fleet in which a craft ends."""
    ends = ends_text(question, solution)
    if question.is_fleet_alone:
        return with_dates(question, f"{ends or 'All the craft last the span'}.")
    left_alone = "left alone, " if is_lost(solution) else ""
    parts = (
        kind(question, solution),
        fuel.in_a_few_words(solution),
        f"{left_alone}{'sweep' if solution.doubt else 'it'} ",
    )
    text = "; ".join(filter(None, parts)) + outcome(solution)
    return with_dates(question, f"{ends and f'{ends}. '}{text[0].upper()}{text[1:]}.")


def with_dates(question: Question, text: str) -> str:
    """With the date, in UTC, after each day's number that lacks one; if there is an epoch."""
    if not (sky := question.model.sky):
        return text

    def dated(found: re.Match[str]) -> str:
        dates = (str(sky.time(float(day.replace(",", ""))))[:10] for day in found.groups() if day)
        return f"{found[0]} ({' to '.join(dict.fromkeys(dates))})"

    return _DAYS.sub(dated, text)


def is_lost(solution: Solution) -> bool:
    """Whether it has limits that cannot be held."""
    return math.isnan(solution.watched.get("hold_dv", 0))


def kind(question: Question, solution: Solution) -> str:
    """The conditions that it meets; empty if none was asked for."""
    design = solution.design
    kinds = [] if design.stable is None else ["frozen" if design.stable else "frozen but UNSTABLE"]
    if question.sun_sync:
        kinds.append("sun-synchronous")
    if solution.station:
        kinds.append(f"stationary over {longitude_text(solution.station.longitude)}")
    if design.repeat:
        turns = "day" if abs(question.model.spin_rate()) > 300 else "turn"
        kinds.append(f"repeating ({design.repeat.revs} revolutions in {counted(design.repeat.days, turns)})")
    if not (kinds and _does_not_last(solution)):
        return ", ".join(kinds)
    unstable = "it is UNSTABLE, and " if design.stable is False else ""
    return f"designed to be {', '.join(kinds).replace(' but UNSTABLE', '')}, but {unstable}does not stay so"


def _does_not_last(solution: Solution) -> bool:
    fate = fate_of(solution)
    return leaves_its_design(solution) or (fate is not None and fate.last_day != math.inf and not reenters(solution))


def outcome(solution: Solution) -> str:
    """What follows "it"; or with a doubt, what follows "sweep"."""
    fate, doubt, design = fate_of(solution), solution.doubt, solution.design
    if doubt:
        reason = f"cannot tell how long it lasts, because {doubt.topic}"
        return f"{reason}; as modelled, {_as_modelled(solution, fate)}" if fate and not doubt.is_averaging else reason
    but = " (see the caution)" if solution.cautions else ""
    if fate is None:
        heights = between(design.periapsis_altitude, design.apoapsis_altitude)
        return f"flies {heights} on average{but}; add --days N to see how long it lasts"
    if math.isnan(fate.last_day):
        return "could not be followed"
    if fate.is_flown:
        flown = _if_it_ends(solution, fate) or f"survives, above {km(fate.lowest)} km,"
        return f"{flown} in unaveraged flight; averaging fails here"
    if reenters(solution):
        return f"RE-ENTERS {reentry.when(solution)}{but}"
    return (_if_it_ends(solution, fate) or _if_it_lasts(solution)) + _at_assumed_angles(solution) + but


def _as_modelled(solution: Solution, fate: WeighedFate) -> str:
    if math.isnan(fate.last_day):
        return "it could not be followed"
    if reenters(solution) and not fate.is_flown:
        return f"it re-enters {reentry.when(solution)}"
    if fate.last_day != math.inf:
        return f"it ends {when_it_ends(solution, fate)}"
    if fate.is_flown:
        return f"it keeps above {km(fate.lowest)} km"
    return f"it keeps {between(fate.lowest, solution.watched['max_altitude'])}{reentry.may_fall(solution)}"


def _if_it_ends(solution: Solution, fate: WeighedFate) -> str:
    return f"{_ENDS[fate.end]} {when_it_ends(solution, fate)}" if math.isfinite(fate.last_day) else ""


def when_it_ends(solution: Solution, fate: WeighedFate) -> str:
    at_periapsis = "" if fate.is_flown else reentry.next_periapsis_text(solution, fate.last_day)
    return at_periapsis or on_day(fate.last_day)


def _if_it_lasts(solution: Solution) -> str:
    watched = solution.watched
    clears = f"clears the terrain by {km(watched['min_clearance'])} km" if "min_clearance" in watched else ""
    if math.isfinite(watched["lifetime"]):
        return f"{clears}, though it dips under the mean radius from day {watched['lifetime']:,.1f}"
    stays = f"stays {between(watched['min_altitude'], watched['max_altitude'])}"
    return stays + (f", and {clears}" if clears else "") + reentry.may_fall(solution)


def _at_assumed_angles(solution: Solution) -> str:
    """Unless it lasts from every start."""
    ring = solution.followed and solution.followed.assumed
    if not ring or min(ring.lifetime) == math.inf:
        return ""
    return f", from the assumed {angle_names(ring.angles)}"


def angle_names(angles: list[str]) -> str:
    return " and ".join(angles).replace("raan", "node")


def between(low: float, high: float) -> str:
    return f"at {km(low)} km" if km(low) == km(high) else f"between {km(low)} and {km(high)} km"


def km(height: float) -> str:
    return f"{height:z,.{1 if height < 9.95 else 0}f}"


def counted(count: float, thing: str) -> str:
    return f"{count:.8g} {thing}{'s' if count != 1 else ''}"
