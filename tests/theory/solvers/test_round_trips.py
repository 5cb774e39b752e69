"""Pick an orbit, ask for it by every choice of conditions and givens, and get it back."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import sweep
from sweep.theory.rates.averaged import at_points
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.solvers.joint import solve
from sweep.theory.solvers.problem import Problem
from tests.helpers import model_of

BACKWARDS = sweep.load_body(
    "icy moon that spins backwards",
    gm=3200,
    reference_radius=1565,
    coefficients={"J2": 4e-4, "J3": 2e-5},
    spin=-101.4,
    primary={"name": "planet", "gm": 1.27e8, "distance": 6.7e5},
)


def questions(model, a, x, i, frozen, argp):
    """Each Problem that the orbit solves, with each choice of givens. The year and the repeat are made to fit it."""
    rates = at_points(model, a, abs(x), i, None, argp, ["raan_dot", "latitude_dot"])
    raan_dot, latitude_dot = float(rates["raan_dot"]), float(rates["latitude_dot"])
    for sun_sync, repeats in product((False, True), repeat=2):
        repeat = latitude_dot / abs(model.spin - raan_dot) if repeats else None
        problem = Problem(replace(model, year=360 / raan_dot), frozen, sun_sync, repeat, None, None if frozen else argp)
        for unknown in combinations(range(3), len(problem.conditions)):
            if unknown and not (frozen and x == 0 and 1 not in unknown):  # e = 0 would leave nothing to freeze
                yield problem, [None if k in unknown else value for k, value in enumerate((a, x, i))]


@pytest.mark.parametrize(
    ("body", "harmonics", "most_radii"),
    [
        ("moon", "J2..J9+earth", 5),
        ("moon", "J2+earth", 5),
        ("moon", "J2..J20", 1.5),
        ("earth", "J2+J3", 7),
        ("earth", "J2..J13+J2^2", 4),
        ("mars", "J2..J6+J2^2", 3),
        (BACKWARDS, "J2+J3+planet", 2),
    ],
    ids=lambda value: getattr(value, "name", str(value)),
)
def test_every_choice_of_givens_gives_the_orbit_back(body, harmonics, most_radii):
    model, random, asked = model_of(body, harmonics), np.random.default_rng(0), 0
    for i in (0, 180, *random.uniform(1, 179, 4)):
        a = model.surface * (1 + np.exp(random.uniform(np.log(0.03), np.log(most_radii - 1))))
        orbits = [(x, True, 270 if x < 0 else 90) for x in frozen_orbits(model, np.array([a]), np.array([i])).x[-1:]]
        orbits.append((random.uniform(0.1, 0.9) * (1 - model.surface / a), False, 40 if 0 < i < 180 else None))
        for x, frozen, argp in orbits:
            for problem, given in questions(model, a, x, i, frozen, argp):
                found, asked = solve(problem, *given), asked + 1
                assert (abs(found - [a, x, i]) < [1e-3, 1e-6, 1e-4]).all(axis=1).any(), (problem, given, found)
    assert asked > 60


def test_a_lunar_repeat_under_the_tide():
    found = solve(Problem(model_of("moon", "J2..J9+earth"), frozen=True, sun_sync=True, repeat=339))
    assert found[0].tolist() == [
        pytest.approx(1916.8893, abs=1e-4),
        pytest.approx(0.016374, abs=1e-6),
        pytest.approx(158.46343, abs=1e-5),
    ]


def test_the_geostationary_orbit_is_frozen_despite_odd_zonals():
    found = solve(Problem(model_of("earth", "J2+J3"), frozen=True, repeat=1), i=0)
    assert found.tolist() == [[pytest.approx(42166.26, abs=0.005), 0, 0]]
