"""One design: `sweep.orbit`, and all that `sweep orbit` does but parse and print."""

import inspect
import os
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep.api.studies import OrbitSource, orbit_in
from sweep.design.asking.question import Question, read_question
from sweep.errors import InputError, located
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.study.keywords import KEYWORDS, Keywords, as_keywords, as_plain, known_keywords, overridden

if TYPE_CHECKING:
    import xarray as xr

    from sweep.design.solution import Reply


def orbit(study: Any = None, *, out: str | os.PathLike[str] | None = None, **keywords: Any) -> "xr.Dataset":
    """Solve for one design, as `sweep orbit` does, and return a Dataset along `solution`.

    There is a keyword for each flag of that command. A `study` may give the orbit, and keywords then override it. It
    is the path of a grid file with one value on each axis, a dict shaped like one, or a row from `sweep.choose`.

    Each of `frozen`, `sun_sync` and `repeat` (such as "501/35") fixes one of a, e and i, so give the others and no
    more. An angle that is left out is averaged out. `days` follows each solution, and `verify` flies it unaveraged too.
    With an `epoch` that is done in the real sky, from a tuned start, and `x` to `vz` are in ICRF axes.
    `read`, `state` or `osculating` gives an orbit that you have, in place of a design; `frame` names the axes of the
    last two. With `read`, `epoch` picks a date in an ephemeris. `body` is the Moon, unless a file says otherwise.
    `export` writes a file for other tools: of the first solution, or of `solution`, which is a number or "best".
    `area_to_mass`, in m²/kg, brings in sunlight and drag; `weather` is as in `propagate`.
    `hold_*` are limits, which are kept with the least fuel: `hold_dv`, and `burn_day` and so on along `burn`.
    `budget`, such as `dict(arrival_speed=0.85, disposal="impact", mass=120, isp=220)`, gives `total_dv` and its
    parts, and `propellant`.
    `errors` are sigmas of the injection, such as `dict(a=1, i=0.05)`, and give `survival` and the percentiles.
    `site` is a latitude and an east longitude, such as (-89.5, 0), or a dict of a site's keys, or a list of either. It
    gives `contact`, `max_gap` and `passes`, with `site_contact` and so on along `site`. `passes` names a CSV of them.
    `area`, such as `dict(latitude=[35, 45], off_nadir=30)`, gives `coverage`, `revisit_max` and maps of the ground.
    `fleet` is a Walker pattern such as "6/2/1", which gives `craft_x` to `craft_vz` and `spacing_drift`; or a file of
    craft that already fly; or a dict of both.
    With `days`, plots are drawn in the folder `out`, if that is given. The body's keywords are those of `load_body`.

    Read each solution's `verdict` and `cautions`. The Dataset is always whole: `full` only logs more notes.
    With no solution the Dataset is empty, and `attrs["message"]` says why.
    """
    try:
        changes = known_keywords({key: as_plain(value) for key, value in keywords.items()})
        with Progress() as progress:
            chosen = orbit_in(study, None, changes, progress)
            question = _question_of(chosen, changes)
            for note in question.notes + (question.fine_print if changes.get("full") else ()):
                say_once(as_keywords(note))
            reply = _reply_to(question, chosen, None if out is None else Path(out), progress)
    except InputError as error:
        raise InputError(as_keywords(str(error))) from None
    from sweep.api.orbit_plots import briefed_scene
    from sweep.api.scenes import solutions_attribute
    from sweep.design.reporting.as_dataset import reply_as_dataset

    if reply.export and reply.export.caution:
        say_once(as_keywords(reply.export.caution))
    result = reply_as_dataset(reply)
    for name in ("verdict", "cautions", "advice"):
        result[name].values[:] = [as_keywords(text) for text in result[name].values]
    texts = {"message": reply.whole_message, "notes": "\n".join(question.notes + question.fine_print)}
    texts |= {name: result.attrs[name] for name in ("assumed", "held", "odds", "slip", "phase") if name in result.attrs}
    scenes = [briefed_scene(reply, index, chosen) for index in range(len(reply.solutions))]
    result = result.assign_attrs({name: as_keywords(text) for name, text in texts.items()})
    return result.assign_attrs(solutions_attribute(scenes, reply.featured, result))


def _signature() -> inspect.Signature:
    """With every keyword by name, for `help` and for a notebook's completion."""
    own = inspect.signature(orbit)
    study, out, _ = own.parameters.values()
    keywords = [inspect.Parameter(name, out.kind, default=each.default) for name, each in KEYWORDS.items()]
    return own.replace(parameters=[study, *keywords, out])


orbit.__signature__ = _signature()  # type: ignore[attr-defined]


def command_report(
    study: str | None, best: int | None, flags: Keywords, out: Path | None, progress: Progress
) -> tuple[dict[str, Any], str]:
    """What the command prints: as JSON, and in words. A short reply with no `out` has one plot."""
    chosen, is_full = orbit_in(study, best, flags, progress), flags["full"]
    question = _question_of(chosen, flags)
    for note in question.notes + (question.fine_print if is_full else ()):
        say_once(note)
    reply = _reply_to(
        question, chosen, out or Path("outputs"), progress, plots_all=bool(is_full or out), has_own_process=True
    )
    from sweep.design.reporting.as_json import reply_as_json
    from sweep.design.reporting.as_text import reply_as_text
    from sweep.design.reporting.brief import reply_in_brief
    from sweep.design.reporting.summary import passed_over

    text = reply_as_text(reply) if is_full else reply_in_brief(reply)
    if warning := passed_over(reply):
        text = f"{warning}\n\n{text}"
    return reply_as_json(reply), text


def _question_of(chosen: OrbitSource, changes: Keywords) -> Question:
    with located(chosen.origin) if chosen.origin else nullcontext():
        question = read_question(overridden(chosen.keywords, changes), is_a_cell=chosen.is_a_cell)
    if chosen.field_sha256 and "field" not in changes and question.body.field.checksum != chosen.field_sha256:
        raise InputError(
            f"{question.body.field.name} is not the gravity file that this result was made with. Name that one with "
            "--field, or run the grid again."
        )
    return question


def _with_remark(reply: "Reply", remark: str) -> "Reply":
    if not remark:
        return reply
    return reply._replace(solutions=[each._replace(advice=[remark, *each.advice]) for each in reply.solutions])


def _reply_to(
    question: Question,
    chosen: OrbitSource,
    out: Path | None,
    progress: Progress,
    *,
    plots_all: bool = True,
    has_own_process: bool = False,
) -> "Reply":
    """With its files written. Plots go in `out`, if it is given."""
    progress.begin("Solving")
    # Only now, so that a wrong question is refused at once.
    from sweep.api.orbit_plots import completed_and_drawn
    from sweep.design.solving.answer import answer, with_other_starts

    reply = _with_remark(answer(question, progress), chosen.remark)
    if out is not None and question.days and reply.solutions:
        indices = range(len(reply.solutions)) if plots_all else [reply.featured]
        reply = completed_and_drawn(reply, chosen, out, indices, progress, has_own_process=has_own_process)
    else:
        reply = with_other_starts(reply, progress)
    if (question.export or question.passes) and reply.message:
        return reply._replace(message=f"{reply.message}\nNothing was exported.")
    if question.passes:
        from sweep.design.reporting.pass_list import write_passes

        reply = reply._replace(passes=write_passes(reply, question.passes))
    if question.export:
        from sweep.design.reporting.exporting import export

        return reply._replace(export=export(reply, question.export, progress))
    return reply
