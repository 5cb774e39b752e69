"""Figures and the page, from a Dataset alone."""

from collections.abc import Collection, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class _Map(NamedTuple):
    function: str  # by name, so that listing the maps does not load Matplotlib
    arguments: tuple[str, ...]
    any_of: tuple[str, ...]  # variables
    along: tuple[str, ...] = ()  # dimensions that need more than one value


_MAPS = {
    "argp_dot": _Map("fields.any_variable", ("argp_dot",), ("argp_dot",)),
    "raan_dot": _Map("fields.any_variable", ("raan_dot",), ("raan_dot",)),
    "added_harmonics": _Map("fields.added_harmonics", (), ("argp_dot", "raan_dot"), ("harmonics",)),
    "regions_altitude": _Map("regions.regions", ("altitude",), ("frozen", "sun_sync"), ("i", "a")),
    "regions_e": _Map("regions.regions", ("e",), ("frozen", "sun_sync"), ("i", "e")),
    "critical_i": _Map("inclinations.roots", ("critical_i",), ("critical_i",)),
    "sun_sync_i": _Map("inclinations.roots", ("sun_sync_i",), ("sun_sync_i",)),
    "sun_sync_i_altitude_e": _Map("inclinations.sun_sync_over_size", (), ("sun_sync_i",), ("a", "e")),
    "frozen_families": _Map("frozen.families", (), ("frozen_e",)),
    "frozen_e": _Map("frozen.atlas", (), ("frozen_e",), ("i", "a")),
    "frozen_portrait": _Map("frozen.portrait", (), ("frozen_e",)),
    "lifetime": _Map("lifetimes.lifetime", (), ("lifetime",)),
    "lifetime_raan": _Map("lifetimes.lifetime", ("i", "raan"), ("lifetime",), ("i", "a", "raan")),
    "min_altitude": _Map("fields.any_variable", ("min_altitude",), ("min_altitude",)),
    "terrain_lifetime": _Map("lifetimes.terrain_lifetime", (), ("terrain_lifetime",)),
    **{
        name: _Map("fields.any_variable", (name,), (name,))
        for name in ("min_clearance", "keep_dv", "keep_min_altitude", "max_eclipse", "ltan_drift")
    },
    "tuned_min_altitude": _Map("tuned.lowest", (), ("tuned_min_altitude",), ("i", "a")),
}


def map_names(variables: Collection[str], sizes: Mapping[str, int]) -> list[str]:
    """The standard maps that a result with these variables and dimensions can show."""
    return [
        name
        for name, each in _MAPS.items()
        if any(variable in variables for variable in each.any_of) and all(sizes.get(dim, 1) > 1 for dim in each.along)
    ]


def draw_map(result: "xr.Dataset", name: str, at: Mapping[str, str]) -> "Figure":
    """A standard map. `at` fixes coordinates, as typed; the others take their defaults."""
    from sweep.maps.view import View

    module, function = _MAPS[name].function.split(".")
    return getattr(import_module(f"sweep.maps.{module}"), function)(View(result, at), *_MAPS[name].arguments)
