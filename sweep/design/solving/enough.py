"""For `--harmonics auto`: a fuller set, if the orbits that were found need one."""

from dataclasses import replace

import numpy as np

from sweep.design.asking import auto
from sweep.design.asking.question import Question
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import harmonic_set
from sweep.trust import averaging_faults, forces
from sweep.trust.orbits import Orbits

_GRAZING = 0.006  # of the radius: under this height no degree is enough, and the ground is the greater doubt
_MOST_IN_PASSING = 50  # the degree for a periapsis that only comes down later


def with_fuller_set(question: Question, orbits: Orbits) -> Question | None:
    """The degree suits the lowest of the orbits. It rises further while the highest of them would get a caution."""
    if not question.is_auto:
        return None
    body, model = question.body, question.model
    degree = max(model.degree, auto.degree_for(body, float(min(orbits.a * (1 - orbits.e)))))
    if (passing := _degree_on_the_way(orbits)) >= 2 * degree:  # less would not repay following them again
        degree = passing
    highest = orbits.take(np.array([orbits.height.argmax()]))
    is_clear = highest.height[0] > _GRAZING * model.surface
    with np.errstate(all="ignore"):
        if degree == model.degree and is_clear and next(forces.degree(highest)).applies[0]:
            degree = auto.next_degree(body, degree)
        _, left_out = averaging_faults.resonances(orbits)
    order = averaging_faults.STRONG_DEGREE if model.order or left_out.applies.any() else 0
    label = auto.label_for(body, degree, is_dated=bool(model.sky), resonant_order=order)
    fuller = harmonic_set(body, label)
    if fuller.degree <= model.degree and fuller.order <= model.order:
        return None
    return replace(question, model=dated(body, fuller, model.sky and model.sky.epoch))


def _degree_on_the_way(orbits: Orbits) -> int:
    """For the lowest periapsis that they reach, if they have been followed. It can decide whether one hits."""
    if orbits.min_altitude is None:
        return 0
    lowest = np.nan_to_num(orbits.min_altitude).min()
    return min(auto.degree_for(orbits.body, orbits.model.surface + lowest), _MOST_IN_PASSING)
