"""A slice through a result: which value each dimension is held at, and how to say so."""

from collections.abc import Collection, Iterable, Mapping
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from sweep.choosing.wording import PLAIN
from sweep.engine.families import ANGLES, FAMILY_OF
from sweep.engine.result.stored_sets import fullest, node_averaged_model, whole_model
from sweep.errors import KEY_HINTS, InputError, quoted, suggest
from sweep.gravity.harmonics import plain
from sweep.gravity.model import Model
from sweep.inputs.solve import SPAN_DIMS
from sweep.labels import SETTING_DIMS, name_in_result
from sweep.maps.slicing.anchor import Anchor, anchor
from sweep.reporting.progress import Progress
from sweep.study.apsides import PAIR
from sweep.study.axes import AXES, DIMENSIONS, is_to_scale
from sweep.study.choice import PRUNED
from sweep.study.ranges import is_numeric, value_text
from sweep.theory.watchers import WATCHED

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from sweep.choosing.shortlist import Decision

_DIMS = [*(axis.key for axis in AXES.values() if axis.is_dimension or axis.key == "ltan"), *SETTING_DIMS]
_RANK_OF_A_SETTING = 3.5  # after a and i


def rank_of(dim: str) -> float | None:
    """A map is drawn along the varying dimensions of lowest rank."""
    return AXES[dim].rank if dim in AXES else _RANK_OF_A_SETTING if dim in SETTING_DIMS else None


PREFERRED = sorted(_DIMS, key=lambda dim: rank_of(dim) or 0)
"""The dimensions, in order of preference for a map."""
IMPACT = "periapsis below the surface"
_DESIGNS = {
    "frozen": "frozen",
    "sun_sync": "sun-synchronous",
    "frozen_sun_sync": "frozen sun-synchronous",
    "given": "repeating",
    "stationary": "stationary",
}
_NO_DESIGN = {
    "frozen": "no stable frozen orbit",
    "sun_sync": "no sun-synchronous orbit",
    "frozen_sun_sync": "no stable frozen, sun-synchronous orbit",
    "stationary": "no start stays over that longitude",
    "given": "no orbit with that repeat",
}
_MOST_CELLS = 1500  # along one axis of a figure: more than it has pixels
_MOST_PANELS = 24


PRUNED_TEXT = "pruned: it could not reach the shortlist"


class View:
    """`at` holds coordinates, as typed. With a `target`, which is the user's axes or an empty figure, there is room
    for one panel only. A run that has made its choice gives that `decision`."""

    def __init__(
        self,
        result: xr.Dataset,
        at: Mapping[str, str],
        target: "Axes | Figure | None" = None,
        decision: "Decision | None" = None,
    ) -> None:
        self._decision = decision
        self.result, self.target, self.is_paired = result, target, PAIR[0] in result.dims
        self.chosen: dict[str, int] = {}  # an index, by dimension
        for name, typed in at.items():
            coordinate = self.coordinate(name)
            if self.dim_of(coordinate) in self.chosen:
                raise InputError(f"{name} fixes an axis that is fixed already. Keep one.")
            self.chosen[self.dim_of(coordinate)] = self._find(coordinate, typed)
        self.every_label = [str(label) for label in result["harmonics"].values]
        self.lead = self.chosen.get("harmonics", fullest(result.attrs, self.every_label))
        self.sets, self.left_out = [self.lead], 0
        if target is None and "harmonics" not in self.chosen:
            spread = np.linspace(0, len(self.every_label) - 1, _MOST_PANELS).round().astype(int)
            self.sets = sorted({*spread.tolist(), self.lead})
            self.left_out = len(self.every_label) - len(self.sets)

    def dim_of(self, coordinate: str) -> str:
        if coordinate in self.result.coords and self.result[coordinate].ndim == 1:
            return str(self.result[coordinate].dims[0])
        return DIMENSIONS.get(coordinate, coordinate)

    @cached_property
    def decision(self) -> "Decision":
        """The result's own choice, among the cells that are not held elsewhere."""
        from sweep.choosing.cells import stored_choice
        from sweep.choosing.shortlist import Decision, as_in_a_run

        if self._decision:
            return self._decision
        choice = stored_choice(self.result)
        assert choice
        held = self.result.isel({dim: [index] for dim, index in self.chosen.items()})
        return Decision(held, as_in_a_run(choice), Progress())

    def span(self, *drawn: str) -> tuple[float, bool]:
        """The days for which the slice is followed; and whether they vary along the axes that are `drawn`.

        If so, they are the most.
        """
        for dim, days in SPAN_DIMS.items():
            if dim in self.result.dims and dim not in drawn:
                return days * self.value(dim), False
        return self.result.attrs.get("solve_days", 0), bool(SPAN_DIMS.keys() & drawn)

    def as_given(self, coordinate: str) -> str:
        """The coordinate by which to show this one's dimension: altitude for a, or a period or local time if given."""
        dim = self.dim_of(coordinate)
        along = [name for name in DIMENSIONS if name in self.result.coords and self.dim_of(name) == dim]
        return along[-1] if along else coordinate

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
        if name_in_result(name) not in names:
            hint = KEY_HINTS.get(name) or suggest(name, names)
            raise InputError(f"the result has no axis {quoted(name)}. {hint}")
        return name_in_result(name)

    def _find(self, coordinate: str, typed: str) -> int:
        values = self.result[coordinate].values
        if coordinate == "harmonics":
            sets = [plain(label) for label in values]
            if plain(typed) not in sets:
                raise InputError(f"the result has no set {quoted(typed)}. {suggest(typed, values)}")
            return sets.index(plain(typed))
        try:
            wanted = (AXES[coordinate].parse if coordinate in AXES else float)(typed)
        except InputError as error:
            raise InputError(f"{coordinate}: {error}") from None
        except ValueError:
            kind, example = ("a number", "0.5") if is_numeric(values) else ("such a value", value_text(values[0]))
            raise InputError(f"{coordinate} = {quoted(typed)} is not {kind}. Write one, such as {example}.") from None
        if isinstance(wanted, str):
            if wanted not in values:
                raise InputError(f"the result has no {coordinate} = {typed}. {suggest(wanted, values)}")
            return values.tolist().index(wanted)
        nearest = int(abs(values - wanted).argmin())
        if not (abs(values[nearest] - wanted) <= 1e-9 if is_numeric(values) else values[nearest] == wanted):
            raise InputError(
                f"the result has no {coordinate} = {typed}. The nearest is {value_text(values[nearest], digits=12)}."
            )
        return nearest

    def index(self, dim: str) -> int:
        """Where a dimension is held: as chosen, or else through the anchor, or else at a low near-polar orbit."""
        size = self.result.sizes[dim]
        if dim in self.chosen or size == 1:
            return self.chosen.get(dim, 0)
        if dim == "harmonics":
            return self.lead
        if dim in PAIR:  # so that the apoapsis is the higher
            return (size - 1) // 2 if dim == PAIR[0] else size - 1
        wanted = AXES[dim].usual if dim in AXES else None
        if wanted is None:
            return 0
        if dim == "a":
            altitudes = self.result["altitude"].values
            return int(abs(altitudes - wanted).argmin()) if altitudes[0] <= wanted <= altitudes[-1] else size // 2
        if (orbit := self._anchor) and orbit.period > 0 and (orbit.x or dim == "i"):
            wanted = {"e": abs(orbit.x), "i": orbit.i, "argp": orbit.argp}.get(dim, wanted)
        values = self.result[dim].values
        is_circle = (values == 0) & (dim == "e")  # which has no ω, so any other e is better
        return int(np.argmin(abs(values - wanted) + is_circle))

    def anchor_of(self, label: str) -> Anchor | None:
        i = [self.result["i"].values[self.chosen["i"]]] if "i" in self.chosen else self.inclinations
        return anchor(self.averaged_model(label), self.value("a"), tuple(map(float, i)), self.chosen.get("root"))

    @cached_property
    def _anchor(self) -> Anchor | None:
        return self.anchor_of(self.every_label[self.lead]) if "a" in self.result.dims else None

    @property
    def inclinations(self) -> np.ndarray:
        """The grid's, or else all."""
        return self.axis("i") if "i" in self.result.dims else np.arange(181.0)

    def value(self, coordinate: str) -> float:
        return float(self.result[coordinate].values[self.index(self.dim_of(coordinate))])

    def axis(self, coordinate: str) -> np.ndarray:
        """Where its values are drawn. Those that are not to scale are at 0, 1, 2 and so on, and have `tick_labels`."""
        values = self.result[coordinate].values[self._shown(self.dim_of(coordinate))]
        return np.arange(len(values)) if self.tick_labels(coordinate) else values

    def tick_labels(self, name: str) -> list[str]:
        """Empty for an axis that is drawn to scale."""
        if name not in self.result.coords or is_to_scale(name, self.result[name].values):
            return []
        return [value_text(value) for value in self.result[name].values[self._shown(self.dim_of(name))]]

    def _shown(self, dim: str) -> slice:
        return slice(None, None, self.step(dim))

    def step(self, dim: str) -> int:
        """Between the values that are shown."""
        return -(-self.result.sizes[dim] // _MOST_CELLS)

    def free_axes(self, variable: str, preferred: Iterable[str] = PREFERRED) -> list[str]:
        """The variable's axes that vary and are not held, in order of preference."""
        dims = dict.fromkeys(dim for dim in map(self.dim_of, preferred) if dim in self.result[variable].dims)
        return [self.as_given(dim) for dim in dims if self.result.sizes[dim] > 1 and dim not in self.chosen]

    def take(self, variable: str, *keep: str, **held: int) -> np.ndarray:
        """Values by [set, *keep], with every other dimension held. Only these are read from disk.

        If `harmonics` is kept, there is one set.
        """
        return self._slice(self.result[variable].variable, keep, held)

    def impact(self, *keep: str) -> np.ndarray:
        """By [*keep]: where the orbit is not valid, for the reason in `impact_text`."""
        kept = [self.dim_of(name) for name in keep]
        dims = PAIR if self.is_paired else ("a", "e")
        first, second = (xr.Variable(dim, self.axis(dim)) if dim in kept else self.value(dim) for dim in dims)
        if self.is_paired:
            wrong = (first < 0) | (second < first)
        else:
            wrong = first * (1 - second) < self.result.attrs["surface_radius"]
        return (xr.Variable((), False) | wrong).set_dims({dim: len(self.axis(dim)) for dim in kept}).values

    def no_orbit(self, variable: str, *keep: str) -> tuple[np.ndarray, str]:
        """By [set, *keep], as in `take`: where the variable has no orbit to describe; and the reason."""
        dims = {*self.result[variable].dims}
        if "start_e" in self.result and dims >= {*self.result["start_e"].dims}:
            return np.isnan(self.take("start_e", *keep)), _NO_DESIGN[self.result.attrs["solve_start"]]
        shape = (1 if "harmonics" in keep else len(self.sets), *(len(self.axis(name)) for name in keep))
        has_shape = self.is_paired or {"a", "e"} <= dims
        return np.broadcast_to(has_shape and self.impact(*keep), shape), self.impact_text

    def pruned(self, variable: str, *keep: str) -> np.ndarray:
        """By [set, *keep], as in `take`: where the variable was left out."""
        shape = (1 if "harmonics" in keep else len(self.sets), *(len(self.axis(name)) for name in keep))
        if not (PRUNED in self.result and variable in WATCHED):
            return np.zeros(shape, bool)
        others = [dim for dim in self.result[PRUNED].dims if dim not in self.result[variable].dims]
        values, is_pruned = self.take(variable, *keep), self._slice(self.result[PRUNED].any(others).variable, keep, {})
        return np.asarray(is_pruned & (values != values))

    def no_orbit_text(self, dims: Collection[str]) -> str:
        """Why a cell along these dimensions may have no orbit."""
        if "root" in dims:
            return "no such orbit"
        return _NO_DESIGN.get(self.result.attrs.get("solve_start", ""), self.impact_text)

    @property
    def impact_text(self) -> str:
        return "apoapsis below periapsis, or no orbit" if self.is_paired else IMPACT

    def _slice(self, variable: xr.Variable, keep: tuple[str, ...], held: Mapping[str, int]) -> np.ndarray:
        kept = [self.dim_of(name) for name in keep]
        places: dict[Any, Any] = {dim: self.index(str(dim)) for dim in variable.dims if dim not in kept}
        places |= {**held, **{dim: self._shown(dim) for dim in kept if dim in variable.dims}}
        sizes = {dim: len(range(self.result.sizes[dim])[self._shown(dim)]) for dim in kept}  # it may lack a setting
        if "harmonics" in kept:
            return variable.isel(places).load().set_dims(sizes).values[None]
        each = (places | ({"harmonics": k} if "harmonics" in places else {}) for k in self.sets)
        return np.stack([variable.isel(place).load().set_dims(sizes).values for place in each])

    def held_text(self, variable: str, *keep: str) -> str:
        """The fixed slice, such as "altitude = 100 km, ω = 270°, Ω averaged"."""
        dims, kept = self.result[variable].dims, [self.dim_of(name) for name in keep]
        parts = [self.at_text(dim, self.index(dim)) for dim in (*_DIMS, "root") if dim in dims and dim not in kept]
        averaged = FAMILY_OF[variable].averaged if variable in FAMILY_OF else ANGLES
        parts += [f"{_symbol(name)} averaged" for name in averaged if name not in dims]
        if variable in WATCHED and (start := self.result.attrs.get("solve_start")):
            parts.append(f"tuned {_DESIGNS[start]} starts")
        return ", ".join(parts)

    def at_text(self, dim: str, index: int) -> str:
        """Such as "altitude = 100 km"."""
        name = self.as_given(dim)
        return f"{self.symbol(dim)} = {PLAIN.value(name, self.result[name].values[index], digits=6)}"

    def symbol(self, dim: str) -> str:
        return _symbol(self.as_given(dim))


def _symbol(coordinate: str) -> str:
    if coordinate in ("a", "e", "i"):
        return coordinate
    return (coordinate in AXES and AXES[coordinate].symbol) or PLAIN.name(coordinate)
