"""From what is given of a design to the orbits that have it, and to the best of those.

A root is a row of (a, x, i), as in solvers/problem.py. For a frozen orbit x = e sin ω; otherwise it is e.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweep.gravity.model import Model
from sweep.reporting.shares import OnProgress, no_progress
from sweep.theory.aim import Aim
from sweep.theory.solvers import joint
from sweep.theory.solvers.frozen import argp_of, libration_periods
from sweep.theory.solvers.problem import Problem, X
from sweep.theory.starts import Starts
from sweep.theory.stationary.belt import stationary_designs

_UNKNOWN = -1.0  # in place of NaN, which is equal to nothing


@dataclass(frozen=True)
class Givens:
    """An element that is None is solved for. An angle that is None is averaged out."""

    model: Model
    frozen: bool
    sun_sync: bool
    repeat: float | None  # revolutions for each nodal day
    a: float | None
    e: float | None
    i: float | None
    argp: float | None = None  # for a frozen orbit, this only picks the side
    raan: float | None = None
    periapsis: float | None = None  # a radius; one of these two may be given in place of both a and e
    apoapsis: float | None = None

    @property
    def problem(self) -> Problem:
        """An equatorial orbit has no node, and its rates have no limit at any one. So its angles are averaged out."""
        angles = (None, None) if self.i in (0, 180) else (self.raan, self.argp)
        return Problem(self.model, self.frozen, self.sun_sync, self.repeat, *angles, self.periapsis, self.apoapsis)

    def elements(self, **changes: Any) -> list[Any]:
        """a, x and i as `joint.solve` takes them, with some of a, e and i changed."""
        a, e, i = ({"a": self.a, "e": self.e, "i": self.i} | changes).values()
        return [a, np.unique(np.outer(self._signs, e)) if self.frozen and e is not None else e, i]

    def roots(self, **changes: Any) -> np.ndarray:
        """Every one in the model's range, on either side. With no condition, that is the orbit that is given."""
        problem, elements = self.problem, self.elements(**changes)
        return joint.solve(problem, *elements) if problem.conditions else np.array([elements], float)

    def on_its_side(self, roots: np.ndarray) -> np.ndarray:
        """Those of them that have the ω that was asked for."""
        return roots[(roots[:, X] == 0) | np.isin(np.sign(roots[:, X]), self._signs if self.frozen else [1])]

    def within(self, **bounds: Any) -> "Givens":
        """With the model's `surface` or its `reach` put elsewhere."""
        return replace(self, model=replace(self.model, **bounds))

    @property
    def _signs(self) -> list[float]:
        """Those that e sin ω may have."""
        return [-1.0, 1.0] if self.argp is None else [1.0 if self.argp % 360 == 90 else -1.0]


def best_root(roots: np.ndarray, *, is_sun_sync: bool, merits: Sequence[tuple[float, ...]] = ()) -> int:
    """The index of the best: by `merits`, which are what following each has shown, if they have been followed.

    Of equals, or with no merits, it is the one with the highest periapsis. Among sun-synchronous orbits the nearest to
    polar comes first, since odd zonals leave roots at the equator that are of no use.
    """

    def merit(k: int) -> tuple[float, ...]:
        a, x, i = roots[k]
        off_polar = round(abs(i - 90), 7) if is_sun_sync else 0
        return *(merits[k] if merits else ()), -off_polar, round(a * (1 - abs(x)), 3)

    return max(range(len(roots)), key=merit)


def stable_roots(givens: Givens) -> np.ndarray:
    """Those from which a cell may start. Only a frozen orbit can be unstable."""
    roots = givens.on_its_side(givens.roots())
    return roots[libration_periods(givens.model, roots) > 0] if givens.frozen else roots


def designs_of(model: Model, cases: Starts, aim: Aim, on_progress: OnProgress = no_progress) -> Starts:
    """With the elements that the aim fixes solved for, where they are NaN; or all NaN, if there is no such orbit.

    The node is averaged out. Each is solved alone, so that its digits are those of `sweep orbit`.
    """
    if aim.is_stationary:
        return stationary_designs(model, cases)
    table = np.column_stack([cases.repeat, cases.a, cases.e, cases.i, cases.argp % 360])
    is_unknown = np.isnan(table[:, 1:4])
    if not is_unknown.any():
        return cases
    distinct, which = np.unique(np.nan_to_num(table, nan=_UNKNOWN), axis=0, return_inverse=True)
    found = np.full((len(distinct), 3), np.nan)
    for count, row in enumerate(distinct.tolist()):
        on_progress(count / len(distinct))
        repeat, a, e, i, argp = (None if value == _UNKNOWN else value for value in row)
        is_underground = a is not None and a * (1 - (e or 0)) < model.surface
        if is_underground or (e is None and not aim.frozen):  # as it is for apsides that are the wrong way round
            continue
        roots = stable_roots(Givens(model, aim.frozen, aim.sun_sync, repeat or None, a, e, i, argp))
        if len(roots):
            found[count] = roots[best_root(roots, is_sun_sync=aim.sun_sync)]

    a, x, i = found[which.ravel()].T
    argp = np.where(x == 0, np.nan_to_num(cases.argp), argp_of(x)) if aim.frozen else cases.argp
    return replace(cases, a=a if aim.repeats else cases.a, e=abs(x), i=i, argp=np.where(np.isnan(x), np.nan, argp))
