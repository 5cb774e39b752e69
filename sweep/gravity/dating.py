"""Putting a harmonic set in the real sky."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from sweep.errors import InputError, located
from sweep.gravity.body import Body, built_in
from sweep.gravity.harmonics import plain
from sweep.gravity.model import Model
from sweep.inputs.quantities import DATED_FRAME, FRAME
from sweep.sky.epochs import Epoch, check_span, read_epoch
from sweep.sky.positions import EPHEMERIS
from sweep.sky.real_sky import BODIES, RealSky

_SAME_SPIN = 0.01  # deg/day


def dated(body: Body, model: Model, epoch: Any, days: float = 0) -> Model:
    """The set, with the sky of `epoch` for that many days; or as it is, if the epoch is None."""
    if epoch is None:
        return model
    with located("epoch"):
        start = read_epoch(epoch)
        check_span(start, days)
        return _dated(body, model, start)


@lru_cache(maxsize=16)
def _dated(body: Body, model: Model, epoch: Epoch) -> Model:
    name = body.name.removesuffix("-inpe")
    if name not in BODIES:
        raise InputError(
            f"there is no ephemeris for {body.name}, only for {', '.join(BODIES)}. Leave out the epoch; or, if this is "
            "one of those with a field of your own, give it that name."
        )
    real = built_in(name)
    if abs(model.spin_rate() - (real.spin or 0)) > _SAME_SPIN:
        raise InputError(
            f"on a real date {name} turns as it really does, {real.spin} deg/day, and not at spin = {model.spin}. "
            "Leave out the epoch, or the spin."
        )
    if model.tide and body.primary and not (real.primary and plain(body.primary.name) == real.primary.name):
        raise InputError(
            f"there is no ephemeris for {body.primary.name} as the primary of {name}. Leave out the epoch, or leave "
            "out the primary and use the built-in terms (earth, moon, sun)."
        )
    return replace(model, sky=RealSky(name, epoch, model.spin_rate()))


def frame_attributes(model: Model) -> dict[str, str]:
    """What a result says of its frame, and of its date if it has one."""
    if model.sky is None:
        return {"frame": FRAME}
    return {"frame": DATED_FRAME, "epoch": model.sky.epoch.text, "ephemeris": EPHEMERIS}
