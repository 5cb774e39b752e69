import numpy as np
import pytest
import xarray as xr

import sweep

KEYS = {"days": [0, 40, 7.5], "harmonics": "8x8+earth+sun"}
DATES = ["2028-03-01", "1999-12-31T18:07:11", "2028-03-08T06:00 TDB"]


def test_each_orbit_is_that_of_a_run_on_its_own_date():
    together = sweep.propagate(1800, 0.01, [[20], [86]], 0, 0, epoch=DATES, **KEYS)
    assert together.epoch.dims == ("orbit_1",) and together.time.dims == ("orbit_1", "day")
    assert "epoch" not in together.attrs and np.ptp(together.beta.values[1, :, 0]) > 1
    for row, column in np.ndindex(2, 3):
        alone = sweep.propagate(1800, 0.01, [20, 86][row], 0, 0, epoch=DATES[column], **KEYS)
        one = together.isel(orbit_0=row, orbit_1=column)
        assert one.epoch == alone.time[0] and one.drop_vars("epoch").equals(alone)


def test_labelled_epochs_keep_their_dimension(tmp_path):
    dates = np.arange("2029-01", "2029-05", dtype="datetime64[M]").astype("datetime64[ns]")
    i = xr.DataArray([80, 90], dims="i")
    for epochs in (xr.DataArray(dates, {"epoch": dates}), xr.DataArray(dates, dims="epoch")):
        found = sweep.propagate(1900, 0.01, i, 0, 0, epoch=epochs, **KEYS)
        assert found.e.dims == ("initial_i", "epoch", "day")
        assert found.time.sel(epoch="2029-02-01", day=40) == np.datetime64("2029-03-13")
    found.to_netcdf(tmp_path / "dates.nc")
    assert xr.load_dataset(tmp_path / "dates.nc").equals(found)


def test_a_history_goes_on_from_each_of_its_days():
    keys = {"body": "earth", "harmonics": "J2+J3+moon+sun"}
    first = sweep.propagate(20000, 0.3, 50, 10, 20, days=[0, 10, 20], epoch="2028-03-01", **keys)
    raan = first.raan - sweep.load_body("earth").spin * first.day
    again = sweep.propagate(20000, first.e, first.i, raan, first.argp, days=[10], epoch=first.time, **keys)
    np.testing.assert_allclose(again.e.values[:2, 0], first.e[1:], rtol=1e-8)


def test_an_array_of_one_date_is_one_epoch():
    found = sweep.propagate(1900, 0.01, 80, 0, 0, epoch=np.array(["2028-03-01"], "datetime64[D]"), **KEYS)
    assert found.e.dims == ("day",) and found.attrs["epoch"].startswith("2028-03-01")


@pytest.mark.parametrize(
    ("epochs", "words"),
    [
        ([], "holds no date"),
        (["2028-03-01", "soon"], "epoch: 'soon' is not a date"),
        (["2028-03-01", "2199-12-01"], "pass the end of 2199"),
        (np.array(["2028-03-01", "NaT"], "datetime64[D]"), "NaT"),
        (DATES, "do not broadcast"),
    ],
)
def test_bad_epochs_are_refused(epochs, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.propagate(1900, 0.01, [80, 90], 0, 0, epoch=epochs, **KEYS)
