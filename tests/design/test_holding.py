"""The least fuel that holds an orbit: against an outside optimiser, closed forms, and the plan followed by hand."""

import json
import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from oem import OrbitEphemerisMessage

import sweep
from sweep.design.asking.question import read_question
from sweep.design.solving.answer import answer
from sweep.maps.figures.histories import histories
from sweep.reporting.progress import Progress
from tests.helpers import ball_in_air, reference

POLAR = {"harmonics": "20x20+earth", "altitude": 50, "e": 0, "i": 90, "raan": 0, "argp": 0, "days": 84}
FLAGS = "--harmonics 20x20+earth --altitude 50 --e 0 --i 90 --raan 0 --argp 0 --days 84"
SSO = {"body": "earth", "altitude": 600, "e": 0.001, "sun_sync": True, "ltdn": "10:30", "argp": 90, "tune": False}

pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year")


def words(out):
    return " ".join(out.split())


@pytest.mark.parametrize("row", reference("hold"), ids=lambda row: f"{row['altitude']:.0f}-{row['i']:.0f}")
def test_against_an_outside_optimiser(row):
    grid = {"body": "moon", "harmonics": row["harmonics"], "epoch": row["epoch"], "solve": {"days": row["days"]}}
    grid["grid"] = {name: row[name] for name in ("altitude", "e", "i", "raan", "argp")}
    got = sweep.evaluate(grid | {"hold": {"altitude": [row["low"], row["high"]], "every": row["every"]}}).squeeze()
    got = got.compute()
    np.testing.assert_allclose(got.hold_dv, row["dv"], rtol=0.02)
    if np.isnan(row["dv"]):  # so it is left alone
        assert np.isnan(got.hold_burns) and got.lifetime < row["days"]
    else:
        assert (
            row["low"] <= got.min_altitude
            and got.max_altitude <= row["high"]
            and (got.hold_burns > 0) == (row["dv"] > 0)
        )


def test_the_burns_followed_by_hand_keep_the_band_and_cost_what_is_said(solutions):
    (got,) = solutions(f"{FLAGS} --hold-altitude 35 65 --burn-every 6")
    burns, legs = got["burns"], [got["start"] | {"day": 0, "dv": 0}, *got["burns"], {"day": 84}]
    assert len(burns) == got["hold_burns"] > 3 and all(burn["day"] % 6 == 0 for burn in burns)
    assert got["hold_dv"] == pytest.approx(sum(burn["dv"] for burn in burns)) == got["hold_dv_yearly"] * 84 / 365.25
    lowest = []
    for leg, burn in pairwise(legs):
        start = leg["a"], leg["e"], leg["i"], leg["raan"] - 13.17635815 * leg["day"], leg["argp"]
        end = sweep.propagate(*start, days=[burn["day"] - leg["day"]], harmonics="20x20+earth").squeeze()
        lowest.append(end.min_altitude.item())
        if "dv" in burn:
            jump = burn["e"] * np.exp(1j * np.radians(burn["argp"])) - end.e * np.exp(1j * np.radians(end.argp))
            assert burn["dv"] == pytest.approx(500 * np.sqrt(4902.8 / 1787.4) * abs(jump.item()), abs=0.01)
            assert (burn["a"], burn["i"]) == pytest.approx((1787.4, end.i.item()), abs=1e-3)
    assert min(lowest) == pytest.approx(got["min_altitude"], abs=0.01) and 35 < min(lowest) < 35.2


def test_the_reply(cli, solutions):
    (got,) = solutions(f"{FLAGS} --hold-altitude 35 65")
    said = f"{got['hold_dv']:.1f} m/s in all, {got['hold_dv'] * 365.25 / 84:.1f} a year, in {len(got['burns'])} burns"
    out = words(cli(f"orbit {FLAGS} --hold-altitude 35 65")[1])
    assert f"Hold as modelled, {said}, to keep altitude 35 to 65 km" in out and "between 35 and 65 km" in out
    assert said in words(cli(f"orbit {FLAGS} --hold-altitude 35 65 --full")[1])
    ds = sweep.orbit(**POLAR, hold_altitude=(35, 65)).squeeze("solution")
    assert ds.burn_dv.dims == ("burn",) and ds.burn_argp.values.tolist() == [burn["argp"] for burn in got["burns"]]


def test_an_orbit_that_needs_no_burns(cli):
    flags = "--harmonics 8x8+earth+sun --period 12 --periapsis 800 --i 52.124 --raan 0 --argp 90 --epoch 2028-03-01"
    assert "Hold no burns needed to keep altitude 300 to 9,000 km" in words(
        cli(f"orbit {flags} --hold-altitude 300 9000")[1]
    )
    none = sweep.orbit(**POLAR | {"days": 5}, hold_altitude=(5, 95), hold_i=5, hold_clearance=1)
    assert none.hold_dv == none.hold_burns == none.sizes["burn"] == 0


def test_a_start_outside_the_band_is_put_right_on_day_0():
    got = sweep.orbit(harmonics="J2", altitude=100, e=0.02, i=50, raan=0, argp=0, days=30, hold_altitude=(90, 110))
    assert got.hold_dv.item() == pytest.approx(500 * np.sqrt(4902.8 / 1837.4) * (0.02 - 10 / 1837.4), rel=0.01)
    assert got.burn_day.item() == 0 and 90 < got.min_altitude < 90.1


def test_what_a_launch_would_save_is_the_first_burn():
    got = sweep.orbit(**POLAR | {"e": 0.02}, hold_altitude=(35, 65)).squeeze("solution")
    assert got.burn_dv[0] < 0.8 * got.hold_dv and f"Of that, {got.burn_dv[0]:#.3g} m/s is on day 0" in got.held


def test_what_would_work_does(cli, solutions):
    flags = f"{FLAGS} --hold-altitude 42 58 --burn-every 28"
    (got,) = solutions(flags)
    assert got["hold_dv"] is None and got["burns"] == [] and got["hold_lost"]["limit"] == "altitude"
    assert got["min_altitude"] == solutions(FLAGS)[0]["min_altitude"] and "left alone" in got["verdict"]
    assert f"CANNOT keep altitude 42 to 58 km, from day {got['hold_lost']['day']:g}" in words(cli(f"orbit {flags}")[1])
    wider, oftener = got["hold_lost"]["cures"]
    for cure in (wider, oftener):
        assert solutions(f"{flags} {cure['flags']}")[0]["hold_dv"] == cure["hold_dv"] > 0
    low, high = map(float, wider["flags"].split()[1:])
    assert solutions(f"{flags} --hold-altitude {low + 2} {high - 2}")[0]["hold_dv"] is None


def test_the_day_from_which_it_is_lost():
    """Drag takes the same in each interval until the air thickens, which it does when the solar cycle rises."""
    keys = {"body": "earth", "harmonics": "J2+drag", "altitude": 400, "e": 0, "i": 50, "raan": 0, "area_to_mass": 0.01}
    keys |= {"epoch": "2031-01-01", "hold_altitude": (398, 402), "burn_every": 30}
    day = sweep.orbit(**keys, days=900).hold_lost_day.item()
    assert day in range(210, 870, 30) and np.isfinite(sweep.orbit(**keys, days=day).hold_dv)
    assert np.isnan(sweep.orbit(**keys, days=day + 30).hold_dv)


def test_a_limit_that_leaves_it_to_crash(cli):
    out = words(cli(f"orbit {FLAGS.replace('--i 90', '--i 60')} --hold-i 5")[1])
    assert "Left alone it comes down, so give --hold-altitude too" in out


def test_a_clearance():
    alone, held = sweep.orbit(**POLAR), sweep.orbit(**POLAR, hold_clearance=25)
    assert alone.min_clearance < 20 and 25 <= held.min_clearance < 25.2
    assert 0 < held.hold_dv < sweep.orbit(**POLAR, hold_altitude=(36, 64)).hold_dv  # which clears every peak by 25 km


def test_a_clearance_holds_from_a_start_that_lacks_it_and_for_any_span():
    held = sweep.orbit(**POLAR | {"e": 0.02, "days": 40.37}, hold_clearance=25, burn_every=3.33)
    assert held.burn_day[0, 0] == 0 and 25 <= held.min_clearance < 25.2


def test_a_geostationary_plane(solutions):
    keys = {"body": "earth", "harmonics": "J2..J4+moon+sun", "epoch": "2026-04-10"}
    tilt = sweep.propagate(42164.17, 0, 0, 0, 0, days=[365], **keys).i.item()
    flags = "--body earth --harmonics J2..J4+moon+sun --epoch 2026-04-10 --a 42164.17 --e 0 --i 0 --raan 0"
    (got,) = solutions(f"{flags} --hold-i 0.05 --verify")
    assert got["hold_dv"] == pytest.approx(3074.66 * np.radians(tilt - 0.05), rel=0.01) == pytest.approx(47, abs=1)
    assert got["verify"]["hold_dv"] == pytest.approx(got["hold_dv"], rel=0.002)
    assert got["verify"]["kept"]["i"] == pytest.approx(0.05, abs=0.001)
    assert got["cautions"][0].startswith("East-west keeping is not counted")


def test_a_local_time_is_held_through_i():
    keys = SSO | {"harmonics": "J2+sun", "epoch": "2028-03-01", "years": 4}
    alone, held = sweep.orbit(**keys).squeeze(), sweep.orbit(**keys, hold_ltan=1).squeeze()
    assert alone.ltan_drift > 20 and 0.98 < held.ltan_drift <= 1
    assert (held.burn_a == held.a).all()
    sunk = np.radians(alone.i - alone.final_i).item()  # which the burns give back, but for what the window allows
    assert 0.5 < held.hold_dv / (1000 * np.sqrt(398600 / held.a) * sunk) < 1.05


@pytest.mark.parametrize("limit", [{"hold_altitude": (199, 201.1)}, {"hold_i": 1}])
def test_drag_is_made_up(tmp_path, limit):
    """Each second costs ½ ρ v² B, at 201 km where the cheapest plan stays. It ends 2 km lower, which is 1 m/s net."""
    body = ball_in_air(tmp_path)
    keys = {"body": body.pop("name"), **body, "altitude": 200, "e": 0, "i": 30, "days": 1000, "area_to_mass": 0.002}
    got = sweep.orbit(**keys, **limit, burn_every=5).squeeze()
    drag = 0.5 * 1e-11 * np.exp(-0.8 / 12) * 40000e6 / 3201 * 2.2 * 0.002 * 1000 * 86400
    assert got.hold_dv.item() == pytest.approx(drag - 0.5, rel=0.03) and got.lifetime_earliest == np.inf
    assert [got.hold_dv_least / 0.7, got.hold_dv_most / 1.3] == pytest.approx([got.hold_dv.item()] * 2, rel=0.03)


def test_a_high_orbit_is_made_round_if_that_is_cheaper():
    """The Earth's tide then has no hold on it. Riding the limit would take over 400 m/s."""
    keys = {"harmonics": "J2+earth", "altitude": 6000, "e": 0.1, "i": 70, "raan": 0, "argp": 40, "days": 730}
    got = sweep.orbit(**keys, hold_altitude=(3000, 18000), burn_every=14)
    assert 0 < got.hold_dv < 500 * np.sqrt(4902.8 / 7737.4) * 0.11 and got.min_altitude >= 3000


@pytest.mark.parametrize("i", [90, 178])
def test_flight_keeps_the_band_for_the_same_fuel(cli, i):
    flags = f"orbit {FLAGS} --altitude 100 --i {i} --hold-altitude 72 128 --verify"
    (got,) = json.loads(cli(f"{flags} --json")[1])["solutions"]
    flown, (low, high) = got["verify"], got["verify"]["kept"]["altitude"]
    assert (
        flown["hold_dv"] == pytest.approx(got["hold_dv"], rel=0.04)
        and flown["hold_dv"] != got["hold_dv"]
        and flown["agrees"]
    )
    assert (low, high) == pytest.approx((72, 128), abs=0.3) and flown["min_altitude"] > 70.5
    said = f"its impulses took {flown['hold_dv']:#.3g} m/s, and it kept altitude {low:.3g} to {round(high, 1):g} km"
    assert said in words(cli(flags)[1])


def test_flight_keeps_a_clearance(solutions):
    """The spacecraft is at one point of its orbit, so it can miss the closest pass."""
    (got,) = solutions(f"{FLAGS} --hold-clearance 25 --verify")
    assert 24.7 < got["verify"]["kept"]["clearance"] < 25.5


def test_flight_keeps_a_local_time(solutions):
    flags = "--body earth --harmonics J2+J2^2 --epoch 2028-03-01 --altitude 600 --e 0.001 --i 97.9 --ltan 22:30"
    (got,) = solutions(f"{flags} --days 200 --hold-ltan 2 --verify")
    assert got["hold_dv"] > 0 and got["verify"]["kept"]["ltan"] == pytest.approx(2, abs=0.1)


def test_the_exports_have_the_burns(cli):
    flags = f"orbit {FLAGS} --epoch 2024-01-01 --days 30 --hold-altitude 40 60 --burn-every 3.5"
    (got,) = json.loads(cli(f"{flags} --verify --json --export a.oem")[1])["solutions"]
    segments = [list(segment.states) for segment in OrbitEphemerisMessage.open("a.oem").segments]
    meetings = [(one[-1], two[0]) for one, two in pairwise(segments)]
    assert len(meetings) == 2 * len(got["burns"]) > 0
    assert all(a.epoch == b.epoch and abs(a.position - b.position).max() < 1e-4 for a, b in meetings)
    spent = 1000 * sum(np.linalg.norm(b.velocity - a.velocity) for a, b in meetings)
    assert spent == pytest.approx(got["verify"]["hold_dv"], rel=1e-4)

    cli(f"{flags} --export a.csv")
    table = pd.read_csv("a.csv").query("burn_dv > 0").rename(columns={"burn_dv": "dv"})
    np.testing.assert_allclose(table[list(got["burns"][0])], pd.DataFrame(got["burns"]), rtol=1e-7, atol=1e-9)
    assert "This file has the start, and not the burns" in words(cli(f"{flags} --export a.opm")[1])


def test_the_plot():
    question = read_question(POLAR | {"hold_altitude": (35, 65)})
    (solution,) = answer(question, Progress()).solutions
    panels = {panel.get_label(): panel for panel in histories("", solution, hold=question.hold).axes}
    burns = solution.held.burns
    stems = [segment[1].tolist() for segment in panels["burns"].collections[0].get_segments()]
    assert stems == [[burn.day, burn.dv] for burn in burns]
    assert [line.get_ydata()[0] for line in panels["periapsis"].lines[-2:]] == [35, 65]
    (jumps,) = (line.get_xydata() for line in panels["path"].lines if line.get_label() == "burns")
    sizes = np.linalg.norm(jumps[1::3] - jumps[::3], axis=1)
    np.testing.assert_allclose(500 * np.sqrt(4902.8 / 1787.4) * sizes, [burn.dv for burn in burns], rtol=1e-3)
    assert panels["path"].patches[-1].radius == pytest.approx(15 / 1787.4)


def test_the_cost_at_other_nodes(cli):
    out = words(cli(f"orbit {FLAGS.replace('--raan 0', '')} --days 40 --hold-altitude 35 65")[1])
    low, node = re.search(r"at other nodes it costs ([\d.]+) to [\d.]+ m/s, least with --raan (\d+)", out).groups()
    cost = sweep.orbit(**POLAR | {"raan": int(node), "days": 40}, hold_altitude=(35, 65)).hold_dv.item()
    assert float(low) == pytest.approx(cost, rel=0.005)


def test_burns_that_come_too_often_are_cautioned():
    keys = {"harmonics": "J2+earth", "period": 24, "e": 0.1, "i": 20, "raan": 0, "argp": 0, "days": 10}
    assert "Allow 3 days or more" in sweep.orbit(**keys, hold_i=5, burn_every=2).cautions.item()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--hold-altitude 65 35", "from 65 to 35 km is no band above the surface"),
        ("--hold-i 0", "hold_i: 0.0 should be greater than 0"),
        ("--burn-every 3", "--burn-every needs a limit to hold"),
        ("--hold-i 1 --burn-every 0.001", "make 84,000 burn days; the limit is 3,000"),
        ("--hold-i 1 --days 20000", "--hold-i: 20000 days are too many"),
        ("--hold-clearance 5 --body mars --harmonics J2", "--hold-clearance: "),
    ],
)
def test_refusals(cli, flags, message):
    status, _, err = cli(f"orbit {FLAGS} {flags}")
    assert status == 2 and message in words(err) and not Path("outputs").exists()
