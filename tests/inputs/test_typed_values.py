import shlex

import numpy as np
import pytest

import sweep
from sweep.cli.arguments import parse
from sweep.design.asking.question import read_question
from sweep.inputs.local_times import decimal_hours_notes, read_local_time
from sweep.inputs.site import Site
from sweep.inputs.typed_numbers import read_number, read_numbers, read_typed_number, thousands_notes
from sweep.study.flags import keywords_in


@pytest.mark.parametrize(
    ("hours", "spellings"),
    [
        (10.5, ["10:30", "10h30", "10 h 30", "1030", 1030, "10:30 AM", "10:30:00", "10.5", 10.5, "10.30 a.m."]),
        (22.5, ["22:30", "10:30 pm", "10:30PM", "2230h", "22h30m", "10.30pm"]),
        (6, ["6", "06h", "6 am", "0600", "600", np.int64(6)]),
        (0.25, ["12:15 am", "0015"]),
        (12.25, ["12:15 pm"]),
        (10.3, ["10.30"]),
    ],
)
def test_times_of_day(hours, spellings):
    assert [read_local_time(each) for each in spellings] == [hours] * len(spellings)


@pytest.mark.parametrize("given", ["10:60", "1075", "25h", "13:00 am", "0 pm", "10,30", -1, 99, np.nan, True, None])
def test_what_is_no_time_of_day(given):
    with pytest.raises(sweep.InputError, match="not a time of day"):
        read_local_time(given)


def test_hours_that_look_like_a_clock_are_noted():
    for given in ("10.30", 10.3, np.array([6, 10.3, 13.45])):
        assert decimal_hours_notes("ltan", given) == [
            "ltan 10.30 is read as hours, which is 10:18. For 10:30, write it with a colon."
        ]
    assert not any(decimal_hours_notes("ltan", x) for x in ("10.5", "10:30", "1030", "6.00", np.arange(0, 1, 0.1)))


@pytest.mark.parametrize(
    "text",
    ["1 -2.5 3 4 5 6", "1, −2.5, 3, 4, 5, 6", "1,-2.5,3,4,5,6", "[1,-2.5,3] [4,5,6]", "(1; –25D-1; 3; 4; 5; 6)"],
)
def test_pasted_numbers(text):
    assert read_numbers(text) == [1, -2.5, 3, 4, 5, 6]


@pytest.mark.parametrize("text", ["7078,5 0 0 0 7", "7,07,000 0 0 7", "1,5; 2,5; 3,5"])
def test_a_comma_within_a_number_is_refused(text):
    with pytest.raises(sweep.InputError, match="not a comma"):
        read_numbers(text)


def test_an_axis_of_local_times_can_pass_midnight():
    def eclipses(ltan):
        grid = {"body": "earth", "harmonics": ["J2"], "epoch": 20280301, "solve": {"days": 1}}
        axes = {"altitude": [600, 700], "e": 0, "i": 98, "argp": 0, "ltan": ltan}
        return sweep.evaluate(grid | {"grid": axes, "output": {"variables": ["max_eclipse"]}}).compute()

    night = eclipses({"start": "10 pm", "stop": "02:00", "step": "1h"})
    assert night.ltan.values.tolist() == [22, 23, 0, 1, 2] and np.diff(night.raan) == pytest.approx(15)
    assert night.max_eclipse.sel(ltan=1).values.ravel() == pytest.approx(eclipses("0100").max_eclipse.values.ravel())
    panel = sweep.plot(night, "max_eclipse", x="ltan", y="altitude")
    assert [label.get_text() for label in panel.get_xticklabels()] == ["22", "23", "0", "1", "2"]
    with pytest.raises(sweep.InputError, match="25 is not a time of day"):
        eclipses([23, 25])


def keys(flags):
    return keywords_in(vars(parse(["orbit", *shlex.split(flags)])))


def question(flags):
    return read_question(keys(f"--harmonics J2 --altitude 100 --e 0 --i 90 {flags}"))


@pytest.mark.parametrize(
    ("text", "value", "is_noted"),
    [("12,000", 12000, True), ("−1,200", -1200, True), ("42,164.2", 42164.2, False), ("1,234,567", 1234567, False)],
)
def test_commas_mark_thousands_with_a_note_if_they_could_mark_decimals(text, value, is_noted):
    assert read_typed_number(text) == value and bool(thousands_notes(f"a <= {text}")) == is_noted


@pytest.mark.parametrize("text", ["0,125", "1,25", "1234,567", "1.200,5", "1,2000"])
def test_a_comma_that_cannot_mark_thousands_is_refused(text):
    with pytest.raises(sweep.InputError, match="decimal point"):
        read_typed_number(text)


def test_thousands_in_flags(caplog):
    found = keys("--a 12,000 --days 1,826.25 --samples 1,000")
    assert (found["a"], found["days"], found["samples"]) == (12000, 1826.25, 1000)
    assert caplog.messages == ["12,000 is read as 12000. If that is a decimal comma, write 12."]
    asked = read_question(keys("--body earth --harmonics J2 --state 42,164 0 0 0 3.07 0"))
    assert asked.existing.state[0] == 42164 and any("42,164 is read as 42164" in note for note in asked.notes)


def test_where_thousands_are_not_read_the_advice_gives_both_meanings():
    for ask in (lambda: keys("--i 1,200"), lambda: read_number("1,200"), lambda: sweep.orbit(altitude="1,200")):
        with pytest.raises(sweep.InputError, match=r"Write 1200 if the comma marks thousands, or 1\.2 if decimals"):
            ask()
    with pytest.raises(sweep.InputError, match="write -75"):
        keys("--raan 75W")


@pytest.mark.parametrize(
    "place",
    [
        "-33.5 -75",
        "33.5S 75W",
        "33.5°s, 75°w",
        "33.5 S 75 W",
        "S 33.5 W 75",
        "75W 33.5S",
        "-33.5,-75",
        "−3.35e1 75W",
        "33° 30′ S 75°0′0″W",
    ],
)
def test_a_site_in_the_flag_and_the_keyword(place):
    by_keyword = read_question({"harmonics": "J2", "altitude": 100, "e": 0, "i": 90, "site": place})
    for site in (*question(f"--site {place}").site.each, *by_keyword.site.each):
        assert (site.latitude, site.longitude) == (-33.5, -75)


def test_a_site_in_a_grid_file():
    site = Site.from_keys({"latitude": "89°30'36\"S", "longitude": "10E"})
    assert (site.latitude, site.longitude) == (-89.51, 10)


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("-89.5S 0", "both a sign and a hemisphere"),
        ("75W 40", "'75W' is not a latitude"),
        ("40N 75S", "'75S' is not a longitude"),
        ("48,5 11,3", "not a comma: 48.5"),
        ("48,5", "is not a place"),
        ("48 30 11", "is not a place"),
        ("95N 0", "less than or equal to 90"),
        ("1 2 latitude=3", "the place is given twice"),
    ],
)
def test_what_is_no_site(place, words):
    with pytest.raises(sweep.InputError, match=words):
        question(f"--site {place}")


@pytest.mark.parametrize(
    ("flags", "key", "value", "dropped"),
    [
        ("--i 10 --i 20", "i", 20, "10"),
        ("--i 10 --i 10", "i", 10, None),
        ("--mean-anomaly 5", "mean_anomaly", 5, None),
        ("--hold-altitude 35 65 --hold-altitude 40 60", "hold_altitude", [40, 60], "35 65"),
        ("--tune --no-tune", "tune", False, "--tune"),
        ("--coefficients J2=1 --coefficients J3=2", "coefficients", {"J2": 1, "J3": 2}, None),
        ("--coefficients J2=1 J3=2 --coefficients J2=3", "coefficients", {"J2": 3, "J3": 2}, "J2=1"),
        ("--weather f107=150 --weather ap=15", "weather", {"f107": 150, "ap": 15}, None),
        ("--weather f107=150 ap=15 --weather low", "weather", "low", "f107=150 ap=15"),
    ],
)
def test_a_flag_that_is_given_twice_adds_up_or_names_what_it_drops(caplog, flags, key, value, dropped):
    assert keys(flags)[key] == value
    assert [note.rpartition(", and ")[2] for note in caplog.messages] == ([f"{dropped} is dropped."] if dropped else [])


def test_the_area_of_a_foil_is_taken_with_a_note():
    for area, is_foil in ((20, False), (100, True)):
        assert any("scrap of foil" in x for x in question(f"--epoch 2028-03-01 --area-to-mass {area}").notes) == is_foil
    with pytest.raises(sweep.InputError, match="the limit is 100"):
        question("--area-to-mass 101")
