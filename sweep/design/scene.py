"""What the pictures of an orbit show, as plain data. maps/pictures draws it.

A Dataset from `orbit` keeps one for each solution, as JSON, so that it can be drawn after it has been saved and opened.
"""

import json
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError
from sweep.gravity.model import MISSING_CONSTANT, Model
from sweep.theory.coverage.geometry import DAY, FIRST_AXIS, LONGITUDE, SECOND_AXIS, A, H, K
from sweep.theory.elements import kepler
from sweep.theory.elements.subpoints import Subpoint, under
from sweep.theory.rates.averaged import at_points
from sweep.theory.starts import Starts
from sweep.theory.watchers.ephemeris import Ephemeris

ATTRIBUTE = "scene"
DRAWN_DAYS = 35.0
"""Of a solution's path, only so many are kept. That is a turn of the Moon, or a long repeat cycle of the Earth."""

_STEPS_A_REVOLUTION, _MOST_STEPS = 120, 100_000
_DECIMALS = 7


class Globe(NamedTuple):
    name: str
    surface: float  # km, at the equator
    flattening: float
    spin: float | None  # deg/day

    @classmethod
    def of(cls, name: str, model: Model) -> "Globe":
        return cls(name, model.surface, model.flattening, model.spin)

    def under(self, places: np.ndarray, days: np.ndarray) -> Subpoint:
        if self.spin is None:
            raise InputError(MISSING_CONSTANT.format("a ground track", "spin", "deg/day"))
        return under(places, self.spin * days, self.surface, self.flattening)


class Timeline(NamedTuple):
    """Of one orbit."""

    name: str
    days: np.ndarray
    series: dict[str, np.ndarray]  # by the name of a variable
    ending: str = ""  # such as "hits the terrain on day 163.2"


class Trajectory(NamedTuple):
    """One orbit, and the craft along it."""

    name: str
    table: np.ndarray  # by [row, column], as in theory/coverage/geometry.py
    leads: tuple[float, ...] = (0.0,)  # of each craft, in radians of mean anomaly
    end: float = np.inf  # the day on which its life ends

    @classmethod
    def drifting(cls, name: str, model: Model, start: Starts, days: np.ndarray) -> "Trajectory":
        """For an orbit that was not followed: its node and its periapsis turn at their averaged rates."""
        rates = at_points(model, start.a, start.e, start.i, names=["raan_dot", "argp_dot"])
        elements = np.tile(start.elements[:5].T, (len(days), 1))
        for column, name_of_rate in ((kepler.RAAN, "raan_dot"), (kepler.ARGP, "argp_dot")):
            elements[:, column] += np.nan_to_num(rates[name_of_rate]) * (days - days[0])
        return cls(name, Ephemeris(model, start, days, elements[None], np.full(1, np.inf)).ellipses[0])

    @property
    def span(self) -> tuple[float, float]:
        return float(self.table[0, DAY]), float(min(self.table[-1, DAY], self.end))

    @property
    def period(self) -> float:
        """In days, at the start."""
        days, angles = np.diff(self.table[:2, [DAY, LONGITUDE]], axis=0)[0]
        return float(2 * np.pi * days / angles)

    def times(self, length: float) -> np.ndarray:
        """For so many days from its start, and close enough to be joined by straight lines, even at periapsis."""
        first, last = self.span[0], min(self.span[1], self.span[0] + length)
        e = min(float(np.hypot(self.table[:, K], self.table[:, H]).max()), 0.97)
        steps = np.clip(_STEPS_A_REVOLUTION * (last - first) / self.period / (1 - e) ** 1.5, 50, _MOST_STEPS)
        return np.linspace(first, last, int(steps) + 1)

    def places(self, days: np.ndarray, lead: float = 0.0) -> np.ndarray:
        """By [day, 3], in km, in the axes of each day."""
        rows = np.column_stack([np.interp(days, self.table[:, DAY], column) for column in self.table.T])
        e, apse = np.hypot(rows[:, K], rows[:, H]), np.arctan2(rows[:, H], rows[:, K])
        anomaly = kepler.true_anomaly(e, np.degrees(rows[:, LONGITUDE] + lead - apse))
        first, second = (rows[:, axis : axis + 3] for axis in (FIRST_AXIS, SECOND_AXIS))
        direction = np.cos(apse + anomaly)[:, None] * first + np.sin(apse + anomaly)[:, None] * second
        distance = rows[:, A] * (1 - e * e) / (1 + e * np.cos(anomaly))
        return np.asarray(direction * (distance / np.linalg.norm(direction, axis=1))[:, None])


class Landmark(NamedTuple):
    name: str
    latitude: float
    longitude: float


class Region(NamedTuple):
    south: float
    north: float
    west: float
    width: float
    words: str


class Verdict(NamedTuple):
    """On one requirement, in words."""

    need: str
    value: str
    margin: str
    is_met: bool | None  # None if it is not known


class Briefing(NamedTuple):
    """The words of a sheet."""

    facts: dict[str, str]  # by their labels, as in the short reply
    budget: list[list[str]]  # the rows of its table
    cautions: list[str]
    title: str = ""  # the rest are for a row of a shortlist
    needs: tuple[Verdict, ...] = ()
    flight: str = ""
    is_about_revisit: bool = False  # so that its map is of that, and not of coverage


class OrbitScene(NamedTuple):
    heading: str
    globe: Globe
    timelines: list[Timeline]
    trajectories: list[Trajectory]
    elements: str = "mean elements"  # what the timelines have
    assumed: str = ""  # of the trajectories
    sites: tuple[Landmark, ...] = ()
    area: Region | None = None
    life: float = 0.0  # days, over which that is served
    band: tuple[float, float] | None = None  # of altitude, which is held
    burns: tuple[tuple[float, float], ...] = ()  # the day and the m/s of each
    briefing: Briefing | None = None

    @property
    def title(self) -> str:
        """With how a lone orbit ends."""
        endings = [f"it {each.ending}" for each in self.timelines if each.ending and len(self.timelines) == 1]
        return "; ".join(filter(None, [self.heading, *endings]))

    @property
    def craft(self) -> int:
        return sum(len(each.leads) for each in self.trajectories)


def as_text(value: Any) -> str:
    """A record becomes a list of its fields."""
    return json.dumps(value, default=lambda array: array.round(_DECIMALS).tolist(), separators=(",", ":"))


def scene_of(fields: list[Any]) -> OrbitScene:
    """From what `as_text` wrote, once that is parsed."""
    plain = OrbitScene(*fields)
    timelines: list[Any] = plain.timelines
    briefing = plain.briefing and Briefing(*plain.briefing)
    return plain._replace(
        globe=Globe(*plain.globe),
        timelines=[
            Timeline(name, np.array(days), {key: np.array(values) for key, values in series.items()}, ending)
            for name, days, series, ending in timelines
        ],
        trajectories=[Trajectory(name, np.array(rows), leads, end) for name, rows, leads, end in plain.trajectories],
        sites=tuple(Landmark(*each) for each in plain.sites),
        area=plain.area and Region(*plain.area),
        briefing=briefing and briefing._replace(needs=tuple(Verdict(*each) for each in briefing.needs)),
    )
