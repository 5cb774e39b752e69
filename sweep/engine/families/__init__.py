"""The families of variables. A family is those that one function makes from one block of the grid.

Each is one module, and one row of this table. The module has two functions, with the records of block.py:

    compute(block)               its arrays by name, 1 long along an angle that is averaged out or does not matter
    effort(grid, model, sizes)   roughly what a block of these lengths takes

The table stays light, so that a grid file is checked against it before any of the theory is loaded.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from importlib import import_module
from types import ModuleType

from sweep.engine.gridfile.apsides import IN_PLACE_OF, is_paired
from sweep.engine.gridfile.axes import PLACES
from sweep.engine.gridfile.schema import GridFile
from sweep.errors import InputError, quoted, suggest
from sweep.theory.watchers import WATCHED, WATCHERS, watchers_of
from sweep.theory.watchers.request import Request

ELEMENTS = ("a", "e", "i", "raan", "argp")
ANGLES = ("raan", "argp")
RATES = ("argp_dot", "raan_dot", "mean_anomaly_dot", "e_dot", "i_dot", "e_drift")
DEFAULT = (*RATES, "valid", "frozen", "sun_sync")


@dataclass(frozen=True)
class Family:
    name: str  # of its module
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
    flags: str = ""  # with which `sweep orbit` solves for the same

    @property
    def module(self) -> ModuleType:
        return import_module(f"{__name__}.{self.name}")

    def dims_of(self, variable: str) -> tuple[str, ...]:
        return (*self.dims, "root") if self.count not in (None, variable) else self.dims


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
    Family("validity", ("valid",), ("a", "e"), averaged=(), takes_pairs=True),
    Family(
        "critical_inclinations",
        _named("critical", "i", "count"),
        ("harmonics", "a", "e", *ANGLES),
        optional=ANGLES,
        count="critical_count",
    ),
    Family(
        "sun_sync_inclinations",
        _named("sun_sync", "i", "count"),
        ("harmonics", "a", "e", *ANGLES),
        optional=ANGLES,
        count="sun_sync_count",
        needs_year=("sun_sync_i",),
        flags="--sun-sync",
    ),
    Family(
        "frozen",
        _named("frozen", "e", "argp", "stable", "period", "count"),
        ("harmonics", "a", "i"),
        averaged=("raan",),
        count="frozen_count",
        solves_frozen=True,
        flags="--frozen",
    ),
    Family(
        "frozen_sun_sync",
        _named("frozen_sun_sync", "i", "e", "argp", "stable", "count"),
        ("harmonics", "a"),
        averaged=("raan",),
        count="frozen_sun_sync_count",
        needs_year=("frozen_sun_sync_i",),
        solves_frozen=True,
        flags="--frozen --sun-sync",
    ),
    Family(
        "watched",
        tuple(WATCHED),
        ("harmonics", *PLACES),
        optional=tuple(place for place in PLACES if place not in ELEMENTS),
        follows=True,
        can_fly=True,
        takes_pairs=True,
    ),
    Family(
        "tuned",
        _named("tuned", "e", "i", "argp", "wander", "min_altitude", "failed", "count"),
        ("harmonics", "a", "i", "raan"),
        averaged=(),
        count="tuned_count",
        companions=("frozen_e",),
        follows=True,
        flags="--frozen --tune",
    ),
)
FAMILIES = {family.name: family for family in _TABLE}
FAMILY_OF = {name: family for family in _TABLE for name in family.variables}


def is_followed(variable: str) -> bool:
    return variable in FAMILY_OF and FAMILY_OF[variable].follows


def request_for(keys: GridFile, variables: Collection[str]) -> Request:
    """What the file asks of the orbits that are followed for these variables."""
    return Request(
        days=float(keys.solve.days),
        watchers=tuple(watcher.module for watcher in watchers_of(variables)),
        is_flown=keys.solve.method == "flight",
        hold=keys.hold,
        keep_every=keys.solve.keep_every,
    )


def variables_of(keys: GridFile) -> list[str]:
    """Those that it asks for. With limits it also gets the fuel, which tells a held orbit from one left alone."""
    if not keys.hold:
        return keys.output.variables or [*DEFAULT]
    return [*(keys.output.variables or ("hold_burns", "lifetime", "min_altitude", "max_altitude")), "hold_dv"]


def families_for(names: Iterable[str], axes: Collection[str], method: str = "mean") -> tuple[Family, ...]:
    """The families that make these variables, cut down to them and to the axes that the grid has."""
    wanted = {name.strip().lower() for name in names}
    if unknown := sorted(wanted - FAMILY_OF.keys()):
        raise InputError(f"output.variables: unknown variable {quoted(unknown[0])}. {suggest(unknown[0], FAMILY_OF)}")
    wanted |= _companions(wanted, method)
    return tuple(_cut_down(family, wanted, axes) for family in _TABLE if wanted & {*family.variables})


def _cut_down(family: Family, wanted: set[str], axes: Collection[str]) -> Family:
    variables = tuple(name for name in family.variables if name in wanted)
    dims = _over_the_pair(family, variables[0]) if is_paired(axes) else family.dims
    if missing := [dim for dim in dims if dim not in (*axes, *family.optional)]:
        key = "'altitude' (or 'a')" if missing[0] == "a" else repr(missing[0])
        raise InputError(f"grid: {variables[0]} needs the axis {key}. Add it, or ask for other variables.")
    present = tuple(dim for dim in dims if dim in axes)
    return replace(family, variables=family.variables if family.count else variables, dims=present)


def _over_the_pair(family: Family, variable: str) -> tuple[str, ...]:
    if "e" not in family.dims:
        raise InputError(
            f"grid: {variable} solves for e at each a, so it cannot have both apsides given. Use 'altitude', 'a' or "
            "'period' in their place, or ask for other variables."
        )
    return tuple(IN_PLACE_OF.get(dim, dim) for dim in family.dims)


def _companions(wanted: set[str], method: str) -> set[str]:
    """The variables without which these could be misread."""
    of_flight = {name for watcher in WATCHERS for name in watcher.only_in_flight}
    if method != "flight" and (asked := sorted(wanted & of_flight)):
        raise InputError(
            f'output.variables: only flight can tell what {asked[0]}. Add method = "flight" under [solve].'
        )
    is_flown = method == "flight" and any(not watcher.flight_note for watcher in watchers_of(wanted))
    return {name for each in wanted for name in FAMILY_OF[each].companions} | (of_flight if is_flown else set())
