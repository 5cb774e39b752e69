"""Which of a table header's two numbers is GM and which the radius, and whether they are in km or in metres.

The density settles the order, as a rule. It cannot settle the unit, because GM / radius³ is the same in both.
"""

from collections.abc import Callable
from typing import NamedTuple

from sweep.errors import InputError
from sweep.gravity.formats.rows import Given, in_km

_DENSITY = 3.577e9  # kg/m³ for each 1/s² of GM / radius³, that is 3 / (4πG)
_LARGEST_RADIUS = 100_000  # km; Jupiter's is 71,492

# GM (km³/s²), radius (km) and J2, rounded: only to recognize a body, never to compute with.
_WELL_KNOWN = {
    "Mercury": (22030, 2440, 5.03e-5),
    "Venus": (324900, 6051, 4.40e-6),
    "the Earth": (398600, 6378, 1.083e-3),
    "the Moon": (4903, 1738, 2.032e-4),
    "Mars": (42830, 3396, 1.957e-3),
    "Vesta": (17.29, 265, 0.0711),
    "Ceres": (62.63, 470, 0.0265),
    "Jupiter": (1.267e8, 71490, 0.01470),
    "Saturn": (3.793e7, 60330, 0.01629),
}


class Reading(NamedTuple):
    gm: float
    radius: float


def settle(first: float, second: float, layout: str | None, given: Given, line: int) -> tuple[Reading, list[str]]:
    """The one reading that the evidence leaves, and a note if that was only the custom of the header's `layout`.

    A true "SHADR" record has the radius first, in km. A "short" header is as a rule in metres, but comes in both
    orders, so its custom counts only where the density leaves GM first.
    """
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
        lambda r: _well_known(r) is not None,
        lambda r: True,
        lambda r: layout == "SHADR" and r == readings["radius, GM in km"],
    ]
    for clue in clues:
        if len(fits := [reading for reading in possible.values() if clue(reading)]) == 1:
            return fits[0], []
    if given.gm and given.radius:
        return Reading(given.gm, given.radius), []
    if layout == "short" and set(possible) == {"GM, radius in km", "GM, radius in m"}:
        note = f"its header is taken to be in metres. If it is in km, give reference_radius = {second:.10g}."
        return possible["GM, radius in m"], [note]
    cure = "Give 'gm' (km³/s²) and 'reference_radius' (km) with the body"
    if not possible:
        raise InputError(
            f"line {line}: {first:g} and {second:g} are not the GM and radius of any body, in either order. "
            f"Is this a shape or topography model? If not: {cure}."
        )
    options = ", or ".join(f"GM {r.gm:.10g} km³/s² with radius {r.radius:.10g} km" for r in possible.values())
    raise InputError(f"line {line}: the header is ambiguous. It could mean {options}. {cure}, or its 'surface_radius'.")


def normalization_doubts(gm: float, radius: float, j2: float) -> list[str]:
    """A note if this is a well-known body whose J2 is off by √5, the factor that normalizing takes out of it."""
    if name := _well_known(Reading(gm, radius)):
        usual = _WELL_KNOWN[name][2]
        for factor, size, flag in ((5**0.5, "large", "false"), (5**-0.5, "small", "true")):
            if _near(j2, usual * factor, 1.1):
                return [
                    f"WARNING: J2 is √5 too {size} for {name}, which has {usual:.4g}. "
                    f"The normalization looks wrong: give normalized = {flag}."
                ]
    return []


def _well_known(reading: Reading) -> str | None:
    for name, (gm, radius, _) in _WELL_KNOWN.items():
        if _near(reading.gm, gm, 1.002) and _near(reading.radius, radius, 1.01):
            return name
    return None


def _near(value: float, other: float | None, factor: float) -> bool:
    return other is not None and 1 / factor < value / other < factor
