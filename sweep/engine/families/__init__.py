"""The families of variables. A family is those that one function makes from one block of the grid.

Each is one row of this table, and two functions in a module. They have the records of block.py:

    compute(block)               its arrays by name, 1 long along an angle that is averaged out or does not matter
    effort(grid, model, sizes)   roughly what a block of these lengths takes

The table stays light, so that a grid file is checked against it before any of the theory is loaded.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from sweep.errors import KEY_HINTS, InputError, quoted, suggest
from sweep.inputs.fleet import Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.solve import Solve
from sweep.labels import SETTING_DIMS, quantity
from sweep.study.apsides import IN_PLACE_OF, is_paired
from sweep.study.axes import AXES, PLACES
from sweep.study.choice import FEASIBLE
from sweep.study.keys import Study
from sweep.study.settings import Settings
from sweep.theory.watchers import WATCHED, WATCHERS, watchers_of

ELEMENTS = ("a", "e", "i", "raan", "argp")
ANGLES = ("raan", "argp")
RATES = ("argp_dot", "raan_dot", "mean_anomaly_dot", "e_dot", "i_dot", "e_drift")
DEFAULT = (*RATES, "valid", "frozen", "sun_sync")
UNTUNED = "start_untuned"

_OTHER_PLACES = tuple(place for place in PLACES if place not in ELEMENTS)
OF_A_REPEAT = ("a", "altitude")
"""The design's own, which are variables where a repeat cycle or a slot fixes them."""

_OF_A_SOLVED_START = ("start_e", "start_i", "start_argp", UNTUNED)


@dataclass(frozen=True)
class Family:
    name: str
    variables: tuple[str, ...]
    dims: tuple[str, ...]
    optional: tuple[str, ...] = ()  # dimensions that the grid may lack
    averaged: tuple[str, ...] = ANGLES  # angles that are averaged out unless it has them as dimensions
    count: str | None = None  # if set, the other variables have a `root` dimension, and all come together
    companions: tuple[str, ...] = ()  # variables of other families, without which these could be misread
    needs_year: tuple[str, ...] = ()  # variables that need that constant of the body
    needs_spin: tuple[str, ...] = ()
    follows: bool = False  # whether it follows orbits through the days of [solve]
    can_fly: bool = False  # and does so by the method of [solve]
    takes_pairs: bool = False  # whether it can take a and e that are not separate axes, or must go pair by pair
    solves_frozen: bool = False  # so that the cautions must weigh frozen orbits
    conditions: tuple[str, ...] = ()  # the keywords with which `sweep orbit` solves for the same
    shares: str = ""  # a module, if it has none of its own. Its functions there have its name in front
    settings: tuple[tuple[str, tuple[str, ...]], ...] = ()  # variables that have axes of settings, each with those

    def function(self, name: str) -> Any:
        """`compute` or `effort`."""
        module = import_module(f"{__name__}.{self.shares or self.name}")
        return getattr(module, f"{self.name}_{name}" if self.shares else name)

    def settings_of(self, variable: str) -> tuple[str, ...]:
        return dict(self.settings).get(variable, ())

    def dims_of(self, variable: str) -> tuple[str, ...]:
        """A block has the whole of any that are not among the family's own `dims`."""
        dims = (*self.dims, *self.settings_of(variable))
        return (*dims, "root") if self.count not in (None, variable) else dims

    @property
    def widest_dims(self) -> tuple[str, ...]:
        """Its own, and the axes of settings that any of its variables has."""
        return (*self.dims, *dict.fromkeys(dim for _, dims in self.settings for dim in dims))


def _named(stem: str, *parts: str) -> tuple[str, ...]:
    return tuple(f"{stem}_{part}" for part in parts)


_TABLE = (
    Family(
        "rates",
        (*RATES, "frozen", "sun_sync", "revs_per_day"),
        ("harmonics", *ELEMENTS),
        optional=ANGLES,
        needs_year=("sun_sync",),
        needs_spin=("revs_per_day",),
    ),
    Family("validity", ("valid",), ("a", "e"), averaged=(), takes_pairs=True, shares="rates"),
    Family(
        "critical_inclinations",
        _named("critical", "i", "count"),
        ("harmonics", "a", "e", *ANGLES),
        optional=ANGLES,
        count="critical_count",
        shares="roots",
    ),
    Family(
        "sun_sync_inclinations",
        _named("sun_sync", "i", "count"),
        ("harmonics", "a", "e", *ANGLES),
        optional=ANGLES,
        count="sun_sync_count",
        shares="roots",
        needs_year=("sun_sync_i",),
        conditions=("sun_sync",),
    ),
    Family(
        "frozen",
        _named("frozen", "e", "argp", "stable", "period", "count"),
        ("harmonics", "a", "i"),
        averaged=("raan",),
        count="frozen_count",
        shares="roots",
        solves_frozen=True,
        conditions=("frozen",),
    ),
    Family(
        "frozen_sun_sync",
        _named("frozen_sun_sync", "i", "e", "argp", "stable", "count"),
        ("harmonics", "a"),
        averaged=("raan",),
        count="frozen_sun_sync_count",
        shares="roots",
        needs_year=("frozen_sun_sync_i",),
        solves_frozen=True,
        conditions=("frozen", "sun_sync"),
    ),
    Family(
        "watched",
        (*WATCHED, UNTUNED),
        ("harmonics", *PLACES),
        optional=_OTHER_PLACES,
        averaged=(),
        follows=True,
        can_fly=True,
        takes_pairs=True,
    ),
    Family(
        "tuned",
        _named("tuned", "e", "i", "argp", "wander", "min_altitude", "failed", "count"),
        ("harmonics", "a", "i", "raan", *_OTHER_PLACES),
        optional=_OTHER_PLACES,
        averaged=(),
        count="tuned_count",
        companions=("frozen_e",),
        follows=True,
        conditions=("frozen", "tune"),
    ),
)
FAMILIES = {family.name: family for family in _TABLE}
FAMILY_OF = {name: family for family in _TABLE for name in family.variables}


def is_followed(variable: str) -> bool:
    return variable in FAMILY_OF and FAMILY_OF[variable].follows


def variables_of(study: Study, is_given: Callable[[str], bool]) -> list[str]:
    """Those that it asks for or chooses by. With limits it gets the fuel, which tells a held orbit from one left alone.

    `feasible` is not among them: it is made from the others. `is_given` says whether a watcher can give a variable.
    """
    listed = study.output.variables or []
    chosen = _variables_among(study.choice.names) if study.choice else []
    asked = [name for name in listed if name.strip().lower() != FEASIBLE]
    if len(asked) < len(listed) and not study.choice:
        raise InputError(f"output.variables: {FEASIBLE} needs requirements. Add a [choose] table.")
    fuel = ["hold_dv", "hold_unconverged"] if study.settings.of(Hold) else []
    names = [*(asked or _usual_variables(study, chosen, is_given)), *chosen, *fuel]
    return [*names, *_parts_of(names, study.settings)]


def _parts_of(names: list[str], settings: Settings) -> list[str]:
    """A sum comes with what it adds up, which is computed in any case."""
    request, rows = settings.request(()), watchers_of([name.strip().lower() for name in names])
    sums = [row.parts for row in rows if row.parts and row.reads and request.has(row.reads.table)]
    return [name for parts in sums for name in parts(request)]


def _variables_among(names: list[str]) -> list[str]:
    """Of those that a choice names. The others must be coordinates."""
    known = ["harmonics", "root", *AXES, *FAMILY_OF, *SETTING_DIMS]
    if unknown := [name for name in names if name not in known]:
        hint = KEY_HINTS.get(unknown[0]) or suggest(unknown[0], known)
        raise InputError(f"choose: there is no variable or axis {quoted(unknown[0])}. {hint}")
    return [name for name in names if name in FAMILY_OF]


def _usual_variables(study: Study, chosen: list[str], is_given: Callable[[str], bool]) -> list[str]:
    """The rates, unless the file has something that bears only on what is followed, or chooses by other variables."""
    settings = study.settings
    bears_on_them = (
        settings.of_watchers
        or settings.of(Fleet)
        or settings.solve.solved
        or settings.dims_for("lifetime", is_followed=True)
    )
    if not (bears_on_them or "epoch" in study.axes or {*chosen} & {*WATCHED}):
        return [*DEFAULT] if {*chosen} <= {*DEFAULT} else []
    of_tables = [name for name, each in WATCHED.items() if each.reads and each.reads.table.section in settings.tables]
    of_tables += ["longitude_drift"] if settings.solve.is_stationary else []
    return ["lifetime", "min_altitude", "max_altitude", *filter(is_given, of_tables)]


def families_for(names: Iterable[str], axes: Collection[str], settings: Settings) -> tuple[Family, ...]:
    """The families that make these variables, cut down to them and to the axes that the grid has."""
    solve = settings.solve
    wanted = {name.strip().lower() for name in names}
    if unknown := sorted(wanted - FAMILY_OF.keys()):
        raise InputError(f"output.variables: unknown variable {quoted(unknown[0])}. {suggest(unknown[0], FAMILY_OF)}")
    wanted |= _companions(wanted, solve.method_used) | _of_the_start(wanted, solve)
    return tuple(_cut_down(family, wanted, axes, settings) for family in _TABLE if wanted & {*family.variables})


def dims_in_grid(family: Family, axes: Collection[str]) -> tuple[str, ...]:
    """Its dimensions, as a grid with these axes names them."""
    others = dict(IN_PLACE_OF) if is_paired(axes) else {}
    if family.follows and "ltan" in axes:
        others["raan"] = "ltan"
    if family.can_fly and "repeat" in axes:
        others["a"] = "repeat"
    return tuple(others.get(dim, dim) for dim in family.dims)


def _cut_down(family: Family, wanted: set[str], axes: Collection[str], settings: Settings) -> Family:
    solve, variables = settings.solve, tuple(name for name in family.variables if name in wanted)
    if is_paired(axes):
        _check_takes_the_pair(family, variables[0])
    dims, optional = dims_in_grid(family, axes), family.optional
    if family.name == "watched":  # with no argp, a frozen orbit may be on either side
        optional += (*solve.solved, "argp") if solve.is_frozen else solve.solved
        variables += OF_A_REPEAT if "a" in solve.solved else ()
    if missing := [dim for dim in dims if dim not in (*axes, *optional)]:
        key = "'altitude' (or 'a')" if missing[0] == "a" else repr(missing[0])
        cure = ". Add it, or ask for other variables."
        if missing[0] in solve.solved:
            solver = "solve.repeat" if missing[0] == "a" and solve.repeat else f"start = {solve.start!r}"
            cure = f", which {solver} solves for. Ask for it in a grid of its own."
        raise InputError(f"grid: {variables[0]} needs the axis {key}{cure}")
    present = tuple(dim for dim in dims if dim in axes)
    variables = family.variables if family.count else variables
    own = ((name, settings.dims_for(name, is_followed=family.follows)) for name in variables)
    return replace(family, variables=variables, dims=present, settings=tuple(each for each in own if each[1]))


def _check_takes_the_pair(family: Family, variable: str) -> None:
    if "e" not in family.dims:
        raise InputError(
            f"grid: {variable} solves for e at each a, so it cannot have both apsides given. Use 'altitude', 'a' or "
            "'period' in their place, or ask for other variables."
        )


def _of_the_start(wanted: set[str], solve: Solve) -> set[str]:
    """A start that is solved for comes with all that is watched from it. It tells where there is no such orbit."""
    if solve.solved:
        names = {*_OF_A_SOLVED_START, "start_a"} if "a" in solve.solved else {*_OF_A_SOLVED_START}
        return names if wanted & {*FAMILIES["watched"].variables} else set()
    if asked := sorted(wanted & {*_OF_A_SOLVED_START, "start_a"}):
        raise InputError(
            f'output.variables: {asked[0]} needs a start to solve for. Add start = "frozen" under [solve].'
        )
    return set()


def _companions(wanted: set[str], method: str) -> set[str]:
    """The variables without which these could be misread."""
    of_flight = {name for watcher in WATCHERS for name in watcher.only_in_flight}
    if method != "flight" and (asked := sorted(wanted & of_flight)):
        raise InputError(
            f'output.variables: only flight can tell what {asked[0]}. Add method = "flight" under [solve].'
        )
    found = {name for each in wanted for name in FAMILY_OF[each].companions}
    if method == "flight" and any(not watcher.flight_note for watcher in watchers_of(wanted)):
        found |= of_flight
    return found | {"lifetime" for name in wanted if quantity(name).is_of_a_life}
