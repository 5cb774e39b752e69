"""What a mission needs, and what it wants: the keys of [choose]. A requirement is parsed, and never run as code."""

import json
import math
import operator
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from sweep.errors import InputError, located, quoted
from sweep.gravity.harmonics import plain
from sweep.inputs import limits
from sweep.inputs.budget import DISPOSAL_YEARS
from sweep.inputs.solve import SPAN_DIMS
from sweep.inputs.typed_numbers import plain_signs
from sweep.inputs.units import read_amount
from sweep.inputs.validation import Table, Whole, listed
from sweep.labels import name_in_result, quantity
from sweep.study.axes import AXES
from sweep.study.ranges import value_text

FEASIBLE, PRUNED, REFINED = "feasible", "pruned", "refined"
USUAL_TOP = 10
NEEDS = ("require", "minimize", "maximize")
"""The keys that say what is wanted. A shortlist keeps each in its attributes, as JSON."""
LABELLED = {"harmonics": "J2", "repeat": "233/16"}
"""The axes whose values are text, each with an example."""

_DISPOSAL_DAYS = dict.fromkeys(("disposal_days", "disposal_days_latest"), 365.25 * DISPOSAL_YEARS)

_SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
_NAME = r"[A-Za-z_][A-Za-z0-9_.]*"
_FORM = re.compile(rf"({_NAME})(?: ?(<=|>=|==|<|>) ?([^<>=]+))?")
_WORDS = {"inf": math.inf, "true": 1.0, "false": 0.0}
_LONGEST = 300  # characters


@dataclass(frozen=True)
class Requirement:
    name: str
    sign: str = ""  # none for a mask
    value: Any = None  # a float; or a date for `epoch`, or a label for `harmonics` or `repeat`
    as_typed: str = field(default="", compare=False)  # the value, if it was given with a unit

    def __str__(self) -> str:
        return f"{self.name} {self.sign} {self.as_typed or value_text(self.value, 15)}" if self.sign else self.name

    @property
    def binding(self) -> str:
        """What is said to hold an orbit back."""
        return "the limits of [hold]" if self is HELD else str(self)

    @property
    def size(self) -> float:
        """What its margins are measured against, to compare them with those of another."""
        return abs(self.value) if isinstance(self.value, float) and 0 < abs(self.value) < math.inf else 1.0

    def is_met(self, values: Any) -> Any:
        """For any kind of array. NaN meets none."""
        if not self.sign:
            return values == 1
        if isinstance(self.value, str):
            return np.vectorize(lambda label: plain(str(label)) == plain(self.value), otypes=[bool])(values)
        return _SIGNS[self.sign](values, self.value)

    def margin(self, values: Any) -> np.ndarray:
        """By how much each value meets it, in the value's own unit, or in days for a date. It is negative for one that
        does not, and NaN for NaN. What can only be met or not has 0 or −1."""
        values = np.asarray(values)
        if not self.sign or isinstance(self.value, str):
            return np.where(self.is_met(values), 0.0, -1.0)
        given, wanted = as_numbers(values), as_numbers(np.asarray(self.value))
        with np.errstate(invalid="ignore"):
            excess = np.where(given == wanted, 0.0, given - wanted)
        return np.asarray({"<": -excess, ">": excess, "=": -abs(excess)}[self.sign[0]] + 0.0)

    def eased_to(self, value: Any) -> "Requirement":
        """The nearest that this value meets, in few digits."""
        sign = self.sign if self.sign.endswith("=") else f"{self.sign}="
        if isinstance(value, np.datetime64 | str) or sign == "==" or not 0 < abs(value) < math.inf:
            return Requirement(self.name, sign, value)
        eased = Requirement(self.name, sign, float(f"{value:.4g}"))
        step = 10.0 ** (math.floor(math.log10(abs(value))) - 3) * (1 if sign == "<=" else -1)
        return eased if eased.is_met(value) else replace(eased, value=float(f"{eased.value + step:.5g}"))


def as_numbers(values: np.ndarray) -> np.ndarray:
    """A date becomes days from 1970."""
    if values.dtype.kind == "M":
        return (values - np.datetime64(0, "D")) / np.timedelta64(1, "D")
    return values.astype(float, copy=False)


HELD = Requirement("hold_dv", ">=", 0.0)
"""What every choice among held orbits requires, unasked: that the limits can be kept. Elsewhere `hold_dv` is NaN."""


def read_requirement(given: Any) -> Requirement:
    example = "such as 'min_altitude >= 15'"
    if not isinstance(given, str):
        raise InputError(f"{quoted(given)} is not text. Write each requirement in quotes, {example}.")
    text = " ".join(plain_signs(given).replace("≤", "<=").replace("≥", ">=").split())
    match = _FORM.fullmatch(text) if len(text) <= _LONGEST else None
    if not match:
        raise InputError(
            f"{quoted(given)} is not a requirement. Write a name, one of < <= > >= ==, and a number, {example}; or the "
            "name of a mask alone. For a range, give two requirements."
        )
    name, sign, value = name_in_result(match[1]), match[2], match[3]
    with located(quoted(given)):
        if not sign:
            return Requirement(name)
        if name in ("epoch", "ltan", "ltdn", *LABELLED) or (name == "longitude" and value[-1] in "EeWw"):
            return Requirement(name, sign, _label(name, sign, value.strip("'\"")))
        if value.lower() in _WORDS:
            return Requirement(name, sign, _WORDS[value.lower()])
        amount, has_unit = read_amount(value, name, quantity(name).units)
        return Requirement(name, sign, amount, value if has_unit else "")


def _label(name: str, sign: str, text: str) -> Any:
    """A value of an axis that is no plain number."""
    if name == "harmonics" and sign != "==":
        raise InputError("sets have no order. Name one, as in 'harmonics == J2'.")
    if name == "repeat" and sign != "==":
        raise InputError("cycles have no order. Name one, as in 'repeat == 233/16', or compare the altitude.")
    return text if name == "harmonics" else AXES[name].parse(text)


def _aim(given: Any) -> str:
    if not (isinstance(given, str) and re.fullmatch(_NAME, given.strip())):
        raise InputError(
            f"{quoted(given)} is not the name of a variable. Give one, such as 'hold_dv', or a list of them."
        )
    return name_in_result(given)


def _any_number_of(value: Any) -> Any:
    return [] if value is None else listed(value)


_Aims = Annotated[list[Annotated[str, PlainValidator(_aim)]], BeforeValidator(_any_number_of)]
_Requirements = Annotated[
    list[Annotated[Requirement, PlainValidator(read_requirement)]], BeforeValidator(_any_number_of)
]


class Choice(Table):
    hints: ClassVar = {
        **dict.fromkeys(("requirements", "constraints", "where", "needs"), "Did you mean 'require'?"),
        **dict.fromkeys(("minimise", "min"), "Did you mean 'minimize'?"),
        **dict.fromkeys(("maximise", "max"), "Did you mean 'maximize'?"),
        **dict.fromkeys(("search", "optimize", "optimise"), "Did you mean 'refine'?"),
        **dict.fromkeys(("check", "fly", "flight"), "Did you mean 'verify'?"),
    }
    require: _Requirements = Field(default=[], max_length=limits.REQUIREMENTS)
    minimize: _Aims = Field(default=[])
    maximize: _Aims = Field(default=[])
    top: Annotated[Whole, Field(ge=1, le=limits.SHORTLIST)] = USUAL_TOP
    refine: bool = False
    prune: bool = Field(default=False, description="spend little on cells that cannot win")
    verify: bool = False

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        if not self.names:
            raise InputError("there is nothing to choose by. Give something to require, to minimize or to maximize.")
        if twice := [name for name in self.aims if self.aims.count(name) > 1]:
            raise InputError(f"{twice[0]} is an aim twice. Keep one.")
        for name, example in LABELLED.items():
            if name in self.aims:
                raise InputError(
                    f"{name} is no number, so it cannot be an aim. Require one, as in '{name} == {example}'."
                )
        return self

    @classmethod
    def of_a_shortlist(cls, attributes: Mapping[Any, Any]) -> Self:
        return cls.from_keys({key: json.loads(attributes[key]) for key in NEEDS})

    @property
    def aims(self) -> list[str]:
        return [*self.minimize, *self.maximize]

    @property
    def signs(self) -> np.ndarray:
        """By aim: what turns it into a score, of which the least is best."""
        return np.array([1] * len(self.minimize) + [-1] * len(self.maximize))

    @property
    def names(self) -> list[str]:
        """Each once, the aims first."""
        return list(dict.fromkeys([*self.aims, *(each.name for each in self.require)]))

    @property
    def goes_on(self) -> bool:
        """Whether there is more to compute, once the grid is whole."""
        return self.refine or self.verify

    def requirements(self, *, is_held: bool) -> list[Requirement]:
        """All that a feasible cell meets. `is_held` says whether the cells have limits to hold."""
        is_implied = is_held and all(each.name != HELD.name for each in self.require)
        return [HELD, *self.require] if is_implied else list(self.require)

    def shortest_span(self, axes: Mapping[Any, Any], otherwise: float) -> float:
        """In days. If the span is one of the `axes`, only those values count that the requirements allow."""
        for name, days in SPAN_DIMS.items():
            if name in axes:
                values = allowed = np.atleast_1d(axes[name])
                for each in self.require:
                    allowed = allowed[each.is_met(allowed)] if each.name == name else allowed
                return days * float(allowed.min() if allowed.size else values.max())
        return otherwise

    def beyond_the_span(self, days: float, dims: Collection[Any]) -> str:
        """Why a requirement cannot be judged from orbits that were followed so long, with the cure; or else "".

        Such a variable is inf if nothing happened in the time, which says nothing of any later day.
        """
        for each in self.require:
            known = days if quantity(each.name).countdown else _DISPOSAL_DAYS.get(each.name, math.inf)
            if not (each.sign and known < math.inf and known < each.value < math.inf):
                continue
            reason = f"'{each}' cannot be judged, since the orbits are followed for only {known:g} days"
            if each.name in _DISPOSAL_DAYS:
                return f"{reason} after the mission. Require {known:g} or less."
            if name := next((name for name in SPAN_DIMS if name in dims), None):
                return f"{reason} in some cells. Require '{name} >= {each.value / SPAN_DIMS[name]:.15g}' too."
            return f"{reason}. Run the grid with days = {each.value:.15g} under [solve], or require {known:g} or less."
        return self.gap_beyond_the_span(days, ("revisit_max", "revisit_mean"))

    def gap_beyond_the_span(self, days: float, names: Collection[str]) -> str:
        """Likewise for a limit on one of these gaps. A place that is never served has the whole span as its gap."""
        for each in self.require:
            if each.name in names and each.sign in ("<", "<=") and each.value < math.inf and each.is_met(24 * days):
                return (
                    f"'{each}' cannot be judged from {days:g} days: a place that is never served would meet it. Run "
                    f"the grid with days = {math.ceil(each.value / 12)} or more under [solve]."
                )
        return ""

    def check_requirements(self, masks: Collection[str], labels: Collection[str]) -> None:
        """`masks` are the variables that are true or false, and `labels` those of the sets."""
        for each in self.require:
            if not each.sign and each.name not in masks:
                raise InputError(f"{each.name} is not a mask. Compare it with something, as in '{each.name} >= 1'.")
            if each.name == "harmonics" and not each.is_met(np.array([*labels], object)).any():
                raise InputError(f"there is no set {quoted(each.value)}. Choose from: {', '.join(labels)}.")

    def as_keys(self) -> Mapping[str, list[str]]:
        return {"require": list(map(str, self.require)), "minimize": self.minimize, "maximize": self.maximize}
