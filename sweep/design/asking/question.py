"""What is asked of `sweep orbit` or `sweep.orbit`: its keys, checked against each other and against the body.

Messages here name the keys as flags. This module loads nothing heavy, so a wrong question is refused at once.
"""

import math
import os
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

import numpy as np

from sweep.air.weather import read_weather
from sweep.design.asking.checks import SHAPE, check_together, has_date, implies_a_span
from sweep.design.asking.elements import Shape, read_shape, typed_orbit
from sweep.design.asking.notes import averaging_notes, node_notes, repeat_notes
from sweep.errors import InputError, located
from sweep.exchange import gmat
from sweep.exchange.existing import Existing, implied_area
from sweep.exchange.files import Export, check_free
from sweep.exchange.reading import read_orbit
from sweep.exchange.reading.tle import check_can_hold
from sweep.gravity.body import DAY, Body
from sweep.gravity.dating import dated
from sweep.gravity.equipping import check_has_area, equipped, unused_notes
from sweep.gravity.harmonics import harmonic_set, plain
from sweep.gravity.loading import BodyKeys, build_body
from sweep.gravity.model import Model
from sweep.inputs import slips
from sweep.inputs.area import Area
from sweep.inputs.budget import Budget
from sweep.inputs.fleet import Fleet
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.inputs.local_times import decimal_hours_notes
from sweep.inputs.options import flag_of
from sweep.inputs.quantities import checked
from sweep.inputs.site import Sites
from sweep.inputs.solve import USUAL_DAYS
from sweep.inputs.spacecraft import sail_notes
from sweep.inputs.typed_numbers import thousands_notes
from sweep.study import auto
from sweep.study.keywords import (
    CONDITIONS,
    KEYWORDS,
    NODES,
    SOURCES,
    Asked,
    Keywords,
    files_in,
    known_keywords,
    read_keywords,
)
from sweep.study.members import checked_members, with_files
from sweep.study.settings import Settings
from sweep.theory.aim import Aim
from sweep.theory.watchers import READS, WATCHED
from sweep.theory.watchers.request import Request

_VERIFY_DAYS = 30.0
_MOST_BURNS = 4000  # of keeping. For more, the wait would be long, and a grid can be asked instead


@dataclass(frozen=True)
class Question:
    """An element that is None is solved for; or, if it is an angle, averaged out."""

    body: Body
    model: Model
    is_auto: bool  # whether sweep chooses the set, which may then grow as the orbits are found
    a: float | None
    e: float | None
    periapsis: float | None  # radii; one may be given in place of both a and e
    apoapsis: float | None
    is_sized_by_apoapsis: bool  # whether a comes from that and e
    i: float | None
    raan: float | None  # where the orbit starts
    design_raan: float | None  # where its rates are taken; a node that comes from a date is averaged out
    argp: float | None
    mean_anomaly: float
    existing: Existing | None  # an orbit that the user has, in place of all the elements
    frozen: bool
    sun_sync: bool
    repeat: Fraction | None  # revolutions over nodal days
    longitude: float | None  # east: the slot of a stationary orbit
    days: float | None
    settings: Settings
    is_a_cell: bool  # of a grid that solves for its start: the root that the grid would take then comes first
    is_only_the_cell: bool  # or is the only one
    tune: bool
    verify: bool
    solution: int | Literal["best"] | None  # the one to show and export, from 1
    export: Export | None
    passes: Export | None
    flags: tuple[str, ...]  # those in which the size, the shape and the node were given
    notes: tuple[str, ...]
    fine_print: tuple[str, ...]  # notes on what the rates stand for, which only the full reply has

    @property
    def has_conditions(self) -> bool:
        return bool(self.frozen or self.sun_sync or self.repeat) or self.longitude is not None

    @property
    def is_descending(self) -> bool:
        """Whether local times are to be told at the descending node."""
        return "--ltdn" in self.flags

    @property
    def hold(self) -> Hold | None:
        return self.settings.of(Hold)

    @property
    def errors(self) -> Errors | None:
        return self.settings.of(Errors)

    @property
    def site(self) -> Sites | None:
        return self.settings.of(Sites)

    @property
    def area(self) -> Area | None:
        return self.settings.of(Area)

    @property
    def fleet(self) -> Fleet | None:
        return self.settings.of(Fleet)

    @property
    def budget(self) -> Budget | None:
        return self.settings.of(Budget)

    @property
    def is_fleet_alone(self) -> bool:
        """Whether it is only about the craft of a file. Its elements then just stand in for those."""
        return bool(self.fleet and self.fleet.is_alone)

    @property
    def is_flown(self) -> bool:
        """Unaveraged, for every number that a flight can give."""
        return self.settings.solve.method_used == "flight"

    def request(self, watchers: tuple[str, ...] = (), **changes: Any) -> Request:
        """For following its solutions. It has an aim if they are designs."""
        days, aim = self.days or 0, None
        if self.has_conditions:
            is_stationary = self.longitude is not None
            aim = Aim(self.frozen, self.sun_sync, days, self.hold, bool(self.repeat), is_stationary, self.tune)
        return self.settings.request(watchers, **{"days": days, "aim": aim, "most_burns": _MOST_BURNS} | changes)


def read_question(keywords: Keywords, *, is_a_cell: bool = False) -> Question:
    """From the keywords of `sweep.orbit`. None stands for one that is left out."""
    keys = read_keywords(known_keywords(keywords))
    notes = _typing_notes(keys)
    keys = _with_files(keys)
    check_together(keys)
    study, own = keys.study, keys.own
    is_a_cell = is_a_cell or own.as_cell

    existing = read_orbit(own.file, own.object, study.epoch) if own.file else None
    body, days = _body_of(keys, existing), _days_of(keys)
    shape, doubts = read_shape(keys, body)
    longitude = keys.element("longitude")
    (label,) = study.harmonics or [auto.AUTO]
    is_auto = plain(label) == auto.AUTO
    model = harmonic_set(body, _first_auto_set(keys, body, shape) if is_auto else label)
    model = dated(body, model, existing.epoch if existing else study.epoch, days or 0)
    model, spacecraft_notes = _with_spacecraft(keys, body, model, existing, is_auto=is_auto)
    existing = existing or typed_orbit(keys, body, shape, model.sky)
    _check_constants(keys, model, is_followed=bool(days))
    notes += [*body.notes, *model.notes, *repeat_notes(keys, model), *doubts, *spacecraft_notes]
    notes += [*(existing.notes if existing else ()), *_checked_tables(keys, body, model, days or 0)]
    with located("--fleet"):
        notes += checked_members(study.settings.of(Fleet), body, model, days or 0)
    if not model.can_evolve:
        notes.append("The true Sun and Moon need a date, so there is no state. Give --epoch for one.")
    is_alone = any(fleet.is_alone for fleet in study.settings.every(Fleet))
    node = None if existing else _node(keys, model)
    question = Question(
        body=body,
        model=model,
        is_auto=is_auto,
        **shape._asdict(),
        i=keys.element("i"),
        raan=node,
        design_raan=None if existing or is_a_cell else keys.element("raan"),
        argp=keys.element("argp"),
        existing=existing,
        repeat=Fraction(*own.repeat) if own.repeat else None,
        longitude=longitude,
        days=days,
        settings=study.settings,
        is_a_cell=is_a_cell,
        is_only_the_cell=own.as_cell,
        tune=_is_tuned(keys, model),
        export=_export(keys, model, days),
        passes=_free_file(keys, model, own.passes, "--passes"),
        flags=tuple(keys.flags(*SHAPE, *NODES)),
        notes=tuple(notes),
        fine_print=()
        if is_alone or longitude is not None
        else (*([] if existing else averaging_notes(keys, model)), *node_notes(keys, model, node)),
        **own.model_dump(include={"mean_anomaly", "frozen", "sun_sync", "verify", "solution"}),
    )
    if longitude is None:
        return question
    is_eastward = model.spin_rate() > 0
    anomaly = (longitude if is_eastward else -longitude) % 360
    return replace(question, i=0.0 if is_eastward else 180.0, raan=0.0, mean_anomaly=anomaly)


def _with_files(keys: Asked) -> Asked:
    """What a fleet's file adds to the study counts as given. An orbit's own file keeps its date and its body."""
    study = with_files(keys.study, Path(), flag_of, has_orbit=bool(keys.flags(*SOURCES, *CONDITIONS)))
    if keys.own.file:
        study = replace(study, epoch=keys.study.epoch, body=keys.study.body)
    added = dict.fromkeys(study.axes.keys() - keys.study.axes.keys()) | ({"epoch": None} if study.epoch else {})
    return replace(keys, study=study, given=added | keys.given)


def checked_elements(**values: float | None) -> list[str]:
    """Refuse any that is out of range, and return notes on those that look like slips."""
    given = {name: value for name, value in values.items() if value is not None}
    return [note for name, value in given.items() for note in slips.radians(name, checked(name, value))]


def _typing_notes(keys: Asked) -> list[str]:
    elements = {name: keys.element(name) for name in ("e", "i", "raan", "argp")}
    notes = checked_elements(**elements, mean_anomaly=keys.own.mean_anomaly)
    checked("longitude", keys.element("longitude") or 0.0)
    notes += [note for key in ("ltan", "ltdn") for note in decimal_hours_notes(f"--{key}", keys.given.get(key, ""))]
    if isinstance(state := keys.given.get("state"), str):
        notes += [f"In --state, {note}" for note in thousands_notes(state)]
    return notes


def _body_of(keys: Asked, existing: Existing | None) -> Body:
    """A file's own, unless another is named."""
    given, in_file = keys.study.body or BodyKeys(name="moon"), existing and existing.body
    if isinstance(given, BodyKeys) and in_file and "body" not in keys.given:
        given = given.model_copy(update={"name": in_file})
    body = given if isinstance(given, Body) else build_body(given, Path())
    if existing and in_file and in_file != body.name.removesuffix("-inpe"):
        raise InputError(f"{existing.source} is an orbit of {in_file}, not of {body.name}. Leave out --body.")
    return body


def _first_auto_set(keys: Asked, body: Body, shape: Shape) -> str:
    """For the highest periapsis that the givens allow. If they set no size, it is for a low orbit."""
    radius = shape.periapsis or shape.apoapsis or shape.a
    if keys.flags(*SOURCES):
        radius = math.inf
    elif keys.own.repeat and body.spin and not radius:
        revs, turns = keys.own.repeat
        radius = (body.field.gm / (math.radians(body.spin) / DAY * revs / turns) ** 2) ** (1 / 3)
    periapsis = max((radius or 0) * (1 - (shape.e or 0)), body.surface_radius)
    has_area, reenters = "area_to_mass" in keys.given, keys.study.settings.ends_in_reentry
    return auto.first_label(body, periapsis, is_dated=has_date(keys), has_spacecraft=has_area, reenters=reenters)


def _with_spacecraft(
    keys: Asked, body: Body, model: Model, existing: Existing | None, *, is_auto: bool
) -> tuple[Model, list[str]]:
    """And its weather, with notes on how they are taken. An auto set may yet gain drag, when its periapsis is known."""
    settings, has_area = keys.study.settings, "area_to_mass" in keys.given
    with located("--weather"):
        model = equipped(model, settings.spacecraft.spacecraft, read_weather(settings.solve.weather))
    if model.spacecraft_terms and not has_area:
        hint = implied_area(existing, model.spacecraft.cd, model)
        check_has_area(model, has_area, f"Give --area-to-mass. {hint}".strip())
    if model.spacecraft_terms:
        model.check_can_evolve()
    will_use_it = is_auto and has_area and bool(body.sun or body.atmosphere)
    if will_use_it and not (model.sky or body.atmosphere):
        raise InputError(
            "--area-to-mass brings in sunlight and drag, which need a date. Add one, such as --epoch 2028-03-01."
        )
    notes = sail_notes(np.array(model.spacecraft.area_to_mass))
    return model, notes + ([] if will_use_it else unused_notes((model,), has_area))


def _checked_tables(keys: Asked, body: Body, model: Model, days: float) -> list[str]:
    """Refuse settings that the body or the span cannot have, and return notes on the rest."""
    settings, notes = keys.study.settings, []
    for section, table in settings.of_watchers.items():
        flags = keys.flags(*(name for name, each in KEYWORDS.items() if each.section == section))
        if check := READS[section].check:
            with located(flags[0] if section in KEYWORDS else " and ".join(x for x in flags if x != "--burn-every")):
                notes += check(table, body, [model], days)
    if settings.of(Budget):
        with located("--budget"):
            WATCHED["total_dv"].check_can_give("total_dv", body, model, settings.request(()))
    if settings.solve.keep_every:
        with located("--keep-every"):
            request = settings.request((), days=days, most_burns=_MOST_BURNS)
            WATCHED["keep_dv"].check_can_give("keep_dv", body, model, request)
    return notes


def _days_of(keys: Asked) -> float | None:
    """For how long the solutions are followed, if they are."""
    solve = keys.study.settings.solve
    if solve.given_span or implies_a_span(keys):
        return solve.span
    if keys.own.verify:
        return _VERIFY_DAYS
    return USUAL_DAYS if keys.own.tune else None


def _is_tuned(keys: Asked, model: Model) -> bool:
    if keys.own.tune is not None:
        return keys.own.tune
    if keys.flags("longitude"):
        return model.can_evolve
    return bool(keys.flags(*CONDITIONS) and model.sky and (keys.flags("days", "years") or implies_a_span(keys)))


def _check_constants(keys: Asked, model: Model, *, is_followed: bool) -> None:
    """Refuse a question that needs what the set or the body lacks."""
    if keys.own.frozen:
        _check_frozen(keys, model)
    if is_followed or keys.flags(*SOURCES, "osculating"):
        model.check_can_evolve()
    if keys.own.sun_sync:
        model.sun_rate()
    if is_followed and model.turns:
        model.spin_rate()


def _export(keys: Asked, model: Model, days: float | None) -> Export | None:
    """What is to be written, if it can be."""
    settings = keys.study.settings
    craft = settings.request(()).whole_fleet.in_pattern
    if not (export := _free_file(keys, model, keys.own.export, "--export", craft, has_own=not settings.of(Fleet))):
        return None
    if export.format == "script" and model.sky:
        gmat.check_dates(model.sky, days)
    if export.format == "tle" and model.sky:
        check_can_hold(model.sky)
    return export


def _free_file(
    keys: Asked, model: Model, path: Path | None, flag: str, craft: int = 1, *, has_own: bool = True
) -> Export | None:
    if path is None:
        return None
    inputs = (Path(os.path.expanduser(each)) for each in filter(None, (keys.own.file, *files_in(keys.given))))  # noqa: PTH111
    export = Export(path, keys.own.overwrite, tuple(inputs), flag, craft, has_own or craft == 1)
    for each in (*([export] if export.has_own else []), *export.of_each_craft):
        check_free(each, model)
    return export


def _node(keys: Asked, model: Model) -> float | None:
    ltdn = keys.element("ltdn")
    ltan = keys.element("ltan") if ltdn is None else ltdn + 12
    return keys.element("raan") if ltan is None or model.sky is None else float(model.sky.raan_at(ltan))


def _check_frozen(keys: Asked, model: Model) -> None:
    if (argp := keys.element("argp")) is not None and argp % 180 != 90:
        raise InputError(f"--argp {argp:g}: frozen orbits are solved for at 90 and 270. Give one, or leave it out.")
    check_can_freeze(model, keys.element("e"))


def check_can_freeze(model: Model, e: float | None) -> None:
    if not model.has_node_averaged_rates:
        raise InputError(f"--frozen averages the node, which leaves nothing of {model.label}. Add a zonal, such as J2.")
    if e == 0 and not model.has_odd_zonals:
        raise InputError(
            f"too few givens: {model.label} has no odd zonal, so every circular orbit is frozen and --frozen fixes "
            "nothing. Drop --frozen and give another element, or leave out --e."
        )
