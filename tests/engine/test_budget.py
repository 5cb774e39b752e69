"""A budget in a grid: each cell is its own orbit's, and only what depends on an axis has it."""

import json

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.theory.watchers import transfer

STUDY = """\
body = "moon"
harmonics = "J2..J9"
[grid]
altitude = [60, 80, 100]
e = 0
i = [86, 90]
raan = 0
argp = 0
[solve]
days = 100
[hold]
altitude = [45, 110]
[budget]
drop_off = { periapsis = 100, apoapsis = 500, i = 88 }
disposal = "impact"
mass = 120
isp = 220
thrust = 22
margin = 0.1
[choose]
require = ["propellant <= 9000 g"]
minimize = "propellant"
"""
NAMES = ("transfer_dv", "hold_dv", "disposal_dv", "total_dv", "propellant")
KEYS = {"body": "moon", "harmonics": "J2", "solve": {"days": 5}}
CELLS = {"altitude": [100, 200], "e": 0, "i": 90, "raan": 0, "argp": 0}


def test_a_row_its_command_and_its_page_agree(cli, grid_file, show_undrawn, tmp_path):
    assert cli("run", grid_file(text=STUDY), "--no-maps")[0] == 0
    result = xr.open_zarr(tmp_path / "outputs" / "small.zarr")
    rows = sweep.choose(result)
    assert (rows.propellant <= 9).all() and rows.propellant[0] == result.propellant.min()
    (own,) = json.loads(cli(rows.command[0].item().removeprefix("sweep ") + " --json")[1])["solutions"]
    assert [own[name] for name in NAMES] == pytest.approx([rows[name][0].item() for name in NAMES], rel=1e-9)
    assert result.propellant.units == "kg" and "120 kg, Isp 220 s, 22 N" in result.attrs["budget"]
    assert "drop_off.periapsis=100" in show_undrawn(result).content()


def test_a_flag_takes_the_place_of_the_files_way_in(cli, grid_file):
    one = STUDY.replace("[60, 80, 100]", "100").replace("[86, 90]", "86").partition("[choose]")[0]
    ask = lambda words: json.loads(cli(f"orbit {grid_file(text=one)} --budget {words} --json")[1])  # noqa: E731
    assert ask("arrival_speed=0.948")["solutions"][0]["transfer_dv"] == pytest.approx(863.1, rel=0.001)
    assert ask("drop_off.i=86")["budget"].startswith("from 100 × 500 km, i 86°; ending in impact")


def test_only_what_depends_on_an_axis_has_it(monkeypatch):
    searches, search = [], transfer.cheapest_impulses
    monkeypatch.setattr(transfer, "cheapest_impulses", lambda *given: searches.append(1) or search(*given))
    axes = {"budget": {"mass": [100, 200], "margin": [0, 0.1], "drop_off": {"periapsis": [600, 100, 300]}}}
    budget = {"drop_off": {"apoapsis": 500}, "disposal": "impact", "isp": 220}
    result = sweep.evaluate(KEYS | {"grid": CELLS | axes, "budget": budget}).compute()
    own = {name: [dim[7:] for dim in result[name].dims if dim.startswith("budget")] for name in (*NAMES[2:], NAMES[0])}
    assert own == {
        "transfer_dv": ["drop_off_periapsis"],
        "disposal_dv": [],
        "total_dv": ["drop_off_periapsis", "margin"],
        "propellant": ["drop_off_periapsis", "mass", "margin"],
    }
    assert len(searches) == 2 and result.disposal_dv.notnull().all()
    assert result.transfer_dv.sel(budget_drop_off_periapsis=600).isnull().all()


def test_a_cell_with_no_orbit_has_no_budget():
    keys = KEYS | {"grid": CELLS | {"e": [0, 0.5]}, "budget": {"arrival_speed": 1, "disposal": "impact"}}
    result = sweep.evaluate(keys).squeeze()
    for name in ("transfer_dv", "disposal_dv", "total_dv"):
        assert np.isnan(result[name]).values.tolist() == [[False, True]] * 2


def test_more_years_never_cost_more_and_a_set_with_no_drag_has_no_answer():
    grid = CELLS | {"altitude": [550, 700], "budget.disposal_years": [1, 3, 9]}
    keys = {
        "body": "earth",
        "harmonics": ["J2+drag", "J2"],
        "epoch": "2030-01-01",
        "spacecraft": {"area_to_mass": 0.01},
    }
    result = sweep.evaluate(KEYS | keys | {"grid": grid, "budget": {"disposal": "reentry"}}).squeeze().compute()
    with_drag = result.sel(harmonics="J2+drag")
    assert (with_drag.disposal_dv.diff("budget_disposal_years") < 0).all() and (
        with_drag.disposal_dv.diff("a") > 0
    ).all()
    assert (with_drag.disposal_days_latest <= 365.25 * result.budget_disposal_years).all()
    assert result.total_dv.sel(harmonics="J2").isnull().all()


def test_a_grid_is_cautioned_for_a_weak_engine():
    keys = {"body": "earth", "harmonics": "J2+drag", "epoch": "2030-01-01", "spacecraft": {"area_to_mass": 0.01}}
    keys |= {"grid": CELLS | {"altitude": [300, 600]}, "hold": {"i": 1}}
    budget = {"drop_off": {"periapsis": 250, "apoapsis": 35786}, "mass": 100, "isp": 1500, "thrust": 1e-4}
    cautions = sweep.evaluate(KEYS | keys | {"budget": budget}).attrs["cautions"]
    assert "too weak to hold" in cautions and "only a lower bound" in cautions


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        ("transfer_dv", "needs a drop_off"),
        ("propellant", "needs the mass"),
        ("thrust_days", "needs the engine's thrust"),
    ],
)
def test_a_variable_that_the_budget_cannot_give(variable, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.evaluate(KEYS | {"grid": CELLS, "budget": {"disposal": "impact"}, "output": {"variables": [variable]}})


def test_a_drop_offs_file_along_an_axis_of_dates(cli):
    assert (
        cli("orbit --harmonics J2 --periapsis 100 --apoapsis 500 --i 90 --raan 40 --epoch 2030-01-01 --export d.opm")[0]
        == 0
    )
    grid = CELLS | {"epoch": ["2030-01-01", "2031-01-01"]}
    result = sweep.evaluate(KEYS | {"grid": grid, "budget": {"drop_off": "d.opm"}})
    assert (result.transfer_dv.isel(epoch=0) > 5 * result.transfer_dv.isel(epoch=1)).all()
    assert "count only for starts up to 30 days after" in result.attrs["notes"]
