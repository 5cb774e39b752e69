import numpy as np
import pytest

import sweep
from tests.helpers import model_of


@pytest.mark.parametrize(
    ("one", "other"),
    [("J2+J3+J4", " j2 .. J4 "), ("J2+C22", "c22,J2+j2"), ("J2..J5", "5x0"), ("2x2", "J2+C21+S21+C2_2+S22")],
)
def test_spellings_of_one_set(one, other):
    one, other = model_of("moon", one), model_of("moon", other)
    np.testing.assert_array_equal([one.c, one.s], [other.c, other.s])


@pytest.mark.parametrize(
    ("body", "harmonics", "words"),
    [
        ("moon", "J2-J50", "'J2..J50'"),
        ("moon", "J50..J2", "'J2..J50'"),
        ("moon", "J2 J4", "'J2\\+J4'"),
        ("moon", "C104", "'C10_4'"),
        ("moon", "C20", "'J2'"),
        ("moon", "J1", "'J2'"),
        ("moon", "10x30", "'30x10'"),
        ("moon", "J2+eart", "'earth'"),
        ("moon", "J2+", "empty"),
        ("moon", "inpe:J2+C22", "three sets"),
        ("moon", "J2..J201", "degree 200"),
        ("earth", "J2+earth", "primary"),
        ("mars", "6x6", "order 2"),
        ("moon-inpe", "J3", "J2, C22, J4, J6"),
    ],
)
def test_a_wrong_term_gets_the_right_one(body, harmonics, words):
    with pytest.raises(sweep.InputError, match=words):
        model_of(body, harmonics)


def test_a_gap_inside_a_range_is_noted():
    assert "leaves out 2" in model_of("moon-inpe", "J2..J6").notes[0]


def test_a_custom_body_obeys_the_closed_forms():
    primary = {"name": "Jupiter", "gm": 1.2e8, "distance": 6.7e5}
    body = sweep.load_body("europa", gm=3200, reference_radius=1565, coefficients={"J2": 4e-4}, primary=primary)
    n = np.sqrt(3200 / 1700**3)
    expected = -(1.5 * n * 4e-4 * (1565 / 1700) ** 2 + 0.75 * 1.2e8 / 6.7e5**3 / n) * np.cos(np.radians(40))
    assert sweep.rates(1700, 0, 40, body=body, harmonics="J2+jupiter").raan_dot == pytest.approx(
        np.degrees(expected) * 86400
    )


def test_keys_override_a_built_in_body():
    body = sweep.load_body("Moon", surface_radius=1750, year=400)
    assert (body.surface_radius, body.year, body.spin, body.field.name) == (1750, 400, 13.17635815, "GRGM1200A")


@pytest.mark.parametrize(
    ("name", "hours", "au", "hill_radius"),  # the sidereal day, the distance from the Sun, and km, as in any almanac
    [
        ("moon", 655.720, 1, 61_500),
        ("earth", 23.9345, 1, 1.497e6),
        ("mars", 24.6229, 1.52368, 1.084e6),
        ("mercury", 1407.51, 0.387099, 220_650),
        ("venus", -5832.44, 0.723336, 1.0112e6),
    ],
)
def test_the_bodies_turn_and_orbit_as_the_almanac_says(name, hours, au, hill_radius):
    body = sweep.load_body(name)
    assert 24 * 360 / body.spin == pytest.approx(hours, rel=5e-6)
    assert body.year == pytest.approx(365.25 * au**1.5, rel=1e-4) and body.hill_radius == pytest.approx(
        hill_radius, rel=2e-3
    )
