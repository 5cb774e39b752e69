import erfa
import numpy as np
import pytest

import sweep
from sweep.sky.orientation import MEAN_EARTH_TO_PRINCIPAL
from sweep.theory.elements.kepler import to_state
from sweep.theory.flight.flying import fly
from sweep.theory.ground import REACH, ceiling_near, lunar_ground, radii_under, radius_under
from tests.helpers import from_states, model_of, reference, state_of

TERRAIN = ["min_clearance", "terrain_lifetime"]


def place(latitude, longitude):
    latitude, longitude = np.radians([latitude, longitude])
    on_map = [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    return tuple(MEAN_EARTH_TO_PRINCIPAL @ on_map)


def followed(variables, harmonics, solve, epoch=None, **axes):
    keys = {"body": "moon", "harmonics": harmonics, "grid": axes, "solve": solve, "output": {"variables": variables}}
    return sweep.evaluate(keys | ({"epoch": epoch} if epoch else {})).compute().squeeze()


def test_the_highest_and_lowest_places_are_where_lola_found_them():
    """10.79 km at 5.41° N, 158.63° W, and −9.1 km at 70.4° S, 172.4° W. A pixel is 4 km wide, and smooths both."""
    ground = lunar_ground()
    assert radius_under(ground, place(5.41, -158.63)) - 1737.4 == pytest.approx(10.79, abs=0.5)
    assert radius_under(ground, place(-70.4, -172.4)) - 1737.4 == pytest.approx(-9.1, abs=0.8)
    assert radius_under(ground, place(0.674, 23.473)) - 1737.4 == pytest.approx(-1.93, abs=0.1)  # Apollo 11


def test_no_terrain_stands_above_its_ceiling():
    ground, random = lunar_ground(), np.random.default_rng(1)
    for latitude, longitude in random.uniform([-90, -180], [90, 180], (3000, 2)):
        here = np.array(place(latitude, longitude))
        aside = np.cross(here, random.normal(size=3))
        there = here + REACH * aside / np.linalg.norm(aside)
        assert radius_under(ground, tuple(there)) <= ceiling_near(ground, tuple(here))


@pytest.mark.parametrize("method", ["mean", "flight"])
@pytest.mark.parametrize("row", reference("terrain"), ids=lambda row: f"{row['a']:.0f}-{row['i']:.0f}")
def test_against_flights_over_the_terrain(row, method):
    axes = {name: row[name] for name in ("a", "e", "i", "raan", "argp")}
    solve = {"days": row["days"], "method": method}
    keeping = ["keep_dv", "keep_min_altitude"] * (method == "mean")
    found = followed(TERRAIN + keeping, row["harmonics"], solve, row["epoch"], **axes)
    assert found.min_clearance.item() == pytest.approx(row["flown_clearance"], abs=1.5)
    assert found.terrain_lifetime.item() == pytest.approx(row["flown_impact"], abs=1.5)
    if keeping:
        assert found.keep_dv.item() == pytest.approx(row["keep_dv"], rel=0.02, nan_ok=True)
        assert found.keep_min_altitude.item() == pytest.approx(row["keep_min_altitude"], abs=0.5)


@pytest.mark.parametrize("method", ["mean", "flight"])
def test_the_terrain_changes_no_other_answer_and_low_ground_lets_an_orbit_under_the_sphere(method):
    axes = {"altitude": 40, "e": 0, "i": np.arange(5, 90, 6), "raan": [0, 90], "argp": 0}
    both, plain = (
        followed(["lifetime", "min_altitude", *more], "20x20", {"days": 60, "method": method}, **axes)
        for more in (TERRAIN, [])
    )
    assert both.lifetime.equals(plain.lifetime)
    np.testing.assert_allclose(both.min_altitude, plain.min_altitude, atol=1e-6)
    assert (both.terrain_lifetime < both.lifetime).any()
    assert (np.isfinite(both.terrain_lifetime) & (both.terrain_lifetime > both.lifetime)).any()
    assert (np.isinf(both.terrain_lifetime) == (both.min_clearance > 0)).all() and "LOLA" in both.terrain_source


def test_the_closest_pass_of_a_polar_circle_is_over_the_highest_peak(solutions, cli):
    flags = "--harmonics J2 --e 0 --i 90 --days 30 --altitude"
    (found,) = solutions(f"{flags} 30")
    assert found["min_clearance"] == pytest.approx(30 - 10.79, abs=0.7) and found["terrain_lifetime"] is None
    closest = found["closest_pass"]
    assert (closest["latitude"], closest["longitude"]) == pytest.approx((5.41, -158.63), abs=0.7)
    assert closest["day"] * 13.17635815 % 180 == pytest.approx(158.63, abs=0.7)
    assert "Caution: This orbit hits the terrain on day" in cli(f"orbit {flags} 9 --full")[1]


def test_sweep_orbit_gives_what_a_grid_does():
    row = reference("terrain")[1]
    found = sweep.orbit(harmonics=row["harmonics"], state=state_of(row), epoch=row["epoch"], days=180).squeeze()
    assert found.min_clearance.item() == pytest.approx(row["ring_clearance"], abs=1)
    assert (found.keep_dv.item(), found.keep_every.item()) == pytest.approx((row["keep_dv"], 27.3217), rel=0.02)

    names = [*TERRAIN, "lifetime", "min_altitude", "keep_dv", "keep_min_altitude", "max_eclipse", "ltan_drift"]
    axes = {name: found[name].item() for name in ("a", "e", "i", "raan", "argp")}
    cell = followed(names, row["harmonics"], {"days": 180}, row["epoch"], **axes)
    assert [cell[name].item() for name in names] == pytest.approx([found[name].item() for name in names], rel=1e-9)


@pytest.mark.parametrize("method", ["mean", "flight"])
def test_the_ground_turns_under_a_zonal_set(method):
    """The highest peak is at 201.4° east. The descending side of the orbit starts at 270°, and is there on day 5.2."""
    axes = {"altitude": 9, "e": 0, "i": 90, "raan": 90, "argp": 0}
    found = followed(TERRAIN, "J2", {"days": 30, "method": method}, **axes)
    assert found.terrain_lifetime.item() == pytest.approx(5.2, abs=0.2 if method == "flight" else 1.5)


def test_the_ground_turns_within_each_step_of_a_flight():
    """Each flight is one step long. Its clearance is that of its own states, over the ground of their own days."""
    model, days = model_of(sweep.load_body("moon", spin=1000), "J2"), np.linspace(0, 0.008, 2000)
    elements = np.array([(1760, 0, 90, raan, 0, 0) for raan in range(0, 360, 45)], float).T
    flown = fly(model, from_states(model, *to_state(model.gm, elements)), days, ground=lunar_ground())
    places = np.vecdot(erfa.rz(np.radians(1000 * days), np.eye(3)), flown.states[:, :, None, :3])
    heights = np.linalg.norm(places, axis=-1) - [radii_under(lunar_ground(), each) for each in places]
    np.testing.assert_allclose(flown.clearance, heights.min(axis=1), atol=0.25)


def test_keeping_follows_the_days_after_the_last_burn():
    axes = {"altitude": [25, 30, 35], "e": 0, "i": np.arange(5, 90, 7), "raan": [0, 120, 240], "argp": 0}
    whole, nearly, first = (
        followed(["keep_dv", "keep_min_altitude"], "20x20", {"days": days, "keep_every": 10}, **axes)
        for days in (20, 19.999, 10)
    )
    assert ((first.keep_min_altitude > 0) & (whole.keep_min_altitude == 0)).any()
    np.testing.assert_allclose(nearly.keep_min_altitude, whole.keep_min_altitude, atol=0.02)
    assert nearly.keep_dv.equals(first.keep_dv.where(whole.keep_min_altitude > 0))


def test_keeping_under_j2_is_the_chord_that_periapsis_turns_through():
    found = followed(
        ["keep_dv", "keep_min_altitude"], "J2", {"days": 35, "keep_every": 10}, a=2500, e=0.2, i=20, raan=0, argp=0
    )
    turn = np.radians(10 * sweep.rates(2500, 0.2, 20).argp_dot)
    speed = 1000 * np.sqrt(found.gm / (2500 * 0.96))
    assert found.keep_dv.item() == pytest.approx(speed * 0.2 * np.sin(turn / 2) * 36.525)
    assert found.keep_min_altitude.item() == pytest.approx(2000 - 1737.4)


@pytest.mark.parametrize(
    ("variable", "more", "words"),
    [
        ("min_clearance", {"body": "mars"}, "only for the Moon, not for mars"),
        ("terrain_lifetime", {"solve": {"days": 1e5}}, "at most 36,525"),
        ("max_eclipse", {}, "max_eclipse needs a date"),
        ("keep_dv", {"solve": {"days": 10}}, "holds 0.366 intervals"),
        ("keep_dv", {"solve": {"keep_every": 1e-5}}, "from 1 to 100,000"),
    ],
)
def test_refusals(variable, more, words):
    keys = {"body": "moon", "harmonics": "J2", "grid": {"altitude": 500, "e": 0, "i": 0, "raan": 0, "argp": 0}}
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate(keys | {"output": {"variables": [variable]}} | more)
