"""Doubtful designs get the right caution, sound ones get none, and the sizes in them are near the truth."""

import re

import numpy as np
import pytest

import sweep
from sweep.design import sizes
from sweep.maps import draw_map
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
        ("--harmonics J2..J100+earth --altitude 100 --e 0 --i 5 --days 365", ["terrain", "swing"]),
        ("--harmonics J2..J200+earth --altitude 9 --e 0 --i 86", ["swing", "terrain"]),
        ("--body earth --harmonics J2..J6+J2^2 --a 26553.57 --e 0.737 --i 63.44 --argp 270", ["+sun", "+moon"]),
        ("--body earth --harmonics J2 --altitude 300 --e 0 --i 51", ["Drag"]),
        ("--body mars --harmonics J2..J6 --altitude 150 --e 0 --i 93", ["Drag"]),
        ("--body earth --harmonics 4x4 --a 42164 --e 0 --i 1", ["Sun", "Moon", "1:1 resonance"]),
        ("--body earth --harmonics J2+moon+sun --a 26553.57 --e 0.737 --i 63.44 --argp 270", ["epoch", "epoch"]),
        ("--harmonics J2+earth+sun --a 16000 --i 56 --frozen --argp 90 --epoch 2028-03-01", ["flight"]),
        ("--body venus --harmonics J2..J6+sun --altitude 160 --e 0 --i 85", ["Drag"]),
        ("--body earth --harmonics J2+moon+sun --a 26553.57 --e 0.737 --i 63.44 --argp 270 --epoch 2028-03-01", []),
        ("--harmonics 8x8+earth+sun --a 6142 --i 52 --raan 0 --frozen --argp 90 --epoch 2028-03-01", []),
        ("--harmonics 50x50+earth --altitude 100 --i 86 --raan 0 --frozen --days 365", []),
        ("--harmonics J2..J100+earth --altitude 100 --i 27 --frozen", []),
        ("--harmonics J2..J50+earth --altitude 500 --i 30 --frozen", []),
        ("--body earth --harmonics J2..J21+J2^2 --frozen --sun-sync --repeat 233/16 --days 1826", []),
        ("--body mars --harmonics J2..J6+J2^2 --altitude 400 --frozen --sun-sync", []),
    ],
)
def test_each_design_gets_its_own_cautions(solutions, flags, words):
    cautions = next(each for each in solutions(flags) if each["stable"] is not False)["cautions"]
    assert len(cautions) == len(words) and all(map(str.__contains__, cautions, words)), cautions


def test_the_text_puts_them_beside_the_verdict(cli):
    out = cli("orbit --harmonics 8x8+earth --a 6142 --i 52 --raan 0 --frozen --days 100")[1]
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
    terms = sizes.turning_terms(sweep.load_body("moon"), model_of("moon", "J2"), only_left_out=False)
    assert 1837.4 * (1 - sizes.swing(terms, *start)[0].item()) - 1737.4 == pytest.approx(lowest, abs=10)


def test_a_start_off_the_mean_inclination_counts(solutions):
    flags = "--harmonics 50x50+earth --altitude 80 --i 86 --frozen --raan"
    for raan, falls in ((0, False), (90, True)):
        assert solutions(f"{flags} {raan} --days 700")[0]["survives"] != falls
        assert any("swing" in caution for caution in solutions(f"{flags} {raan}")[0]["cautions"]) == falls


def test_the_tides_sizes_are_its_greatest_rates():
    model, a, e = model_of("moon", "earth"), np.array([6000.0]), np.array([0.5])
    e_dot = sweep.rates(a, e, 90, argp=45, harmonics="earth").e_dot
    assert sizes.tidal_push(model, model.tide, a, e) == pytest.approx(e_dot)
    node = sweep.rates(a, 0, 180, harmonics="earth").raan_dot
    assert np.degrees(sizes.tidal_rate(model, model.tide, a)) == pytest.approx(node)


@pytest.mark.parametrize("e", [0, 0.02, 0.7])
def test_the_decay_is_the_work_of_drag_round_the_orbit(e):
    earth, a = sweep.load_body("earth"), (6378.137 + 420) / (1 - e)
    r = a * (1 - e * np.cos(np.linspace(0, 2 * np.pi, 20000, endpoint=False)))
    density = 2.803e-12 * np.exp((400 - (r - 6378.137)) / 59.5) * 1e9  # kg/km³, near 400 km in the 1976 standard
    speed = np.sqrt(398600.4415 * (2 / r - 1 / a))
    expected = np.mean(a * a / 398600.4415 * density * 0.02e-6 * speed**3 * r / a) * 86400
    assert sizes.decay(earth, model_of(earth, "J2"), np.array([a]), np.array([e])) == pytest.approx(expected, rel=0.1)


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
