"""Doubtful designs get the right caution, sound ones get none, and the sizes in them are near the truth."""

import re

import numpy as np
import pytest

import sweep
from sweep.maps import draw_map
from sweep.trust import omitted, outcomes
from tests.figures import words
from tests.helpers import model_of, solved


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--harmonics 8x8+earth --a 6142 --i 52 --raan 0 --frozen --argp 90", ["obliquity"]),
        ("--harmonics J2..J9 --altitude 1500 --i 30 --frozen", ["Add +earth"]),
        ("--harmonics J2+earth --a 16000 --i 56 --frozen --argp 90", ["too long for averaging", "obliquity"]),
        ("--harmonics J2..J9+earth --altitude 100 --i 90 --frozen", ["degree is too low"]),
        ("--harmonics 50x50+earth --altitude 50 --i 86 --raan 0 --frozen", ["degree", "down to about the surface"]),
        ("--harmonics J2..J100+earth --altitude 100 --e 0 --i 5 --days 365", ["terrain", "swing", "sunlight"]),
        ("--harmonics J2..J200+earth --altitude 9 --e 0 --i 86", ["swing", "terrain"]),
        (
            "--body earth --harmonics J2..J6+J2^2 --a 26553.57 --e 0.737 --i 63.44 --argp 270",
            ["+sun", "+moon", "2:1 res"],
        ),
        ("--body earth --harmonics J2 --altitude 300 --e 0 --i 51", ["Drag"]),
        ("--body mars --harmonics J2..J6 --altitude 150 --e 0 --i 93", ["gmm3_120_sha.tab", "Drag"]),
        ("--body earth --harmonics 4x4 --a 42164 --e 0 --i 1", ["Sun", "Moon", "1:1 resonance"]),
        (
            "--body earth --harmonics J2+moon+sun --a 26553.57 --e 0.737 --i 63.44 --argp 270",
            ["epoch", "epoch", "2:1 res"],
        ),
        ("--harmonics J2+earth+sun --a 16000 --i 56 --frozen --argp 90 --epoch 2028-03-01", ["flight"]),
        ("--body venus --harmonics J2..J6+sun --altitude 160 --e 0 --i 85", ["shgj180u.a01", "Drag"]),
        ("--body mercury --harmonics J2..J6+sun --altitude 400 --e 0 --i 85", ["jgmess_160a_sha.tab"]),
        ("--body mars --harmonics J2..J6+J2^2 --altitude 400 --frozen --sun-sync", ["--field"]),
        ("--body earth --harmonics J2+moon+sun --a 42164 --e 0 --i 0 --epoch 2028-03-01", ["Add 4x4"]),
        ("--body earth --harmonics J2+moon+sun --a 26560 --e 0 --i 55 --epoch 2028-03-01", ["2:1 resonance"]),
        ("--body earth --harmonics J2+moon+sun --a 90000 --e 0.85 --i 25 --epoch 2028-03-01", ["43% of the way"]),
        ("--body earth --harmonics J2+moon+sun --a 29600 --e 0.737 --i 63.44 --argp 270 --epoch 2028-03-01", []),
        ("--harmonics 8x8+earth+sun --a 6142 --i 52 --raan 0 --frozen --argp 90 --epoch 2028-03-01", []),
        ("--harmonics 50x50+earth --altitude 100 --i 86 --raan 0 --frozen --days 365", []),
        ("--harmonics J2..J100+earth --altitude 100 --i 27 --frozen", []),
        ("--harmonics J2..J50+earth --altitude 500 --i 30 --frozen", []),
        ("--body earth --harmonics J2..J21+J2^2 --frozen --sun-sync --repeat 233/16 --days 1826", []),
        ("--body mars --harmonics J2..J6+J2^2 --altitude 1300 --frozen --sun-sync", []),
    ],
)
def test_each_design_gets_its_own_cautions(solutions, flags, words):
    cautions = next(each for each in solutions(flags) if each["stable"] is not False)["cautions"]
    assert len(cautions) == len(words) and all(map(str.__contains__, cautions, words)), cautions


def test_the_text_puts_them_beside_the_verdict(cli):
    out = cli("orbit --harmonics 8x8+earth --a 6142 --i 52 --raan 0 --frozen --days 100 --full")[1]
    assert out.index("Caution for #") < out.index("Mean elements")
    assert re.search(r"stable .* yes \(see caution\)", out) and "survives (see caution)" in out
    assert "aution" not in cli("orbit --harmonics J2..J50+earth --altitude 500 --i 30 --frozen")[1]


def test_where_averaging_has_failed_there_is_no_solution(cli, solutions):
    out = cli("orbit --harmonics J2..J9+earth --i 100 --frozen --sun-sync")[1]
    assert "0 solutions" in out and "a = 61,505 km" in out and "averaging fails" in out
    assert "mean nothing" in solutions("--harmonics J2+earth --a 45000 --e 0 --i 30")[0]["cautions"][0]
    counts = solved("moon", "J2+earth", "frozen_e", a=[15000, 25000, 40000], i=60).frozen_count
    assert counts.values.ravel().tolist() == [3, 1, 0]  # the eccentric pair reaches out too far first
    assert solved("moon", "J2+earth", "frozen_sun_sync_i", a=50000).frozen_sun_sync_count.item() == 0


def test_the_degree_that_is_named_is_enough(solutions):
    flags = "+earth --altitude 150 --i 88 --frozen"
    (low,), (full,) = solutions(f"--harmonics J2..J9{flags}"), solutions(f"--harmonics J2..J200{flags}")
    (named,) = solutions("--harmonics " + re.search(r"Add (J2\S+)", low["cautions"][0])[1] + flags)
    assert not named["cautions"] and named["periapsis_altitude"] == pytest.approx(full["periapsis_altitude"], abs=8)
    said = float(re.search(r"by about (\S+) km", low["cautions"][0])[1])
    assert said == pytest.approx(abs(low["periapsis_altitude"] - full["periapsis_altitude"]), rel=0.6)


@pytest.mark.parametrize(("i", "raan"), [(27, 0), (50, 120), (76, 200)])
def test_the_swing_is_that_of_the_evolution(i, raan):
    frozen = solved("moon", "J2..J30+earth", "frozen_e", altitude=100, i=i).isel(root=0).squeeze()
    start = np.array([[1837.4], [frozen.frozen_e], [i], [raan], [frozen.frozen_argp]])
    lowest = sweep.propagate(*start, days=[700], harmonics="30x30+earth").min_altitude.item()
    terms = omitted.turning_terms(sweep.load_body("moon"), model_of("moon", "J2"), only_left_out=False)
    assert 1837.4 * (1 - omitted.swing(terms, *start)[0].item()) - 1737.4 == pytest.approx(lowest, abs=10)


def test_a_start_off_the_mean_inclination_counts(solutions):
    flags = "--harmonics 50x50+earth --altitude 80 --i 86 --frozen --raan"
    for raan, falls in ((0, False), (90, True)):
        assert solutions(f"{flags} {raan} --days 700")[0]["survives"] != falls
        assert any("swing" in caution for caution in solutions(f"{flags} {raan}")[0]["cautions"]) == falls


def test_the_tides_sizes_are_its_greatest_rates():
    model, a, e = model_of("moon", "earth"), np.array([6000.0]), np.array([0.5])
    e_dot = sweep.rates(a, e, 90, argp=45, harmonics="earth").e_dot
    assert omitted.tidal_push(model, model.tide, a, e) == pytest.approx(e_dot)
    node = sweep.rates(a, 0, 180, harmonics="earth").raan_dot
    assert np.degrees(omitted.tidal_rate(model, model.tide, a)) == pytest.approx(node)


@pytest.mark.parametrize("e", [0, 0.02, 0.7])
def test_the_decay_is_the_work_of_drag_round_the_orbit(e):
    earth, a = sweep.load_body("earth"), (6378.137 + 420) / (1 - e)
    r = a * (1 - e * np.cos(np.linspace(0, 2 * np.pi, 20000, endpoint=False)))
    density = 2.803e-12 * np.exp((400 - (r - 6378.137)) / 59.5) * 1e9  # kg/km³, near 400 km in the 1976 standard
    speed = np.sqrt(398600.4415 * (2 / r - 1 / a))
    expected = np.mean(a * a / 398600.4415 * density * 0.02e-6 * speed**3 * r / a) * 86400
    assert omitted.decay(earth, model_of(earth, "J2"), *np.array([[a], [e], [0.02]])) == pytest.approx(
        expected, rel=0.1
    )


def test_a_run_says_them_once_and_shows_them_on_its_maps(caplog):
    keys = {"body": "moon", "harmonics": ["J2..J9", "J2..J9+earth"], "output": {"variables": "frozen_e"}}
    keys["grid"] = {"altitude": [3000, 4000], "i": [45, 50]}
    result, _ = sweep.evaluate(keys), sweep.evaluate(keys)
    assert "the pull of the Earth is left out (J2..J9: some orbits from 3,000 km up). Add +earth" in result.notes
    assert caplog.text.count("obliquity") == 1
    legend = words(draw_map(result.compute(), "frozen_e", {"harmonics": "J2..J9+earth"}))
    assert "obliquity" in legend and "pull of the Earth" not in legend
    sound = keys | {"body": "earth", "harmonics": "J2..J21", "grid": {"altitude": [700, 800], "i": [98, 99]}}
    assert sweep.evaluate(sound).notes == ""


def test_survivors_among_the_mountains_are_counted(tmp_path, caplog):
    axes = {"altitude": [5, 50], "e": 0, "i": [30, 60], "raan": 0, "argp": 0}
    keys = {"body": "moon", "harmonics": "J2", "grid": axes, "output": {"variables": ["lifetime", "min_altitude"]}}
    result = sweep.run(keys, tmp_path, maps=False)
    assert "2 survivors come below 10.8 km" in caplog.text
    assert "2 of these survivors" in words(draw_map(result, "lifetime", {}))


def test_with_errors_a_survivor_counts_if_it_or_its_5th_percentile_is_among_the_mountains(tmp_path, caplog):
    """At 5 km over a twentieth of the samples crash, at 15 they come to 7 km, and at 50 they stay clear."""
    axes = {"altitude": [5, 15, 50], "e": 0, "i": 30, "raan": 0, "argp": 0}
    sweep.run({"body": "moon", "harmonics": "J2", "grid": axes, "errors": {"a": 5}}, tmp_path, maps=False)
    assert "2 survivors come below 10.8 km" in caplog.text


def test_python_says_each_thing_once(caplog):
    for i in (50, 52):
        assert "Earth" in sweep.propagate(6142, 0.58, i, 0, 90, days=[100]).cautions
        sweep.rates([100, 200], 0, i)
        sweep.load_body("moon", year=3e7)
    said = ("default of J2", "pull of the Earth", "Every a is under the surface", "in seconds")
    assert [caplog.text.count(words) for words in said] == [1, 1, 1, 1]
    caplog.clear()
    assert sweep.propagate([1000, 7100], 0, 98, 0, 0, days=[100], body="earth", harmonics="J2").cautions == ""
    assert caplog.text == ""


def test_the_obliquity_is_weighed_as_the_part_of_the_tide_that_it_tilts(solutions):
    with_tide, without = (
        solutions(f"--harmonics {x} --a 3500 --e 0 --i 20")[0]["cautions"] for x in ("J2..J9+earth", "J2..J9")
    )
    tide, j2 = (abs(sweep.rates(3500, 0, 0, harmonics=x).raan_dot) for x in ("earth", "J2"))
    assert f"is {tide / j2:.0%} of" in without[0]
    assert f"is {np.sin(np.radians(13.4)) * tide / (tide + j2):.0%} of" in with_tide[0]


def test_a_fuller_field_ends_the_caution_about_the_built_in_one():
    own = sweep.load_body("mars", coefficients={"J2": 1.9566e-3})
    assert "stops at degree 6" in sweep.propagate(3800, 0, 93, 0, 0, days=[47], body="mars", harmonics="J2").cautions
    assert not sweep.propagate(3800, 0, 93, 0, 0, days=[47], body=own, harmonics="J2").cautions


def test_a_flight_that_disagrees_decides_the_verdict(cli, solutions):
    flags = "--body earth --harmonics J2+moon+sun --a 195000 --e 0.9 --i 25 --raan 0 --argp 0 --epoch 2028-03-01"
    (averaged,), (flown,) = solutions(f"{flags} --days 365"), solutions(f"{flags} --days 365 --verify")
    assert "of the way to the Moon" in averaged["cautions"][0] and "mean nothing" in averaged["cautions"][0]
    assert flown["verify"]["days"] == 365 and flown["verify"]["lifetime"] is None and not flown["verify"]["agrees"]
    assert flown["verify"]["min_altitude"] == pytest.approx(12588, abs=5) and "disagrees" in flown["cautions"][0]
    assert flown["verify"]["largest_difference"]["e"] < 1  # near the Moon, the flight has no mean ellipse
    out = " ".join(cli(f"orbit {flags} --days 365 --verify")[1].split())
    assert "Flies survives, above 12,588 km, in unaveraged flight" in out and "HITS" not in out


@pytest.mark.parametrize(
    ("flags", "agrees", "verdict"),
    [
        ("--harmonics 9x9+earth --altitude 20 --e 0 --i 10 --days 40", True, "It HITS the terrain"),
        ("--harmonics J2+earth --a 5000 --e 0.4 --i 60 --days 20", True, "It stays between"),
        ("--harmonics J2+earth --a 25000 --e 0.3 --i 20 --days 30", False, "It survives, above"),
        ("--harmonics J2+earth --a 45000 --e 0 --i 0 --days 100", False, "It ESCAPES"),
    ],
)
def test_when_a_flight_agrees(cli, solutions, flags, agrees, verdict):
    assert solutions(f"{flags} --verify")[0]["verify"]["agrees"] == agrees
    assert f"Verdict: {verdict}" in cli(f"orbit {flags} --verify --full")[1]


@pytest.mark.parametrize(
    ("body", "a", "i"), [("moon", 30000, 55), ("moon", 40000, 55), ("earth", 250000, 55), ("earth", 300000, 55)]
)
def test_a_grid_and_one_design_have_the_same_solutions_far_out(body, a, i):
    count = solved(body, "J2+J3", "frozen_e", a=a, i=i).frozen_count.item()
    assert count == sweep.orbit(body=body, harmonics="J2+J3", a=a, i=i, frozen=True).sizes["solution"]
    assert (count > 0) == (a in (30000, 250000))
    assert solved(body, "J2", "critical_i", a=a, e=0.01).critical_count.item() == (2 if count else 0)


def test_each_says_whether_its_rates_keep_the_node_of_a_local_time():
    keys = {"body": "moon", "harmonics": "J2+C22", "epoch": "2028-03-01"}
    grid = sweep.evaluate(keys | {"grid": {"altitude": 500, "e": 0, "i": 60, "ltan": "10:30"}})
    one = sweep.orbit(**keys, altitude=500, e=0, i=60, ltan="10:30")
    assert "keep the node" in grid.notes and "the rates have the node averaged out" in one.notes
    kept = sweep.orbit(**keys, altitude=500, e=0, i=60, raan=float(re.search(r"`raan` ([\d.]+\d)", one.notes)[1]))
    assert kept.raan_dot.item() == pytest.approx(float(grid.raan_dot.squeeze()), rel=1e-6)


def test_cautions_do_not_depend_on_the_order_of_the_orbits():
    a = np.array([30000] + [3000] * 7)
    said = {sweep.propagate(np.roll(a, k), 0, 30, 0, 0, days=[9], harmonics="J2+earth").cautions for k in range(8)}
    assert len(said) == 1 and "too long for averaging" in said.pop()


def test_a_resonance_is_among_the_cautions_whether_it_is_dropped_or_left_out():
    orbits, keys = ([9000, 12000, 15000, 26560, 30000, 33000, 36000], 0, 55, 0, 0), {"body": "earth", "days": [9]}
    with pytest.warns(sweep.ResonanceWarning):
        assert "Averaging drops the resonant terms" in sweep.propagate(*orbits, **keys, harmonics="4x4").cautions
    assert "near the 2:1 resonance" in sweep.propagate(*orbits, **keys, harmonics="J2").cautions
    grid = sweep.evaluate({"body": "earth", "harmonics": "J2", "grid": {"a": orbits[0], "e": 0, "i": 55}})
    assert "a resonance with the spin is left out (J2: near a = 26,560 km)" in grid.notes


def test_a_gap_that_was_not_measured_is_not_quoted():
    assert "survives. Trust the flight" in outcomes.flight_disagrees(np.inf, np.nan)
    assert "on day 3.0: periapsis differs by up to 12.5 km. Trust" in outcomes.flight_disagrees(3, 12.5)


@pytest.mark.parametrize(("name", "harmonics"), [("moon", "J2"), ("moon", "8x8"), ("earth", "J2"), ("mars", "J2")])
def test_the_quick_bound_on_the_swing_is_a_bound(name, harmonics):
    body, random = sweep.load_body(name), np.random.default_rng(0)
    terms = omitted.turning_terms(body, model_of(name, harmonics), True)
    e = 0.8 * random.random(60) ** 4
    a = terms.surface * (1 + 10 ** random.uniform(-2, 0.3, 60)) / (1 - e)
    highest_e, _ = omitted.swing(terms, a, e, *random.random((3, 60)) * [[180], [360], [360]])
    assert (highest_e - e < omitted.most_swing(terms, a, e) / 2).all()


def test_a_start_under_its_band_is_told_of_and_a_flight_that_hits_decides(solutions):
    flags = "--harmonics 20x20+earth --i 86 --raan 0 --argp 270 --hold-altitude 40 80 --days 10"
    (low,), (flown,) = (solutions(f"{flags} --periapsis 1 --apoapsis 119 {more}") for more in ("", "--verify"))
    assert low["min_altitude"] > 39 and "cannot tell" in low["verdict"].lower()
    assert any("periapsis 1 km up" in each for each in low["cautions"])
    assert flown["verify"]["terrain_lifetime"] < 0.1 and "hits the terrain" in flown["verdict"].lower()
    (inside,) = solutions(f"{flags} --periapsis 45 --apoapsis 75")
    assert not any("outside the limits" in each for each in inside["cautions"])
    for periapsis, is_told in (37, False), (28, True):  # a tenth under the band, and three tenths
        (under,) = solutions(f"{flags} --periapsis {periapsis} --apoapsis {120 - periapsis}")
        assert under["hold_dv"] > 0 and any("outside the limits" in each for each in under["cautions"]) == is_told


def test_the_suns_pull_on_a_local_time_is_sized_as_it_comes_out(solutions):
    flags = "--body earth --altitude 800 --e 0 --sun-sync --no-tune --ltan 15:00 --epoch 2029-03-01 --years 4"
    (without,), (real,) = (solutions(f"{flags} --harmonics J2+J2^2{more}") for more in ("", "+sun"))
    (said,) = re.findall(r"local time by up to (\d+) minutes", " ".join(without["cautions"]))
    assert float(said) == pytest.approx(real["ltan_drift"], rel=0.25) and "local time" not in str(real["cautions"])


def test_drag_that_is_left_out_is_weighed_in_the_air_of_its_date(solutions):
    flags = "--body earth --harmonics J2+moon+sun --altitude 450 --e 0 --i 51.6 --raan 0 --days 60 --epoch"
    (quiet,), (active,) = solutions(f"{flags} 2008-11-01"), solutions(f"{flags} 2001-11-01")
    (said,) = re.findall(r"by roughly (\d+) km a year", " ".join(active["cautions"]))
    forces = {"body": "earth", "harmonics": "J2+drag", "epoch": "2001-11-01", "area_to_mass": 0.01}
    a = sweep.propagate(6828.137, 0, 51.6, 0, 0, days=[0, 20], **forces).a
    assert float(said) == pytest.approx(float(a[0] - a[1]) * 365.25 / 20, rel=0.35) and not quiet["cautions"]


def test_a_far_orbit_that_only_just_lasts_is_doubted(solutions):
    flags = "--harmonics 8x8+earth+sun --periapsis 200 --apoapsis 15000 --i 150 --raan 70 --argp 130 --epoch 2029-03-01"
    (averaged,), (flown,) = (solutions(f"{flags} --days 200 {more}") for more in ("", "--method flight"))
    assert flown["min_altitude"] > 1.2 * averaged["min_altitude"] > 0
    assert any("too long for averaging" in each for each in averaged["cautions"])
