import re
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import sweep
from tests.helpers import ENVIRONMENT, EVERYTHING, ROOT, reference


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *arguments], env=ENVIRONMENT, capture_output=True, encoding="utf-8", **options
    )


@pytest.mark.draws
def test_a_run_reports_and_writes_everything(cli, grid_file, tmp_path):
    (tmp_path / "outputs" / "small_maps").mkdir(parents=True)
    (tmp_path / "outputs" / "small_maps" / "mine.png").write_text("mine")
    status, out, err = cli("run", grid_file("", EVERYTHING.replace("[solve]", "[solve]\nmax_roots = 2")))
    assert (status, out) == (0, "")
    assert all(words in err for words in ("left", "936 points in", "sun-synchronous", "past max_roots = 2", "15 maps"))
    assert err.endswith("overview.png\n")
    share = sweep.evaluate(grid_file()).sel(harmonics="J2").where(lambda ds: ds.valid).frozen.mean().compute()
    assert f"{share:.2%}" in err
    with xr.open_zarr("outputs/small.zarr").isel(harmonics=1) as ds:
        survive = float(np.isinf(ds.lifetime).sum() / ds.lifetime.count())
        counts = [str(int(ds[name].sum())) for name in ("frozen_count", "frozen_sun_sync_count")]
    row = next(line.split() for line in err.splitlines() if line.startswith("J2..J9+C22+earth "))
    assert row[-3:] == [f"{survive:.2%}", *counts]
    assert len(list((tmp_path / "outputs").glob("small_maps/*.png"))) == 16
    assert all((tmp_path / "outputs" / f"small.{ending}").exists() for ending in ("zarr", "nc", "csv", "html"))


def test_examples(cli):
    assert "moon_low" in cli("example")[1]
    assert cli("example moon_low")[1] == (ROOT / "grids" / "moon_low.toml").read_text(encoding="utf-8")
    assert cli("example moon_lo")[::2] == (2, "error: there is no example 'moon_lo'. Did you mean 'moon_low'?\n")


def test_a_refusal_loads_nothing_heavy(grid_file):
    code = (
        "import sys; from sweep.cli import main; print(main(), *{'xarray', 'dask', 'numba', 'zarr'} & {*sys.modules})"
    )
    assert python("-c", code, "run", grid_file("J2..J9", "J2..J999")).stdout == "2\n"


def test_the_inpe_script_prints_the_reports_digits(tmp_path):
    out = python(ROOT / "scripts" / "inpe_tables.py", cwd=tmp_path).stdout
    tables = out.split("\nTable ")[1:]
    assert len(tables) == 12 and (tmp_path / "outputs" / "inpe_tables.png").exists()
    for row in reference("inpe_tables"):
        assert all(f"{value:.10f}" in tables[int(row["table"]) - 1] for value in list(row.values())[-3:])


@pytest.mark.parametrize("pairs", ["J2", "J2=1e-3 J2=2e-3", "J2=0,001"])
def test_bad_coefficients_are_refused_by_name(cli, pairs):
    status, _, err = cli(f"orbit --harmonics J2 --altitude 100 --e 0 --i 50 --coefficients {pairs}")
    assert status == 2 and f"--coefficients '{pairs.split()[-1]}'" in err


def test_the_time_of_a_dry_run_grows_with_the_craft(cli, grid_file):
    text = """body = "moon"
    harmonics = "J2"
    grid = { altitude = 100, e = 0, i = { start = 0, stop = 180, num = 50000 }, raan = 0, argp = 0 }
    site = { latitude = -90, craft = %d }"""
    plans = [
        cli("run", grid_file(text=text % craft), "--dry-run", "--workers", 1, "--no-maps")[1] for craft in (1, 100)
    ]
    one, hundred = (
        float(re.search(rf"roughly (\d+) {unit}", x)[1]) for x, unit in zip(plans, ("min", "hours"), strict=True)
    )
    assert 50 < 60 * hundred / one < 100


def test_a_run_leads_with_its_result_and_sums_up_the_cautions_of_sets_that_are_compared(cli, grid_file):
    path = grid_file('"J2..J9+C22+earth"]', '"J2..J9+C22+earth"]\noutput = { variables = ["frozen_e", "frozen"] }')
    path.write_text(path.read_text().replace("start = 50, stop = 150", "start = 20, stop = 320"))
    brief, whole = (cli("run", path, "--no-maps", *more)[2] for more in ([], ["--full"]))
    assert brief.index(" points in ") < brief.index("note:") and whole.rindex("note:") < whole.index(" points in ")
    assert brief.count("Caution:") == 1 and whole.count("Caution:") > 2 and "--dry-run" in brief
    assert "the degree is too low" in brief and "Add +earth" in cli("run", path, "--dry-run")[2]


def test_the_examples_lead_with_the_missions_and_each_has_a_group(cli):
    listed = [line.split()[0] for line in cli("example")[1].splitlines() if line.startswith("  ")]
    assert [name.partition("_")[0] for name in listed[:5]] == ["mission"] * 5
    assert sorted(listed) == sorted(path.stem for path in (ROOT / "grids").glob("*.toml"))
    assert "Others" not in cli("example")[1]
