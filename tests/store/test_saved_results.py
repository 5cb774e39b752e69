import csv
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.engine.scheduling import chunks
from tests.helpers import DATA, EVERYTHING, SMALL


def test_every_format_reloads_to_the_same_numbers(grid_file, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "MOST_VALUES", 200)  # several chunks, some of them ragged
    grid = grid_file("", EVERYTHING)
    expected = sweep.evaluate(grid).compute()
    xr.testing.assert_identical(sweep.run(grid, tmp_path, maps=False).compute(), expected)
    for saved in (xr.open_zarr(tmp_path / "small.zarr"), xr.open_dataset(tmp_path / "small.nc")):
        with saved:
            xr.testing.assert_identical(saved.compute(), expected)
            assert [v.dtype for v in saved.data_vars.values() if v.name == "frozen"] == [bool]
            assert saved.sel(e=0.035, altitude=100, harmonics="J2").argp_dot.shape == (13, 2, 2)
    with (tmp_path / "small.csv").open() as file:
        np.testing.assert_array_equal(
            [float(row["argp_dot"] or "nan") for row in csv.DictReader(file)], expected.argp_dot.values.ravel()
        )
    with (tmp_path / "small.csv").open() as file:
        last = list(csv.DictReader(file))[-1]
    assert list(last.values())[:7] == ["J2..J9+C22+earth", "1887.4", "150.0", "0.035", "180.0", "45.0", "270.0"]
    with (tmp_path / "small_frozen_e.csv").open() as file:
        assert sum(bool(row["frozen_e"]) for row in csv.DictReader(file)) == expected.frozen_count.sum()


def test_plain_xarray_opens_slices_and_saves_them_with_no_warning(grid_file, tmp_path):
    sweep.run(grid_file("", EVERYTHING), tmp_path, maps=False)
    code = """
import sys, warnings, netCDF4, xarray as xr
warnings.simplefilter("error")
for k, ds in enumerate([xr.open_zarr("small.zarr"), xr.open_dataset("small.nc")]):
    ds.sel(altitude=[100], i=slice(20, 100)).to_netcdf(f"slice{k}.nc")
    print(ds.lifetime.dtype, ds.frozen_count.dtype, "sweep" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stderr, done.stdout) == ("", "float64 int32 False\n" * 2)


def test_text_in_csv_cannot_become_a_formula(tmp_path):
    body = {"name": "moon", "primary": {"name": "=cmd()", "gm": 4e5, "distance": 4e5}}
    keys = tomllib.loads(SMALL) | {"body": body, "harmonics": ["=cmd()+J2"], "output": {"formats": ["csv"]}}
    assert sweep.run(keys, tmp_path, maps=False).harmonics.item() == "=cmd()+J2"
    assert (tmp_path / "sweep.csv").read_text().splitlines()[1].startswith("'=cmd()+J2,")


@pytest.mark.parametrize("name", ["tiny.zarr", "tiny.nc"])
def test_a_result_of_format_1_still_opens_whole(cli, tmp_path, name):
    shutil.copytree(DATA / "format_1", tmp_path / "old")
    with xr.open_dataset(tmp_path / "old" / name) as saved:
        xr.testing.assert_allclose(
            saved.compute(), sweep.evaluate(tmp_path / "old" / "tiny.toml").compute(), rtol=1e-5, atol=1e-12
        )
    assert cli("maps", tmp_path / "old" / name, "--map", "frozen_portrait")[0] == 0


def one_orbit(harmonics, i, formats=("zarr",)):
    axes = {"altitude": [100, 200, 300], "e": 0, "i": i}
    return {"body": "moon", "harmonics": harmonics, "grid": axes, "output": {"formats": formats}}


@pytest.mark.parametrize("kind", ["zarr", "netcdf"])
def test_a_returned_result_keeps_its_values_or_raises(tmp_path, monkeypatch, kind):
    first = sweep.run(one_orbit("J2", 30, [kind]), tmp_path, maps=False)
    monkeypatch.setattr("sweep.runner.job._HELD_BYTES", 0)
    large = sweep.run(one_orbit("J2", 120, [kind]), tmp_path, maps=False)
    assert first.raan_dot.sel(altitude=100).item() == pytest.approx(sweep.rates(1837.4, 0, 30).raan_dot)
    assert large.chunks and large.raan_dot.min().compute() > 0
    sweep.run(one_orbit("J2", 60, [kind]), tmp_path, maps=False)
    with pytest.raises(sweep.RunError, match="replaced"):
        large.raan_dot.compute()


@pytest.mark.filterwarnings("ignore:Consolidated metadata", "ignore:String dimension")
def test_results_can_be_sliced_joined_and_saved(tmp_path):
    labels = ["J2", "J2..J9+J2²"]
    returned = [sweep.run(one_orbit(x, 30, ["zarr", "netcdf"]), tmp_path / x, maps=False) for x in labels]
    from_netcdf = [xr.load_dataset(tmp_path / label / "sweep.nc") for label in labels]
    from_zarr = [xr.open_zarr(tmp_path / label / "sweep.zarr").drop_encoding() for label in labels]
    for count, pair in enumerate((returned, from_netcdf, from_zarr)):
        joined = xr.concat([each.sel(altitude=slice(150, 300)) for each in pair], "harmonics", data_vars="minimal")
        joined.to_netcdf(tmp_path / f"{count}.nc")
        (joined if pair is returned else joined.drop_encoding()).to_zarr(tmp_path / f"{count}.zarr")
        for saved in (xr.load_dataset(tmp_path / f"{count}.nc"), xr.open_zarr(tmp_path / f"{count}.zarr")):
            assert saved.harmonics.values.tolist() == labels
            np.testing.assert_array_equal(saved.argp_dot, joined.argp_dot)
