"""What is asked of `sweep orbit` or `sweep.orbit`: its keys, checked against each other and against the body.

Messages here name the keys as flags. This module loads none of the theory, so a wrong question is refused at once.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator

from sweep.errors import InputError, located, quoted
from sweep.gravity.altitudes import semi_major_axes
from sweep.gravity.body import Body
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import Model, harmonic_set
from sweep.gravity.loading import BodyKeys, build_body
from sweep.inputs import limits, slips
from sweep.inputs.quantities import checked
from sweep.inputs.validation import Number, Table, Text

_VERIFY_DAYS = 30.0
BODY_KEYS = [key for key in BodyKeys.model_fields if key != "name"]


def _cycle(value: Any) -> tuple[int, int]:
    """Revolutions and days, from "501/35", 14, a pair or a Fraction."""
    text = "/".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
    match = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*(?:/\s*([1-9][0-9]{0,8})\s*)?", text)
    if not match:
        raise InputError(f"{quoted(value)} is not REVS/DAYS. Give two whole numbers above 0, such as '501/35'.")
    return int(match[1]), int(match[2] or 1)


class OrbitKeys(Table):
    """All but the body's keys."""

    harmonics: Text
    altitude: Number | None = None
    a: Number | None = None
    e: Number | None = None
    i: Number | None = None
    raan: Number | None = None
    argp: Number | None = None
    mean_anomaly: Number = 0.0
    frozen: bool = False
    sun_sync: bool = False
    repeat: Annotated[tuple[int, int], PlainValidator(_cycle)] | None = None
    epoch: Any = None
    days: Number | None = None
    verify: bool = False


@dataclass(frozen=True)
class Question:
    """An element that is None is solved for; or, if it is an angle, averaged out."""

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
    repeat: Fraction | None  # revolutions over nodal days
    days: float | None
    verify: bool
    notes: tuple[str, ...]


def read_question(given: Mapping[str, Any]) -> Question:
    """`given` has `body`, and any keys of OrbitKeys and of [body]. None stands for a key that is left out."""
    given = {key: value for key, value in given.items() if value is not None}
    body_keys = {key: given.pop(key) for key in BODY_KEYS if key in given}
    name = given.pop("body", "moon")
    keys, notes = OrbitKeys.read(given), []
    for element in ("e", "i", "raan", "argp", "mean_anomaly"):
        if getattr(keys, element) is not None:
            notes += slips.radians(element, checked(element, getattr(keys, element)))
    _check_count(keys)
    if keys.days is not None and not 0 < keys.days <= limits.DAYS:
        raise InputError(f"--days {keys.days:g} is out of range. Give more than 0, up to the limit of {limits.DAYS:,}.")

    body = _body(name, body_keys)
    days = keys.days or (_VERIFY_DAYS if keys.verify else None)
    model = dated(body, harmonic_set(body, keys.harmonics), keys.epoch, days or 0)
    notes += [*body.notes, *model.notes, *(_repeat_notes(*keys.repeat, model) if keys.repeat else ())]
    a = None
    for key in ("a", "altitude"):
        if (value := getattr(keys, key)) is not None:
            with located(f"--{key}"):
                (a,), _, doubts = semi_major_axes(body, key, np.array([value]))
            notes += doubts
    if keys.frozen:
        _check_frozen(keys, model)
    if days:
        model.check_can_evolve()
    if keys.sun_sync:
        model.sun_rate()
    if days and model.turns:
        model.spin_rate()
    return Question(
        body=body,
        model=model,
        a=a and float(a),
        repeat=Fraction(*keys.repeat) if keys.repeat else None,
        days=days,
        notes=(*notes, *_averaging_notes(keys, model)),
        **keys.model_dump(include={"e", "i", "raan", "argp", "mean_anomaly", "frozen", "sun_sync", "verify"}),
    )


def _body(name: object, keys: dict[str, Any]) -> Body:
    if not isinstance(name, Body):
        return build_body(BodyKeys.read({"name": name, **keys}), Path())
    if keys:
        raise InputError(
            f"{', '.join(keys)} cannot change a body that is already loaded. Give that to sweep.load_body."
        )
    return name


def _check_count(keys: OrbitKeys) -> None:
    if keys.a is not None and keys.altitude is not None:
        raise InputError("both --a and --altitude are given. Keep one.")
    elements = {"--altitude (or --a)": keys.altitude if keys.a is None else keys.a, "--e": keys.e, "--i": keys.i}
    given = [flag for flag, value in elements.items() if value is not None]
    conditions = keys.frozen + keys.sun_sync + (keys.repeat is not None)
    if spare := len(given) + conditions - 3:
        others = ", ".join(flag for flag in elements if flag not in given)
        cure = f"Leave out {spare} of {', '.join(given)}" if spare > 0 else f"Add {-spare} of {others}"
        raise InputError(
            f"too {'many' if spare > 0 else 'few'} givens: each condition fixes one of a, e and i, so {conditions} "
            f"need {3 - conditions} given, not {len(given)}. {cure}, or {'drop' if spare > 0 else 'add'} a condition "
            "(--frozen, --sun-sync, --repeat)."
        )


def _check_frozen(keys: OrbitKeys, model: Model) -> None:
    if keys.argp is not None and keys.argp % 180 != 90:
        raise InputError(
            f"--argp {keys.argp:g}: frozen orbits are solved for at 90 and 270. Give one, or leave it out."
        )
    if not (model.c[:, 0].any() or any(model.other_forces.values())):
        raise InputError(f"--frozen averages the node, which leaves nothing of {model.label}. Add a zonal, such as J2.")
    if keys.e == 0 and not model.has_odd_zonals:
        raise InputError(
            f"too few givens: {model.label} has no odd zonal, so every circular orbit is frozen and --frozen fixes "
            "nothing. Drop --frozen and give another element, or leave out --e."
        )


def _repeat_notes(revs: int, days: int, model: Model) -> list[str]:
    cycle, notes = Fraction(revs, days), []
    if cycle.denominator != days:
        lowest_terms = f"{cycle.numerator}/{cycle.denominator}"
        notes.append(f"{revs}/{days} is {lowest_terms} in lowest terms: a {cycle.denominator}-day repeat.")
    most = model.revolutions_a_turn(model.surface)
    if revs < days and most / 4 < days / revs < most:  # swapped, it would be a low orbit
        notes.append(f"{revs}/{days} looks swapped. Revolutions come first: did you mean {days}/{revs}?")
    return notes


def _averaging_notes(keys: OrbitKeys, model: Model) -> list[str]:
    notes = (
        [] if model.can_evolve else ["The true Sun and Moon need a date, so there is no state. Give --epoch for one."]
    )
    if model.order and (keys.frozen or keys.raan is None):
        notes.append("The node is averaged out, so tesserals add nothing to the design or its rates.")
    elif model.turns and keys.raan is not None and not keys.frozen:
        notes.append("The body turns under the node, so the rates at this raan hold for an instant.")
    if model.has_odd_degrees and not keys.frozen and keys.argp is None:
        notes.append("With no --argp the rates are secular: they leave out the odd degrees, which move e.")
    return notes
