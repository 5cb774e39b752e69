"""An orbit that the user already has: its mean elements, and how far it is from the nearest designs."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Distances, FromFrozen, FromSunSync
from sweep.errors import InputError
from sweep.exchange.existing import Existing
from sweep.gravity.model import Model
from sweep.theory.elements.kepler import Elements
from sweep.theory.elements.state_vectors import to_mean, with_own_a
from sweep.theory.rates.averaged import at_points
from sweep.theory.solvers import joint
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.solvers.problem import I, Problem

_ROUND = 0.3  # a path counts as a circle if the speed along it varies by less than this share


def mean_elements(model: Model, orbit: Existing, areas: np.ndarray) -> np.ndarray:
    """By [element, area over mass]; NaN unless the orbit is bound, and clears the surface."""
    if orbit.mean is not None:
        return np.repeat(orbit.mean[:, None], len(areas), axis=1)
    mean = to_mean(model, np.repeat(orbit.state[:, None], len(areas), axis=1), areas=areas)
    return with_own_a(mean, orbit.mean_a) if orbit.mean_a else mean


def with_mean_elements(question: Question) -> Question:
    """A question about a state becomes one about its mean elements."""
    if question.existing is None:
        return question
    model, state = question.model, question.existing.state
    mean = mean_elements(model, question.existing, np.array([model.spacecraft.area_to_mass]))[:, 0]
    if not np.isfinite(mean).all() or mean[0] > (question.body.hill_radius or np.inf):
        r, speed = np.linalg.norm(state.reshape(2, 3), axis=1)
        raise InputError(
            f"{question.existing.source}: {r:,.6g} km from the centre, at {speed:,.6g} km/s, is not a bound orbit that "
            f"clears the surface of {question.body.name}, so it has no mean elements. Check --body, and that the "
            "state is in km and km/s. If it is right, sweep.fly can follow it."
        )
    return replace(question, **Elements(*mean.tolist())._asdict())


def distances_from_designs(question: Question) -> Distances:
    """Both are with the node averaged out."""
    a, e, i, argp = np.array([question.a, question.e, question.i, question.argp], float).tolist()
    model = question.model
    return Distances(_from_frozen(model, a, e, i, argp), _from_sun_sync(model, a, e, i))


def _from_frozen(model: Model, a: float, e: float, i: float, argp: float) -> FromFrozen | None:
    """The nearest frozen orbit with this a and i, and the distance to it in the plane of z = e exp(iω)."""
    if not model.has_node_averaged_rates:
        return None
    found = frozen_orbits(model, np.array([a]), np.array([i]))
    if not len(found.x):
        return None
    distances = abs(e * np.exp(1j * np.radians(argp)) - 1j * found.x)
    k = distances.argmin()
    circles_it = _circles(model, a, e, i, 1j * found.x[k], distances[k], found.period[k])
    return FromFrozen(
        e=float(abs(found.x[k])),
        argp=float(found.argp[k]),
        stable=bool(found.period[k] > 0),
        distance=float(distances[k]),
        km=float(a * distances[k]) if circles_it else np.nan,
    )


def _circles(model: Model, a: float, e: float, i: float, centre: complex, radius: float, period: float) -> bool:
    """Whether z goes round a frozen orbit on a circle that leaves out e = 0. Only then does e swing by its radius.

    On such a circle z has one speed all round. That is tried at four places, with √(1 − e²) cos i held, as it is in
    the motion.
    """
    if not (period > 0 and radius <= abs(centre)):
        return False
    places = centre + radius * np.array([1, 1j, -1, -1j])
    with np.errstate(invalid="ignore"):
        tilts = np.degrees(np.arccos(np.cos(np.radians(i)) * np.sqrt((1 - e * e) / (1 - abs(places) ** 2))))
    speeds = at_points(model, a, abs(places), tilts, None, np.angle(places, deg=True), ["e_drift"], floor=0)["e_drift"]
    return bool(np.allclose(speeds, 2 * np.pi * radius / period, rtol=_ROUND, atol=1e-9))


def _from_sun_sync(model: Model, a: float, e: float, i: float) -> FromSunSync | None:
    """The drift of the node's local time, in minutes a year; and the nearest i at which there would be none."""
    if model.year is None:
        return None
    excess = float(at_points(model, a, e, i, names=["raan_dot"])["raan_dot"]) - model.sun_rate()
    roots = joint.solve(Problem(model, sun_sync=True), a=a, x=e)[:, I]
    nearest = float(roots[abs(roots - i).argmin()]) if len(roots) else None
    minutes_a_degree = 4 * np.sign(model.spin or 1)  # local time runs westward on a body that spins backward
    minutes_a_year = float(minutes_a_degree * excess * 365.25)
    return FromSunSync(excess, minutes_a_year, i=nearest, distance=None if nearest is None else i - nearest)
