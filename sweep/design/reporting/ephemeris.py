"""One solution in unaveraged flight, as states that are close enough for a reader to interpolate."""

from itertools import pairwise

import numpy as np

from sweep.design.solution import History
from sweep.errors import InputError
from sweep.exchange.ccsds import DEGREE, SAMPLING, Segment
from sweep.exchange.handover import Handover
from sweep.gravity.body import DAY
from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.progress import Progress
from sweep.reporting.shares import OnProgress, part_of
from sweep.theory.elements.kepler import State
from sweep.theory.flight import flying
from sweep.theory.follow import follow
from sweep.theory.ground import Ground
from sweep.theory.holding.flown import carry_out
from sweep.theory.holding.schedule import just_after
from sweep.theory.starts import Starts
from sweep.theory.watchers.request import Request

_DIP = 0.005  # of the radius: more than a path can sink between two of an OEM's states

_Leg = tuple[Starts, float, float]  # a start, the day of its state, and the last day


def flown(
    orbit: Handover, last_day: float, sampling: float, progress: Progress, ground: Ground | None = None
) -> Segment:
    """With no burns. The days are about `sampling` radians of the orbit apart. It ends if it meets the `ground`."""
    progress.begin("Flying it for the export", 1)
    start = Starts.of_states(orbit.model, orbit.state[None])
    return _segments(orbit.model, [(start, 0, last_day)], sampling, ground, progress.reach)[0]


def flown_with_burns(
    orbit: Handover, hold: Hold, history: History, progress: Progress, ground: Ground | None
) -> list[Segment]:
    """A segment from each impulse to the next. One flight finds the impulses, and a second fills in the states."""
    assert orbit.days and history.targets is not None
    model, last_day, legs = orbit.model, orbit.days, list[_Leg]()
    arrived = np.full(6, np.nan)

    def coast(start: Starts, first: float, last: float) -> np.ndarray:
        nonlocal arrived
        assert start.states is not None
        is_new = (start.states[0] != arrived).any()  # it also stops on each burn day, to look
        legs.append((start, first, last) if is_new else (*legs.pop()[:2], last))
        arrived = flying.fly(model, start, np.array([last]), first_day=first).states[0, 0]
        progress.reach(last / last_day / 2)
        return arrived

    progress.begin("Flying it for the export", 1)
    carry_out(model, Starts.of(model, *history.start), hold.burn_days(last_day), history.targets, last_day, coast)
    return _segments(model, legs, SAMPLING, ground, part_of(progress.reach, 0.5, 0.5))


def flown_in_its_box(
    orbit: Handover, start: Starts, hold: Hold, impulse_days: np.ndarray, progress: Progress
) -> list[Segment]:
    """Likewise, for a stationary orbit. Its flight has feedback, so that is made again to get the states."""
    assert orbit.days
    progress.begin("Flying it for the export", 1)
    step, each = SAMPLING / np.radians(abs(orbit.model.spin_rate())), []
    for first, last in pairwise([0.0, *impulse_days, orbit.days]):
        seconds = np.linspace(first, last, max(int(np.ceil((last - first) / step)), DEGREE) + 1) * DAY
        inside = np.setdiff1d(np.rint(seconds), np.rint(seconds[[0, -1]])) / DAY
        each.append(np.r_[first, inside, last])
    asked = [np.r_[just_after(days[0]), days[1:]] for days in each]
    request = Request(
        days=orbit.days, watchers=("history",), is_flown=True, hold=hold, history_days=np.concatenate(asked)
    )
    found = follow(orbit.model, start, request, progress.reach)
    states = np.column_stack([found[name][0] for name in State._fields])
    return list(zip(each, np.split(states, np.cumsum([len(days) for days in each])[:-1]), strict=True))


def _segments(
    model: Model, legs: list[_Leg], sampling: float, ground: Ground | None, on_progress: OnProgress
) -> list[Segment]:
    segments, end = [], legs[-1][2]
    for start, first, last in legs:
        report = part_of(on_progress, 0, last / end)
        days, states = _sampled(model, (start, first, last), sampling, report)
        impact = np.inf
        if ground and np.linalg.norm(states[:, :3], axis=1).min(initial=np.inf) < (1 + _DIP) * ground.highest:
            flight = flying.fly(model, start, np.array([last]), first_day=first, ground=ground, on_progress=report)
            impact = float(flight.terrain_lifetime[0])
        if impact <= first:
            break
        if impact < last:
            days, states = _sampled(model, (start, first, impact), sampling, report)
        segments += [(days, states)] if len(days) > 1 else []
        if impact < last:
            break
    if not segments:
        raise InputError("--export: this orbit meets the surface at once. Choose another, or export an .opm.")
    return segments


def _sampled(model: Model, leg: _Leg, sampling: float, on_progress: OnProgress) -> Segment:
    start, first, last = leg
    rows = flying.radians_turned(model, start.a[0], start.e[0], last - first) / sampling
    angle = sampling * min(rows / (2 * DEGREE), 1)  # a short span still needs enough states to interpolate
    return flying.sampled(model, start, first, last, angle, on_progress)
