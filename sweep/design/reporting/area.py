"""In words: what an orbit does for an area."""

import math

from sweep.design.asking.question import Question
from sweep.design.fates import is_beyond_averaging, life_of
from sweep.design.reporting.contact import CANNOT_TELL, gap_text, time_a_day, while_it_lasts, why_never
from sweep.design.solution import Solution
from sweep.inputs import limits
from sweep.inputs.viewing import latitude_text, longitude_text


def area_text(question: Question, solution: Solution) -> str:
    """Empty if there is no area, or if the start is no orbit."""
    watched, area = solution.watched, question.area
    if not area or math.isnan(watched["coverage"]):
        return ""
    if is_beyond_averaging(solution):
        return CANNOT_TELL
    if not watched["coverage"]:
        text = f"NEVER served{why_never(area, solution)}"
    elif not watched["revisit_max"]:
        text = "always served, with no gap"
    else:
        text = f"{_gaps(solution)}; {_shares(watched)}"
    text = f"{while_it_lasts(solution)}{text}. Over {area.words}"
    if watched["coverage_sampled"]:
        text += f". The shares are from {limits.SAMPLED_INSTANTS:,} instants, and the gaps from the whole span"
    return text


def _gaps(solution: Solution) -> str:
    watched = solution.watched
    where = place_text(watched["revisit_latitude"], watched["revisit_longitude"])
    if watched["revisit_max"] >= 24 * life_of(solution):
        return f"some of it is NEVER served, such as {where}"
    longest, mean = gap_text(watched["revisit_max"]), gap_text(watched["revisit_mean"])
    return f"the longest gap is {longest}, at {where}, and the mean {mean}"


def _shares(watched: dict[str, float]) -> str:
    """As a time a day, if they are small."""
    shares = [watched[name] for name in ("coverage", "coverage_worst", "coverage_worst_day")]
    if shares[0] < 0.1:
        worst = f", and the worst for {time_a_day(shares[1])}" if shares[1] else ""
        return f"a place is served for {time_a_day(shares[0])}{worst}"
    mean, worst, day = map(percent, shares)
    return f"served {mean} of the time; the worst place {worst}, and {day} on its worst day"


def percent(share: float) -> str:
    """100 only for all of it."""
    if share >= 0.999:
        return f"{math.floor(round(1e4 * share, 6)) / 100:g}%"
    return f"{100 * share:.1f}%" if share >= 0.01 else f"{100 * share:.2g}%"


def place_text(latitude: float, longitude: float) -> str:
    return f"{latitude_text(round(latitude, 1))} {longitude_text(round((longitude + 180) % 360 - 180, 1))}"


def in_a_few_words(solution: Solution) -> str:
    share = solution.watched.get("coverage", math.nan)
    if not share >= 0 or is_beyond_averaging(solution):
        return ""
    return f"covers {percent(share)}" if share >= 0.1 else f"gaps up to {gap_text(solution.watched['revisit_max'])}"
