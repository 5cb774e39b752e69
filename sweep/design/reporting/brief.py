"""The short reply: a row for each solution, and then what bears on the question about one of them."""

import math
import textwrap

from sweep.design.asking.question import Question
from sweep.design.fates import fate_of, is_beyond_averaging, leaves_its_design, reenters
from sweep.design.reporting import area, budget, contact, fleet, fuel, odds, reentry, stationary, verdicts
from sweep.design.reporting.assumed import ring_text
from sweep.design.reporting.summary import WIDTH, local_time, what_was_read, written
from sweep.design.solution import Reply, Solution, Verified
from sweep.gravity.body import BUILT_IN, built_in
from sweep.inputs.local_times import NEARLY_KEPT
from sweep.reporting.tables import cell_text, on_day, table
from sweep.theory.watchers import WATCHERS

_MOST_LINES = 25  # for one solution
_INDENT = 9


def reply_in_brief(reply: Reply) -> str:
    heading = _wrapped("", heading_text(reply), indent=0)
    if not reply.solutions:
        more = _wrapped("More", "--full lists all the values that would work") if reply.ranges else []
        message = [line for each in reply.message.splitlines() for line in _wrapped("", each, indent=0)]
        return "\n".join([*heading, "", *message, *more])

    question, solution = reply.question, reply.solutions[reply.featured]
    facts = [line for label, text in facts_of(question, solution).items() if text for line in _wrapped(label, text)]
    ending = _wrapped("More", _more(reply)) + [line for each in written(reply) for line in _wrapped("", each, indent=0)]
    remarks = _remarks(question, solution, room=_MOST_LINES - len([*heading, "", *facts, *ending]))
    craft = fleet.craft_table(solution, fleet.MOST_IN_BRIEF) if question.fleet else []
    tables = [line for each in (_budget(question, solution), craft) if each for line in ("", *each)]
    return "\n".join([*heading, "", *_rows(reply), *facts, *remarks, *tables, *([""] if tables else []), *ending])


def _budget(question: Question, solution: Solution) -> list[str]:
    if not (rows := budget.budget_table(question, solution)):
        return []
    labelled = [("" if k else "Budget").ljust(_INDENT) + row for k, row in enumerate(rows)]
    return labelled + _wrapped("", budget.left_out_text(question))


def _wrapped(label: str, text: str, indent: int = _INDENT) -> list[str]:
    """A file's name is never broken."""
    first, later = label.ljust(indent), " " * indent
    return textwrap.wrap(
        text, WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False, break_long_words=False
    )


def heading_text(reply: Reply) -> str:
    body, model, days = reply.question.body, reply.question.model, reply.question.days
    is_usual = body.name in BUILT_IN and body.field is built_in(body.name).field
    parts = [body.name[:1].upper() + body.name[1:], *([] if is_usual else [body.field.name]), model.label]
    span = f"for {verdicts.counted(days, 'day')}" if days else ""
    if model.sky:
        date = model.sky.epoch.text.removesuffix("T00:00:00 UTC")
        span = f"from {date} {span}" if days else f"on {date}"
    method = "in unaveraged flight" if reply.question.is_flown else ""
    count = "" if len(reply.solutions) == 1 else f": {len(reply.solutions)} solutions"
    return ", ".join(filter(None, [*parts, span, method])) + count


def _rows(reply: Reply) -> list[str]:
    if len(reply.solutions) == 1:
        return []
    rows = [["#", "altitude, km", "e", "i, deg", "argp"]]
    for number, solution in enumerate(reply.solutions, 1):
        mean = solution.design.mean
        argp = "-" if mean.argp is None else f"{mean.argp:.0f}"
        rows.append([str(number), f"{solution.design.altitude:,.1f}", f"{mean.e:.5f}", f"{mean.i:.3f}", argp])
    fates = ["", *map(_in_a_few_words, reply.solutions)]
    lines = [f"{line}   {fate}".rstrip() for line, fate in zip(table(rows).splitlines(), fates, strict=True)]
    is_unasked = not (reply.question.solution or reply.question.export or reply.question.is_a_cell)
    is_best = reply.question.days and (is_unasked or reply.question.solution == "best")
    which = f"Solution {reply.featured + 1}{' looks best' if is_best else ''}; --solution K shows another."
    return [*lines, "", which]


def _in_a_few_words(solution: Solution) -> str:
    fate, design = fate_of(solution), solution.design
    if solution.doubt:
        words = ["cannot tell if it lasts"]
    elif fate is None:
        words = [f"{verdicts.km(design.periapsis_altitude)} × {verdicts.km(design.apoapsis_altitude)} km"]
    elif math.isnan(fate.last_day):
        words = ["could not be followed"]
    elif reenters(solution):
        words = [f"re-enters after {reentry.range_text(solution)}"]
    elif fate.last_day == math.inf:
        words = [f"stays above {verdicts.km(fate.lowest)} km"]
    else:
        words = [f"{'escapes' if fate.end == 'escape' else 'hits'} {verdicts.when_it_ends(solution, fate)}"]
    words += [fuel.in_a_few_words(solution)] if solution.held else []
    words += filter(None, [budget.in_a_few_words(solution)])
    if 0 < (share := solution.watched.get("survival", 0)) < 1:
        words.append(f"{math.floor(round(100 * share, 6))}% last")
    if (share := solution.watched.get("contact", math.nan)) >= 0 and not is_beyond_averaging(solution):
        words.append(f"contact {contact.time_a_day(share).replace('hours', 'h').replace('minutes', 'min')}")
    words += filter(None, [area.in_a_few_words(solution)])
    if design.stable is False:
        words.append("unstable")
    elif fate and fate.last_day == math.inf and leaves_its_design(solution):
        words.append("leaves its design")
    if solution.pattern and solution.pattern.lifetimes.min() < math.inf and not solution.held:
        words.append("a craft ends in flight")
    if solution.cautions and not solution.doubt:
        words.append("has a caution")
    return ", ".join(words)


def facts_of(question: Question, solution: Solution) -> dict[str, str]:
    """By their labels. Those that do not bear on the question are empty."""
    return {label: verdicts.with_dates(question, text) for label, text in _facts(question, solution).items()}


def _facts(question: Question, solution: Solution) -> dict[str, str]:
    service = {
        "Area": area.area_text(question, solution),
        "Contact": contact.contact_text(question, solution),
        "Passes" if solution.watched.get("max_gap") else "Sites": contact.passes_text(question, solution),
        "Phase": contact.phases_text(solution),
    }
    ends, of_fleet = fleet.ends_text(question, solution), fleet.fleet_text(question, solution)
    if question.is_fleet_alone:
        return {"Ends": ends, **service, "Fleet": of_fleet, "Air": reentry.air_text(question)}
    ring = solution.followed and solution.followed.assumed
    assumed = ("as modelled, " if solution.doubt else "") + ring_text(ring, question.model) if ring else ""
    outcome, has_disposal = verdicts.outcome(solution), question.budget and question.budget.disposal
    return {
        "Ends": ends,
        "Read": what_was_read(question.existing) if question.existing else "",
        "Orbit": _orbit(question, solution),
        "Hold": fuel.hold_text(question, solution),
        "Slot": stationary.slot_text(solution),
        "Alone": stationary.left_alone_text(solution),
        "Flies": ("left alone, " if verdicts.is_lost(solution) else "")
        + outcome.removeprefix("flies ").removeprefix("stays "),
        "Then": budget.ending_text(question, solution) if has_disposal else reentry.disposal_text(solution),
        "Odds": odds.odds_text(question, solution),
        **service,
        "Fleet": of_fleet,
        "Spacing": fleet.spacing_text(question, solution),
        **_of_other_tables(question, solution),
        "Start": _start(solution),
        "Slip": odds.slip_text(question, solution),
        "Argp" if ring and "raan" not in ring.angles else "Node": assumed,
        "Craft": reentry.spacecraft_text(question),
        "Air": reentry.air_text(question),
        "Time": _time(question, solution),
        "Shadow": contact.shadow_text(question, solution),
        "Drifts": _drifts(question, solution),
        "Flight": _flight(solution),
    }


def _of_other_tables(question: Question, solution: Solution) -> dict[str, str]:
    """A line for each table that has no words of its own here, from the rows of its watchers."""
    found = {}
    for section, keys in question.settings.of_watchers.items():
        if keys not in (question.hold, question.errors, question.site, question.area, question.budget):
            rows = [each for each in WATCHERS if each.reads and each.reads.table is type(keys)]
            lines = {name: line for row in rows for name, line in row.lines.items() if name in solution.watched}
            numbers = (f"{label} {cell_text(solution.watched[name], form)}" for name, (label, form) in lines.items())
            found[section.capitalize()[: _INDENT - 1]] = f"{'; '.join(numbers)}. With {keys.words}"
    return found


def _orbit(question: Question, solution: Solution) -> str:
    design = solution.design
    digits = 3 if design.repeat else 1
    altitude = f"{design.altitude:,.{digits}f}".removesuffix(".0")
    shape = f"mean altitude {altitude} km, i {design.mean.i:.5g}°, period {design.period:.4g} h"
    return "; ".join(filter(None, [verdicts.kind(question, solution), shape]))


def _start(solution: Solution) -> str:
    """Without a date for the Sun and the Moon there is no start, and the design stands in for it."""
    mean = solution.design.mean
    a, e, i, raan, argp = (value or 0.0 for value in (solution.start.start or mean)[:5])
    parts = [
        f"a {a:.7g} km",
        f"e {e:.4g}",
        f"i {i:.5g}°",
        f"node {raan:.4g}°" + (" (assumed)" if mean.raan is None else ""),
    ]
    if e:
        parts.append(f"argp {argp:.4g}°" + (" (assumed)" if mean.argp is None and mean.e else ""))
    return f"{', '.join(parts)}; mean{', tuned' if solution.start.tuned else ''}"


def _time(question: Question, solution: Solution) -> str:
    """The node's local time, if one was asked for or the orbit nearly keeps its own."""
    offset = solution.distances and solution.distances.from_sun_sync
    is_kept = question.sun_sync or bool(offset and abs(offset.minutes_a_year) < 365.25 * NEARLY_KEPT)
    if solution.start.ltan is None or not (is_kept or {"--ltan", "--ltdn"} & {*question.flags}):
        return ""
    text = local_time(question, solution.start.ltan)
    if solution.design.mean.raan is None:
        text += " (assumed: --ltan or --ltdn sets it)"
    if drift := solution.watched.get("ltan_drift"):
        is_kept = is_kept or drift < NEARLY_KEPT * (question.days or 0)
        return f"{text}, and drifts by up to {drift:.1f} minutes" if is_kept else f"{text} at the start"
    return f"{text}, and drifts by {offset.minutes_a_year:+z.1f} minutes a year" if offset else text


def _drifts(question: Question, solution: Solution) -> str:
    """With no condition and no span, these are the answer."""
    if question.days or question.has_conditions:
        return ""
    rates, mean = solution.design.rates, solution.design.mean
    moving = [
        f"{name} {rate:.4g}{unit}"
        for name, rate, unit, least in (
            ("node", rates.raan_dot, "°", 1e-9),
            ("argp", rates.argp_dot, "°", 1e-9),
            ("i", rates.i_dot, "°", 1e-5),
            ("e", rates.e_dot, "", 1e-7),
        )
        if least < abs(rate) < math.inf
    ]
    averaged = []
    if question.design_raan is None and question.model.turns:
        averaged.append("the node")
    if mean.argp is None:
        averaged.append("argp")
    how = f", averaged over {' and '.join(averaged)}" if averaged else ""
    now = ", for the instant" if question.design_raan is not None and question.model.turns else ""
    return f"{', '.join(moving)} a day{now}{how}" if moving else f"none{how}"


def _flight(solution: Solution) -> str:
    """With the lines of the reply that no flight has checked."""
    flight = solution.followed and solution.followed.verify
    if not flight or not (text := _agreement(solution, flight)):
        return ""
    lines = {"survival": "the odds", "transfer_dv": "the transfer", "disposal_days": "the fall after the last day"}
    unflown = [words for name, words in lines.items() if name in solution.watched]
    return f"{text}. Not flown: {' and '.join(unflown)}" if unflown else text


def _agreement(solution: Solution, flight: Verified) -> str:
    if flight.kept:
        return fuel.flown_text(flight)
    if flight.has_another_fate:
        return ""
    if flight.differs:
        return f"unaveraged, it DIFFERS in {' and '.join(flight.differs)} (see the caution)"
    if reenters(solution):
        gap = abs(flight.lifetime - solution.watched["lifetime"])
        return f"unaveraged, in the same air, it agrees to {max(gap, 0.1):,.1f} days"
    if math.isfinite(flight.lifetime):
        return f"unaveraged, it agrees: it meets the mean radius {on_day(flight.lifetime)}"
    gap = flight.largest_difference["periapsis_altitude"]
    return "unaveraged, it agrees" + (f": periapsis differs by up to {gap:,.3f} km" if math.isfinite(gap) else "")


def _remarks(question: Question, solution: Solution, room: int) -> list[str]:
    """As many as fit in that many lines. The one that decides comes first, and is always there."""
    cautions = sorted(solution.cautions, key=lambda each: not (solution.doubt and each == solution.doubt.sentence))
    remarks = [_wrapped("Caution", verdicts.with_dates(question, each)) for each in cautions]
    remarks += [_wrapped("Note", each) for each in solution.advice]
    for count in range(len(remarks), 0, -1):
        left = len(remarks) - count
        lines = [line for remark in remarks[:count] for line in remark]
        lines += _wrapped("", f"--full has {left} more of these.") if left else []
        if len(lines) <= room or count == 1:
            return lines
    return []


def _more(reply: Reply) -> str:
    followed = reply.solutions[reply.featured].followed
    export = "" if reply.export or reply.question.is_fleet_alone else "--export FILE"
    return ", ".join(filter(None, ["--full", export, reply.sheet, *(followed.pictures if followed else ())]))
