"""Secular rates that are known in closed form: Brouwer's J2² terms, and the INPE report's formulas."""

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
    if model.j2_squared:
        return [ClosedForm(4, partial(brouwer, model.j2_squared))]
    return [
        ClosedForm(2 * count, partial(_added_by_report, model.inpe[:count])) for count in range(1, len(model.inpe) + 1)
    ]


def brouwer(j2_squared: float, e: Any, c: Any) -> tuple[Any, Any, Any]:
    """The second-order secular (ω̇, Ω̇, Ṁ) of Brouwer (1959), in units of n (R/a)⁴."""
    eta2, c2 = 1 - e * e, c * c
    eta, g = np.sqrt(eta2), j2_squared / eta2**4
    argp = -35 + 24 * eta + 25 * eta2 + (90 - 192 * eta - 126 * eta2) * c2 + (385 + 360 * eta + 45 * eta2) * c2 * c2
    raan = -5 + 12 * eta + 9 * eta2 - (35 + 36 * eta + 5 * eta2) * c2
    mean = -15 + 16 * eta + 25 * eta2 + (30 - 96 * eta - 90 * eta2) * c2 + (105 + 144 * eta + 25 * eta2) * c2 * c2
    return 3 / 128 * g * argp, 3 / 32 * g * c * raan, 3 / 128 * g * eta * mean


def _added_by_report(zonals: tuple[float, ...], e: np.ndarray, c: np.ndarray) -> list[np.ndarray]:
    """What the last of the zonals adds to the report's formulas, at a = R and n = 1."""

    def total(count: int) -> Any:
        if count == 0:
            return 0, 0, 1
        terms = dict(zip(("j2", "j4", "j6"), zonals[:count], strict=False))
        return [formula(1, e, np.degrees(np.arccos(c)), n=1, radius=1, **terms) for formula in _REPORT[count - 1]]

    return [after - before for after, before in zip(total(len(zonals)), total(len(zonals) - 1), strict=True)]
