"""Sunlight and drag in `sweep orbit`: the range of a decay, the cautions, the refusals and the exports."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from ccsds_ndm.ndm_io import NdmIo
from sgp4.api import Satrec

import sweep
from sweep.design.asking.question import read_question
from sweep.design.solving.answer import answer
from sweep.maps.figures.histories import histories
from sweep.reporting.progress import Progress
from tests.helpers import ball_in_air, reference

LOW = "--body earth --altitude 400 --e 0.001 --i 51.6 --raan 0 --argp 0 --epoch 2033-01-01"
DRAG = f"{LOW} --harmonics J2+drag --area-to-mass 0.01"
TIANGONG = next(f"{row['line1']}\n{row['line2']}\n" for row in reference("decays") if row["craft"] == "Tiangong-1")


def lifetime(weather, area):
    forces = {"body": "earth", "harmonics": "J2+drag", "epoch": "2033-01-01", "weather": weather, "area_to_mass": area}
    return sweep.propagate(6778.137, 0.001, 51.6, 0, 0, days=[3000], **forces).lifetime.item()


def words(out):
    return " ".join(out.split())


def test_a_decay_is_a_range(cli, solutions):
    ends = lifetime("high", 0.013), lifetime("mean", 0.01), lifetime("low", 0.007)
    assert ends[1] < 365 < ends[2]  # so that the latest must be looked for beyond the span
    (got,) = solutions(f"{DRAG} --days 365")
    assert [got[f"lifetime{end}"] for end in ("_earliest", "", "_latest")] == pytest.approx(ends, rel=1e-5)
    dates = [str(np.datetime64("2033-01-01") + int(day)) for day in ends]
    assert [got["reentry"][end] for end in ("earliest", "likeliest", "latest")] == dates

    out = words(cli(f"orbit {DRAG} --days 365")[1])
    after = f"after {ends[0]:.0f} to {ends[2]:.0f} days, most likely {ends[1]:.0f} days"
    assert f"RE-ENTERS between {dates[0]} and {dates[2]}: {after}" in out and "on day" not in out
    assert "Craft 0.01 m²/kg, cd 2.2 Air NRLMSISE-00; weather observed to 2026-10-15, then the mean solar" in out

    keys = {"body": "earth", "harmonics": "J2+drag", "epoch": "2033-01-01", "area_to_mass": 0.01, "days": 365}
    question = read_question(keys | {"altitude": 400, "e": 0.001, "i": 51.6, "raan": 0, "argp": 0})
    panel = histories("", answer(question, Progress()).solutions[0]).axes[0]
    days, heights = panel.collections[0].get_paths()[0].vertices.T
    assert days[heights == 0].min() == pytest.approx(ends[0], abs=1) and days[heights > 0].max() == pytest.approx(
        ends[2], abs=1
    )
    assert panel.lines[-1].get_ydata()[0] == pytest.approx(406.778, abs=1e-3)  # the first apoapsis


def test_an_orbit_that_may_only_just_last(cli):
    earliest = lifetime("high", 0.013)
    assert f"it re-enters after {earliest:.0f} days (2033-" in words(cli(f"orbit {DRAG} --days {earliest + 5}")[1])
    assert "re-enters" not in cli(f"orbit {DRAG} --days {earliest - 5}")[1]


def test_in_constant_weather_only_the_airs_error_is_left(tmp_path):
    """With no bulge and no seasons, a lifetime goes as one over the density."""
    body = ball_in_air(tmp_path)
    got = sweep.orbit(body=body.pop("name"), **body, altitude=230, e=0, i=30, years=9, area_to_mass=0.006).squeeze()
    np.testing.assert_allclose([got.lifetime_earliest * 1.3, got.lifetime_latest * 0.7], got.lifetime, rtol=1e-4)
    years = [f"{got[name].item() / 365.25:.1f}" for name in ("lifetime_earliest", "lifetime_latest", "lifetime")]
    assert got.verdict.item() == "It RE-ENTERS after {} to {} years, most likely {} years.".format(*years)
    assert (got.harmonics, got.atmosphere, got.area_to_mass) == ("J2+drag", "air.txt", 0.006)


def test_flight_bears_out_a_decay(solutions):
    (got,) = solutions(f"{DRAG} --days 365 --weather f107=250 ap=30 --verify")
    assert got["verify"]["agrees"] and got["verify"]["lifetime"] == pytest.approx(got["lifetime"], rel=0.003)


def test_a_design_that_decays_is_tuned_and_stays_frozen(solutions):
    flags = "--body earth --altitude 450 --frozen --sun-sync --ltdn 10:30 --epoch 2033-01-01 --years 3"
    (tuned,), (untuned,) = (
        solutions(f"{flags} --harmonics J2+J3+drag --area-to-mass 0.01 {x}") for x in ("", "--no-tune")
    )
    assert tuned["tuned"] and tuned["wander"] < 0.5 * untuned["wander"] and not tuned["cautions"]
    assert tuned["start"]["e"] == pytest.approx(tuned["mean"]["e"], abs=2e-4)
    assert tuned["verdict"].startswith("Frozen, sun-synchronous; it RE-ENTERS between")


@pytest.mark.parametrize(
    ("flags", "ending"),
    [
        (LOW, "+tides+sunlight+drag"),
        (LOW.replace("400", "5000"), "+tides+sunlight"),
        ("--altitude 900 --e 0 --i 50 --epoch 2030-01-01", "+earth+sun+sunlight"),
        ("--read a.tle", "+sunlight+drag"),
    ],
)
def test_auto_takes_the_forces_that_a_spacecraft_feels(cli, flags, ending):
    Path("a.tle").write_text(TIANGONG)
    _, out, err = cli(f"orbit {flags} --area-to-mass 0.01 --json")
    assert json.loads(out)["harmonics"].endswith(ending) and "only sizes" not in err


def test_the_drag_caution_weighs_the_users_spacecraft(solutions):
    """At 400 km the standard air has 2.803e-12 kg/m³, and ȧ = −ρ B √(GM a)."""
    (got,) = solutions(f"{LOW.replace('0.001', '0')} --harmonics J2 --area-to-mass 0.02 --cd 2")
    yearly = 2.803e-12 * 0.04 * np.sqrt(398600.4 * 6778.137) * 1000 * 86400 * 365.25
    assert (
        f"lowers a spacecraft of 0.02 m²/kg by roughly {round(yearly, -1):.0f} km a year. Add +drag"
        in got["cautions"][0]
    )
    assert not solutions(f"{LOW} --harmonics J2..J9 --area-to-mass 0.0001")[0]["cautions"]


@pytest.mark.parametrize("row", reference("sunlight")[1::2], ids=lambda row: row["kind"])
def test_the_sunlight_caution_has_the_size_that_flight_shows(solutions, row):
    state = " ".join(str(row[name]) for name in ("x", "y", "z", "vx", "vy", "vz"))
    flags = f"--body {row['body']} --state {state} --epoch '{row['epoch']}' --days {row['days']} --cr 1"
    (got,) = solutions(f"{flags} --harmonics {row['harmonics'][:-9]} --area-to-mass {row['cr_area_to_mass']}")
    (caution,) = (each for each in got["cautions"] if "pressure of sunlight" in each)
    size = float(re.search(r"by about ([\d,.]+) km. Add \+sunlight", caution)[1].replace(",", ""))
    assert 1 / 3 < size / (row["a"] * row["e_effect"]) < 4


def test_a_transfer_orbit_is_cautioned(solutions):
    flags = "--body earth --periapsis 150 --apoapsis 35786 --i 27 --raan 0 --argp 180 --epoch 2028-01-01 --days 500"
    (got,) = solutions(f"{flags} --harmonics J2+moon+sun+drag --area-to-mass 0.01")
    assert "cannot tell how long it lasts, because a transfer orbit's lifetime is chaotic" in got["verdict"]


def test_an_element_set_suggests_its_area(cli):
    Path("a.tle").write_text(TIANGONG)
    implied = "B* implies an area_to_mass of about 0.004, with cd = 2.2"
    assert implied in words(cli("orbit --read a.tle --days 100")[1])
    assert implied in cli("orbit --read a.tle --harmonics J2+drag")[2]
    with pytest.raises(sweep.InputError, match=re.escape(implied)):
        sweep.from_tle(TIANGONG, harmonics="J2+drag")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            f"{LOW} --harmonics J2+drag",
            "needs the spacecraft's area over its mass. Give --area-to-mass. Typical values",
        ),
        (DRAG.replace("--epoch 2033-01-01", ""), "has drag in the Earth's weather, so it needs a date"),
        ("--altitude 900 --e 0 --i 50 --harmonics J2+sunlight --area-to-mass 0.01", "has sunlight, so it needs a date"),
        ("--altitude 900 --e 0 --i 50 --area-to-mass 0.01", "sunlight and drag, which need a date"),
        (f"{LOW} --area-to-mass 125", "If it is a mass over an area, in kg/m², give 0.008"),
        (f"{LOW} --area-to-mass -1", "area_to_mass = -1 is out of range"),
        (f"{DRAG} --cd 0", "cd: 0.0 should be greater than 0"),
        (f"{DRAG} --weather f107=high ap=3", "--weather 'f107=high'"),
        (f"{DRAG} --weather SW-All.csv", "--weather: SW-All.csv: no such file"),
        (f"{LOW} --harmonics J2+srp", "Did you mean 'sunlight'"),
        ("--body mars --altitude 300 --e 0 --i 50 --harmonics J2+drag", "only the Earth's is built in. Name a table"),
    ],
)
def test_refusals(cli, flags, message):
    status, _, err = cli(f"orbit {flags}")
    assert status == 2 and message in words(err)


def test_a_sail_is_noted(cli):
    status, _, err = cli(f"orbit {LOW} --area-to-mass 5")
    assert status == 0 and "that of a sail or a balloon. If it is a mass over an area, in kg/m², give 0.2" in words(err)


def test_the_exports_have_the_spacecraft(cli):
    flags = f"orbit {LOW} --harmonics J2+J3+J4+sunlight+drag --area-to-mass 0.02 --cr 1.5 --weather f107=180 ap=27"
    for ending in ("opm", "script", "tle"):
        assert cli(f"{flags} --export a.{ending}")[0] == 0
    craft = NdmIo().from_path(Path("a.opm")).body.segment.data.spacecraft_parameters
    assert craft.drag_area.value / craft.mass.value == craft.solar_rad_area.value / craft.mass.value == 0.02
    assert (craft.solar_rad_coeff, craft.drag_coeff) == (1.5, 2.2)
    assert "The OPM's spacecraft implies an area_to_mass of about 0.02" in words(cli("orbit --read a.opm")[1])

    script = dict(re.findall(r"(?m)^([\w.]+) = (.*);", Path("a.script").read_text()))
    assert float(script["Sat.DragArea"]) / float(script["Sat.DryMass"]) == 0.02 and script["Sat.Cr"] == "1.5"
    assert (script["Forces.SRP"], script["Forces.Drag.F107A"], script["Forces.Drag.MagneticIndex"]) == (
        "On",
        "180.0",
        "4.0",
    )
    assert Satrec.twoline2rv(*Path("a.tle").read_text().splitlines()).bstar > 0


def test_an_orbit_on_its_last_day(cli):
    out = words(cli(f"orbit {DRAG.replace('400', '120')} --days 5 --hold-i 1")[1])
    assert "CANNOT make up the drag, from day 0 (2033-01-01)" in out and "try a higher orbit" in out
    assert "left alone, RE-ENTERS within a day" in out
