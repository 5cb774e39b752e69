"""One design: `sweep.orbit`, and all that `sweep orbit` does but parse and print."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep.api.keywords import as_keywords, as_plain
from sweep.design.asking.question import Question, read_question
from sweep.errors import InputError
from sweep.gravity.body import Body
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress

if TYPE_CHECKING:
    import xarray as xr

    from sweep.design.solution import Reply

_Path = str | os.PathLike[str]


def orbit(
    *,
    body: Body | str | None = None,
    harmonics: str = "auto",
    altitude: float | None = None,
    a: float | None = None,
    period: float | None = None,
    periapsis: float | None = None,
    apoapsis: float | None = None,
    e: float | None = None,
    i: float | None = None,
    raan: float | None = None,
    ltan: str | float | None = None,
    ltdn: str | float | None = None,
    argp: float | None = None,
    mean_anomaly: float = 0,
    state: Any = None,
    frame: str | None = None,
    osculating: bool = False,
    read: _Path | None = None,
    object: str | int | None = None,
    opm: _Path | None = None,
    tle: _Path | None = None,
    frozen: bool = False,
    sun_sync: bool = False,
    repeat: str | int | tuple[int, int] | None = None,
    epoch: Any = None,
    days: float | None = None,
    years: float | None = None,
    tune: bool | None = None,
    verify: bool = False,
    export: _Path | None = None,
    solution: int | None = None,
    overwrite: bool = False,
    out: _Path | None = None,
    **body_keys: Any,
) -> "xr.Dataset":
    """Solve for one design, as `sweep orbit` does, and return a Dataset along `solution`.

    Each of `frozen`, `sun_sync` and `repeat` (such as "501/35") fixes one of a, e and i, so give the others and no
    more. An angle that is left out is averaged out. `days` follows each solution, and `verify` flies it unaveraged too.
    With an `epoch` that is done in the real sky, from a tuned start, and `x` to `vz` are in ICRF axes.
    `read`, `state` or `osculating` gives an orbit that you have, in place of a design; `frame` names the axes of the
    last two. `export` writes a file for other tools. `body` is the Moon, unless a file says otherwise.
    With `days`, plots are drawn in the folder `out`, if that is given. Other keywords are those of `load_body`.

    Read each solution's `cautions`. With no solution the Dataset is empty, and `attrs["message"]` says why.
    """
    keys = {key: as_plain(value) for key, value in locals().items() if key not in ("out", "body_keys")} | body_keys
    try:
        question = read_question(keys)
        for note in question.notes:
            say_once(as_keywords(note))
        with Progress() as progress:
            reply = _reply_to(question, None if out is None else Path(out), progress)
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    from sweep.design.reporting.as_dataset import reply_as_dataset

    if reply.export and reply.export.caution:
        say_once(reply.export.caution)
    solutions = [
        each._replace(cautions=[*map(as_keywords, each.cautions)], advice=[*map(as_keywords, each.advice)])
        for each in reply.solutions
    ]
    result = reply_as_dataset(reply._replace(solutions=solutions))
    return result.assign_attrs(message=as_keywords(reply.message), notes="\n".join(map(as_keywords, question.notes)))


def command_report(keys: Mapping[str, Any], out: Path, progress: Progress) -> tuple[dict[str, Any], str]:
    """What the command prints, from its flags: as JSON, and in words."""
    question = read_question(keys)
    for note in question.notes:
        say_once(note)
    reply = _reply_to(question, out, progress)
    from sweep.design.reporting.as_json import reply_as_json
    from sweep.design.reporting.as_text import reply_as_text

    return reply_as_json(reply), reply_as_text(reply)


def _reply_to(question: Question, out: Path | None, progress: Progress) -> "Reply":
    """With its files written. Plots go in `out`, if it is given."""
    progress.begin("Solving")
    from sweep.design.solving.answer import answer  # only now, so that a wrong question is refused at once

    reply = answer(question, progress)
    if out is not None and question.days and reply.solutions:
        progress.begin("Drawing")
        reply = _with_plots(reply, out)
    if question.export and reply.message:
        return reply._replace(message=f"{reply.message}\nNothing was exported.")
    if question.export:
        from sweep.design.reporting.exporting import export

        return reply._replace(export=export(reply, question.export, progress))
    return reply


def _with_plots(reply: "Reply", folder: Path) -> "Reply":
    from sweep.api.figures import write_figures
    from sweep.maps.figures.histories import histories

    body, model = reply.question.body, reply.question.model
    date = f", {model.sky.epoch.text}" if model.sky else ""
    heading = f"{body.name}, {body.field.name}, {model.label}{date}: mean elements"
    figures = {f"orbit_{k}.png": partial(histories, heading, each) for k, each in enumerate(reply.solutions, 1)}
    solutions = []
    for solution, path in zip(reply.solutions, write_figures(folder, "orbit", figures), strict=True):
        assert solution.followed
        solutions.append(solution._replace(followed=solution.followed._replace(plot=str(path))))
    return reply._replace(solutions=solutions)
