"""Tables of keys that users type, checked by pydantic, with its findings put into plain words."""

import math
import os
import re
from collections.abc import Callable, Collection, Mapping
from numbers import Integral, Real
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from sweep.errors import InputError, quoted, suggest
from sweep.inputs.typed_numbers import how_to_write

BELONGS_ABOVE = dict.fromkeys(
    ("title", "body", "harmonics", "epoch"), "Move it to the top, above the first [table] line."
)
"""Hints for the keys that a table takes by mistake, if they are written below its heading."""

_PLAIN_TYPES = {
    "string_type": "should be text in quotes",
    "bool_type": "should be true or false",
    "model_type": "should be a table of keys",
    "dict_type": "should be a table of keys",
    "list_type": "should be a list",
    "too_short": "should list at least one entry",
}


def number(value: Any) -> float:
    """A finite number. Text and booleans are refused, not converted."""
    if isinstance(value, str):
        if re.fullmatch(r"[-+\d,.°\s]+[SW]?", value) and (advice := how_to_write(value)):
            raise InputError(f"{quoted(value)} is text. {advice}, and leave out the quotes.")
        raise InputError(f"{quoted(value)} is text. Write a number, with no quotes and no unit.")
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{quoted(value)} is not a number. Write one, such as 1.5.")
    if not -1e300 < value < 1e300 or math.isnan(value):  # type: ignore[operator]
        raise InputError(f"{quoted(value)} is not a finite number. Write one, such as 1.5.")
    return float(value)


def one_of(kind: str, choices: Collection[str]) -> AfterValidator:
    """For a word such as a method's name, in any letter case. A space or a hyphen stands for an underscore."""

    def read(given: str) -> str:
        word = "_".join(given.lower().replace("-", " ").split())
        if word not in choices:
            raise InputError(f"unknown {kind} {quoted(given)}. {suggest({'nc': 'netcdf'}.get(word, given), choices)}")
        return word

    return AfterValidator(read)


def listed(value: Any) -> Any:
    """One text, or a tuple, as a list. Anything else is left to be judged."""
    return [value] if isinstance(value, str) else list(value) if isinstance(value, tuple) else value


def pair(value: Any, name: str, cure: str) -> tuple[Any, Any]:
    """The two entries of a list, a tuple or an array. `name` and `cure` are for the message."""
    entries = value.__array__().tolist() if hasattr(value, "__array__") else value
    if not isinstance(entries, list | tuple) or len(entries) != 2:
        raise InputError(f"{quoted(value)} is not {name}. {cure}")
    return entries[0], entries[1]


def _whole(value: Any) -> int:
    if not number(value).is_integer():
        raise InputError(f"{value} is not a whole number. Round it.")
    return int(value if isinstance(value, Integral) else float(value))


def _printable(text: str) -> str:
    if re.search("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", text):
        raise InputError(f"{quoted(text)} holds a control character. Remove it; write a backslash as \\\\ or use /.")
    return text


Text = Annotated[str, AfterValidator(_printable)]
FileName = Annotated[
    Text, Field(min_length=1), BeforeValidator(lambda x: os.fspath(x) if isinstance(x, os.PathLike) else x)
]
Number = Annotated[float, BeforeValidator(number)]
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(_whole)]


class Table(BaseModel):
    """A table whose keys may be in any letter case, and in which an unknown key is an error."""

    model_config = ConfigDict(frozen=True, strict=True, defer_build=True)
    hints: ClassVar[Mapping[str, str]] = {}
    """What to say about wrong keys that are no mere misspellings."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        known: dict[str, Any] = {}
        for key, value in given.items():
            name = str(key).strip().lower()
            if name not in cls.model_fields:
                hint = cls.hints.get(key) or cls.hints.get(name) or suggest(name, cls.model_fields)
                raise InputError(f"unknown key {quoted(key)}. {hint}")
            if name in known:
                raise InputError(f"the key {name!r} is given twice, in different letter case. Keep one.")
            known[name] = value
        return known

    @classmethod
    def from_keys(cls, given: Any, place_of: Callable[[str], str] = str) -> Self:
        """Validate, raising one InputError for the first thing that is wrong.

        `place_of` says how the message names a key. It gets "" for a fault of the whole table.
        """
        try:
            return cls.model_validate(given)
        except ValidationError as errors:
            error = errors.errors()[0]
        key = place_of(".".join(part for part in error["loc"] if isinstance(part, str)))
        if error["type"] == "missing":
            raise InputError(f"the key {key!r} is missing. Add it.")
        if error["type"] == "value_error":
            problem = str(error["ctx"]["error"])
        else:
            rule = _PLAIN_TYPES.get(error["type"], error["msg"].removeprefix("Input "))
            problem = f"{quoted(error['input'])} {rule}."
        raise InputError(f"{key}: {problem}" if key else problem)
