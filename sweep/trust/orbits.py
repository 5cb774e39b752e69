"""The orbits that are weighed, what a check says of them, and words that several checks share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs.budget import Budget
from sweep.inputs.hold import Hold
from sweep.inputs.spacecraft import ORDINARY_AREA_TO_MASS
from sweep.theory.starts import Starts
from sweep.theory.watchers import WATCHERS
from sweep.theory.watchers.request import Request
from sweep.trust import omitted

FLY_IT = 'Check it by unaveraged flight: --verify, sweep.fly, or method = "flight" in a grid.'

_BY_ORBIT = ("a", "e", "i", "raan", "argp", "min_altitude", "own_areas")
_USUAL_DAYS = 365.0  # the span that is weighed if none was asked about
SHARE_OF_HEIGHT = 0.2  # what is left out matters if it can move periapsis by this much of its height ...
SHARE_OF_RATES = 0.03  # ... or change the main rates by this much


@dataclass(frozen=True, eq=False)
class Orbits:
    """Mean orbits of one harmonic set, above the surface, as 1-D arrays of one length. A missing angle is 0."""

    body: Body
    model: Model
    a: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray
    days: float | None = None  # for which they are followed in the set's forces
    min_altitude: np.ndarray | None = None  # what that gave, if it is done: 0 for a crash
    is_frozen: bool = False
    repeats: bool = False  # their ground tracks are meant to
    is_stationary: bool = False  # each has a slot
    own_areas: np.ndarray | None = None  # the area over mass of each, if that is not the model's
    hold: Hold | None = None
    budget: Budget | None = None
    is_flown: bool = False  # which cures the faults of averaging
    sees_terrain: bool = False
    watched: Mapping[str, np.ndarray] = field(default_factory=dict)  # all that following them gave, by [orbit]
    implied_area: str = ""  # a sentence that suggests one, for an orbit that came with its drag

    @classmethod
    def of(
        cls,
        body: Body,
        model: Model,
        starts: Starts,
        request: Request | None = None,
        watched: Mapping[str, Any] | None = None,
        **others: Any,
    ) -> "Orbits":
        """With the `request` for which they are followed, and what was `watched`, as far as those are known."""
        values = {name: np.atleast_1d(each) for name, each in (watched or {}).items() if np.ndim(each) < 2}
        others = {"min_altitude": values.get("min_altitude"), "own_areas": starts.area_to_mass} | others
        others.setdefault("repeats", bool(starts.repeat.any()))
        others.setdefault("is_stationary", bool(starts.have_slots.any()))
        if request:
            sees_terrain = any(each.sees_terrain for each in WATCHERS if each.name in request.watchers)
            others |= {"days": request.days, "hold": request.hold, "is_flown": request.is_flown}
            others |= {"sees_terrain": sees_terrain, "budget": request.table(Budget) if request.has(Budget) else None}
        return cls(body, model, starts.a, starts.e, starts.i, starts.raan, starts.argp, watched=values, **others)

    def take(self, which: np.ndarray) -> "Orbits":
        arrays = {
            name: values[which] for name, values in vars(self).items() if name in _BY_ORBIT and values is not None
        }
        return replace(self, watched={name: values[which] for name, values in self.watched.items()}, **arrays)

    @property
    def given_areas(self) -> np.ndarray:
        """NaN where the user has given none."""
        return np.full(len(self.a), self.model.spacecraft.area_to_mass) if self.own_areas is None else self.own_areas

    @property
    def areas(self) -> np.ndarray:
        """The area over mass that is weighed: the user's, or else an ordinary spacecraft's."""
        return np.nan_to_num(self.given_areas, nan=ORDINARY_AREA_TO_MASS)

    @property
    def span(self) -> float:
        return self.days or _USUAL_DAYS

    @property
    def crashes(self) -> np.ndarray:
        return np.zeros(len(self.a), bool) if self.min_altitude is None else ~(self.min_altitude > 0)

    @cached_property
    def height(self) -> np.ndarray:
        """The lowest periapsis altitude that is known to be reached; for an orbit that crashes, the first one."""
        first = self.a * (1 - self.e) - self.model.surface
        return first if self.min_altitude is None else np.where(self.crashes, first, self.min_altitude)

    @property
    def highest_e(self) -> np.ndarray:
        if self.model.has_drag:  # periapsis comes down with a
            return self.e
        return np.maximum(1 - (self.height + self.model.surface) / self.a, 0)

    @cached_property
    def _build_up(self) -> np.ndarray:
        return np.minimum(omitted.days_to_turn(self.model, self.a, self.e, self.i), self.span)

    def shift(self, push: np.ndarray) -> np.ndarray:
        """How far periapsis moves, in km, under a steady push on e per day."""
        return self.a * push * self._build_up

    def is_large(self, shift: np.ndarray) -> np.ndarray:
        """Whether a shift of periapsis matters. One that is smaller than the mountains never does."""
        return shift > SHARE_OF_HEIGHT * np.maximum(self.height, self.body.surroundings.highest_peak)

    def is_decisive(self, shift: np.ndarray) -> np.ndarray:
        """Whether it may bring an orbit down, or save one. These estimates can be too small by half."""
        return 2 * shift > self.height


Kind = Literal["terrain", "swing", "spacecraft", "resonance", ""]
"""Of a caution, where a map or a caller treats that kind apart."""


class Caution(NamedTuple):
    topic: str  # a few words, for a map
    applies: np.ndarray  # to which orbits
    words: Callable[[int], tuple[str, str]]  # for the orbit with this index: the size of the trouble, and the cure
    place: Literal["high", "low", "narrow", ""] = ""  # it is for high orbits, a low periapsis, or a narrow band of a
    cured_by: Literal["flight", "terrain", ""] = ""  # unaveraged flight, or watching the terrain, makes it needless
    decides: np.ndarray | None = None  # for which orbits it may well decide whether they last, if it applies
    kind: Kind = ""

    def sentence(self, k: int) -> str:
        return " ".join(self.words(k))


def add_term(term: str, model: Model) -> str:
    return f"Use a set with {term}, in place of the report's." if model.inpe else f"Add {term} to the harmonic set."


def named(name: str) -> str:
    return f"the {name.capitalize()}" if name in ("sun", "moon", "earth") else name


def rounded(size: float) -> str:
    """To two digits, which is all that these estimates have."""
    return f"{float(f'{size:.2g}'):,g}"
