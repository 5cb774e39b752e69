"""A number that may have a unit, such as "30 min" or "12,000 km"."""

import re
from fractions import Fraction
from math import pi

from sweep.errors import InputError, quoted
from sweep.inputs.typed_numbers import read_typed_number, thousands_notes
from sweep.reporting.notes import say_once

_DAY = 86400
_KINDS: tuple[dict[str, Fraction | int], ...] = (
    {
        **dict.fromkeys(("s", "sec", "second"), 1),
        **dict.fromkeys(("min", "minute"), 60),
        **dict.fromkeys(("h", "hr", "hour"), 3600),
        **dict.fromkeys(("d", "day"), _DAY),
        "week": 7 * _DAY,
        **dict.fromkeys(("y", "yr", "year"), Fraction(1461 * _DAY, 4)),
    },
    {"km": 1000, "m": 1},
    {"m/s": 1, "km/s": 1000},
    {"m/s/year": 1, "m/s/yr": 1},
    {**dict.fromkeys(("deg", "degree", "°"), 1), "rad": Fraction(180 / pi)},
    {"deg/day": 1, "degree/day": 1, "°/day": 1},
    {"kg": 1000, "g": 1, "t": 10**6, "tonne": 10**6},
    {"N": 1000, "n": 1000, "newton": 1000, "mn": 1},
    {"m2/kg": 1, "m²/kg": 1},
    {"1/day": 1, "/day": 1},
    {"%": Fraction(1, 100), "1": 1},
)
"""For each kind of quantity, the sizes of its units. A year is 365.25 days."""

_AMOUNT = re.compile(r"([-+]?[\d.,]+(?:[eEdD][-+]?\d+)?) ?([a-zA-Z°%/][\w²/]*|1/day)", re.ASCII)


def read_amount(text: str, name: str, units: str) -> tuple[float, bool]:
    """Its value in the `units` of the variable `name`, and whether it had a unit of its own."""
    match = None if re.fullmatch(r"[-+\d.,]+(?:[eEdD][-+]?\d+)?", text) else _AMOUNT.fullmatch(text)
    digits = match[1] if match else text
    value = read_typed_number(digits)
    for note in () if digits.endswith(",000") else thousands_notes(digits):  # nobody means 12.000 by that
        say_once(note)
    if not match:
        return value, False
    sizes = next((kind for kind in _KINDS if units in kind), {units: 1})
    unit = match[2].lower()
    unit = unit if unit in sizes or unit == "ms" else unit.removesuffix("s")
    if unit not in sizes:
        others = ", ".join(each for each in sizes if each != "1")
        own = "has no unit" if units == "1" else f"is in {units}"
        raise InputError(f"{name} {own}, so {quoted(match[2])} does not fit. Leave that out, or use one of: {others}.")
    return float(Fraction(repr(value)) * sizes[unit] / sizes[units]), True
