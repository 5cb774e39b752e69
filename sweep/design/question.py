"""The flags of sweep orbit, checked against each other."""

import re
from argparse import ArgumentTypeError, Namespace
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from sweep.cli.arguments import number
from sweep.engine.grid import semi_major_axes
from sweep.errors import InputError, located, quoted
from sweep.gravity.body import Body
from sweep.gravity.harmonics import Model, harmonic_set
from sweep.gravity.loading import BodyKeys, build_body
from sweep.inputs import limits, slips
from sweep.inputs.quantities import checked

_VERIFY_DAYS = 30.0


@dataclass(frozen=True)
class Question:
    body: Body
    model: Model
    a: float | None
    e: float | None
    i: float | None
    raan: float | None
    argp: float | None
    mean_anomaly: float
    frozen: bool
    sun_sync: bool
    repeat: Fraction | None
    days: float | None
    verify: bool
    notes: tuple[str, ...]


def read_question(flags: Namespace) -> Question:
    notes = []
    for name in ("e", "i", "raan", "argp", "mean_anomaly"):
        if getattr(flags, name) is not None:
            notes += slips.radians(name, checked(name, getattr(flags, name)))
    cycle = None if flags.repeat is None else _repeat(flags.repeat)
    _check_count(flags)
    if flags.days is not None and not 0 < flags.days <= limits.DAYS:
        raise InputError(
            f"--days {flags.days:g} is out of range. Give more than 0, up to the limit of {limits.DAYS:,}."
        )
    body = _body(flags)
    model = harmonic_set(body, flags.harmonics)
    a, repeat = None, Fraction(*cycle) if cycle else None
    notes += [*body.notes, *model.notes, *(_repeat_notes(*cycle, model) if cycle else ())]
    for key in ("a", "altitude"):
        if (value := getattr(flags, key)) is not None:
            with located(f"--{key}"):
                (a,), _, caution = semi_major_axes(body, key, np.array([value]))
            notes += caution
    if flags.frozen:
        _check_frozen(flags, model)
    days = flags.days or (_VERIFY_DAYS if flags.verify else None)
    if flags.sun_sync:
        model.sun_rate()
    if days and model.turns:
        model.spin_rate()
    elements = a, flags.e, flags.i, flags.raan, flags.argp, flags.mean_anomaly
    return Question(body, model, *elements, flags.frozen, flags.sun_sync, repeat, days, flags.verify, tuple(notes))


def _repeat(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*(?:/\s*([1-9][0-9]{0,8})\s*)?", text)
    if not match:
        raise InputError(f"--repeat {quoted(text)} is not REVS/DAYS. Give two whole numbers above 0, such as 501/35.")
    return int(match[1]), int(match[2] or 1)


def _repeat_notes(revs: int, days: int, model: Model) -> list[str]:
    cycle, notes = Fraction(revs, days), []
    if cycle.denominator != days:
        lowest_terms = f"{cycle.numerator}/{cycle.denominator}"
        notes.append(f"{revs}/{days} is {lowest_terms} in lowest terms: a {cycle.denominator}-day repeat.")
    most = model.mean_motion(model.surface) / max(abs(model.spin_rate()), 1e-9)
    if revs < days and most / 4 < days / revs < most:  # swapped, it would be a low orbit
        notes.append(f"{revs}/{days} looks swapped. Revolutions come first: did you mean {days}/{revs}?")
    return notes


def _check_count(flags: Namespace) -> None:
    if flags.a is not None and flags.altitude is not None:
        raise InputError("both --a and --altitude are given. Keep one.")
    elements = {"--altitude (or --a)": flags.altitude if flags.a is None else flags.a, "--e": flags.e, "--i": flags.i}
    given = [flag for flag, value in elements.items() if value is not None]
    conditions = flags.frozen + flags.sun_sync + (flags.repeat is not None)
    if spare := len(given) + conditions - 3:
        others = ", ".join(flag for flag in elements if flag not in given)
        cure = f"Leave out {spare} of {', '.join(given)}" if spare > 0 else f"Add {-spare} of {others}"
        raise InputError(
            f"too {'many' if spare > 0 else 'few'} givens: each condition fixes one of a, e and i, so {conditions} "
            f"need {3 - conditions} given, not {len(given)}. {cure}, or {'drop' if spare > 0 else 'add'} a condition "
            "(--frozen, --sun-sync, --repeat)."
        )


def _check_frozen(flags: Namespace, model: Model) -> None:
    if flags.argp is not None and flags.argp % 180 != 90:
        raise InputError(
            f"--argp {flags.argp:g}: frozen orbits are solved for at 90 and 270. Give one, or leave it out."
        )
    if not (model.c[:, 0].any() or model.tide or model.j2_squared):
        raise InputError(f"--frozen averages the node, which leaves nothing of {model.label}. Add a zonal, such as J2.")
    if flags.e == 0 and not model.c[1::2, 0].any():
        raise InputError(
            f"too few givens: {model.label} has no odd zonal, so every circular orbit is frozen and --frozen fixes "
            "nothing. Drop --frozen and give another element, or leave out --e."
        )


def _body(flags: Namespace) -> Body:
    keys = {key: getattr(flags, key) for key in ("field", "gm", "reference_radius", "surface_radius", "spin", "year")}
    keys["normalized"] = flags.normalized and flags.normalized == "true"
    if flags.primary:
        try:
            keys["primary"] = {
                "name": flags.primary[0],
                "gm": number(flags.primary[1]),
                "distance": number(flags.primary[2]),
            }
        except ArgumentTypeError as error:
            raise InputError(f"--primary: {error}.") from None
    return build_body(BodyKeys.read({"name": flags.body, **keys}), Path())
