"""A study with files of orbits, for its fleet or its drop-off: what those give it, and the checks of a fleet."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from sweep.errors import InputError, located
from sweep.gravity.body import Body
from sweep.gravity.loading import BodyKeys, build_body
from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.budget import Budget
from sweep.inputs.fleet import Fleet, Member, Members
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.sky.epochs import Epoch, read_epoch
from sweep.sky.orientation import body_axes
from sweep.study.axes import AXES
from sweep.study.keys import Study
from sweep.study.settings import Settings, check_craft
from sweep.theory.elements import kepler

_LATE = 10 / 1440  # days by which a craft's epoch may be after the study's
_STALE, _TOO_STALE = 7.0, 366.0  # days between the epochs of two craft
_FAR = 15  # radii


def with_files(study: Study, folder: Path, place_of: Callable[[str], str] = str, *, has_orbit: bool = False) -> Study:
    """With all the files that its tables name read. A relative path is looked for in `folder`.

    A fleet's file gives it a date and a body, where it has none. If it gives no orbit either, the fleet is just those
    craft, and the lowest of them stands in for the orbit. `has_orbit` says that it has one other than by its axes.
    """
    study = replace(study, settings=study.settings.with_files(folder, place_of))
    return _with_drop_off(_with_fleet(study, folder, place_of, has_orbit), folder, place_of)


def _with_drop_off(study: Study, folder: Path, place_of: Callable[[str], str]) -> Study:
    """Its file gives the study a date, where that has none."""
    if not ((budget := study.settings.of(Budget)) and budget.drop_off):
        return study
    from sweep.exchange.reading.fleet import read_fleet  # its formats are slow to load

    with located(f"{place_of(Budget.section)}: drop_off"):
        found = read_fleet(folder / os.path.expanduser(budget.drop_off))  # noqa: PTH111 - never raises
        if len(found.each) > 1:
            raise InputError(f"{budget.drop_off} has {len(found.each):,} orbits. Give a file of just one.")
    settings = study.settings.with_each(Budget.section, lambda each: each.with_orbit(found))
    return replace(study, settings=settings, epoch=_epoch_with(study, found))


def _epoch_with(study: Study, members: Members) -> Epoch | None:
    return study.epoch or (None if "epoch" in study.axes else read_epoch(Epoch.of(members.latest).text))


def _with_fleet(study: Study, folder: Path, place_of: Callable[[str], str], has_orbit: bool) -> Study:
    if not ((fleet := study.settings.of(Fleet)) and fleet.others):
        return study
    from sweep.exchange.reading.fleet import read_fleet  # its formats are slow to load

    is_alone = not (has_orbit or study.axes.keys() - {"epoch", "area_to_mass"})
    with located(place_of(Fleet.section)):
        members = read_fleet(folder / os.path.expanduser(fleet.others))  # noqa: PTH111 - never raises
        if is_alone:
            _check_alone(study.settings)
    settings = study.settings.with_each(Fleet.section, lambda each: each.with_members(members, is_alone=is_alone))
    check_craft(settings, place_of)
    epoch = _epoch_with(study, members)
    study = replace(study, settings=settings, epoch=epoch, body=study.body or BodyKeys(name=members.body or "moon"))
    if not is_alone:
        return study
    assert study.body
    body = study.body if isinstance(study.body, Body) else build_body(study.body, folder)
    axes = {key: AXES[key].read(value) for key, value in _stand_in(members, body).items()} | study.axes
    return replace(study, axes={key: axes[key] for key in AXES if key in axes})


def _check_alone(settings: Settings) -> None:
    keys = {key for fleet in settings.every(Fleet) for key in fleet.given} - {"others"}
    needing = [*sorted(keys), *(kind.section for kind in (Hold, Errors, Budget) if settings.of(kind))]
    if needing or settings.solve.solved:
        what = needing[0] if needing else "start"
        raise InputError(
            f"{what} is for an orbit of your own, and there are only the file's craft. Give one, or leave it out."
        )


def _elements_of(member: Member, body: Body) -> np.ndarray:
    """On the body's equator: its mean ones, or else the osculating ones of its first state."""
    if member.mean is not None:
        return member.mean
    axes = body_axes(body.name.removesuffix("-inpe"), member.dates[0])
    with np.errstate(all="ignore"):
        return kepler.from_state(body.field.gm, kepler.in_axes(axes, member.states[:1]), np.zeros((6, 1)))[:, 0]


def _stand_in(members: Members, body: Body) -> dict[str, float]:
    """The elements of the craft with the lowest periapsis; or a circle, if none has an ordinary ellipse."""
    surface, sound = body.surface_radius, []
    if (members.body or body.name) == body.name.removesuffix("-inpe"):
        every = (_elements_of(member, body) for member in members.each)
        sound = [
            (a * (1 - e), a, e, i)
            for a, e, i, *_ in every
            if 0 <= e < 0.9 and surface < a * (1 - e) and a < _FAR * surface
        ]
    _, a, e, i = min(sound, default=(0, 3 * surface, 0, 90))
    return {"a": round(float(a), 1), "e": round(float(e), 4), "i": round(float(i), 2), "raan": 0.0, "argp": 90.0}


def checked_members(fleet: Fleet | None, body: Body, model: Model, days: float) -> list[str]:
    """Refuse craft that cannot be followed from the model's date for so many days. Returns notes."""
    if not (fleet and (members := fleet.members)):
        return []
    assert model.sky
    with located(fleet.others):
        if members.body not in (None, model.sky.body):
            raise InputError(f"these are orbits of {members.body}, not of {body.name}. Change the body, or the file.")
        if fleet.in_all > limits.CRAFT:
            raise InputError(f"with the pattern there are {fleet.in_all:,} craft; the limit is {limits.CRAFT:,}.")
        if len(members.each) * days > limits.MEMBER_DAYS:
            most = limits.MEMBER_DAYS / len(members.each)
            raise InputError(f"{days:g} days are too many for {len(members.each):,} craft. Give at most {most:,.0f}.")
        followed = [member for member in members.each if not member.covers(model.first_date, days)]
        for member in members.each:
            with located(member.name):
                _check_member(member, body, model, is_followed=any(member is each for each in followed))
        return [*members.notes, *_date_notes(followed, model.first_date)]


def _check_member(member: Member, body: Body, model: Model, *, is_followed: bool) -> None:
    cure = "Check the body, and that the file is in km and km/s."
    if (nearest := np.linalg.norm(member.states[:, :3], axis=1).min()) < model.surface * (1 - model.flattening):
        raise InputError(f"it is underground, {nearest:,.6g} km from the centre of {body.name}. {cure}")
    if not is_followed:
        return
    if member.dates[0] > model.first_date + _LATE:
        first = Epoch.of(float(member.dates[0]) + 1e-6).text[:19]
        raise InputError(
            f"it starts on {first} UTC, after the study does. Give an epoch no earlier, or leave that out."
        )
    latest = member.latest_by(model.first_date)
    a, e, *_ = _elements_of(member._replace(dates=member.dates[latest:], states=member.states[latest:]), body)
    if not (0 < a < (body.hill_radius or np.inf) and e < 1):
        or_else = " If it is right, give its ephemeris for the whole span."
        raise InputError(f"it is not on a bound orbit of {body.name}. {cure}{or_else}")
    if a * (1 - e) < model.surface:
        raise InputError(f"its periapsis is {model.surface - a * (1 - e):,.0f} km underground at {body.name}. {cure}")


def _date_notes(followed: list[Member], first_date: float) -> list[str]:
    """On the craft that are not taken from an ephemeris."""
    notes = []
    if partial := [member.name for member in followed if len(member.dates) > 1]:
        more = f" and {len(partial) - 1} more" if len(partial) > 1 else ""
        notes.append(
            f"The ephemeris of {partial[0]}{more} does not cover the span, or has too long a step. So that is "
            "followed from one state, with no burns. To take it as it is, give a span that it covers."
        )
    ages = {member.name: first_date - member.dates[member.latest_by(first_date)] for member in followed}
    oldest = max(ages, key=ages.__getitem__, default="")
    if ages and (spread := ages[oldest] - min(ages.values())) > _TOO_STALE:
        raise InputError(
            f"the epoch of {oldest} is {spread:,.0f} days before another's. Give states of about one date."
        )
    if ages and ages[oldest] > _STALE:
        notes.append(
            f"The epoch of {oldest} is {ages[oldest]:,.0f} days before the study's. Each craft is flown from its own "
            "epoch with no burns, so the real ones may be elsewhere by then. Newer states would be surer."
        )
    return notes
