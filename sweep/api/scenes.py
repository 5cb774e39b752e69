"""From what `orbit`, `propagate` or `fly` has returned, or a selection from that, to the scene of its pictures."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from sweep.choosing.wording import AS_TYPED, PLAIN
from sweep.design.scene import ATTRIBUTE, Globe, OrbitScene, Timeline, Trajectory, as_text, scene_of
from sweep.engine.result.stored_sets import as_attribute, node_averaged_model
from sweep.errors import InputError
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.reporting.tables import on_day
from sweep.sky.epochs import read_epoch
from sweep.sky.real_sky import RealSky, into_axes
from sweep.theory.coverage.areas import GroundMap
from sweep.theory.coverage.geometry import Plotted
from sweep.theory.elements import short_period
from sweep.theory.elements.kepler import State
from sweep.theory.elements.subpoints import Subpoint
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.starts import Starts
from sweep.theory.watchers.ephemeris import Ephemeris
from sweep.theory.watchers.track import osculating_of
from sweep.trust.sampling import spread

_MOST_ORBITS = 12
_WIDEST_STEP = 20  # revolutions between two states, over which the count of them is still sure
_ROWS_A_DAY, _MOST_ROWS = 2, 20_000


def attributes_for_pictures(body: Body, model: Model) -> dict[str, str]:
    """Of `propagate` and `fly`: what is needed to fill in the path between two days."""
    constants = {"gm": model.gm, "reference_radius": model.radius, "surface_radius": model.surface, "spin": model.spin}
    zonal = replace(model, c=model.c[:, :1], s=model.s[:, :1])
    about = constants | {"sets": as_attribute([zonal]), "flattening": model.flattening, "body": body.name}
    return {ATTRIBUTE: json.dumps(about)}


def solutions_attribute(scenes: list[OrbitScene], featured: int, result: xr.Dataset) -> dict[str, str]:
    """Of `orbit`."""
    return {ATTRIBUTE: as_text({"featured": featured + 1, "solutions": scenes, "orbits": _marks(result)})}


def _marks(result: xr.Dataset) -> list[list[float]]:
    """Numbers that tell the solutions from those of another call."""
    return [result[name].values.ravel().tolist() for name in ("a", "e", "i") if name in result.variables]


def one_solution(result: xr.Dataset) -> tuple[xr.Dataset, OrbitScene]:
    """The one that is selected, or else the one that the reply features."""
    stored, numbers = json.loads(result.attrs[ATTRIBUTE]), result["solution"].values.ravel().tolist()
    number = stored["featured"] if stored["featured"] in numbers else numbers[0]
    own = result.isel(solution=numbers.index(number)) if "solution" in result.dims else result
    is_its_own = len({*numbers}) == len(numbers) and 0 < number <= len(stored["solutions"])
    if is_its_own and len(marks := _marks(own)) == len(stored["orbits"]):
        is_its_own = np.allclose(np.ravel(marks), [each[number - 1] for each in stored["orbits"]], equal_nan=True)
    if not is_its_own:
        raise InputError("ds joins orbits from several calls, and has the paths of just one. Draw each call's own.")
    return own, scene_of(stored["solutions"][number - 1])


def ground_of(solution: xr.Dataset) -> GroundMap | None:
    if "ground_coverage" not in solution or "ground_revisit" not in solution:
        return None
    dims = "ground_latitude", "ground_longitude"
    maps = solution[["ground_coverage", "ground_revisit"]]
    maps = maps.expand_dims([dim for dim in dims if dim not in maps.dims]).transpose(*dims)
    if maps["ground_coverage"].isnull().all():
        return None
    latitude, longitude = (np.radians(maps[dim].values) for dim in dims)
    return GroundMap(latitude, longitude, maps["ground_coverage"].values, maps["ground_revisit"].values / 24)


def ground_track_of(model: Model, states: np.ndarray, days: np.ndarray) -> Subpoint:
    """`states` are by [orbit, day, 6], in users' axes."""
    return Globe.of("", model).under(_places(model, states, days), days)


def _places(model: Model, states: np.ndarray, days: np.ndarray) -> np.ndarray:
    return into_axes(model.sky.axes_of_day(days), states[..., :3]) if model.sky else states[..., :3]


def names_of(values: xr.DataArray, which: Iterable[int]) -> list[str]:
    """Where the values with these flat indices are."""
    places = (np.unravel_index(k, values.shape) for k in which)
    along = {str(dim): _as_plain(values[dim].values) for dim in values.dims}

    def words(dim: str, index: Any) -> str:
        label = along[dim][index]
        return label if dim in ("site", "member") else PLAIN.amount(dim.removeprefix("initial_"), label)

    told = [dim for dim, labels in along.items() if len(labels) > 1 or values.ndim == 1]
    return [", ".join(words(dim, k) for dim, k in zip(along, place, strict=True) if dim in told) for place in places]


def _as_plain(labels: np.ndarray) -> list[Any]:
    return list(labels) if labels.dtype.kind == "M" else labels.tolist()


class Histories:
    """What `propagate` or `fly` returned. Of many orbits, it has some that are spread among them."""

    def __init__(self, result: xr.Dataset) -> None:
        about, label = json.loads(result.attrs[ATTRIBUTE]), result.attrs["harmonics"]
        self._model = replace(node_averaged_model(about, label), flattening=about["flattening"])
        self._globe = Globe.of(about["body"], self._model)
        date = result.attrs.get("epoch", "")
        if date:
            sky = RealSky(about["body"].removesuffix("-inpe"), read_epoch(date), self._model.spin_rate())
            self._dated = replace(self._model, sky=sky)
        else:
            self._dated = self._model
        if "day" not in result.dims:
            result = result.expand_dims("day") if "day" in result.coords else result.expand_dims(day=[0.0])
        self._result = result.isel(day=np.unique(result["day"].values, return_index=True)[1])
        self.days = self._result["day"].values
        like = max(self._result.data_vars.values(), key=lambda each: each.ndim)
        self._like = like.isel(day=0, drop=True, missing_dims="ignore")
        count = self._like.size
        self._some = spread(count, _MOST_ORBITS)
        self._names = self.labels(self._some)
        parts = [about["body"].capitalize(), label, f"from {date.removesuffix('T00:00:00 UTC')}" if date else ""]
        self.forces = ", ".join(filter(None, parts))
        self.heading = self.forces + (f", {len(self._some)} of its {count:,} orbits" if count > _MOST_ORBITS else "")
        self._is_flown = "vx" in result or "escaped" in result

    def labels(self, which: Sequence[int] | np.ndarray) -> list[str]:
        """Of these orbits. Those that have no coordinates are told by the first elements in which they differ."""
        names = names_of(self._like, which) if self._like.size > 1 else [""]
        if self._like.indexes or not {*HISTORY} <= {*self._result.variables}:
            return names
        firsts = {name: self._every(name)[:, 0] for name in HISTORY}
        differing = [name for name, x in firsts.items() if np.fmax.reduce(x) - np.fmin.reduce(x) > 1e-9][:2]
        starts = (AS_TYPED.amounts({name: firsts[name][k] for name in differing}) for k in which)
        return [f"{name}: {start}".strip(": ") for name, start in zip(names, starts, strict=True)]

    def timelines(self, series: dict[str, np.ndarray]) -> list[Timeline]:
        return [
            Timeline(name, self.days, {key: values[k] for key, values in series.items()}, self._ending(k))
            for k, name in enumerate(self._names)
        ]

    def _ending(self, k: int) -> str:
        day = self.values("lifetime")[k, 0] if "lifetime" in self._result else np.inf
        if not day <= self.days[-1]:
            return ""
        has_escaped = "escaped" in self._result and self.values("escaped")[k, 0]
        return f"{'escapes' if has_escaped else 'comes down'} {on_day(day)}"

    def values(self, name: str) -> np.ndarray:
        """By [orbit, day], for those that are drawn."""
        return np.asarray(self._every(name)[self._some])

    def _every(self, name: str) -> np.ndarray:
        if name not in self._result.variables:
            raise InputError(f"ds has lost {name}, which this picture needs. Give it with all its variables.")
        sizes = {**self._like.sizes, "day": len(self.days)}
        return self._result[name].variable.set_dims(sizes).values.reshape(-1, len(self.days))

    def scene(self) -> OrbitScene:
        surface, series = self._model.surface, {}
        if self._is_flown:
            states = np.stack([self.values(name) for name in State._fields], axis=2)
            elements, places = osculating_of(self._dated, states, self.days), _places(self._dated, states, self.days)
            series["height"] = np.linalg.norm(places, axis=2) - surface
            paths = [self._flown(*each) for each in zip(self._names, elements, places, strict=True)]
        else:
            elements = np.stack([self.values(name) for name in HISTORY], axis=2)
            paths = [self._averaged(*each) for each in zip(self._names, elements, strict=True)]
        series |= dict(zip(HISTORY, np.moveaxis(elements, 2, 0), strict=False))
        for name, side in (("periapsis_altitude", -1), ("apoapsis_altitude", 1)):
            series[name] = series["a"] * (1 + side * series["e"]) - surface
        found = [each for each in paths if each]
        return OrbitScene(
            heading=self.heading,
            globe=self._globe,
            timelines=self.timelines(series),
            trajectories=[path for path, _ in found],
            elements="the flight's osculating elements" if self._is_flown else "mean elements",
            assumed=max((assumed for _, assumed in found), default=""),
        )

    def _averaged(self, name: str, elements: np.ndarray) -> tuple[Trajectory, str] | None:
        """`elements` are by [day, element]. Its angles run on, so they can be joined by straight lines."""
        alive, assumed = np.isfinite(elements).all(axis=1), "the craft is taken to start at periapsis"
        if not alive.any():
            return None
        days, elements = self.days[alive], elements[alive]
        start = Starts.of(self._model, *elements[0])
        if len(days) == 1:
            return self._one_revolution(name, start, days[0]), assumed
        rows = np.linspace(days[0], days[-1], int(np.clip(_ROWS_A_DAY * np.ptp(days), 8, _MOST_ROWS)) + 1)
        fine = np.column_stack([np.interp(rows, days, each) for each in elements.T])
        return Trajectory(name, self._table(start, rows, fine)), assumed

    def _flown(self, name: str, elements: np.ndarray, places: np.ndarray) -> tuple[Trajectory, str] | None:
        """It passes through the states, unless those are too far apart."""
        if not (alive := np.isfinite(places).all(axis=1)).any():
            return None
        days, elements, places = self.days[alive], elements[alive], places[alive]
        if not np.isfinite(elements).all():  # it leaves on a hyperbola
            table = Plotted.through(days, places, np.empty(0)).table
            return (Trajectory(name, table), "its states are joined by straight lines") if len(days) > 1 else None
        start = Starts.of(self._model, *elements[0])
        steps = np.diff(days) * self._model.mean_motion(start.a[0]) / 360
        if count := int(np.r_[steps <= _WIDEST_STEP, False].argmin()):
            return Trajectory(name, self._table(start, days[: count + 1], elements[: count + 1])), ""
        field = self._model.with_field_alone(self._model.c, self._model.s)
        mean = short_period.to_mean(field, start.elements) if field.c.any() else start.elements
        start = Starts.of(self._model, *np.where(np.isfinite(mean), mean, start.elements))
        return self._one_revolution(name, start, days[0]), "from its first state, since the days are far apart"

    def _table(self, start: Starts, days: np.ndarray, elements: np.ndarray) -> np.ndarray:
        return np.asarray(Ephemeris(self._model, start, days, elements[None], np.full(1, np.inf)).ellipses[0])

    def _one_revolution(self, name: str, start: Starts, day: float) -> Trajectory:
        period = 360 / self._model.mean_motion(start.a[0])
        return Trajectory.drifting(name, self._model, start, np.linspace(day, day + period, 3))
