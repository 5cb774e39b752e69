"""`sweep.choose`, and all that `sweep choose` does but parse and print."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep.errors import InputError, SearchStopped, located
from sweep.reporting.notes import log
from sweep.reporting.progress import Progress, duration_text
from sweep.reporting.tables import table as as_table
from sweep.study.choice import NEEDS, USUAL_TOP, Choice

if TYPE_CHECKING:
    import xarray as xr

    from sweep.choosing.shortlist import Decision

_Names = str | Sequence[str]


def choose(
    ds: "xr.Dataset",
    *,
    require: _Names = (),
    minimize: _Names | None = None,
    maximize: _Names | None = None,
    top: int = USUAL_TOP,
    refine: bool | None = None,
    verify: bool | None = None,
) -> "xr.Dataset":
    """The best `top` cells of a result that meet every requirement, as a Dataset along `solution`, best first.

    A requirement is text, such as "max_gap <= 30 min" or "epoch < 2029-07-01", or the name of a mask. With two or more
    aims, the cells are those that no other beats on all of them. With no requirement and no aim, the result's own
    [choose] is asked. `ds` may be lazy, or a selection.

    Each row has its coordinates, its variables, and the `command` that gives that orbit in full. `sweep.orbit`
    takes a row too. Read `attrs["cautions"]`. If no cell will do, the Dataset is empty, and `attrs["message"]` says
    what would.

    `refine` goes on between the grid's points, and `refined` marks the rows that it finds. `verify` flies the first
    row, and `attrs["verified"]` says how that went. Both compute on an active dask Client, or else on every core.
    After Ctrl-C you get the best so far, and the same call then goes on from there.
    """
    import xarray as xr

    from sweep.engine.result.selections import restored

    if not isinstance(ds, xr.Dataset):
        raise InputError(f"ds is a {type(ds).__name__}, and not a Dataset. Give one from sweep.run or sweep.evaluate.")
    result = restored(ds) if "sets" in ds.attrs else ds
    keys = {
        "require": require,
        "minimize": minimize,
        "maximize": maximize,
        "top": top,
        "refine": refine,
        "verify": verify,
    }
    with Progress() as progress:
        decision = _decided(result, _as_given(keys) or _as_stored(result, keys), progress)
        rows = decision.shortlist
    if (findings := decision.findings) and (findings.is_stopped or any(each.failed for each in findings.checks)):
        log.warning(rows.attrs["message"])
    for caution in rows.attrs["cautions"].splitlines():
        log.warning(f"Caution: {caution}")
    return rows


def command_report(
    path: Path, keys: Mapping[str, Any], table: Path | None, progress: Progress, *workers: Any
) -> tuple[dict[str, Any], str]:
    """What the command prints: as JSON, and in words. `workers` are as for `workers_for`."""
    given = _as_given(keys)  # before the heavy imports, so that a wrong one is refused at once
    from sweep.choosing import reporting
    from sweep.choosing.cells import stored_choice
    from sweep.store.reading import open_result
    from sweep.store.workspace import Workspace

    result = open_result(path)
    if table:
        Workspace(table.parent, "choose").check_free([table.name])
    with located(path):
        choice, stored = given or _as_stored(result, keys), stored_choice(result)
        decision = _decided(result, choice, progress, path, *workers)
        is_its_own = stored and not given and (choice.refine, choice.verify) == (stored.refine, stored.verify)
        report, text = reporting.as_json(decision), reporting.as_text(decision, saved_as=path if is_its_own else None)
    if decision.findings and decision.findings.is_stopped:
        raise SearchStopped(text, report)
    if table:
        with Workspace(table.parent, "choose").writing(table.name) as draft:
            reporting.write_csv(decision.shortlist, draft)
        return report | {"csv": str(table)}, f"{text}\nWrote {table}"
    return report, text


def plan_text(path: Path, keys: Mapping[str, Any], *workers: Any) -> str:
    """For --dry-run."""
    given = _as_given(keys)
    from sweep.choosing.shortlist import Decision
    from sweep.runner.searches import cases_of
    from sweep.search.planning import plan_of
    from sweep.store.reading import open_result

    result = open_result(path)
    with located(path):
        choice = (given or _as_stored(result, keys)).model_copy(update={"prune": False})
        decision = Decision(result, choice, Progress()).checked()
        if decision.findings or not choice.goes_on:
            return "There is nothing to compute: the result has all that this choice needs."
        with cases_of(decision.cells, *workers) as cases:
            plan = plan_of(cases)
    return as_table([*plan.lines, ["time", f"roughly {duration_text(plan.seconds + 2)}"]], text_columns=2)


def _decided(
    result: "xr.Dataset", choice: Choice, progress: Progress, path: Path | None = None, *workers: Any
) -> "Decision":
    """With a search, if it asks for one that the result does not keep. `path` is where the result is saved."""
    from sweep.choosing.shortlist import Decision

    decision = Decision(result, choice, progress).checked()
    if decision.findings or not choice.goes_on:
        return decision
    from sweep.runner.searches import findings_of

    return Decision(result, choice, progress, findings=findings_of(decision.cells, progress, path, *workers))


def _as_given(keys: Mapping[str, Any]) -> Choice | None:
    given = {key: value for key, value in keys.items() if value is not None}
    is_empty = all(isinstance(given[key], list | tuple) and not given[key] for key in given.keys() & NEEDS)
    return None if is_empty else Choice.from_keys(given)


def _as_stored(result: "xr.Dataset", keys: Mapping[str, Any]) -> Choice:
    from sweep.choosing.cells import stored_choice

    stored = stored_choice(result)
    own = {**stored.as_keys(), **stored.model_dump(exclude={*NEEDS})} if stored else {}
    return Choice.from_keys(own | {key: value for key, value in keys.items() if key not in NEEDS and value is not None})
