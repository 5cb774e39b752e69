"""The full reply in words: a summary, then a table with a column for each solution."""

import math
import textwrap

from sweep.design.reporting.as_json import STATE_FRAME, Json, solution_as_json, value_at
from sweep.design.reporting.budget import budget_table, left_out_text
from sweep.design.reporting.entries import CLOCK, TUNED, Entry, sections
from sweep.design.reporting.fleet import craft_table
from sweep.design.reporting.summary import summary, written
from sweep.design.solution import Reply
from sweep.inputs.local_times import clock_text
from sweep.labels import quantity
from sweep.reporting.tables import cell_text, table

_COLUMNS = 4


def reply_as_text(reply: Reply) -> str:
    solutions, body, model = reply.solutions, reply.question.body, reply.question.model
    count = f"{len(solutions)} solution{'s' if len(solutions) != 1 else ''}"
    date = f", {model.sky.epoch.text}" if model.sky else ""
    heading = f"{body.name}, {body.field.name}, {model.label}{date}: {count}"
    if not solutions:
        return f"{heading}\n{reply.whole_message}"
    tables = [_table(reply, first) for first in range(0, len(solutions), _COLUMNS)]
    for number, each in enumerate(solutions, 1):
        if lines := budget_table(reply.question, each):
            left_out = textwrap.fill(left_out_text(reply.question), 100)
            tables.append("\n".join([f"The budget of solution {number}", *lines, left_out]))
        tables += ["\n".join([f"The craft of solution {number}", *lines])] if (lines := craft_table(each)) else []
    followed = [each.followed for each in solutions if each.followed]
    plots = [f"Wrote {path}" for each in followed for path in each.pictures]
    plots += [f"Wrote {reply.sheet}"] if reply.sheet else []
    return "\n".join(["\n\n".join([heading, summary(reply), *tables, *_frame(reply)]), *plots, *written(reply)])


def _table(reply: Reply, first: int) -> str:
    """For a few solutions from this one on. A line, or a section, with no value for any of them is left out."""
    some = [solution_as_json(each) for each in reply.solutions[first : first + _COLUMNS]]
    numbers = [f"#{first + k + 1}" if len(reply.solutions) > 1 else "" for k in range(len(some))]
    rows = []
    for heading, entries in sections(is_dated=bool(reply.question.model.sky)).items():
        if heading == TUNED and not any(each.get("tuned") for each in some):
            continue
        lines = [[f"  {entry.line}", *(_cell(each, entry) for each in some)] for entry in entries if entry.line]
        if filled := [line for line in lines if any(line[1:])]:
            rows += [[heading, *numbers], *filled]
    return table(rows)


def _cell(solution: Json, entry: Entry) -> str:
    """It points to the cautions if it is good news that they put in doubt."""
    value = value_at(solution, entry.path)
    if entry.format == CLOCK and value is not None:
        return clock_text(value)
    if value == quantity(entry.path).fallen_value == math.inf:
        return "-"
    text = cell_text(value, entry.format)
    is_verdict = entry.path == "stable" or quantity(entry.path).countdown
    return f"{text} (see caution)" if is_verdict and text in ("yes", "survives") and solution["cautions"] else text


def _frame(reply: Reply) -> list[str]:
    if not reply.solutions[0].start.state:
        return []
    means = [each.design.mean for each in reply.solutions]
    angles = [name for name in ("raan", "argp") if any(getattr(mean, name) is None for mean in means)]
    assumed = f" They take mean {' and '.join(angles)} as 0 where there is none above." if angles else ""
    which = "Where it is not the ICRF, the" if reply.question.model.sky else "The"
    return [
        textwrap.fill(f"{which} frame of the osculating elements and the state vector is {STATE_FRAME}.{assumed}", 100)
    ]
