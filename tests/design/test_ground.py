"""Sites and areas in `sweep orbit` and in a grid file: the reply, the files, the maps and the refusals."""

import csv
import re

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.design.reporting.area import percent
from sweep.design.reporting.contact import gap_text, time_a_day
from sweep.design.scene import Globe, OrbitScene, Region
from sweep.inputs.horizon_file import read_skyline
from sweep.maps.pictures.service import ground_maps
from sweep.theory.coverage.areas import GroundMap

LOW = "--body earth --harmonics J2 --altitude 700 --e 0 --i 98.19 --raan 0 --days 8"
KEYWORDS = {"body": "earth", "harmonics": "J2", "altitude": 700, "e": 0, "i": 98.19, "raan": 0, "days": 8}
TWO = "--site 78.23N 15.41 name=Svalbard height=0.5 --site 0 10 min_elevation=20"
STUDY = """\
body = "earth"
harmonics = ["J2"]
[grid]
altitude = {altitude}
e = 0
i = 98.19
raan = 0
argp = 0
{axes}
[solve]
days = 8
[[site]]
name = "=Sval'bard, <b>ø</b>"
latitude = "78.23N"
longitude = 15.41
horizon = "hills.txt"
[[site]]
latitude = 0
longitude = 10
min_elevation = 20
[area]
latitude = [35, 45]
swath = 900
"""
FIGURES = ("contact", "max_gap", "passes", "pass_minutes", "coverage", "coverage_worst", "revisit_max", "revisit_mean")


def words(cli, flags):
    status, text, notes = cli(f"orbit {flags}")
    assert status == 0, notes
    return " ".join(text.split())


@pytest.fixture
def study(tmp_path):
    def write(altitude=700, axes="", more=""):
        (tmp_path / "in").mkdir(exist_ok=True)
        (tmp_path / "in" / "hills.txt").write_text("0 2\n90 15\n180 2\n270 8\n")
        (tmp_path / "in" / "study.toml").write_text(STUDY.format(altitude=altitude, axes=axes) + more, encoding="utf-8")
        return tmp_path / "in" / "study.toml"

    return write


def test_each_site_has_the_figures_that_it_would_have_alone(cli, solutions):
    (both,) = solutions(f"{LOW} {TWO}")
    sites = [{"latitude": 78.23, "longitude": 15.41, "height": 0.5, "name": "Svalbard"}, (0, 10)]
    alone = sweep.orbit(**KEYWORDS, site=sites[0]), sweep.orbit(**KEYWORDS, site=sites[1], min_elevation=20)
    for name in FIGURES[:4]:
        assert both[f"site_{name}"] == [each[name].item() for each in alone]
    assert both["site"] == ["Svalbard", "0°N 10°E"] and both["passes"] == sum(both["site_passes"])
    assert sweep.orbit(**KEYWORDS, site=sites).site_contact.sel(site="Svalbard") == both["site_contact"][0]

    text = words(cli, f"{LOW} {TWO}")
    assert f"Passes {both['passes']:.3g} a day, of {both['pass_minutes']:.1f} min on average. Svalbard: " in text
    assert (
        f"0°N 10°E: {1440 * both['site_contact'][1]:.2g} minutes a day in {both['site_passes'][1]:.3g} passes, with "
        f"gaps up to {both['site_max_gap'][1]:.1f} hours"
    ) in text


def test_the_reply_on_an_area(cli, solutions):
    flags = f"{LOW} --area latitude=35N:45N swath=1800"
    (found,), text = solutions(flags), words(cli, flags)
    assert (
        f"Area the longest gap is {found['revisit_max']:.1f} hours, at {found['revisit_latitude']:.3g}°N" in text
        and f"and the mean {found['revisit_mean']:.1f} hours; a place is served for {1440 * found['coverage']:.2g} "
        f"minutes a day, and the worst for {1440 * found['coverage_worst']:.2g} minutes a day. Over 35°N to 45°N, at "
        "least 5° above a smooth horizon, in a swath of 1800 km"
        in text
    )
    flags = "--harmonics J2 --a 6000 --e 0.5 --i 55 --argp 90 --raan 0 --days 8"
    flags += " --area latitude=-90:-70 --craft 3 --needed 2"
    (found,) = solutions(flags)
    mean, worst, day = (f"{100 * found[x]:.1f}%" for x in ("coverage", "coverage_worst", "coverage_worst_day"))
    assert f"served {mean} of the time; the worst place {worst}, and {day} on its worst day" in words(cli, flags)


def test_units_fit():
    assert [time_a_day(x / 86400) for x in (0, 20, 600, 3590, 7200)] == [
        f"{text} a day" for text in ("0 hours", "20 seconds", "10 minutes", "1.0 hours", "2.0 hours")
    ]
    assert [percent(x) for x in (1, 0.99999, 0.5, 0.00123)] == ["100%", "99.99%", "50.0%", "0.12%"]
    assert [gap_text(x) for x in (0.2, 30, 96)] == ["12 min", "30.0 hours", "4.0 days"]


def test_a_day_s_number_has_its_date_beside_it(cli):
    text = words(cli, "--harmonics J2+earth --a 6000 --e 0.5 --i 85 --argp 90 --raan 0 --epoch 2030-01-01 --days 300")
    day, date = re.search(r"on day ([\d.]+) \((\S+)\)", text).groups()
    assert np.datetime64(date) == np.datetime64("2030-01-01") + int(float(day)) and "(20" not in text.split(date)[1][:4]


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--area max_range=500", "Area NEVER served, since max_range = 500 km is less than its lowest height, 700 km"),
        ("--site 0 0 height=800", "Contact none, since a height of 800 km is above the orbit"),
        ("--area swath=100", "Area some of it is NEVER served, such as 90°S"),
    ],
)
def test_what_is_never_served_is_said(cli, flags, said):
    assert said in words(cli, f"{LOW} {flags}")


def test_the_phase_of_a_repeating_track(cli, solutions):
    flags = "--body earth --harmonics J2 --repeat 29/2 --e 0 --i 98 --raan 0 --days 12 --site 0 3 swath=600"
    phases = solutions(flags)[0]["phases"]
    gaps = phases["figures"]["max_gap"]
    assert phases["mean_anomaly"] == [0, 45, 90, 135] and max(gaps) == 12 * 24 and min(gaps) < 49
    assert solutions(f"{flags} --mean-anomaly 90")[0]["max_gap"] == pytest.approx(gaps[2])
    text = words(cli, flags)
    assert "Phase the track repeats (29/2), and its phase MATTERS" in text and "to 12.0 days" in text
    assert "Phase" not in words(cli, f"{LOW} --site 0 3".replace("days 8", "days 90"))


def test_an_assumed_node_decides_the_daylight(cli):
    flags = LOW.replace("--raan 0", "--epoch 2029-03-20") + " --area latitude=0:10 off_nadir=30 min_sun=40"
    assert "a place of the area is served for 0 hours to" in words(cli, flags)


def test_the_maps_add_up_to_the_figures():
    found = sweep.orbit(**KEYWORDS, area={"latitude": [-20, 70], "longitude": [300, 40], "min_elevation": 15}).squeeze()
    assert found.ground_coverage.dims == ("ground_latitude", "ground_longitude")
    assert found.ground_longitude[[0, -1]].values.tolist() == [300, 400]
    mean = found.ground_coverage.weighted(np.cos(np.radians(found.ground_latitude))).mean()
    assert mean.item() == pytest.approx(found.coverage.item(), rel=0.02)
    assert found.ground_revisit.max() == found.revisit_max and found.ground_coverage.min() >= found.coverage_worst
    site = sweep.orbit(**KEYWORDS, site=(70, 40), min_elevation=15)
    assert found.ground_coverage[-1, -1].item() == pytest.approx(site.contact.item(), rel=0.005)


@pytest.mark.parametrize("latitudes", [(-90, -80), (10, 30), (5,)], ids=["cap", "band", "circle"])
def test_the_picture_has_the_map_s_numbers(latitudes):
    shares = np.arange(3 * len(latitudes)).reshape(-1, 3) / 100
    ground = GroundMap(np.radians(latitudes), np.radians([0, 180, 360]), shares, 2 - 10 * shares)
    scene = OrbitScene("$a$", Globe("mars", 3396, 0, 351), [], [], area=Region(0, 0, 0, 0, "$b$"), life=2)
    first, second = (panel for panel in ground_maps(scene, ground).axes if panel.get_title())
    shown = [x.lines[0].get_ydata() if len(latitudes) == 1 else x.collections[0].get_array() for x in (first, second)]
    assert first.get_title() == "served (minutes a day); grey is never served" and "hours" in second.get_title()
    np.testing.assert_allclose(np.ma.compressed(shown[0]), 1440 * shares.ravel()[1:])
    np.testing.assert_allclose(np.ma.compressed(shown[1]), 24 * ground.revisit.ravel()[1:])


def test_a_grid_its_best_row_and_one_orbit_agree(study, cli, tmp_path):
    choose = '[choose]\nmaximize = "contact"\n[output]\nformats = ["zarr", "netcdf"]\nvariables = ' + str([*FIGURES])
    sweep.run(study([600, 700], "site.min_elevation = [10, 30]", choose), tmp_path, maps=False)
    result = xr.load_dataset(tmp_path / "study.nc")
    assert result.contact.dims[-1] == "site_min_elevation" not in result.coverage.dims
    assert result.site_name == "=Sval'bard, <b>ø</b>\n0°N 10°E" and result.site_latitude.tolist() == [78.23, 0]

    row = sweep.choose(result).isel(solution=0)
    for found in (sweep.orbit(row), sweep.orbit(study(), min_elevation=10)):
        assert [found[name].item() for name in FIGURES] == pytest.approx([row[name].item() for name in FIGURES])
        assert found.site.values.tolist() == result.site_name.splitlines()


def test_a_changed_horizon_is_another_run(study):
    from sweep.engine.grid import load_grid
    from sweep.engine.result.describe import fingerprint

    first = fingerprint(load_grid(path := study()))
    (path.parent / "hills.txt").write_text("0 2\n90 16\n180 2\n270 8\n")
    assert fingerprint(load_grid(path)) != first


def test_the_table_of_passes_keeps_names_as_text_and_spares_other_files(study, cli, solutions, tmp_path):
    (found,) = solutions(f"{study()} --passes passes.csv")
    with (tmp_path / "passes.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert {row["site"] for row in rows} == {"'=Sval'bard, <b>ø</b>", "0°N 10°E"} and len(rows) == 8 * found["passes"]
    minutes = [1440 * (float(row["end"]) - float(row["start"])) for row in rows]
    assert np.mean(minutes) == pytest.approx(found["pass_minutes"], abs=1e-3) and rows[0]["sun_elevation"] == ""
    assert [float(row["minutes"]) for row in rows] == pytest.approx(minutes, abs=1e-3)
    assert f"Wrote passes.csv, with {len(rows)} passes" in words(cli, f"{study()} --passes passes.csv")
    (tmp_path / "passes.csv").write_text("mine")
    assert "--passes: passes.csv is there already" in cli(f"orbit {study()} --passes passes.csv")[2]


def test_listed_passes_are_cautioned_for_drag(cli):
    assert "Drag is left out, so the listed passes come late" in words(cli, f"{LOW} --site 0 0 --passes p.csv")
    assert "passes come late" not in words(cli, f"{LOW} --site 0 0")


def test_a_gap_as_long_as_the_span_cannot_be_required(study):
    path = study([600, 700], more='[choose]\nrequire = ["revisit_max <= 8 days"]\nminimize = "altitude"\n')
    with pytest.raises(sweep.InputError, match="cannot be judged from 8 days: a place that is never served would meet"):
        sweep.evaluate(path)
    rows = sweep.choose(sweep.evaluate(study([600, 700])), require="max_gap <= 9 days", minimize="altitude")
    assert "'max_gap <= 9 days' cannot be judged from 8 days" in str(rows.attrs)


def test_a_horizon_with_a_wall_is_the_same_in_either_direction(tmp_path):
    lines = ["0,0\n", "90,0\n", "90,40\n", "180,40\n", "180,0\n", "360,0\n"]
    for order in (1, -1):
        (tmp_path / "h.csv").write_text("".join(lines[::order]))
        assert read_skyline("h.csv", tmp_path) == ((0, 0), (90, 0), (90, 40), (180, 40), (180, 0), (360, 0))


def test_flags_take_the_place_of_a_file_s_keys(study):
    assert sweep.orbit(study(), site=(5, 6)).site.values.tolist() == ["5°N 6°E"]
    found = sweep.orbit(study(), area={"swath": 500}, craft=2)
    assert (found.area_swath, found.area_latitude, found.site_craft) == (500, [35, 45], 2)
    assert found.coverage.item() == pytest.approx(2 * sweep.orbit(study(), area={"swath": 500}).coverage.item(), 0.02)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--area 0.5", "--area '0.5' is not a region of the ground, such as latitude=-90:-80. For the spacecraft's"),
        ("--area latitude=45:35", "--area: latitude = [45, 35] goes from north to south. Give [35, 45]."),
        ("--area latitude=0:95", "--area: latitude: 95.0 should be less than or equal to 90"),
        ("--area longitude=-200:200", "is not one turn or less"),
        ("--area min_sun=10", "--area: min_sun needs a date"),
        ("--area off_nadir=0", "off_nadir: 0.0 should be greater than 0"),
        ("--area swath=0.01", "swath = 0.01 km is too narrow"),
        ("--area needed=2", "needed = 2 is more than craft = 1"),
        ("--area swath=100 --area swath=200", "write each name once"),
        ("--area needed=1 --needed 2", "needed is given here, and as --needed too"),
        ("--area latitude=0 --passes p.csv", "--passes lists those over sites"),
        ("--site 0 0 --passes p.txt", "End its name in .csv"),
        ("--site 0 0 name=A --site 1 1 name=A", "two sites are called 'A'"),
        ("--site 0 0 --site 100 1", "site 2: --site: latitude: 100.0 should be"),
        ("--site 0 0 craft=2 --site 1 1 craft=3", "craft is both 2 and 3"),
        ("--site 0 0 height=-400", "is deep underground. If that is in metres, give -0.4."),
        ("--site 0 0 horizon=terrain", "no terrain of earth. Give a file of azimuth and elevation"),
        ("--site 0 0 horizon=terain", "no such file. Give the path of one, or the word terrain."),
        (" ".join(f"--site 0 {k}" for k in range(201)), "201 sites pass the limit of 200"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals(cli, flags, said):
    status, _, error = cli(f"orbit {LOW} {flags}")
    assert status == 2 and said in " ".join(error.split())


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        ({"site": {"latitude": 90, "height": 458}}, "The height is taken as 458 km. If that is in metres, give 0.458."),
        ({"area": {"latitude": 0, "longitude": [30, 10]}}, "through 340° of longitude. If the other 20° are meant"),
        ({"area": {"latitude": 0, "off_nadir": 0.5236}}, "off_nadir = 0.5236 looks like radians"),
        ({"area": {"latitude": 0, "swath": 185000}}, "If that is in metres, give 185."),
        ({"area": {"latitude": 80, "min_sun": 40}, "epoch": "2029-01-01"}, "the Sun is never over 33.5° up"),
    ],
)
def test_notes_on_likely_slips(keywords, said):
    assert said in sweep.orbit(**KEYWORDS | {"days": 1}, **keywords).notes


@pytest.mark.parametrize(
    "text",
    [
        "0,1.5\n120,-2\n240,3\n",
        "\ufeffAzimuth (deg),Elevation (deg)\r\n0,1.5\r\n120,-2\r\n-120,3\r\n",
        "az;el\n0;1,5\n120;−2\n240;3\n",
        '"id","elevation","azimuth"\n"a","1.5","0"\n"b","-2","120"\n"c","3","240"\n',
        "# El Az\n3 240 # the ridge\n\n1.5 0\n-2 120\n",
        "stk.v.11.0\nBEGIN AzElMask\nNumberOfPoints 3\nBEGIN AzElMaskData\n0\t1.5\n120\t-2\n240\t3\nEND AzElMaskData\n",
    ],
)
def test_horizon_files_as_they_come(tmp_path, text):
    (tmp_path / "h.txt").write_text(text, encoding="utf-8")
    assert read_skyline("h.txt", tmp_path) == ((0, 1.5), (120, -2), (240, 3))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("0 0.1\n3.14 0.2\n6.28 0.1\n", "its azimuths go only to 6.28, which looks like radians"),
        ("az_rad,el_rad\n0,0.1\n", "says radians"),
        ("2 0\n3 180\n", "line 2: the elevation 180 is out of range"),
        ("0 1\n400 2\n", "line 2: the azimuth 400 is out of range"),
        ("0 1\n9O 2\n", "line 2: '9O' is not a number"),
        ("0 1\nnan 2\n", "line 2: 'nan 2' is not two numbers"),
        ("0,1,5\n90,2,5\n", "line 1: '0,1,5' has 3 values"),
        ("", "needs two points or more"),
    ],
)
def test_bad_horizon_files(tmp_path, text, said):
    (tmp_path / "h.txt").write_text(text)
    with pytest.raises(sweep.InputError, match=f"h.txt: .*{re.escape(said)}"):
        read_skyline("h.txt", tmp_path)


def test_the_map_of_revisit_marks_the_cycles_where_the_gaps_peak():
    from sweep.maps import draw_map

    grid = {"altitude": np.arange(700.0, 740), "e": 0, "i": 98.2, "raan": 0, "argp": 0}
    keys = {"body": "earth", "harmonics": "J2", "grid": grid, "solve": {"days": 30}}
    result = sweep.evaluate(keys | {"area": {"latitude": 0, "swath": 400}}).compute()
    (panel,) = draw_map(result, "revisit_altitude", {}).axes
    np.testing.assert_allclose(panel.lines[0].get_ydata(), result.revisit_max.values.ravel() / 24)
    (mark,) = (text.get_position()[0] for text in panel.texts if text.get_text() == "29/2")
    exact = sweep.orbit(body="earth", harmonics="J2", repeat="29/2", e=0, i=98.2).altitude.item()
    assert mark == pytest.approx(exact, abs=0.05) and result.revisit_max.sel(altitude=round(mark)) == 30 * 24
