"""How an orbit is reached and left, and with what engine: the keys of [budget]."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from sweep.errors import InputError, quoted, suggest
from sweep.inputs.fleet import Members
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.typed_numbers import large_number
from sweep.inputs.validation import FileName, Number, Positive, one_of

G0 = 9.80665  # m/s², which turns an Isp into a speed

DISPOSAL_YEARS = 30
"""For which an orbit is followed after its mission. The longest rule allows 25."""

WEAK = 2e-3
"""m/s². An engine that gives less takes many revolutions over a burn, and so spirals. All electric ones do."""

CURRENT_DAYS = 30
"""For up to so long, the orbit of a drop-off's file is flown on to the start."""

LEFT_OUT = "the timing of the burns, the losses of long ones, and the way to the body"

_DROP_OFF = ("periapsis", "apoapsis", "i", "raan", "argp")
_DROP_OFF_KEYS = tuple(f"drop_off_{name}" for name in _DROP_OFF)
_WAYS_IN = ("drop_off",), _DROP_OFF_KEYS, ("arrival_speed", "arrival_periapsis")
_AN_ORBIT = "Give its two altitudes, as 100x500 or {periapsis = 100, apoapsis = 500}; or a file."
_SHORT_FORM = re.compile(r"([\d.,]+) ?[x×:] ?([\d.,]+)(?::([\d.]+))?")
_FASTEST_ARRIVAL = 30.0  # km/s
_LOWEST_ISP, _HIGHEST_CHEMICAL_ISP, _HIGHEST_ISP = 35.0, 500.0, 12_000.0  # seconds

_Height = Annotated[Number, Field(le=1e9)] | None
_Angle = Annotated[Number, Field(ge=-360, le=360)] | None
_Disposal = Annotated[str, one_of("disposal", ("reentry", "impact", "graveyard"))] | None


class Budget(OptionTable):
    """The keys of the table `drop_off` are held beside the others, so that each can be an axis as they can."""

    section: ClassVar = "budget"
    heading: ClassVar = "the whole budget, from the drop-off to the disposal"
    example: ClassVar = "drop_off=100x500 drop_off.i=90 disposal=impact mass=120 isp=220"
    hints: ClassVar = {
        **dict.fromkeys(("dropoff", "drop-off", "from", "start", "injection"), "Did you mean 'drop_off'?"),
        **dict.fromkeys(("v_inf", "vinf", "v_infinity"), "Did you mean 'arrival_speed', in km/s?"),
        **dict.fromkeys(("dry_mass", "wet_mass"), "Give 'mass': the kg at the start, with the propellant."),
        **{name: f"Give it as a key of the drop-off: drop_off.{name}." for name in _DROP_OFF},
        "c3": "Give its square root, as 'arrival_speed'.",
        "years": "Did you mean 'disposal_years'?",
    }

    drop_off: Annotated[
        FileName | None, Option("any orbit's file; or PERIAPSISxAPOAPSIS", "FILE", read=str, is_file=True)
    ] = None
    drop_off_periapsis: Annotated[_Height, Option("the drop-off's mean altitude there", "KM", read=large_number)] = None
    drop_off_apoapsis: Annotated[_Height, Option("its mean altitude there", "KM", read=large_number)] = None
    drop_off_i: Annotated[Annotated[Number, Field(ge=0, le=180)] | None, Option("free if left out", "DEG")] = None
    drop_off_raan: Annotated[_Angle, Option("free if left out", "DEG")] = None
    drop_off_argp: Annotated[_Angle, Option("free if left out", "DEG")] = None
    arrival_speed: Annotated[
        Annotated[Number, Field(ge=0)] | None, Option("at infinity, in place of a drop-off", "KM/S")
    ] = None
    arrival_periapsis: Annotated[Positive, Option("the lowest that the arrival may pass", "KM", read=large_number)] = (
        100.0
    )
    disposal: Annotated[_Disposal, Option("reentry, impact or graveyard", "WORD", read=str)] = None
    disposal_years: Annotated[Positive, Field(le=DISPOSAL_YEARS), Option("in which it must re-enter", "YEARS")] = 5.0
    mass: Annotated[Positive | None, Option("at the start, with the propellant", "KG", read=large_number)] = None
    isp: Annotated[Positive | None, Option("of the engine", "SECONDS", read=large_number)] = None
    thrust: Annotated[Positive | None, Option("without which the burns are impulses", "NEWTONS")] = None
    margin: Annotated[Number, Field(ge=0), Option("on the whole Δv, such as 0.1", "SHARE")] = 0.0
    _in_file: Members | None = PrivateAttr(None)

    @classmethod
    def keys_in(cls, given: Any) -> Any:
        """With those of the drop-off beside the others."""
        if not isinstance(given, Mapping):
            return given
        found: dict[Any, Any] = {}
        for key, value in given.items():
            is_drop_off = str(key).strip().lower() == "drop_off"
            for name, each in (_keys_of_drop_off(value) if is_drop_off else {key: value}).items():
                if (name := str(name).replace(".", "_")) in found:
                    raise InputError(f"{name} is given twice. Keep one.")
                found[name] = each
        return found

    @classmethod
    def from_words(cls, groups: list[list[str]]) -> Any:
        """The drop-off may also be written as in a file: drop_off={periapsis=100,apoapsis=500}."""
        return super().from_words([[plain for words in groups for word in words for plain in _plain_words(word)]])

    @classmethod
    def as_words(cls, keys: Mapping[str, Any]) -> list[tuple[str, Any]]:
        return [(text.replace("drop_off_", "drop_off."), value) for text, value in super().as_words(keys)]

    @classmethod
    def overridden(cls, earlier: Any, later: Mapping[str, Any]) -> Any:
        """Another way in takes the place of the file's."""
        kept = next((way for way in _WAYS_IN if way[0] in later), None)
        dropped = {key for way in _WAYS_IN if kept and way != kept for key in way}
        return {**{key: value for key, value in earlier.items() if key not in dropped}, **later}

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        keys = super()._known_keys(cls.keys_in(given))  # type: ignore[operator]
        if isinstance(keys, dict) and isinstance(word := keys.get("disposal"), str):
            keys["disposal"] = re.sub(r"(?i)^re[- _]entry$", "reentry", word.strip())
        return keys

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        numbers = [key for key in _DROP_OFF_KEYS if getattr(self, key) is not None]
        if self.drop_off and numbers:
            raise InputError(f"the file of drop_off gives its whole orbit. Leave out {numbers[0]}.")
        if (self.drop_off or numbers) and self.arrival_speed is not None:
            raise InputError("both a drop_off and an arrival_speed are given. Keep the one that it starts from.")
        if numbers and numbers[:2] != [*_DROP_OFF_KEYS[:2]]:
            raise InputError("the drop_off needs a periapsis and an apoapsis, such as 100 and 500. Give both.")
        needs = {
            "arrival_periapsis": (self.arrival_speed is not None, "an arrival_speed"),
            "disposal_years": (self.disposal == "reentry", 'disposal = "reentry"'),
            "mass": (self.isp, "the engine's isp, in seconds, such as 220"),
            "isp": (self.mass, "the mass at the start, in kg"),
            "thrust": (self.mass, "the mass at the start, in kg, and the engine's isp"),
        }
        for key, (is_met, what) in needs.items():
            if key in self.given and not is_met:
                raise InputError(f"{key} = {getattr(self, key):g} needs {what}. Add that, or leave it out.")
        self._check_units()
        return self

    def _check_units(self) -> None:
        if (speed := self.arrival_speed or 0) > _FASTEST_ARRIVAL:
            raise InputError(f"arrival_speed = {speed:g} km/s is too fast. If that is in m/s, give {speed / 1000:g}.")
        if (isp := self.isp or 0) > _HIGHEST_ISP:
            raise InputError(f"isp = {isp:g} seconds is more than any engine has. {self._if_a_speed}")
        if self.margin > 1:
            raise InputError(f"margin = {self.margin:g} is a share. For {self.margin:g}%, give {self.margin / 100:g}.")

    @property
    def _if_a_speed(self) -> str:
        return f"If that is a speed in m/s, give {(self.isp or 0) / G0:.0f}."

    @property
    def misfit(self) -> str:
        low, high = self.drop_off_periapsis or 0, self.drop_off_apoapsis or 0
        return f"the drop_off's periapsis, {low:g} km, is above its apoapsis, {high:g}. Swap them." * (low > high)

    @property
    def engine_notes(self) -> list[str]:
        """On numbers that look like slips."""
        if self.isp and self.isp < _LOWEST_ISP:
            return [f"The isp is taken as {self.isp:g} seconds. If that is in km/s, give {1000 * self.isp / G0:.0f}."]
        if not self.isp or (self.isp > _HIGHEST_CHEMICAL_ISP) <= self.is_weak:
            return []
        cure = "Check that the thrust is in newtons." if self.thrust else "For an electric engine, give its thrust too."
        return [f"The isp is taken as {self.isp:g} seconds, which no chemical engine has. {self._if_a_speed} {cure}"]

    def with_orbit(self, in_file: Members) -> Self:
        """That of its file, once that has been read."""
        found = self.model_copy()
        found._in_file = in_file
        return found

    @property
    def in_file(self) -> Members | None:
        return self._in_file

    @property
    def has_drop_off(self) -> bool:
        return bool(self.drop_off) or self.drop_off_periapsis is not None

    @property
    def has_transfer(self) -> bool:
        return self.has_drop_off or self.arrival_speed is not None

    @property
    def acceleration(self) -> float:
        """m/s² at the start; inf for impulses."""
        return self.thrust / self.mass if self.thrust and self.mass else math.inf

    @property
    def is_weak(self) -> bool:
        return self.acceleration < WEAK

    def drop_off_elements(self, surface: float) -> np.ndarray:
        """From its numbers: a, e, i, raan and argp. An angle that is free is NaN."""
        low, high, *angles = np.array([getattr(self, key) for key in _DROP_OFF_KEYS], float)
        a = surface + (low + high) / 2
        return np.array([a, (high - low) / (2 * a), *angles])

    def propellant(self, dv: Any) -> Any:
        """kg, for so many m/s from the start, by Tsiolkovsky's rocket equation."""
        return -(self.mass or math.nan) * np.expm1(-dv / (G0 * (self.isp or math.nan)))

    def engine_days(self, propellant: Any) -> Any:
        return propellant * G0 * (self.isp or math.nan) / (self.thrust or math.nan) / 86400

    # The keys on which each part depends. The engine counts only in being weak or not.

    def keys_of_transfer(self) -> tuple[str, ...]:
        return (*(key for way in _WAYS_IN for key in way), *(("mass", "thrust") if self.thrust else ()))

    def keys_of_disposal(self) -> tuple[str, ...]:
        return ("disposal_years", *(("mass", "thrust") if self.thrust and self.disposal == "reentry" else ()))

    def keys_of_total(self) -> tuple[str, ...]:
        return (*(self.keys_of_transfer() if self.has_transfer else ()), *self.keys_of_disposal(), "margin")

    def keys_of_propellant(self) -> tuple[str, ...]:
        return (*self.keys_of_total(), "mass", "isp")

    @property
    def way_in(self) -> str:
        """In words. Empty if there is no transfer."""
        if self.drop_off:
            return f"from {Path(self.drop_off).name}"
        if self.arrival_speed is not None:
            return f"from {self.arrival_speed:g} km/s at infinity"
        if not self.has_drop_off:
            return ""
        angles = {"i": self.drop_off_i, "node": self.drop_off_raan, "argp": self.drop_off_argp}
        shape = f"from {self.drop_off_periapsis:,g} × {self.drop_off_apoapsis:,g} km"
        return ", ".join([shape, *(f"{name} {value:g}°" for name, value in angles.items() if value is not None)])

    @property
    def way_out(self) -> str:
        """Likewise, for the disposal."""
        within = f"re-entry within {self.disposal_years:g} year{'' if self.disposal_years == 1 else 's'}"
        return {"reentry": within, "impact": "impact", "graveyard": "the graveyard", None: ""}[self.disposal]

    @property
    def engine(self) -> str:
        thrust = f", {self.thrust:g} N" if self.thrust else ""
        return f"{self.mass:,g} kg, Isp {self.isp:,g} s{thrust}" if self.mass else ""

    def spreading(self, planes: int) -> str:
        """What is counted of getting a fleet's craft to their places, as a sentence."""
        along = "Spreading the craft along their orbit is left out"
        if planes == 1 or not self.has_transfer:
            return f"{along}: it costs little, given time."
        if self.drop_off or self.drop_off_raan is not None:
            return f"Every plane is reached from the one drop-off. {along}."
        return (
            "Spreading the craft over their planes is left out: each plane has its own launch, or waits for its node."
        )

    @property
    def words(self) -> str:
        margin = f"a margin of {100 * self.margin:g}%" if self.margin else ""
        parts = self.way_in, self.way_out and f"ending in {self.way_out}", self.engine, margin
        return "; ".join(filter(None, parts)) or "the hold alone"

    @property
    def note(self) -> str:
        dates = f" The drop-off's node and argp count only for starts up to {CURRENT_DAYS} days after its file's date."
        return f"The budget leaves out {LEFT_OUT}.{dates if self.drop_off else ''} It is for: {self.words}."

    @property
    def attributes(self) -> dict[str, Any]:
        unused = {"arrival_periapsis": self.arrival_speed is None, "disposal_years": self.disposal != "reentry"}
        found = {key: x for key, x in super().attributes.items() if not unused.get(key.removeprefix("budget_"))}
        return found | ({"budget_drop_off_checksum": self.in_file.checksum} if self.in_file else {})


def _plain_words(word: str) -> list[str]:
    """One word of the flag, as words that each give one key a number."""
    name, equals, value = word.partition("=")
    name = name.lower().replace(".", "_")
    if name == "drop_off" and re.match(r"\{? *[a-zA-Z]+ *=", value):
        inner = re.split(r",(?=[a-zA-Z])", re.sub(r"[{} ]", "", value))
        return [plain for each in inner for plain in _plain_words(f"drop_off_{each}")]
    if name == "drop_off_altitude":
        return [f"{key}={value}" for key in _DROP_OFF_KEYS[:2]]
    if name == "margin" and re.fullmatch(r"[\d.]+%", value):
        return [f"margin={value[:-1]}e-2"]
    return [name + equals + value]


def _keys_of_drop_off(given: Any) -> dict[str, Any]:
    """From a table, from text such as 100x500, or from the name of a file."""
    if isinstance(given, str) and (parts := _SHORT_FORM.fullmatch(given.strip())):
        return {key: large_number(text) for key, text in zip(_DROP_OFF_KEYS, parts.groups(), strict=False) if text}
    if isinstance(given, int | float | list | tuple) or (isinstance(given, str) and re.fullmatch(r"[-\d.,]+", given)):
        raise InputError(f"drop_off = {quoted(given)} is no orbit. {_AN_ORBIT}")
    if not isinstance(given, Mapping):
        return {"drop_off": given}
    keys = {str(key).strip().lower(): value for key, value in given.items()}
    if "altitude" in keys and keys.keys().isdisjoint(_DROP_OFF[:2]):
        keys |= dict.fromkeys(_DROP_OFF[:2], keys.pop("altitude"))
    if unknown := [key for key in keys if key not in _DROP_OFF]:
        raise InputError(f"drop_off: unknown key {quoted(unknown[0])}. {suggest(unknown[0], _DROP_OFF)}")
    if not keys or len(keys) < len(given):
        raise InputError(f"drop_off = {quoted(given)} is no orbit. {_AN_ORBIT}")
    return {f"drop_off_{key}": value for key, value in keys.items()}
