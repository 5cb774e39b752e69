"""Scattered points in the lanes, against the same points taken one at a time by the series."""

import numpy as np
import pytest

import sweep


@pytest.mark.parametrize(
    ("body", "harmonics", "with_raan"),
    [
        ("moon", "J2..J50", False),
        ("moon", "20x20+earth", False),
        ("moon", "J2..J40+13x13+earth+J2^2", True),
        ("earth", "J2..J21+J2^2+moon+sun+tides", True),
    ],
)
def test_every_rate_agrees_and_so_do_the_singular_points(body, harmonics, with_raan):
    surface, random = sweep.load_body(body).surface_radius, np.random.default_rng(1).random((5, 43))
    a, e, i, raan, argp = surface * (1.05 + random[0]), 0.4 * random[1], 180 * random[2], *(720 * random[3:] - 360)
    e[:4], i[4:10], argp[10:14] = (0, 1e-9, 2e-6, 1e-4), (0, 180, 1e-4, 0.06, 179.9, 90), (0, 90, 180, -90)
    points, forces = [a, e, i, raan if with_raan else [None] * 43, argp], {"body": body, "harmonics": harmonics}
    one_by_one = np.transpose([sweep.rates(*point, **forces) for point in zip(*points, strict=True)])
    together = np.array(sweep.rates(a, e, i, raan if with_raan else None, argp, **forces))
    assert np.isnan(one_by_one).any() and np.isfinite(one_by_one[:, 10:]).any()
    np.testing.assert_allclose(together, one_by_one, rtol=1e-9, atol=1e-13)
    np.testing.assert_array_equal(together[3] == 0, one_by_one[3] == 0)  # e_dot, at ω = ±90° with zonals alone
