"""The kernel against Gauss's equations, as averaged by tests/gauss.py."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from tests import gauss
from tests.helpers import assert_rates_agree, five_rates, model_of

ANGLE = st.none() | st.floats(-360, 720)
TERMS = ["J2", "J3", "J2..J9", "C22", "S22", "C31", "S43", "C10_4", "6x6", "8x3", "earth"]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(TERMS), min_size=1, max_size=4),
    st.floats(1738, 3000),
    st.floats(1e-3, 0.85),
    st.floats(0.1, 179.9),
    ANGLE,
    ANGLE,
)
def test_any_set_at_any_orbit(terms, periapsis, e, i, raan, argp):
    harmonics, elements = "+".join(terms), (periapsis / (1 - e), e, i, raan, argp)
    expected = gauss.mean_rates(model_of("moon", harmonics), *elements)
    assert_rates_agree(five_rates("moon", harmonics, *elements), expected)


@pytest.fixture(scope="module")
def rough_moon():
    """A made-up field of degree 660 that follows Kaula's rule for the Moon."""
    moon, held = sweep.load_body("moon"), np.tri(661, dtype=bool)
    c, s = np.random.default_rng(1).normal(size=(2, 661, 661)) * 3e-4 / np.arange(1, 662)[:, None] ** 2 * held
    return replace(moon, field=replace(moon.field, c=c, s=s, held=held))


@pytest.mark.parametrize("harmonics", ["J2..J660", "200x200"])
@pytest.mark.parametrize("elements", [(1745, 0.002, 21, 110, 20), (2600, 0.33, 160, 40, 250), (8700, 0.8, 88, 3, 4)])
def test_high_degree_at_the_surface(rough_moon, harmonics, elements):
    expected = gauss.mean_rates(model_of(rough_moon, harmonics), *elements)
    assert_rates_agree(five_rates(rough_moon, harmonics, *elements), expected)


@pytest.mark.parametrize(("e", "i"), [(0, 40), (0.05, 0), (0.05, 180), (0, 0), (0, 90)])
def test_a_rate_on_an_edge_is_its_limit(e, i):
    harmonics, near = "J2+J4+J6+C22+S42+earth", (max(e, 1e-5), np.clip(i, 1e-3, 180 - 1e-3))
    expected = gauss.mean_rates(model_of("moon", harmonics), 1900, *near, 20, 50)
    assert_rates_agree(five_rates("moon", harmonics, 1900, e, i, 20, 50), expected, 1e-5)


def test_a_rate_with_no_limit_is_nan_and_the_rest_are_kept():
    circular = sweep.rates(1900, 0, 40, argp=50, harmonics="J2+J3")
    nearly = gauss.mean_rates(model_of("moon", "J2+J3"), 1900, 1e-8, 40, 0, 50)
    assert np.isnan([circular.argp_dot, circular.mean_anomaly_dot]).all()
    assert circular.e_drift == pytest.approx(np.hypot(nearly[0], 1e-8 * np.radians(nearly[2])), rel=1e-5)
    assert circular.raan_dot == pytest.approx(nearly[3])
    equatorial = sweep.rates(1900, 0.01, [0, 180], argp=50, harmonics="J2+J3")
    assert np.isnan([equatorial.argp_dot, equatorial.raan_dot]).all()
    assert np.isfinite([equatorial.i_dot, equatorial.e_dot, equatorial.mean_anomaly_dot]).all()
    assert np.isfinite(sweep.rates(1900, 0, [0, 90, 180], 10, 50, harmonics="20x20+earth").e_drift).all()


def test_underground_is_nan_and_nothing_warns():
    with np.errstate(all="raise"):
        got = np.array(sweep.rates(np.c_[[10, 1737, 1800]], [0.04, 0.999], 30, 0, 0, harmonics="100x20+J2^2+earth"))
    assert np.isnan(got).all()
    assert np.isfinite(sweep.rates(1737.4, 0, 30)).all()
