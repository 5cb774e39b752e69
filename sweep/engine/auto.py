"""The harmonic set `auto` of a grid: what `sweep orbit` would choose for the neediest of a sample of its cells."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from sweep.engine.families.block import starts_of
from sweep.evaluation.auto import MOST_IN_PASSING, fuller_set
from sweep.evaluation.cases import evaluate
from sweep.evaluation.roots import designs_of
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.study.axes import AXES
from sweep.study.settings import Settings
from sweep.theory.starts import Starts
from sweep.trust.orbits import Orbits
from sweep.trust.sampling import spread

_FOLLOWED = 16  # cells of the sample, to see how low periapsis comes
_POLAR = 86.0  # degrees, for a grid with no i axis


def auto_set(
    body: Body, model: Model, axes: Mapping[str, np.ndarray], settings: Settings, *, is_followed: bool
) -> Model:
    """`model` is the first guess, which only grows."""
    coarse = {dim: values[spread(len(values), AXES[dim].samples)] for dim, values in axes.items()}
    request = settings.request(("fate",), days=settings.longest_span, is_flown=False)
    may_come_down = is_followed and not settings.solve.is_stationary
    while True:
        cases = starts_of(model, coarse)
        designs = designs_of(model, cases, request.aim) if request.aim else _filled_in(cases)
        designs = designs.take(np.flatnonzero(designs.are_above(model.surface)))
        if not len(designs):
            return model
        fuller = fuller_set(Orbits.of(body, model, designs, days=request.days if is_followed else None))
        if not fuller and may_come_down and 2 * model.degree <= MOST_IN_PASSING and model.can_evolve:
            some = designs.take(spread(len(designs), _FOLLOWED))
            fuller = fuller_set(Orbits.of(body, model, some, request, evaluate(model, some, request).watched))
        if not fuller:
            return model
        model = fuller


def _filled_in(cases: Starts) -> Starts:
    """An element that has no axis is solved for or averaged out. A near-polar circle stands in."""
    is_no_shape = np.isnan(cases.e).all()
    e = np.zeros(len(cases)) if is_no_shape else cases.e
    return replace(cases, e=e, i=np.nan_to_num(cases.i, nan=_POLAR), argp=np.nan_to_num(cases.argp))
