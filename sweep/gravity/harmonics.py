"""Harmonic sets: from a string such as "J2..J100+earth" to the forces it names."""

import re
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep.air.atmosphere import Atmosphere, earth_atmosphere
from sweep.air.weather import Weather
from sweep.errors import InputError, located, quoted, suggest
from sweep.gravity import averaging
from sweep.gravity.body import DAY, Body
from sweep.gravity.field import Field, check_degree, parse_coefficient
from sweep.inputs.spacecraft import Spacecraft
from sweep.sky.real_sky import RealSky

_INPE_SETS = {"inpe:J2": (2,), "inpe:J2+J4": (2, 4), "inpe:J2+J4+J6": (2, 4, 6)}
_OTHER_NAMES = {"srp": "sunlight", "radiation": "sunlight", "air": "drag", "atmosphere": "drag", "msis": "drag"}
_MISSING_CONSTANT = "{} needs the body's {!r} ({}). Give it with the body."


@dataclass(frozen=True, eq=False)
class Model:
    """One harmonic set of one body: all that the theory needs, and small enough to send to a worker."""

    label: str
    gm: float  # km³/s²
    radius: float  # km, the field's
    surface: float  # km
    spin: float | None  # deg/day
    year: float | None  # days
    c: np.ndarray = field(repr=False)  # normalized, [degree, order]; zero where the set leaves a term out
    s: np.ndarray = field(repr=False)
    notes: tuple[str, ...] = ()
    sky: RealSky | None = None  # None is the idealised sky
    reach: float = np.inf  # km: the apoapsis beyond which averaging fails, and the solvers find no orbit
    atmosphere: Atmosphere | None = None  # the body's, if the set has drag
    weather: Weather = Weather()  # noqa: RUF009 - it is immutable, as is the next
    spacecraft: Spacecraft = Spacecraft()  # noqa: RUF009

    # The other forces. Each is off at its default, and is made of what JSON can hold.
    _: KW_ONLY
    j2_squared: float = 0.0  # J2², if Brouwer's second-order terms are wanted
    tide: float = 0.0  # the primary's GM / distance³, 1/s²
    primary_gm: float = 0.0  # km³/s²
    sun_gm: float = 0.0
    moon_gm: float = 0.0
    mean_tide: float = 0.0  # of those last two together, averaged over their motion, 1/s²
    k2: float = 0.0  # if the solid tide is wanted
    inpe: tuple[float, ...] = ()  # J2, J4, J6, as far as the report's formulas are to stand in for the theory
    shadow_radius: float = 0.0  # km, if sunlight is wanted
    has_drag: bool = False

    @property
    def other_forces(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.kw_only}

    def with_field_alone(self, c: np.ndarray, s: np.ndarray) -> "Model":
        """The same body, with these coefficients and no other force."""
        off: dict[str, Any] = {each.name: each.default for each in fields(self) if each.kw_only}
        return replace(self, c=c, s=s, sky=None, atmosphere=None, **off)

    def without_drag(self) -> "Model":
        return replace(self, has_drag=False, atmosphere=None) if self.has_drag else self

    @property
    def has_sunlight(self) -> bool:
        return self.shadow_radius > 0

    @property
    def spacecraft_terms(self) -> list[str]:
        """Those of its terms that depend on the spacecraft. They have no potential, and so no part in the rates."""
        return ["sunlight"] * self.has_sunlight + ["drag"] * self.has_drag

    @property
    def has_node_averaged_rates(self) -> bool:
        """Whether anything is left of its rates once the node is averaged out."""
        gravity = replace(self, shadow_radius=0.0, has_drag=False)
        return bool(self.c[:, 0].any() or any(gravity.other_forces.values()))

    @property
    def reentry(self) -> float:
        """The radius, in km, at which the air ends an orbit's life; 0 if only the surface does."""
        air = self.atmosphere
        return air.radius + air.reentry if air and air.reentry else 0.0

    @property
    def degree(self) -> int:
        return self.c.shape[0] - 1

    @property
    def order(self) -> int:
        return self.c.shape[1] - 1

    @property
    def has_odd_degrees(self) -> bool:
        return bool(self.c[1::2].any() or self.s[1::2].any())

    @property
    def has_odd_zonals(self) -> bool:
        return bool(self.c[1::2, 0].any())

    @property
    def turns(self) -> bool:
        """Whether the forces turn with the body, so that `raan` matters."""
        return self.order > 0 or self.tide > 0

    @property
    def deepest(self) -> float:
        """The radius, in km, down to which the field's series stays tame: its last degree grows thirtyfold."""
        return float(self.surface * max(30 ** (-1 / self.degree), 0.3))

    @property
    def farthest(self) -> float:
        """The distance, in km, at which a flight has escaped: two Hill radii, or else a thousand of the body's."""
        tide = self.tide or ((2 * np.pi / (self.year * DAY)) ** 2 if self.year else 0)
        return float(2 * np.cbrt(self.gm / (3 * tide))) if tide else 1000 * self.surface

    @property
    def first_date(self) -> float:
        """That of day 0, as in sky/time_scales.py; 0 in the idealised sky."""
        return self.sky.epoch.date if self.sky else 0.0

    @property
    def can_evolve(self) -> bool:
        """Whether it has a date, or needs none."""
        return bool(self.sky or not self._dated_part)

    def check_can_evolve(self) -> None:
        if not self.can_evolve:
            raise InputError(
                f"{quoted(self.label)} has {self._dated_part}, so it needs a date to be followed or converted. "
                "Give an epoch, such as 2028-03-01, or leave out that term."
            )

    @property
    def _dated_part(self) -> str:
        parts = {
            "the true Sun": self.sun_gm,
            "the true Moon": self.moon_gm,
            "sunlight": self.has_sunlight,
            "drag in the Earth's weather": self.atmosphere and self.atmosphere.has_weather,
        }
        return next(filter(parts.get, parts), "")

    def is_in_range(self, a: np.ndarray, e: np.ndarray) -> np.ndarray:
        """Which orbits clear the surface, and stay within the reach of averaging. `e` may be signed."""
        return (a * (1 - abs(e)) >= self.surface) & (a * (1 + abs(e)) <= self.reach)

    def mean_motion(self, a: np.ndarray | float) -> np.ndarray:
        """√(GM/a³) in deg/day."""
        return np.degrees(np.sqrt(self.gm / a) / a) * DAY

    def revolutions_a_turn(self, a: float) -> float:
        """Roughly, from the mean motion alone."""
        return float(self.mean_motion(a)) / max(abs(self.spin_rate()), 1e-9)

    def sun_rate(self) -> float:
        """The `raan_dot` of a sun-synchronous orbit, in deg/day."""
        if self.year is None:
            raise InputError(_MISSING_CONSTANT.format("a sun-synchronous orbit", "year", "days"))
        return 360 / self.year

    def sun_turn(self, days: np.ndarray) -> np.ndarray:
        """How far the mean Sun has gone along the equator, in degrees. `days` rise in small steps."""
        return self.sky.mean_sun_turn(days) if self.sky else self.sun_rate() * days

    def spin_rate(self) -> float:
        """The body's spin in deg/day, for the answers that need it."""
        if self.spin is None:
            raise InputError(_MISSING_CONSTANT.format("turning the body under the orbit", "spin", "deg/day"))
        return self.spin


def plain(label: str) -> str:
    """A set or a term without its case and spaces, which do not matter."""
    return "".join(label.lower().split())


def terms_of(label: str) -> list[str]:
    return re.split("[+,]", plain(label))


def harmonic_set(body: Body, label: str) -> Model:
    """The forces that `label` names in the body's field."""
    if not isinstance(label, str):
        raise InputError(f"harmonics = {quoted(label)} is not a string. Write one set, such as 'J2+C22'.")
    with located(f"harmonic set {quoted(label)}"):
        return _harmonic_set(body, label)


@lru_cache(maxsize=16)
def _harmonic_set(body: Body, label: str) -> Model:
    source = body.field
    text = plain(label)
    inpe = _inpe_degrees(text) if text.startswith("inpe") else ()
    want_c, want_s = np.zeros((2, *source.c.shape), bool)
    others: dict[str, Any] = {}  # the Model's other forces
    third_bodies = {each.name: each for each in body.surroundings.third_bodies}
    for term in [f"j{l}" for l in inpe] or terms_of(label):
        if term in ("j2^2", "j2²"):
            _require(source, "J2", 2, 0, alone=True)
            others["j2_squared"] = source.zonal(2) ** 2
        elif body.primary and term == plain(body.primary.name):
            others |= {"tide": body.primary.gm / body.primary.distance**3, "primary_gm": body.primary.gm}
        elif term in third_bodies:
            others[f"{term}_gm"] = third_bodies[term].gm
        elif term == "tides":
            others["k2"] = _love_number(body)
        elif term == "sunlight":
            others["shadow_radius"] = _shadow_radius(body)
        elif term == "drag":
            others |= {"has_drag": True, "atmosphere": _atmosphere(body)}
        elif coefficient := parse_coefficient(term.upper()):
            letter, l, m = coefficient
            _require(source, term.upper(), l, m, alone=True)
            (want_s if letter == "S" else want_c)[l, m] = True
        else:
            low, high, order = _parse_range(term, body)
            _require(source, term.replace("j", "J"), high, order, alone=False)
            block = np.s_[low : high + 1, : order + 1]
            want_c[block] = want_s[block] = np.tri(high + 1, order + 1, dtype=bool)[low:]
    others["mean_tide"] = sum((each.mean_tide for name, each in third_bodies.items() if f"{name}_gm" in others), 0.0)
    if "k2" in others and not (others["mean_tide"] or "tide" in others):
        raisers = " or ".join([*([body.primary.name] if body.primary else []), *third_bodies]) or "a primary"
        raise InputError(f"'tides' are raised by the set's third bodies, and it has none. Add {raisers}.")
    l_used, m_used = np.nonzero(want_c | want_s)
    used = np.s_[: l_used.max(initial=2) + 1, : m_used.max(initial=0) + 1]
    c, s = (np.where(want[used], table[used], 0.0) for want, table in ((want_c, source.c), (want_s, source.s)))
    s[:, 0] = 0
    gaps = int(np.count_nonzero(~source.held[l_used, m_used]))
    notes = (f"{label}: {source.name} leaves out {gaps} of this set's terms. They count as zero.",) if gaps else ()
    constants = (source.gm, source.radius, body.surface_radius, body.spin, body.year)
    return Model(
        label, *constants, c, s, notes, reach=averaging.reach(body), inpe=tuple(map(source.zonal, inpe)), **others
    )


def _love_number(body: Body) -> float:
    if body.k2 is None:
        raise InputError(_MISSING_CONSTANT.format("'tides'", "k2", "its Love number"))
    return body.k2


def _shadow_radius(body: Body) -> float:
    if not body.sun:
        raise InputError(
            f"'sunlight' needs the Sun's place, which is known only for the built-in bodies, and not for {body.name}. "
            "Remove the term."
        )
    return body.surface_radius


def _atmosphere(body: Body) -> Atmosphere:
    if not body.has_atmosphere:
        raise InputError(
            f"'drag' needs the air of {body.name}, and only the Earth's is built in. Name a table of height and "
            "density with --atmosphere FILE (or atmosphere under [body]), or remove the term."
        )
    return body.atmosphere or earth_atmosphere()


def _inpe_degrees(text: str) -> tuple[int, ...]:
    terms = set(terms_of(text.removeprefix("inpe:")))
    for degrees in _INPE_SETS.values():
        if terms == {f"j{l}" for l in degrees}:
            return degrees
    raise InputError(f"the report has three sets, and they take no other terms. {suggest(text, _INPE_SETS)}")


def _parse_range(term: str, body: Body) -> tuple[int, int, int]:
    """Lowest degree, highest degree and highest order of J2..J9 or 30x10."""
    if match := re.fullmatch(r"j([0-9]{1,9})\.\.j?([0-9]{1,9})", term):
        low, high = int(match[1]), int(match[2])
        if not 2 <= low <= high:
            right = f"J{max(2, min(low, high))}..J{max(2, low, high)}"
            raise InputError(f"{term.upper()!r} must rise from degree 2 or more. Did you mean {right!r}?")
        return low, high, 0
    if match := re.fullmatch(r"([0-9]{1,9})[x×]([0-9]{1,9})", term):
        degree, order = int(match[1]), int(match[2])
        if degree < max(2, order):
            right = f"{max(2, degree, order)}x{min(degree, order)}"
            raise InputError(f"{term!r} needs a degree of 2 or more, and no higher order. Did you mean {right!r}?")
        return 2, degree, order
    if not term:
        raise InputError("a term is empty. Write terms joined by '+', such as 'J2+C22'.")
    raise InputError(f"unknown term {quoted(term.replace('j', 'J'))}. {_nearest_term(term, body)}")


def _nearest_term(term: str, body: Body) -> str:
    if match := re.fullmatch(r"j([0-9]+)(?:-|–|:|\.|\.\.\.|…|to)j?([0-9]+)", term):
        return f"Did you mean 'J{match[1]}..J{match[2]}'?"
    if re.fullmatch(r"([jcs][0-9_]+;?){2,}", term):
        return f"Did you mean {'+'.join(re.findall('[JCS][0-9_]+', term.upper()))!r}?"
    if match := re.fullmatch(r"([0-9]+)(?:\*|by|/)([0-9]+)", term):
        return f"Did you mean '{match[1]}x{match[2]}'?"
    own = [*([body.primary.name] if body.primary else []), *(each.name for each in body.surroundings.third_bodies)]
    if term in ("earth", "moon", "sun") or (term == "tide" and not own):
        has = f"The third bodies of {body.name} are: {', '.join(own)}." if own else f"{body.name} has no third body."
        return f"{has} Remove the term, or give the body that 'primary'."
    if term in _OTHER_NAMES:
        return f"Did you mean {_OTHER_NAMES[term]!r}?"
    own += ["tides"] * bool(own) + ["sunlight"] * bool(body.sun) + ["drag"] * body.has_atmosphere
    return suggest(term, ["J2", "J2..J50", "C22", "S22", "50x50", "J2^2", *own])


def _require(source: Field, term: str, degree: int, order: int, *, alone: bool) -> None:
    """A coefficient named alone must be in the field. A range may have gaps, but must end inside the field."""
    if not source.held[np.s_[degree : degree + 1, order : order + 1] if alone else np.s_[degree:, order:]].any():
        raise InputError(
            f"{term!r} needs more than {source.name} holds: {_holdings(source)}. "
            "Ask for less, or give the body a fuller 'field' file."
        )
    check_degree(degree, order)


def _holdings(source: Field) -> str:
    degrees, orders = np.nonzero(source.held[2:])
    extent = f"it goes to degree {source.degree} and order {source.order}"
    if len(degrees) <= 12:
        names = (
            f"C{l + 2}{'_' if l > 7 else ''}{m}" if m else f"J{l + 2}" for l, m in zip(degrees, orders, strict=True)
        )
        return f"{extent} ({', '.join(names)})"
    whole = np.flatnonzero(source.held.diagonal()).max(initial=0)
    return extent if whole == source.order else f"{extent}, and is whole to {whole}x{whole}"
