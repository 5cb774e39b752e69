"""Giving a harmonic set its spacecraft and its weather."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

from sweep.air.weather import Weather, built_in_credit
from sweep.errors import InputError, quoted
from sweep.gravity.model import Model
from sweep.inputs.spacecraft import TYPICAL, Spacecraft


@lru_cache(maxsize=16)  # the theory keeps its series by the identity of the model
def equipped(model: Model, spacecraft: Spacecraft, weather: Weather) -> Model:
    if (spacecraft, weather) == (model.spacecraft, model.weather):
        return model
    return replace(model, spacecraft=spacecraft, weather=weather)


def check_has_area(model: Model, has_area: bool, cure: str) -> None:
    """Refuse to follow or convert a set that needs a spacecraft, without one."""
    if model.spacecraft_terms and not has_area:
        date = "" if model.can_evolve else " It needs an epoch too, such as 2028-03-01."
        raise InputError(
            f"{quoted(model.label)} has {' and '.join(model.spacecraft_terms)}, so it needs the spacecraft's area over "
            f"its mass. {cure} {TYPICAL}{date}"
        )


def unused_notes(models: tuple[Model, ...], has_area: bool) -> list[str]:
    """On a spacecraft or a weather that is given, and that none of the sets uses."""
    notes = []
    if has_area and not any(model.spacecraft_terms for model in models):
        notes.append("area_to_mass only sizes the cautions here, since the forces have neither sunlight nor drag.")
    if models[0].weather != Weather() and not any(uses_weather(model) for model in models):
        notes.append("The weather changes nothing here. It acts only through drag, in the Earth's built-in air.")
    return notes


def uses_weather(model: Model) -> bool:
    return bool(model.atmosphere and model.atmosphere.has_weather)


def spacecraft_attributes(model: Model, first_day: float, last_day: float) -> dict[str, Any]:
    """What a result says of the spacecraft, the air and the weather, as far as the set uses them.

    The days are those that were followed, as dates of sky/time_scales.py.
    """
    found: dict[str, Any] = {}
    if model.spacecraft_terms and not math.isnan(model.spacecraft.area_to_mass):
        found["area_to_mass"] = model.spacecraft.area_to_mass
    if model.has_sunlight:
        found["cr"] = model.spacecraft.cr
    if air := model.atmosphere:
        found |= {"cd": model.spacecraft.cd, "atmosphere": air.name, "atmosphere_source": air.source}
    if uses_weather(model):
        found["weather"] = model.weather.words(first_day + 0.5, last_day + 0.5)  # a date counts from noon
        if not model.weather.constants:
            own = f"; {model.weather.file}, sha256 {model.weather.checksum}" if model.weather.file else ""
            found["weather_source"] = built_in_credit() + own
    return found
