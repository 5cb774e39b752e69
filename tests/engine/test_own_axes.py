import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from tests.helpers import DATA

PAIRED = (DATA / "format_2" / "tiny.toml").read_text()
TIMED = """\
body = "earth"
harmonics = "J2+C22"
epoch = 2028-03-01T06:00:00
[grid]
period = [2, 12]
e = 0
i = 50
ltan = ["10:30", 23, 06:00:00]
argp = 0
[solve]
days = 2
[output]
formats = ["zarr", "netcdf", "csv"]
variables = ["lifetime", "raan_dot"]
"""


def test_periods_and_local_times(grid_file, cli):
    result = sweep.run(grid_file(text=TIMED), maps=False)
    assert result.a.sel(period=12).item() == pytest.approx(26610.2, abs=0.1)  # half a solar day
    assert result.raan.values % 360 == pytest.approx([0, 67.5, 255], abs=0.01)  # at 06:00 UT
    assert result.ltan.values.tolist() == [6, 10.5, 23] and result.format_version == 1
    with xr.open_dataset("outputs/small.nc") as saved:
        assert {"altitude", "period", "ltan"} < {*saved.lifetime.coords}
    columns = pd.read_csv("outputs/small.csv").columns[:9]
    assert " ".join(columns) == "harmonics a altitude period e i raan ltan argp"
    assert cli("maps outputs/small.nc --variable raan_dot --x ltan --at period=12")[0] == 0
    assert cli("maps outputs/small.zarr --map lifetime")[0] == 0


def test_a_pair_of_apsides_gives_what_its_a_and_e_do(grid_file, cli):
    assert "set's 10 orbits that clear" in cli("run", grid_file(text=PAIRED))[2]
    result = xr.open_dataset("outputs/small.nc").load()
    result.close()
    assert result.a.dims == result.e.dims == result.valid.dims == ("periapsis_altitude", "apoapsis_altitude")
    assert result.valid.values.tolist() == [[True, True, True], [False, True, True]] and result.format_version == 2
    wrong = result.sel(periapsis_altitude=50, apoapsis_altitude=30)
    assert np.isnan([wrong.lifetime, wrong.argp_dot]).all() and not wrong.critical_count.any()

    cell = result.sel(periapsis_altitude=50, apoapsis_altitude=200)
    assert (cell.a.item(), cell.e.item()) == pytest.approx((1862.4, 75 / 1862.4))
    axes = {"a": cell.a.item(), "e": cell.e.item(), "i": [30, 90], "raan": 0, "argp": 270}
    keys = {"body": "moon", "harmonics": "9x9", "grid": axes, "solve": {"days": 100, "max_roots": 4}}
    plain = sweep.evaluate(keys | {"output": {"variables": list(result)}}).isel(a=0, e=0)
    for name in result:
        np.testing.assert_allclose(cell[name], plain[name], rtol=1e-12)
    columns = pd.read_csv("outputs/small.csv").columns[:6]
    assert " ".join(columns) == "harmonics periapsis_altitude apoapsis_altitude a e i"
    assert Path("outputs/small_maps/lifetime.png").exists()


@pytest.mark.parametrize("name", ["tiny.zarr", "tiny.nc"])
def test_a_result_of_format_2_still_opens_whole(cli, tmp_path, name):
    shutil.copytree(DATA / "format_2", tmp_path / "old")
    assert cli(f"maps old/{name} --map argp_dot --at i=30")[0] == 0
    with xr.open_dataset(tmp_path / "old" / name) as saved:
        now = sweep.evaluate(tmp_path / "old" / "tiny.toml")
        xr.testing.assert_allclose(saved.drop_vars("harmonics"), now.drop_vars("harmonics"), rtol=1e-4)


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (PAIRED, '"valid"', '"frozen_e"', "frozen_e solves for e at each a"),
        (PAIRED, "raan = 0", "e = 0", "both 'e' and 'apoapsis_altitude'"),
        (PAIRED, "apoapsis_altitude", "e", "go together"),
        (PAIRED, "apoapsis_altitude", "apoapsis", "Did you mean 'apoapsis_altitude'"),
        (PAIRED, "[30, 50, 200]", "10", "Swap them"),
        (TIMED, "epoch = 2028-03-01T06:00:00", "", "grid.ltan: a local time needs a date"),
        (TIMED, "23,", "1075,", "1075 is not a time of day"),
        (TIMED, "10:30", "10:75", "'10:75' is not a time of day"),
        (TIMED, "[2, 12]", "[1, 12]", "grid.period: 1 hours is not the period"),
        (TIMED, "e = 0\n", "e = 0\na = 8000\n", "both 'a' and 'period'"),
    ],
)
def test_refusals(grid_file, text, old, new, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate(grid_file(old, new, text=text))


@pytest.mark.parametrize(
    ("start", "stop", "step", "count"), [(42164.0, 42164.2, 0.1, 3), (26560.1, 26560.107, 0.001, 8)]
)
def test_a_narrow_range_far_from_zero_keeps_its_last_value(start, stop, step, count):
    axes = {"a": {"start": start, "stop": stop, "step": step}, "e": 0, "i": 0}
    result = sweep.evaluate({"body": "earth", "harmonics": "J2", "grid": axes})
    assert (result.sizes["a"], result.a[-1]) == (count, stop) and "do not land" not in result.notes


@pytest.mark.parametrize("body", ["mars", "venus"])
def test_each_node_of_an_ltan_axis_has_its_local_time(body):
    """Venus spins backward, so its local time grows westward."""
    axes = {"altitude": 3000, "e": 0, "i": 80, "ltan": [3, 9, 20]}
    result = sweep.evaluate({"body": body, "harmonics": "J2", "epoch": "2028-03-01", "grid": axes})
    start = sweep.propagate(9000, 0, 80, result.raan.values, 0, days=[0], body=body, harmonics="J2", epoch="2028-03-01")
    assert start.ltan.values.ravel() == pytest.approx([3, 9, 20])
