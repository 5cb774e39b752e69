"""What is said when there is no answer, or when an input looks like a slip."""

import re

import numpy as np
import pytest

import sweep
from tests.helpers import solved


def ranges(text, name):
    listed = re.search(rf", {name} of about (.*?)(°| km)? would work", text)[1]
    return [[float(end) for end in span.split(" to ")] for span in listed.split(", ")]


@pytest.mark.parametrize(
    ("body", "harmonics", "altitude", "i"), [("earth", "J2..J53", 752.845, 63.435), ("moon", "J2..J50+earth", 100, 62)]
)
def test_a_range_that_would_work_does_so_throughout(cli, body, harmonics, altitude, i):
    out = cli(f"orbit --body {body} --harmonics {harmonics} --altitude {altitude} --i {i} --frozen --full")[1]
    for name, refused in (("i", i), ("altitude", altitude)):
        for span in ranges(out, name):
            assert not span[0] <= refused <= span[-1]
            axes = {"altitude": altitude, "i": i, name: np.unique(np.linspace(span[0], span[-1], 3000))}
            assert solved(body, harmonics, "frozen_e", **axes).frozen_count.min() > 0
    every = solved(body, harmonics, "frozen_e", altitude=altitude, i=np.linspace(0, 180, 9001)).frozen_count
    assert sum(span[-1] - span[0] for span in ranges(out, "i")) == pytest.approx(180 * (every > 0).mean(), abs=1)


@pytest.mark.parametrize(
    ("kept", "given", "count"),
    [
        ("--harmonics J2..J50+earth --frozen", {"--altitude": 100, "--i": 62}, 2),
        ("--frozen", {"--a": 1837.4, "--i": 62}, 2),
        ("--harmonics J2 --sun-sync", {"--period": 3, "--e": 0}, 1),
        ("--body earth --harmonics J2 --sun-sync", {"--altitude": 6200, "--e": 0.01}, 2),
    ],
)
def test_the_nearest_that_works_can_be_typed_and_a_step_back_fails(cli, solutions, kept, given, count):
    def typed(flags):
        return " ".join(f"{flag} {value}" for flag, value in flags.items())

    out = cli(f"orbit {kept} {typed(given)}")[1]
    sentence = " ".join(out.partition("The nearest")[2].partition("More")[0].split())
    offers, forces = (
        re.findall(r"(--\w+) ([\d.]*\d)(?=[,.](?: |$))", sentence),
        re.findall(r"--harmonics \S+\w", sentence),
    )
    assert len(offers) == count and len(out.splitlines()) <= 7
    for flag, value in offers:
        assert solutions(f"{kept} {' '.join(forces)} {typed(given | {flag: value})}")
        assert not solutions(
            f"{kept} {' '.join(forces)} {typed(given | {flag: 0.8 * float(value) + 0.2 * given[flag]})}"
        )


def test_apsides_that_do_not_work_are_answered_with_a_and_e(cli, solutions):
    flags = "--harmonics J2 --sun-sync"
    out = cli(f"orbit {flags} --periapsis 300 --apoapsis 500")[1]
    assert solutions(f"{flags} {re.search(r'works has (--altitude .*)[.]', out)[1]}")


@pytest.mark.parametrize("harmonics", ["J2", "J2..J53"])
def test_an_underground_root_is_named(cli, harmonics):
    out = cli(f"orbit --body earth --harmonics {harmonics} --e 0.2 --i 98.6 --sun-sync --full")[1]
    a = 8000 * (sweep.rates(8000, 0.2, 98.6, body="earth").raan_dot * 365.2422 / 360) ** (2 / 7)
    assert float(re.search(r"underground, (\S+) km", out)[1]) == pytest.approx(6378.137 - 0.8 * a, abs=5)


def test_the_other_side_is_pointed_to(cli):
    assert "other side" in cli("orbit --body earth --harmonics J2+J3 --altitude 700 --i 98 --frozen --argp 270")[1]


def test_a_repeat_is_put_in_lowest_terms(cli, solutions):
    flags = "--body earth --harmonics J2 --e 0 --i 98 --repeat"
    assert "29/2 in lowest terms: a 2-day repeat" in cli(f"orbit {flags} 232/16")[2]
    assert solutions(f"{flags} 232/16")[0]["repeat"] == {"revs": 29, "days": 2}
    assert "did you mean 233/16" in cli(f"orbit {flags} 16/233")[2]
    assert "note" not in cli(f"orbit {flags} 233/16")[2] + cli(f"orbit {flags} 1/2")[2]


@pytest.mark.parametrize(
    ("flag", "hint"),
    [("--frozn", "'--frozen'"), ("--sunsync", "'--sun-sync'"), ("--harm", "'--harmonics'"), ("--drag", "--help")],
)
def test_only_a_close_flag_is_suggested(cli, flag, hint):
    assert hint in cli(f"orbit --harmonics J2 {flag}")[2]


def test_c20_comes_with_its_sign():
    with pytest.raises(sweep.InputError, match="J2 = −C20"):
        sweep.load_body("moon", coefficients={"C20": -2e-4})


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("stop = 180, step = 15", "stop = 3.14159, num = 13", "i = 3.14159 looks like radians"),
        ("raan = [0, 45]", "raan = [0.1745329, 1.500983]", "that would be 86"),
        ('"moon"', '{ name = "moon", spin = 2.6617e-6 }', "write 13.176"),
        ('"moon"', '{ name = "moon", year = 31558149.76 }', "write 365.256"),
        ('"moon"', '{ name = "moon", year = 1 }', "write 365.25"),
        ("start = 50, stop = 150, step = 50", "start = 0, stop = 50000, num = 3", "in metres? Lengths are in km: 50"),
        ("start = 50, stop = 150, step = 50", "start = 10000, stop = 20000, num = 3", "in metres"),
        ("{ start = 50, stop = 150, step = 50 }", "[800, 1,200]", "write 1200"),
        ("raan = [0, 45]", "raan = [0, 27,5]", "write 27.5"),
    ],
)
def test_a_likely_slip_is_noted(grid_file, old, new, words):
    assert words in sweep.evaluate(grid_file(old, new)).notes


@pytest.mark.parametrize("i", ["[0,180]", "[0, 1, 2, 3]", "{ start = 0, stop = 2.5, step = 0.5 }", "0.5", "1"])
def test_small_angles_and_tight_lists_are_no_slips(grid_file, i):
    notes = sweep.evaluate(grid_file("{ start = 0, stop = 180, step = 15 }", i)).notes
    assert "radians" not in notes and "two numbers" not in notes


def test_an_e_that_is_too_high_for_its_apoapsis_is_told_the_limit(cli, solutions):
    assert (
        "With this apoapsis, e must be under 0.0279736" in cli("orbit --harmonics J2 --apoapsis 100 --e 0.5 --i 9")[2]
    )
    (grazing,) = solutions("--harmonics J2 --apoapsis 100 --e 0.02797 --i 9")
    assert grazing["periapsis_altitude"] == pytest.approx(0, abs=0.02)


@pytest.mark.parametrize(("a", "is_asked"), [(185_000, False), (2_000_000, False), (7_000_000, True)])
def test_metres_are_suggested_only_if_they_make_an_orbit(cli, a, is_asked):
    assert ("Is it in metres" in cli(f"orbit --body earth --harmonics J2 --a {a} --e 0 --i 9")[2]) == is_asked


@pytest.mark.parametrize(
    ("flags", "cure"),
    [("--periapsis 600 --apoapsis 20000", "change two of them"), ("--e 0 --repeat 3/1", "change the repeat")],
)
def test_if_no_one_change_helps_a_repeat_is_named_only_if_there_is_one(cli, flags, cure):
    assert f"Drop a condition, or {cure}." in cli(f"orbit --body earth --harmonics J2 --sun-sync {flags}")[1]
