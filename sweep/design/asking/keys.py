"""The keys of `sweep orbit` and `sweep.orbit`, and the checks that need no body. Messages name them as flags."""

import os
import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, PlainValidator

from sweep.errors import InputError, quoted
from sweep.inputs import limits
from sweep.inputs.local_times import read_local_time
from sweep.inputs.quantities import checked
from sweep.inputs.validation import Number, Positive, Table, Text, Whole

SIZES, NODES, SOURCES = ("altitude", "a", "period"), ("raan", "ltan", "ltdn"), ("state", "opm", "tle")
_COUNTED = (*SIZES, "periapsis", "apoapsis", "e", "i")
_CONDITIONS = ("frozen", "sun_sync", "repeat")
_ENDINGS = (".opm", ".oem", ".script")


def _cycle(value: Any) -> tuple[int, int]:
    """Revolutions and days, from "501/35", 14, a pair or a Fraction."""
    text = "/".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    match = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*(?:/\s*([1-9][0-9]{0,8})\s*)?", text)
    if not match:
        raise InputError(f"{quoted(value)} is not REVS/DAYS. Give two whole numbers above 0, such as '501/35'.")
    return int(match[1]), int(match[2] or 1)


def _path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{quoted(value)} is not a path. Give the name of a file.")
    return Path(os.path.expanduser(value))  # noqa: PTH111 - never raises


def _state(value: Any) -> tuple[float, ...]:
    numbers = checked("state", value)
    if numbers.shape != (6,) or not np.isfinite(numbers).all():
        raise InputError(f"{quoted(value)} is not a state. Give x, y and z in km, then vx, vy and vz in km/s.")
    return tuple(numbers.tolist())


_Path = Annotated[Path, PlainValidator(_path)]
_LocalTime = Annotated[float, PlainValidator(read_local_time)]


class OrbitKeys(Table):
    """All but the body's keys."""

    harmonics: Text
    altitude: Number | None = None
    a: Number | None = None
    period: Positive | None = None
    periapsis: Number | None = None
    apoapsis: Number | None = None
    e: Number | None = None
    i: Number | None = None
    raan: Number | None = None
    ltan: _LocalTime | None = None
    ltdn: _LocalTime | None = None
    argp: Number | None = None
    mean_anomaly: Number = 0.0
    state: Annotated[tuple[float, ...], PlainValidator(_state)] | None = None
    opm: _Path | None = None
    tle: _Path | None = None
    frozen: bool = False
    sun_sync: bool = False
    repeat: Annotated[tuple[int, int], PlainValidator(_cycle)] | None = None
    epoch: Any = None
    days: Number | None = None
    tune: bool | None = None
    verify: bool = False
    export: _Path | None = None
    solution: Annotated[Whole, Field(ge=1)] | None = None
    overwrite: bool = False

    def flags(self, *names: str) -> list[str]:
        """Those of these keys that are given."""
        given = (name for name in names if getattr(self, name) is not None and getattr(self, name) is not False)
        return [f"--{name.replace('_', '-')}" for name in given]

    @property
    def conditions(self) -> int:
        return len(self.flags(*_CONDITIONS))

    @property
    def has_date(self) -> bool:
        return bool(self.flags("epoch", "opm", "tle"))


def check_together(keys: OrbitKeys) -> None:
    for group in (("a", "altitude", "period"), NODES, SOURCES, ("opm", "tle", "epoch")):
        if len(flags := keys.flags(*group)) > 1:
            raise InputError(f"both {flags[0]} and {flags[1]} are given. Keep one.")
    if not (source := keys.flags(*SOURCES)):
        _check_count(keys)
    elif extra := keys.flags(*_COUNTED, *NODES, "argp", *_CONDITIONS) + ["--mean-anomaly"] * bool(keys.mean_anomaly):
        raise InputError(f"{source[0]} gives the whole orbit. Leave out {', '.join(extra)}.")
    if keys.days is not None and not 0 < keys.days <= limits.DAYS:
        raise InputError(f"--days {keys.days:g} is out of range. Give more than 0, up to the limit of {limits.DAYS:,}.")
    if keys.tune and not keys.conditions:
        raise InputError("--tune needs a design to keep near. Add --frozen, --sun-sync or --repeat, or leave it out.")
    _check_export(keys)
    if (dated := keys.flags("ltan", "ltdn", "export")) and not keys.has_date:
        raise InputError(f"{dated[0]} needs a date. Add one, such as --epoch 2028-03-01.")


def _check_count(keys: OrbitKeys) -> None:
    given, conditions = keys.flags(*_COUNTED), keys.conditions
    if len(shape := [flag for flag in given if flag != "--i"]) > 2:
        raise InputError(f"too many givens: two of {', '.join(shape)} fix a and e. Leave out the rest.")
    if spare := len(given) + conditions - 3:
        given = ["--altitude (or --a)" if flag in ("--a", "--altitude") else flag for flag in given]
        missing = {"--altitude (or --a)": SIZES, "--e": ("e",), "--i": ("i",)}
        others = ", ".join(flag for flag, names in missing.items() if not keys.flags(*names))
        cure = f"Leave out {spare} of {', '.join(given)}" if spare > 0 else f"Add {-spare} of {others}"
        raise InputError(
            f"too {'many' if spare > 0 else 'few'} givens: each condition fixes one of a, e and i, so {conditions} "
            f"need {3 - conditions} given, not {len(given)}. {cure}, or {'drop' if spare > 0 else 'add'} a condition "
            "(--frozen, --sun-sync, --repeat)."
        )


def _check_export(keys: OrbitKeys) -> None:
    if keys.export is None:
        if stray := keys.flags("solution", "overwrite"):
            raise InputError(f"{stray[0]} is about the file that --export writes. Add that, or leave it out.")
    elif keys.export.suffix.lower() not in _ENDINGS:
        raise InputError(
            f"--export {quoted(str(keys.export))}: the ending picks the format. Use {', '.join(_ENDINGS)}."
        )
    elif keys.export.suffix.lower() == ".oem" and keys.days is None:
        raise InputError("--export to an OEM needs a span. Add one, such as --days 30.")
