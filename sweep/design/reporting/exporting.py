"""Handing one solution over as a file."""

import textwrap
import unicodedata
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sweep.design.reporting import daily, ephemeris
from sweep.design.reporting.reentry import air_text
from sweep.design.reporting.summary import passed_over
from sweep.design.solution import Exported, Reply, Vectors
from sweep.errors import InputError
from sweep.exchange import ccsds, files, gmat
from sweep.exchange.handover import Handover
from sweep.gravity.terrain import has_terrain
from sweep.reporting.progress import Progress
from sweep.theory.elements.kepler import Elements
from sweep.theory.ground import lunar_ground
from sweep.theory.starts import Starts

_FIT_DAYS, _FIT_REVOLUTIONS = 1.0, 2  # an element set is fitted over the longer of these
_FIT_SAMPLING = 0.5  # radians of the orbit
_B_STAR_DAYS, _B_STAR_SAMPLING = 7.0, 2.0  # the same, of the flight that its B* is fitted to
_POOR_FIT = 10.0  # km
_NO_BURNS = "This file has the start, and not the burns. An .oem or a .csv has those."
_IN_ASCII = str.maketrans({"°": " deg", "ω": "argp", "±": "+/-"})

Contents = dict[str, Iterable[str]]  # the pieces of text of each kind of file


def export(reply: Reply, request: files.Export, progress: Progress) -> Exported:
    """Write the files, and return what the reply says of them. Those of a pattern are for each of its craft."""
    if not request.of_each_craft:
        return _of_one(reply, request, progress)
    if not reply.solutions[reply.featured].pattern:
        raise InputError(
            "--export: this solution's craft have no states, as they meet the surface. Choose another orbit."
        )
    facts = [_of_one(reply, request, progress)] if request.has_own else []
    facts += [_of_one(_as_craft(reply, k, own), own, progress) for k, own in enumerate(request.of_each_craft)]
    cautions = " ".join(dict.fromkeys(each.caution for each in facts if each.caution))
    return facts[0]._replace(files=[name for each in facts for name in each.files], caution=cautions or None)


def _as_craft(reply: Reply, craft: int, request: files.Export) -> Reply:
    """With one craft of the pattern as the featured solution, and the burns of its plane."""
    solutions = list(reply.solutions)
    solution = solutions[reply.featured]
    assert solution.pattern and solution.history
    elements, state = solution.pattern.elements[:, craft], solution.pattern.states[craft].tolist()
    plane = solution.planes[solution.pattern.plane[craft] - 1]
    icrf = Vectors(state[:3], state[3:]) if solution.start.icrf else None
    solutions[reply.featured] = solution._replace(
        start=solution.start._replace(start=Elements(*elements.tolist()), icrf=icrf),
        history=solution.history._replace(start=elements, targets=plane.targets),
        held=solution.held and solution.held._replace(burns=plane.burns),
        watched=solution.watched | {"terrain_lifetime": plane.lifetime},
    )
    return reply._replace(question=replace(reply.question, export=request), solutions=solutions)


def _of_one(reply: Reply, request: files.Export, progress: Progress) -> Exported:
    contents, facts = _FORMATS[request.format](reply, Exported(reply.featured + 1, files=[]), progress)
    cautions = passed_over(reply), facts.caution, _NO_BURNS if _lacks_burns(reply) else ""
    written = files.write(request, reply.question.model, contents)
    return facts._replace(files=list(map(str, written)), caution=" ".join(filter(None, cautions)) or None)


def _lacks_burns(reply: Reply) -> bool:
    """Whether the solution is held by burns that the file cannot have."""
    request, held = reply.question.export, reply.solutions[reply.featured].held
    return bool(request and held and held.burns and request.format not in ("oem", "csv"))


def _start_of(reply: Reply) -> Starts:
    solution = reply.solutions[reply.featured]
    assert solution.start.start
    slot = solution.station.longitude if solution.station else np.nan
    return Starts.of(reply.question.model, *solution.start.start, longitude=slot)


def _opm(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    return {"opm": ccsds.opm(_handover(reply))}, facts


def _oem(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    orbit = _handover(reply)
    hold, history = reply.question.hold, reply.solutions[reply.featured].history
    ground = lunar_ground() if has_terrain(reply.question.body) else None
    if hold and history and history.impulse_days is not None:
        segments = ephemeris.flown_in_its_box(orbit, _start_of(reply), hold, history.impulse_days, progress)
    elif hold and history and history.targets is not None:
        segments = ephemeris.flown_with_burns(orbit, hold, history, progress, ground)
    else:
        segments = [ephemeris.flown(orbit, orbit.days or 0, ccsds.SAMPLING, progress, ground)]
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
    model, last_day = question.model, question.days
    assert last_day
    progress.begin("Following it day by day", 1)
    burns = solution.held.burns if solution.held else []
    columns = daily.daily_history(model, _start_of(reply), last_day, question.hold, burns, progress.reach)
    fall = "re-enters" if model.reentry else "meets the surface"
    is_underground = columns["day"] > solution.watched.get("terrain_lifetime", np.inf)
    if is_underground.any():
        columns, fall = {name: values[~is_underground] for name, values in columns.items()}, "meets the terrain"
    end, cautions = float(columns["day"].max(initial=0)), []
    if end < last_day:
        cautions.append(f"The orbit {fall}, so the file ends on day {end:g}.")
    if not model.sky:
        cautions.append("With no date, the file has no beta angle and no eclipses. Give --epoch for those.")
    return {"csv": daily.as_csv(columns)}, facts._replace(days=end, caution=" ".join(cautions) or None)


def _tle(reply: Reply, facts: Exported, progress: Progress) -> tuple[Contents, Exported]:
    from sweep.exchange.fitting import fitted  # its solver is slow to load

    orbit, period = _handover(reply), reply.solutions[reply.featured].design.period / 24
    close_days = max(_FIT_DAYS, _FIT_REVOLUTIONS * period)
    days, states = ephemeris.flown(orbit, close_days, _FIT_SAMPLING, progress)
    later_days, later_states = _later_flight(orbit, days[-1], progress)
    lines, misses = fitted(orbit.model, orbit.sky.epoch, np.r_[days, later_days], np.r_[states, later_states], days[-1])
    misses = misses[: len(days)]
    facts = facts._replace(days=float(days[-1]), miss_at_start=float(misses[0]), largest_miss=float(misses.max()))
    if misses.max() > _POOR_FIT:
        facts = facts._replace(caution="SGP4 follows this orbit poorly. An .opm or an .oem hands it over exactly.")
    return {"tle": [f"{line}\n" for line in lines]}, facts


def _later_flight(orbit: Handover, first_day: float, progress: Progress) -> ccsds.Segment:
    """The states after this day that B* is fitted to. They stop before the orbit plunges, which SGP4 cannot follow."""
    if not orbit.model.has_drag or first_day >= _B_STAR_DAYS:
        return np.empty(0), np.empty((0, 6))
    days, states = ephemeris.flown(orbit, _B_STAR_DAYS, _B_STAR_SAMPLING, progress)
    last_day = _B_STAR_DAYS if days[-1] == _B_STAR_DAYS else days[-1] / 2
    kept = (days > first_day) & (days <= last_day)
    return days[kept], states[kept]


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
    if question.hold and _lacks_burns(reply):
        sentences.append(f"Caution: The orbit needs burns to hold {question.hold.words}. {_NO_BURNS}")
    in_ascii = (unicodedata.normalize("NFKD", x.translate(_IN_ASCII)) for x in sentences)
    comments = [files.comment_text(line) for sentence in in_ascii for line in textwrap.wrap(sentence, 100)]
    return Handover(request.name, request.side_name, question.model, question.model.sky, state, question.days, comments)
