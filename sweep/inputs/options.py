"""How the keys of a study's tables are given on the command line.

A key is declared once, as a field of its table, with an `Option` among its annotations. The field has the check and the
default. The flag, the keyword, the help, the words in a cell's command, and an axis along the key follow from the two.
"""

import shlex
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from sweep.errors import located, quoted
from sweep.inputs.typed_numbers import large_number, named_values, small_number, whole_number
from sweep.inputs.validation import Table

_UNITS = {
    **{"KM": "km", "KM/S": "km/s", "DEG": "degree", "KG": "kg", "M2/KG": "m2/kg", "NEWTONS": "N"},
    **{"SECONDS": "s", "MINUTES": "minute", "DAYS": "day", "YEARS": "year"},
}


@dataclass(frozen=True)
class Option:
    help: str
    value: str | tuple[str, ...] = ""  # in the help, such as "KM"; one for each word. A switch has none
    _: KW_ONLY
    name: str = ""  # its keyword, if that is not its key. In a table with one flag, only such keys have their own
    read: Callable[[str], Any] = small_number  # one word
    gather: Callable[[list[str]], Any] | None = None  # instead, for a flag whose words are read together
    heading: str = ""  # in the help, if not its table's
    is_file: bool = False  # it may name one, which is then relative to the study's own file

    @property
    def is_one_number(self) -> bool:
        """If so, it can be an axis of a grid."""
        is_one_word = bool(self.value) and isinstance(self.value, str) and not self.gather
        return is_one_word and self.read in (small_number, large_number, whole_number)

    @property
    def units(self) -> str:
        return _UNITS.get(str(self.value), "1")


class OptionTable(Table):
    """A table of a study. A new one needs only the next three, and its keys."""

    section: ClassVar[str] = ""  # its name in a file
    heading: ClassVar[str] = ""  # in the help
    example: ClassVar[str] = ""  # of its flag, such as "a=1 i=0.05". A table without one has a flag for each key

    @classmethod
    def options(cls) -> dict[str, Option]:
        """By key."""
        fields = cls.model_fields.items()
        return {key: each for key, field in fields for each in field.metadata if isinstance(each, Option)}

    @classmethod
    def default_of(cls, key: str) -> Any:
        """None for a key that must be given."""
        field = cls.model_fields[key]
        return None if field.is_required() else field.default

    @classmethod
    def whole_option(cls) -> Option:
        """That of its one flag."""
        parts = (f"{key}={typed(each.value)}, {each.help}" for key, each in cls.options().items() if not each.name)
        return Option(f"such as {cls.example}. The keys: {'; '.join(parts)}", "KEY=VALUE")

    @classmethod
    def keys_in(cls, given: Any) -> Any:
        """The table's keys, from the value of its keyword. That is a dict, unless the table has a short form."""
        return given

    @classmethod
    def from_words(cls, groups: list[list[str]]) -> Any:
        """The value of its keyword, from the words after each use of its flag. A pair is written as LOW:HIGH."""
        found: dict[str, Any] = {}
        for key, text in named_values((word for words in groups for word in words), cls.example).items():
            option = cls.options().get(key.lower(), Option("", "TEXT", read=str))
            with located(quoted(f"{key}={text}")):
                if isinstance(option.value, tuple):
                    found[key] = list(map(option.read, text.split(":")))
                else:
                    found[key] = option.read(text) if option.value else {"true": True, "false": False}.get(text, text)
        return found

    @classmethod
    def as_words(cls, keys: Mapping[str, Any]) -> list[tuple[str, Any]]:
        """The inverse: for each word after its flag, the text that comes before a value, and that value."""
        return [(f"{key}=", value) for key, value in keys.items()]

    @classmethod
    def overridden(cls, earlier: Any, later: Mapping[str, Any]) -> Any:
        """The keys of a file's table, with those of its flag in their place."""
        return with_keys(earlier, later)

    @property
    def misfit(self) -> str:
        """Why numbers that are each sound do not go together, if they do not. Along an axis, such a cell is NaN."""
        return ""

    def with_files(self, folder: Path) -> Self:
        """With any files that it names read. A relative path is looked for in `folder`."""
        return self

    @property
    def given(self) -> Any:
        """The keys that the user has set, in the table's order."""
        return {key: value for key, value in self if key in self.model_fields_set and value is not None}

    @property
    def words(self) -> str:
        """For a person to read."""
        return ", ".join(f"{key} {typed(value)}" for key, value in self if value is not None)

    @property
    def note(self) -> str:
        """What a run says of it before the wait, if anything."""
        return ""

    @property
    def attributes(self) -> dict[str, Any]:
        """For a result: the table in words, and each key. What a file cannot hold as a number is text."""
        found: dict[str, Any] = {self.section: self.words}
        for key, value in self:
            if isinstance(value, bool) or (isinstance(value, int) and value >= 2**63):
                value = typed(value)
            if value is not None:
                found[f"{self.section}_{key}"] = list(value) if isinstance(value, tuple) else value
        return found


def with_each(keys: Any, change: Callable[[Mapping[str, Any]], Any]) -> Any:
    """A table's keys, changed; or likewise each of a list of tables, such as [[site]]. What is neither is left."""
    if isinstance(keys, list | tuple):
        return [with_each(each, change) for each in keys]
    return change(keys) if isinstance(keys, Mapping) else keys


def with_keys(keys: Any, changes: Mapping[str, Any]) -> Any:
    return with_each(keys, lambda own: {**own, **changes})


def tables_in(keys: Any) -> list[Mapping[str, Any]]:
    """The same, as a list."""
    return [each for each in (keys if isinstance(keys, list | tuple) else [keys]) if isinstance(each, Mapping)]


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def typed(value: Any) -> str:
    """As one word of a command, with no digit lost, and quoted for a POSIX shell."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    if isinstance(value, tuple | list):
        return ":".join(map(typed, value))
    return shlex.quote(str(value))
