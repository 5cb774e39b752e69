"""Figures and the page, from a Dataset alone. This module is the table of maps, and stays light."""

from collections.abc import Collection, Mapping
from importlib import import_module
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from sweep.labels import quantity
from sweep.theory.watchers import WATCHED

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from sweep.choosing.shortlist import Decision
    from sweep.maps.slicing.view import View

OVERVIEW = "overview"
_TABULATED = ("argp_dot", "raan_dot", "mean_anomaly_dot")
_MOST_TABULATED = 8  # orbits, and sets
_SOLVED = ("a", "i", "root")


class _Map(NamedTuple):
    function: str  # by name, so that listing the maps does not load Matplotlib
    arguments: tuple[str, ...]
    any_of: tuple[str, ...]  # variables
    along: tuple[str, ...] = ()  # dimensions that need more than one value
    all_of: tuple[str, ...] = ()  # variables
    own_dims: tuple[str, ...] = ()  # if one of these is held, a variable of the same name must be meant

    def fits(self, variables: Collection[str], sizes: Mapping[str, int]) -> bool:
        has_variables = {*self.any_of} & {*variables} and {*self.all_of} <= {*variables}
        return bool(has_variables) and all(sizes.get(dim, 1) > 1 for dim in self.along)


def _of(variable: str) -> _Map:
    function = "lifetimes.lifetime" if quantity(variable).countdown else "fields.any_variable"
    return _Map(function, (variable,), (variable,))


_MAPS = {
    "argp_dot": _of("argp_dot"),
    "raan_dot": _of("raan_dot"),
    "added_harmonics": _Map("added.added_harmonics", (), ("argp_dot", "raan_dot"), ("harmonics",)),
    "regions_altitude": _Map("regions.regions", ("altitude",), ("frozen", "sun_sync"), ("i", "a")),
    "regions_e": _Map("regions.regions", ("e",), ("frozen", "sun_sync"), ("i", "e")),
    "critical_i": _Map("inclinations.roots", ("critical_i",), ("critical_i",)),
    "sun_sync_i": _Map("inclinations.roots", ("sun_sync_i",), ("sun_sync_i",)),
    "sun_sync_i_altitude_e": _Map("inclinations.sun_sync_over_size", (), ("sun_sync_i",), ("a", "e")),
    "frozen_families": _Map("families.families", (), ("frozen_e",)),
    "frozen_e": _Map("atlas.atlas", (), ("frozen_e",), ("i", "a"), ("frozen_argp", "frozen_stable"), _SOLVED),
    "frozen_portrait": _Map("portrait.portrait", (), ("frozen_e",)),
    "lifetime_raan": _Map("lifetimes.lifetime", ("lifetime", "i", "raan"), ("lifetime",), ("i", "a", "raan")),
    "revisit_altitude": _Map("revisit.revisit", (), ("revisit_max",), ("a",)),
    **{name: _of(name) for name in WATCHED if quantity(name).dtype != "bool" and name != "start_argp"},
    "tuned_min_altitude": _Map("tuned.lowest", (), ("tuned_min_altitude",), ("i", "a"), ("tuned_failed",), _SOLVED),
}

# The overview is the result's choice; or else the first of the leads that fits it; or else its first variable.
STABLE_FROZEN = _Map(
    "overview.stable_frozen_orbits", (), ("frozen_e", "frozen_sun_sync_i", "frozen", "sun_sync"), ("a",)
)
CHOICE = _Map("choice.choice_map", (), ("feasible",))
_WATCHED_LEADS = sorted((name for name in WATCHED if quantity(name).lead < inf), key=lambda name: quantity(name).lead)
_LEADS = (
    _MAPS["tuned_min_altitude"],
    STABLE_FROZEN,
    _MAPS["revisit_altitude"]._replace(all_of=("hold_dv",)),
    *map(_of, ["tuned_min_altitude", *_WATCHED_LEADS]),
    *(_MAPS[name] for name in ("frozen_families", "critical_i", "sun_sync_i", "argp_dot", "raan_dot")),
)


def map_names(variables: Collection[str], sizes: Mapping[str, int]) -> list[str]:
    """The standard maps that a result with these variables and dimensions can show, the overview first."""
    return [OVERVIEW, *(name for name, each in _MAPS.items() if each.fits(variables, sizes))]


def is_variable_meant(name: str, held: Collection[str]) -> bool:
    """Rather than the map of the same name, because one of these dimensions is the map's own."""
    return name in _MAPS and not {*held}.isdisjoint(_MAPS[name].own_dims)


def contents(result: "xr.Dataset") -> tuple[list[str], dict[str, int]]:
    """Its variables and sizes."""
    return [str(name) for name in result], {str(dim): size for dim, size in result.sizes.items()}


def lead_map(result: "xr.Dataset") -> _Map:
    """The one that is its overview."""
    from sweep.choosing.cells import stored_choice

    if stored_choice(result):
        return CHOICE
    variables, sizes = contents(result)
    leads = (each for each in _LEADS if each is not STABLE_FROZEN or sizes.get("i") != 1)
    return next((each for each in leads if each.fits(variables, sizes)), _of(variables[0]))


def draw_map(
    result: "xr.Dataset",
    name: str,
    at: Mapping[str, str],
    target: "Axes | Figure | None" = None,
    decision: "Decision | None" = None,
) -> "Figure":
    """A standard map. `at` fixes coordinates, as typed; the others take their defaults. The rest are a View's."""
    from sweep.maps.slicing.view import View

    view = View(result, at, target, decision)
    which = lead_map(result) if name == OVERVIEW else _MAPS[name]
    if target is None and which in (_MAPS["argp_dot"], _MAPS["raan_dot"]) and _suits_a_table(result, *which.any_of):
        return _draw(_Map("table.table", _TABULATED if name == OVERVIEW else which.arguments, ()), view)
    return _draw(which, view.with_sets([view.lead]) if name == OVERVIEW else view)


def _suits_a_table(result: "xr.Dataset", variable: str) -> bool:
    sets = result.sizes["harmonics"]
    return 2 <= sets <= _MOST_TABULATED and result[variable].size <= _MOST_TABULATED * sets


def draw_variable(view: "View", variable: str, axes: list[str]) -> "Figure":
    return _draw(_of(variable)._replace(arguments=(variable, *axes)), view)


def _draw(which: _Map, view: "View") -> "Figure":
    module, function = which.function.split(".")
    return getattr(import_module(f"sweep.maps.figures.{module}"), function)(view, *which.arguments)
