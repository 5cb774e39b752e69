"""What a result says about itself: its coordinates, attributes and cautions."""

import hashlib
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sweep._version import __version__
from sweep.engine.families import ELEMENTS, RATES
from sweep.engine.grid import Grid
from sweep.engine.result.concerns import as_sentences, concern_attributes, concerns_of
from sweep.engine.result.stored_sets import as_attribute
from sweep.gravity.body import BUILT_IN, Body, built_in
from sweep.gravity.dating import frame_attributes
from sweep.gravity.equipping import spacecraft_attributes
from sweep.inputs import limits
from sweep.inputs.area import Area
from sweep.inputs.fleet import Fleet
from sweep.labels import labels
from sweep.reporting.notes import say_once
from sweep.reporting.shares import no_progress
from sweep.reporting.tables import on_day
from sweep.sky.epochs import read_epoch
from sweep.study.apsides import PAIR, is_paired, shapes
from sweep.study.axes import DIMENSIONS, dimension_of, nodes_of
from sweep.trust.spacecraft import decay_note

if TYPE_CHECKING:
    import xarray as xr

FORMAT_VERSIONS = (1, 2, 3, 4)
"""A result has the lowest that holds it. 2 may have the pair of apsides as dimensions, in place of a and e. 3 may have
dimensions that are not elements, such as epoch; and its followed variables may lack e or i, which were solved for.
4 may have numbers of its tables as dimensions, `repeat` in place of a, the coordinate `ltdn`, or a search."""


class Coordinate(NamedTuple):
    dims: tuple[str, ...]
    values: np.ndarray
    labels: dict[str, str]


def coordinates(grid: Grid) -> dict[str, Coordinate]:
    values = {"harmonics": np.array([model.label for model in grid.models], object), **grid.axes, **grid.settings.axes}
    if "root" in grid.sizes:
        values["root"] = np.arange(grid.solve.max_roots, dtype="int32")
    coords = {name: Coordinate((name,), axis, labels(name)) for name, axis in values.items()}
    if is_paired(grid.axes):
        pairs = zip(("a", "e"), shapes(grid.axes, grid.body.surface_radius), strict=True)
        coords |= {name: Coordinate(PAIR, table, labels(name)) for name, table in pairs}
    if "ltan" in grid.axes:
        nodes = nodes_of(grid.models[0], grid.axes["ltan"], grid.axes["epoch"])
        coords["raan"] = Coordinate(("ltan", "epoch"), nodes, labels("raan"))
    for name, axis in grid.other_coordinates.items():
        coords[name] = Coordinate((dimension_of(name, grid.axes),), axis, labels(name))
    return coords


def as_stored(values: np.ndarray, about: Mapping[Any, Any]) -> tuple[np.ndarray, dict[str, Any]]:
    """A coordinate and its attributes, as Zarr and netCDF hold them. Dates become numbers, which xarray turns back."""
    if values.dtype.kind != "M":
        return values, dict(about)
    as_numbers = {"units": "microseconds since 1970-01-01", "calendar": "proleptic_gregorian"}
    return values.astype("datetime64[us]").astype("int64"), {**about, **as_numbers}


def second_coordinates(coords: Mapping[Any, Any], dims: Collection[Any]) -> list[str]:
    """Those that lie along these dimensions, and are not themselves dimensions."""
    return [
        name
        for name in ("a", "e", "raan", *DIMENSIONS)
        if name in coords and name not in dims and {*coords[name].dims} <= {*dims}
    ]


def selectable_by_altitude(result: "xr.Dataset") -> "xr.Dataset":
    """An older xarray selects only on a coordinate that has an index, so there each second one is given one."""
    for name in (name for name in DIMENSIONS if name in result.coords):
        try:
            result.coords.to_dataset().sel({name: slice(None)})
        except KeyError:
            result = result.set_xindex(name)
    return result


def attributes_of(grid: Grid, *, says_notes: bool = True) -> dict[str, Any]:
    """The result's attributes. Its notes are also logged, unless the caller is to give them after the result."""
    concerns = concerns_of(grid)
    spacecraft = _spacecraft_attributes(grid)
    notes = [
        *_ending_notes(grid),
        *grid.notes,
        *_averaging_notes(grid),
        *_phase_notes(grid),
        *_sampling_notes(grid),
        *_decay_notes(grid, spacecraft),
    ]
    notes += as_sentences(concerns)
    for note in notes if says_notes else ():
        say_once(note)
    attributes = {
        "title": grid.title or grid.name,
        "format_version": _format_version(grid),
        "sweep_version": __version__,
        **frame_attributes(grid.models[0]),
        **body_attributes(grid.body),
        **{f"regions_{key}": float(value) for key, value in grid.settings.regions},
        "solve_days": grid.settings.longest_span,
        "solve_method": grid.solve.method_used,
        "solve_start": grid.solve.start if grid.request.aim else None,
        **_from_watchers(grid),
        **spacecraft,
        "notes": "\n".join(notes),
        **concern_attributes(concerns),
        "highest_peak": grid.body.surroundings.highest_peak or None,
        "sets": as_attribute(grid.models),
        "grid_file": grid.text,
        "grid_folder": grid.folder or None,
    }
    varying = {*grid.axes, *(dim.removeprefix("spacecraft_") for dim in grid.settings.axes)} - {"solve_days"}
    return {key: value for key, value in attributes.items() if value is not None and key not in varying}


def _format_version(grid: Grid) -> int:
    searches = grid.choice and grid.choice.model_fields_set & {"refine", "prune", "verify"}
    if searches or grid.settings.axes or {"repeat", "longitude"} & {*grid.axes} or "ltdn" in grid.other_coordinates:
        return 4
    if grid.request.aim or not {*grid.axes} <= {*ELEMENTS, *PAIR}:
        return 3
    return 2 if is_paired(grid.axes) else 1


def _spacecraft_attributes(grid: Grid) -> dict[str, Any]:
    """Of all the sets together, if anything is followed."""
    found: dict[str, Any] = {}
    for model in grid.models if any(family.follows for family in grid.families) else ():
        first = model.first_date
        last = read_epoch(grid.axes["epoch"][-1]).date if "epoch" in grid.axes else first
        found |= spacecraft_attributes(model, first, last + grid.settings.longest_span)
    return found


def _ending_notes(grid: Grid) -> list[str]:
    """On the craft of a fleet's file, in the first set and from the first date."""
    fleet = grid.settings.of(Fleet)
    if not (fleet and fleet.members and grid.watchers):
        return []
    from sweep.theory.watchers.members import followed_members  # the theory is slow to load

    days, is_flown = grid.settings.longest_span, grid.request.is_flown
    found = followed_members(grid.models[0], fleet.members, days, is_flown, no_progress)
    if not (count := np.isfinite(found.lifetime).sum()):
        return []
    first = f"{found.names[found.lifetime.argmin()]}, {on_day(found.lifetime.min())}"
    return [f"Caution: of the file's craft, {count} END within the span, and count until then. The first is {first}."]


def _phase_notes(grid: Grid) -> list[str]:
    """An area that goes all round has every phase in it."""
    area = grid.settings.of(Area)
    has_gaps = "revisit_max" in grid.variables and area is not None and area.width < 360
    if not (has_gaps or ("repeat" in grid.axes and "max_gap" in grid.variables)):
        return []
    return [
        "Where a track repeats, the gaps depend on its phase: on where it lies between its neighbours. These are for "
        "a start at mean anomaly 0. 'sweep orbit' tries other phases."
    ]


def _sampling_notes(grid: Grid) -> list[str]:
    model, lowest = grid.models[0], np.nanmin(grid.axes.get("a", grid.models[0].surface))
    is_long = model.mean_motion(lowest) / 360 * grid.settings.longest_span > limits.UNSAMPLED_REVOLUTIONS
    area = grid.settings.of(Area)
    if not (is_long and area and {"coverage", "coverage_worst", "coverage_one_lost"} & {*grid.variables}):
        return []
    return [
        f"Over more than {limits.UNSAMPLED_REVOLUTIONS} revolutions, the coverage by a fleet or a high orbit is from "
        f"{limits.SAMPLED_INSTANTS:,} instants, which is good to 0.004. Gaps are never sampled."
    ]


def _decay_notes(grid: Grid, spacecraft: Mapping[str, Any]) -> list[str]:
    if "atmosphere" not in spacecraft:
        return []
    model = next(model for model in grid.models if model.has_drag)
    if grid.request.hold:
        cure = "Run it with weather = 'high' too."
        return [decay_note(model, spacecraft.get("weather", ""), cure, what="The fuel against drag")]
    return [decay_note(model, spacecraft.get("weather", ""), "lifetime_earliest and lifetime_latest are its ends.")]


def body_attributes(body: Body) -> dict[str, Any]:
    field = body.field
    return {
        "body": body.name,
        "gm": field.gm,
        "reference_radius": field.radius,
        "surface_radius": body.surface_radius,
        "spin": body.spin,
        "year": body.year,
        "k2": body.k2,
        **{f"primary_{key}": value for key, value in (vars(body.primary) if body.primary else {}).items()},
        "field": field.name,
        "field_source": field.source,
        "field_sha256": field.checksum,
    }


def is_built_in(attributes: Mapping[str, Any]) -> bool:
    """Whether a result's body is one of those, unchanged."""
    return attributes["body"] in BUILT_IN and is_of_body(attributes, built_in(attributes["body"]))


def is_of_body(attributes: Mapping[str, Any], body: Body) -> bool:
    """Whether a result has this body's constants, as far as its release stored them."""
    return all(attributes[key] == value for key, value in body_attributes(body).items() if key in attributes)


def _from_watchers(grid: Grid) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for watcher in grid.watchers:
        if watcher.reads and grid.settings.of(watcher.reads.table):
            found |= grid.settings.attributes_of(watcher.reads.table.section)
        found |= watcher.attributes(grid.models[0], grid.request) if watcher.attributes else {}
    return found | (grid.settings.attributes_of(Fleet.section) if grid.settings.of(Fleet) else {})


def _averaging_notes(grid: Grid) -> list[str]:
    notes = []
    has_node = any("raan" in family.dims for family in grid.families)
    is_all_averaged = not any(family.follows for family in grid.families) and not has_node
    if is_all_averaged and (sets := ", ".join(model.label for model in grid.models if model.order)):
        notes.append(
            f"The node is averaged out, so the tesserals of {sets} add nothing. Rates with a raan axis see them."
        )
    odd = ", ".join(model.label for model in grid.models if model.has_odd_degrees)
    if odd and "frozen" in grid.variables and "argp" not in grid.axes:
        notes.append(
            "With no argp axis, 'frozen' is only the secular condition. Every circular orbit meets it, although the "
            f"odd degrees of {odd} may crash it. Add argp = [90, 270] to find true frozen orbits."
        )
    has_verdicts = {"frozen", "sun_sync", "critical_i", "sun_sync_i"} & {*grid.variables}
    if has_node and has_verdicts and any(model.turns for model in grid.models):
        notes.append(
            "The body turns under the node, so what is frozen, critical or sun-synchronous at one raan "
            "is so for an instant."
        )
    if "ltan" in grid.axes and not all(family.follows for family in grid.families):
        notes.append("With many dates a local time is no one node, so the rates and roots have the node averaged out.")
    if "ltan" in grid.other_coordinates and {*grid.variables} & {*RATES} and any(model.turns for model in grid.models):
        notes.append("The rates keep the node of each ltan, so they hold for an instant. Leave out ltan to average it.")
    return notes


def fingerprint(grid: Grid) -> str:
    """A digest of all that decides the result: the grid, the field and sweep's own code."""
    digest = hashlib.sha256(
        f"{__version__} {_code_digest()} {grid.name} {grid.text} {grid.body}".encode(errors="replace")
    )
    for model in grid.models:
        digest.update(repr(model).encode() + model.c.tobytes() + model.s.tobytes())
    for table in grid.settings.tables.values():  # which have the checksums of their files
        digest.update(repr(table.attributes).encode(errors="replace"))
    return digest.hexdigest()[:20]


@cache
def _code_digest() -> str:
    package = Path(__file__).parents[2]
    sources = sorted([*package.rglob("*.py"), *package.glob("air/data/*")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
