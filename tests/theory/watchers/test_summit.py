import numpy as np
import pytest

import sweep

SURFACE, FORCES = 1737.4, {"harmonics": "8x8+earth"}
START = {"a": 1900, "e": 0.02, "i": 60, "raan": 30, "argp": 10}


def in_a_grid(method, days, **changes):
    keys = {"body": "moon", **FORCES, "grid": START | changes, "solve": {"days": days, "method": method}}
    return sweep.evaluate(keys | {"output": {"variables": ["max_altitude"]}}).max_altitude.compute().item()


def test_it_is_the_top_of_a_fine_history():
    e = sweep.propagate(**START, days=np.linspace(0, 60, 6001), **FORCES).e
    expected = 1900 * (1 + e.max().item()) - SURFACE
    assert e.argmax("day") not in (0, 6000)
    assert in_a_grid("mean", 60) == pytest.approx(expected, abs=1e-3)
    assert sweep.orbit(**START, days=60, **FORCES).max_altitude.item() == pytest.approx(expected, abs=1e-3)


def test_an_orbit_that_falls_is_highest_as_it_does():
    """With a constant, apoapsis is then 2a from a periapsis on the surface."""
    assert in_a_grid("mean", 200, a=1760, e=0, i=10) == pytest.approx(2 * (1760 - SURFACE), abs=1e-3)


def test_in_flight_it_is_the_spacecrafts_own():
    flown = sweep.fly(*sweep.to_state(*START.values(), 0, **FORCES), days=np.linspace(0, 2, 50001), **FORCES)
    expected = np.sqrt(flown.x**2 + flown.y**2 + flown.z**2).max().item() - SURFACE
    assert in_a_grid("flight", 2) == pytest.approx(expected, abs=0.01)
