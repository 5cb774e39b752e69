"""The checks of a grid's keys against each other and against its body, and the notes that come of them."""

from collections.abc import Mapping, Sequence
from math import prod
from pathlib import Path

import numpy as np

from sweep.air.weather import read_weather
from sweep.engine.families import Family
from sweep.errors import InputError, located
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.equipping import check_has_area, equipped, unused_notes
from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.budget import Budget
from sweep.inputs.fleet import OF_MEMBERS, Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.solve import Solve
from sweep.inputs.spacecraft import SpacecraftKeys, sail_notes
from sweep.labels import SETTING_DIMS
from sweep.study.apsides import PAIR, is_paired
from sweep.study.axes import check_places
from sweep.study.keys import Study
from sweep.study.members import checked_members
from sweep.study.ranges import axis_values
from sweep.study.settings import Settings
from sweep.study.stationary import check_slots, stationary_radius
from sweep.theory.watchers import READS, WATCHED, watchers_of

Families = Sequence[Family]


def check_keys(study: Study) -> None:
    """The checks that need no body."""
    if missing := [key for key in ("body", "harmonics") if getattr(study, key) is None]:
        raise InputError(f"the key {missing[0]!r} is missing. Add it.")
    axes, solve = study.axes, study.settings.solve
    check_places(axes)
    check_slots(study)
    for each in study.settings.every(Solve):
        each.check_span("solve.")
    if study.epoch and "epoch" in axes:
        raise InputError("'epoch' is given both at the top and under [grid]. Keep one.")
    if "area_to_mass" in axes and "spacecraft_area_to_mass" in study.settings.axes:
        raise InputError("grid: both 'area_to_mass' and 'spacecraft.area_to_mass' are given. Keep one.")
    start = f"start = {solve.start!r}"
    if given := [key for key in solve.solved if key in axes]:
        raise InputError(f"grid.{given[0]}: {start} solves for {given[0]}. Leave out that axis.")
    if not solve.is_frozen:
        return
    if PAIR[0] in axes:
        raise InputError(f"grid: {start} solves for e, so both apsides cannot be given. Use 'altitude' in their place.")
    with located("grid.argp"):
        argp = axis_values(axes.get("argp", np.empty(0)))
        if (others := argp[argp % 180 != 90]).size:
            raise InputError(
                f"frozen orbits are solved for at 90 and 270, and not at {others[0]:g}. Give those; or leave out the "
                "axis, for the higher of the two."
            )


def check_size(study: Study, families: Families, lengths: dict[str, int]) -> None:
    lengths = lengths | {dim: len(values) for dim, values in study.settings.axes.items()}
    if lengths["harmonics"] > limits.SETS:
        raise InputError(f"harmonics: {lengths['harmonics']:,} sets pass the limit of {limits.SETS:,}. Take fewer.")
    if is_paired(lengths) and (pairs := lengths[PAIR[0]] * lengths[PAIR[1]]) > limits.AXIS_LENGTH:
        raise InputError(f"grid: {pairs:,} pairs of apsides pass the limit of {limits.AXIS_LENGTH:,}. Take fewer.")
    for family in families:
        points = prod(lengths[dim] for dim in family.widest_dims)
        shape = " × ".join(f"{lengths[dim]:,} {dim}" for dim in family.widest_dims)
        if points > limits.POINTS:
            raise InputError(f"grid: {shape} is {points:.3g} points; the limit is {limits.POINTS:.0e}. Take fewer.")
        if "csv" in study.output.formats and points > limits.CSV_ROWS:
            raise InputError(
                f"output.formats: {shape} is {points:,} rows; the limit for 'csv' is {limits.CSV_ROWS:,}. "
                "Take fewer points, or use 'netcdf'."
            )


def has_area(study: Study) -> bool:
    return study.settings.spacecraft.area_to_mass is not None or "area_to_mass" in study.axes


def with_spacecraft(study: Study, models: Sequence[Model], folder: Path) -> list[Model]:
    """And with the weather. A relative path is looked for in `folder`."""
    with located("solve.weather"):
        weather = read_weather(study.settings.solve.weather, folder)
    return [equipped(model, study.settings.spacecraft.spacecraft, weather) for model in models]


def checked_tables(settings: Settings, body: Body, models: Sequence[Model]) -> dict[str, list[str]]:
    """Refuse a table that the body or the span cannot have. Returns the notes on each, by section."""
    found = {}
    for section in settings.of_watchers:
        kind, check, _ = READS[section]
        with located(section):
            notes = [check(table, body, models, settings.longest_span) for table in settings.every(kind) if check]
        found[section] = list(dict.fromkeys(note for some in notes for note in some))
    return found


def fleet_notes(study: Study, body: Body, model: Model) -> list[str]:
    """It refuses craft of a file that cannot be followed."""
    if not (fleet := study.settings.of(Fleet)):
        return []
    with located(Fleet.section):
        last = [dated(body, model, axis_values(study.axes["epoch"])[-1])] if "epoch" in study.axes else []
        every = (checked_members(fleet, body, each, study.settings.longest_span) for each in (model, *last))
        notes = list(dict.fromkeys(note for some in every for note in some))
    if fleet.is_alone:
        notes.append("The grid has no orbit, so its elements only stand in for the file's craft.")
    budget = study.settings.of(Budget)
    spreading = budget and budget.spreading(max(each.planes for each in study.settings.every(Fleet)))
    kept = ["The pattern is taken as kept. 'sweep orbit' gives starts that keep it."]
    has_pattern = any(each.in_pattern > 1 for each in study.settings.every(Fleet))
    return [
        f"The fleet is {fleet.words}{study.settings.words_for_axes(Fleet.section)}.",
        *(kept if has_pattern else []),
        *([f"The budget is that of the worst craft. {spreading}"] if has_pattern and spreading else []),
        *notes,
    ]


def check_can_solve(solve: Solve, body: Body, models: Sequence[Model]) -> None:
    if solve.is_stationary:
        with located("solve.start"):
            stationary_radius(body)
        return
    if "a" in solve.solved:
        with located("solve.repeat"):
            models[0].spin_rate()
    with located("solve.start"):
        if solve.is_sun_sync:
            models[0].sun_rate()
        for model in models if solve.solved else ():
            if not model.has_node_averaged_rates:
                raise InputError(f"a design averages the node, which leaves nothing of {model.label}. Add J2, say.")


def check_needs(study: Study, families: Families, body: Body, models: Sequence[Model]) -> None:
    """Refuse variables that need what the body, the sets or the file lack."""
    for family in families:
        with located("body"):
            if {*family.variables} & {*family.needs_year}:
                models[0].sun_rate()
            if {*family.variables} & {*family.needs_spin} or (family.follows and any(each.turns for each in models)):
                models[0].spin_rate()
        with located("harmonics"):
            for model in models if family.follows else ():
                check_has_area(model, has_area(study), "Give area_to_mass under [spacecraft], or as an axis.")
                model.check_can_evolve()
    if (fleet := study.settings.of(Fleet)) and fleet.is_alone:
        of_the_ground = [name for name, each in WATCHED.items() if each.depends_on_longitude]
        if others := sorted({*_variables(families)} - {*of_the_ground, *OF_MEMBERS, "escaped"}):
            raise InputError(
                f"{others[0]} is of an orbit, and there is only the fleet's file. Add a [grid], or leave it out."
            )
    chosen = study.choice.names if study.choice else []
    for solve in study.settings.every(Solve):
        request = study.settings.request((), days=solve.span, keep_every=solve.keep_every)
        for name in filter(WATCHED.__contains__, _variables(families)):
            if not any(WATCHED[name].applies(body, model, request, name) for model in models):
                with located("choose" if name in chosen else "output.variables"):
                    WATCHED[name].check_can_give(name, body, models[0], request)


def _variables(families: Families) -> list[str]:
    return [name for family in families for name in family.variables]


def method_notes(study: Study, families: Families) -> list[str]:
    """On what the epoch, a hold or flight does not change."""
    notes = []
    if (study.epoch or "epoch" in study.axes) and not any(family.follows for family in families):
        notes.append(
            "The epoch changes only what evolves. These rates, masks and roots are those of the idealised sky."
        )
    if study.settings.of(Hold) and any(family.name == "tuned" for family in families):
        notes.append("The tuned_* variables are of orbits that are left alone, and not held.")
    if study.settings.solve.method_used == "flight":
        if unflown := [family.variables[0] for family in families if not family.can_fly]:
            notes.append(f"These are not flown, and still come from the mean theory: {', '.join(unflown)}.")
        watchers = watchers_of(_variables(families))
        notes += [watcher.flight_note for watcher in watchers if watcher.flight_note]
    return notes


def spacecraft_notes(study: Study, families: Families, models: Sequence[Model]) -> list[str]:
    areas = [each.area_to_mass for each in study.settings.every(SpacecraftKeys) if each.area_to_mass is not None]
    notes = sail_notes(np.array(areas)) + unused_notes(tuple(models), has_area(study))
    followed = [family for family in families if family.follows]
    if areas and any("area_to_mass" in family.dims for family in followed):
        notes.append("The axis area_to_mass takes the place of the value under [spacecraft].")
    if not followed and any(model.spacecraft_terms for model in models):
        notes.append("Sunlight and drag act only on what is followed. These rates, masks and roots are gravity's.")
    return notes


def table_notes(settings: Settings, families: Families, from_checks: Mapping[str, list[str]]) -> list[str]:
    """On each table that the variables use; and on a start, a table or an axis that none of them does."""
    notes, watchers = [], watchers_of(_variables(families))
    if settings.solve.solved and not watchers:
        notes.append(f"start = {settings.solve.start!r} changes none of these variables. Ask for lifetime, say.")
    for section, table in settings.of_watchers.items():
        own = [name for name, each in WATCHED.items() if each.reads == READS[section] and not each.does_without]
        if not any(WATCHED[name] in watchers for name in own):
            notes.append(f"[{section}] changes none of these variables. Ask for {own[0]}, say.")
            continue
        notes += from_checks[section]
        if table.note:
            notes.append(f"{table.note.removesuffix('.')}{settings.words_for_axes(section)}.")
    for section, variants in settings.variants.items():
        if count := sum(table is None for table in variants.flat):
            notes.append(
                f"In [{section}], {count:,} of {variants.size:,} combinations do not go together, and are NaN."
            )
    used = {dim for family in families for dim in family.widest_dims}
    unused = [".".join(SETTING_DIMS[dim]) for dim in settings.axes if dim not in used]
    return notes + [f"The axis {name} changes none of these variables." for name in unused]
