"""A slice through a result: which value each dimension is held at, and how to say so."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from sweep.engine.apsides import PAIR
from sweep.engine.given_axes import DIMENSIONS
from sweep.errors import KEY_HINTS, InputError, quoted, suggest
from sweep.gravity.harmonics import plain

_SYMBOLS = {"raan": "Ω", "argp": "ω", PAIR[0]: "periapsis", PAIR[1]: "apoapsis"}
AXES = (PAIR[1], PAIR[0], "i", "altitude", "e", "raan", "argp")
"""In order of preference, for a map."""
_UNITS = {"km": " km", "degree": "°", "hour": " h"}
IMPACT = "periapsis below the surface"
_MOST_CELLS = 1500  # along one axis of a figure: more than it has pixels
_MOST_SETS = 12


def dim_of(coordinate: str) -> str:
    return DIMENSIONS.get(coordinate, coordinate)


def as_given(result: xr.Dataset, coordinate: str) -> str:
    """The coordinate by which the grid file gave this one's dimension, if that was a period or a local time."""
    return next((x for x in ("period", "ltan") if x in result.coords and dim_of(x) == dim_of(coordinate)), coordinate)


def default_index(result: xr.Dataset, dim: str) -> int:
    """A telling place to hold a dimension: a low orbit, slightly eccentric, near polar, periapsis in the south."""
    if dim in ("harmonics", "root", "raan"):
        return 0
    if dim in PAIR:  # so that the apoapsis is the higher
        return (result.sizes[dim] - 1) // 2 if dim == PAIR[0] else result.sizes[dim] - 1
    values = result["altitude" if dim == "a" else dim].values
    if dim == "a" and not values[0] <= 100 <= values[-1]:
        return len(values) // 2
    distance = abs(values - {"a": 100, "e": 0.01, "i": 86, "argp": 270}[dim])
    return int(np.argmin(distance + (values == 0) * (dim == "e")))


class View:
    def __init__(self, result: xr.Dataset, at: Mapping[str, str]) -> None:
        self.result, self.is_paired = result, PAIR[0] in result.dims
        self.chosen = {dim_of(self.coordinate(name)): self._find(self.coordinate(name), at[name]) for name in at}
        every = range(min(result.sizes["harmonics"], _MOST_SETS))
        self.sets = [self.chosen["harmonics"]] if "harmonics" in self.chosen else list(every)
        self.labels = [str(label) for label in result["harmonics"].values[self.sets]]

    def coordinate(self, name: str) -> str:
        names = [str(name) for name, values in self.result.coords.items() if values.ndim == 1]
        if name.lower() not in names:
            hint = KEY_HINTS.get(name) or suggest(name, names)
            raise InputError(f"the result has no axis {quoted(name)}. {hint}")
        return name.lower()

    def _find(self, coordinate: str, typed: str) -> int:
        values = self.result[coordinate].values
        if coordinate == "harmonics":
            sets = [plain(label) for label in values]
            if plain(typed) not in sets:
                raise InputError(f"the result has no set {quoted(typed)}. {suggest(typed, values)}")
            return sets.index(plain(typed))
        try:
            distance = abs(values - float(typed))
        except ValueError:
            raise InputError(f"{coordinate} = {quoted(typed)} is not a number. Write one, such as 0.5.") from None
        if not distance.min() <= 1e-9:
            raise InputError(
                f"the result has no {coordinate} = {typed}. The nearest is {values[distance.argmin()]:.12g}."
            )
        return int(distance.argmin())

    def index(self, dim: str) -> int:
        return self.chosen.get(dim, default_index(self.result, dim))

    def value(self, coordinate: str) -> float:
        return float(self.result[coordinate].values[self.index(dim_of(coordinate))])

    def axis(self, coordinate: str) -> np.ndarray:
        return self.result[coordinate].values[self._shown(dim_of(coordinate))]

    def _shown(self, dim: str) -> slice:
        return slice(None, None, -(-self.result.sizes[dim] // _MOST_CELLS))

    def free_axes(self, variable: str, preferred: Iterable[str] = AXES) -> list[str]:
        """The variable's axes that vary and are not held, in order of preference; or else just its first."""
        axes = [as_given(self.result, name) for name in preferred if dim_of(name) in self.result[variable].dims]
        return [x for x in axes if self.result.sizes[dim_of(x)] > 1 and dim_of(x) not in self.chosen] or axes[:1]

    def take(self, variable: str, *keep: str, **held: int) -> np.ndarray:
        """Values by [set, *keep], with every other dimension held. Only these are read from disk."""
        return self._slice(self.result[variable].variable, keep, held)

    def impact(self, *keep: str) -> np.ndarray:
        """By [*keep]: where the orbit is not valid, for the reason in `impact_text`."""
        kept = [dim_of(name) for name in keep]
        dims = PAIR if self.is_paired else ("a", "e")
        first, second = (xr.Variable(dim, self.axis(dim)) if dim in kept else self.value(dim) for dim in dims)
        if self.is_paired:
            wrong = (first < 0) | (second < first)
        else:
            wrong = first * (1 - second) < self.result.attrs["surface_radius"]
        return (xr.Variable((), False) | wrong).set_dims({dim: len(self.axis(dim)) for dim in kept}).values

    @property
    def impact_text(self) -> str:
        return "apoapsis below periapsis, or no orbit" if self.is_paired else IMPACT

    def _slice(self, variable: xr.Variable, keep: tuple[str, ...], held: Mapping[str, int]) -> np.ndarray:
        kept = [dim_of(name) for name in keep]
        places: dict[Any, Any] = {dim: held.get(str(dim), self.index(str(dim))) for dim in variable.dims}
        places |= {dim: self._shown(dim) for dim in kept}
        each = (places | ({"harmonics": k} if "harmonics" in places else {}) for k in self.sets)
        return np.stack([variable.isel(place).load().transpose(*kept).values for place in each])

    def held_text(self, variable: str, *keep: str) -> str:
        """The fixed slice, such as "altitude = 100 km, ω = 270°, Ω averaged"."""
        dims, parts = self.result[variable].dims, []
        for name in (as_given(self.result, x) for x in ("altitude", "e", *PAIR, "i", "raan", "argp", "root")):
            if dim_of(name) in dims and dim_of(name) not in map(dim_of, keep):
                unit = _UNITS.get(self.result[name].attrs["units"], "")
                parts.append(f"{_SYMBOLS.get(name, name)} = {self.value(name):g}{unit}")
        angles = (
            () if variable == "valid" else ("raan",) if variable.startswith(("frozen_", "tuned_")) else ("raan", "argp")
        )
        return ", ".join([*parts, *(f"{_SYMBOLS[name]} averaged" for name in angles if name not in dims)])
