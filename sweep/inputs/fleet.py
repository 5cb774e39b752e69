"""Several craft: a Walker pattern about the study's own orbit, and any that already fly. The keys of [fleet]."""

import os
import re
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from sweep.errors import InputError, quoted
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import whole_number
from sweep.inputs.validation import FileName, Number, Whole
from sweep.inputs.viewing import Count

OF_MEMBERS = ("lifetime", "min_altitude", "max_altitude")
"""The variables of an orbit that the craft of a file have too."""

_PATTERN = re.compile(r"\s*(\d{1,9})(?:\s*/\s*(\d{1,9})(?:\s*/\s*(-?\d{1,9}))?)?\s*")
_LIKE_A_PATTERN = re.compile(r"[-\d.°\s]+[/:,][-\d./:,°\s]*")
_A_MOMENT = 90 / 86400  # days by which an ephemeris may fall short, as it does between two time scales
_WIDEST_TURN = 0.8  # radians between two states, at which a cubic misses by a thousandth of the distance
_WALKER = ("craft", "planes", "phasing")


class Member(NamedTuple):
    """A craft that already flies. Its file gives one state, or many in the order of time, or mean elements."""

    name: str
    dates: np.ndarray  # as in sky/time_scales.py
    states: np.ndarray  # by [date, 6], in the ICRF; NaN if it has only mean elements
    mean: np.ndarray | None = None  # all six, on its one date
    mean_a: float | None = None  # km, if its file has one of its own

    def latest_by(self, date: float) -> int:
        """The index of its last state up to a date, or else of its first."""
        return max(int(self.dates.searchsorted(date + 1e-8)) - 1, 0)

    def covers(self, first_date: float, days: float) -> bool:
        """Whether its states run through that span, and are close enough together to show the path between them."""
        known = self.dates - first_date
        if len(known) < 2 or known[0] > _A_MOMENT or known[-1] < days - _A_MOMENT:
            return False
        radii, speeds = np.linalg.norm(self.states.reshape(-1, 2, 3), axis=2).T
        turns = 86400 * np.diff(known) * np.maximum((speeds / radii)[1:], (speeds / radii)[:-1])
        return bool((turns[(known[1:] > 0) & (known[:-1] < days)] <= _WIDEST_TURN).all())


@dataclass(frozen=True, eq=False)
class Members:
    each: tuple[Member, ...] = field(repr=False)
    body: str | None  # if the file says
    notes: tuple[str, ...]

    @property
    def latest(self) -> float:
        """Of the dates on which they start."""
        return max(float(member.dates[0]) for member in self.each)

    @cached_property
    def checksum(self) -> str:
        total = 0
        for member in self.each:
            numbers = member.dates, member.states, np.array(() if member.mean is None else member.mean)
            total = zlib.crc32(b"".join(each.tobytes() for each in numbers), total)
        return f"{total:08x}"


class Fleet(OptionTable):
    """Walker's i: T/P/F (Walker, 1984, Journal of the British Interplanetary Society 37, 559)."""

    section: ClassVar = "fleet"
    heading: ClassVar = "several craft"
    example: ClassVar = "6/2/1"
    hints: ClassVar = {
        **dict.fromkeys(("satellites", "spacecraft", "count", "t"), "Did you mean 'craft'? That is the number in all."),
        **dict.fromkeys(("f", "phase"), "Did you mean 'phasing'?"),
        **dict.fromkeys(("file", "members", "tle"), "Did you mean 'others'?"),
    }

    craft: Annotated[Count, Option("in all", "N", read=whole_number)] = 1
    planes: Annotated[Count, Option("among which they are shared equally", "N", read=whole_number)] = 1
    phasing: Annotated[Whole, Field(ge=0), Option("Walker's F, from 0 to planes − 1", "N", read=whole_number)] = 0
    spread: Annotated[Number, Field(gt=0, le=360), Option("of the planes' nodes; 180 for a star", "DEG")] = 360.0
    others: Annotated[FileName | None, Option("craft that already fly", "FILE", read=str, is_file=True)] = None
    _members: Members | None = PrivateAttr(None)
    _is_alone: bool = PrivateAttr(False)

    @classmethod
    def whole_option(cls) -> Option:
        return Option(
            "CRAFT/PLANES/PHASING of a Walker pattern, such as 6/2/1, with spread=180 after it for a star; or a file "
            "of craft that already fly, which need no orbit with them; or both",
            "T/P/F_OR_FILE",
        )

    @classmethod
    def keys_in(cls, given: Any) -> Any:
        """6/2/1 is short for the first three keys, and a path for `others`."""
        if isinstance(given, Integral):
            return {"craft": given}
        if isinstance(given, list | tuple) and len(given) == len(_WALKER):
            return dict(zip(_WALKER, given, strict=True))
        if isinstance(given, str) and (numbers := _PATTERN.fullmatch(given)):
            return {key: int(text) for key, text in zip(_WALKER, numbers.groups(), strict=True) if text}
        if isinstance(given, str) and _LIKE_A_PATTERN.fullmatch(given):
            raise InputError(f"{quoted(given)} is not CRAFT/PLANES/PHASING, such as 6/2/1. The orbit has the i.")
        return {"others": given} if isinstance(given, str | os.PathLike) else given

    @classmethod
    def from_words(cls, groups: list[list[str]]) -> Any:
        words = [word for some in groups for word in some]
        short = [f"{key}={value}" for word in words if "=" not in word for key, value in cls.keys_in(word).items()]
        if len(files := [each for each in short if each.startswith("others=")]) > 1:
            raise InputError(
                f"it takes one file, and has {len(files)}. OEMs, OPMs or element sets can be joined into one."
            )
        return super().from_words([short, [word for word in words if "=" in word]])

    @model_validator(mode="before")
    @classmethod
    def _in_short(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping) else cls.keys_in(given)

    @property
    def misfit(self) -> str:
        if self.craft % self.planes:
            fewer = self.craft - self.craft % self.planes
            cure = " or ".join(str(count) for count in (fewer, fewer + self.planes) if count)
            return f"planes = {self.planes} does not divide craft = {self.craft}, the number in all. Give {cure} craft."
        if self.phasing >= self.planes:
            return f"phasing = {self.phasing} is out of range for planes = {self.planes}. Give 0 to {self.planes - 1}."
        return ""

    def with_members(self, members: Members, *, is_alone: bool) -> Self:
        """Those of its file, once that has been read."""
        found = self.model_copy()
        found._members, found._is_alone = members, is_alone
        return found

    @property
    def members(self) -> Members | None:
        return self._members

    @property
    def is_alone(self) -> bool:
        """Whether it is just the craft of its file, as it is in a study that gives no orbit."""
        return self._is_alone

    @property
    def in_pattern(self) -> int:
        return 0 if self.is_alone else self.craft

    @property
    def in_all(self) -> int:
        return self.in_pattern + (len(self.members.each) if self.members else 0)

    @property
    def nodes(self) -> np.ndarray:
        """By [plane]: the degrees from the first one's."""
        return np.arange(self.planes) * self.spread / self.planes

    @property
    def plane_of(self) -> np.ndarray:
        """By [craft of the pattern]. They are counted plane by plane."""
        return np.arange(self.in_pattern) // (self.craft // self.planes)

    @property
    def leads(self) -> np.ndarray:
        """Likewise: the degrees of mean anomaly by which each leads the first."""
        in_plane = np.arange(self.in_pattern) % (self.craft // self.planes)
        return 360 * (in_plane * self.planes + self.plane_of * self.phasing) / self.craft

    @property
    def words(self) -> str:
        parts = []
        if self.in_pattern > 1:
            pattern = (
                f"{self.planes} planes ({self.craft}/{self.planes}/{self.phasing})" if self.planes > 1 else "a plane"
            )
            over = f", over {self.spread:g}° of node" if self.planes > 1 and self.spread < 360 else ""
            parts.append(f"{self.craft} craft in {pattern}{over}")
        elif self.in_pattern:
            parts.append("this one craft")
        if self.others:
            parts.append(f"the {self.in_all - self.in_pattern:,} of {Path(self.others).name}")
        return ", and ".join(parts)

    @property
    def attributes(self) -> dict[str, Any]:
        found = super().attributes | ({"fleet_others_checksum": self.members.checksum} if self.members else {})
        return {key: x for key, x in found.items() if not self.is_alone or key == "fleet" or "others" in key}
