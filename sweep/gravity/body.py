"""A body, and those that are built in."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sweep.air.atmosphere import Atmosphere
from sweep.gravity.field import Field, field_from_coefficients
from sweep.gravity.surroundings import EARTH, MARS, MERCURY, MOON, VENUS, Primary, Surroundings, ThirdBody

DAY = 86400.0  # seconds
BUILT_IN = ("moon", "earth", "mars", "mercury", "venus", "moon-inpe", "earth-inpe")


@dataclass(frozen=True, eq=False)
class Body:
    """What `sweep.load_body` returns."""

    name: str
    field: Field
    surface_radius: float  # km
    spin: float | None = None  # deg/day
    year: float | None = None  # days
    primary: Primary | None = None
    k2: float | None = None  # the Love number of the solid tide
    notes: tuple[str, ...] = ()  # what was read or assumed, for a run to repeat
    surroundings: Surroundings = Surroundings()  # noqa: RUF009 - it is immutable
    atmosphere: Atmosphere | None = None  # the user's own

    @property
    def sun(self) -> ThirdBody | None:
        """Only a built-in body knows it."""
        return next((each for each in self.surroundings.third_bodies if each.name == "sun"), None)

    @property
    def has_atmosphere(self) -> bool:
        """One that drag can act in: the user's own, or the Earth's."""
        return bool(self.atmosphere) or self.name.removesuffix("-inpe") == "earth"

    @property
    def hill_radius(self) -> float | None:
        """In km: the distance beyond which the primary or the Sun takes over; None if neither is known."""
        if self.primary:
            return float(self.primary.distance * (self.field.gm / (3 * self.primary.gm)) ** (1 / 3))
        if self.year:
            return float((self.field.gm / 3 * (self.year * DAY / (2 * np.pi)) ** 2) ** (1 / 3))
        return None


def is_the_moon(name: str) -> bool:
    return name.strip().lower().removesuffix("-inpe") == "moon"


class _Planet(NamedTuple):
    """One with only the first terms of its field."""

    model: str
    source: str
    file: str  # of the whole model, in the Planetary Data System
    gm: float
    radius: float
    coefficients: tuple[float, ...]  # J2 to J6, C22 and S22, unnormalized
    surface: float
    spin: float
    year: float
    surroundings: Surroundings


_PLANETS = {
    "mars": _Planet(
        *("GMM-3", "NASA GSFC", "gmm3_120_sha.tab", 42828.37285, 3396.0),
        (1.95660673e-3, 3.14739499e-5, -1.53882219e-5, 5.72675765e-6, -4.85483204e-6, -5.46322410e-5, 3.15871652e-5),
        *(3396.19, 350.89198226, 686.98, MARS),
    ),
    "mercury": _Planet(
        *("JGMESS160A", "NASA JPL", "jgmess_160a_sha.tab", 22031.86869, 2440.0),
        (5.03172023e-5, 1.26227150e-5, 1.74278130e-5, -6.27363496e-7, -5.84536019e-6, 8.03992450e-6, -1.57622271e-8),
        *(2440.0, 6.1385025, 87.969, MERCURY),
    ),
    "venus": _Planet(
        *("MGNP180U", "NASA JPL", "shgj180u.a01", 324858.592079, 6051.0),
        (4.40443532e-6, -2.10819983e-6, -2.14742625e-6, 4.66943790e-7, -1.16505329e-7, 5.53694510e-7, -6.16683286e-8),
        *(6051.0, -1.4813688, 224.701, VENUS),
    ),
}


@cache
def built_in(name: str) -> Body:
    """One of the bodies in BUILT_IN."""
    if name == "moon":
        earth = Primary("earth", 398600.435507, 384400.0)
        return Body(name, _table("moon"), 1737.4, 13.17635815, 365.256363, earth, k2=0.0242, surroundings=MOON)
    if name == "earth":
        return Body(name, _table("earth"), 6378.137, 360.9856235, 365.2421897, k2=0.30, surroundings=EARTH)
    if name in _PLANETS:
        planet = _PLANETS[name]
        terms = dict(zip(("J2", "J3", "J4", "J5", "J6", "C22", "S22"), planet.coefficients, strict=True))
        field = field_from_coefficients(
            terms, gm=planet.gm, radius=planet.radius, name=planet.model, source=planet.source
        )
        field = replace(field, full_file=planet.file)
        return Body(name, field, planet.surface, planet.spin, planet.year, surroundings=planet.surroundings)
    gm, radius, terms = {
        "moon-inpe": (4904.605017, 1737.4, {"J2": 2.032337e-4, "J4": -9.59197e-6, "J6": -2.17747e-5, "C22": 2.2357e-5}),
        "earth-inpe": (398561.7248, 6378.1, {"J2": 1.082516e-3, "J4": -1.65556e-6, "J6": 5.4028e-7, "C22": 1.5746e-6}),
    }[name]
    source = "fitted to the tables of da Costa, Prado and Vilhena de Moraes (INPE)"
    field = field_from_coefficients(terms, gm=gm, radius=radius, name="INPE report", source=source)
    return replace(built_in(name.removesuffix("-inpe")), name=name, field=field, surface_radius=radius, year=365.26)


def _table(name: str) -> Field:
    with np.load(Path(__file__).parent / "data" / f"{name}.npz") as table:
        gm, radius, c, s = float(table["gm"]), float(table["radius"]), table["c"], table["s"]
        held = np.tri(len(c), dtype=bool)
        return Field(str(table["name"]), gm, radius, c, s, held, str(table["sha256"]), str(table["source"]))
