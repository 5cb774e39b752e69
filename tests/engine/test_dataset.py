import tomllib

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.engine.families import FAMILY_OF, RATES, is_followed, rates
from sweep.engine.scheduling import chunks
from tests.helpers import EVERYTHING, ROOT, SMALL


def test_the_dataset_holds_the_rates_and_masks_under_their_labels(grid_file):
    ds = sweep.evaluate(grid_file())
    assert set(ds) == {*RATES, "valid", "frozen", "sun_sync"} and ds.chunks
    assert all({"long_name", "units"} <= set(variable.attrs) for variable in ds.variables.values())
    assert (ds.grid_file, ds.field, ds.format_version) == (SMALL, "GRGM1200A", 1)
    one = ds.sel(harmonics="J2..J9+C22+earth").compute()
    expected = sweep.rates(one.a, one.e, one.i, one.raan, one.argp, harmonics="J2..J9+C22+earth")
    for name in RATES:
        np.testing.assert_allclose(one[name], getattr(expected, name), rtol=1e-11, atol=1e-15)
    assert (one.frozen == ((expected.e_drift <= 1e-5) & (abs(expected.i_dot) <= 1e-3))).all()
    assert (one.sun_sync == (abs(expected.raan_dot - 360 / 365.256363) <= 0.01)).all()
    underground = one.sel(e=0.035, altitude=50)
    assert not underground.valid and underground.e_dot.isnull().all() and not underground.frozen.any()


@pytest.mark.parametrize("leave_out", ["raan = [0, 45]", "argp = [90, 270]", "raan = [0, 45]\nargp = [90, 270]", "#"])
def test_any_chunking_gives_the_same_numbers(monkeypatch, leave_out):
    keys = tomllib.loads(SMALL.replace(leave_out, "") + EVERYTHING)
    followed = ["lifetime", "min_altitude", "min_clearance", "keep_dv"] * (leave_out == "#")
    keys["output"]["variables"] = [name for name in FAMILY_OF if not is_followed(name)] + followed
    whole = sweep.evaluate(keys).compute()
    monkeypatch.setattr(chunks, "MOST_VALUES", 60)
    pieces = sweep.evaluate(keys)
    assert pieces.argp_dot.data.npartitions > 8
    xr.testing.assert_allclose(pieces.compute(), whole, rtol=1e-7, atol=1e-12)


def test_a_slice_computes_its_own_block_and_only_what_was_asked(monkeypatch):
    calls, on_grid = [], rates.on_grid
    monkeypatch.setattr(rates, "on_grid", lambda *arguments: calls.append(arguments[-1]) or on_grid(*arguments))
    axes = {
        name: {"start": low, "stop": high, "num": 2200}
        for name, low, high in (("a", 1900, 2900), ("e", 0, 0.05), ("i", 0, 180))
    }
    ds = sweep.evaluate({"body": "moon", "harmonics": "J2..J20", "grid": axes, "output": {"variables": ["sun_sync"]}})
    assert ds.sun_sync.size > 1e10 and not calls
    assert not ds.sun_sync[0, 5, 5, 5].compute()
    assert calls == [["raan_dot"]]
    assert ds.sun_sync.isel(e=5).data.npartitions < ds.sun_sync.data.npartitions / 10  # one map reads few chunks


def test_revolutions_a_day_have_their_limit_on_the_circle():
    axes = {"a": 7159.496, "e": [0, 1e-7], "i": 98.543, "argp": 90}
    ds = sweep.evaluate(
        {"body": "earth", "harmonics": "J2..J5+J2^2", "grid": axes, "output": {"variables": "revs_per_day"}}
    )
    np.testing.assert_allclose(ds.revs_per_day, 501 / 35, rtol=1e-5)  # ERS-1


def test_lifetimes_are_those_of_propagate(grid_file):
    ds = sweep.evaluate(grid_file("", EVERYTHING)).isel(harmonics=1)
    expected = sweep.propagate(ds.a, ds.e, ds.i, ds.raan, ds.argp, days=[40], harmonics=ds.harmonics.item())
    assert np.isfinite(expected.lifetime).any()
    np.testing.assert_array_equal([ds.lifetime, ds.min_altitude], [expected.lifetime, expected.min_altitude])


def test_what_averaging_hides_is_said(grid_file, caplog):
    sweep.evaluate(grid_file("raan = [0, 45]\nargp = [90, 270]", ""))
    assert "tesserals of J2..J9+C22+earth add nothing" in caplog.text and "secular condition" in caplog.text


def test_each_tolerance_of_the_masks_counts():
    regions = {"e_drift": 3e-4, "i_dot": 0.02, "sun_sync": 0.2}
    ds = sweep.evaluate(tomllib.loads(SMALL) | {"regions": regions}).compute()
    slow_e, slow_i = ds.e_drift <= 3e-4, abs(ds.i_dot) <= 0.02
    assert (slow_e & ~slow_i).any() and (slow_i & ~slow_e).any() and (ds.frozen == (slow_e & slow_i)).all()
    assert ds.sun_sync.any() and (ds.sun_sync == (abs(ds.raan_dot - 360 / 365.256363) <= 0.2)).all()
    constants = ds.gm, ds.reference_radius, ds.surface_radius, ds.spin, ds.year, ds.primary_distance, ds.regions_i_dot
    assert constants == (4902.8001224453, 1738, 1737.4, 13.17635815, 365.256363, 384400, 0.02)


def test_a_disposal_leaves_enough_orbits_in_a_block_to_fill_the_lanes():
    assert np.prod(sweep.evaluate(ROOT / "grids" / "earth_imager.toml").hold_dv.data.chunksize) >= 16
