"""Handing one solution over as a file."""

import textwrap
import unicodedata
from collections.abc import Iterable

import numpy as np

from sweep.design.reporting import daily, ephemeris
from sweep.design.reporting.reentry import air_text
from sweep.design.solution import Exported, Reply
from sweep.errors import InputError
from sweep.exchange import ccsds, files, gmat
from sweep.exchange.handover import Handover
from sweep.reporting.progress import Progress
from sweep.theory.starts import Starts

_FIT_DAYS, _FIT_REVOLUTIONS = 1.0, 2  # an element set is fitted over the longer of these
_FIT_SAMPLING = 0.5  # radians of the orbit
_POOR_FIT = 10.0  # km
_NO_BURNS = "This file has the start, and not the burns. An .oem or a .csv has those."

Contents = dict[str, Iterable[str]]  # the pieces of text of each kind of file


def export(reply: Reply, request: files.Export, progress: Progress) -> Exported:
    """Write the files, and return what the reply says of them."""
    contents, facts = _FORMATS[request.format](reply, Exported(reply.featured + 1, files=[]), progress)
    held = reply.solutions[reply.featured].held
    if held and held.burns and request.format not in ("oem", "csv"):
        facts = facts._replace(caution=f"{facts.caution or ''} {_NO_BURNS}".strip())
    return facts._replace(files=list(map(str, files.write(request, reply.question.model, contents))))


def _opm(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    return {"opm": ccsds.opm(_handover(reply))}, facts


def _oem(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    orbit = _handover(reply)
    hold, history = reply.question.hold, reply.solutions[reply.featured].history
    if hold and history and history.targets is not None:
        segments = ephemeris.flown_with_burns(orbit, hold, history, progress)
    else:
        segments = [ephemeris.flown(orbit, orbit.days or 0, ccsds.SAMPLING, progress)]
    end = float(segments[-1][0][-1])
    facts = facts._replace(days=end, states=sum(len(days) for days, _ in segments))
    if len(segments) > 1:
        orbit.comments.append("An impulse parts each segment from the next.")
    if end < (orbit.days or 0):
        orbit.comments.append(f"In flight the orbit crashes or escapes, so the file ends on day {end:.2f}.")
        facts = facts._replace(caution=orbit.comments[-1])
    progress.begin("Writing the ephemeris", 1)
    return {"oem": ccsds.oem(orbit, segments, progress.reach)}, facts


def _script(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    orbit, model = _handover(reply), reply.question.model
    orbit.comments.extend(differences := gmat.differences(model))
    contents: Contents = {
        "script": gmat.script(orbit),
        "cof": gmat.potential_file(model),
        "tide": gmat.tide_file(model),
    }
    return contents, facts._replace(caution=" ".join(differences) or None)


def _csv(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    question, solution = reply.question, reply.solutions[reply.featured]
    model, last_day, start = question.model, question.days, solution.start.start
    assert last_day and start
    progress.begin("Following it day by day", 1)
    burns = solution.held.burns if solution.held else []
    columns = daily.daily_history(model, Starts.of(model, *start), last_day, question.hold, burns, progress.reach)
    end, cautions = float(columns["day"].max(initial=0)), []
    if end < last_day:
        fall = "re-enters" if model.reentry else "meets the surface"
        cautions.append(f"The orbit {fall}, so the file ends on day {end:g}.")
    if not model.sky:
        cautions.append("With no date, the file has no beta angle and no eclipses. Give --epoch for those.")
    return {"csv": daily.as_csv(columns)}, facts._replace(days=end, caution=" ".join(cautions) or None)


def _tle(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    from sweep.exchange.fitting import fitted  # its solver is slow to load

    orbit, period = _handover(reply), reply.solutions[reply.featured].design.period / 24
    days, states = ephemeris.flown(orbit, max(_FIT_DAYS, _FIT_REVOLUTIONS * period), _FIT_SAMPLING, progress)
    craft = orbit.model.spacecraft
    drag_area = craft.cd * craft.area_to_mass if orbit.model.has_drag else 0.0
    lines, misses = fitted(orbit.sky.epoch, days, states, drag_area)
    facts = facts._replace(days=float(days[-1]), miss_at_start=float(misses[0]), largest_miss=float(misses.max()))
    if misses.max() > _POOR_FIT:
        facts = facts._replace(caution="SGP4 follows this orbit poorly. An .opm or an .oem hands it over exactly.")
    return {"tle": [f"{line}\n" for line in lines]}, facts


_FORMATS = {"opm": _opm, "oem": _oem, "script": _script, "csv": _csv, "tle": _tle}


def _handover(reply: Reply) -> Handover:
    """The cautions go with the file, for the colleague who never sees the reply."""
    question, request, solution = reply.question, reply.question.export, reply.solutions[reply.featured]
    assert request
    state = np.ravel(solution.start.icrf or np.nan)
    if question.model.sky is None or not np.isfinite(state).all():
        raise InputError("--export: this solution has no state, as it meets the surface. Choose another orbit.")
    sentences = [
        f"Forces: {question.model.label}, of the field {question.body.field.name}.",
        *(f"Air: {air}." for air in [air_text(question)] if air),
        f"The start is tuned for {question.days:g} days." if solution.start.tuned else "The start is not tuned.",
        *(f"Caution: {sentence}" for sentence in solution.cautions),
    ]
    in_ascii = (unicodedata.normalize("NFKD", x.replace("°", " deg").replace("ω", "argp")) for x in sentences)
    comments = [files.comment_text(line) for sentence in in_ascii for line in textwrap.wrap(sentence, 100)]
    return Handover(request.name, request.side_name, question.model, question.model.sky, state, question.days, comments)
