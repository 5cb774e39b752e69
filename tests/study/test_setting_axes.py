"""Any single number of a table can be an axis. Each of its values gives what a grid with just that value does."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep.engine.scheduling import chunks
from sweep.labels import SETTING_DIMS
from sweep.maps import draw_map
from sweep.store.reading import open_result
from sweep.theory import follow
from tests.helpers import settle

FOLLOWED = {
    "body": "earth",
    "harmonics": "J2+J3+sunlight+drag",
    "epoch": "2012-01-01",
    "grid": {"altitude": [330, 400], "e": 0.002, "i": 60, "raan": 0, "argp": 10},
    "spacecraft": {"area_to_mass": 0.02},
    "solve": {"days": 20},
    "site": {"latitude": 40, "longitude": 10, "craft": 3},
    "errors": {"a": 1, "samples": 8},
    "output": {"variables": ["min_altitude", "contact", "min_altitude_p05"]},
}
HELD = {key: FOLLOWED[key] for key in ("body", "harmonics", "epoch", "grid", "spacecraft", "solve")} | {
    "hold": {"altitude": [318, 420]},
    "output": {"variables": ["hold_dv", "min_altitude"]},
}
LUNAR = {
    "body": "moon",
    "harmonics": "J2..J7+C22",
    "grid": {"altitude": [60, 80], "e": 0.005, "i": [60, 145], "raan": 0, "argp": 10},
    "solve": {"days": 60},
}
COVERED = {key: FOLLOWED[key] for key in ("body", "harmonics", "epoch", "grid", "spacecraft")} | {
    "solve": {"days": 2},
    "area": {"latitude": [30, 32], "longitude": [0, 20]},
    "fleet": {"craft": 20},
    "output": {"variables": ["min_altitude", "coverage"]},
}
NAVIGATED = LUNAR | {
    "grid": LUNAR["grid"] | {"altitude": [5000, 6000], "i": 60},
    "solve": {"days": 1},
    "fleet": {"craft": 16, "planes": 4},
    "area": {"latitude": [-90, -88], "max_pdop": 3},
    "site": {"latitude": -90, "max_pdop": 3},
    "output": {"variables": ["min_altitude", "coverage", "contact"]},
}
ENGINE = {"mass": 100, "isp": 1500, "thrust": 1}
DROPPED = LUNAR | {
    "solve": {"days": 2},
    "budget": {"drop_off_periapsis": 100, "drop_off_apoapsis": 300, "drop_off_i": 70, "disposal": "impact"} | ENGINE,
}
ARRIVING = DROPPED | {"budget": {"arrival_speed": 0.9}}
STATIONARY = {
    "body": "earth",
    "harmonics": "2x2",
    "grid": {"longitude": [20, 120]},
    "solve": {"start": "stationary", "days": 40},
}
VIEWING = {
    "height": [0, 8],
    "off_nadir": [40, 60],
    "swath": [900, 2000],
    "max_range": [900, 1500],
    "min_sun": [-60, 25],
}
AXES = {
    **{f"site_{key}": (FOLLOWED, values) for key, values in VIEWING.items()},
    **{f"area_{key}": (COVERED, values) for key, values in VIEWING.items()},
    "area_min_elevation": (COVERED, [0, 20]),
    "area_needed": (COVERED, [1, 2]),
    "fleet_craft": (COVERED, [1, 4]),
    "fleet_planes": (COVERED, [1, 4]),
    "fleet_phasing": (NAVIGATED, [0, 1]),
    "fleet_spread": (NAVIGATED, [180, 360]),
    **{f"{table}_max_{x}dop": (NAVIGATED, [0.7, 9]) for table in ("site", "area") for x in "gph"},
    "spacecraft_area_to_mass": (FOLLOWED, [0.01, 0.03]),
    "spacecraft_cd": (FOLLOWED, [2, 3]),
    "spacecraft_cr": (FOLLOWED, [1, 2]),
    "solve_days": (FOLLOWED, [5, 30]),
    "solve_years": (FOLLOWED | {"solve": {}}, [0.02, 0.05]),
    "solve_keep_every": (LUNAR | {"output": {"variables": ["keep_dv", "lifetime"]}}, [5, 20]),
    "regions_e_drift": (LUNAR | {"regions": {"i_dot": 9}, "output": {"variables": ["frozen", "e_dot"]}}, [0, 1]),
    "regions_i_dot": (LUNAR | {"regions": {"e_drift": 9}, "output": {"variables": "frozen"}}, [0, 9]),
    "regions_sun_sync": (LUNAR | {"output": {"variables": "sun_sync"}}, [0, 9]),
    "hold_every": (HELD, [1, 10]),
    "hold_i": (HELD | {"harmonics": "J2+J3+drag+moon"}, [1e-3, 1]),
    "hold_ltan": (HELD | {"grid": HELD["grid"] | {"i": 97}}, [0.2, 60]),
    "hold_longitude": (STATIONARY, [0.05, 0.2]),
    "hold_clearance": (LUNAR | {"solve": {"days": 10}}, [20, 52]),
    "site_latitude": (FOLLOWED, [-20, 55]),
    "site_longitude": (FOLLOWED, [0, 100]),
    "site_min_elevation": (FOLLOWED, [0, 20]),
    "site_craft": (FOLLOWED, [1, 4]),
    "site_needed": (FOLLOWED | {"site": FOLLOWED["site"] | {"craft": 20}}, [1, 2]),
    **{f"budget_drop_off_{key}": (DROPPED, [120, 170]) for key in ("periapsis", "apoapsis", "i", "raan", "argp")},
    "budget_arrival_speed": (ARRIVING, [0.5, 1]),
    "budget_arrival_periapsis": (ARRIVING, [50, 300]),
    "budget_disposal_years": (
        HELD | {"budget": {"disposal": "reentry"}, "output": {"variables": "total_dv"}},
        [0.1, 1],
    ),
    "budget_mass": (DROPPED, [100, 900]),
    "budget_isp": (DROPPED, [200, 300]),
    "budget_thrust": (DROPPED, [0.01, 9]),
    "budget_margin": (DROPPED, [0, 0.2]),
    "errors_a": (FOLLOWED, [1, 3]),
    "errors_e": (FOLLOWED, [1e-4, 1e-3]),
    "errors_i": (FOLLOWED, [0.1, 3]),
    "errors_raan": (FOLLOWED, [0.1, 30]),
    "errors_area_to_mass": (FOLLOWED, [0.001, 0.005]),
    "errors_samples": (FOLLOWED, [8, 64]),
    "errors_seed": (FOLLOWED, [1, 2]),
}
STUDY = """\
body = "moon"
harmonics = "J2+earth"
epoch = 2029-01-01
[grid]
altitude = [2000, 3000, 4000]
e = 0
i = 80
raan = 0
argp = 0
site.min_elevation = [5, 10, 30]
site.craft = [1, 2]
site.needed = [1, 2]
[site]
latitude = -90
[solve]
days = 10
[choose]
require = ["site.min_elevation >= 10", "site_craft <= 1"]
maximize = "contact"
[output]
formats = ["zarr", "netcdf", "csv"]
"""


@pytest.mark.parametrize("dim", SETTING_DIMS)
def test_each_value_is_a_grid_of_its_own(dim):
    (keys, values), (section, key) = AXES[dim], SETTING_DIMS[dim]
    result = sweep.evaluate(keys | {"grid": keys["grid"] | {f"{section}.{key}": values}}).compute()
    for value in values:
        alone = sweep.evaluate(keys | {section: keys.get(section, {}) | {key: value}})
        xr.testing.assert_equal(result.sel({dim: value}, drop=True), alone)
    assert not result.isel({dim: 0}, drop=True).equals(result.isel({dim: 1}, drop=True))


def test_only_what_depends_on_it_is_computed_again(monkeypatch):
    followed, evolve = [], follow.evolve
    monkeypatch.setattr(
        follow, "evolve", lambda model, starts, *a, **k: followed.append(len(starts)) or evolve(model, starts, *a, **k)
    )
    result = sweep.evaluate(tomllib.loads(STUDY))
    followed.clear()
    result = result.compute()
    assert sum(followed) == 3
    assert "site_craft" in result.contact.dims and "site_craft" not in result.lifetime.dims
    assert result.contact.sel(site_craft=1, site_needed=2).isnull().all()
    assert (result.contact.sel(site_needed=1).diff("site_min_elevation") < 0).all()


def test_a_rows_caution_is_for_its_own_settings():
    grid = FOLLOWED["grid"] | {"altitude": 400, "spacecraft.area_to_mass": [0.003, 0.02]}
    keys = FOLLOWED | {"harmonics": "J2+sunlight", "grid": grid, "solve": {"days": 300}}
    rows = sweep.choose(sweep.evaluate(keys | {"output": {"variables": "lifetime"}}), require="lifetime >= 0")
    for area, text in zip((0.003, 0.02), rows.cautions.values, strict=True):
        assert f"a spacecraft of {area} m²/kg" in text


def test_chunks_change_nothing(monkeypatch):
    whole = sweep.evaluate(tomllib.loads(STUDY)).compute()
    monkeypatch.setattr(chunks, "MOST_VALUES", 1)
    cut = sweep.evaluate(tomllib.loads(STUDY))
    assert cut.contact.data.npartitions > 1
    xr.testing.assert_equal(cut.compute(), whole)


def test_in_a_run_and_its_files(cli, grid_file, solutions):
    status, out, err = cli("run", grid_file(text=STUDY))
    assert status == 0 and "3 of 12 combinations do not go together" in err, err
    whole = sweep.evaluate(tomllib.loads(STUDY)).compute()
    for name in ("small.zarr", "small.nc"):
        np.testing.assert_array_equal(open_result(Path(f"outputs/{name}")).contact, whole.contact)
    best = whole.contact.sel(altitude=4000, site_min_elevation=10, site_craft=1, site_needed=1).item()
    assert solutions("outputs/small.zarr --best")[0]["contact"] == pytest.approx(best)
    first = pd.read_csv("outputs/small_shortlist.csv").iloc[0]
    assert (first.site_min_elevation, first.contact) == pytest.approx((10, best)) and "site_min_elevation" in out
    assert cli("maps outputs/small.zarr --variable contact --x site.min_elevation --y altitude")[0] == 0


def test_on_the_page(show_undrawn):
    result = sweep.evaluate(tomllib.loads(STUDY)).compute()
    page = show_undrawn(result)
    page.locator("#best tr").nth(1).dispatch_event("click")
    settle(page)
    assert page.text_content("#command") == sweep.choose(result).command[0].item()
    assert "--min-elevation 10 --craft 1" in page.text_content("#command")


@pytest.mark.parametrize(
    ("axis", "message"),
    [
        ({"site.min_elevaton": [5]}, "site.min_elevation"),
        ({"site.min_elevation": [5, 95]}, "95"),
        ({"site.craft": [1, 2.5]}, "2.5"),
        ({"hold.altitude": [1, 2]}, "not a number that can be an axis"),
        ({"body.gm": [1, 2]}, "not a number that can be an axis"),
        ({"site.craft": [1], "site": {"craft": 2}}, "given twice"),
        ({"errors.seed": range(20_000)}, "limit"),
        ({"min_elevation": [5]}, "Did you mean 'site.min_elevation'"),
    ],
)
def test_wrong_axes(axis, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.evaluate(FOLLOWED | {"grid": FOLLOWED["grid"] | axis})


def test_a_choice_that_takes_the_mildest_span_says_so():
    """Under this field, the orbit at 40 km and 60° falls on day 44."""
    grid = {"altitude": [40, 100], "e": 0, "i": 60, "raan": 0, "argp": 0, "solve.days": [30, 100]}
    keys = {"body": "moon", "harmonics": "10x10+earth", "grid": grid, "output": {"variables": "lifetime"}}
    result = sweep.evaluate(keys).compute()
    assert "only shown to do at solve.days = 30" in sweep.choose(result, maximize="lifetime").attrs["cautions"]
    with pytest.raises(sweep.InputError, match="Require 'solve_days >= 90' too"):
        sweep.choose(result, require="lifetime >= 90")
    choice = {"require": ["lifetime >= 90", "solve_days >= 90"], "minimize": "altitude"}
    for rows in (sweep.choose(result, **choice), sweep.choose(sweep.evaluate(keys | {"choose": choice}))):
        assert rows.altitude.values.tolist() == [100] and "only shown" not in rows.attrs["cautions"]


def test_a_span_in_years_is_judged_and_titled_in_days():
    keys = LUNAR | {"grid": LUNAR["grid"] | {"solve.years": [0.04, 0.08]}, "solve": {}}
    result = sweep.evaluate(keys).compute()
    assert sweep.choose(result, require="lifetime >= 14").sizes["solution"]
    with pytest.raises(sweep.InputError, match=r"followed for only 14\.61 days"):
        sweep.choose(result, require="lifetime >= 15")
    assert "in 29.22 days" in draw_map(result, "min_altitude", {"solve.years": "0.08"}).get_suptitle()
