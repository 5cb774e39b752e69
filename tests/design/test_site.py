"""A site in `sweep orbit`, and in a grid file."""

import re

import numpy as np
import pytest

import sweep
from sweep.design.asking.question import read_question
from sweep.design.reporting.contact import hours_a_day
from sweep.design.solving.answer import answer
from sweep.maps.figures.histories import histories
from sweep.reporting.progress import Progress

RELAY = "--harmonics J2+earth --a 6000 --i 50 --frozen --days 60"
ORBIT = "orbit --harmonics J2 --a 5000 --e 0 --i 50"


def test_the_reply_is_about_the_orbit_that_serves_the_site(cli, solutions):
    flags = f"{RELAY} --site -60 170 --craft 2 --min-elevation 8"
    best = max(solutions(flags), key=lambda each: each["contact"])
    text = " ".join(cli(f"orbit {flags}")[1].split())
    assert best["mean"]["argp"] == 90 and "argp 90°" in text
    assert (
        f"Contact {24 * best['contact']:.1f} hours a day; the longest gap is {best['max_gap']:.1f} hours; "
        f"{24 * best['relay_contact']:.1f} hours a day with the Earth in view too. From 60°S 170°E, with 1 of 2 craft "
        "at least 8° above a smooth horizon; their spacing is assumed to be kept"
    ) in text
    assert "Contact #" in cli(f"orbit {flags} --full")[1]


def test_other_nodes(cli, solutions):
    flags = "--harmonics J2 --a 5000 --e 0.5 --i 50 --argp 270 --site 40 0 --days 5"
    ring = solutions(flags)[0]["assumed"]["contact"]
    assert ring[3] == pytest.approx(solutions(f"{flags} --raan 90")[0]["contact"])
    words = f"contact is {hours_a_day(min(ring))} to {hours_a_day(max(ring))} hours a day"
    assert words in " ".join(cli(f"orbit {flags}")[1].split())


def test_only_all_of_the_day_is_24_hours():
    assert [hours_a_day(share) for share in (1, 0.9999, 0.5, 0.01)] == ["24", "23.99", "12.0", "0.24"]


def test_the_plot_adds_up_to_the_numbers():
    question = read_question({"harmonics": "J2", "a": 2500, "e": 0, "i": 80, "raan": 0, "site": (10, 0), "days": 60})
    (solution,) = answer(question, Progress()).solutions
    stairs = [panel.patches[0].get_data() for panel in histories("", solution).axes if "hours" in panel.get_ylabel()]
    (hours, edges, _), (gaps, _, _) = stairs
    assert edges[-1] == 60 and hours.min() == pytest.approx(0, abs=1e-9) and gaps.min() < 5
    assert np.average(hours, weights=np.diff(edges)) == pytest.approx(24 * solution.watched["contact"])
    assert gaps.max() == solution.watched["max_gap"] and gaps[hours.argmin()] > 100


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--craft 2", "--craft needs a site"),
        ("--site 100 0", "--site: latitude: 100.0 should be less than or equal to 90"),
        ("--site 0 0 --needed 2", "needed = 2 is more than craft = 1"),
        ("--site 0 0 --min-elevation -90", "should be greater than -90"),
        ("--site 0 0 --years 101", "too many to count contact for"),
        ("--site 0 0 --body x --gm 999 --reference-radius 999 --coefficients J2=1e-3", "needs the body's 'spin'"),
    ],
)
def test_wrong_flags(cli, flags, message):
    status, _, err = cli(f"{ORBIT} {flags}")
    assert status == 2 and message in err


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"output": {"variables": ["max_gap"]}}, "max_gap needs a site"),
        ({"site": {"latitude": 10}}, "needs a 'longitude'"),
        ({"site": {"lat": 10}}, "Did you mean 'latitude'?"),
        ({"site": {"latitude": 90}, "body": "mars", "output": {"variables": ["relay_contact"]}}, "is for the Moon"),
    ],
)
def test_wrong_keys(keys, message):
    grid = {"body": "moon", "harmonics": ["J2"], "grid": {"a": 9000, "e": 0, "i": 0, "raan": 0, "argp": 0}}
    with pytest.raises(sweep.InputError, match=re.escape(message)):
        sweep.evaluate(grid | keys)


def test_a_cell_and_its_command_agree(solutions):
    grid = {"a": 5000, "e": 0.2, "i": 50, "raan": 30, "argp": 90}
    site = {"latitude": -30.5, "longitude": -10, "craft": 4, "needed": 2}
    cell = sweep.evaluate({"body": "moon", "harmonics": "J2", "grid": grid, "site": site, "solve": {"days": 9}})
    (found,) = solutions(sweep.choose(cell, maximize="contact").command.item().removeprefix("sweep orbit "))
    assert "their spacing is assumed to be kept" in cell.attrs["notes"]
    for name in ("contact", "max_gap", "relay_contact"):
        assert 0 < found[name] == pytest.approx(cell[name].values.item(), rel=1e-9)


@pytest.mark.parametrize(
    ("flags", "unit", "size"),
    [
        ("--a 2500 --site 10 0", "days", 24),
        ("--a 9000 --site 90 0 --craft 2", "hours", 1),
        ("--a 9000 --site 90 0 --craft 5 --needed 2 --min-elevation 8", "min", 1 / 60),
    ],
)
def test_a_gap_is_told_in_a_handy_unit(cli, solutions, flags, unit, size):
    flags += " --harmonics J2 --e 0 --i 90 --raan 0 --days 30"
    told = re.search(rf"the longest gap is ([\d.]+) {unit}", cli(f"orbit {flags}")[1])
    assert float(told[1]) == pytest.approx(solutions(flags)[0]["max_gap"] / size, abs=1 if unit == "min" else 0.05)


def test_a_flown_grids_command_keeps_its_method(solutions):
    """So far out, averaging means nothing, and one of the two escapes."""
    keys = {"body": "moon", "harmonics": "J2+earth", "solve": {"days": 40, "method": "flight"}}
    keys |= {"grid": {"a": [20000, 45000], "e": 0.2, "i": 20, "raan": 0, "argp": 0}, "site": {"latitude": -90}}
    rows = sweep.choose(sweep.evaluate(keys), minimize="a")
    assert rows.escaped.values.tolist() == [False, True]
    for k, command in enumerate(rows.command.values):
        (orbit,) = solutions(command.removeprefix("sweep orbit "))
        assert (orbit["contact"], orbit["escaped"]) == (rows.contact[k], rows.escaped[k])
    assert "ESCAPES" in orbit["verdict"]
