"""A result's cells, as a choice sees them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.engine.cell_dims import cell_dims, family_of, roots_of
from sweep.engine.scheduling.chunks import boxes
from sweep.errors import InputError
from sweep.labels import quantity
from sweep.reporting.shares import OnProgress, no_progress
from sweep.study.choice import HELD, LABELLED, PRUNED, Choice, as_numbers
from sweep.study.keys import stored_study

_CELLS_AT_ONCE = 2_000_000
_READ_WHOLE = 4_000_000  # values of a variable

Box = tuple[slice, ...]


def stored_choice(result: xr.Dataset) -> Choice | None:
    """That of its grid file, if it has one, and still has all that this names."""
    choice = stored_study(result.attrs).choice
    return choice if choice and all(name in result.variables for name in choice.names) else None


class Part(NamedTuple):
    """Some cells. Each array broadcasts to their shape."""

    box: Box
    shape: tuple[int, ...]
    values: Mapping[str, np.ndarray]  # by name
    meets: list[np.ndarray]  # by requirement
    has_aims: list[np.ndarray]  # by aim: whether it has a value
    is_orbit: np.ndarray  # false in the places left over along `root`; or underground, if no variable is named
    is_pruned: np.ndarray

    def is_left_out(self, name: str) -> np.ndarray:
        """Where it was not computed."""
        return self.is_pruned & (self.values[name] != self.values[name]) if self.is_pruned.any() else self.is_pruned

    @property
    def feasible(self) -> np.ndarray:
        return reduce(np.logical_and, self.meets, np.ones(self.shape, bool))

    @property
    def can_be_chosen(self) -> np.ndarray:
        return reduce(np.logical_and, self.has_aims, self.feasible & self.is_orbit)


class Cells:
    """Making one checks the choice against the result, and reads nothing."""

    def __init__(self, result: xr.Dataset, choice: Choice) -> None:
        self.result, self.choice = result, choice
        variables, coordinates = (
            {str(name): tuple(map(str, values.dims)) for name, values in some.items()}
            for some in (result.data_vars, result.coords)
        )
        self.dims = cell_dims(choice, variables, coordinates)
        if texts := [name for name in choice.names if name not in LABELLED and result[name].dtype.kind not in "fiubM"]:
            raise InputError(f"{texts[0]} is text, and cannot be compared. Choose by a number.")
        self.shape = tuple(result.sizes[dim] for dim in self.dims)
        self.family = family_of(choice, variables, self.dims)
        masks = [name for name in variables if result[name].dtype == bool or quantity(name).dtype == "bool"]
        choice.check_requirements(masks, self.labels)

        roots = roots_of(self.family.variables[0]) if self.family else ""
        fits = (name for name, own in variables.items() if {*own} <= {*self.dims})
        self.variables = [name for name in fits if "root" not in variables[name] or roots_of(name) == roots]
        self.requirements = choice.requirements(is_held=HELD.name in self.variables)
        is_named = any("harmonics" in variables.get(name, ()) for name in choice.names)
        firsts = self.family.variables if self.family and ("root" in self.dims or not is_named) else ()
        self.witness = [name for name in firsts if name in self.variables][:1]  # which is NaN where there is no orbit

    @property
    def sizes(self) -> dict[str, int]:
        return dict(zip(self.dims, self.shape, strict=True))

    @property
    def labels(self) -> list[str]:
        return list(map(str, np.atleast_1d(self.result["harmonics"].values))) if "harmonics" in self.result else []

    @property
    def days(self) -> float:
        """For which its orbits were followed: by a grid, by `orbit`, or by `propagate` or `fly`."""
        for name in ("days", "day"):
            if name in self.result and self.result[name].size:
                return float(self.result[name].max())
        return self.choice.shortest_span(self.result.coords, float(self.result.attrs.get("solve_days", np.inf)))

    @property
    def beyond_the_span(self) -> str:
        """Why a requirement cannot be judged from this result, with the cure; or else ""."""
        return self.choice.beyond_the_span(self.days, self.result.dims)

    def parts(self, on_progress: OnProgress = no_progress, also: tuple[str, ...] = ()) -> Iterator[Part]:
        """All the cells, in boxes that are made of whole chunks. The variables `also` are read too."""
        done = 0
        for box in boxes(self.shape, self._box_shape()):
            part = self.part(box, also)
            yield part
            done += prod(part.shape)
            on_progress(done / prod(self.shape))

    def part(self, box: Box, also: tuple[str, ...] = ()) -> Part:
        choice, places = self.choice, dict(zip(self.dims, box, strict=True))
        names = dict.fromkeys([*choice.names, *(each.name for each in self.requirements), *self.witness, *also])
        some = {name: self.result[name].variable.isel(places, missing_dims="ignore") for name in names}
        read = xr.Dataset({f"_{name}": each.to_base_variable() for name, each in some.items()}).load()  # all together
        values = {name: read[f"_{name}"].variable.set_dims(self.dims).values for name in names}
        return Part(
            box=box,
            shape=tuple(len(range(size)[each]) for size, each in zip(self.shape, box, strict=True)),
            values=values,
            meets=[each.is_met(values[each.name]) for each in self.requirements],
            has_aims=[~np.isnan(values[name]) for name in choice.aims],
            is_orbit=~np.isnan(values[self.witness[0]]) if self.witness else np.ones((), bool),
            is_pruned=self._pruned()[box] if PRUNED in self.result else np.zeros((), bool),
        )

    def fails(self, part: Part) -> list[np.ndarray]:
        """By requirement: where it is known to fail."""
        return [~(meets | part.is_left_out(x.name)) for x, meets in zip(self.requirements, part.meets, strict=True)]

    def count_undecided(self) -> int:
        """The pruned cells that lack something which the choice names, and are not known to fail."""
        count = 0
        for part in self.parts() if PRUNED in self.result else ():
            is_open = reduce(np.logical_or, map(part.is_left_out, part.values))
            count += int(np.count_nonzero(reduce(np.logical_and, (~each for each in self.fails(part)), is_open)))
        return count

    def at(self, places: np.ndarray, names: Iterable[str]) -> dict[str, np.ndarray]:
        """Some variables or coordinates, at these flat indices. A large one on disk is read cell by cell, or netCDF
        would read all that lies between."""
        indices, found = dict(zip(self.dims, np.unravel_index(places, self.shape), strict=True)), dict[str, Any]()
        for name in names:
            whole = self.result[name].variable.to_base_variable()
            own = {dim: xr.Variable("cell", at) for dim, at in indices.items() if dim in whole.dims}
            if not len(places):
                found[name] = xr.Variable("cell", np.empty(0, whole.dtype))
            elif whole.chunks or whole.size <= _READ_WHOLE:
                found[name] = (whole if whole.chunks else whole.compute()).isel(own).set_dims({"cell": len(places)})
            else:
                cells = [whole.isel({dim: int(at[k]) for dim, at in own.items()}).values for k in range(len(places))]
                found[name] = xr.Variable("cell", np.array(cells))
        read = xr.Dataset(found).compute()  # all together, so that a lazy result computes each block once
        return {name: read[name].values.copy() for name in found}

    def are_pruned(self, places: np.ndarray) -> np.ndarray:
        return self._pruned().ravel()[places] if PRUNED in self.result else np.zeros(len(places), bool)

    def _pruned(self) -> np.ndarray:
        """For each cell, whether any was that it stands for. A result that has the mask is small."""
        mask = self.result[PRUNED].variable
        return mask.any([dim for dim in mask.dims if dim not in self.dims]).set_dims(self.sizes).values

    def scores(self, part: Part) -> list[np.ndarray]:
        """By aim, as floats of which the least is best."""
        numbers = {name: as_numbers(part.values[name]) for name in self.choice.aims}
        return [np.broadcast_to(x if name in self.choice.minimize else -x, part.shape) for name, x in numbers.items()]

    def places(self, part: Part, which: np.ndarray) -> np.ndarray:
        """From flat indices in the part to those among all the cells."""
        within = np.unravel_index(which, part.shape)
        return np.ravel_multi_index([k + each.start for k, each in zip(within, part.box, strict=True)], self.shape)

    def _box_shape(self) -> tuple[int, ...]:
        widest = max((self.result[name] for name in self.choice.names), key=lambda each: each.size)
        stored = {dim: lengths[0] for dim, lengths in widest.variable.chunksizes.items()}
        stored = stored or widest.encoding.get("preferred_chunks", {})
        box = [min(stored.get(dim, 1), size) for dim, size in zip(self.dims, self.shape, strict=True)]
        if prod(box) > 4 * _CELLS_AT_ONCE:
            box = [1] * len(box)
        for k in reversed(range(len(box))):
            box[k] = min(box[k] * max(_CELLS_AT_ONCE // prod(box), 1), self.shape[k])
        return tuple(box)
