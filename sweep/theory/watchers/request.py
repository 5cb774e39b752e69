"""What is asked of orbits that are followed. This module stays light."""

from dataclasses import dataclass

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs import limits
from sweep.inputs.hold import Hold
from sweep.inputs.injection import Errors
from sweep.inputs.site import Site
from sweep.theory.aim import Aim


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    days: float
    watchers: tuple[str, ...]  # by module
    is_flown: bool = False  # unaveraged, or else in mean elements
    hold: Hold | None = None  # limits. What is watched is then the held orbit, if it can be held
    explains: bool = False  # whether to find out just how a hold fails, which takes longer

    # The settings of single watchers.
    errors: Errors | None = None  # of the injection, for the odds
    site: Site | None = None  # for the contact
    band_days: np.ndarray | None = None  # on which to give the spread of the samples' periapsis
    history_days: np.ndarray | None = None  # rising, up to `days`
    aim: Aim | None = None  # if the starts are of designs: what they are to stay near
    keep_every: float | None = None  # days; by default one turn of the body
    most_burns: int = limits.BURNS

    def burn_interval(self, model: Model) -> float:
        return self.keep_every or 360 / abs(model.spin_rate())
