"""The forces that depend on the spacecraft: where they are left out, and how roughly a decay is known."""

from collections.abc import Iterator

import numpy as np

from sweep.gravity.equipping import uses_weather
from sweep.gravity.model import Model
from sweep.theory.watchers.needs import AIR_ERROR
from sweep.trust import omitted
from sweep.trust.orbits import Caution, Orbits, add_term, rounded

_DECAY = 10.0  # km lost to drag in the span: enough to thicken the air, and to spoil a repeat
_ACTIVE_SUN = 3  # times the standard air, as when the Sun is active
_MOST_THICKENING = 30  # the same at the most, so that the weather need not be read for a high orbit
_NOTICED = 5.0  # km by which sunlight moves periapsis. A user who has named a spacecraft is told of that much
TRANSFER_APOAPSIS, _TRANSFER_PERIAPSIS = 2.3, 0.1  # altitudes, in radii


def sunlight(orbits: Orbits) -> Iterator[Caution]:
    body, model = orbits.body, orbits.model
    if model.has_sunlight or not body.sun:
        return
    areas = orbits.areas * model.spacecraft.cr
    shift = omitted.sunlight_shift(body, model, orbits.a, orbits.e, orbits.i, areas, orbits.span)

    def words(k: int) -> tuple[str, str]:
        return (
            f"The pressure of sunlight is left out. For {_whose(orbits, k)}, it can move periapsis, now "
            f"{orbits.height[k]:,.0f} km up, by about {rounded(shift[k])} km.",
            _cure(orbits, k, "+sunlight", needs_date=True),
        )

    matters = orbits.is_large(shift) | (np.isfinite(orbits.given_areas) & (shift > _NOTICED))
    yield Caution(
        "the pressure of sunlight is left out",
        matters,
        words,
        "low",
        decides=orbits.is_decisive(shift),
        kind="spacecraft",
    )


def drag(orbits: Orbits) -> Iterator[Caution]:
    body, model = orbits.body, orbits.model
    if model.has_drag or not body.surroundings.air:
        return
    decay = omitted.decay(body, model, orbits.a, orbits.highest_e, orbits.areas * model.spacecraft.cd)
    standard_loss = decay * orbits.span
    if (_MOST_THICKENING * standard_loss > _DECAY).any():
        decay = decay * omitted.thickening(body, model, orbits.height, orbits.span)

    def words(k: int) -> tuple[str, str]:
        yearly, whose = 365.25 * decay[k], _whose(orbits, k)
        fall = f"would bring {whose} down within a year" if yearly > orbits.a[k] - model.surface else ""
        cure = _cure(orbits, k, "+drag", needs_date=not body.atmosphere)
        table = (
            "" if body.has_atmosphere else " Name a table of the air with --atmosphere (or atmosphere under [body])."
        )
        return (
            f"Drag is left out. With periapsis {orbits.height[k]:,.0f} km up, it "
            f"{fall or f'lowers {whose} by roughly {rounded(yearly)} km a year'}.",
            f"{cure}{table} {orbits.implied_area}".strip(),
        )

    # Drag first rounds an orbit off. From there, the air thickens so fast that one scale height is all that is left.
    room = orbits.a * orbits.highest_e + omitted.scale_height(body, orbits.height)
    loss = decay * orbits.span
    decides = np.maximum(_ACTIVE_SUN * standard_loss, loss) > room
    yield Caution("drag is left out", loss > _DECAY, words, "low", decides=decides, kind="spacecraft")


def transfer_orbit(orbits: Orbits) -> Iterator[Caution]:
    """As it shrinks, its periapsis comes to turn in step with the Sun, which then raises it or drives it down."""
    model = orbits.model
    if not (model.has_drag and orbits.days):
        return
    is_high = orbits.a * (1 + orbits.e) > (1 + TRANSFER_APOAPSIS) * model.surface
    dips = orbits.crashes | (orbits.height < _TRANSFER_PERIAPSIS * model.surface)

    def words(k: int) -> tuple[str, str]:
        return (
            "This is a transfer orbit. The Sun and the Moon move its periapsis in and out of the air, so 2% in the "
            "area, or an hour in the launch, can change its lifetime by years.",
            "Try many nodes and values of area_to_mass in a grid, and plan for the longest life.",
        )

    yield Caution("a transfer orbit's lifetime is chaotic", is_high & dips, words, decides=is_high, kind="spacecraft")


def decay_note(model: Model, weather: str, cure: str, what: str = "A lifetime with drag") -> str:
    """For a result that has a lifetime with drag. `weather` is in words."""
    cycle = ", and a solar cycle that is still to come by more" if "solar cycle" in weather else ""
    used = f"The weather is {weather}. " if uses_weather(model) else ""
    return f"{used}{what} is the middle of a range: the air can be off by {AIR_ERROR:.0%}{cycle}. {cure}"


def _whose(orbits: Orbits, k: int) -> str:
    area = orbits.given_areas[k]
    return "an ordinary spacecraft" if np.isnan(area) else f"a spacecraft of {area:g} m²/kg"


def _cure(orbits: Orbits, k: int, term: str, *, needs_date: bool) -> str:
    lacks = ["an epoch"] if needs_date and not orbits.model.sky else []
    lacks += ["the spacecraft's area_to_mass (--area-to-mass)"] if np.isnan(orbits.given_areas[k]) else []
    return add_term(term, orbits.model) + (f" Give {' and '.join(lacks)} too." if lacks else "")
