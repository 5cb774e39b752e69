"""In words: when drag ends an orbit, which is always a range; and the spacecraft and the weather behind that."""

import math

from sweep.design.asking.question import Question
from sweep.design.fates import first_chance_to_fall
from sweep.design.solution import Solution
from sweep.gravity.equipping import spacecraft_attributes
from sweep.inputs.budget import DISPOSAL_YEARS

_YEAR = 365.25
_IN_YEARS = 2 * _YEAR  # days, from which a life is told in years, and its end by the month


def when(solution: Solution) -> str:
    """What follows "re-enters"."""
    assert solution.followed and solution.followed.reentry
    dates, likeliest = solution.followed.reentry, solution.watched["lifetime"]
    if at_periapsis := next_periapsis_text(solution, solution.watched["lifetime_latest"]):
        return at_periapsis
    if solution.watched["lifetime_latest"] < 1:
        return "within a day"
    after = f"after {range_text(solution)}, most likely {span_text(likeliest, likeliest)}"
    if not dates.earliest:
        return after
    width = len("2030-01" if likeliest >= _IN_YEARS else "2030-01-31")
    first, last = dates.earliest[:width], dates.latest and dates.latest[:width]
    if first == last:
        return f"{'in' if likeliest >= _IN_YEARS else 'on'} {first}: {after}"
    return f"{f'between {first} and {last}' if last else f'from {first} on'}: {after}"


def next_periapsis_text(solution: Solution, last_day: float) -> str:
    """Empty unless the craft cannot end on that day, since it has still to come down to periapsis."""
    if (day := first_chance_to_fall(solution, last_day)) is None:
        return ""
    which = "its next periapsis" if day <= solution.design.period / 24 else "the periapsis after next"
    return f"at {which}, in about {f'{24 * day:.2g} hours' if day < 2 else f'{day:.1f} days'}"


def range_text(solution: Solution) -> str:
    assert solution.followed and solution.followed.reentry
    watched = solution.watched
    return span_text(watched["lifetime_earliest"], watched["lifetime_latest"], solution.followed.reentry.days_followed)


def disposal_text(solution: Solution) -> str:
    """For a held orbit in the air. Empty if it is down by the last day."""
    likeliest, latest = (solution.watched.get(f"disposal_days{ending}", 0) for ending in ("", "_latest"))
    if not likeliest > 0:
        return ""
    if likeliest == math.inf:
        return f"left alone, it STAYS UP for over {DISPOSAL_YEARS} years more"
    text = f"left alone, it re-enters most likely {span_text(likeliest, likeliest)} later"
    if not math.isfinite(latest):
        return f"{text}, but it may stay up for decades"
    return f"{text}; at the latest, {span_text(latest, latest)}"


def may_fall(solution: Solution) -> str:
    """For an orbit that most likely outlasts the span; empty if it surely does."""
    if not (solution.followed and (dates := solution.followed.reentry)):
        return ""
    day = solution.watched["lifetime_earliest"]
    date = f" ({dates.earliest[:7]})" if dates.earliest else ""
    return f"; but in the thickest air that is likely, it re-enters after {span_text(day, day)}{date}"


def span_text(first: float, last: float, followed: float = math.inf) -> str:
    """Such as "3.1 to 6.7 years". `last` is inf if it comes after the days that were `followed`."""
    in_years = min(last, followed) >= _IN_YEARS
    low, high = _count(first, in_years), _count(last, in_years)
    if last == math.inf:
        high = f"over {_count(followed, in_years)}"
    return f"{low if low == high else f'{low} to {high}'} {'years' if in_years else 'days'}"


def _count(days: float, in_years: bool) -> str:
    value = days / _YEAR if in_years else days
    return f"{value:,.0f}" if value >= 19.95 else f"{value:.1f}" if value >= 0.95 else f"{value:.2f}"


def spacecraft_of(question: Question) -> dict[str, str | float]:
    """As the attributes of a result."""
    first = question.model.first_date
    return spacecraft_attributes(question.model, first, first + (question.days or 0))


def spacecraft_text(question: Question) -> str:
    """Empty unless the set has sunlight or drag."""
    about = spacecraft_of(question)
    if "area_to_mass" not in about:
        return ""
    return ", ".join([f"{about['area_to_mass']:g} m²/kg", *(f"{x} {about[x]:g}" for x in ("cr", "cd") if x in about)])


def air_text(question: Question) -> str:
    """Empty unless it has drag."""
    about = spacecraft_of(question)
    weather = f"; weather {about['weather']}" if "weather" in about else ""
    return f"{about.get('atmosphere', '')}{weather}"
