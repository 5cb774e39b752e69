"""Stationary orbits. Longitudes are checked with ERFA's frames, and pushes with the closed form for C22 and S22."""

import csv
import json
from itertools import pairwise

import erfa
import numpy as np
import pytest
import xarray as xr
from scipy.special import ellipk

import sweep
from sweep.inputs.injection import Errors
from sweep.theory.scatter import scattered
from sweep.theory.starts import Starts
from tests.helpers import model_of

ASTRA = "--body earth --longitude 19.2E --epoch 2028-03-01 --area-to-mass 0.02"
YEARLY_DV = [1.08, 1.69, 0.73, 0.71, 1.47, 0.94, 0.67, 1.84, 1.04, 1.09, 2.06, 0.8]
"""m/s, from 180°W in steps of 30°: the gradient of EGM2008 to degree 8, found outside sweep. Soop (1994) agrees."""
MARS_J22, MARS_STABLE = 6.311e-5, (-15.0, 165.0)  # of GMM-3's unnormalized C22 = -5.463e-5 and S22 = 3.159e-5
MARS_RADIUS_RATIO, MARS_SPEED = 3396 / 20428, 1448.0


def reply(cli, flags):
    status, out, err = cli(f"orbit {flags}")
    assert status == 0, err
    return " ".join(out.split())


def slots(longitudes, harmonics="8x8", body="earth", days=365.25, **tables):
    keys = {"body": body, "harmonics": harmonics, "grid": {"longitude": longitudes}}
    return sweep.evaluate(keys | {"solve": {"start": "stationary", "days": days}} | tables).squeeze().compute()


def segments_of(path):
    """Each as its UTC dates, and its states by [date, 6]."""
    for text in path.read_text().split("META_STOP")[1:]:
        rows = [line.split() for line in text.splitlines() if line[:1].isdigit()]
        yield np.array([row[0] for row in rows], "datetime64[us]"), np.array([row[1:] for row in rows], float)


def over_the_ground(dates, positions):
    """East longitudes and latitudes, with UT1 taken as UTC."""
    days = (dates - np.datetime64("2000-01-01T12:00")) / np.timedelta64(1, "D")
    x, y, z = np.einsum("nij,nj->in", erfa.c2t00b(2451545.0, days + 69.184 / 86400, 2451545.0, days, 0, 0), positions)
    return np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])


def test_the_fuel_for_each_slot_is_the_push_times_the_time():
    held = slots(range(-180, 180, 30), hold={"longitude": 0.1})
    assert (abs(held.hold_dv - YEARLY_DV) < 0.07 * np.array(YEARLY_DV) + 0.08).all()
    assert ((held.longitude_drift > 0.09) & (held.longitude_drift <= 0.1)).all() and not held.hold_unconverged.any()


def test_the_fuel_at_mars():
    longitudes = np.array([-90, 0, 30, 100])
    held = slots(longitudes, "J2+C22+S22", "mars", 100, hold={"longitude": 0.1, "every": 3})
    push = 6 * MARS_J22 * MARS_RADIUS_RATIO**2 * MARS_SPEED**2 / 20428e3  # m/s², at its largest
    expected = push * abs(np.sin(2 * np.radians(longitudes - MARS_STABLE[0]))) * 100 * 86400
    np.testing.assert_allclose(held.hold_dv, expected, rtol=0.04, atol=0.1)
    assert (held.longitude_drift <= 0.1).all()


@pytest.mark.parametrize(
    ("body", "slot", "stable", "days"),
    [("earth", 73, 74.99, 738), ("earth", -107, -105.18, 907), ("earth", 75, 74.99, 738), ("mars", 163, 165, None)],
)
def test_a_small_swing_about_a_stable_longitude(body, slot, stable, days):
    """The Earth's are from the same gradient as its fuel. That of Mars is a pendulum's."""
    days = days or 1.026 / (6 * np.sqrt(MARS_J22) * MARS_RADIUS_RATIO)
    got = sweep.orbit(body=body, longitude=slot, harmonics="8x8" if body == "earth" else "J2+C22+S22").squeeze()
    assert got.stable_longitude == pytest.approx(stable, abs=0.05) and got.swing_days == pytest.approx(days, rel=0.01)
    assert got.swing_west == pytest.approx(min(slot, stable), abs=0.1)
    assert got.swing_east == pytest.approx(2 * stable - slot, abs=0.1)


def test_a_wide_swing_takes_as_long_as_a_pendulums(cli, solutions):
    flags = "--body mars --harmonics J2+C22+S22 --longitude 45E"
    days = 1.026 / (6 * np.sqrt(MARS_J22) * MARS_RADIUS_RATIO) * ellipk(np.sin(np.radians(60)) ** 2) / (np.pi / 2)
    (got,) = solutions(flags)
    assert got["swing_days"] == pytest.approx(days, rel=0.01) and got["swing_west"] == pytest.approx(-75, abs=0.2)
    text = reply(cli, flags)
    assert (
        f"drifts west, past the stable longitude 15°W, as far as 75°W, and is back in {got['swing_days']:.0f}" in text
    )
    assert "The built-in field is short" in text and "gmm3_120_sha.tab" in text


def test_the_start_stays_there_in_a_flight_of_ones_own(solutions):
    (got,) = solutions("--body earth --longitude 105W --epoch 2031-07-09T05:00 --harmonics 4x4+sun+moon --days 27")
    days = np.arange(0, 27, 0.05)
    state = [*got["icrf"]["position"], *got["icrf"]["velocity"]]
    flight = sweep.fly(*state, days=days, body="earth", harmonics="4x4+sun+moon", epoch="2031-07-09T05:00")
    dates = np.datetime64("2031-07-09T05:00") + (days * 86400).astype("timedelta64[s]")
    east, _ = over_the_ground(dates, np.column_stack([flight.x, flight.y, flight.z]))
    assert abs(east.mean() + 105) < 0.01 and abs(east + 105).max() == pytest.approx(got["longitude_drift"], abs=0.002)
    assert got["longitude_drift"] < 0.04


def test_an_operators_box_costs_what_operators_spend(cli, solutions, tmp_path):
    (got,) = solutions(f"{ASTRA} --hold-longitude 0.05 --hold-i 0.05 --years 1 --verify --export plan.oem")
    assert 41 < got["hold_dv_yearly"] < 53 and got["cautions"] == [] and not got["hold_unconverged"]
    assert sum(burn["dv"] for burn in got["burns"]) == pytest.approx(got["hold_dv"])
    assert all(burn["day"] % 7 == 0 for burn in got["burns"]) and len(got["burns"]) == got["hold_burns"]
    assert got["verify"]["kept"]["longitude"] <= 0.05 and got["verify"]["kept"]["i"] <= 0.05

    dates, states = zip(*segments_of(tmp_path / "plan.oem"), strict=True)
    east, north = over_the_ground(np.concatenate(dates), np.concatenate(states)[:, :3])
    assert abs(east - 19.2).max() == pytest.approx(got["longitude_drift"], abs=0.001)
    assert 0.045 < abs(east - 19.2).max() <= 0.05 and 0.045 < abs(north).max() <= 0.05
    jumps = np.array([after[0] - before[-1] for before, after in pairwise(states)])
    assert abs(jumps[:, :3]).max() < 1e-3
    assert 1000 * np.linalg.norm(jumps[:, 3:], axis=1).sum() == pytest.approx(got["hold_dv"], rel=0.002)

    longest = max(range(len(dates)), key=lambda k: len(dates[k]))  # between impulses it only coasts
    days = (dates[longest][-1] - dates[longest][0]) / np.timedelta64(1, "D")
    forces = {"body": "earth", "harmonics": "J2..J10+4x4+moon+sun+tides+sunlight", "area_to_mass": 0.02}
    end = sweep.fly(*states[longest][0], days=[days], epoch=str(dates[longest][0]), **forces)
    np.testing.assert_allclose([end.x.item(), end.y.item(), end.z.item()], states[longest][-1, :3], atol=0.1)


def test_the_csv_has_the_longitude_and_the_burns(solutions, tmp_path):
    (got,) = solutions(f"{ASTRA} --hold-longitude 0.05 --days 40 --export plan.csv")
    with (tmp_path / "plan.csv").open() as file:
        rows = [{key: float(row[key]) for key in ("longitude", "burn_dv")} for row in csv.DictReader(file)]
    assert 0.03 < max(abs(row["longitude"] - 19.2) for row in rows) <= 0.05
    assert sum(row["burn_dv"] for row in rows) == pytest.approx(got["hold_dv"])


def test_the_daily_swing_from_sunlight_is_counted_and_a_tight_box_pays_for_it():
    """Sunlight drives e round a circle of radius 3 f / (2 v n), with n the Sun's rate. The swing is 2e."""
    keys = {"epoch": "2028-03-01", "spacecraft": {"area_to_mass": 0.06}, "harmonics": "2x2+sunlight"}
    swing = np.degrees(2 * 3 * 4.56e-6 * 1.3 * 0.06 / (2 * 3074.7 * 1.991e-7))
    assert slots(75.07, **keys).longitude_drift == pytest.approx(swing, rel=0.1)
    wide, tight = (slots(75.07, **keys, hold={"longitude": box}) for box in (1.2 * swing, swing / 2))
    whole_circle = 3074.7 / 2 * 2 * np.pi * np.radians(swing) / 2  # m/s, to hold e at 0
    assert wide.hold_dv < 0.05 and 0.3 * whole_circle < tight.hold_dv < 0.7 * whole_circle
    assert tight.longitude_drift <= swing / 2


def test_the_inclination_alone_is_kept_in_flight_and_the_drift_gets_a_caution(cli):
    text = reply(cli, f"{ASTRA} --hold-i 0.05 --days 120")
    assert 0.04 < float(text.split("and stays within ")[1].partition("°")[0]) <= 0.05
    assert "East-west keeping is not counted" in text and "Give its box: --hold-longitude" in text


@pytest.mark.parametrize("flags", ["--hold-longitude 0.004", "--hold-longitude 0.02 --burn-every 60"])
def test_a_box_that_cannot_be_kept_names_those_that_can(cli, solutions, flags):
    text = reply(cli, f"{ASTRA} --days 90 {flags}")
    assert "CANNOT keep longitude" in text
    cures = text.split("It can be held with ")[1].partition(" Slot")[0].split(", or ")
    assert cures[0].startswith("--hold-longitude")
    for cure in cures:
        new, cost = cure.removesuffix(" m/s)").split(" (")
        (got,) = solutions(f"{ASTRA} --days 90 {flags} {new}")
        assert got["hold_dv"] == pytest.approx(float(cost), abs=0.006)


def test_more_freedom_never_costs_more():
    keys = {"body": "earth", "harmonics": "4x4+sun+moon", "epoch": "2029-01-01"}
    grid = {"longitude": [-40, 160], "hold.longitude": [0.05, 0.1, 0.5], "hold.every": [7, 14]}
    dv = sweep.evaluate(keys | {"grid": grid, "solve": {"start": "stationary", "days": 200}}).hold_dv.compute()
    assert (dv.diff("hold_longitude") < 0.02).all() and (dv.diff("hold_every") > -0.02).all()


def test_a_cell_and_its_command_agree_whatever_its_company(cli):
    keys = {"epoch": "2028-03-01", "harmonics": "4x4+sun+moon", "days": 60, "hold": {"longitude": 0.1, "i": 0.05}}
    result = slots(["75W", "19.2E", 100], **keys)
    assert result.longitude.values.tolist() == [-75, 19.2, 100]
    xr.testing.assert_equal(result.sel(longitude=19.2), slots(19.2, **keys))
    result = result.expand_dims("harmonics")
    assert sweep.choose(result, require=["longitude <= 70W", "hold_dv > 0"]).longitude.item() == -75
    row = sweep.choose(result, maximize="hold_dv", top=1).squeeze()
    _, out, _ = cli(row.command.item().removeprefix("sweep ") + " --json")
    (got,) = json.loads(out)["solutions"]
    assert got["longitude"] == row.longitude
    assert [got["hold_dv"], got["longitude_drift"]] == pytest.approx(
        [float(row.hold_dv), float(row.longitude_drift)], rel=1e-3
    )


def test_a_body_that_turns_westward_is_the_mirror_of_one_that_turns_eastward():
    field = {"name": "rock", "gm": 42828.0, "reference_radius": 3396.0, "coefficients": {"J2": 2e-3, "C22": 5e-5}}
    east, west = (
        slots(sense * 30, "J2+C22", field | {"spin": sense * 350.0}, 60, hold={"longitude": 0.1, "every": 3})
        for sense in (1, -1)
    )
    assert west.start_i == 180 and west.hold_dv == pytest.approx(east.hold_dv.item(), rel=1e-4)


def test_it_goes_with_errors_a_site_and_a_budget(cli, solutions):
    flags = f"{ASTRA} --hold-longitude 0.05 --days 30 --site 49.7 6.3"
    (got,) = solutions(f"{flags} --errors a=2 --samples 8 --budget drop_off=250x35786")
    assert got["contact"] == 1 and got["survival"] == 1
    assert 0.03 < got["hold_dv_p95"] - got["hold_dv"] < 0.3  # a kilometre of a takes 0.036 m/s to undo
    assert got["total_dv"] == pytest.approx(1472 + got["hold_dv"], abs=2)  # Hohmann's second impulse
    assert "no burns to keep its longitude" not in reply(cli, flags)


@pytest.mark.parametrize("box", ["--hold-longitude 0.05", ""])
def test_a_tilted_sample_pays_to_come_back_to_the_equator(solutions, box):
    (got,) = solutions(f"{ASTRA} {box} --hold-i 0.05 --days 30 --errors i=1 --samples 8")
    worst_tilt = abs(scattered(Starts.of(model_of("earth", "J2"), 42164), Errors(i=1, samples=8)).i).max()
    assert got["hold_dv_p95"] == pytest.approx(3074.7 * np.radians(worst_tilt), abs=6)


def test_a_sample_that_starts_outside_the_box_is_brought_into_it(solutions):
    (got,) = solutions(f"{ASTRA} --hold-longitude 0.05 --days 40 --errors e=0.0004 a=5 --samples 8")
    assert 0.4 < got["hold_dv_p95"] < 2.5  # an e of 0.0004 takes 0.6 m/s to undo


def test_a_figure_of_eight_that_is_wider_than_the_box(cli):
    text = reply(cli, f"{ASTRA} --hold-longitude 0.02 --years 3 --burn-every 14 --harmonics 2x2+sun+moon")
    day = float(text.split("from day ")[1].split()[0].replace(",", ""))
    assert day == pytest.approx(365.25 * np.degrees(np.sqrt(4 * np.radians(0.02))) / 0.87, rel=0.1)
    assert "It can be held with --hold-longitude" in text


@pytest.mark.parametrize(
    ("slot", "words"),
    [
        ("161.9E", "and goes right round"),
        ("163E", "and goes right round"),
        (
            "11.5W",
            "drifts east, past the stable longitude 74.9°E, as far as 143.4°E; then back beyond its slot, to 179",
        ),
    ],
)
def test_left_alone_at_an_unstable_longitude(cli, slot, words):
    assert words in reply(cli, f"--body earth --epoch 2028-03-01 --longitude {slot}")


def test_the_time_to_go_right_round(cli, solutions):
    flags = "--body earth --epoch 2028-03-01 --longitude 161E --harmonics 4x4+sun+moon"
    (got,) = solutions(flags)
    state, days = [*got["icrf"]["position"], *got["icrf"]["velocity"]], np.arange(4000)
    flight = sweep.fly(*state, days=days, body="earth", harmonics="4x4+sun+moon", epoch="2028-03-01")
    east, _ = over_the_ground(np.datetime64("2028-03-01") + days, np.column_stack([flight.x, flight.y, flight.z]))
    first, second = (np.argmax(np.unwrap(east, period=360) < x) for x in (75, 75 - 360))
    assert got["swing_days"] == pytest.approx(second - first, abs=3) and got["swing_west"] is None
    assert f"in about {got['swing_days']:,.0f} days ({(second - first) / 365.25:.1f} years)" in reply(cli, flags)


def test_the_design_keeps_pace_with_the_earth():
    """J2 adds 3 J2 (R/a)² to the rate of the mean longitude, so the mean a is higher than Kepler's."""
    design = sweep.orbit(body="earth", longitude=0, harmonics="J2").squeeze()
    assert design.a == pytest.approx(42164.17 * (1 + 2 * 1.08263e-3 * (6378.137 / 42164.17) ** 2), abs=0.02)


def test_an_unstable_slot_is_kept_for_many_years():
    held = slots(161.9, "4x4+sun+moon", days=3650, epoch="2028-03-01", hold={"longitude": 0.1, "i": 0.1, "every": 14})
    assert held.longitude_drift <= 0.1 and held.hold_dv > 0 and not held.hold_unconverged


def test_the_first_burn_raises_a_by_gausss_equation(solutions):
    (got,) = solutions("--body earth --longitude 30E --harmonics J2+C22+S22 --hold-longitude 0.05 --days 40")
    first = got["burns"][0]
    assert first["day"] == 0 and first["dv"] > 0.01
    assert first["a"] - got["start"]["a"] == pytest.approx(2 * 42166 * first["dv"] / 3074.7, abs=0.15)


def test_the_csv_of_an_orbit_left_alone_drifts_toward_its_stable_longitude(solutions, tmp_path):
    (got,) = solutions(f"{ASTRA} --days 40 --export alone.csv")
    with (tmp_path / "alone.csv").open() as file:
        *_, last = csv.DictReader(file)
    assert float(last["longitude"]) == pytest.approx(19.2 + got["longitude_drift"], abs=0.06)


def test_a_parabola_that_is_too_wide_loses_the_box_in_the_first_interval(solutions):
    (got,) = solutions("--body earth --longitude 30E --harmonics 2x2 --hold-longitude 0.02 --burn-every 60 --days 130")
    assert (got["hold_lost"]["limit"], got["hold_lost"]["day"]) == ("longitude", 0)


def test_the_auto_set_of_mars_names_each_term_once(cli):
    assert reply(cli, "--body mars --longitude 150").startswith("Mars, J2..J6+C22+S22+J2^2, in unaveraged flight")


def test_cautions_for_what_is_left_out(cli):
    assert "Add 4x4" in reply(cli, "--body earth --longitude 75W --harmonics J2")
    text = reply(cli, "--body earth --longitude 75W --harmonics 2x2 --hold-longitude 0.05 --days 200")
    assert "leaves out tesserals that change a slot's fuel by up to 0.34 m/s" in text
    assert "Sunlight is left out. At 0.01 m²/kg it swings the spacecraft by 0.017°" in text  # by the circle above


@pytest.mark.parametrize(("above", "is_cautioned"), [(0, True), (100, True), (380, False), (-380, False)])
def test_the_resonance_gets_a_caution_only_near_the_belt(solutions, above, is_cautioned):
    flags = f"--body earth --altitude {35786 + above} --e 0 --i 0 --raan 0 --epoch 2030-01-01 --days 30 --hold-i 0.1"
    (got,) = solutions(flags)
    assert ("resonance" in str(got["cautions"])) == ("East-west" in str(got["cautions"])) == is_cautioned


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--longitude 10", "88,452 km from its centre, beyond its Hill radius of 61,524 km"),
        ("--body earth --longitude 19.2N", "19.2N"),
        ("--body earth --longitude 400", "400"),
        ("--body earth --longitude 10 --i 3", "--longitude gives the whole orbit. Leave out --i"),
        ("--body earth --altitude 35786 --e 0 --i 0 --hold-longitude 0.1", "--hold-longitude needs a slot"),
        ("--body earth --longitude 10 --hold-longitude 0", "should be greater than 0"),
        ("--body earth --longitude 10 --hold-altitude 35700 35800", "no limit for a stationary orbit"),
        ("--body earth --longitude 10 --method mean", "averaging drops what moves"),
        ("--body earth --longitude 10 --fleet 3/1/0", "has one craft"),
    ],
)
def test_bad_flags(cli, flags, message):
    status, _, err = cli(f"orbit {flags}")
    assert status == 2 and message in err


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"solve": {}}, 'Add start = "stationary"'),
        ({"grid": {"altitude": 100}}, "needs a slot"),
        ({"grid": {"longitude": 10, "i": 1}}, "grid.i: start = 'stationary' fixes the whole orbit"),
        ({"grid": {"longitude": {"start": "170E", "stop": "170W", "step": 5}}}, "write start = 170 and stop = 190"),
        ({"grid": {"longitude": {"start": 350, "stop": 10, "step": 5}}}, "write start = -10 and stop = 10"),
        ({"body": "moon"}, "beyond its Hill radius"),
    ],
)
def test_bad_grids(changes, message):
    keys = {"body": "earth", "harmonics": "2x2", "grid": {"longitude": 10}, "solve": {"start": "stationary"}}
    with pytest.raises(sweep.InputError, match=message):
        sweep.evaluate(keys | changes)
