import numpy as np
import pytest

import sweep
from sweep.inputs.local_times import decimal_hours_notes, read_local_time
from sweep.inputs.typed_numbers import read_numbers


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


@pytest.mark.parametrize("text", ["7078,5 0 0 0 7", "7,078,000 0 0 7", "1,5; 2,5; 3,5"])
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
