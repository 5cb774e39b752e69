"""Which of a table header's two numbers is GM and which the radius, and whether they are in km or in metres.

The density settles the order, as a rule. It cannot settle the unit, because GM / radius³ is the same in both.
"""

from collections.abc import Callable
from typing import NamedTuple

from sweep.errors import InputError
from sweep.gravity.formats.rows import Given, in_km

_DENSITY = 3.577e9  # kg/m³ for each 1/s² of GM / radius³, that is 3 / (4πG)
_LARGEST_RADIUS = 100_000  # km; Jupiter's is 71,492

# GM (km³/s²) and radius (km), rounded: only to recognize a body, never to compute with.
_WELL_KNOWN = {
    "Mercury": (22030, 2440),
    "Venus": (324900, 6051),
    "Earth": (398600, 6378),
    "Moon": (4903, 1738),
    "Mars": (42830, 3396),
    "Vesta": (17.29, 265),
    "Ceres": (62.63, 470),
    "Jupiter": (1.267e8, 71490),
    "Saturn": (3.793e7, 60330),
}


class Reading(NamedTuple):
    gm: float
    radius: float


def settle(first: float, second: float, custom: str | None, given: Given, line: int) -> Reading:
    """The one reading that the evidence leaves. `custom` names the reading usual for the file's layout, if any."""
    readings = {
        "radius, GM in km": Reading(second, first),
        "radius, GM in m": Reading(in_km(second, 3), in_km(first, 1)),
        "GM, radius in km": Reading(first, second),
        "GM, radius in m": Reading(in_km(first, 3), in_km(second, 1)),
    }
    possible = {
        name: reading
        for name, reading in readings.items()
        if 1e-6 < reading.radius < _LARGEST_RADIUS and 100 < _DENSITY * reading.gm / reading.radius**3 < 25_000
    }
    clues: list[Callable[[Reading], bool]] = [
        lambda r: _near(r.radius, given.radius, 1.05),
        lambda r: _near(r.gm, given.gm, 1.05),
        lambda r: _near(r.radius, given.surface_radius, 1.05),
        lambda r: _near(r.radius, given.surface_radius, 3),
        lambda r: any(_near(r.gm, gm, 1.002) and _near(r.radius, radius, 1.01) for gm, radius in _WELL_KNOWN.values()),
        lambda r: True,
        lambda r: r == readings.get(custom or ""),
    ]
    for clue in clues:
        if len(fits := [reading for reading in possible.values() if clue(reading)]) == 1:
            return fits[0]
    if given.gm and given.radius:
        return Reading(given.gm, given.radius)
    cure = "Give 'gm' (km³/s²) and 'reference_radius' (km) with the body"
    if not possible:
        raise InputError(
            f"line {line}: {first:g} and {second:g} are not the GM and radius of any body, in either order. "
            f"Is this a shape or topography model? If not: {cure}."
        )
    options = ", or ".join(f"GM {r.gm:.10g} km³/s² with radius {r.radius:.10g} km" for r in possible.values())
    raise InputError(f"line {line}: the header is ambiguous. It could mean {options}. {cure}, or its 'surface_radius'.")


def _near(value: float, other: float | None, factor: float) -> bool:
    return other is not None and 1 / factor < value / other < factor
