"""A study's tables of settings. Any single number of one may be an axis, such as site.min_elevation under [grid]."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from sweep.errors import InputError, located, quoted, suggest
from sweep.inputs import limits
from sweep.inputs.area import Area
from sweep.inputs.budget import Budget
from sweep.inputs.fleet import Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.options import OptionTable, tables_in, with_each, with_keys
from sweep.inputs.site import Sites
from sweep.inputs.solve import Regions, Solve
from sweep.inputs.spacecraft import SpacecraftKeys
from sweep.inputs.typed_numbers import whole_number
from sweep.labels import SETTING_DIMS, TABLES
from sweep.study.ranges import axis_values, read_axis, value_text
from sweep.theory.aim import Aim
from sweep.theory.watchers import READS, WATCHED
from sweep.theory.watchers.request import Request, SomeTable

_MASK_OF = {"e_drift": "frozen", "i_dot": "frozen", "sun_sync": "sun_sync"}
_OF_ONE_WATCHER = READS.keys() - {Hold.section}  # a hold changes the orbit, and so all that is watched


@dataclass(frozen=True, eq=False)
class Settings:
    tables: Mapping[str, OptionTable]  # by section. Where numbers are axes, the first variant that is valid
    axes: Mapping[str, np.ndarray]  # by dimension, such as site_min_elevation
    variants: Mapping[str, np.ndarray]  # by section: a table at each point of its axes, or None where that is not valid
    given: Mapping[str, Any]  # by section: its keys, as they were written

    def of(self, kind: type[SomeTable]) -> SomeTable | None:
        table = self.tables.get(kind.section)
        return table if isinstance(table, kind) else None

    @property
    def solve(self) -> Solve:
        return self.of(Solve) or Solve()

    @property
    def regions(self) -> Regions:
        return self.of(Regions) or Regions()

    @property
    def spacecraft(self) -> SpacecraftKeys:
        return self.of(SpacecraftKeys) or SpacecraftKeys()

    @property
    def of_watchers(self) -> dict[str, OptionTable]:
        """The tables that are given of those that watchers read, by section."""
        return {section: table for section, table in self.tables.items() if section in READS}

    def every(self, kind: type[SomeTable]) -> list[SomeTable]:
        """Each valid variant of a table; or the table alone; or none."""
        tables = self.variants[kind.section].flat if kind.section in self.variants else [self.of(kind)]
        return [table for table in tables if isinstance(table, kind)]

    @property
    def ends_in_reentry(self) -> bool:
        return any(budget.disposal == "reentry" for budget in self.every(Budget))

    @property
    def longest_span(self) -> float:
        return max(each.span for each in self.every(Solve))

    def dims_of(self, section: str) -> list[str]:
        return [dim for dim in self.axes if SETTING_DIMS[dim].section == section]

    def dims_for(self, variable: str, *, is_followed: bool) -> tuple[str, ...]:
        """Those of its axes on which a variable depends."""
        return tuple(dim for dim in self.axes if self._depends(variable, is_followed, *SETTING_DIMS[dim]))

    def _depends(self, variable: str, is_followed: bool, section: str, key: str) -> bool:
        watcher = WATCHED.get(variable)
        if section == Regions.section:
            return variable == _MASK_OF[key]
        if section in _OF_ONE_WATCHER:
            if not (watcher and watcher.reads and watcher.reads.table.section == section):
                return False
            return not watcher.depends_on or key in watcher.depends_on(self.tables[section])
        if section == Fleet.section and key in ("craft", "phasing"):
            return bool(watcher and watcher.depends_on_longitude)
        if (section, key) == (Solve.section, "keep_every"):
            return bool(watcher and watcher.name == "keeping")
        if section in (Hold.section, Fleet.section):
            return is_followed and not variable.startswith("tuned_")
        return is_followed

    @property
    def outer_sections(self) -> list[str]:
        """The tables with axes for whose variants a block is computed afresh. The rest share one orbit."""
        return [section for section in self.variants if section not in _OF_ONE_WATCHER]

    def at(self, places: Mapping[str, tuple[int, ...]]) -> "Settings | None":
        """With one variant of some tables, by section. None if one of those is not valid."""
        tables = {section: self.variants[section][index] for section, index in places.items()}
        return None if None in tables.values() else replace(self, tables={**self.tables, **tables})

    def at_values(self, cell: Mapping[str, Any]) -> "Settings":
        """With the variants that are nearest to a cell's coordinates. An axis that it lacks is at its first value."""
        index = {dim: int(np.argmin(abs(values - cell.get(dim, values[0])))) for dim, values in self.axes.items()}
        return (
            self.at({section: tuple(index[dim] for dim in self.dims_of(section)) for section in self.variants}) or self
        )

    @property
    def first_variant(self) -> "Settings":
        return replace(self, axes={}, variants={})

    def narrowed(self, values: Mapping[str, float]) -> "Settings":
        """Read afresh, with just one value along some axes. It may lie between their own."""
        return read_settings(self.given, {**self.axes, **values}, str)

    def with_files(self, folder: Path, place_of: Callable[[str], str] = str) -> "Settings":
        """With the files that its tables name read. A relative path is looked for in `folder`."""
        found = self
        for section in self.tables:
            with located(place_of(section)):
                found = found.with_each(section, lambda table: table.with_files(folder))
        return found

    def with_each(self, section: str, change: Callable[[Any], OptionTable]) -> "Settings":
        """With a table changed, in each of its variants."""
        variants = dict(self.variants)
        if section in variants:
            variants[section] = variants[section].copy()
            variants[section].flat[:] = [table and change(table) for table in variants[section].flat]
        return replace(self, tables={**self.tables, section: change(self.tables[section])}, variants=variants)

    def request(self, watchers: tuple[str, ...], **changes: Any) -> Request:
        """What it asks of the orbits that are followed for these watchers."""
        solve, hold = self.solve, self.of(Hold)
        repeats = solve.repeat is not None
        aim = Aim(solve.is_frozen, solve.is_sun_sync, solve.span, hold, repeats, solve.is_stationary)
        request = Request(
            days=solve.span,
            watchers=watchers,
            is_flown=solve.method_used == "flight",
            hold=hold,
            aim=aim if solve.solved else None,
            fleet=self.of(Fleet),
            tables={section: table for section, table in self.tables.items() if section in _OF_ONE_WATCHER},
            variants={section: each for section, each in self.variants.items() if section in _OF_ONE_WATCHER},
            keep_every=solve.keep_every,
        )
        return replace(request, **changes)

    def attributes_of(self, section: str) -> dict[str, Any]:
        """For a result: a table in words, and by its keys."""
        found = self.tables[section].attributes
        return found | {section: found[section] + self.words_for_axes(section)}

    def words_for_axes(self, section: str) -> str:
        """To follow a table's own words, which are those of its first variant."""
        ends = {SETTING_DIMS[dim].key: map(value_text, self.axes[dim][[0, -1]]) for dim in self.dims_of(section)}
        ranges = [f"{key} is an axis, from {first} to {last}" for key, (first, last) in ends.items()]
        return f" (but {', and '.join(ranges)})" if ranges else ""


def split_off_axes(grid: Any) -> tuple[Any, dict[str, Any]]:
    """The keys of [grid] without those that are numbers of other tables; and those, unread, by their dimensions."""
    if not isinstance(grid, Mapping):
        return grid, {}
    elements, axes = {}, {}
    for key, value in grid.items():
        name = str(key).strip().lower()
        if name in (*TABLES, "body") and isinstance(value, Mapping):
            named = _by_their_paths(name, value)
        elif "." in name or name in SETTING_DIMS:
            named = {name: value}
        else:
            elements[key], named = value, {}
        for path, values in named.items():
            if (dim := path.replace(".", "_")) not in SETTING_DIMS:
                known = [f"{section}.{key}" for section, key in SETTING_DIMS.values()]
                near = [each for each in known if each.partition(".")[0] == path.partition(".")[0]] or known
                raise InputError(f"grid: {quoted(path)} is not a number that can be an axis. {suggest(path, near)}")
            if dim in axes:
                raise InputError(f"grid: {path} is given twice. Keep one.")
            axes[dim] = values
    return elements, axes


def _by_their_paths(path: str, value: Any) -> dict[str, Any]:
    """A table's keys, by names such as budget.drop_off.i. Any other table within it is a range."""
    if not isinstance(value, Mapping) or ("." in path and path != "budget.drop_off"):
        return {path: value}
    inner = (_by_their_paths(f"{path}.{str(key).strip().lower()}", each) for key, each in value.items())
    return {name: each for some in inner for name, each in some.items()}


def read_settings(given: Mapping[str, Any], unread_axes: Mapping[str, Any], place_of: Callable[[str], str]) -> Settings:
    """`given` has the keys of each table that is given, by section. `place_of` names a key in a message."""
    axes = {dim: _values_of(dim, unread_axes[dim]) for dim in SETTING_DIMS if dim in unread_axes}
    if (count := prod(map(len, axes.values()))) > limits.VARIANTS:
        raise InputError(
            f"grid: the axes {', '.join(axes)} make {count:,} variants; the limit is {limits.VARIANTS:,}. Take fewer."
        )
    tables, variants = {}, {}
    for section, kind in TABLES.items():
        keys = given.get(section)
        own = {SETTING_DIMS[dim].key: values for dim, values in axes.items() if SETTING_DIMS[dim].section == section}
        if own:
            variants[section] = _variants_of(kind, {} if keys is None else keys, own)
            tables[section] = next(table for table in variants[section].flat if table is not None)
        elif keys is not None or section not in (*READS, Fleet.section):
            tables[section] = _table_of(kind, {} if keys is None else keys, place_of)
            _check_fits(tables[section], place_of)
    settings = Settings(tables, axes, variants, given)
    if not any(fleet.others for fleet in settings.every(Fleet)):  # or else once that file has been read
        check_craft(settings, place_of)
    return settings


def check_craft(settings: Settings, place_of: Callable[[str], str]) -> None:
    """Their number is given once, and is enough for what each place needs."""
    sites, fleets = settings.every(Sites), settings.every(Fleet)
    if fleets and any("craft" in site.model_fields_set for each in sites for site in each.each):
        raise InputError("the number of craft is given for the site, and there is a fleet too. Give it in the fleet.")
    if "site_craft" in settings.axes and settings.of(Area):
        raise InputError("grid.site.craft: the area sees the same craft. Call that axis fleet.craft.")
    craft = max([1, *(each.craft for each in sites), *(each.in_all for each in fleets)])
    for section, places in (("site", [site for each in sites for site in each.each]), ("area", settings.every(Area))):
        with located(place_of(section)):
            for keys in places:
                keys.check_has_craft(craft)


def _check_fits(table: OptionTable, place_of: Callable[[str], str] = str) -> None:
    if table.misfit:
        raise InputError(f"{place_of(table.section)}: {table.misfit}")


def _table_of(kind: type[OptionTable], keys: Any, place_of: Callable[[str], str] = str) -> OptionTable:
    return kind.from_keys(keys, lambda key: place_of(f"{kind.section}.{key}".rstrip(".")))


def _values_of(dim: str, given: Any) -> np.ndarray:
    section, key = SETTING_DIMS[dim]
    with located(f"grid.{section}.{key}"):
        axis = read_axis(given)
        if len(axis) > limits.VARIANTS:
            raise InputError(f"{len(axis):,} values pass the limit of {limits.VARIANTS:,} for this axis. Take fewer.")
        values = axis_values(axis)
    is_whole = TABLES[section].options()[key].read is whole_number and (values % 1 == 0).all()
    return values.astype(int) if is_whole and abs(values).max() < 2**53 else values


def _variants_of(kind: type[OptionTable], keys: Any, axes: Mapping[str, np.ndarray]) -> np.ndarray:
    """Values that do not go together make no table. A value that goes with no others is refused."""
    keys = kind.keys_in(keys) if kind in (Fleet, Budget) else keys
    if not (isinstance(keys, Mapping) or (kind is Sites and tables_in(keys))):
        _table_of(kind, keys)  # which says what is wrong
    others = with_each(keys, lambda own: {key: x for key, x in own.items() if str(key).strip().lower() not in axes})
    variants, faults = np.full([len(values) for values in axes.values()], None), {}
    for index in product(*map(range, variants.shape)):
        numbers = {key: values[k].item() for (key, values), k in zip(axes.items(), index, strict=True)}
        try:
            variants[index] = _table_of(kind, with_keys(others, numbers))
        except InputError as fault:
            faults[index] = fault
    for index, reason in faults.items():
        for axis, key in enumerate(axes):
            if all(table is None for table in np.take(variants, [index[axis]], axis).flat):
                raise InputError(f"grid.{kind.section}.{key} = {value_text(axes[key][index[axis]])}: {reason}")
    sound = [table for table in variants.flat if table is not None]
    if all(table.misfit for table in sound):
        _check_fits(sound[0])
    variants.flat[:] = [table if table and not table.misfit else None for table in variants.flat]
    return variants
