"""Cells that start from their tuned designs."""

import tomllib

import numpy as np
import pytest

import sweep
from sweep.evaluation.roots import designs_of
from sweep.maps import draw_map
from sweep.theory.aim import Aim
from sweep.theory.starts import Starts
from tests import figures
from tests.helpers import ODDS, model_of, reference

SHARED = ("start_e", "start_i", "start_argp", "min_altitude", "max_altitude", "max_eclipse")


def solved(start, body, harmonics, days, variables=SHARED, hold=None, **axes):
    keys = {"body": body, "harmonics": harmonics, "grid": axes, "solve": {"days": days, "start": start}, "hold": hold}
    return sweep.evaluate(keys | {"output": {"variables": list(variables)}}).compute().squeeze()


def test_a_frozen_start_is_the_reference_one():
    row = reference("tuned")[0]
    axes = {name: row[name] for name in ("a", "i", "raan", "argp", "epoch")}
    found = solved("frozen", "moon", row["harmonics"], row["days"], **axes)
    assert found.start_e == pytest.approx(row["start_e"], abs=0.005)
    assert [found.start_i, found.start_argp] == pytest.approx([row["start_i"], row["start_argp"]], abs=0.5)
    assert found.min_altitude == pytest.approx(row["min_altitude"], rel=0.05)


@pytest.mark.parametrize(
    ("start", "body", "harmonics", "given"),
    [
        ("frozen", "moon", "40x40+earth+sun", {"altitude": 100, "i": 85, "raan": 30}),
        ("sun_sync", "earth", "J2+J3+C22+moon+sun", {"altitude": 700, "e": 0.01, "argp": 40, "ltan": 10.5}),
        ("sun_sync", "moon", "J2+earth", {"altitude": 100, "e": 0.001, "argp": 40, "ltan": 9}),
        ("frozen_sun_sync", "earth", "J2..J9+J2^2+moon+sun", {"altitude": 700, "ltan": 22.5}),
    ],
)
def test_each_date_starts_as_sweep_orbit_does(start, body, harmonics, given):
    dates, conditions = ["2029-01-01", "2029-04-11"], {name: name in start for name in ("frozen", "sun_sync")}
    found = solved(start, body, harmonics, 200, epoch=dates, **given)
    for date in dates:
        alone = sweep.orbit(body=body, harmonics=harmonics, epoch=date, days=200, **given, **conditions)
        alone = alone.sortby("e").isel(solution=0)
        assert alone.tuned and not found.start_untuned.any()
        assert [found[x].sel(epoch=date) for x in SHARED] == pytest.approx([alone[x].item() for x in SHARED], rel=1e-7)


def test_which_of_a_cells_frozen_orbits_is_taken():
    """A zonal set leaves nothing to tune, so each start is a root itself."""
    axes, names = {"altitude": 300, "i": np.arange(20, 91, 2), "raan": 0}, ["start_e", "frozen_e"]
    sides = solved("frozen", "moon", "J2..J30", 10, names, argp=[90, 270], **axes)
    stable = sides.frozen_e.where(sides.frozen_stable)
    least = stable.where(sides.frozen_argp == sides.argp).fillna(2).min("root")
    assert sides.start_e.isnull().any() and (stable.count("root") > 1).any()
    np.testing.assert_allclose(sides.start_e.fillna(2), least, atol=1e-7)
    either = solved("frozen", "moon", "J2..J30", 10, names, **axes)
    np.testing.assert_allclose(either.start_e.fillna(2), least.min("argp"), atol=1e-7)


def test_a_circle_serves_both_sides():
    found = solved("frozen", "moon", "J2", 10, ["lifetime"], altitude=100, i=30, raan=0, argp=[90, 270])
    assert (found.start_e < 1e-9).all() and np.isinf(found.lifetime).all()


def test_sun_synchronous_starts_have_j2s_inclination():
    """cos i = −(2/3) n☉ (p/R)² / (J2 n). None is above 5,975 km."""
    axes = {"periapsis_altitude": [500, 7000], "apoapsis_altitude": [900, 7000], "raan": 0, "argp": 0}
    found = solved("sun_sync", "earth", "J2", 10, ["lifetime"], **axes)
    rate = 1.08263e-3 * np.sqrt(398600.44 / found.a**3) * (6378.137 / (found.a * (1 - found.e**2))) ** 2
    expected = np.degrees(np.arccos(-2 / 3 * 1.99106e-7 / rate[0]))
    np.testing.assert_allclose(found.start_i[0], expected, atol=1e-3)
    assert found.start_i[1].isnull().all() and found.lifetime[1].isnull().all()


def test_of_several_inclinations_the_nearest_to_polar_is_taken():
    axes = {"altitude": 150, "e": 0.05, "argp": 270}
    roots = solved("given", "moon", "J2..J9", 1, ["sun_sync_i"], **axes).sun_sync_i.dropna("root").values
    found = solved("sun_sync", "moon", "J2..J9", 0.1, ["lifetime"], raan=0, **axes)
    assert len(roots) > 1 and found.start_i == pytest.approx(roots[abs(roots - 90).argmin()], abs=0.1)


def test_a_sun_synchronous_design_is_that_of_its_own_argp():
    axes, model = {"altitude": 100, "e": 0.04, "argp": [90, 270]}, model_of("moon", "J2..J9")
    roots = solved("given", "moon", "J2..J9", 1, ["sun_sync_i"], **axes).sun_sync_i
    nearest = roots.isel(abs(roots - 90).argmin(["root"])).values
    designs = designs_of(model, Starts.of(model, 1837.4, 0.04, np.nan, argp=np.array([90, 270])), Aim(False, True, 1))
    assert np.ptp(nearest) > 0.1 and designs.i == pytest.approx(nearest, abs=1e-6)


def test_the_tuned_variables_are_the_same_starts():
    axes = {"altitude": [100, 200], "i": [50, 85], "raan": [0, 90], "epoch": ["2029-01-01", "2029-04-11"]}
    found = solved("frozen", "moon", "9x9+earth+sun", 100, ["min_altitude", "tuned_e"], **axes)
    first = found.isel(root=found.tuned_e.notnull().argmax("root"))
    np.testing.assert_allclose(first.tuned_e, found.start_e, rtol=1e-4)
    np.testing.assert_allclose(first.tuned_min_altitude, found.min_altitude, rtol=1e-4)


def test_one_that_cannot_be_tuned_starts_on_its_design_and_says_so(cli, grid_file, monkeypatch):
    monkeypatch.setattr("sweep.theory.evolution.least_squares._MOST_STEPS", 0)
    text = ODDS.partition("[errors]")[0] + '[output]\nvariables = ["lifetime", "frozen_e"]'
    _, _, err = cli("run", grid_file("i = 85", "i = [0.5, 85]", text=text), "--no-maps")
    found = sweep.evaluate(tomllib.loads(text)).compute()
    assert found.start_untuned.all() and (abs(found.start_e - found.frozen_e).min("root") < 1e-9).all()
    assert "orbits found" in err and "not tuned" in err


def test_the_run_and_its_maps_tell_where_there_is_no_design(cli, grid_file):
    text = 'body = "earth"\nharmonics = "J2"\n[grid]\naltitude = [500, 900, 7000]\ne = [0, 0.01]\nraan = 0\nargp = 0\n'
    path = grid_file(text=text + '[solve]\nstart = "Sun-Sync"')
    assert "J2 100.00% 4 0 Shares are of the orbits found." in " ".join(cli("run", path, "--no-maps")[2].split())
    figure = draw_map(sweep.evaluate(path).compute(), "start_i", {})
    assert figures.filled(figure.axes[0], "no sun-synchronous orbit").tolist() == [[False, False, True]] * 2
    assert "tuned sun-synchronous starts" in figures.words(figure)


@pytest.mark.parametrize(("altitude", "i", "is_low"), [(3000, 56, True), (3000, 20, False), (100, 90, True)])
def test_the_cautions_are_those_of_the_designs(altitude, i, is_low):
    """The first is an ellipse that comes near the surface, the second a circle, and the last has no frozen orbit."""
    keys = {"body": "moon", "harmonics": "J2+J3+earth", "grid": {"altitude": altitude, "i": i, "raan": 0}}
    assert ("the degree is too low" in sweep.evaluate(keys | {"solve": {"start": "frozen"}}).notes) == is_low


def test_a_held_start_is_tuned_without_the_drag_that_is_made_up():
    given = {"altitude": 400, "ltan": 10, "epoch": "2029-01-01", "area_to_mass": 0.01}
    held = solved("frozen_sun_sync", "earth", "J2+J3+sun+drag", 60, ["hold_dv"], {"ltan": 1}, **given)
    airless = solved("frozen_sun_sync", "earth", "J2+J3+sun", 60, ["lifetime"], **given)
    assert held.hold_dv > 0 and held.start_i == pytest.approx(airless.start_i.item(), abs=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("i = 85", "i = 85\ne = 0", "grid.e: start = 'frozen' solves for e. Leave out that axis."),
        ('"frozen"', '"frozen_sun_sync"', "grid.i: start = 'frozen_sun_sync' solves for i"),
        ("i = 85", "i = 85\nargp = [0, 90]", "grid.argp: frozen orbits are solved for at 90 and 270, and not at 0"),
        ("altitude = [60, 100]", "periapsis_altitude = 50\napoapsis_altitude = 90", "both apsides cannot be given"),
        ('"frozen"', '"frozn"', "Did you mean 'frozen'"),
        ("40x40+earth+sun", "C22", "leaves nothing of C22"),
        ("raan = [0, 120]", "", "needs the axis 'raan'"),
        ("samples = 20", '[output]\nvariables = "e_dot"', "needs the axis 'e', which start = 'frozen' solves for"),
        ('start = "frozen"', '[output]\nvariables = "start_e"', "start_e needs a"),
    ],
)
def test_refusals(grid_file, old, new, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate(grid_file(old, new, text=ODDS))
