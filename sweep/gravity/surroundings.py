"""What the real bodies have and the theory leaves out. These only size the cautions, so rough figures do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Primary:
    """A third body. As a body's `primary`, it is the planet that a locked moon faces, on the moon's x axis."""

    name: str
    gm: float  # km³/s²
    distance: float  # km


@dataclass(frozen=True)
class Surroundings:
    """Nothing of this is known for a body that the user defines."""

    satellite: Primary | None = None  # a large moon
    obliquity: float = 0.0  # degrees from the equator to the primary's path
    highest_peak: float = 0.0  # km above the surface; left at 0 where the air reaches far higher
    air: tuple[tuple[float, float], ...] = ()  # rising altitudes in km, each with its density in kg/m³


MOON = Surroundings(obliquity=6.7, highest_peak=10.8)

EARTH = Surroundings(
    satellite=Primary("moon", 4902.800066, 384400.0),
    air=(  # the U.S. Standard Atmosphere, 1976
        (0, 1.225),
        (100, 5.604e-7),
        (150, 2.076e-9),
        (200, 2.541e-10),
        (300, 1.916e-11),
        (400, 2.803e-12),
        (500, 5.215e-13),
        (600, 1.137e-13),
        (700, 3.070e-14),
        (800, 1.136e-14),
        (1000, 3.561e-15),
    ),
)

# Orders of magnitude only: the upper air of Mars changes tenfold with the season and the Sun.
MARS = Surroundings(air=((0, 2e-2), (100, 1e-7), (150, 1e-10), (200, 3e-12), (300, 5e-14), (400, 5e-15)))
