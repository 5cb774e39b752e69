"""A body, and the five that are built in."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from sweep.gravity.field import Field, field_from_coefficients
from sweep.gravity.surroundings import EARTH, MARS, MOON, Primary, Surroundings

DAY = 86400.0  # seconds
BUILT_IN = ("moon", "earth", "mars", "moon-inpe", "earth-inpe")


@dataclass(frozen=True, eq=False)
class Body:
    """What `sweep.load_body` returns."""

    name: str
    field: Field
    surface_radius: float  # km
    spin: float | None = None  # deg/day
    year: float | None = None  # days
    primary: Primary | None = None
    notes: tuple[str, ...] = ()  # what was read or assumed, for a run to repeat
    surroundings: Surroundings = Surroundings()  # noqa: RUF009 - it is immutable

    @property
    def hill_radius(self) -> float | None:
        """In km: the distance beyond which the primary or the Sun takes over; None if neither is known."""
        if self.primary:
            return float(self.primary.distance * (self.field.gm / (3 * self.primary.gm)) ** (1 / 3))
        if self.year:
            return float((self.field.gm / 3 * (self.year * DAY / (2 * np.pi)) ** 2) ** (1 / 3))
        return None


@cache
def built_in(name: str) -> Body:
    """One of the bodies in BUILT_IN."""
    if name == "moon":
        earth = Primary("earth", 398600.435507, 384400.0)
        return Body(name, _table("moon"), 1737.4, 13.17635815, 365.256363, earth, surroundings=MOON)
    if name == "earth":
        return Body(name, _table("earth"), 6378.137, 360.9856235, 365.2421897, surroundings=EARTH)
    if name == "mars":
        zonals = {"J2": 1.95660673e-3, "J3": 3.14739499e-5, "J4": -1.53882219e-5, "J5": 5.72675765e-6}
        terms = zonals | {"J6": -4.85483204e-6, "C22": -5.46322410e-5, "S22": 3.15871652e-5}
        field = field_from_coefficients(terms, gm=42828.37285, radius=3396.0, name="GMM-3", source="NASA GSFC")
        return Body(name, field, 3396.19, 350.89198226, 686.98, surroundings=MARS)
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
