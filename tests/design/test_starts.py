import numpy as np
import pytest

import sweep
from sweep.theory import follow
from tests.helpers import model_of, reference

GUIDE = {"harmonics": "50x50+earth", "altitude": 100, "i": 86, "frozen": True, "raan": 90, "days": 365}
LANDSAT = {"body": "earth", "frozen": True, "sun_sync": True, "repeat": "233/16", "epoch": "2028-03-01"}
NAMES = ("x", "y", "z", "vx", "vy", "vz")


def test_a_tuned_start_keeps_its_height_and_an_untuned_one_says_so():
    untuned, tuned = (sweep.orbit(**GUIDE, tune=tune).sel(solution=1) for tune in (None, True))
    assert not untuned.tuned and untuned.min_altitude < 30 and "Add `tune`" in untuned.advice.item()
    assert tuned.tuned and tuned.min_altitude > 50 and tuned.wander < untuned.wander / 2 and not tuned.advice.item()
    assert (tuned.e, tuned.i) == (untuned.e, untuned.i) and untuned.start_i == 86 != tuned.start_i
    start = [tuned[f"start_{name}"].item() for name in ("a", "e", "i", "raan", "argp", "mean_anomaly")]
    assert sweep.to_state(*start, harmonics="50x50+earth") == pytest.approx([tuned[name].item() for name in NAMES])


def test_tuning_is_advised_only_where_it_would_matter():
    assert sweep.orbit(**GUIDE | {"days": None}).advice.item()
    assert not sweep.orbit(body="earth", harmonics="J2+J3", altitude=800, i=98, frozen=True).advice.item()


def test_a_start_that_would_crash_is_tuned_by_default_on_a_date(solutions):
    row = reference("tuned")[0]
    flags = f"--harmonics {row['harmonics']} --a {row['a']} --i {row['i']} --frozen --argp 90 --raan 0 --days 1826"
    flags += " --epoch 2028-01-01T00:00TDB"
    tuned, untuned = (max(solutions(flags + more), key=lambda x: x["mean"]["e"]) for more in ("", " --no-tune"))
    assert tuned["min_altitude"] == pytest.approx(row["min_altitude"], abs=10) and not untuned["survives"]
    assert (tuned["wander"], untuned["wander"]) == pytest.approx((row["wander"], row["untuned_wander"]), rel=0.003)
    start = [tuned["start"][name] for name in ("a", "e", "i", "raan", "argp")]
    last = sweep.propagate(*start, days=1826, harmonics=row["harmonics"], epoch=row["epoch"]).squeeze()
    for name in ("e", "i", "raan", "argp", "ltan"):
        assert tuned["final"][name] == pytest.approx(last[name].item() % 360, abs=0.01)
    assert untuned["final"] is None
    # A relay is frozen against the Earth's plane, which is 6.7° from the equator. That is what tuning finds.
    assert tuned["earth_plane"] == pytest.approx({"i": row["i"], "argp": 90}, abs=2.5)


def test_failure_is_not_passed_off(monkeypatch):
    monkeypatch.setattr("sweep.theory.evolution.least_squares._MOST_STEPS", 1)
    result = sweep.orbit(**GUIDE | {"harmonics": "9x9+earth", "altitude": 200, "i": 50, "days": 60}, tune=True)
    assert not result.tuned.any() and "Tuning failed" in result.cautions[0].item()
    assert (result.start_e == result.e).all()


def test_designs_that_the_real_sky_undoes_come_last_and_say_so():
    wish = {"period": 12, "periapsis": 800, "frozen": True, "argp": 90, "epoch": "2028-03-01", "days": 1826}
    result = sweep.orbit(harmonics="8x8+earth+sun", **wish)
    assert result.i.values == pytest.approx([52.1, 127.9, 0, 180], abs=0.1)
    assert ["leaves its design" in text for text in result.cautions.values] == [False, False, True, True]


def test_a_tuned_sun_synchronous_orbit_holds_its_local_time():
    forces = {"harmonics": "J2..J9+J2^2+moon+sun+tides"}
    drifts = []
    for tune in (False, True):
        found = sweep.orbit(**LANDSAT, **forces, ltdn="10:30", days=1826, tune=tune).sel(solution=1)
        start = [found[f"start_{name}"].item() for name in ("a", "e", "i", "raan", "argp")]
        ltan = sweep.propagate(*start, days=np.arange(0, 1827, 11), body="earth", epoch="2028-03-01", **forces).ltan
        assert found.ltan == pytest.approx(22.5) and ltan[0] == pytest.approx(22.5)
        drifts.append(abs(ltan - 22.5).max())
    assert drifts[1] < 0.35 * drifts[0]


@pytest.mark.parametrize(("tune", "least", "most"), [(True, 0, 0.05), (False, 2, 20)])
def test_a_tuned_repeat_closes_in_flight(tune, least, most):
    """The crossings of the equator are found here from `sweep.fly` alone."""
    model = model_of("moon", "20x20+earth")
    found = sweep.orbit(harmonics=model.label, repeat=328, i=86, frozen=True, raan=40, days=60, tune=tune).sel(
        solution=1
    )
    days = np.r_[np.arange(0, 0.1, 2e-5), np.arange(27, 27.6, 2e-5)]
    flown = sweep.fly(*(found[name].item() for name in NAMES), days=days, harmonics=model.label)
    z, longitude = flown.z.values, np.arctan2(flown.y, flown.x).values - np.radians(model.spin * days)
    rising = np.flatnonzero((z[:-1] < 0) & (z[1:] >= 0) & (np.diff(days) < 1))
    crossings = longitude[rising] + np.diff(longitude)[rising] * z[rising] / (z[rising] - z[rising + 1])
    later = crossings[days[rising] > 1]
    miss = abs(np.angle(np.exp(1j * (later - crossings[0])))).min() * model.surface
    assert least <= miss < most
    assert not tune or abs(found.track_gap) < 0.01


def test_a_start_is_evolved_once_for_all_that_watch_it(monkeypatch):
    """Keeping follows another orbit: the one with burns."""
    calls, evolve = [], follow.evolve
    monkeypatch.setattr(follow, "evolve", lambda *given, **keys: calls.append(given) or evolve(*given, **keys))
    keys = {"altitude": 100, "i": 86, "raan": 0, "frozen": True, "epoch": "2028-03-01", "days": 40, "tune": False}
    found = sweep.orbit(harmonics="8x8+earth", **keys)
    assert {"lifetime", "min_clearance", "max_eclipse", "wander", "final_e"} <= {*found}
    assert len(calls) == found.sizes["solution"] == 1


@pytest.mark.filterwarnings("error")
def test_closing_a_track_gives_up_when_it_would_go_underground():
    keys = {"repeat": 14, "altitude": 200, "e": 0.05, "epoch": "2028-03-01", "ltdn": "10:30", "argp": 90}
    assert "Tuning failed" in "".join(sweep.orbit(**keys, days=0.01).cautions.values)
