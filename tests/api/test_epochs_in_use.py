"""Every way in takes the epoch, and says what it was."""

import errno
import tomllib

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.maps import draw_map
from sweep.runner import products
from tests.helpers import DATED

RELAY = {"harmonics": "8x8+earth+sun", "epoch": "2028-01-01"}


def test_a_map_an_orbit_and_a_history_agree(grid_file, solutions):
    ds = sweep.evaluate(grid_file(text=DATED)).squeeze(drop=True).compute()
    history = sweep.propagate(6142, 0.583418, ds.i, ds.raan, 90, days=[1, 900], **RELAY)
    np.testing.assert_array_equal([ds.lifetime, ds.min_altitude], [history.lifetime, history.min_altitude])
    assert ds.lifetime[0, 0] == pytest.approx(695, abs=2)  # in the idealised sky it never falls
    (got,) = solutions("--harmonics 8x8+earth+sun --a 6142 --e 0.583418 --i 52 --argp 90 --epoch 2028-01-01 --days 900")
    assert got["lifetime"] == pytest.approx(ds.lifetime[0, 0].item())
    for result in (ds, history):
        assert result.epoch == "2028-01-01T00:00:00 UTC" and "moon98" in result.ephemeris and "ICRF" in result.frame
    assert history.time[0] == np.datetime64("2028-01-02")


def test_rates_do_not_change_with_the_epoch_and_the_maps_name_it(grid_file):
    keys = tomllib.loads(DATED)
    result = sweep.evaluate(keys | {"epoch": np.datetime64("2028-01-01", "ns")}).compute()
    del keys["epoch"]
    assert sweep.evaluate(keys | {"output": {"variables": "raan_dot"}}).raan_dot.equals(result.raan_dot)
    assert sweep.evaluate(tomllib.loads(result.grid_file)).epoch == result.epoch
    assert "from 2028-01-01 UTC" in draw_map(result, "lifetime", {}).get_suptitle()
    assert "2028" not in draw_map(result, "raan_dot", {}).get_suptitle()


def test_a_run_resumes_only_for_the_same_epoch(grid_file, tmp_path, monkeypatch, caplog):
    def interrupted(*_):
        raise OSError(errno.EIO, "interrupted")

    for date, resumes in (("2028-01-01", True), ("2028-06-01", False)):
        with monkeypatch.context() as patch, pytest.raises(sweep.RunError):
            patch.setattr(products, "export", interrupted)
            sweep.run(grid_file(text=DATED), tmp_path, maps=False)
        caplog.clear()
        grid = grid_file("2028-01-01", date, text=DATED)
        xr.testing.assert_identical(sweep.run(grid, tmp_path, maps=False), sweep.evaluate(grid).compute())
        assert ("Resuming" in caplog.text) == resumes


def test_the_design_has_its_state_in_both_frames(solutions):
    elements = {"a": 6142, "e": 0.5, "i": 52, "raan": 30, "argp": 90, "mean_anomaly": 10}
    got = sweep.orbit(**elements, **RELAY).squeeze()
    assert [got[k].item() for k in ("x", "y", "z", "vx", "vy", "vz")] == pytest.approx(
        list(sweep.to_state(**elements, **RELAY))
    )
    own = sweep.to_state(**elements, harmonics="8x8+earth")
    assert [got.body_x.item(), got.body_y.item(), got.body_z.item()] == pytest.approx(own[:3], abs=2)
    osculating = sweep.to_osculating(**elements, **RELAY)
    assert got.osculating_a == osculating.a and sweep.to_mean(*osculating, **RELAY).e == pytest.approx(0.5)
    (undated,) = solutions("--harmonics J2+earth+sun --a 6142 --i 52 --argp 90 --e 0.5")
    assert undated["state"] is undated["osculating"] is None and undated["rates"]["raan_dot"] < 0


def test_the_flight_has_the_real_sky_too():
    got = sweep.orbit(
        body="earth", harmonics="J2+J2^2+moon+sun+tides", a=26000, e=0.7, i=55, epoch="2030-05-05", days=10, verify=True
    )
    assert (
        abs(got.min_altitude - got.periapsis_altitude) > 1 and got.gap_periapsis_altitude < 0.3 and got.gap_plane < 1e-3
    )


def test_a_history_can_be_taken_up_on_a_later_day():
    history = sweep.propagate(3000, 0.1, 70, 20, 30, days=[400, 500], **RELAY)
    day = history.isel(day=0)
    raan = day.raan - 13.17635815 * 400
    rest = sweep.propagate(
        3000,
        day.e.item(),
        day.i.item(),
        raan.item(),
        day.argp.item(),
        days=[100],
        harmonics=RELAY["harmonics"],
        epoch=day.time,
    )
    for name in ("e", "i", "argp", "ltan", "beta", "eclipse"):
        assert rest[name].item() == pytest.approx(history[name][1].item(), abs=1e-3)


def test_a_century():
    history = sweep.propagate(
        42164, 0, 0, 0, 0, days=np.arange(0, 36526, 100), body="earth", harmonics="J2+moon+sun", epoch="2000-01-01"
    )
    # A geostationary orbit that is left alone tilts to about 15°, and comes back after about 53 years.
    assert history.i.max() == pytest.approx(15, abs=0.6)
    assert history.i.sel(day=slice(10000, 30000)).idxmin() / 365.25 == pytest.approx(53, abs=1.5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"harmonics": "J2+sun"}, "needs a date.*Give an epoch"),
        ({"epoch": "2199-06-01"}, "at most 214 days"),
        ({"epoch": "2028-01-01", "body": sweep.load_body("moon", spin=10)}, "not at spin = 10"),
        (
            {
                "epoch": "2028-01-01",
                "body": sweep.load_body("io", gm=5960, reference_radius=1821, coefficients={"J2": 1e-3}),
            },
            "no ephemeris for io",
        ),
        ({"harmonics": "J2+tides"}, "Add earth or sun"),
        ({"harmonics": "J2+moon"}, "third bodies of moon are: earth, sun"),
        ({"harmonics": "J2+sun+tides", "body": "mars"}, "'k2'"),
    ],
)
def test_what_has_no_real_sky_is_refused(keys, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.propagate(5000, 0, 30, 0, 0, days=[365], **{"harmonics": "J2"} | keys)


def test_a_grid_file_is_refused_at_once(cli, grid_file):
    for new, words in {
        "epoch = 03/01/2028": "year first",
        'epoch = "03/01/2028"': "ambiguous",
        "": "Give an epoch",
    }.items():
        status, _, err = cli("run", grid_file("epoch = 2028-01-01", new, text=DATED))
        assert status == 2 and "small.toml" in err and words in err


def test_older_names_keep_their_meaning():
    mercury = sweep.load_body("mercury", gm=22032, reference_radius=2439.7, coefficients={"J2": 5e-5})
    assert mercury.surface_radius == 2439.7 and sweep.load_body("mercury").surface_radius == 2440
    locked = sweep.load_body("mars", primary={"name": "sun", "gm": 1.3e11, "distance": 2.3e8})
    assert np.isfinite(sweep.propagate(5000, 0, 30, 0, 0, days=[1], body=locked, harmonics="J2+sun").i.item())


def test_a_state_in_metres_is_noted(caplog):
    assert np.isnan(sweep.from_state(1.9e6, 0, 0, 0, 1600, 0).a) and "km and km/s" in caplog.text


def test_a_history_can_be_given_back_whole():
    history = sweep.propagate(3000, 0.1, 70, 20, 30, days=[1, 2], **RELAY)
    for dims in (("initial_day", "day"), ("initial_initial_day", "initial_day", "day")):
        history = sweep.propagate(
            3000, history.e, history.i, history.raan, history.argp, days=[3, 4, 5], harmonics="J2"
        )
        assert history.e.dims == dims and "time" not in history.coords
    assert history.initial_time[0] == np.datetime64("2028-01-02")
    flight = sweep.fly(3000, 0, 0, 0, 1.3, 0, days=[0.1, 0.2], harmonics="J2")
    again = sweep.fly(*(flight[name] for name in ("x", "y", "z", "vx", "vy", "vz")), days=[0.1], harmonics="J2")
    assert again.x.sel(initial_day=0.1).item() == pytest.approx(flight.x[1].item())


def test_a_result_that_no_machine_could_hold_is_refused():
    many, days = np.linspace(2000, 3000, 100_000), np.linspace(0, 1, 10**7)
    with pytest.raises(sweep.InputError, match=r"histories of 100,000 orbits need .* TB"):
        sweep.fly(many, 0, 0, 0, 1.5, 0, days=days, harmonics="J2")
    with pytest.raises(sweep.InputError, match="Ask for fewer days"):
        sweep.propagate(many, 0, 0, 0, 0, days=days, harmonics="J2")
    with pytest.raises(sweep.InputError, match="give dask arrays"):
        sweep.rates(many[:, None], days / 2, 0)
