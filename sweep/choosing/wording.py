"""Two ways to word a variable and a requirement: by the names that are typed, for a terminal; and plainly, for pictures
and the page. So "hold_dv <= 4" is also "Δv to hold ≤ 4 m/s", and "contact 0.81" is "time in contact 81%"."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from sweep.inputs.local_times import clock_text
from sweep.labels import UNITS, quantity, short_name, unit_after
from sweep.study.axes import AXES
from sweep.study.choice import HELD, Choice, Requirement, read_requirement
from sweep.study.ranges import value_text

_SIGNS = {"<=": "≤", ">=": "≥", "==": "="}
_CLOCKS = ("ltan", "ltdn")
_NUMBER_AND_UNIT = re.compile(r"([-+\d.,]+(?:[eE][-+]?\d+)?)(.+)")


def cell_text(name: str, value: Any) -> str:
    """For a table, which has the unit at its head."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float) and not np.isfinite(value):
        return "survives" if value == np.inf and quantity(name).countdown else "-" if np.isnan(value) else str(value)
    return value_text(value, 6 if name in AXES or (isinstance(value, float) and abs(value) >= 1e4) else 4)


def percent_text(share: float, digits: int = 4) -> str:
    """One that falls short of 100% never reads as that."""
    while share < 1 and float(f"{100 * share:.{digits}g}") == 100:
        digits += 1
    return f"{100 * share:z.{digits}g}%"


def listed(words: Collection[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


class Wording:
    def name(self, name: str) -> str:
        return name

    def value(self, name: str, value: Any, digits: int = 0) -> str:
        """With its unit."""
        if not (isinstance(value, float) and math.isfinite(value)):
            return cell_text(name, value)
        number, units = value_text(value, digits) if digits else cell_text(name, value), quantity(name).units
        return f"{number} {UNITS.get(units, units)}".rstrip().replace(" deg", "°")

    def on_an_axis(self, name: str, value: Any) -> str:
        return value_text(value)

    def quoted(self, requirement: Requirement | str) -> str:
        return f"'{requirement}'"

    def amount(self, name: str, value: Any) -> str:
        return f"{self.name(name)} {self.value(name, value)}"

    def amounts(self, values: Mapping[str, Any]) -> str:
        return ", ".join(self.amount(name, value) for name, value in values.items())

    def aims(self, choice: Choice) -> str:
        return " and ".join(f"the {'least' if name in choice.minimize else 'most'} {name}" for name in choice.aims)


class PlainWording(Wording):
    def name(self, name: str) -> str:
        return short_name(name)

    def value(self, name: str, value: Any, digits: int = 0) -> str:
        about = quantity(name)
        if not isinstance(value, float):
            return cell_text(name, value)
        if not math.isfinite(value):
            return "unknown" if math.isnan(value) else "beyond the span" if about.countdown else about.fall or "endless"
        if name in _CLOCKS:
            return clock_text(value).removesuffix(":00")
        if about.is_fraction:
            return percent_text(value, digits or 4)
        return f"{value:z,.{digits or (6 if name in AXES or abs(value) >= 1e4 else 4)}g}{unit_after(name)}"

    def on_an_axis(self, name: str, value: Any) -> str:
        return self.value(name, value)

    def need(self, requirement: Requirement) -> str:
        if requirement is HELD:
            return "the limits can be held"
        if not requirement.sign:
            return self.name(requirement.name)
        value = requirement.as_typed or self.value(requirement.name, requirement.value, digits=12)
        return f"{self.name(requirement.name)} {_SIGNS.get(requirement.sign, requirement.sign)} {value}"

    def quoted(self, requirement: Requirement | str) -> str:
        return f"“{self.need(read_requirement(requirement) if isinstance(requirement, str) else requirement)}”"

    def fault(self, requirement: Requirement) -> str:
        """What is said of a cell that does not meet it."""
        return "cannot be held" if requirement is HELD else f"fails {self.quoted(requirement)}"

    def aims(self, choice: Choice) -> str:
        ways = {"low": choice.minimize, "high": choice.maximize}
        return "; ".join(
            f"{listed([*map(self.name, names)])} as {way} as can be" for way, names in ways.items() if names
        )

    def value_as_in(self, requirement: Requirement, value: float, digits: int = 4) -> str:
        """In the unit in which the requirement was typed."""
        typed = _NUMBER_AND_UNIT.fullmatch(requirement.as_typed)
        if not (typed and requirement.value and math.isfinite(value)) or quantity(requirement.name).is_fraction:
            return self.value(requirement.name, value, 6 if abs(value) >= 10**digits else digits)
        in_its_unit = value * float(typed[1].replace(",", "")) / requirement.value
        return f"{in_its_unit:z,.{6 if abs(in_its_unit) >= 10**digits else digits}g}{typed[2]}"


AS_TYPED, PLAIN = Wording(), PlainWording()
