"""Handing one solution over as a file."""

import textwrap
import unicodedata
from collections.abc import Iterable

import numpy as np

from sweep.design.solution import Exported, Reply
from sweep.errors import InputError
from sweep.exchange import ccsds, files, gmat
from sweep.exchange.handover import Handover
from sweep.reporting.progress import Progress
from sweep.theory.flight import flying
from sweep.theory.starts import Starts


def export(reply: Reply, request: files.Export, progress: Progress) -> Exported:
    """Write the files, and return what the reply says of them."""
    number = reply.featured + 1
    orbit, model = _handover(reply, request, number), reply.question.model
    facts = Exported(number, files=[])
    contents: dict[str, Iterable[str]]
    if request.format == "oem":
        days, states = _ephemeris(orbit, progress)
        facts = facts._replace(days=float(days[-1]), states=len(days))
        if days[-1] < (orbit.days or 0):
            orbit.comments.append(f"In flight the orbit crashes or escapes, so the file ends on day {days[-1]:.2f}.")
            facts = facts._replace(caution=orbit.comments[-1])
        progress.begin(f"Writing {request.path}", 1)
        contents = {"oem": ccsds.oem(orbit, days, states, progress.reach)}
    elif request.format == "opm":
        contents = {"opm": ccsds.opm(orbit)}
    else:
        orbit.comments.extend(differences := gmat.differences(model))
        facts = facts._replace(caution=" ".join(differences) or None)
        contents = {"script": gmat.script(orbit), "cof": gmat.potential_file(model), "tide": gmat.tide_file(model)}
    return facts._replace(files=list(map(str, files.write(request, model, contents))))


def _handover(reply: Reply, request: files.Export, number: int) -> Handover:
    """The cautions go with the file, for the colleague who never sees the reply."""
    question, solution = reply.question, reply.solutions[number - 1]
    state = np.ravel(solution.start.icrf or np.nan)
    if question.model.sky is None or not np.isfinite(state).all():
        raise InputError(f"--export: solution {number} has no state, as it meets the surface. Choose another orbit.")
    sentences = [
        f"Forces: {question.model.label}, of the field {question.body.field.name}.",
        f"The start is tuned for {question.days:g} days." if solution.start.tuned else "The start is not tuned.",
        *(f"Caution: {sentence}" for sentence in solution.cautions),
    ]
    in_ascii = (unicodedata.normalize("NFKD", x.replace("°", " deg").replace("ω", "argp")) for x in sentences)
    comments = [files.comment_text(line) for sentence in in_ascii for line in textwrap.wrap(sentence, 100)]
    return Handover(request.name, request.side_name, question.model, question.model.sky, state, question.days, comments)


def _ephemeris(orbit: Handover, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
    model, last_day = orbit.model, orbit.days or 0
    start = Starts.of_states(model, orbit.state[None])
    rows = flying.radians_turned(model, start.a[0], start.e[0], last_day) / ccsds.SAMPLING
    progress.begin("Flying the ephemeris", 1)
    angle = ccsds.SAMPLING * min(rows / (2 * ccsds.DEGREE), 1)  # a short span still needs enough states to interpolate
    days, states = flying.sampled(model, start, last_day, angle, progress.reach)
    if len(days) < 2:
        raise InputError("--export: this orbit meets the surface at once. Choose another, or export an .opm.")
    return days, states
