"""Ctrl-C gives the best so far, and a search then goes on to the same answer; and what --dry-run counts."""

import json

import pytest
import xarray as xr

import sweep
from tests.search.test_refine import CORNER, corner


def stop_after(landscape, count):
    def on_compute():
        if len(landscape.cases) > count:
            landscape.on_compute = lambda: None
            raise KeyboardInterrupt

    landscape.cases, landscape.on_compute = [], on_compute


def test_a_run_gives_the_best_so_far_and_resumes(landscape, caplog):
    choice = CORNER | {"verify": True}
    whole = landscape(corner, choice)
    count = len(landscape.cases)
    stop_after(landscape, 60)
    with pytest.raises(KeyboardInterrupt):
        landscape(corner, choice)
    assert "STOPPED before the search was over" in caplog.text and "yes" in caplog.text.split("STOPPED")[1]
    assert "checked in flight" not in caplog.text.split("STOPPED")[1]
    xr.testing.assert_identical(landscape(corner, choice), whole)
    assert count < len(landscape.cases) <= count + 8


def test_a_saved_result_is_left_alone_and_its_search_resumes(landscape, cli, tmp_path):
    landscape(corner, CORNER | {"refine": False})
    before, landscape.cases = xr.open_zarr(tmp_path / "sweep.zarr").load(), []
    words = "choose", tmp_path / "sweep.zarr", "--refine", "--json"
    whole, count = json.loads(cli(*words, "--workers", 1)[1]), len(landscape.cases)
    stop_after(landscape, 30)
    status, out, err = cli(*words)
    stopped = json.loads(out)
    assert status == 130 and "resume" in err and stopped["message"].startswith("STOPPED")
    assert whole["solutions"][0]["max_altitude"] <= stopped["solutions"][0]["max_altitude"] < 130
    assert json.loads(cli(*words)[1]) == whole and len(landscape.cases) <= count + 8
    xr.testing.assert_identical(xr.open_zarr(tmp_path / "sweep.zarr").load(), before)
    assert not list(tmp_path.glob(".sweep/*/draft-*"))


def test_in_python_the_rows_so_far_are_returned(landscape):
    result = landscape(corner, CORNER | {"refine": False})
    landscape.cases = []
    whole, count = sweep.choose(result, refine=True), len(landscape.cases)
    stop_after(landscape, 30)
    assert sweep.choose(result, refine=True).message.startswith("STOPPED")
    xr.testing.assert_identical(sweep.choose(result, refine=True), whole)
    assert len(landscape.cases) <= count + 8


def test_pruning_stops_and_resumes(landscape, caplog):
    def formulas(x, y, is_flown):
        return {"contact": x / 40}

    choice = {"require": "contact >= 0.7", "minimize": "altitude", "top": 1, "prune": True}
    whole = landscape(formulas, choice, site={"latitude": 0, "longitude": 0})
    assert len(landscape.cases) == 25 + 20 and whole.pruned.sum() == 5
    stop_after(landscape, 33)
    with pytest.raises(KeyboardInterrupt):
        landscape(formulas, choice, site={"latitude": 0, "longitude": 0})
    assert "STOPPED" in caplog.text
    xr.testing.assert_identical(landscape(formulas, choice, site={"latitude": 0, "longitude": 0}), whole)
    assert len(landscape.cases) <= 45 + 5


def test_a_dry_run_counts_them(cli, landscape, tmp_path):
    out = cli("run", sweep.__path__[0] + "/../grids/mission_relay.toml", "--dry-run")[1]
    assert "up to 25 cells" in out and "up to 136 cases, along period, i" in out and "1 flight" in out
    landscape(corner, CORNER | {"refine": False}, y=[20], errors={"a": 1, "samples": 5})
    landscape.cases, flags = [], ("--require", "survival >= 0.99", "--refine", "--verify", "--dry-run")
    out = cli("choose", tmp_path / "sweep.zarr", *flags)[1]
    assert "up to 72 cases, along altitude" in out and "with 381 samples" in out and not landscape.cases
    assert "nothing to compute" in cli("choose", tmp_path / "sweep.zarr", "--dry-run")[1]
