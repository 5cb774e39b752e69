"""The real sky, against unaveraged flights in DE421 and against real spacecraft."""

import numpy as np
import pytest

import sweep
from sweep.theory.elements.kepler import orbit_axes
from tests.helpers import NOAA_16, reference, state_of

FLIGHTS = reference("real_sky")


def gaps(got, expected):
    """Between two sets of (e, i, raan, argp): in the eccentricity vector, and in the plane, in degrees."""
    e, *angles = np.array([list(map(float, got)), expected]).T
    apse, _, normal = orbit_axes(*angles)
    return np.linalg.norm(np.subtract(*(e[:, None] * apse))), np.degrees(np.linalg.norm(np.subtract(*normal)))


def followed(mean, days, **forces):
    return sweep.propagate(*mean[:5], days=days, **forces)


def elements_of(history):
    return [history[name] for name in ("e", "i", "raan", "argp")]


@pytest.mark.parametrize("row", FLIGHTS, ids=lambda row: f"{row['kind']}-{row['a']:.0f}")
def test_against_flight(row):
    forces = {key: row[key] for key in ("body", "harmonics", "epoch")}
    mean = sweep.from_state(*state_of(row), **forces)
    assert mean.a == pytest.approx(row["a"], rel=5e-5)
    np.testing.assert_array_less(gaps(mean[1:5], [row[key] for key in ("e", "i", "raan", "argp")]), (3e-4, 0.03))
    np.testing.assert_allclose(sweep.to_state(*mean, **forces), state_of(row), rtol=0, atol=1e-6)

    history = followed(mean, [90, row["days"]], **forces)
    on_day_90 = gaps(elements_of(history.sel(day=90)), [row[f"{key}90"] for key in ("e", "i", "raan", "argp")])
    np.testing.assert_array_less(on_day_90, (0.006, 0.2) if row["kind"] == "relay" else (3e-4, 0.03))
    assert history.lifetime.item() == pytest.approx(row["lifetime"], abs=2)
    within = 25 if row["kind"] == "relay" else 2 if row["body"] == "moon" else 5
    assert history.min_altitude.item() == pytest.approx(row["min_altitude"], abs=within)


@pytest.mark.parametrize("row", reference("missions"), ids=lambda row: f"{row['craft']}-{row['days']:.0f}")
def test_against_real_spacecraft(row):
    forces = {key: row[key] for key in ("harmonics", "epoch")}
    end = followed(sweep.from_state(*state_of(row), **forces), [row["days"]], **forces).squeeze()
    found = gaps(elements_of(end), [row[key] for key in ("e", "i", "raan", "argp")])
    np.testing.assert_array_less(found, (row["e_within"], row["plane_within"]))


def test_longjiang_2_hits_the_moon_on_the_day_that_it_did():
    row = reference("missions")[-1]
    forces = {key: row[key] for key in ("harmonics", "epoch")}
    lifetime = followed(sweep.from_state(*state_of(row), **forces), [365], **forces).lifetime
    assert lifetime.item() == pytest.approx(183.3, abs=1.5)


@pytest.mark.parametrize(
    ("harmonics", "i", "ltan"),
    [
        ("12x0+J2^2+moon+sun+tides", [99.0670, 99.1579, 99.1392], [15.295, 16.828, 19.568]),  # as tracked
        ("12x0+J2^2+moon+sun", [99.0670, 99.1455, 99.1381], [15.295, 16.791, 19.429]),  # as flown outside sweep
        ("12x0+J2^2", [99.0670, 99.0668, 99.0667], [15.295, 16.556, 18.445]),
    ],
)
def test_noaa_16_drifts_in_local_time(harmonics, i, ltan):
    epoch, mean = sweep.from_tle(NOAA_16, harmonics=harmonics)
    history = followed(mean, [0, 730.7787, 1825.9321], body="earth", harmonics=harmonics, epoch=epoch)
    np.testing.assert_allclose(history.i, i, atol=0.01)
    np.testing.assert_allclose(history.ltan, ltan, atol=0.05)


def test_the_sun_raises_messengers_periapsis():
    """From 200 to 506 km in its first Mercury year. The elements are rough, and the node hardly matters."""
    forces = {"body": "mercury", "harmonics": "J2..J6+C22+sun", "epoch": "2011-03-18"}
    end = sweep.propagate(10175, 1 - 2640 / 10175, 82.5, [0, 120, 240], 119, days=[88], **forces)
    np.testing.assert_allclose(10175 * (1 - end.e) - 2440, 506, atol=20)
