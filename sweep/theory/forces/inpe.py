"""Secular rates that are known in closed form: the INPE report's formulas."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sweep import inpe
from sweep.gravity.harmonics import Model

_REPORT = (
    (inpe.argp_dot_j2, inpe.raan_dot_j2, inpe.mean_anomaly_dot_j2),
    (inpe.argp_dot_j4, inpe.raan_dot_j4, inpe.mean_anomaly_dot_j4),
    (inpe.argp_dot_j6, inpe.raan_dot_j6, inpe.mean_anomaly_dot_j6),
)


class ClosedForm(NamedTuple):
    """A part of (ω̇, Ω̇, Ṁ) that is n (R/a)^power times `rates(e, cos i)`, of degree 6 or less in cos i."""

    power: int
    rates: Callable[[np.ndarray, np.ndarray], Any]


def closed_forms(model: Model) -> list[ClosedForm]:
    return [
        ClosedForm(2 * count, partial(_added_by_report, model.inpe[:count])) for count in range(1, len(model.inpe) + 1)
    ]


def _added_by_report(zonals: tuple[float, ...], e: np.ndarray, c: np.ndarray) -> list[np.ndarray]:
    """What the last of the zonals adds to the report's formulas, at a = R and n = 1."""

    def total(count: int) -> Any:
        if count == 0:
            return 0, 0, 1
        terms = dict(zip(("j2", "j4", "j6"), zonals[:count], strict=False))
        return [formula(1, e, np.degrees(np.arccos(c)), n=1, radius=1, **terms) for formula in _REPORT[count - 1]]

    return [after - before for after, before in zip(total(len(zonals)), total(len(zonals) - 1), strict=True)]
