"""On a real LocalCluster, on loopback."""

import os
import pickle
import socket
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import sweep
from sweep.engine.scheduling import chunks
from sweep.runner import cluster
from tests.helpers import CHOOSING, DATED, ROOT, wait_for_blocks

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::pytest.PytestUnraisableExceptionWarning")


@pytest.fixture(scope="module")
def address():
    options = {"host": "127.0.0.1", "silence_logs": 50, "env": {"PYTHONPATH": str(ROOT)}}
    options |= {"dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}  # on a free port
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        yield local.scheduler_address


def test_a_killed_worker_costs_nothing_and_the_field_travels(address, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "MOST_VALUES", 2000)
    field = tmp_path / "field.txt"
    field.write_text("4.9028e12 1.738e6\n2 0 -9e-5 0\n3 0 1e-6 0\n")
    axes = {"altitude": range(50, 150), "e": [0, 0.01], "i": range(181), "argp": range(0, 360, 45)}
    keys = {"body": sweep.load_body("moon", field=field), "harmonics": "J2+J3", "grid": axes}
    field.unlink()
    with Client(address) as client, ThreadPoolExecutor(1) as pool:
        victim = psutil.Process(min(client.run(os.getpid).values()))
        running = pool.submit(sweep.run, keys, tmp_path, maps=False)  # on the active Client
        wait_for_blocks(tmp_path, 10, lambda: not running.done())
        assert 0 < client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)) < 40
        victim.kill()
        result = running.result()
    xr.testing.assert_identical(result.compute(), sweep.evaluate(keys).compute())


def test_a_fleet_s_file_and_a_horizon_travel(address, tmp_path):
    (tmp_path / "flying.csv").write_text("name,epoch,a,e,i,raan,argp,mean_anomaly\nold,2029-01-01,7000,0.5,50,0,90,0\n")
    (tmp_path / "hills.txt").write_text("0 2\n90 15\n180 2\n270 8\n")
    grid = {"a": [6000, 7000], "e": 0.5, "i": 50, "raan": 90, "argp": 90, "fleet.craft": [2, 4], "fleet.planes": [1, 2]}
    keys = {"body": "moon", "harmonics": "J2+earth", "grid": grid, "solve": {"days": 3}}
    keys |= {"fleet": str(tmp_path / "flying.csv"), "area": {"latitude": [-90, -80], "needed": 2}}
    keys["site"] = {"latitude": -85, "longitude": 0, "needed": 2, "horizon": str(tmp_path / "hills.txt")}
    here, lazy = sweep.evaluate(keys).compute(), sweep.evaluate(keys)
    for name in ("flying.csv", "hills.txt"):
        (tmp_path / name).unlink()
    with Client(address):
        xr.testing.assert_identical(lazy.compute(), here)
    assert here.coverage.min() < here.coverage.max() and here.contact.notnull().all()


def test_the_scheduler_flag(address, cli, grid_file):
    grid = grid_file(text=DATED)
    assert cli("run", grid, "--scheduler", address, "--no-maps")[0] == 0
    xr.testing.assert_identical(xr.open_zarr("outputs/small.zarr").compute(), sweep.evaluate(grid).compute())


@pytest.mark.skipif(not Path("/proc/self/cwd").exists(), reason="needs a path that differs between processes")
def test_workers_that_cannot_see_the_folder(address, cli, grid_file, tmp_path):
    status, _, err = cli("run", grid_file(), "--scheduler", address, "--no-maps", "-o", "/proc/self/cwd/private")
    assert status == 1 and "cannot see the output folder" in err
    assert not (tmp_path / "private" / "small.zarr").exists()


def test_an_unreachable_scheduler(cli, grid_file, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        status, _, err = cli("run", grid_file(), "--scheduler", f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert status == 1 and "cannot reach a scheduler" in err and not (tmp_path / "outputs").exists()


def test_no_bytecode_is_sent_to_the_workers(address, grid_file, tmp_path, monkeypatch):
    """It would crash a worker on another version of Python. Plain pickle refuses whatever would need it."""
    sent = []

    def checked(method):
        def call(client, *arguments, **options):
            sent.append(pickle.dumps(arguments))
            return method(client, *arguments, **options)

        return call

    for name in ("run", "submit"):
        monkeypatch.setattr(Client, name, checked(getattr(Client, name)))
    sweep.run(grid_file(), tmp_path, maps=False, scheduler=address)
    assert len(sent) > 3


def test_fuel_and_odds_on_many_dates_have_the_same_digits_though_a_worker_is_killed(address, tmp_path, monkeypatch):
    keys = tomllib.loads(CHOOSING)
    keys["grid"]["site"] = {"min_elevation": [5, 20]}
    plain = sweep.run(keys, tmp_path / "plain", maps=False, workers=1)
    monkeypatch.setattr(chunks, "_LONGEST", 0)
    monkeypatch.setattr(chunks, "_FEWEST_ORBITS", 1)
    with Client(address) as client, ThreadPoolExecutor(1) as pool:
        client.wait_for_workers(2)
        victim = psutil.Process(min(client.run(os.getpid).values()))
        running = pool.submit(sweep.run, keys, tmp_path, maps=False)
        wait_for_blocks(tmp_path, 3, lambda: not running.done())
        victim.kill()
        assert not running.done()
        xr.testing.assert_identical(running.result(), plain)
    assert (plain.hold_dv_p95 > 0).any()
    assert (tmp_path / "sweep_shortlist.csv").read_text() == (tmp_path / "plain" / "sweep_shortlist.csv").read_text()


def test_a_search_has_the_same_answer_on_a_cluster(address, tmp_path):
    grid = {"altitude": [100, 300, 500], "i": 88, "raan": 0, "site.min_elevation": [5, 15]}
    keys = {"body": "moon", "harmonics": "J2+J3+earth", "grid": grid, "solve": {"start": "frozen", "days": 2}}
    keys |= {"site": {"latitude": -90, "longitude": 0}}
    keys["choose"] = {"require": ["contact >= 0.13", "site.min_elevation == 5"], "minimize": "altitude"}
    keys["choose"] |= dict.fromkeys(("prune", "refine", "verify"), True)
    there = sweep.run(keys, tmp_path, maps=False, scheduler=address)
    xr.testing.assert_identical(there, sweep.run(keys, tmp_path, maps=False, workers=1))
    assert there.pruned.any() and sweep.choose(there).refined[0] and "checked in flight" in there.verified
