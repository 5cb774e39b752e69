"""The table of one solution's passes, as CSV."""

import csv
import io
from collections.abc import Iterator

import numpy as np

from sweep.design.solution import Exported, Reply
from sweep.exchange import files
from sweep.reporting.tables import as_plain_text
from sweep.sky.time_scales import as_utc_text
from sweep.theory.coverage.passes import PassTable

_AT_ONCE = 10_000


def write_passes(reply: Reply, request: files.Export) -> Exported:
    ground = reply.solutions[reply.featured].ground
    passes = ground.passes if ground and ground.passes else PassTable(*np.empty((len(PassTable._fields), 0), int))
    written = files.write(request, reply.question.model, {"csv": _lines(reply, passes)})
    return Exported(reply.featured + 1, list(map(str, written)), states=len(passes.begin))


def _lines(reply: Reply, passes: PassTable) -> Iterator[str]:
    """In the order in which they start. With no date, `start` and `end` are days, and the Sun's cell is empty."""
    assert reply.question.site
    names, sky = list(map(as_plain_text, reply.question.site.names)), reply.question.model.sky
    members, in_pattern = reply.solutions[reply.featured].members, reply.question.request().whole_fleet.in_pattern
    craft = [*range(1, in_pattern + 1), *map(as_plain_text, members.names if members else ())]
    yield "site,craft,start,end,max_elevation,min_range,sun_elevation,minutes\n"
    order = np.argsort(passes.begin, kind="stable")
    for first in range(0, len(order), _AT_ONCE):
        some = PassTable(*(column[order[first : first + _AT_ONCE]] for column in passes))
        times = [
            [f"{text[:23]}Z" for text in as_utc_text(sky.epoch.date + days)] if sky else _formatted(days, ".7f")
            for days in (some.begin, some.end)
        ]
        numbers = some.max_elevation, some.min_range, some.sun_elevation, 1440 * (some.end - some.begin)
        columns = (
            [names[k] for k in some.site],
            [craft[k] for k in some.craft],
            *times,
            *(_formatted(x, "z.3f") for x in numbers),
        )
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(zip(*columns, strict=True))
        yield text.getvalue()


def _formatted(values: np.ndarray, form: str) -> list[str]:
    return [format(value, form) if np.isfinite(value) else "" for value in values.tolist()]
