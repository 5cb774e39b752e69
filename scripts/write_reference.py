"""Write the manual's lists of every variable and every option, from the tables that the code itself goes by.

    python scripts/write_reference.py

It rewrites what stands between the two marks in docs/variables.md and docs/options.md. A test fails if that is due.
"""

import argparse
import re
from collections.abc import Iterable, Iterator
from typing import Any

from launcher import ROOT, prepare

_MADE = re.compile(r"(?<=<!-- made by scripts/write_reference.py -->\n).*(?=<!-- end -->)", re.S)
_UNITS = {"1": "", "1/day": "per day", "m/s/year": "m/s a year", "m2/kg": "m²/kg"}
_LISTS = ("site_", "craft_", "member_", "ground_", "spacing_")


def _section(heading: str, lines: Iterable[str], opening: str = "") -> str:
    return "\n\n".join(filter(None, [f"### {heading}", opening, "\n".join(f"- {line}" for line in lines)])) + "\n"


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _variable(name: str) -> str:
    from sweep.labels import UNITS, quantity

    about = quantity(name)
    unit = (UNITS | _UNITS).get(about.units, about.units)
    label = f"`{name}` ({unit})" if unit else f"`{name}`"
    return ". ".join(filter(None, [f"{label}: {about.long_name}", about.note]))


def variables() -> Iterator[str]:
    from sweep.engine.families import FAMILIES
    from sweep.theory.watchers import WATCHED

    families = [each for each in FAMILIES.values() if not each.can_fly]
    yield _section("Rates and masks", (_variable(x) for each in families if not each.count for x in each.variables))
    by_dims: dict[str, list[str]] = {}
    for family in (each for each in families if each.count):
        by_dims.setdefault(_names(x for x in family.dims[1:] if x not in family.optional), []).extend(family.variables)
    for dims, names in by_dims.items():
        yield _section(f"Roots over {dims}", map(_variable, names))
    by_table: dict[str, list[str]] = {}
    for name in FAMILIES["watched"].variables:
        row = WATCHED.get(name)
        needs_one = row and row.reads and not row.does_without
        heading = f"With `[{row.reads.table.section}]`" if row and row.reads and needs_one else "Along each orbit"
        by_table.setdefault(heading, []).append(name)
    by_table["With `[choose]`"] = ["feasible", "pruned", "refined", "command"]
    for heading, names in by_table.items():
        yield _section(heading, map(_variable, names))
    yield from _of_one_orbit({name for each in FAMILIES.values() for name in each.variables})


def _of_one_orbit(of_grids: set[str]) -> Iterator[str]:
    from sweep.design.reporting.entries import sections
    from sweep.design.solution import Burn
    from sweep.inputs.quantities import QUANTITIES

    lines, lists = [], [name for name in QUANTITIES if name.startswith(_LISTS)]
    for heading, entries in sections(is_dated=True).items():
        own = [each for each in entries if each.variable and each.variable not in lists]
        own = [each for each in own if each.variable not in of_grids or each.path.startswith("from_")]
        nests = dict.fromkeys(each.path.partition(".")[0] for each in own if "." in each.path)
        if own:
            in_json = f" (JSON: {_names(nests)})" if nests else ""
            lines.append(f"{heading}{in_json}: {_names(each.variable for each in own)}")
    lines.append(f"Each burn (JSON: `burns`): {_names(f'burn_{name}' for name in Burn._fields)}")
    for stem in ("site", "craft", "member"):
        lines.append(f"Along `{stem}`: {_names(name for name in lists if name.startswith(f'{stem}_'))}")
    lines.append(f"Maps of an area: {_names(name for name in lists if name.startswith('ground_'))}")
    lines += [_variable(name) for name in lists if name.startswith("spacing_")]
    opening = (
        "`sweep.orbit` gives what applies of the above, and these. With no epoch, `x` to `vz` are in the body's axes."
    )
    yield _section("Of one orbit alone", lines, opening)


def _option(key: str, flag: str, value: Any, words: str, default: Any = None) -> str:
    """`value` is what follows the flag, or what the key holds."""
    from sweep.inputs.options import typed

    parts = value if isinstance(value, tuple) else [value] if value else []
    spellings = [key, " ".join([flag, *parts])] if flag else [f"{key}={':'.join(parts)}" if parts else key]
    is_told = default is not None and default is not False and "default" not in words
    return f"{_names(filter(None, spellings))}: {words}" + (f" (default: {typed(default)})" if is_told else "")


def _flags(parser: argparse.ArgumentParser, leaving_out: Iterable[str] = ()) -> Iterator[str]:
    for action in parser._actions:
        if action.option_strings and action.dest not in ("help", *leaving_out):
            value = "|".join(action.choices) if action.choices else action.metavar
            yield _option("", ", ".join(action.option_strings), value, action.help or "")


def _keys(section: str, kind: Any, names: Iterable[str]) -> Iterator[str]:
    from sweep.inputs.options import flag_of
    from sweep.study.keywords import KEYWORDS

    flags = {each.key: flag_of(name) for name, each in KEYWORDS.items() if each.section == section}
    for key in names:
        if option := kind.options().get(key) if hasattr(kind, "options") else None:
            words, default = option.help, kind.default_of(key)
        else:
            words, default = kind.model_fields[key].description, kind.model_fields[key].default
        flag = flags.get(key, "")
        is_its_name = flag == flag_of(key)
        yield _option("" if is_its_name else key, flag, option and option.value, words, default)


def options() -> Iterator[str]:
    from sweep.cli.arguments import COMMANDS
    from sweep.gravity.loading import BodyKeys
    from sweep.inputs.options import flag_of
    from sweep.inputs.viewing import Viewing
    from sweep.labels import TABLES
    from sweep.study.choice import Choice
    from sweep.study.keys import Output
    from sweep.study.keywords import BODY_KEYS, KEYWORDS
    from sweep.study.one_orbit import OrbitKeys

    for heading, section in (("At the top", ""), ("`[grid]`", "grid")):
        own = {flag_of(name): each for name, each in KEYWORDS.items() if each.section == section}
        keys = {flag: "" if flag == flag_of(each.key) else each.key for flag, each in own.items()}
        yield _section(heading, (_option(keys[flag], flag, x.option.value, x.option.help) for flag, x in own.items()))
    shared = list(Viewing.options())
    tables: dict[str, Any] = {"body": BodyKeys, **TABLES}
    for section, kind in tables.items():
        names = [*kind.options(), *(key for key, field in kind.model_fields.items() if field.description)]
        names = [key for key in names if section != "site" or key not in shared]
        opening = f"As a flag: `--{section} {kind.example}`." if kind.example else ""
        if section == "site":
            opening += (
                f" It also has the keys of `[area]` from `{shared[0]}` on. `--min-elevation` and `--needed` serve both."
            )
        yield _section(f"`[{section}]`", _keys(section, kind, names), opening)
    yield _section("`[output]`", _keys("output", Output, Output.model_fields))

    for name, (add_flags, _) in COMMANDS.items():
        add_flags(parser := argparse.ArgumentParser())
        lines = list(_flags(parser, {"orbit": KEYWORDS, "repeats": ["body", *BODY_KEYS]}.get(name, ())))
        if name == "orbit":
            lines = [*_keys("one orbit", OrbitKeys, OrbitKeys.options()), *lines]
        elif name == "choose":
            lines += _keys("choose", Choice, ["prune"])
        if lines:
            yield _section(f"`sweep {name}`{', and `[choose]`' if name == 'choose' else ''}", lines)


def pages() -> dict[str, str]:
    """By the name of its file: each page as it should be."""
    found = {}
    for name, parts in (("variables.md", variables), ("options.md", options)):
        before, after = _MADE.split((ROOT / "docs" / name).read_text(encoding="utf-8"))
        found[name] = "\n".join([before, *parts(), after])
    return found


if __name__ == "__main__":
    prepare()
    for name, text in pages().items():
        (ROOT / "docs" / name).write_text(text, encoding="utf-8")
