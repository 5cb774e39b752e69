"""How a study's orbits are solved for and followed: the keys of [solve] and [regions]."""

import os
import re
from typing import Annotated, Any, ClassVar

from pydantic import Field

from sweep.errors import InputError, quoted
from sweep.inputs import limits
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import large_number, named_numbers
from sweep.inputs.validation import BELONGS_ABOVE, Number, Positive, Text, Whole, one_of

STARTS = {
    "given": (),
    "frozen": ("e",),
    "sun_sync": ("i",),
    "frozen_sun_sync": ("e", "i"),
    "stationary": ("a", "e", "i", "raan", "argp"),
}
"""The kinds of start, each with the elements that it solves for."""

USUAL_DAYS, YEAR = 365.0, 365.25

SPAN_DIMS = {"solve_days": 1, "solve_years": YEAR}
"""The dimensions that the span can be, each with the days in its unit."""

_Tolerance = Annotated[Number, Field(ge=0)]


def read_cycle(value: Any) -> tuple[int, int]:
    """Revolutions and days, from "501/35", 14, a pair or a Fraction."""
    text = "/".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    match = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*(?:/\s*([1-9][0-9]{0,8})\s*)?", text)
    if not match:
        raise InputError(f"{quoted(value)} is not REVS/DAYS. Give two whole numbers above 0, such as '501/35'.")
    return int(match[1]), int(match[2] or 1)


def _weather(words: list[str]) -> Any:
    is_one_name = len(words) == 1 and ("=" not in words[0] or os.path.exists(words[0]))  # noqa: PTH110 - never raises
    return words[0] if is_one_name else named_numbers(words, "f107=150 ap=15")


_DAYS = Option("follow each orbit this long: its lifetime, and a plot", "DAYS", read=large_number)
_METHOD = Option("mean, or flight, which does not average", "M", read=str)
_KEEP_EVERY = Option("between the burns that keep_dv counts (default: one turn of the body)", "DAYS")
_WEATHERS = "for days to come: mean (default), low or high; or a CelesTrak file; or f107=150 ap=15"


class Solve(OptionTable):
    section: ClassVar = "solve"
    heading: ClassVar = "date and span"
    hints: ClassVar = BELONGS_ABOVE

    days: Annotated[Number | None, _DAYS] = None
    years: Annotated[Number | None, Option("the same, in years of 365.25 days", "YEARS")] = None
    method: Annotated[Text, one_of("method", ("mean", "flight")), _METHOD] = "mean"
    keep_every: Annotated[Positive | None, _KEEP_EVERY] = None
    weather: Annotated[Any, Option(_WEATHERS, "W", gather=_weather, heading="spacecraft", is_file=True)] = None

    # One orbit has flags of its own for the first two, and lists all its roots.
    start: Annotated[Text, one_of("start", STARTS), Field(description=", ".join(STARTS))] = "given"
    repeat: Annotated[Any, Field(description="a repeat cycle, such as '233/16', or a list. It fixes a")] = None
    max_roots: Annotated[Whole, Field(ge=1, le=limits.ROOTS, description="the length of the dimension root")] = 12

    @property
    def given_span(self) -> float | None:
        """In days."""
        return self.days if self.years is None else self.years * YEAR

    @property
    def span(self) -> float:
        return self.given_span or USUAL_DAYS

    @property
    def solved(self) -> tuple[str, ...]:
        """The elements of each start that are solved for."""
        return STARTS[self.start] if self.repeat is None else ("a", *STARTS[self.start])

    @property
    def is_frozen(self) -> bool:
        return "frozen" in self.start

    @property
    def is_sun_sync(self) -> bool:
        return "sun_sync" in self.start

    @property
    def is_stationary(self) -> bool:
        return self.start == "stationary"

    @property
    def method_used(self) -> str:
        """A stationary orbit is always flown."""
        return "flight" if self.is_stationary else self.method

    def check_span(self, prefix: str) -> None:
        """`prefix` comes before a key in the message, as "--" or "solve." does."""
        if self.days is not None and self.years is not None:
            raise InputError(f"both {prefix}days and {prefix}years are given. Keep one.")
        if self.given_span is not None and not 0 < self.given_span <= limits.DAYS:
            key, most = ("days", limits.DAYS) if self.years is None else ("years", round(limits.DAYS / YEAR))
            raise InputError(
                f"{prefix}{key} {getattr(self, key):g} is out of range. Give more than 0, up to the limit of {most:,}."
            )


class Regions(OptionTable):
    """The tolerances of a grid's masks. One orbit has no use for them."""

    section: ClassVar = "regions"
    hints: ClassVar = BELONGS_ABOVE

    e_drift: Annotated[_Tolerance, Option("the most e_drift that is frozen, per day", "RATE")] = 1e-5
    i_dot: Annotated[_Tolerance, Option("the most |i_dot| that is frozen, in deg/day", "RATE")] = 1e-3
    sun_sync: Annotated[_Tolerance, Option("the most error of a sun-synchronous raan_dot, in deg/day", "RATE")] = 0.01
