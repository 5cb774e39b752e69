"""Where one orbit's keywords may come from: a grid file, a dict shaped like one, or a row of a shortlist."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.inputs.options import flag_of
from sweep.labels import SETTING_DIMS
from sweep.reporting.notes import say_once
from sweep.reporting.progress import Progress
from sweep.study.axes import AXES, keyword_of
from sweep.study.flags import keywords_of_command
from sweep.study.keys import Study, read_study
from sweep.study.keywords import NODES, SIZES, Blank, Keywords, blanks_in, fixed_keywords, in_folder, overridden
from sweep.study.one_orbit import path_of
from sweep.study.ranges import axis_values, value_text
from sweep.study.stationary import check_slots
from sweep.study.text import read_grid_file
from sweep.theory.watchers import WATCHED

_TUNED_FOR = (*SIZES, *NODES, "repeat", "e", "i", "argp", "epoch", "days", "years", "harmonics")
_OF_THE_REPLY = ("full", "export", "passes", "verify", "samples")


class OrbitSource(NamedTuple):
    keywords: Keywords
    is_a_cell: bool = False  # as in Question
    remark: str = ""  # for the reply
    field_sha256: str = ""  # of the gravity file that a row was computed with
    origin: str = ""  # for a message to name
    row: Any = None  # of a shortlist, if it is one
    is_changed: bool = False  # whether a keyword then makes it another orbit than the row's, or asks other things of it


def orbit_in(study: Any, best: int | None, changes: Keywords, progress: Progress) -> OrbitSource:
    """`best` counts the rows of a saved result's shortlist. The `changes` may pick among the values of an axis."""
    if isinstance(study, str | os.PathLike):
        path = path_of(study)
        if best is not None:
            return _of_a_row(_best_row(path, best, progress), changes)
        return _of_a_file(path, changes)
    if best is not None:
        raise InputError("--best needs a saved result, as in 'sweep orbit outputs/NAME.zarr --best'.")
    if study is None:
        return OrbitSource({})
    if hasattr(study, "keys") and "command" in study:
        return _of_a_row(study, changes)
    if not isinstance(study, Mapping) or hasattr(study, "data_vars"):
        raise InputError(
            f"study is a {type(study).__name__}, and gives no orbit. Give the path of a grid file, a dict shaped like "
            "one, or one row of what sweep.choose returns."
        )
    return _of_a_study(read_study(study), changes)


def _of_a_file(path: Path, changes: Keywords) -> OrbitSource:
    if path.suffix.lower() in (".zarr", ".nc"):
        raise InputError(f"{path} is a result, with many orbits. Add --best; or in Python, give a row of sweep.choose.")
    if not (path.suffix[1:].isalpha() or os.path.exists(path)):  # noqa: PTH110 - never raises
        raise InputError(f"unknown argument {quoted(str(path))}. See 'sweep orbit --help'.")
    if path.suffix.lower() in (".tle", ".opm", ".oem", ".omm"):
        raise InputError(f"{path} is no grid file. To read an orbit from it, write --read {path}.")
    with located(path):
        keys, _, notes = read_grid_file(path)
        source = _of_a_study(read_study(keys), changes)
    for note in notes:
        say_once(note)
    return source._replace(keywords=in_folder(source.keywords, path.parent), origin=str(path))


def _of_a_study(study: Study, changes: Keywords) -> OrbitSource:
    """It is followed, and tuned, just if a grid of it would be."""
    settings, solve = study.settings, study.settings.solve
    solve.check_span("solve.")
    check_slots(study)
    many = {dim: len(values) for dim, values in settings.axes.items() if len(values) > 1}
    keywords = fixed_keywords(study, many)
    sets = {} if study.harmonics is None else {"harmonics": np.array(study.harmonics, object)}
    for key, axis in (sets | study.axes).items():
        name = keyword_of(key) if key in AXES else key
        if len(axis) > 1:
            keywords[name], many[key] = Blank(key), len(axis)
        else:
            (value,) = axis_values(axis)
            keywords[name] = value.item() if isinstance(value, np.floating) else value_text(value)
    conditions = {"frozen": solve.is_frozen, "sun_sync": solve.is_sun_sync, "tune": bool(solve.solved)}
    keywords |= {name: True for name, is_set in conditions.items() if is_set}
    variables = {*(study.output.variables or ()), *(study.choice.names if study.choice else ())}
    if (solve.solved or "epoch" in study.axes or variables & WATCHED.keys()) and not solve.given_span:
        keywords["days"] = solve.span

    for name, value in overridden(keywords, changes).items():
        for blank in blanks_in(value):
            place = ".".join(SETTING_DIMS.get(blank.name, [blank.name]))
            raise InputError(
                f"{place} has {many[blank.name]:,} values, and one orbit takes one. Give it with {flag_of(name)}; or "
                "run the grid, and then ask for its --best."
            )
    if study.choice:
        say_once("[choose] is for a run of the grid. This one orbit is not checked against its requirements.")
    return OrbitSource(keywords, is_a_cell=bool(solve.solved))


def _best_row(path: Path, best: int, progress: Progress) -> Any:
    """Counted as in the file of the run's own shortlist."""
    from sweep.choosing.cells import stored_choice
    from sweep.choosing.shortlist import Decision, as_in_a_run
    from sweep.store.reading import open_result

    if path.suffix.lower() == ".toml":
        raise InputError(f"--best needs a saved result. Run 'sweep run {path}', and give the .zarr that it writes.")
    result = open_result(path)
    with located(path):
        if not (choice := stored_choice(result)):
            raise InputError("its grid has no [choose], so it has no best. 'sweep choose' can list its orbits.")
        decision = Decision(result, as_in_a_run(choice), progress).checked()
        if not (count := decision.table.sizes["solution"]):
            raise InputError(f"it has no best. {decision.table.attrs['message']}")
        if not 1 <= best <= count:
            raise InputError(f"--best {best}: its shortlist has {count} rows. Count from 1.")
    return decision.with_commands(decision.table.isel(solution=[best - 1]))


def _of_a_row(row: Any, changes: Keywords) -> OrbitSource:
    """A Dataset of one row; or one from its `to_dataframe`, or from its CSV file."""
    commands, about = np.ravel(row["command"]), getattr(row, "attrs", {})
    if len(commands) != 1:
        raise InputError(f"study has {len(commands)} rows. Give one, such as rows.isel(solution=0).")
    if not (isinstance(commands[0], str) and commands[0].startswith("sweep orbit ")):
        raise InputError(
            "this row has no command: it has no orbit, or its body was loaded in Python. Give its elements as keywords."
        )
    keywords, folder = keywords_of_command(commands[0]), Path(about.get("grid_folder", ""))
    if folder.is_dir():
        keywords = in_folder(keywords, folder)
    remark = ""
    is_by_its_start = "start_e" in row and not keywords.keys() & {"longitude", "as_cell"}
    if is_by_its_start and (moved := [name for name in changes if name in _TUNED_FOR]):
        remark = (
            f"This is the row's own start, which is not solved for or tuned again for {flag_of(moved[0])}. For that, "
            "change the grid file and run it again."
        )
    elif "i" in row and "start_i" in row:
        from sweep.choosing.reporting import why_i_differs

        remark = why_i_differs(np.ravel(row["i"]).astype(float), np.ravel(row["start_i"]).astype(float))
    checksum = about.get("field_sha256", "") if "field" in keywords else ""
    origin = "with the row's own elements"
    is_changed = any(x is not None and x is not False for name, x in changes.items() if name not in _OF_THE_REPLY)
    return OrbitSource(keywords, remark=remark, field_sha256=checksum, origin=origin, row=row, is_changed=is_changed)
