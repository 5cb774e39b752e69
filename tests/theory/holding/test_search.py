"""The search for a plan: that it finds the least, says when it has not, and never blames the orbit for its solver."""

from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest

import sweep
from sweep.theory.holding import highs, search
from tests.helpers import ball_in_air

LUNAR = {"body": "moon", "harmonics": "10x10+earth", "epoch": "2029-06-01", "solve": {"days": 180}}
LUNAR["grid"] = {"altitude": 60, "e": 0, "i": 82, "raan": 0, "argp": 0}
LOW = {"body": "earth", "harmonics": "J2+J3+drag", "epoch": "2034-01-01", "solve": {"days": 120}}
LOW |= {"grid": {"altitude": 280, "e": 0, "i": 51, "raan": 0, "argp": 0}, "spacecraft": {"area_to_mass": 0.01}}
LOW_FLAGS = (
    "--body earth --harmonics J2+J3+drag --altitude 280 --e 0 --i 51 --raan 0 --argp 0 --epoch 2034-01-01 --days 120 "
    "--area-to-mass 0.01 --hold-altitude 150 380"
)

# In J2 alone e stays as it is, so one burn on day 0 must bring a e down to 10 km, for ½ v Δe.
ONE_BURN = {"body": "moon", "harmonics": "J2", "solve": {"days": 30}}
ONE_BURN["grid"] = {"altitude": 100, "e": 0.02, "i": 50, "raan": 0, "argp": 0}
ITS_COST = 500 * np.sqrt(4902.8 / 1837.4) * (0.02 - 10 / 1837.4)

pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year")


def held(keys, *band, **others):
    keys = keys | {"hold": {"altitude": band, **others}, "output": {"variables": ["hold_burns", "hold_unconverged"]}}
    return sweep.evaluate(keys).compute(scheduler="synchronous").squeeze()


def test_a_lower_floor_in_the_air_costs_no_more():
    costs = [held(LOW, low, 380) for low in (160, 150, 100)]
    assert not any(each.hold_unconverged for each in costs)
    assert max(each.hold_dv for each in costs[1:]) < 1.005 * costs[0].hold_dv


def test_a_side_of_the_band_that_is_never_reached_changes_nothing():
    assert held(LUNAR, 35, 260).hold_dv == pytest.approx(held(LUNAR, 35, 85).hold_dv.item(), rel=1e-6)


def test_the_cheapest_way_down_is_one_climb_and_a_fall_through_several_scale_heights(tmp_path):
    """In exponential air, exp(h/H) falls at the steady rate ρ₀ B √(GM a) / H. So the height is known from which the
    orbit just reaches its floor on the last day, and a climb costs ½ n Δa."""
    body, days, a = ball_in_air(tmp_path), 2000, 3220
    keys = {"body": body, "harmonics": "J2+drag", "solve": {"days": days}, "spacecraft": {"area_to_mass": 0.02}}
    keys["grid"] = {"altitude": 200, "e": 0, "i": 30, "raan": 0, "argp": 0}
    rate = 1e-11 * 2.2 * 0.02 * 1000 * np.sqrt(40000 * a) * 86400 / 12
    climb = 12 * np.log(np.exp(-30 / 12) + rate * days)
    found = held(keys, 170, 300, every=40)
    assert found.hold_dv == pytest.approx(500 * np.sqrt(40000 / (3200 + climb / 2) ** 3) * climb, rel=0.01)
    assert not found.hold_unconverged


def test_a_burn_on_day_0_is_counted():
    found = held(ONE_BURN, 90, 110)
    assert found.hold_burns == 1 and found.hold_dv == pytest.approx(ITS_COST, rel=0.01)


def test_a_fallback_says_so(solutions, monkeypatch):
    monkeypatch.setattr(search, "_MOST_ROUNDS", 1)
    (found,) = solutions(LOW_FLAGS)
    assert found["hold_unconverged"] is True and "m/s or less" in found["verdict"]
    assert found["min_altitude"] >= 150 and found["max_altitude"] <= 380
    assert held(LOW, 150, 380).hold_unconverged
    keys = LOW["grid"] | {"body": "earth", "harmonics": "J2+J3+drag", "epoch": "2034-01-01", "days": 120}
    assert "only a fallback" in sweep.orbit(**keys, area_to_mass=0.01, hold_altitude=(150, 380)).held


def test_a_search_that_gives_up_does_not_say_that_there_is_no_plan(monkeypatch):
    monkeypatch.setattr(search, "_MOST_ROUNDS", 0)
    keys = {"body": "earth", "harmonics": "J2+moon+sun", "epoch": "2026-04-10", "days": 100}
    found = sweep.orbit(**keys, a=42164, e=0, i=0, raan=0, argp=0, hold_i=0.005, burn_every=50)
    assert found.hold_unconverged and "NO PLAN was found" in found.held and "CANNOT" not in found.held


def users_own_program(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize(("before", "after"), [(3, 3), (None, 3), (1, 1)])
def test_highspy_is_shared_with_the_user(before, after):
    def notebook():
        assert before is None or users_own_program(before)
        assert held(ONE_BURN, 90, 110).hold_dv == pytest.approx(ITS_COST, rel=0.01)
        assert users_own_program(after)
        highspy.Highs.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as thread:  # HiGHS has a scheduler for each thread, so this one starts with none
        thread.submit(notebook).result()


def test_a_solver_that_fails_is_tried_again_and_then_blamed(monkeypatch, cli):
    run, failures = highs.LinearProgram._run, [highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnknown]
    monkeypatch.setattr(highs.LinearProgram, "_run", lambda self: failures.pop() if failures else run(self))
    assert held(ONE_BURN, 90, 110).hold_dv == pytest.approx(ITS_COST, rel=0.01) and not failures

    monkeypatch.setattr(highs.LinearProgram, "_run", lambda _: highspy.HighsModelStatus.kSolveError)
    with pytest.raises(sweep.RunError, match=r"HiGHS .* 'Solve error'"):
        held(ONE_BURN, 90, 110)
    monkeypatch.delenv("SWEEP_DEBUG")
    status, out, err = cli("orbit --harmonics J2 --altitude 100 --e 0.02 --i 50 --days 30 --hold-altitude 90 110")
    assert status and "HiGHS" in err and "Traceback" not in err and "CANNOT" not in out
