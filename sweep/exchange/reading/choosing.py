"""Picking one orbit from a file that may hold many."""

import re

from sweep.errors import InputError, nearest_word, quoted
from sweep.exchange.existing import Existing, Listed
from sweep.exchange.reading.tle import catalogue_number

_MOST_NAMED = 10  # in a message


def chosen(listed: list[Listed], wanted: str | None) -> Existing:
    """Of several element sets of one satellite, the latest."""
    matches = listed if wanted is None else [each for each in listed if _is_called(each, wanted)]
    if not matches:
        raise InputError(f"no object here is called {quoted(wanted)}. {_alike(listed, wanted or '')}")
    if len(matches) == 1:
        return matches[0].read()
    numbers = {each.number for each in matches}
    if len(numbers) == 1 and None not in numbers:
        latest = max((each.read() for each in reversed(matches)), key=lambda orbit: orbit.epoch or ())
        note = f"The file has {len(matches):,} element sets of this satellite. The latest is used."
        return latest._replace(notes=(*latest.notes, note))
    if len({_label(each) for each in matches}) == 1:
        raise InputError(f"there are {len(matches):,} orbits of {_label(matches[0])} here. Keep one in the file.")
    which, by = ("", "name or number") if wanted is None else (f" called {quoted(wanted)}", "number")
    raise InputError(
        f"there are {len(matches):,} orbits here{which}: {_roll(matches)}. Pick one with --object, by its {by}."
    )


def printable(name: str) -> str:
    """A name from a file, as one short line that cannot steer a terminal."""
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(name.split())[:60])


def _is_called(orbit: Listed, wanted: str) -> bool:
    is_its_number = orbit.number is not None and catalogue_number(wanted) == orbit.number
    is_its_designator = bool(orbit.designator) and _short_designator(wanted) == _short_designator(orbit.designator)
    return is_its_number or is_its_designator or (bool(orbit.name) and _plain(wanted) == _plain(orbit.name))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _short_designator(text: str) -> str:
    """1998-067A as an element set has it: 98067a."""
    return re.sub(r"^\d\d(\d\d)-", r"\1", _plain(text))


def _alike(listed: list[Listed], wanted: str) -> str:
    near = nearest_word(wanted, (each.name for each in listed))
    alike = [each for each in listed if _plain(wanted) in _plain(each.name)] or [x for x in listed if x.name == near]
    return f"Did you mean {_roll(alike)}?" if alike else f"Choose from: {_roll(listed)}."


def _roll(listed: list[Listed]) -> str:
    labels = list(dict.fromkeys(map(_label, listed)))
    rest = f", and {len(labels) - _MOST_NAMED:,} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(labels[:_MOST_NAMED]) + rest


def _label(orbit: Listed) -> str:
    name, number = printable(orbit.name), printable(orbit.designator) if orbit.number is None else str(orbit.number)
    return f"{name} ({number})" if name and number else name or number or "one with no name"
