"""Figures and the page, from a Dataset alone."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from sweep.maps import fields, frozen, inclinations, lifetimes, regions
from sweep.maps.canvas import save
from sweep.maps.view import View

__all__ = ["draw_map", "map_names", "save"]


class _Map(NamedTuple):
    draw: Callable[[View], Figure]
    any_of: tuple[str, ...]  # variables
    along: tuple[str, ...] = ()  # dimensions that need more than one value


_MAPS = {
    "argp_dot": _Map(partial(fields.any_variable, variable="argp_dot"), ("argp_dot",)),
    "raan_dot": _Map(partial(fields.any_variable, variable="raan_dot"), ("raan_dot",)),
    "added_harmonics": _Map(fields.added_harmonics, ("argp_dot", "raan_dot"), ("harmonics",)),
    "regions_altitude": _Map(partial(regions.regions, y="altitude"), ("frozen", "sun_sync"), ("i", "a")),
    "regions_e": _Map(partial(regions.regions, y="e"), ("frozen", "sun_sync"), ("i", "e")),
    "critical_i": _Map(partial(inclinations.roots, variable="critical_i"), ("critical_i",)),
    "sun_sync_i": _Map(partial(inclinations.roots, variable="sun_sync_i"), ("sun_sync_i",)),
    "sun_sync_i_altitude_e": _Map(inclinations.sun_sync_over_size, ("sun_sync_i",), ("a", "e")),
    "frozen_families": _Map(frozen.families, ("frozen_e",)),
    "frozen_e": _Map(frozen.atlas, ("frozen_e",), ("i", "a")),
    "frozen_portrait": _Map(frozen.portrait, ("frozen_e",)),
    "lifetime": _Map(lifetimes.lifetime, ("lifetime",)),
    "lifetime_raan": _Map(partial(lifetimes.lifetime, x="i", y="raan"), ("lifetime",), ("i", "a", "raan")),
    "min_altitude": _Map(partial(fields.any_variable, variable="min_altitude"), ("min_altitude",)),
}


def map_names(variables: Collection[str], sizes: Mapping[str, int]) -> list[str]:
    """The standard maps that a result with these variables and dimensions can show."""
    return [
        name
        for name, each in _MAPS.items()
        if any(variable in variables for variable in each.any_of) and all(sizes.get(dim, 1) > 1 for dim in each.along)
    ]


def draw_map(result: xr.Dataset, name: str, at: Mapping[str, str]) -> Figure:
    """A standard map. `at` fixes coordinates, as typed; the others take their defaults."""
    return _MAPS[name].draw(View(result, at))
