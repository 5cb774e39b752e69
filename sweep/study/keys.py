"""A study, from the keys of a grid file. Each key is checked by itself here, and none against the body."""

import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, PlainValidator, create_model

from sweep.errors import KEY_HINTS, InputError, located, quoted
from sweep.gravity.body import Body
from sweep.gravity.loading import BodyKeys
from sweep.inputs.validation import BELONGS_ABOVE, Table, Text, listed, one_of
from sweep.labels import TABLES
from sweep.sky.epochs import Epoch, read_epoch
from sweep.study.axes import AXES
from sweep.study.choice import Choice
from sweep.study.ranges import Given
from sweep.study.settings import Settings, read_settings, split_off_axes

FORMATS = ("zarr", "netcdf", "csv")

_KEYS_OF_TABLES = [(section, key) for section, kind in TABLES.items() for key in kind.options()]
_KEYS_OF_TABLES.sort(key=lambda each: each[0] != "area")  # so that a hint for a shared key names the site

_Names = Annotated[list[Text], BeforeValidator(listed), Field(min_length=1)]
_Formats = Annotated[list[Annotated[str, one_of("format", FORMATS)]], BeforeValidator(listed), Field(min_length=1)]


class Output(Table):
    hints: ClassVar = BELONGS_ABOVE
    variables: _Names | None = Field(default=None, description="those to compute")
    formats: _Formats = Field(default=["zarr"], description=f"any of {', '.join(FORMATS)}")


@dataclass(frozen=True, eq=False)
class Study:
    """What a grid file holds. One orbit is a study whose axes have one value each. What is None is not given."""

    title: str
    body: BodyKeys | Body | None
    harmonics: list[str] | None
    epoch: Epoch | None
    axes: dict[str, Given]  # of the starts, in the order of axes.py
    settings: Settings
    choice: Choice | None
    output: Output


def _epoch(value: Any) -> Epoch:
    if isinstance(value, list | tuple | dict):
        raise InputError(f"{quoted(value)} is not one date. For many, move the key below the [grid] line of a file.")
    return read_epoch(value)


def _body(value: Any) -> BodyKeys | Body:
    if isinstance(value, Body | BodyKeys):
        return value
    return BodyKeys.from_keys({"name": value} if isinstance(value, str) else value)


def _below(section: str) -> str:
    return f"Move it below {'an' if section[0] in 'aeiou' else 'a'} [{section}] line."


class _AxesTable(Table):
    hints: ClassVar = {
        **KEY_HINTS,
        **BELONGS_ABOVE,
        **{key: f"Did you mean '{key}_altitude'?" for key in ("periapsis", "apoapsis")},
        **dict.fromkeys(("date", "dates", "time"), "Did you mean 'epoch'?"),
        **{key: f"Did you mean '{section}.{key}'?" for section, key in _KEYS_OF_TABLES},
        "repeat": _below("solve"),
    }


_AXIS_KEYS: dict[str, Any] = {
    key: (Annotated[Any, PlainValidator(axis.read)], None) for key, axis in AXES.items() if key != "repeat"
}
_Axes = create_model("_Axes", __base__=_AxesTable, **_AXIS_KEYS)


class _TopKeys(Table):
    hints: ClassVar = {
        **{key: _below(section) for section, key in _KEYS_OF_TABLES},
        **{key: _below("grid") for key in _AXIS_KEYS if key != "area_to_mass"},
        **dict.fromkeys(Output.model_fields, _below("output")),
        **dict.fromkeys(Choice.model_fields, _below("choose")),
        **dict.fromkeys(("date", "time"), "Did you mean 'epoch'?"),
        "area_to_mass": _below("spacecraft"),
        "start": "For a date, did you mean 'epoch'? A kind of start goes below a [solve] line.",
        **dict.fromkeys(("field", "atmosphere"), "Move it below a [body] line, beside name = ..."),
    }
    title: Text = ""
    body: Annotated[Any, PlainValidator(_body)] = None
    harmonics: _Names | None = None
    epoch: Annotated[Any, PlainValidator(_epoch)] = None
    grid: Any = None
    choose: Choice | None = None
    output: Output = Field(default_factory=Output)


_TABLE_KEYS: dict[str, Any] = dict.fromkeys(TABLES, (Any, None))
_FileKeys = create_model("_FileKeys", __base__=_TopKeys, **_TABLE_KEYS)


def read_study(given: Any, place_of: Callable[[str], str] = str) -> Study:
    """From keys that are shaped like a grid file. `place_of` says how a message names one, such as "hold.altitude"."""
    keys = _FileKeys.from_keys(given, place_of)
    elements, numbers = split_off_axes({} if keys.grid is None else keys.grid)
    axes = dict(_Axes.from_keys(elements, lambda key: place_of(f"grid.{key}".rstrip("."))))
    settings = read_settings({section: getattr(keys, section) for section in TABLES}, numbers, place_of)
    if settings.solve.repeat is not None:
        with located(place_of("solve.repeat")):
            axes["repeat"] = AXES["repeat"].read(settings.solve.repeat)
    in_order = {key: axes[key] for key in AXES if axes.get(key) is not None}
    return Study(keys.title, keys.body, keys.harmonics, keys.epoch, in_order, settings, keys.choose, keys.output)


def stored_study(attributes: Mapping[Any, Any]) -> Study:
    """The one that made a result, of any release. It is empty for a Dataset that no grid has made."""
    return _study_in(attributes.get("grid_file", ""))


@lru_cache(maxsize=2)
def _study_in(text: str) -> Study:
    return read_study(tomllib.loads(text))
