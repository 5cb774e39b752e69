"""One solution of a question, and the reply that holds them. Lengths are in km, and angles in degrees.

The records are named as the JSON of `sweep orbit` is, which docs/commands.md describes. There the fields of a
solution's parts stand side by side. A part that is None is left out, and so is a field that is None by default.
reporting/entries.py says how each number is shown in the text and in the Dataset.
"""

from typing import Any, NamedTuple

import numpy as np

from sweep.design.asking.question import Question
from sweep.theory.coverage.areas import GroundMap
from sweep.theory.coverage.passes import PassTable
from sweep.theory.elements.kepler import Elements
from sweep.theory.rates.averaged import Rates
from sweep.theory.stationary.libration import Libration
from sweep.theory.watchers.ephemeris import Ephemeris
from sweep.trust.cautions import Doubt


class Mean(NamedTuple):
    """An angle that is None is averaged out."""

    a: float
    e: float
    i: float
    raan: float | None
    argp: float | None


class Cycle(NamedTuple):
    revs: int
    days: int  # turns of the body under the node
    altitude: float | None = None  # about which it is, if that is not the orbit's own


class Design(NamedTuple):
    """The mean elements, and what follows from them alone."""

    mean: Mean
    period: float  # hours
    altitude: float
    periapsis_altitude: float
    apoapsis_altitude: float
    stable: bool | None  # for a frozen orbit
    libration_period: float | None
    rates: Rates
    revs_per_day: float | None
    nearest_repeat: Cycle | None
    repeat: Cycle | None


class Vectors(NamedTuple):
    position: list[float]
    velocity: list[float]


class Tilt(NamedTuple):
    i: float
    argp: float


class Start(NamedTuple):
    """Where it starts, in each form that a user may have to type elsewhere. There is none if that needs a date."""

    tuned: bool
    start: Elements | None  # mean
    osculating: Elements | None
    state: Vectors | None  # in the body's axes
    track_gap: float | None = None  # for a tuned repeat
    icrf: Vectors | None = None  # from here on, with an epoch
    icrf_elements: dict[str, float] | None = None  # with both anomalies
    ltan: float | None = None
    earth_plane: Tilt | None = None


class FromFrozen(NamedTuple):
    e: float
    argp: float
    stable: bool
    distance: float  # in the plane of e exp(iω)
    km: float  # the swing of periapsis that this gives; NaN unless the orbit circles the frozen one


class FromSunSync(NamedTuple):
    raan_dot: float  # less the Sun's
    minutes_a_year: float
    i: float | None
    distance: float | None


class Distances(NamedTuple):
    """Of an orbit that the user has, from the nearest designs. Each is None if there is no such design."""

    from_frozen: FromFrozen | None
    from_sun_sync: FromSunSync | None


class Final(NamedTuple):
    """The mean elements on the last day."""

    a: float
    e: float
    i: float
    raan: float
    argp: float
    ltan: float | None = None


class Verified(NamedTuple):
    """The unaveraged flight."""

    days: float
    lifetime: float
    min_altitude: float
    escaped: bool
    largest_difference: dict[str, float]
    agrees: bool
    differs: list[str]  # the variables in which it does not
    watched: dict[str, float]  # its own values of those that were compared
    hold_dv: float | None = None  # m/s that the real impulses took
    kept: dict[str, Any] | None = None  # what it kept of each limit, by the keys of [hold]

    @property
    def has_another_fate(self) -> bool:
        """Whether it ends at another time than the theory's orbit, or comes to other heights."""
        return "lifetime" in self.differs or "min_altitude" in self.differs


class Ring(NamedTuple):
    """The same design, started all round the angles that were not given. The lists have an entry for each start."""

    angles: list[str]  # "raan", "argp" or both
    raan: list[float]
    argp: list[float]
    lifetime: list[float]  # days, or inf; over the terrain, where there is one
    min_altitude: list[float]
    max_eclipse: list[float] | None = None  # minutes, with a date
    hold_dv: list[float] | None = None
    contact: list[float] | None = None
    coverage: list[float] | None = None  # where the node can matter to it


class Slip(NamedTuple):
    """The tuned start, flown some days late."""

    days: float
    lifetime: float  # over the terrain, where there is one
    min_altitude: float
    ltan_drift: float
    hold_dv: float | None = None


class Phases(NamedTuple):
    """A repeating track, started at other mean anomalies, and so moved between its neighbours. Its own is first."""

    revs: int
    days: int
    mean_anomaly: list[float]
    figures: dict[str, list[float]]  # those that differ, by name


class Reentry(NamedTuple):
    """The dates, in UTC, of `lifetime_earliest`, `lifetime` and `lifetime_latest`. None where there is none."""

    earliest: str | None
    likeliest: str | None
    latest: str | None
    days_followed: float  # in search of the latest


class Followed(NamedTuple):
    days: float
    survives: bool
    final: Final | None  # if it lasts
    verify: Verified | None = None
    plot: str | None = None  # its file
    assumed: Ring | None = None
    reentry: Reentry | None = None  # with drag, if it may end in the span
    slip: Slip | None = None
    phases: Phases | None = None
    ground_plot: str | None = None  # the file of the maps of an area

    @property
    def pictures(self) -> list[str]:
        return list(filter(None, (self.plot, self.ground_plot)))


class Burn(NamedTuple):
    """With the mean elements just after it, as in a history."""

    day: float
    dv: float  # m/s
    a: float
    e: float
    i: float
    raan: float
    argp: float


class Cure(NamedTuple):
    flags: str  # with which the orbit can be held
    hold_dv: float


class Lost(NamedTuple):
    """Why it cannot be held."""

    limit: str  # the first that is lost: a key of [hold], or "drag"
    day: float  # from which no plan keeps that
    cures: list[Cure]


class Held(NamedTuple):
    burns: list[Burn]
    hold_dv_yearly: float
    hold_dv_range: list[float] | None = None  # with drag: the least and the most, over the airs that are likely
    hold_lost: Lost | None = None


class Impulse(NamedTuple):
    """Of a transfer, in two-body motion. The vectors are in the body's axes of day 0, in km and km/s."""

    dv: float  # m/s
    altitude: float
    position: list[float]
    before: list[float]
    after: list[float]


class Impact(NamedTuple):
    """Of a disposal, for a burn on the last day. It is where the path first meets the ground; or else its periapsis."""

    day: float
    latitude: float
    longitude: float
    short_by: float  # km by which it passes over low ground there, if it does
    dv_a_km: float  # m/s, to aim lower


class Spent(NamedTuple):
    """What a budget has beside its variables. For a fleet, it is that of the craft that needs most."""

    budget_dv: dict[str, float]  # by "transfer", "hold" and "disposal"
    transfer_impulses: list[Impulse] | None = None  # a spiral has none
    impact: Impact | None = None


class Station(NamedTuple):
    """Of a stationary orbit."""

    longitude: float  # east
    left_alone: Libration | None = None


class Offsets(NamedTuple):
    """Of a stationary orbit from its slot, in degrees east, by [revolution]."""

    days: np.ndarray
    west: np.ndarray  # the two ends of its daily swing
    east: np.ndarray


class ElementSeries(NamedTuple):
    """Mean elements along the days."""

    periapsis_altitude: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray

    @classmethod
    def of(cls, surface: float, a: np.ndarray, e: np.ndarray, *angles: np.ndarray) -> "ElementSeries":
        return cls(a * (1 - e) - surface, e, *angles)

    def apoapsis_altitude(self, surface: float) -> np.ndarray:
        return (self.periapsis_altitude + surface) * (1 + self.e) / (1 - self.e) - surface


class Decay(NamedTuple):
    """Mean altitudes, which are 0 after the end."""

    days: np.ndarray
    earliest: np.ndarray  # of a, with the most drag that is likely
    latest: np.ndarray  # and with the least


class Spread(NamedTuple):
    """Of the samples' periapsis altitude, which is 0 after the end."""

    days: np.ndarray
    p05: np.ndarray
    p95: np.ndarray


class Contact(NamedTuple):
    """With the site, in each part of the orbit's life. The parts that are not used are NaN."""

    end: np.ndarray  # days
    contact: np.ndarray
    max_gap: np.ndarray  # hours


class History(NamedTuple):
    """What the plot shows."""

    surface: float  # km
    start: np.ndarray  # the six mean elements
    days: np.ndarray
    mean: ElementSeries
    flown: ElementSeries | None
    terrain: np.ndarray | None  # its altitude under periapsis, if the body has terrain
    ltan: np.ndarray | None  # hours, counted on round the clock, if the local time is of interest
    eclipse: np.ndarray | None  # minutes of each revolution, with a date
    beta: np.ndarray | None
    decay: Decay | None = None  # with drag
    spread: Spread | None = None  # with errors
    contact: Contact | None = None  # with a site
    targets: np.ndarray | None = None  # of a plan that has burns, by [burn day, coordinate], for a flight of it
    is_of_a_flight: bool = False  # its mean elements are then those of that flight
    offsets: Offsets | None = None
    impulse_days: np.ndarray | None = None  # rising, if the plan was made in flight

    def eccentricity_vector(self, track: ElementSeries) -> np.ndarray:
        """e exp(iω). A stationary orbit's node jumps about, so there it is e exp(i(Ω + ω))."""
        angle = np.where(np.isnan(track.argp), self.mean.argp, track.argp)
        if self.offsets:
            angle = angle + np.sign(90 - track.i) * track.raan
        return np.asarray(track.e * np.exp(1j * np.radians(angle)))


class GroundDetails(NamedTuple):
    sites: dict[str, list[float]]  # by names such as site_contact; empty with no site
    map: GroundMap | None  # with an area
    passes: PassTable | None  # if they are to be listed


class Plane(NamedTuple):
    """Of a fleet, as the mean theory has it."""

    lifetime: float  # over the terrain, where there is one
    burns: list[Burn]
    targets: np.ndarray | None  # as in History


class Pattern(NamedTuple):
    """Its craft, each with its a tuned in flight. The arrays are by [craft]."""

    plane: np.ndarray  # from 1
    elements: np.ndarray  # mean, by [element, craft]
    states: np.ndarray  # by [craft, 6], in users' axes
    drifts: np.ndarray  # the most that each strays from its place, in degrees
    lifetimes: np.ndarray  # in that flight, with no burns
    untuned_drift: float  # the most of those with one a for all
    days: float  # that were flown
    error: tuple[float, float] | None  # for the error in a: the degrees a year, and the m/s that take it out


class MemberFates(NamedTuple):
    """Of the craft of a fleet's file, by [member]."""

    names: list[str]
    lifetime: np.ndarray
    min_altitude: np.ndarray
    max_altitude: np.ndarray
    plotted: int  # how many, the last, are taken from their ephemerides


class Solution(NamedTuple):
    design: Design
    start: Start
    distances: Distances | None
    followed: Followed | None
    watched: dict[str, float]  # what the watchers give, by name; empty unless it is followed
    history: History | None
    cautions: list[str]
    advice: list[str]
    doubt: Doubt | None = None  # what is left out, and may decide the outcome
    held: Held | None = None  # if there are limits
    ground: GroundDetails | None = None  # with a site or an area
    planes: tuple[Plane, ...] = ()  # if it is followed. The history and the burns above are those of the worst
    pattern: Pattern | None = None  # with several craft
    members: MemberFates | None = None
    spent: Spent | None = None  # with a budget
    station: Station | None = None
    ephemeris: Ephemeris | None = None  # of each plane, for the first days that it is followed


class Exported(NamedTuple):
    solution: int  # from 1
    files: list[str]
    days: float | None = None  # of an ephemeris or a history; or over which an element set is fitted
    states: int | None = None
    miss_at_start: float | None = None  # of an element set, in km
    largest_miss: float | None = None
    caution: str | None = None


class Reply(NamedTuple):
    question: Question
    solutions: list[Solution]
    featured: int = 0  # the index of the one that the short reply is about
    message: str = ""  # why there is none, and the nearest question that has one
    ranges: str = ""  # then all the values that would work
    export: Exported | None = None
    passes: Exported | None = None  # its `states` are the rows
    sheet: str | None = None  # the file of the featured one's sheet for a slide

    @property
    def whole_message(self) -> str:
        return "\n".join(filter(None, (self.message, self.ranges)))
