"""sweep.plot of orbits and shortlists: against Skyfield, against flight, and against the Datasets' own numbers."""

import json
from itertools import combinations

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.figure import Figure
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.positionlib import Geocentric
from skyfield.units import Distance

import sweep
from sweep.maps import draw_map
from tests import figures
from tests.helpers import ROOT

MOLNIYA = {"body": "earth", "harmonics": "J2", "epoch": "2020-03-01"}
SITE = {"name": "_$x^$ Base", "latitude": -85, "longitude": 200}


@pytest.fixture(autouse=True)
def _no_figures_left():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def low():
    keys = {"harmonics": "4x4+earth", "altitude": 100, "e": 0.02, "i": 80, "raan": 30, "argp": 60, "mean_anomaly": 40}
    return sweep.orbit(**keys, days=200, hold_altitude=(60, 140), site=SITE, area={"latitude": [-90, -70]})


@pytest.fixture(scope="module")
def flight():
    start = sweep.to_state(26560, 0.7, 63.4, 40, 270, 10, **MOLNIYA)
    return sweep.fly(*start, days=np.linspace(0, 1, 25), ground_track=True, **MOLNIYA)


def directions(longitude, latitude):
    east, north = np.radians([longitude, latitude])
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


def degrees_off(track, flown):
    """The most, between a drawn track and the flight at the same times. The track's are even, but for its edges."""
    track = track[abs(track[:, 0]) < 180]
    there = flown(len(track))
    gaps = np.linalg.norm(directions(*track.T) - directions(there.longitude, there.latitude), axis=1)
    return np.degrees(gaps.max())


def test_a_flights_ground_track_is_skyfields(flight):
    times = load.timescale(builtin=True).utc(2020, 3, 1, 24 * flight.day.values)
    place = wgs84.geographic_position_of(Geocentric(Distance(km=flight[["x", "y", "z"]].to_array().values).au, t=times))
    np.testing.assert_allclose(flight.latitude, place.latitude.degrees, atol=1e-3)
    np.testing.assert_allclose(flight.longitude, place.longitude.degrees % 360, atol=3e-3)  # UT1 is taken as UTC
    np.testing.assert_allclose(flight.altitude, place.elevation.km, atol=1e-3)
    assert flight.altitude.long_name == "altitude of the spacecraft"


def test_with_no_date_the_body_turns_under_it_and_an_ended_flight_has_no_place():
    heights = xr.DataArray([100.0, 5.0], coords={"altitude": [100, 5]})
    found = sweep.fly(1737.4 + heights, 0, 0, 0, 1.2, 1.1, days=[0, 0.3], harmonics="J2", ground_track=True)
    x, y, z = (found[name].values for name in "xyz")
    assert found.altitude.dims == ("initial_altitude", "day") and np.isnan(found.latitude[1, 1])
    np.testing.assert_allclose(found.latitude, np.degrees(np.arctan2(z, np.hypot(x, y))))
    np.testing.assert_allclose(found.longitude, (np.degrees(np.arctan2(y, x)) - [0, 0.3 * 13.17635815]) % 360)
    assert "latitude" not in sweep.fly(1837.4, 0, 0, 0, 1.2, 1.1, days=0.1, harmonics="J2")


def test_between_its_states_a_flights_track_is_the_flight(flight):
    def flown(count):
        return sweep.fly(*flight[[*"xyz", "vx", "vy", "vz"]].isel(day=0).to_array().values, **days(count), **MOLNIYA)

    def days(count):
        return {"days": np.linspace(0, 1, count), "ground_track": True}

    assert degrees_off(figures.line(sweep.plot(flight, "ground_track"), "track"), flown) < 1


@pytest.mark.parametrize("source", ["orbit", "unfollowed", "propagate", "sparse"])
def test_a_mean_track_is_that_of_its_flight(source):
    forces, elements = {"body": "earth", "harmonics": "J2", "epoch": "2029-01-01"}, (7100, 0.02, 51, 30, 60)
    state = sweep.to_state(*elements, 0, **forces)
    named = dict(zip(("a", "e", "i", "raan", "argp"), elements, strict=True))
    ds = {
        "orbit": lambda: sweep.orbit(**named, **forces, days=90),
        "unfollowed": lambda: sweep.orbit(**named, **forces),
        "propagate": lambda: sweep.propagate(*elements, days=[0, 40, 80], **forces),
        "sparse": lambda: sweep.fly(*state, days=[0, 5], **forces),
    }[source]()
    days = 0.06 if source == "sparse" else 2
    track = figures.line(sweep.plot(ds, "ground_track", days=days), "track")
    assert (
        degrees_off(track, lambda n: sweep.fly(*state, days=np.linspace(0, days, n), ground_track=True, **forces)) < 0.2
    )


def test_the_track_of_an_element_set_is_sgp4s():
    lines = (
        "1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927",
        "2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537",
    )
    satellite, (epoch, mean) = EarthSatellite(*lines), sweep.from_tle("\n".join(lines), harmonics="J2..J4")
    ds = sweep.orbit(body="earth", harmonics="J2..J4", days=1, epoch=epoch, **mean._asdict())
    panel = sweep.plot(ds, "ground_track")

    def by_sgp4(count):
        place = wgs84.geographic_position_of(satellite.at(satellite.epoch + np.linspace(0, 1, count)))
        return xr.Dataset({"latitude": place.latitude.degrees, "longitude": place.longitude.degrees})

    assert degrees_off(figures.line(panel, "track"), by_sgp4) < 0.3
    capes = [(18.5, -34.4), (-5.6, 36.0), (77.5, 8.1)]  # Good Hope, Tarifa and Comorin
    coasts = figures.line(panel, "coasts")
    assert max(np.hypot(*(coasts - cape).T).min() for cape in capes) < 0.5


def test_the_ground_has_the_terrain_the_site_and_the_area(low):
    panel = sweep.plot(low, "ground_track")
    greys = panel.images[0].get_array()
    highlands, basin = (
        greys[2 * (90 - north) :][:20, 2 * (180 + east) :][:, :20].mean() for north, east in ((10, -160), (-50, -170))
    )
    assert highlands > basin + 0.1 and figures.line(panel, "sites").tolist() == [[-160, -85]]
    assert panel.patches[-1].get_bbox().bounds == (-180, -90, 360, 20)
    assert [text.get_parse_math() for text in panel.texts if "Base" in text.get_text()] == [False]


def test_the_history_has_the_replys_extremes_and_burns(low, tmp_path):
    low.to_netcdf(tmp_path / "low.nc")
    panel = sweep.plot(xr.load_dataset(tmp_path / "low.nc").sel(solution=1), "history")
    lows, highs = (figures.line(panel, name) for name in ("periapsis", "apoapsis"))
    after_the_first_burn = lows[:, 0] > 0
    assert lows[after_the_first_burn, 1].min() == pytest.approx(low.min_altitude.item(), abs=0.1) and lows[-1, 0] == 200
    assert highs[after_the_first_burn, 1].max() == pytest.approx(low.max_altitude.item(), abs=0.1)
    assert [each[0, 0] for each in panel.collections[0].get_segments()] == pytest.approx(low.burn_day[0].values)
    assert f"of {low.hold_dv.item():.3g} m/s" in panel.get_legend().get_texts()[-1].get_text()
    for name in ("e", "i"):
        assert sweep.plot(low, name).lines[0].get_ydata()[-1] == pytest.approx(low[f"final_{name}"].item(), rel=1e-5)


def test_propagates_histories_and_variables():
    ds = sweep.propagate(1837.4, 0.01, [30, 86], 0, 270, days=[60, 0, 20, 400], harmonics="J2..J9")
    ordered, panel = ds.sortby("day"), sweep.plot(ds, "history", ax=Figure().subplots())
    np.testing.assert_allclose([x.get_ydata() for x in panel.lines[::2]], ordered.a * (1 - ordered.e) - 1737.4)
    assert [text.get_text()[1:] for text in panel.get_legend().get_texts()] == ["orbit 0: i 30°", "orbit 1: i 86°"]
    np.testing.assert_array_equal(sweep.plot(ds, "argp", orbit=1).lines[0].get_ydata(), ordered.argp[1])
    np.testing.assert_allclose([bar.get_width() for bar in sweep.plot(ds, "min_altitude").patches], ds.min_altitude)


@pytest.mark.draws
def test_a_fleet_in_space_has_its_craft_where_they_start():
    ds = sweep.orbit(harmonics="J2", a=6000, e=0.5, i=55, raan=20, argp=90, days=1, fleet="6/2/1")
    panel = sweep.plot(ds, "3d")
    panel.figure.canvas.draw()
    craft = np.hstack([line.get_data_3d() for line in panel.lines if line.get_label() == "craft"])
    np.testing.assert_allclose(craft, [ds[f"craft_{axis}"][0] for axis in "xyz"], atol=2)
    for path in (line for line in panel.lines if line.get_label() == "orbit"):
        distances = np.linalg.norm(path.get_data_3d(), axis=0)
        assert (distances.min(), distances.max()) == pytest.approx((3000, 9000), rel=1e-3)
    assert "Spacing with each craft's a tuned" in figures.words(sweep.plot(ds, "sheet").figure)
    equator = next(line for line in panel.lines if line.get_label() == "equator")
    x, y, _ = equator.get_data_3d()
    toward_the_eye = x * np.cos(np.radians(panel.azim)) + y * np.sin(np.radians(panel.azim))
    np.testing.assert_array_equal(np.isnan(equator.get_xdata()), toward_the_eye < 0)


def test_a_picture_says_how_its_orbit_ends():
    crash = sweep.orbit(harmonics="J2+earth", altitude=3000, e=0.3, i=90, raan=0, argp=45, days=365)
    assert f"hits the terrain on day {crash.terrain_lifetime.item():.1f}" in sweep.plot(crash, "history").get_title()
    escape = sweep.fly(2000, 0, 0, 0, 1.8, 1.5, days=np.linspace(0, 5, 50), harmonics="J2+earth")
    for name in ("history", "ground_track", "3d"):
        panel = sweep.plot(escape, name)
        assert f"escapes on day {escape.lifetime.item():.1f}" in panel.get_title() and len(panel.figure.axes) == 1
    many = sweep.propagate(1800, 0.01, np.arange(20) * 9, 0, 0, days=[0, 1], harmonics="J2")
    panel = sweep.plot(many, "min_altitude")
    assert panel.get_title() == "Moon, J2" and panel.get_yticklabels()[-1].get_text() == "orbit 19: i 171°"


def test_a_cap_is_drawn_about_its_pole(low):
    panel = sweep.plot(low, "revisit")
    assert panel.name == "polar" and panel.get_ylim() == pytest.approx((-90, -70))
    np.testing.assert_allclose(figures.cells(panel), low.ground_revisit[0] / 24)
    assert "(days)" in panel.get_title()
    plain = sweep.plot(low, "coverage", ax=Figure().subplots())
    np.testing.assert_allclose(
        figures.cells(plain), low.ground_coverage[0] * (1440 if "minutes" in plain.get_title() else 100)
    )


@pytest.fixture(scope="module")
def grid():
    axes = {"altitude": range(50, 400, 50), "e": [0.005, 0.02], "i": range(10, 90, 10), "argp": 20}
    return sweep.evaluate({"body": "moon", "harmonics": "J2+J3", "grid": axes}).compute()


def test_with_three_aims_no_point_looks_beaten(grid):
    rows = sweep.choose(grid, minimize=["altitude", "e_drift"], maximize="raan_dot", top=99)
    panel = sweep.plot(rows, "trade")
    (points,) = panel.collections
    np.testing.assert_array_equal(points.get_offsets(), np.column_stack([rows.altitude, rows.e_drift]))
    lightness = points.get_facecolors()[:, :3] @ [0.3, 0.6, 0.1]
    assert np.corrcoef(lightness, rows.raan_dot)[0, 1] > 0.95 and "node" in panel.figure.axes[1].get_ylabel()
    ends = [line for line in panel.lines if "drift of the node" in line.get_label()]
    assert ends[0].get_xydata().tolist() == [[rows[x][rows.raan_dot.values.argmax()] for x in ("altitude", "e_drift")]]

    four = sweep.choose(grid, minimize=["altitude", "e_drift", "i"], maximize="raan_dot", top=99)
    merits = [line.get_ydata() for line in sweep.plot(four, "trade").lines if line.get_label() == "row"]
    assert len(merits) == four.sizes["solution"] and np.argmin(np.array(merits)[:, 2]) == four.i.values.argmax()
    assert not any((one > other).all() or (one < other).all() for one, other in combinations(merits, 2))


def test_the_knee_is_farthest_from_the_line_between_the_ends(grid):
    rows = sweep.choose(grid.assign(cost=1 / grid.altitude), minimize=["altitude", "cost"], top=1000)
    rows = rows.isel(solution=np.unique(rows.altitude, return_index=True)[1])
    panel = sweep.plot(rows.assign(refined=rows.altitude == 200), "trade")
    assert figures.line(panel, "the knee")[0, 0] == 150  # the nearest to √(50 × 350)
    assert panel.collections[1].get_offsets()[:, 0].tolist() == [200]
    assert "the knee: altitude 150 km" in [text.get_text()[1:] for text in panel.get_legend().get_texts()]


def test_the_sheet_has_each_need_with_its_margin_and_the_budget(cli, tmp_path):
    keys = {"title": "$A$ mapper", "body": "moon", "harmonics": "J2+J3", "solve": {"days": 5}, "site": SITE}
    keys["grid"] = {"altitude": [80, 100], "e": 0, "i": [85, 90], "raan": 0, "argp": 0}
    keys["budget"] = {"disposal": "impact", "mass": 100, "isp": 200}
    keys["choose"] = {
        "require": ["max_gap <= 130 min", "contact >= 5%", "i < 88"],
        "maximize": "contact",
        "verify": True,
    }
    rows = sweep.choose(sweep.run(keys, tmp_path, maps=False))
    first, text = rows.isel(solution=0), figures.words(sweep.plot(rows, "sheet").figure)
    minutes, share = 60 * first.max_gap.item(), 100 * first.contact.item()
    assert text.startswith("$A$ mapper") and "It is checked in flight" in text
    assert f"✓ longest gap in contact ≤ 130 min {minutes:.4g} min {130 - minutes:.3g} min" in text
    assert (
        f"✓ time in contact ≥ 5% {share:.4g}% {share - 5:.2g} points" in text and "✓ inclination < 88° 85° 3°" in text
    )
    assert f"in all {first.total_dv.item():.1f} {first.propellant.item():.2f}" in text

    changed = figures.words(sweep.plot(sweep.orbit(first, i=60), "sheet").figure)
    assert "✗ time in contact ≥ 5% 0%" in changed and "✓ inclination < 88° 60° 28°" in changed
    assert "checked in flight" not in changed
    assert (
        json.loads(cli("orbit", tmp_path / "sweep.zarr", "--best", "--json")[1])["sheet"] == "outputs/orbit_sheet.png"
    )
    assert (tmp_path / "outputs" / "orbit_sheet.png").exists()

    overview = draw_map(xr.load_dataset(tmp_path / "sweep.zarr"), "overview", {})
    assert f"{share:.3g}%" in [text for text, _ in figures.labels(overview.axes[0])]
    assert overview.axes[1].yaxis.get_major_formatter()(0.25) == "25" and "(%)" in overview.axes[1].get_ylabel()


def test_every_number_that_is_returned_can_be_drawn(low, flight, grid):
    cycles = sweep.repeats(body="earth", harmonics="J2", altitude=(500, 600), max_days=2, sun_sync=True)
    for ds in (low, flight, cycles, sweep.choose(grid, minimize="e_drift")):
        for name in list({(each.dims, each.dtype): x for x, each in ds.items() if each.dtype.kind in "fib"}.values()):
            assert sweep.plot(ds, name, ax=Figure().subplots()).has_data()


def test_what_cannot_be_drawn_is_refused_with_its_cure(low, flight, grid):
    unfollowed = sweep.orbit(harmonics="J2", altitude=100, e=0, i=50)
    for ds, name, more, cure in [
        (unfollowed, "history", {}, "days="),
        (unfollowed, "coverage", {}, "area="),
        (low, "groundtrack", {}, "ground_track"),
        (low, "verdict", {}, "not a number"),
        (low, "trade", {}, "sweep.choose"),
        (low, "ground_track", {"days": 100}, "sweep.fly"),
        (low, "history", {"solution": 2}, r"Choose from \[1\]"),
        (low, "3d", {"ax": Figure().subplots()}, "projection='3d'"),
        (flight[["x"]], "3d", {}, "all its variables"),
        (
            xr.concat([unfollowed, unfollowed.assign(i=unfollowed.i + 1)], "solution").isel(solution=1),
            "3d",
            {},
            "joins",
        ),
        (sweep.choose(grid, require="altitude > 999"), "trade", {}, "would let one through"),
    ]:
        with pytest.raises(sweep.InputError, match=cure):
            sweep.plot(ds, name, **more)
    assert not pyplot.get_fignums()


def test_the_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells, names = json.loads((ROOT / "docs" / "relay.ipynb").read_text("utf-8"))["cells"], {}
    for cell in (each for each in cells if each["cell_type"] == "code"):
        exec("".join(cell["source"]), names)
    assert "checked in flight" in names["rows"].verified and len(pyplot.get_fignums()) >= 7


def test_a_row_s_track_is_drawn_for_the_days_that_are_asked():
    axes = {"altitude": [500, 600], "e": 0, "i": 80, "raan": 0, "argp": 0}
    study = {"body": "moon", "harmonics": "J2", "grid": axes, "solve": {"days": 5}, "output": {"variables": "lifetime"}}
    rows = sweep.choose(sweep.evaluate(study), require="lifetime >= 5", minimize="altitude")
    assert "first 3 days" in sweep.plot(rows, "ground_track", days=3).get_title()
