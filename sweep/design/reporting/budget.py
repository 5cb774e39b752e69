"""In words: the table of a budget, what it leaves out, and how the mission ends."""

import math
from itertools import accumulate, pairwise

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.reporting.area import place_text
from sweep.design.reporting.fuel import speed
from sweep.design.reporting.reentry import span_text
from sweep.design.solution import Impact, Solution
from sweep.inputs.budget import LEFT_OUT, Budget
from sweep.reporting.tables import table
from sweep.theory.budget.apsidal import NEARLY_ROUND
from sweep.theory.budget.endings import GRAVEYARD_YEARS, graveyard_height

_LONG_REVOLUTION = 3.0  # degrees that the body turns in one, from which the longitude of an impact is rough


def budget_table(question: Question, solution: Solution) -> list[str]:
    """Its lines; none without a budget."""
    return table(budget_rows(question, solution)).splitlines()


def budget_rows(question: Question, solution: Solution) -> list[list[str]]:
    """Each part's propellant is burnt from the mass that the earlier ones leave."""
    budget, spent = question.budget, solution.spent
    if not (budget and spent):
        return []
    dvs = {_label(question, budget, solution, part): dv for part, dv in spent.budget_dv.items()}
    if budget.margin:
        dvs[f"margin, {100 * budget.margin:g}%"] = budget.margin * sum(dvs.values())
    so_far = [0.0, *accumulate(dvs.values())]
    burnt = [budget.propellant(dv) if math.isfinite(dv) else math.nan for dv in so_far]
    figures = [
        *zip(dvs.values(), (after - before for before, after in pairwise(burnt)), strict=True),
        (so_far[-1], burnt[-1]),
    ]
    total = "in all, at least" if _bounds(budget, solution) else "in all"
    in_a_day, unit = _unit_of_time(budget.engine_days(np.fmax.reduce(burnt)))

    rows = [[budget.engine, "m/s", "kg", f"engine, {unit}"]]
    for label, (dv, kg) in zip([*dvs, total], figures, strict=True):
        numbers = dv, kg, in_a_day * budget.engine_days(kg)
        rows.append([label, *(_figure(each) for each in numbers)])
    return [row[: 2 + bool(budget.mass) + bool(budget.thrust)] for row in rows]


def _figure(value: float) -> str:
    if not math.isfinite(value):
        return "-"
    return f"{value:.2g}" if 0 < value < 0.095 else speed(value)


def _unit_of_time(days: float) -> tuple[int, str]:
    return (1440, "minutes") if days < 0.2 else (24, "hours") if days < 3 else (1, "days")


def _bounds(budget: Budget, solution: Solution) -> list[str]:
    """The parts that are only lower bounds."""
    final = solution.followed and solution.followed.final
    is_impulse = final and (budget.disposal == "impact" or (budget.disposal == "reentry" and final.e > NEARLY_ROUND))
    parts = {"transfer": solution.watched.get("transfer_is_bound"), "disposal": budget.is_weak and is_impulse}
    return [part for part, is_bound in parts.items() if is_bound]


def _label(question: Question, budget: Budget, solution: Solution, part: str) -> str:
    assert solution.spent
    dv, at_least = solution.spent.budget_dv[part], " (at least)" if part in _bounds(budget, solution) else ""
    if part == "disposal":
        is_over = not ((solution.followed and solution.followed.final) or dv)
        too_late = ", but it HITS the terrain first" if _hits_the_terrain(solution) else at_least
        return "disposal: none, since it ENDS early" if is_over else f"disposal: {budget.way_out}{too_late}"
    if part == "hold":
        if not math.isfinite(dv):
            return f"hold: CANNOT be held{'' if math.isnan(dv) else ' in over 5% of the samples'}"
        return "hold, for 95% of the samples" if question.errors else "hold"
    if math.isnan(dv):
        return f"transfer {budget.way_in}: it has COME DOWN by then"
    impulses = solution.spent.transfer_impulses or []
    how = ("no burn", "1 impulse", "2 impulses", "3 impulses")[len(impulses)]
    if len(impulses) > 2:
        how += f", out to {impulses[1].altitude:,.0f} km"
    return f"transfer {budget.way_in}: {'a spiral' if budget.is_weak and not impulses and dv else how}{at_least}"


def _hits_the_terrain(solution: Solution) -> bool:
    return math.isfinite(solution.watched.get("terrain_lifetime", math.inf))


def left_out_text(question: Question) -> str:
    assert question.budget
    text, fleet = f"Left out: {LEFT_OUT}.", question.request().whole_fleet
    if fleet.in_pattern > 1:
        text = f"This is for the craft that needs most. {question.budget.spreading(fleet.planes)} {text}"
    return text


def in_a_few_words(solution: Solution) -> str:
    """Empty without a budget."""
    total = solution.watched.get("total_dv", math.nan)
    return f"{speed(total)} m/s in all" if math.isfinite(total) else ""


def ending_text(question: Question, solution: Solution) -> str:
    """What the disposal does. Empty if there is none, or if the orbit is down by the last day."""
    budget, watched = question.budget, solution.watched
    if not (budget and solution.spent and watched.get("disposal_days")) or _hits_the_terrain(solution):
        return ""
    if budget.disposal == "impact":
        impact, dv = solution.spent.impact, solution.spent.budget_dv["disposal"]
        return f"a burn of {speed(dv)} m/s {_impact_text(question, solution, impact)}" if impact else ""
    if budget.disposal == "graveyard":
        return _graveyard_text(question, solution)
    if not (budget.disposal and math.isfinite(latest := watched["disposal_days_latest"])):
        return ""
    dv, is_spiral = watched["disposal_dv"], budget.is_weak and "disposal" not in _bounds(budget, solution)
    burn = f"after a burn of {speed(dv)} m/s at apoapsis"
    if is_spiral:
        days = budget.engine_days(budget.propellant(dv))
        burn = f"after a spiral of {speed(dv)} m/s, which takes about {span_text(days, days)}"
    likeliest = span_text(watched["disposal_days"], watched["disposal_days"])
    when = f"most likely {likeliest} later; at the latest, {span_text(latest, latest)}"
    return f"{burn if dv else 'with no burn'}, it re-enters {when}"


def _impact_text(question: Question, solution: Solution, impact: Impact) -> str:
    where = place_text(round(impact.latitude), round(impact.longitude))
    turn = abs(question.model.spin or 0) * solution.design.period / 24
    if turn > _LONG_REVOLUTION:
        where += f" (to within {turn:.0f}° of longitude)"
    if impact.short_by:
        more = speed(impact.short_by * impact.dv_a_km)
        return (
            f"brings periapsis to the mean radius. The ground near {where} is {impact.short_by:.1f} km under that "
            f"path, so an impact there on day {impact.day:,.1f} takes {more} m/s more"
        )
    return (
        f"ends it by impact on day {impact.day:,.1f}, near {where}. That path only grazes, and each km lower costs "
        f"{speed(impact.dv_a_km)} m/s"
    )


def _graveyard_text(question: Question, solution: Solution) -> str:
    model, watched = question.model, solution.watched
    height, clearance = graveyard_height(model, np.array(model.spacecraft.area_to_mass)), watched["graveyard_clearance"]
    dv = watched["disposal_dv"]
    move = f"{speed(dv)} m/s takes it to the graveyard," if dv else "it needs no burn, since the graveyard starts"
    text = f"{move} {height:,.0f} km above the stationary orbit"
    if math.isnan(clearance):
        return f"{text}. It is not followed there, since {GRAVEYARD_YEARS} years pass the last date that is covered"
    if clearance < 0:
        return f"{text}. It does NOT STAY CLEAR: within {GRAVEYARD_YEARS} years it comes {-clearance:,.0f} km too low"
    return f"{text}. For {GRAVEYARD_YEARS} years it stays {clearance:,.0f} km or more above the protected zone"
