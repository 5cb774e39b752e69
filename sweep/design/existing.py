"""An orbit that the user already has: its mean elements, and how far it is from the nearest designs."""

from dataclasses import replace
from typing import Any

import numpy as np

from sweep.design.question import Question
from sweep.errors import InputError
from sweep.gravity.harmonics import Model
from sweep.theory.rates.averaged import at_points
from sweep.theory.solvers import joint
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.solvers.problem import I, Problem
from sweep.theory.states.kepler import Elements
from sweep.theory.states.state_vectors import to_mean


def with_mean_elements(question: Question) -> Question:
    """A question about a state becomes one about its mean elements."""
    if question.existing is None:
        return question
    model, state = question.model, question.existing.state
    mean = to_mean(model, state[:, None])[:, 0]
    if not np.isfinite(mean).all() or mean[0] > (question.body.hill_radius or np.inf):
        r, speed = np.linalg.norm(state.reshape(2, 3), axis=1)
        raise InputError(
            f"{question.existing.source}: {r:,.6g} km from the centre, at {speed:,.6g} km/s, is not a bound orbit that "
            f"clears the surface of {question.body.name}, so it has no mean elements. Check --body, and that the "
            "state is in km and km/s. If it is right, sweep.fly can follow it."
        )
    return replace(question, **Elements(*mean.tolist())._asdict())


def distances_from_designs(question: Question) -> dict[str, Any]:
    """Both are with the node averaged out. Each is None if there is no such design."""
    a, e, i, argp = np.array([question.a, question.e, question.i, question.argp], float).tolist()
    model = question.model
    return {"from_frozen": _from_frozen(model, a, e, i, argp), "from_sun_sync": _from_sun_sync(model, a, e, i)}


def _from_frozen(model: Model, a: float, e: float, i: float, argp: float) -> dict[str, Any] | None:
    """The nearest frozen orbit with this a and i, and the distance to it in the plane of z = e exp(iω)."""
    if not (model.c[:, 0].any() or any(model.other_forces.values())):
        return None
    found = frozen_orbits(model, np.array([a]), np.array([i]))
    if not len(found.x):
        return None
    distances = abs(e * np.exp(1j * np.radians(argp)) - 1j * found.x)
    k = distances.argmin()
    nearest = {"e": float(abs(found.x[k])), "argp": float(found.argp[k]), "stable": bool(found.period[k] > 0)}
    return nearest | {"distance": float(distances[k]), "km": float(a * distances[k])}


def _from_sun_sync(model: Model, a: float, e: float, i: float) -> dict[str, Any] | None:
    """The drift of the node's local time, in minutes a year; and the nearest i at which there would be none."""
    if model.year is None:
        return None
    excess = float(at_points(model, a, e, i, names=["raan_dot"])["raan_dot"]) - model.sun_rate()
    roots = joint.solve(Problem(model, sun_sync=True), a=a, x=e)[:, I]
    nearest = float(roots[abs(roots - i).argmin()]) if len(roots) else None
    minutes_a_degree = 4 * np.sign(model.spin or 1)  # local time runs westward on a body that spins backward
    drift = {"raan_dot": excess, "minutes_a_year": float(minutes_a_degree * excess * 365.25)}
    return drift | {"i": nearest, "distance": None if nearest is None else i - nearest}
