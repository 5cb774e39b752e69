"""The stepper's tableau, and the shortcuts that it takes for all its lanes at once."""

import numpy as np
import pytest
from scipy.integrate import RK45

import sweep
from sweep.theory.evolution.tableau import dormand_prince


def test_the_tableau_is_that_of_scipy():
    method = dormand_prince(1e-9, 0)
    assert method.weights[:6, :5].tolist() == RK45.A.tolist() and method.weights[6, :6].tolist() == RK45.B.tolist()
    assert method.times.tolist() == [*RK45.C, 1] and method.error.tolist() == RK45.E.tolist()
    assert method.dense.T.tolist() == RK45.P.tolist()


@pytest.mark.parametrize("harmonics", ["12x12", "J2..J21+moon+sun+sunlight+drag"])
def test_no_shortcut_makes_an_orbit_depend_on_its_company(harmonics):
    """They need different numbers of orders, and are in the shadow at midnight, at other times, or never."""
    a, e = np.array([7000, 7000, 7100, 9000, 24000, 24000, 42000.0]), np.array([0, 1e-3, 0.03, 0.2, 0.7, 0.7, 0.01])
    i, raan = np.array([98, 98, 30, 60, 7, 30, 80.0]), np.array([10, 100, 40, 200, 120, 90, 10.0])
    keys = {"days": [3], "body": "earth", "harmonics": harmonics, "epoch": "2030-01-01", "area_to_mass": 0.02}
    if harmonics == "12x12":
        a, keys = a * 0.3, {"days": [3], "harmonics": harmonics}
    together = sweep.propagate(a, e, i, raan, 50, **keys)
    assert np.isfinite(together.e).all()
    for k in range(len(a)):
        alone = sweep.propagate(a[k], e[k], i[k], raan[k], 50, **keys)
        assert [alone[name].item() for name in ("a", "e", "argp")] == [
            together[name][k].item() for name in ("a", "e", "argp")
        ]


def test_whole_turns_are_counted_however_the_days_lie():
    """Under J2, ω and Ω turn at steady rates; a faint tesseral makes the stepper follow them."""
    rates = sweep.rates(7000, 0.01, 20, body="earth", harmonics="J2")
    for days in ([400], np.arange(0, 400.1, 0.25), [0.1, 0.2, 199, 400]):
        found = sweep.propagate(7000, 0.01, 20, 0, 0, days=days, body="earth", harmonics="J2+C22").isel(day=-1)
        assert [found.argp, found.raan] == pytest.approx([400 * rates.argp_dot, 400 * rates.raan_dot], abs=1)
