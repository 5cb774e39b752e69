"""What the stepper works on: the orbits to follow, those in its lanes, and what it finds. Angles are in radians."""

from typing import NamedTuple

import numpy as np

from sweep.theory.evolution.equations import STATE
from sweep.theory.evolution.interpolant import make_samples
from sweep.theory.evolution.tableau import STAGES
from sweep.theory.jit.lanes import LANES

IDLE = -1


class OrbitQueue(NamedTuple):
    """The orbits to follow. Each takes a lane in its turn."""

    elements: np.ndarray  # [orbit, (a, e, i, Ω, ω)], on day 0
    own: np.ndarray  # [row, orbit]: its date and its spacecraft (see moment.py)
    longest_step: np.ndarray  # [orbit], days
    surface: float  # km: the radius at which periapsis ends an orbit's life
    floor: float  # and that down to which it is still followed, for those who watch
    burn_days: np.ndarray  # [orbit, burn], rising; inf for one that it does not make
    targets: np.ndarray  # [orbit, burn, coordinate]. This and the next two are as in `Burns`
    sense: np.ndarray
    most_e: np.ndarray


class Results(NamedTuple):
    """What is filled in. With no room for histories, none are made."""

    histories: np.ndarray  # [orbit, day, (a, e, i, Ω, ω)]; left as it is once the orbit has stopped
    before_burns: np.ndarray  # [orbit, burn, (a, e, i, Ω, ω)]
    after_burns: np.ndarray
    lifetime: np.ndarray  # [orbit], days; inf for a survivor, NaN if the steps failed
    stopped: np.ndarray  # the day on which it reached the floor, or inf
    lowest: np.ndarray  # the radius of periapsis in its life, km
    highest: np.ndarray  # and of apoapsis


class LaneState(NamedTuple):
    """The orbits that are now in the vector lanes. The last axis of each array is the lane."""

    started: np.ndarray  # [1]: how many orbits have been given a lane
    stage: np.ndarray  # [1]: the next whose slopes are to be found. It is above 1 only while the table is awaited
    orbit: np.ndarray  # its index in OrbitQueue, or IDLE
    day: np.ndarray
    step: np.ndarray  # the length of the next one
    state: np.ndarray  # [7, lane]
    slopes: np.ndarray  # [stage, 7, lane]
    written: np.ndarray  # how many days of its history are filled in
    burnt: np.ndarray  # how many of its burns are made
    raan: np.ndarray  # as last noted, with their whole turns
    argp: np.ndarray
    samples: np.ndarray  # room to work in

    @classmethod
    def empty(cls) -> "LaneState":
        return cls(
            started=np.zeros(1, np.int64),
            stage=np.ones(1, np.int64),
            orbit=np.full(LANES, IDLE),
            day=np.zeros(LANES),
            step=np.zeros(LANES),
            state=np.zeros((STATE, LANES)),
            slopes=np.zeros((STAGES, STATE, LANES)),
            written=np.zeros(LANES, np.int64),
            burnt=np.zeros(LANES, np.int64),
            raan=np.zeros(LANES),
            argp=np.zeros(LANES),
            samples=make_samples(),
        )

    def orbits_done(self, last_day: float) -> float:
        """How many have ended, plus the part of the span that each of those in a lane has covered."""
        days_left = last_day - self.day[self.orbit != IDLE]
        return float(self.started[0] - days_left.sum() / (last_day or 1))
