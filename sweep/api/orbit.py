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
from sweep.gravity.dating import frame_attributes
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress

if TYPE_CHECKING:
    import xarray as xr

    from sweep.design.solving.answer import Reply

_Path = str | os.PathLike[str]
_STATE_FRAME = (
    "inertial, centred on the body, with the body-fixed axes of day 0: z along the spin, x through the prime meridian"
)


def orbit(
    *,
    body: Body | str | None = None,
    harmonics: str,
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
    opm: _Path | None = None,
    tle: _Path | None = None,
    frozen: bool = False,
    sun_sync: bool = False,
    repeat: str | int | tuple[int, int] | None = None,
    epoch: Any = None,
    days: float | None = None,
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
    `state`, `opm` or `tle` gives an orbit that you have, in place of a design. `export` writes a file for other tools.
    `body` is the Moon, unless a file says otherwise.
    With `days`, plots are drawn in the folder `out`, if that is given. Other keywords are those of `load_body`.

    Read each solution's `cautions`. With no solution the Dataset is empty, and `attrs["message"]` says why.
    """
    keys = {key: as_plain(value) for key, value in locals().items() if key not in ("out", "body_keys")} | body_keys
    from sweep.api.orbit_dataset import as_dataset

    try:
        question = read_question(keys)
        for note in question.notes:
            say_once(as_keywords(note))
        with Progress() as progress:
            report = report_on(question, None if out is None else Path(out), progress)
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    for each in report["solutions"]:
        each |= {key: list(map(as_keywords, each[key])) for key in ("cautions", "advice")}
    if written := report.pop("export", None):
        report["exported"] = f"solution {written['solution']}: {', '.join(written['files'])}"
        for sentence in filter(None, [written.get("caution")]):
            say_once(sentence)
    result = as_dataset(report)
    return result.assign_attrs(
        message=as_keywords(report.get("message", "")), notes="\n".join(map(as_keywords, question.notes))
    )


def command_report(keys: Mapping[str, Any], out: Path, progress: Progress) -> dict[str, Any]:
    """What the command prints, from its flags."""
    question = read_question(keys)
    for note in question.notes:
        say_once(note)
    return report_on(question, out, progress)


def report_on(question: Question, out: Path | None, progress: Progress) -> dict[str, Any]:
    """The reply, shaped as the command's JSON. Plots go in `out`, if it is given."""
    progress.begin("Solving")
    from sweep.design.solving.answer import (
        answer,  # only now, so that a wrong question is refused before any heavy import
    )

    reply = answer(question, progress)
    if out is not None and reply.histories:
        progress.begin("Drawing")
        for solution, path in zip(reply.solutions, _plots(reply, out), strict=True):
            solution["plot"] = str(path)
    body = question.body
    about = {"body": body.name, "field": body.field.name, "harmonics": question.model.label, "frame": _STATE_FRAME}
    if question.model.sky:
        about |= frame_attributes(question.model) | {"frame": _STATE_FRAME}
    report: dict[str, Any] = about | {"solutions": reply.solutions}
    if reply.message:
        report["message"] = reply.message + "\nNothing was exported." * bool(question.export)
    elif question.export:
        from sweep.design.reporting.exporting import export

        report["export"] = export(reply, question.export, progress)
    return report


def _plots(reply: "Reply", folder: Path) -> list[Path]:
    from sweep.api.figures import write_figures
    from sweep.maps.figures.histories import histories

    body, label = reply.question.body, reply.question.model.label
    sky = reply.question.model.sky
    heading = f"{body.name}, {body.field.name}, {label}{f', {sky.epoch.text}' if sky else ''}: mean elements"
    pairs = enumerate(zip(reply.histories, reply.solutions, strict=True), 1)
    figures = {f"orbit_{count}.png": partial(histories, heading, *pair) for count, pair in pairs}
    return write_figures(folder, "orbit", figures)
