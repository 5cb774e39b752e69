"""The table of variables. A family is the variables that one function makes from one block of the grid.

Their names and units are in sweep/inputs/quantities.py. This module stays light: a grid file is checked against
it before any of the theory is loaded.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from sweep.engine.gridfile.apsides import IN_PLACE_OF, is_paired
from sweep.errors import InputError, quoted, suggest

ELEMENTS = ("a", "e", "i", "raan", "argp")
RATES = ("argp_dot", "raan_dot", "mean_anomaly_dot", "e_dot", "i_dot", "e_drift")
DEFAULT = (*RATES, "valid", "frozen", "sun_sync")


@dataclass(frozen=True)
class Family:
    name: str  # of its function in blocks.py, and of its entry in chunks.py
    variables: tuple[str, ...]
    dims: tuple[str, ...]
    optional: tuple[str, ...] = ("raan", "argp")  # dimensions that are averaged out if the grid lacks them
    count: str | None = None  # if set, the other variables have a `root` dimension, and all come together
    evolves: bool = False  # whether it follows orbits through the days of [solve]

    def dims_of(self, variable: str) -> tuple[str, ...]:
        return (*self.dims, "root") if self.count not in (None, variable) else self.dims


def _roots(name: str, variables: tuple[str, ...], *dims: str) -> Family:
    return Family(name, variables, ("harmonics", *dims), count=variables[-1])


TERRAIN, KEEPING = ("min_clearance", "terrain_lifetime"), ("keep_dv", "keep_min_altitude")
FATE, SUNLIGHT = ("lifetime", "min_altitude", "escaped"), ("max_eclipse", "ltan_drift")
_FOLLOWED = (*FATE, *TERRAIN, *KEEPING, *SUNLIGHT)
_TUNED = tuple(f"tuned_{x}" for x in ("e", "i", "argp", "wander", "min_altitude", "failed", "count"))
_TABLE = (
    Family("rates", (*RATES, "frozen", "sun_sync", "revs_per_day"), ("harmonics", *ELEMENTS)),
    Family("validity", ("valid",), ("a", "e")),
    _roots("critical_inclinations", ("critical_i", "critical_count"), "a", "e", "raan", "argp"),
    _roots("sun_sync_inclinations", ("sun_sync_i", "sun_sync_count"), "a", "e", "raan", "argp"),
    _roots("frozen_families", ("frozen_e", "frozen_argp", "frozen_stable", "frozen_period", "frozen_count"), "a", "i"),
    _roots("frozen_sun_sync", tuple(f"frozen_sun_sync_{x}" for x in ("i", "e", "argp", "stable", "count")), "a"),
    Family("lifetimes", _FOLLOWED, ("harmonics", *ELEMENTS), optional=(), evolves=True),
    Family("tuned_starts", _TUNED, ("harmonics", "a", "i", "raan"), optional=(), count="tuned_count", evolves=True),
)
FAMILIES = {family.name: family for family in _TABLE}
NAMES = tuple(name for family in _TABLE for name in family.variables)


def evolves(variable: str) -> bool:
    return any(family.evolves and variable in family.variables for family in _TABLE)


def dtype_of(variable: str) -> str:
    if variable in ("valid", "frozen", "sun_sync", "escaped", "tuned_failed") or variable.endswith("_stable"):
        return "bool"
    return "int32" if variable.endswith("_count") else "float64"


def families_for(names: Iterable[str], axes: Iterable[str], method: str = "mean") -> tuple[Family, ...]:
    """The families that make these variables, cut down to them and to the axes that the grid has."""
    wanted, present = {name.strip().lower() for name in names}, {"harmonics", *axes}
    for name in sorted(wanted - set(NAMES)):
        raise InputError(f"output.variables: unknown variable {quoted(name)}. {suggest(name, NAMES)}")
    wanted |= _companions(wanted, method)
    chosen = []
    for family in _TABLE:
        if variables := tuple(name for name in family.variables if name in wanted):
            family = _over_the_pair(family, variables[0]) if is_paired(tuple(present)) else family
            for dim in (dim for dim in family.dims if dim not in present and dim not in family.optional):
                key = "'altitude' (or 'a')" if dim == "a" else repr(dim)
                raise InputError(f"grid: {variables[0]} needs the axis {key}. Add it, or ask for other variables.")
            dims = tuple(dim for dim in family.dims if dim in present)
            chosen.append(replace(family, variables=family.variables if family.count else variables, dims=dims))
    return tuple(chosen)


def _over_the_pair(family: Family, variable: str) -> Family:
    if "e" not in family.dims:
        raise InputError(
            f"grid: {variable} solves for e at each a, so it cannot have both apsides given. Use 'altitude', 'a' or "
            "'period' in their place, or ask for other variables."
        )
    return replace(family, dims=tuple(IN_PLACE_OF.get(dim, dim) for dim in family.dims))


def _companions(wanted: set[str], method: str) -> set[str]:
    """The variables without which these could be misread."""
    if "escaped" in wanted and method != "flight":
        raise InputError('output.variables: only flight can tell what escaped. Add method = "flight" under [solve].')
    is_flown = method == "flight" and wanted & {"lifetime", "min_altitude", *TERRAIN, *SUNLIGHT}
    return ({"escaped"} if is_flown else set()) | ({"frozen_e"} if wanted & set(_TUNED) else set())
