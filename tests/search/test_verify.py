"""The first row in flight, against `sweep.orbit` and Wilson's interval; and what is done when it fails."""

import json

import numpy as np
import pytest
from scipy import stats

import sweep

EARTH = {
    "body": "earth",
    "harmonics": "J2",
    "grid": {"altitude": [500, 502, 510, 520], "e": 0, "i": 20, "raan": 0, "argp": 0},
    "solve": {"days": 1},
}
RISKY = {
    "body": "moon",
    "harmonics": "J2",
    "grid": {"altitude": [3, 4, 5, 8], "e": 0, "i": 90, "raan": 0, "argp": 0},
    "solve": {"days": 0.1},
    "errors": {"a": 2, "samples": 4},
}


def test_rows_that_fail_in_flight_are_said_first_and_the_next_is_tried(cli, tmp_path):
    """J2 keeps a circular orbit near the equator some kilometres under its mean radius."""
    choice = {"require": "min_altitude >= 499", "minimize": "altitude", "verify": True}
    result = sweep.run(EARTH | {"choose": choice}, tmp_path, maps=False)
    flown = sweep.evaluate(EARTH | {"solve": {"days": 1, "method": "flight"}, "output": {"variables": "min_altitude"}})
    lowest = flown.min_altitude.values.ravel()
    assert lowest[1] < 499 < lowest[2]

    report = json.loads(cli("choose", tmp_path / "sweep.zarr", "--json")[1])
    assert [row["altitude"] for row in report["solutions"]] == [510, 520]
    assert [each["values"]["min_altitude"] for each in report["flights"]] == pytest.approx(lowest[:3], rel=1e-12)
    assert [each["failed"] for each in report["flights"]] == [["min_altitude >= 499"]] * 2 + [[]]
    assert report["verified"] == result.verified and f"min_altitude {lowest[2]:.4g} km" in result.verified
    text = " ".join(cli("choose", tmp_path / "sweep.zarr")[1].split())
    assert text.startswith(
        f"DROPPED after flight: altitude 500 km fails 'min_altitude >= 499' (with {lowest[0]:.6g} km)"
    )
    assert "checked in flight" in text and "mean altitude 510 km" in cli("orbit", tmp_path / "sweep.zarr", "--best")[1]
    assert sweep.choose(result, verify=False).altitude[0] == 500


def test_if_every_row_fails_the_list_stays_and_says_so(caplog):
    ds = sweep.evaluate(EARTH | {"output": {"variables": "min_altitude"}})
    rows = sweep.choose(ds, require="min_altitude >= 519", minimize="altitude", verify=True)
    assert rows.altitude.values.tolist() == [520] and rows.message.startswith("The first row FAILS in flight")
    assert "'min_altitude >= 519'" in rows.verified and "checked in flight" not in rows.verified
    assert "FAILS in flight" in caplog.text
    assert sweep.choose(ds, require="min_altitude >= 600", verify=True).verified.startswith("Not checked")


def test_a_refined_row_keeps_in_hand_what_flight_takes(landscape):
    def formulas(x, y, is_flown):
        return {"min_altitude": 100 + x - 3 * is_flown - (y - 20) ** 2 / 100}

    choice = {"require": "min_altitude >= 112", "minimize": "altitude", "refine": True, "verify": True}
    rows = sweep.choose(landscape(formulas, choice))
    assert 115 <= rows.altitude[0] <= 115.7 and rows.refined[0] and "checked in flight" in rows.verified
    assert rows.message.startswith("DROPPED after flight: altitude 112") and (rows.altitude >= 115).all()


def test_where_flight_fails_by_a_jump_the_search_steps_back(landscape):
    def formulas(x, y, is_flown):
        return {"min_altitude": np.where(x >= 12 + 1.5 * is_flown, 200, 0)}

    choice = {"require": "min_altitude >= 200", "minimize": "altitude", "refine": True, "verify": True}
    rows = sweep.choose(landscape(formulas, choice, y=[0]))
    assert 113.5 <= rows.altitude[0] < 118 and "checked in flight" in rows.verified


def test_an_orbit_that_ends_only_in_flight_fails_unasked(landscape):
    def formulas(x, y, is_flown):
        return {"max_altitude": x, "lifetime": np.where(is_flown & (x == 0), 0.5, np.inf)}

    rows = sweep.choose(landscape(formulas, {"minimize": "max_altitude", "verify": True}, y=[0]))
    assert rows.altitude[0] == 110 and "fails 'lifetime >= 1' (with 0.5 days)" in rows.verified


def test_there_are_enough_samples_to_show_the_odds(cli, tmp_path):
    """A sample is lost if its error in a takes it underground. So the true odds are those of the normal law."""
    choice = {"require": "survival >= 0.95", "minimize": "altitude", "verify": True}
    sweep.run(RISKY | {"choose": choice}, tmp_path, maps=False)
    report = json.loads(cli("choose", tmp_path / "sweep.zarr", "--json")[1])
    assert stats.norm.cdf(3 / 2) < 0.95 < stats.norm.cdf(3.5 / 2) and report["solutions"][0]["altitude"] == 4
    for flight, altitude in zip(report["flights"], (3, 4), strict=True):
        count, share = flight["samples"], flight["values"]["survival"]
        interval = stats.binomtest(round(count * share), count).proportion_ci(method="wilson")
        assert count in (292, 1168) and flight["odds"] == pytest.approx(interval.low, abs=1e-4)
        assert share == pytest.approx(stats.norm.cdf(altitude / 2), abs=0.03) and flight["are_samples_flown"]
    assert (
        f"{round(count * share):,} last, which shows odds of {np.floor(1000 * interval.low) / 10:g}%"
        in report["verified"]
    )
    assert "samples show only" not in " ".join(report["cautions"])


@pytest.mark.parametrize(("odds", "count"), [(0.5, 73), (0.99, 381)])
def test_the_fewest_samples_that_can_show_them(odds, count):
    rows = sweep.choose(sweep.evaluate(RISKY), require=f"survival >= {odds}", maximize="altitude", verify=True)
    assert f"Of {count} samples, all last" in rows.verified


def test_samples_that_would_take_long_to_fly_are_moved_as_the_start_is(monkeypatch):
    ds = sweep.evaluate(EARTH | {"errors": {"a": 1, "samples": 80}})
    keys = {"require": "min_altitude_p05 >= 400", "maximize": "altitude", "verify": True}
    flown = sweep.choose(ds, **keys)
    monkeypatch.setattr("sweep.search.verifying._FLOWN_SECONDS", 0)
    averaged = sweep.choose(ds, **keys)
    assert "of 80 samples, which are averaged and not flown" in averaged.verified and "averaged" not in flown.verified
    lows = [float(each.verified.split("min_altitude_p05 ")[1].split()[0]) for each in (flown, averaged)]
    assert lows[0] == pytest.approx(lows[1], abs=0.11) and lows[0] < flown.min_altitude_p05[0] - 5


def test_the_reply_ends_with_the_budget(cli, tmp_path):
    budget = {"drop_off": {"periapsis": 400, "apoapsis": 400}, "mass": 100, "isp": 200, "margin": 0.1}
    sweep.run(EARTH | {"budget": budget, "choose": {"minimize": "propellant"}}, tmp_path, maps=False)
    low, high = 6778.137, 6878.137
    speed = np.sqrt(398600.4415 / np.array([low, high]))
    hohmann = 1000 * abs(speed * (np.sqrt(2 * np.array([high, low]) / (low + high)) - 1)).sum()
    mass = 100 * (1 - np.exp(-1.1 * hohmann / 200 / 9.80665))
    words = f"transfer {hohmann:.1f} m/s, in all with the margin {1.1 * hohmann:.1f} m/s; {mass:.3g} kg of propellant"
    assert words in cli("choose", tmp_path / "sweep.zarr")[1]


def test_one_jump_in_flight_does_not_send_the_search_far_off(landscape):
    def formulas(x, y, is_flown):
        return {"max_gap": 12 - x / 10 + 2 * (is_flown & (x < 11))}

    choice = {"require": "max_gap <= 11", "minimize": "altitude", "refine": True, "verify": True}
    rows = sweep.choose(landscape(formulas, choice, x=(0, 15, 30, 45), y=(0,), site={"latitude": 90}))
    assert 111 <= rows.altitude[0] <= 113 and "a slightly better orbit may lie between" in rows.refinement
