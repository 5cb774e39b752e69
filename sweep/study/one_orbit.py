"""The keys that only one orbit has: its conditions, an orbit that the user has, and what to do with the answer."""

import os
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import PlainValidator

from sweep.errors import InputError, quoted
from sweep.inputs.options import Option, OptionTable
from sweep.inputs.quantities import checked
from sweep.inputs.solve import read_cycle
from sweep.inputs.typed_numbers import read_numbers
from sweep.inputs.validation import Number, number
from sweep.sky.frames import frame_named


def path_of(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{quoted(value)} is not a path. Give the name of a file.")
    return Path(os.path.expanduser(value))  # noqa: PTH111 - never raises


def object_name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise InputError(f"{quoted(value)} names no object. Give its name, or its catalogue number.")
    return str(value)


def _state(value: Any) -> tuple[float, ...]:
    numbers = checked("state", read_numbers(value) if isinstance(value, str) else value)
    if numbers.shape != (6,) or not np.isfinite(numbers).all():
        raise InputError(f"{quoted(value)} is not a state. Give x, y and z in km, then vx, vy and vz in km/s.")
    return tuple(numbers.tolist())


def _solution(value: Any) -> int | Literal["best"]:
    if isinstance(value, str) and value.strip().lower() == "best":
        return "best"
    if isinstance(value, str) or not number(value).is_integer() or value < 1:
        raise InputError(f"{quoted(value)} names no solution. Give its number, counted from 1, or 'best'.")
    return int(value)


def _count_or_word(word: str) -> int | str:
    return int(word) if word.lstrip("+-").isdecimal() else word


def _condition(help: str, value: str = "") -> Option:
    return Option(help, value, read=str, heading="conditions")


def _own(help: str, value: str = "", **keys: Any) -> Option:
    return Option(help, value, read=str, heading="or an orbit that you have", **keys)


_Path = Annotated[Path, PlainValidator(path_of)] | None
_Cycle = Annotated[tuple[int, int], PlainValidator(read_cycle)] | None
_State = Annotated[tuple[float, ...], PlainValidator(_state)] | None
_Solution = Annotated[int | Literal["best"], PlainValidator(_solution)] | None
_FRAMES = "icrf (default with --epoch), ecliptic, equator, fixed, tod, teme, mean-earth or earth-plane"
_TUNE = "choose the start that stays nearest the design (default: with --epoch and --days)"
_EXPORT = "the orbit as .opm, .oem, .tle or .script (GMAT); its daily history as .csv"
_SOLUTION = "the one to show and export, counted from 1; or best"


class OrbitKeys(OptionTable):
    heading: ClassVar = "output"

    mean_anomaly: Annotated[Number, Option("for the state vector", "DEG", heading="mean elements")] = 0.0
    frozen: Annotated[bool, _condition("e, i and ω stand still, with ω = 90 or 270")] = False
    sun_sync: Annotated[bool, _condition("the node keeps pace with the Sun")] = False
    as_cell: Annotated[bool, _condition("of several solutions, only the one that a grid's cell starts from")] = False
    repeat: Annotated[
        _Cycle, _condition("the ground track repeats; DAYS are turns of the body under the node", "REVS/DAYS")
    ] = None

    read: Annotated[
        _Path, _own("element sets, a CCSDS OMM, OPM or OEM, or a Horizons, STK, Starlink, SP3 or YUMA file", "FILE")
    ] = None
    opm: Annotated[_Path, _own("the same as --read", "FILE")] = None
    tle: Annotated[_Path, _own("the same as --read", "FILE")] = None
    object: Annotated[
        Annotated[str, PlainValidator(object_name)] | None,
        _own("the one to take, if the file has several", "NAME_OR_NUMBER"),
    ] = None
    state: Annotated[_State, _own("x y z vx vy vz, in km and km/s", "NUMBER", gather=" ".join)] = None
    osculating: Annotated[bool, _own("the six elements above are osculating ones")] = False
    frame: Annotated[
        Annotated[str, PlainValidator(frame_named)] | None, _own(f"the axes of those two: {_FRAMES}", "F")
    ] = None

    tune: Annotated[bool | None, Option(_TUNE, heading="date and span")] = None
    verify: Annotated[
        bool, Option("fly each orbit unaveraged too (default: 30 days), and compare", heading="date and span")
    ] = False

    full: Annotated[bool, Option("every number, and a plot, for each solution")] = False
    export: Annotated[_Path, Option(_EXPORT, "FILE", read=str)] = None
    passes: Annotated[_Path, Option("list each pass over the sites, as .csv", "FILE", read=str)] = None
    solution: Annotated[_Solution, Option(_SOLUTION, "K", read=_count_or_word)] = None
    overwrite: Annotated[bool, Option("export even over a file that is not sweep's own")] = False

    @property
    def file(self) -> Path | None:
        """That of the user's own orbit."""
        return self.read or self.opm or self.tle
