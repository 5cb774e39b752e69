"""A study as the flat keywords of `sweep.orbit`, which are also the flags of `sweep orbit`; and back."""

import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from sweep.air.weather import CYCLES
from sweep.errors import KEY_HINTS, InputError, located, quoted, suggest
from sweep.gravity.body import Body
from sweep.gravity.loading import BodyKeys
from sweep.inputs.options import Option, OptionTable, flag_of, tables_in, typed, with_each, with_keys
from sweep.inputs.site import TERRAIN
from sweep.inputs.solve import Regions
from sweep.inputs.spacecraft import SpacecraftKeys
from sweep.inputs.typed_numbers import small_number
from sweep.inputs.validation import number
from sweep.labels import SETTING_DIMS, TABLES
from sweep.study.axes import AXES, keyword_of
from sweep.study.keys import Study, read_study
from sweep.study.one_orbit import OrbitKeys
from sweep.study.ranges import axis_values

Keywords = dict[str, Any]


class Keyword(NamedTuple):
    """Where a keyword's value is in a study."""

    section: str  # "" for the top of a file
    key: str  # "" for a whole table
    option: Option
    heading: str
    default: Any = None


def _keywords_of(kind: type[OptionTable], section: str) -> Iterator[tuple[str, Keyword]]:
    options = kind.options()
    if kind.example:
        yield section, Keyword(section, "", kind.whole_option(), kind.heading)
    for key, option in options.items():
        if option.name or not kind.example:
            heading = option.heading or kind.heading
            yield option.name or key, Keyword(section, key, option, heading, kind.default_of(key))


_SETS = Option(
    "the forces, such as J2..J100+earth or 50x50 (default: auto, which is what this orbit needs)", "SET", read=str
)
_DATES = "the date of day 0, such as 2028-03-01 or '2028-03-01T12:00 TDB', for the real sky"
_OWN = "one orbit"

KEYWORDS = {
    **dict(_keywords_of(BodyKeys, "body")),
    "harmonics": Keyword("", "harmonics", _SETS, BodyKeys.heading),
    **{keyword_of(key): Keyword("grid", key, x.option, x.option.heading) for key, x in AXES.items() if x.option},
    "epoch": Keyword("", "epoch", Option(_DATES, "DATE", read=str), "date and span"),
    **{name: each for part, kind in TABLES.items() if kind is not Regions for name, each in _keywords_of(kind, part)},
    **dict(_keywords_of(OrbitKeys, _OWN)),
}
"""In the order in which a cell's command has them."""

BODY_KEYS = [name for name, each in KEYWORDS.items() if each.section == "body" and name != "body"]
SIZES, NODES, FILES = ("altitude", "a", "period"), ("raan", "ltan", "ltdn"), ("read", "opm", "tle")
SOURCES, CONDITIONS = ("state", *FILES), ("frozen", "sun_sync", "repeat", "longitude")

_BY_PLACE = {(each.section, each.key): name for name, each in KEYWORDS.items()}
_ELEMENTS = [name for name, each in KEYWORDS.items() if each.section == "grid"]


@dataclass(frozen=True, eq=False)
class Asked:
    """The keywords of one orbit, each checked by itself."""

    study: Study
    own: OrbitKeys
    given: Keywords  # as they were typed

    def flags(self, *names: str) -> list[str]:
        """Those of these keywords that are given."""
        return [flag_of(name) for name in names if self.given.get(name, False) is not False]

    def element(self, name: str) -> float | None:
        """The one value of an axis, by its keyword."""
        axis = self.study.axes.get(KEYWORDS[name].key)
        return None if axis is None else float(axis_values(axis)[0])


def table_hint(name: str) -> str:
    """For a keyword that is really a key of a table with one flag; or else empty."""
    homes = [flag_of(section) for section, kind in TABLES.items() if kind.example and name in kind.options()]
    return f"It is a key of a table: write {' or '.join(f'{flag} {name}=VALUE' for flag in homes)}." if homes else ""


def known_keywords(given: Mapping[str, Any]) -> Keywords:
    """In lower case, and without those that are None."""
    found = {}
    for key, value in given.items():
        if (name := key.strip().lower()) not in KEYWORDS:
            hint = SpacecraftKeys.hints.get(name) or KEY_HINTS.get(key) or table_hint(name) or suggest(name, KEYWORDS)
            raise InputError(f"unknown key {quoted(key)}. {hint}")
        if value is not None:
            found[name] = value
    return found


def read_keywords(keywords: Keywords) -> Asked:
    """Messages name a keyword as it was given."""
    sections: dict[str, Any] = {"": {}, "body": {}, _OWN: {}}
    for name in sorted(keywords, key=lambda name: bool(KEYWORDS[name].key)):  # whole tables first
        value, (section, key, option, *_) = keywords[name], KEYWORDS[name]
        if not key:
            sections[section] = _keys_of_table(name, value)
            continue
        with located(name):
            if section == "grid":
                (AXES[key].parse if option.read is str else number)(value)  # since an axis would take a list
        sections[section] = _with_key(section, sections.get(section, {}), key, value)
    own, body, top = OrbitKeys.from_keys(sections.pop(_OWN)), sections.pop("body"), sections.pop("")
    if "harmonics" in top and not isinstance(top["harmonics"], str):
        raise InputError(f"harmonics: {quoted(top['harmonics'])} should be text in quotes.")
    _check_whole_tables(keywords)
    if "longitude" in keywords:
        sections["solve"] = {**sections.get("solve", {}), "start": "stationary"}
    if body:
        top["body"] = body_of(body)
    return Asked(read_study(top | sections, _as_a_keyword), own, keywords)


def _keys_of_table(name: str, value: Any) -> Any:
    with located(flag_of(name)):
        keys = TABLES[name].keys_in(value)
        if not tables_in(keys):
            raise InputError(f"{quoted(value)} should be a table of keys.")
    return keys


def _with_key(section: str, keys: Any, key: str, value: Any) -> Any:
    """Among several sites, it is for those that lack their own."""
    if all(key in own for own in tables_in(keys)):
        raise InputError(f"--{section}: {key} is given here, and as {flag_of(key)} too. Keep one.")
    return with_each(keys, lambda own: {key: value, **own})


def body_of(keys: Keywords) -> Body | BodyKeys:
    """From the keys of [body]. Its name may be a body that is already loaded, or be missing."""
    name, others = keys.get("name", "moon"), [key for key in keys if key != "name"]
    if not isinstance(name, Body):
        return BodyKeys.from_keys(keys | {"name": name})
    if others:
        raise InputError(
            f"{', '.join(others)} cannot change a body that is already loaded. Give that to sweep.load_body."
        )
    return name


def _check_whole_tables(keywords: Keywords) -> None:
    """Refuse a key of a table that is not given."""
    for name in keywords:
        section, key, *_ = KEYWORDS[name]
        if key and section in KEYWORDS and section in TABLES and section not in keywords:
            what = {"errors": "errors to draw", "site": "a site or an area"}.get(section, flag_of(section))
            example = f"{flag_of(section)} {TABLES[section].example}"
            raise InputError(f"{flag_of(name)} needs {what}. Add {example}, say, or leave it out.")
    if "burn_every" in keywords and not any(name.startswith("hold_") for name in keywords):
        raise InputError("--burn-every needs a limit to hold. Add one, such as --hold-altitude 35 65, or leave it out.")


def _as_a_keyword(path: str) -> str:
    section, _, key = path.partition(".")
    if (section, key) in _BY_PLACE and key:
        return _BY_PLACE[section, key]
    if (section, "") in _BY_PLACE:
        return f"{flag_of(section)}: {key}" if key else flag_of(section)
    return key or ("" if section in (*TABLES, "grid") else section)


class Blank(NamedTuple):
    """In place of a value that each cell of a result has for itself."""

    name: str  # of the coordinate or the variable that has it


def fixed_keywords(study: Study, dims: Collection[str] = ()) -> Keywords:
    """Its body, its date and its tables. A number that is one of these dimensions is a `Blank`."""
    found: Keywords = {"epoch": study.epoch.text} if study.epoch else {}
    tables = dict(study.settings.tables)
    if isinstance(study.body, BodyKeys):
        tables["body"] = study.body
    elif study.body:
        found["body"] = study.body
    for section, table in tables.items():
        blanks = {SETTING_DIMS[dim].key: Blank(dim) for dim in study.settings.dims_of(section) if dim in dims}
        keys = with_keys(with_each(table.given, _as_plain_keys), blanks)
        if isinstance(keys, list):
            found[section] = keys
            continue
        if (section, "") in _BY_PLACE:
            found[section] = {key: value for key, value in keys.items() if (section, key) not in _BY_PLACE}
        found |= {_BY_PLACE[section, key]: value for key, value in keys.items() if (section, key) in _BY_PLACE}
    return found


def _as_plain_keys(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: dict(value) if hasattr(value, "model_fields_set") else value for key, value in keys.items()}


def blanks_in(value: Any) -> list[Blank]:
    """In the value of a keyword."""
    return [x for x in [value, *(x for keys in tables_in(value) for x in keys.values())] if isinstance(x, Blank)]


def with_each_file(keywords: Keywords, change: Callable[[str], Any]) -> Keywords:
    """With the name of each file changed, whether that is a keyword or a key of a table."""

    def changed(options: Mapping[str, Option], keys: Mapping[str, Any]) -> dict[str, Any]:
        files = {key: x for key, x in keys.items() if key in options and options[key].is_file and _is_a_file(x)}
        return {**keys, **{key: change(os.fspath(name)) for key, name in files.items()}}

    found = changed({name: each.option for name, each in KEYWORDS.items()}, keywords)
    for name in keywords.keys() & TABLES.keys():
        if tables_in(keywords[name]):
            found[name] = with_each(keywords[name], partial(changed, TABLES[name].options()))
    return found


def _is_a_file(value: Any) -> bool:
    return isinstance(value, os.PathLike) or (
        isinstance(value, str) and value.strip().lower() not in (*CYCLES, TERRAIN)
    )


def files_in(keywords: Keywords) -> list[str]:
    found: list[str] = []
    with_each_file(keywords, found.append)
    return found


def in_folder(keywords: Keywords, folder: Path) -> Keywords:
    """With the files that they name looked for in this folder."""
    return with_each_file(keywords, lambda name: name if name.startswith("~") else str(folder / name))


def has_relative_files(keywords: Keywords) -> bool:
    return in_folder(keywords, Path("one")) != in_folder(keywords, Path("another"))


def overridden(keywords: Keywords, changes: Keywords) -> Keywords:
    """A change also takes the place of any other way to give the same thing. One to a table changes only its keys."""
    changes = _in_their_tables(changes, keywords.keys() | changes.keys())
    groups = (*SIZES, "repeat"), NODES, ("days", "years")
    dropped = {name for group in groups if changes.keys() & {*group} for name in group}
    if changes.get("body", keywords.get("body")) != keywords.get("body"):
        dropped |= {*BODY_KEYS}
    if changes.keys() & {*SOURCES}:
        dropped |= {*_ELEMENTS, *CONDITIONS, "tune", *(["epoch"] if changes.keys() & {*FILES} else [])}
    found = {name: value for name, value in keywords.items() if name not in dropped} | changes
    for name in keywords.keys() & TABLES.keys():
        flagged = {KEYWORDS[each].key for each in changes if KEYWORDS[each].section == name}
        with located(flag_of(name)):
            earlier = with_each(TABLES[name].keys_in(keywords[name]), partial(_without, flagged))
            later = TABLES[name].keys_in(changes.get(name, {}))
        if isinstance(later, Mapping) or tables_in(later):
            found = {key: x for key, x in found.items() if key in changes or not _is_in(key, name, later)}
            found[name] = TABLES[name].overridden(earlier, later)
    return found


def _in_their_tables(changes: Keywords, names: Collection[str]) -> Keywords:
    """With no site, its flags are for the area; and the number of craft is the fleet's, if there is one."""
    found = dict(changes)
    homes = dict.fromkeys(("min_elevation", "needed"), "area") if "area" in names and "site" not in names else {}
    if homes or "fleet" in names:
        homes["craft"] = "fleet"
    for key in homes.keys() & changes.keys():
        table = homes[key]
        found[table] = _with_key(table, _keys_of_table(table, found.get(table, {})), key, found.pop(key))
    return found


def _without(unwanted: Collection[str], keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in unwanted}


def _is_in(keyword: str, section: str, keys: Any) -> bool:
    """Whether a keyword is for a key that this table has, or each of these tables."""
    return KEYWORDS[keyword].section == section and all(KEYWORDS[keyword].key in own for own in tables_in(keys))


Word = tuple[str, str]
"""Of a command: its text, and the name of a `Blank` whose value follows that, or else ""."""


def command_words(keywords: Keywords) -> list[list[Word]]:
    """For each flag, its words. They are quoted for a POSIX shell."""
    flags = []
    for name in sorted(keywords, key=_command_order):
        value = keywords[name]
        flags += [_words_of(name, each) for each in (tables_in(value) if name in TABLES else [value])]
    return flags


def _words_of(name: str, value: Any) -> list[Word]:
    section, key, option, *_ = KEYWORDS.get(name, _OF_ANY_AXIS)
    if not key:
        parts = TABLES[section].as_words(value)
    elif isinstance(option.value, tuple):
        parts = [("", each) for each in (value.values() if isinstance(value, dict) else value)]
    elif isinstance(value, Mapping):
        parts = [(f"{inner}=", each) for inner, each in value.items()]
    else:
        parts = [("", value)] if option.value else []
    words = [(text, x.name) if isinstance(x, Blank) else (text + typed(x), "") for text, x in parts]
    if isinstance(value, str) and value.startswith("-"):  # or it would be taken for a flag
        return [(f"{flag_of(name)}={words[0][0]}", "")]
    return [(flag_of(name), ""), *words]


_OF_ANY_AXIS = Keyword("grid", "axis", Option("", "X", read=small_number), "")


def _command_order(name: str) -> int:
    return [*KEYWORDS].index(name) if name in KEYWORDS else len(KEYWORDS)


def command_text(keywords: Keywords) -> str:
    """For keywords with no `Blank`."""
    return " ".join(text for flag in command_words(keywords) for text, _ in flag)


def table_keywords(section: str, keys: Mapping[str, Any]) -> Keywords:
    """For keys that each have a keyword of their own."""
    return {_BY_PLACE[section, key]: value for key, value in keys.items()}


def as_keywords(text: str) -> str:
    """A message that names flags, such as --sun-sync, as it should read in Python: `sun_sync`."""
    flags = "|".join(name.replace("_", "-") for name in (*KEYWORDS, "max_days", "best"))
    return re.sub(rf"(?<![\w/'-])--({flags})(?![\w-])", lambda flag: f"`{flag[1].replace('-', '_')}`", text)


def as_plain(value: Any) -> Any:
    """A NumPy scalar or a one-number DataArray, such as comes out of another result, as Python's own."""
    is_one_number = getattr(value, "size", None) == 1 and value.dtype.kind != "M"
    return value.item() if is_one_number else value
