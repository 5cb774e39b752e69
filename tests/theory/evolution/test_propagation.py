import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sweep
from sweep.theory.elements.kepler import to_state
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.flight.flying import fly
from tests import gauss
from tests.helpers import from_states, model_of, solved

YEAR = np.linspace(0, 365, 74)


@pytest.mark.parametrize("harmonics", ["9x9+J2..J14+J2^2+earth", "10x3", "J2..J12+C22", "J2+earth"])
def test_follows_the_rates_with_the_body_turning(harmonics):
    def slopes(day, y):
        got = sweep.rates(2300, y[0], y[1], y[2] - 13.17635815 * day, y[3], harmonics=harmonics)
        return got.e_dot, got.i_dot, got.raan_dot, got.argp_dot

    expected = solve_ivp(slopes, (0, 20), [0.15, 50, 30, 100], "DOP853", [7.3, 20], rtol=1e-11, atol=1e-12).y
    got = sweep.propagate(2300, 0.15, 50, 30, 100, days=[7.3, 20], harmonics=harmonics)
    np.testing.assert_allclose(got.e, expected[0], atol=5e-7)
    np.testing.assert_allclose([got.i, got.raan, got.argp], expected[1:], atol=1e-4)


def test_zonals_conserve_the_polar_momentum_and_the_potential():
    got = sweep.propagate(2000, 0.03, 70, 0, 20, days=YEAR, harmonics="J2..J30")
    assert np.ptp(got.e.values) > 0.01
    assert np.ptp(np.sqrt(1 - got.e.values**2) * np.cos(np.radians(got.i.values))) < 1e-10
    model = model_of("moon", "J2..J30")
    potential = [
        gauss.mean_potential(model, 2000, *row)
        for row in zip(got.e.values, got.i.values, got.raan.values, got.argp.values, strict=True)
    ]
    np.testing.assert_allclose(potential, potential[0], rtol=1e-9)


def test_a_frozen_orbit_stays_and_a_nudged_one_circles_at_its_period():
    frozen = solved("moon", "J2..J50", "frozen_e", a=1837.4, i=70).isel(root=0).squeeze()
    e, period = frozen.frozen_e.item(), frozen.frozen_period.item()
    got = sweep.propagate(1837.4, [e, e + 1e-4], 70, 0, 270, days=[period / 2, period], harmonics="J2..J50")
    np.testing.assert_allclose(got.e[0], e, atol=1e-9)
    np.testing.assert_allclose(got.argp[0], 270, atol=1e-5)
    np.testing.assert_allclose(got.e[1], [e - 1e-4, e + 1e-4], atol=2e-6)


@pytest.mark.parametrize("harmonics", ["J2", "inpe:J2+J4+J6"])
def test_the_reports_straight_lines(harmonics):
    forces = {"body": "moon-inpe", "harmonics": harmonics}
    got, rates = sweep.propagate(1837.4, 0.01, 30, 10, 20, days=YEAR, **forces), sweep.rates(1837.4, 0.01, 30, **forces)
    np.testing.assert_allclose([got.raan, got.argp], [10 + rates.raan_dot * YEAR, 20 + rates.argp_dot * YEAR])


def test_c22_gives_the_node_its_fortnightly_term():
    """Section 3.1 of the report: the integral of 2.23, to first order in C22."""
    days = np.linspace(0, 28, 57)
    got = sweep.propagate(1837.4, 0, 30, 0, 0, days=days, body="moon-inpe", harmonics="J2+C22").raan
    secular = sweep.rates(1837.4, 0, 30, body="moon-inpe").raan_dot
    phase_rate = np.radians(2 * (secular - 13.17635815))
    swing = -secular * 2 * 2.2357e-5 / 2.032337e-4 * np.sin(phase_rate * days) / phase_rate
    np.testing.assert_allclose(got - secular * days, swing, atol=0.2 * abs(swing).max())


@pytest.mark.parametrize(("i", "near"), [(0, 1e-7), (180, 180 - 1e-7)])
@pytest.mark.parametrize("harmonics", ["8x8+earth", "J2+J4"])
def test_regular_on_the_circle_and_the_equator(i, near, harmonics):
    got = sweep.propagate(2000, [0, 1e-10], [i, near], 0, 0, days=[0, 30], harmonics=harmonics)
    assert all(np.isfinite(got[name]).all() for name in ("e", "i", "raan", "argp"))
    np.testing.assert_allclose([got.e[0], got.i[0]], [got.e[1], got.i[1]], atol=1e-6)


def test_a_brief_dip_is_an_impact_and_nan_follows():
    days = np.linspace(0, 30, 30001)
    e = sweep.propagate(1837.4, 0, 25, 0, 0, days=days, harmonics="20x20").e.values
    for margin, expected in ((1e-4, days[e.argmax()]), (-1e-4, np.inf)):  # the surface 10 cm above or below the dip
        body = sweep.load_body("moon", surface_radius=1837.4 * (1 - e.max()) + margin)
        got = sweep.propagate(1837.4, 0, 25, 0, 0, days=[0, 30], body=body, harmonics="20x20")
        assert got.lifetime.item() == pytest.approx(expected, abs=0.05)
        assert np.isnan(got.e[1]) == (margin > 0)


def test_an_orbit_does_not_depend_on_its_company():
    i = np.linspace(0, 180, 21)
    together = sweep.propagate(1790, 0, i, 0, 0, days=[60, 0, 10], harmonics="10x10")
    assert np.isfinite(together.lifetime).any() and np.isinf(together.lifetime).any()
    for k in (0, 9, 20):
        assert together.isel(orbit=k).equals(sweep.propagate(1790, 0, i[k], 0, 0, days=[60, 0, 10], harmonics="10x10"))


@pytest.mark.parametrize(("a", "name"), [(26560, "2:1"), (42164, "1:1")])
def test_warns_near_a_resonance(a, name):
    with pytest.warns(sweep.ResonanceWarning, match=name):
        sweep.propagate(a, 0.01, 55, 0, 0, days=[1], body="earth", harmonics="4x4")


@pytest.mark.parametrize(("body", "harmonics", "low"), [("moon", "20x20+earth", 1800), ("earth", "8x8", 6700)])
def test_to_mean_and_to_osculating_are_inverses(body, harmonics, low):
    random, forces = np.random.default_rng(2), {"body": body, "harmonics": harmonics}
    e, i = np.r_[0, 0, 0.1, 0.1, random.uniform(0.001, 0.7, 26)], np.r_[50, 0, 0, 180, random.uniform(1, 179, 26)]
    mean = np.array([low / (1 - e) + 50, e, i, *random.uniform(-360, 360, (3, 30))])
    back = np.array(sweep.to_mean(*sweep.to_osculating(*mean, **forces), **forces))
    np.testing.assert_allclose(back[:, 4:], mean[:, 4:], rtol=1e-12, atol=1e-9)
    np.testing.assert_allclose(to_state(1e4, back), to_state(1e4, mean), atol=1e-8)


def test_mean_elements_of_a_flight_do_not_wobble():
    forces = {"body": "earth", "harmonics": "J2..J4"}
    model, days = model_of(*forces.values()), np.linspace(0, 0.4, 41)
    states = fly(model, from_states(model, sweep.to_state(12000, 0.4, 40, 10, 20, 30, **forces)), days).states[0]
    a, e, i, _, _, anomaly = to_mean(model, states.T, days)
    assert max(np.ptp(a) / 12000, np.ptp(e), np.ptp(np.radians(i))) < 5 * 1.08e-3**2  # what is left is of order J2²
    line = 30 + sweep.rates(12000, 0.4, 40, argp=20, **forces).mean_anomaly_dot * days
    np.testing.assert_allclose(np.unwrap(anomaly, period=360), line, atol=3e-3)


@pytest.mark.parametrize("mean_anomaly", [-0.1, 359.9, 719.9, -3600.1])
def test_whole_turns_do_not_change_the_mean_elements(mean_anomaly):
    got = sweep.to_mean(135560, 0.95, 10, 0, 270, mean_anomaly, body="earth")
    assert got.a == pytest.approx(133354.6055, abs=1e-4) and got.mean_anomaly == pytest.approx(mean_anomaly, abs=0.01)


@pytest.mark.parametrize(
    ("body", "harmonics", "periapsis", "e"), [("earth", "4x4", 6800, 0.99), ("moon", "4x4+earth", 1800, 0.8)]
)
def test_very_eccentric_orbits_convert_near_periapsis(body, harmonics, periapsis, e):
    """At the Moon, the tide takes some of these osculating orbits under the surface."""
    random, forces = np.random.default_rng(0), {"body": body, "harmonics": harmonics}
    anomaly = 360 + random.normal(size=60) * np.geomspace(1e-3, 100, 60)
    osculating = sweep.to_osculating(periapsis / (1 - e), e, *random.uniform(0, 180, (3, 60)), anomaly, **forces)
    np.testing.assert_allclose(sweep.to_mean(*osculating, **forces).e, e, atol=1e-10)
    assert np.isnan(sweep.to_mean(0.9 * periapsis, 0, 10, 0, 0, 0, **forces).a)


def test_no_warning_well_off_a_resonance():
    got = sweep.propagate(30000, 0.01, 55, 0, 0, days=[1], body="earth", harmonics="4x4")  # 1.67 revolutions a day
    assert np.isfinite(got.e.item())  # and a warning would have been an error here
