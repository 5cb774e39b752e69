"""One orbit to hold: its limits, what its burns may change, and the trials that can be made of it."""

from typing import NamedTuple

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.theory.evolution.burn_coordinates import PLANE_X, PLANE_Y, Z_X, Z_Y, A
from sweep.theory.evolution.propagation import MANY_ORDERS
from sweep.theory.holding.impulses import NEARLY_CIRCULAR, Controls, cost_of, menu
from sweep.theory.holding.limits import Limit, limits_of
from sweep.theory.holding.schedule import Schedule

_ROOM = 0.02  # of e: the first path is pulled this far inside its limit
_LARGE_E = 0.04
_NEARLY_FREE = 0.002  # of its price, for an inclination at launch: of several that are as good, the nearest is taken


class Trial(NamedTuple):
    targets: np.ndarray  # [interval, coordinate], as in `Burns`
    most_e: float = 1.0  # below 1, it burns on every day
    is_rough: bool = False  # as in `evolve`


class TrialPath(NamedTuple):
    """What a trial gives."""

    path: np.ndarray  # NaN once it has re-entered, or is too far underground
    after: np.ndarray  # [interval, (a, e, i, Ω, ω)]: just after each burn, as in a history
    lifetime: float
    min_altitude: float  # these two see between the sample times too
    max_altitude: float


class HoldProblem:
    """One orbit to hold. `start` has its coordinates on day 0.

    If its `i_is_free`, the launch can give it any inclination, so that a change of i on day 0 costs nothing. That is
    for a tilted orbit, whose `sense` is 0.
    """

    def __init__(
        self,
        model: Model,
        hold: Hold,
        schedule: Schedule,
        start: np.ndarray,
        sense: float,
        *,
        i_is_free: bool,
        has_a_slot: bool,
    ) -> None:
        self.i_is_free = i_is_free
        self.model, self.hold, self.schedule, self.start, self.sense = model, hold, schedule, start, sense
        self.limits = limits_of(model, hold, schedule, start, sense, has_a_slot=has_a_slot)
        has_height = hold.altitude is not None or hold.clearance is not None
        self.controls = Controls(a=model.has_drag, z=has_height, plane=bool(hold.ltan or hold.i))

    def excesses(self, followed: TrialPath) -> np.ndarray:
        """By [limit], in margins: the most by which it is outside. inf if it does not last."""
        if not (followed.lifetime == np.inf and np.isfinite(followed.path).all()):
            return np.full(len(self.limits), np.inf)
        return np.array([self._excess(limit, followed) / limit.margin for limit in self.limits])

    def _excess(self, limit: Limit, followed: TrialPath) -> float:
        if limit.name == "altitude" and self.hold.altitude:
            return max(self.hold.altitude[0] - followed.min_altitude, followed.max_altitude - self.hold.altitude[1])
        return float(limit.worst(followed.path).excess.max())

    def menu_along(self, path: np.ndarray) -> np.ndarray:
        """The jumps that 1 m/s can buy on each burn day of a path, by [interval, choice, coordinate]."""
        jumps = menu(self.model.gm, path[:, 0], self.controls, self.sense)
        if self.i_is_free:
            jumps[0, :, PLANE_X] /= _NEARLY_FREE
        return jumps

    def cost_along(self, path: np.ndarray) -> np.ndarray:
        """The m/s for each jump of a path, by [interval]."""
        before = np.vstack([self.start, path[:-1, -1]])
        if self.i_is_free:
            before[0, PLANE_X] = path[0, 0, PLANE_X]
        return cost_of(self.model.gm, before, path[:, 0], self.sense)

    @property
    def is_near_the_equator(self) -> bool:
        """Whether its plane is within 30° of that, so that a small push turns its node a long way."""
        return bool(self.sense or np.sin(self.start[PLANE_X]) < 0.5)

    @property
    def is_smooth(self) -> bool:
        """Whether rough trials will do for its first path and its Jacobian, and save much.

        They do for a plane alone under the zonals, and for z alone in a large field. In thick air they would not.
        """
        if self.model.order > MANY_ORDERS:
            return not (self.model.has_drag or self.controls.plane or self.is_near_the_equator)
        return self.controls.plane and not (self.model.turns or self.controls.z or self.sense)

    @property
    def burnt(self) -> list[int]:
        """The coordinates that a burn sets."""
        a, z, plane = self.controls
        moves_z = z or (a and np.hypot(*self.start[[Z_X, Z_Y]]) >= NEARLY_CIRCULAR)
        moves = {A: a, Z_X: moves_z, Z_Y: moves_z, PLANE_X: plane, PLANE_Y: plane and self.sense}
        return [coordinate for coordinate, does_move in moves.items() if does_move]

    def varied(self, is_coupled: bool) -> list[int]:
        """Those whose changes the program carries forward. Each takes one more evolution."""
        others = ([Z_X, Z_Y] if is_coupled else []) + ([PLANE_X, PLANE_Y] if is_coupled or self.controls.plane else [])
        return sorted({*self.burnt, *others})

    def first_trial(self) -> Trial:
        """Drag is made up, the plane is put back at its local time, and e is kept small enough for the band."""
        targets, a, surface = np.full((len(self.schedule.times), 5), np.nan), self.start[A], self.model.surface
        if self.controls.a:
            targets[:, A] = a
        if self.hold.ltan and not self.sense:
            targets[:, PLANE_X] = self.start[PLANE_X]
            targets[:, PLANE_Y] = self.start[PLANE_Y] + np.radians(self.model.sun_turn(self.schedule.burn_days))
        if not self.controls.z:
            return Trial(targets)
        low, high = self.hold.altitude or (0.0, np.inf)
        allowed = min(1 - (surface + max(low, self.hold.clearance or 0)) / a, (surface + high) / a - 1)
        return Trial(targets, max(min(np.hypot(*self.start[[Z_X, Z_Y]]), allowed / 2), allowed - _ROOM, 0.0))

    def second_trial(self, first: Trial, cost: float) -> Trial | None:
        """Another place to search from, if that can beat the cost that was found from the first.

        An orbit that sinks too fast may be held from the top of its band. And where the limits allow a large e, there
        can be two valleys of cost: to ride the limit, or to make the orbit round and keep it so.
        """
        if self.controls.a and self.hold.altitude and cost == np.inf:
            from_the_top = first.targets.copy()
            from_the_top[:, A] = self.model.surface + self.hold.altitude[1]
            return Trial(from_the_top, most_e=0.0)
        circle = self.start * np.isin(np.arange(5), [Z_X, Z_Y], invert=True)
        can_be_cheaper = cost_of(self.model.gm, self.start, circle, self.sense) < cost
        return first._replace(most_e=0.0) if _LARGE_E < first.most_e < 1 and can_be_cheaper else None
