"""In words: an orbit's contact with the sites, and its darkness."""

import math

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.fates import fate_of, is_beyond_averaging, life_of, reenters
from sweep.design.solution import Ring, Solution
from sweep.inputs.viewing import Viewing
from sweep.theory.evolution.resonance import is_in_step

CANNOT_TELL = "sweep cannot tell, since averaging fails here. Add --method flight"

_SAME_CONTACT = 0.05  # other nodes are worth a word if they change it by more than this share
_LONG_GAP = 72  # hours, from which it is told in days
_MOST_SITES = 6  # in the short reply


def contact_text(question: Question, solution: Solution) -> str:
    """Empty if there is no site, or if the start is no orbit."""
    watched = solution.watched
    if not question.site or math.isnan(watched["contact"]):
        return ""
    if is_beyond_averaging(solution):
        return CANNOT_TELL
    if not watched["contact"]:
        text = f"none{why_never(question.site.each[0], solution) if len(question.site.each) == 1 else ''}"
    elif not watched["max_gap"]:
        text = "always, with no gap"
    else:
        text = f"{time_a_day(watched['contact'])}; the longest gap is {gap_text(watched['max_gap'])}"
    if watched["contact"] and "relay_contact" in watched:
        text += f"; {time_a_day(watched['relay_contact'])} with the Earth in view too"
    text = f"{while_it_lasts(solution)}{text}. From {question.site.words}"
    is_boxed = question.hold and question.hold.longitude and math.isfinite(watched["hold_dv"])
    if (
        solution.start.start
        and not is_boxed
        and is_in_step(question.model, *np.array(solution.start.start)[:3, None]).item()
    ):
        text += ". The orbit is in step with the spin, so this is from a flight, with no burns to keep its longitude"
    return text


def while_it_lasts(solution: Solution) -> str:
    return "while it lasts, " if solution.followed and life_of(solution) < solution.followed.days else ""


def why_never(keys: Viewing, solution: Solution) -> str:
    """What follows the word that a place is never served, if the reason is plain."""
    lowest, highest = (solution.watched[name] - keys.height for name in ("min_altitude", "max_altitude"))
    if highest < 0:
        return f", since a height of {keys.height:g} km is above the orbit"
    if keys.max_range and keys.max_range < lowest:
        return f", since max_range = {keys.max_range:g} km is less than its lowest height, {lowest:,.0f} km"
    return ""


def passes_text(question: Question, solution: Solution, most: int = _MOST_SITES) -> str:
    """With each site's own figures, if there are several; and the sunlight over a site's horizon."""
    watched, ground = solution.watched, solution.ground
    if not (question.site and ground and watched["passes"] >= 0) or is_beyond_averaging(solution):
        return ""
    parts, names = [], question.site.names
    if watched["passes"] and watched["max_gap"]:
        parts.append(f"{watched['passes']:.3g} a day, of {_length(watched['pass_minutes'])} on average")
    for k, name in enumerate(names[:most]):
        own = {key.removeprefix("site_"): values[k] for key, values in ground.sites.items()}
        facts = [_of_one_site(own)] if len(names) > 1 else []
        if own.get("sunlit", math.nan) >= 0:
            facts.append(f"the Sun is over its horizon for {100 * own['sunlit']:.1f}% of the time")
        parts += [f"{name}: {'; '.join(facts)}"] if facts else []
    return ". ".join(parts + ([f"--full has {len(names) - most} more sites"] if len(names) > most else []))


def _of_one_site(own: dict[str, float]) -> str:
    if not own["contact"]:
        return "none"
    if not own["max_gap"]:
        return "always"
    return f"{time_a_day(own['contact'])} in {own['passes']:.3g} passes, with gaps up to {gap_text(own['max_gap'])}"


def _length(minutes: float) -> str:
    if minutes < 1:
        return f"{60 * minutes:.2g} s"
    return f"{minutes:.1f} min" if minutes < 120 else gap_text(minutes / 60)


def phases_text(solution: Solution) -> str:
    if not (phases := solution.followed and solution.followed.phases):
        return ""
    wordings = {
        "max_gap": ("the longest gap in contact", gap_text, min),
        "contact": ("contact", time_a_day, max),
        "revisit_max": ("the area's longest gap", gap_text, min),
        "coverage": ("the area's service", time_a_day, max),
    }
    ranges = [
        f"{wordings[name][0]} is from {wordings[name][1](min(values))} to {wordings[name][1](max(values))}"
        for name, values in phases.figures.items()
    ]
    name, values = next(iter(phases.figures.items()))
    best = values.index(wordings[name][2](values))
    is_as_good = math.isclose(values[best], values[0], rel_tol=_SAME_CONTACT)
    cure = "This start is about the best" if is_as_good else f"Try --mean-anomaly {phases.mean_anomaly[best]:.4g}"
    cycle = f"{phases.revs}/{phases.days}"
    return f"the track repeats ({cycle}), and its phase MATTERS: with the track moved, {' and '.join(ranges)}. {cure}"


def time_a_day(share: float) -> str:
    """In a unit that fits."""
    for unit, in_a_day in (("seconds", 86400), ("minutes", 1440)):
        if 0 < (time := in_a_day * share) < 59.5:
            return f"{time:.2g} {unit} a day"
    return f"{hours_a_day(share)} hours a day"


def hours_a_day(share: float) -> str:
    """24 only for all of it."""
    hours = 24 * share
    if hours >= 23.95:
        return f"{math.floor(100 * hours) / 100:g}"
    return f"{hours:.2g}" if hours < 0.995 else f"{hours:.1f}"


def gap_text(hours: float) -> str:
    if hours >= _LONG_GAP:
        return f"{hours / 24:,.1f} days"
    return f"{hours:.1f} hours" if hours >= 1 else f"{math.ceil(60 * hours)} min"


def at_other_nodes(ring: Ring) -> str:
    """What follows the rest that is said of them. Empty unless it matters."""
    text = ""
    for words, shares in (("contact is", ring.contact), ("a place of the area is served for", ring.coverage)):
        if shares and min(shares) < (1 - _SAME_CONTACT) * max(shares):
            least, most = time_a_day(min(shares)), time_a_day(max(shares))
            text += f"; {words} {least.removesuffix(most[most.index(' ') :]).removesuffix(' a day')} to {most}"
    return text


def shadow_text(question: Question, solution: Solution) -> str:
    """Of an orbit that does not crash, and that the theory holds for."""
    watched, fate, sky = solution.watched, fate_of(solution), question.model.sky
    if not (fate and sky) or is_beyond_averaging(solution) or (fate.last_day != math.inf and not reenters(solution)):
        return ""
    text = f"up to {watched['max_eclipse']:.0f} minutes" if watched["max_eclipse"] else "none"
    if watched["max_darkness"] > watched["max_eclipse"]:
        date = str(sky.time(watched["darkness_day"]))[:10]
        neighbour = "Earth" if sky.body == "moon" else "Moon"
        text += f"; with the {neighbour}'s shadow, up to {watched['max_darkness']:.0f} minutes, on {date}"
    return text
