"""Each mishap is really done to a process that the test starts."""

import os
import shutil
import signal
import subprocess
import sys

import pytest
import xarray as xr

import sweep
from sweep.engine.scheduling import chunks
from sweep.runner.tasks import Work
from tests.helpers import ENVIRONMENT, ODDS, SMALL, start, wait_for_blocks

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and limits")

LONG = """\
body = "moon"
harmonics = ["J2..J30"]
[grid]
altitude = { start = 100, stop = 300, num = 100 }
e = { start = 0, stop = 0.05, num = 101 }
i = { start = 0, stop = 180, num = 1801 }
argp = [90, 270]
[output]
variables = ["frozen", "sun_sync"]
"""


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    (folder / "small.toml").write_text(LONG)
    return sweep.run(folder / "small.toml", folder, maps=False).compute()


def begun(grid, folder, *flags):
    process = start("run", grid, "-o", folder, "--no-maps", "--workers", 1, *flags)
    wait_for_blocks(folder, 3, lambda: process.poll() is None)
    return process


def finish(cli, grid, folder, *flags):
    status, _, err = cli("run", grid, "-o", folder, "--no-maps", *flags)
    assert status == 0, err
    return err, xr.open_zarr(folder / "small.zarr").compute()


@pytest.mark.parametrize(("blow", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_resumes_and_keeps_the_previous_result_meanwhile(cli, grid_file, tmp_path, unbroken, blow, status):
    sweep.run(grid_file(), tmp_path, maps=False)
    process = begun(grid_file(text=LONG), tmp_path)
    process.send_signal(getattr(signal, blow))
    assert "Traceback" not in process.communicate()[1] and process.returncode == status
    assert xr.open_zarr(tmp_path / "small.zarr").grid_file == SMALL
    next(tmp_path.glob(".sweep/small/draft-*/store/frozen/0.0.0.0.0")).write_bytes(b"")  # as after a power cut
    err, result = finish(cli, grid_file(text=LONG), tmp_path)
    assert "Resuming" in err and not list(tmp_path.glob(".sweep/small/draft-*"))
    xr.testing.assert_identical(result, unbroken)


def test_odds_on_many_dates_have_the_same_digits_after_a_resume(cli, grid_file, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "_LONGEST", 0)
    whole, grid, do = sweep.evaluate(grid_file(text=ODDS)).compute(), grid_file(text=ODDS), Work.do

    def stop_late(work, task, *others):
        if task[1][1]:  # the second altitude
            raise KeyboardInterrupt
        return do(work, task, *others)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Work, "do", stop_late)
        sweep.run(grid, tmp_path, maps=False, workers=1)
    err, result = finish(cli, grid, tmp_path)
    assert "Resuming" in err
    xr.testing.assert_identical(result, whole)


def test_a_second_run_is_refused_and_nothing_stale_is_resumed(cli, grid_file, tmp_path, monkeypatch):
    field = tmp_path / "field.txt"
    field.write_text("4.9028e12 1.738e6\n2 0 -9e-5 0\n30 0 1e-7 0\n")
    text = LONG.replace('"moon"', '{ name = "moon", field = "field.txt" }')
    grid, killed = grid_file(text=text), tmp_path / "killed"
    process = begun(grid, killed)
    process.send_signal(signal.SIGSTOP)
    status, _, err = cli("run", grid, "-o", killed, "--no-maps")
    process.kill()
    process.communicate()
    assert status == 2 and "another run" in err

    def resumes(name, *flags):
        return "Resuming" in finish(cli, grid, shutil.copytree(killed, tmp_path / name), *flags)[0]

    assert resumes("same") and not resumes("fresh", "--fresh")
    with monkeypatch.context() as patch:
        patch.setattr("sweep.engine.result.describe.__version__", "99")
        assert not resumes("version")
    grid_file("", "[regions]\ne_drift = 1", text=text)
    assert not resumes("grid")
    grid_file(text=text)
    field.write_text(field.read_text().replace("1e-7", "2e-7"))
    assert not resumes("field")


@pytest.mark.parametrize(("formats", "limit"), [('["zarr"]', 2_000), ('["zarr", "netcdf"]', 200_000)])
def test_resumes_after_the_system_refuses_a_write(cli, grid_file, tmp_path, unbroken, formats, limit):
    import resource

    grid = grid_file("", f"formats = {formats}", text=LONG)
    process = start(
        "run",
        grid,
        "-o",
        tmp_path,
        "--no-maps",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    err = process.communicate()[1]
    assert process.returncode == 1 and "resume" in err and "Traceback" not in err
    assert not list(tmp_path.glob("small.[zn]*"))
    xr.testing.assert_equal(finish(cli, grid, tmp_path)[1], unbroken)


def test_resumes_after_a_full_disk(grid_file, tmp_path, unbroken):
    """On a small file system of the test's own, filled once three blocks are stored."""
    script = """
        mount -t tmpfs -o size=200m tmpfs disk || exit
        "$0" -m sweep run small.toml -o disk --no-maps --workers 1 2> first & run=$!
        until [ "$(cat disk/.sweep/small/draft-*/journal | wc -l)" -ge 3 ]; do kill -0 $run || exit; sleep 0.01; done
        kill -STOP $run; cat /dev/zero > disk/filler; kill -CONT $run
        wait $run; echo $? > status; ls disk > listing; rm disk/filler
        "$0" -m sweep run small.toml -o disk --no-maps 2> second && cp -r disk/small.zarr .
    """
    (tmp_path / "disk").mkdir()
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.call([*private, "mount", "-t", "tmpfs", "tmpfs", tmp_path / "disk"]):
        pytest.skip("cannot mount a private file system here")
    grid_file(text=LONG)
    subprocess.run(
        [*private, "sh", "-c", script, sys.executable], cwd=tmp_path, env=ENVIRONMENT, timeout=200, check=True
    )
    first, status, listing, second = (
        (tmp_path / name).read_text() for name in ("first", "status", "listing", "second")
    )
    assert "No space left" in first and (status, listing) == ("1\n", "filler\n") and "Resuming" in second
    xr.testing.assert_identical(xr.open_zarr(tmp_path / "small.zarr").compute(), unbroken)
