"""A slice through a result: which value each dimension is held at, and how to say so."""

from collections.abc import Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from sweep.engine.gridfile.apsides import PAIR
from sweep.engine.gridfile.axes import DIMENSIONS
from sweep.engine.result.stored_sets import fullest, node_averaged_model, whole_model
from sweep.errors import KEY_HINTS, InputError, quoted, suggest
from sweep.gravity.harmonics import Model, plain
from sweep.inputs.local_times import read_local_time
from sweep.maps.slicing.anchor import USUAL_I, Anchor, anchor

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SYMBOLS = {"raan": "Ω", "argp": "ω", PAIR[0]: "periapsis", PAIR[1]: "apoapsis"}
AXES = (PAIR[1], PAIR[0], "i", "altitude", "e", "raan", "argp")
"""In order of preference, for a map."""
_UNITS = {"km": " km", "degree": "°", "hour": " h"}
IMPACT = "periapsis below the surface"
_MOST_CELLS = 1500  # along one axis of a figure: more than it has pixels
_MOST_PANELS = 24
_USUAL = {"a": 100, "e": 0.01, "i": USUAL_I, "argp": 270}  # for a: the altitude


def dim_of(coordinate: str) -> str:
    return DIMENSIONS.get(coordinate, coordinate)


def as_given(result: xr.Dataset, coordinate: str) -> str:
    """The coordinate by which the grid file gave this one's dimension, if that was a period or a local time."""
    return next((x for x in ("period", "ltan") if x in result.coords and dim_of(x) == dim_of(coordinate)), coordinate)


class View:
    """`at` holds coordinates, as typed. With a `target`, which is the user's axes or an empty figure, there is room
    for one panel only."""

    def __init__(self, result: xr.Dataset, at: Mapping[str, str], target: "Axes | Figure | None" = None) -> None:
        self.result, self.target, self.is_paired = result, target, PAIR[0] in result.dims
        self.chosen: dict[str, int] = {}  # an index, by dimension
        for name, typed in at.items():
            coordinate = self.coordinate(name)
            if dim_of(coordinate) in self.chosen:
                raise InputError(f"{name} fixes an axis that is fixed already. Keep one.")
            self.chosen[dim_of(coordinate)] = self._find(coordinate, typed)
        self.every_label = [str(label) for label in result["harmonics"].values]
        self.lead = self.chosen.get("harmonics", fullest(result.attrs, self.every_label))
        self.sets, self.left_out = [self.lead], 0
        if target is None and "harmonics" not in self.chosen:
            spread = np.linspace(0, len(self.every_label) - 1, _MOST_PANELS).round().astype(int)
            self.sets = sorted({*spread.tolist(), self.lead})
            self.left_out = len(self.every_label) - len(self.sets)

    @property
    def labels(self) -> list[str]:
        return [self.every_label[k] for k in self.sets]

    def with_sets(self, sets: Iterable[int]) -> "View":
        view = copy(self)
        view.sets, view.left_out = list(sets), 0
        return view

    def of_one_set(self, label: str) -> "View":
        return self.with_sets([self.every_label.index(label)])

    def with_every_set(self) -> "View":
        """For a map that has the sets in one panel."""
        return self if "harmonics" in self.chosen else self.with_sets(range(len(self.every_label)))

    def averaged_model(self, label: str) -> Model:
        return node_averaged_model(self.result.attrs, label)

    def model(self, label: str) -> Model | None:
        """The one that gave the rates, if the result holds enough of it."""
        return whole_model(self.result.attrs, label) if "raan" in self.result.dims else self.averaged_model(label)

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
            wanted = read_local_time(typed) if coordinate == "ltan" and ":" in typed else float(typed)
        except ValueError:
            raise InputError(f"{coordinate} = {quoted(typed)} is not a number. Write one, such as 0.5.") from None
        distance = abs(values - wanted)
        if not distance.min() <= 1e-9:
            raise InputError(
                f"the result has no {coordinate} = {typed}. The nearest is {values[distance.argmin()]:.12g}."
            )
        return int(distance.argmin())

    def index(self, dim: str) -> int:
        """Where a dimension is held: as chosen, or else through the anchor, or else at a low near-polar orbit."""
        size = self.result.sizes[dim]
        if dim in self.chosen or size == 1 or dim in ("root", "raan"):
            return self.chosen.get(dim, 0)
        if dim == "harmonics":
            return self.lead
        if dim in PAIR:  # so that the apoapsis is the higher
            return (size - 1) // 2 if dim == PAIR[0] else size - 1
        values, wanted = self.result["altitude" if dim == "a" else dim].values, _USUAL[dim]
        if dim == "a":
            return int(abs(values - wanted).argmin()) if values[0] <= wanted <= values[-1] else size // 2
        if (orbit := self._anchor) and orbit.period > 0 and (orbit.x or dim == "i"):
            wanted = {"e": abs(orbit.x), "i": orbit.i, "argp": orbit.argp}[dim]
        return int(np.argmin(abs(values - wanted) + (values == 0) * (dim == "e")))

    def anchor_of(self, label: str) -> Anchor | None:
        i = [self.result["i"].values[self.chosen["i"]]] if "i" in self.chosen else self.inclinations
        return anchor(self.averaged_model(label), self.value("a"), tuple(map(float, i)), self.chosen.get("root"))

    @cached_property
    def _anchor(self) -> Anchor | None:
        return None if self.is_paired else self.anchor_of(self.every_label[self.lead])

    @property
    def inclinations(self) -> np.ndarray:
        """The grid's, or else all."""
        return self.axis("i") if "i" in self.result.dims else np.arange(181.0)

    def value(self, coordinate: str) -> float:
        return float(self.result[coordinate].values[self.index(dim_of(coordinate))])

    def axis(self, coordinate: str) -> np.ndarray:
        if coordinate == "harmonics":
            return np.arange(len(self.every_label))
        return self.result[coordinate].values[self._shown(dim_of(coordinate))]

    def _shown(self, dim: str) -> slice:
        return slice(None, None, -(-self.result.sizes[dim] // _MOST_CELLS))

    def free_axes(self, variable: str, preferred: Iterable[str] = AXES) -> list[str]:
        """The variable's axes that vary and are not held, in order of preference."""
        axes = [as_given(self.result, name) for name in preferred if dim_of(name) in self.result[variable].dims]
        return [x for x in axes if self.result.sizes[dim_of(x)] > 1 and dim_of(x) not in self.chosen]

    def take(self, variable: str, *keep: str, **held: int) -> np.ndarray:
        """Values by [set, *keep], with every other dimension held. Only these are read from disk.

        If `harmonics` is kept, there is one set.
        """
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
        places: dict[Any, Any] = {dim: self.index(str(dim)) for dim in variable.dims if dim not in kept}
        places |= {**held, **{dim: self._shown(dim) for dim in kept}}
        if "harmonics" in kept:
            return variable.isel(places).load().transpose(*kept).values[None]
        each = (places | ({"harmonics": k} if "harmonics" in places else {}) for k in self.sets)
        return np.stack([variable.isel(place).load().transpose(*kept).values for place in each])

    def held_text(self, variable: str, *keep: str) -> str:
        """The fixed slice, such as "altitude = 100 km, ω = 270°, Ω averaged"."""
        dims, parts = self.result[variable].dims, []
        for name in (as_given(self.result, x) for x in ("altitude", "e", *PAIR, "i", "raan", "argp", "root")):
            if dim_of(name) in dims and dim_of(name) not in map(dim_of, keep):
                unit = _UNITS.get(self.result[name].attrs.get("units", ""), "")
                parts.append(f"{_SYMBOLS.get(name, name)} = {self.value(name):g}{unit}")
        angles = (
            () if variable == "valid" else ("raan",) if variable.startswith(("frozen_", "tuned_")) else ("raan", "argp")
        )
        return ", ".join([*parts, *(f"{_SYMBOLS[name]} averaged" for name in angles if name not in dims)])
