import numpy as np
import pytest

import sweep
from sweep.sky import positions
from sweep.sky.epochs import read_epoch

EPOCH = "2028-03-01"


def lit(days, method="mean", harmonics="J2", **axes):
    keys = {"body": "earth", "harmonics": harmonics, "epoch": EPOCH, "grid": {"raan": 0, "argp": 0} | axes}
    keys |= {"solve": {"days": days, "method": method}, "output": {"variables": ["max_eclipse", "ltan_drift"]}}
    return sweep.evaluate(keys).compute().squeeze()


@pytest.mark.parametrize("method", ["mean", "flight"])
def test_a_circle_against_the_closed_forms(method):
    """In 120 days the Sun passes through the plane, and the node goes right round the clock."""
    found = lit(120, method, a=7000, e=0, i=40)
    minutes = 2 * np.pi * np.sqrt(7000**3 / found.gm) / 60
    assert found.max_eclipse.item() == pytest.approx(minutes * np.arcsin(6378.137 / 7000) / np.pi, abs=0.15)
    slip = sweep.rates(7000, 0, 40, body="earth", harmonics="J2+J2^2" if method == "flight" else "J2").raan_dot
    assert found.ltan_drift.item() == pytest.approx(4 * 120 * (360 / 365.2422 - slip), abs=3)


def test_an_eccentric_orbit_against_the_shadow_that_is_flown_through():
    elements = {"a": 16_000, "e": 0.5, "i": 10, "raan": 30, "argp": 170}
    forces = {"body": "earth", "harmonics": "J2+moon+sun", "epoch": EPOCH}
    days = np.arange(0, 3, 1 / 14400)
    flown = sweep.fly(*sweep.to_state(*elements.values(), 0, **forces), days=days, **forces)
    place, sun = np.stack([flown.x, flown.y, flown.z], axis=1), positions.sun("earth", read_epoch(EPOCH).date + days)
    toward = np.vecdot(place, sun) / np.linalg.norm(sun, axis=1)
    is_dark = (toward < 0) & (np.vecdot(place, place) - toward**2 < 6378.137**2)
    longest = max(map(len, "".join(np.where(is_dark, "x", " ")).split())) / 10
    assert lit(3, harmonics=forces["harmonics"], **elements).max_eclipse.item() == pytest.approx(longest, abs=0.4)
    assert sweep.orbit(**forces, **elements, days=3).max_eclipse.item() == pytest.approx(longest, abs=0.4)
