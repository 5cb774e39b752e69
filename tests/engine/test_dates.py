"""An axis of dates."""

import datetime as dt
import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure

import sweep
from sweep.maps import draw_map
from tests import figures
from tests.helpers import DATA

DATES = ["2016-12-01", "2016-12-31T06:00", "2017-06-01"]  # with a leap second between them
LISTED = "[2017-06-01, 2016-12-01, 2016-12-31T06:00:00]"
GRID = f"""\
body = "earth"
harmonics = ["J2+J3+C22+moon+sun+drag"]
[grid]
altitude = [300, 500]
e = 0.001
i = 97
ltan = {{ start = "22:00", stop = "02:00", step = 2 }}
argp = 90
epoch = {LISTED}
[spacecraft]
area_to_mass = 0.02
[solve]
days = 60
keep_every = 10
[output]
formats = ["zarr", "netcdf", "csv"]
variables = ["lifetime", "lifetime_latest", "min_altitude", "max_eclipse", "ltan_drift", "keep_dv"]
"""


@pytest.fixture(scope="module")
def result():
    return sweep.evaluate(tomllib.loads(GRID)).compute()


@pytest.mark.parametrize("date", DATES)
def test_each_date_is_a_run_of_its_own(result, date):
    keys = tomllib.loads(GRID) | {"epoch": date}
    del keys["grid"]["epoch"]
    alone, own = sweep.evaluate(keys).compute(), result.sel(epoch=np.datetime64(date))
    assert (own.ltan == [22, 0, 2]).all() and own.raan.values == pytest.approx(alone.raan.values % 360, abs=1e-9)
    for name in result:
        np.testing.assert_allclose(own[name], alone[name], rtol=1e-4)


@pytest.mark.parametrize("others", ['method = "flight"\n', "[hold]\naltitude = [90, 110]\nevery = 1\n"])
def test_with_a_node_in_place_of_a_local_time_the_digits_are_the_same(others):
    axes = "[grid]\naltitude = 100\ne = 0.004\ni = [10, 90]\nraan = 40\nargp = 0\n"
    head, tail = 'body = "moon"\nharmonics = "9x9+earth+sun"\n', f"[solve]\ndays = 5\n{others}"
    tail += '[output]\nvariables = ["min_altitude", "min_clearance", "max_eclipse"]'
    many = sweep.evaluate(tomllib.loads(f"{head}{axes}epoch = {LISTED}\n{tail}")).compute()
    for date in DATES:
        alone = sweep.evaluate(tomllib.loads(f'{head}epoch = "{date}"\n{axes}{tail}')).compute()
        xr.testing.assert_equal(many.sel(epoch=np.datetime64(date), drop=True), alone)
    assert len(np.unique(many.min_altitude)) == many.min_altitude.size


def test_the_dates_survive_every_format(cli, grid_file, result):
    assert cli("run", grid_file(text=GRID), "--no-maps")[0] == 0
    for saved in (xr.open_zarr("outputs/small.zarr"), xr.load_dataset("outputs/small.nc")):
        xr.testing.assert_equal(saved.sel(epoch="2017-06-01").compute(), result.sel(epoch="2017-06-01"))
        assert "UTC" in saved.epoch.long_name and saved.format_version == 3 and "epoch" not in saved.attrs
    rows = pd.read_csv("outputs/small.csv", parse_dates=["epoch"]).set_index(["altitude", "ltan", "epoch"])
    cell = result.sel(altitude=500, ltan=2, epoch="2016-12-31T06:00")
    row = rows.loc[500, 2, pd.Timestamp("2016-12-31T06:00")]
    assert [row.raan, row.min_altitude] == pytest.approx([cell.raan.item(), cell.min_altitude.item()], rel=1e-14)
    assert cli("maps outputs/small.nc --variable max_eclipse --x ltan --at epoch=2017-06-01")[0] == 0
    assert "The nearest is 2017-06-01." in cli("maps outputs/small.nc --at epoch=2017-06-02")[2]


def test_the_weather_is_that_of_all_the_dates(result, grid_file):
    later = sweep.evaluate(grid_file(LISTED, "[2016-12-01, 2040-01-01]", text=GRID))
    assert "solar cycle" in later.weather and "solar cycle" not in result.weather


def test_maps_are_labelled_with_dates(result):
    figure = draw_map(result, "max_eclipse", {"altitude": "500"})
    panel = figure.axes[0]
    assert [label.get_text() for label in panel.get_xticklabels()] == DATES
    assert [label.get_text() for label in panel.get_yticklabels()] == ["22", "0", "2"]
    np.testing.assert_array_equal(figures.cells(panel), result.max_eclipse.sel(altitude=500).squeeze())


@pytest.mark.parametrize("date", ["1 Jun 2017", dt.date(2017, 6, 1), np.datetime64("2017-06-01", "ns"), None])
def test_a_plot_of_one_date(result, date):
    some, at = (result, {"epoch": date}) if date else (result.sel(epoch="2017-06-01"), {})
    panel = sweep.plot(some, "ltan_drift", ax=Figure().add_subplot(), **at)
    np.testing.assert_array_equal(figures.cells(panel), result.ltan_drift.sel(epoch="2017-06-01").squeeze().T)
    assert "start = 2017-06-01" in " ".join(panel.get_title().split())


@pytest.mark.parametrize(
    ("axis", "dates"),
    [
        ({"start": dt.date(2016, 12, 30), "stop": "2017-01-04", "step": 2}, ["2016-12-30", "2017-01-01", "2017-01-03"]),
        ({"Start": "2199-01-01", "stop": "2199-01-02", "num": 3}, ["2199-01-01", "2199-01-01T12", "2199-01-02"]),
        (["2029-01-01 00:01:09.184 TT", "2029-01-01T02:00+01:00"], ["2029-01-01", "2029-01-01T01"]),
        (pd.date_range("2029-01-01", periods=2), ["2029-01-01", "2029-01-02"]),
        ("JD 2461831.5", ["2028-03-01"]),
    ],
)
def test_ways_to_write_it(axis, dates):
    keys = tomllib.loads(GRID)
    keys["grid"]["epoch"] = axis
    found = sweep.evaluate(keys)
    np.testing.assert_array_equal(found.epoch, np.array(dates, "datetime64[ns]"))
    np.testing.assert_array_equal(sweep.evaluate(tomllib.loads(found.grid_file)).epoch, found.epoch)
    assert ("ends at 2017-01-03: steps of 2 do not land on 2017-01-04" in found.notes) == ("2017-01-03" in dates)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[grid]", "epoch = 2028-01-01\n[grid]", "both at the top and under"),
        ("[grid]", "epoch = [2028-01-01]\n[grid]", "For many, move the key below"),
        (LISTED, '[2028-01-01, "1 Jan 2028"]', "grid.epoch: 2028-01-01 comes twice"),
        (LISTED, '["01/02/2028"]', "grid.epoch: '01/02/2028' is ambiguous"),
        (LISTED, '"2016-12-31T23:59:60"', "in a leap second"),
        (LISTED, "[2028-01-01, 2199-12-01]", "grid.epoch: 60 days from 2199-12-01"),
        (LISTED, "{ start = 2029-01-01, stop = 2028-01-01, step = 1 }", "2029-01-01 is after stop = 2028-01-01"),
        (LISTED, "{ start = 2028-01-01, stop = 2029-01-01, step = 0.001 }", "366,001 dates pass the limit"),
        (LISTED, "{ start = 2028-01-01, step = 1 }", "'stop' is missing"),
        (LISTED, "[]", "the list is empty"),
    ],
)
def test_refusals(grid_file, old, new, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate(grid_file(old, new, text=GRID))


@pytest.mark.parametrize("name", ["dated.zarr", "dated.nc"])
def test_a_dated_result_of_format_3_still_opens_whole(cli, tmp_path, name):
    shutil.copytree(DATA / "format_3", tmp_path / "old")
    assert cli(f"maps old/{name} --map overview")[0] == 0
    with xr.open_dataset(tmp_path / "old" / name) as saved:
        now = sweep.evaluate(tmp_path / "old" / "dated.toml")
        xr.testing.assert_allclose(saved.drop_vars("harmonics"), now.drop_vars("harmonics"), rtol=1e-2, atol=0.01)
