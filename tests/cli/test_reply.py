"""The short reply of sweep orbit: what it shows, what it leaves out, and its verdict."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import sweep
from sweep.cli.arguments import parse
from sweep.design.reporting.assumed import ring_text
from sweep.design.solution import Ring
from sweep.theory.follow import follow
from tests.helpers import NOAA_16, model_of

MAPPER = "--altitude 75 --i 84.5 --frozen --epoch 2029-06-01 --days 90"
RELAYS = "--harmonics 8x8+earth+sun --period 12 --periapsis 800 --frozen --argp 90 --epoch 2028-03-01 --days 400"


@pytest.fixture
def reply(cli):
    """Its rows by their labels, after a check that it fits a screen."""

    def ask(flags):
        status, out, err = cli(f"orbit {flags}")
        lines = out.splitlines()
        assert status == 0 and len(lines) <= 25 and max(map(len, lines)) <= 100, out + err
        rows = {"heading": lines[0], "notes": err}
        for label, text in re.findall(r"^([A-Z][a-z]+) +(.*(?:\n {9}.*)*)", out.partition("\n\n")[2], re.M):
            rows[label] = " ".join(f"{rows.get(label, '')} {text}".split())
        return rows

    return ask


def test_a_mapper_gets_what_bears_on_it_and_no_more(reply, solutions):
    rows, (found,) = reply(MAPPER), solutions(MAPPER)
    start, lowest = found["start"], found["assumed"]["min_altitude"]
    assert "tesserals" not in rows.pop("notes")
    assert rows == {
        "heading": "Moon, 100x100+earth+sun, from 2029-06-01 for 90 days",
        "Orbit": "frozen; mean altitude 75 km, i 84.5°, period 1.923 h",
        "Flies": f"between {found['min_altitude']:.0f} and {found['max_altitude']:.0f} km, and clears the terrain by "
        f"{found['min_clearance']:.0f} km",
        "Start": f"a 1812.4 km, e {start['e']:.4g}, i {start['i']:.3f}°, node 0° (assumed), argp {start['argp']:.4g}°; "
        "mean, tuned",
        "Slip": "a week late, in the same plane among the stars, this start comes down to "
        f"{found['slip']['min_altitude']:.0f} km. If the date slips, tune for the new --epoch",
        "Node": f"at other nodes, its lowest point is {min(lowest):.0f} to {max(lowest):.0f} km",
        "Shadow": f"up to {found['max_eclipse']:.0f} minutes; with the Earth's shadow, up to "
        f"{found['max_darkness']:.0f} minutes, on 2029-06-26",  # the day of a total eclipse of the Moon
        "More": "--full, --export FILE, outputs/orbit_1.png",
    }
    assert found["verdict"] == f"Frozen; it stays {rows['Flies']}."


def test_each_start_of_the_ring_is_the_one_that_its_node_would_get():
    keys = {"harmonics": "20x20+earth", "altitude": 150, "i": 86, "frozen": True, "epoch": "2029-06-01", "days": 60}
    lowest = [sweep.orbit(**keys, raan=raan).min_altitude.item() for raan in range(0, 360, 30)]
    assert sweep.orbit(**keys).assumed.endswith(f"its lowest point is {min(lowest):.0f} to {max(lowest):.0f} km")
    assert "assumed" not in sweep.orbit(**keys, raan=0).attrs


def test_queqiao_2_hits_only_because_of_the_assumed_node(reply):
    flags = "--harmonics 8x8+earth+sun --periapsis 200 --apoapsis 16000 --i 62.4 --argp 90 --epoch 2024-04-02 --years 8"
    rows = reply(flags)
    assert (
        rows["Flies"].startswith("HITS the terrain on day 2.9 (2024-04-04), from the assumed node")
        and "Shadow" not in rows
    )
    assert "it lasts from 240° to 300°" in rows["Node"] and rows["Node"].endswith("Try --raan 270")
    assert "Node" not in (given := reply(f"{flags} --raan 270")) and "assumed" not in given["Start"]
    assert given["Flies"].startswith("between 19")


def test_a_ring_has_each_starts_impact_on_the_terrain_and_its_eclipse(solutions):
    flags = "--altitude 30 --e 0 --i 60 --epoch 2028-03-01 --days 20"
    ring, (own,) = solutions(flags)[0]["assumed"], solutions(f"{flags} --raan 90")
    assert abs(own["terrain_lifetime"] - own["lifetime"]) > 0.01
    assert (ring["lifetime"][3], ring["max_eclipse"][3]) == pytest.approx((own["terrain_lifetime"], own["max_eclipse"]))


def test_an_assumed_argp_goes_round_too_and_a_node_that_cannot_matter_does_not(solutions):
    flags = "--body mars --harmonics J2+J3 --altitude 1500 --e 0.01 --i 50 --days 200"
    ring = solutions(flags)[0]["assumed"]
    history = sweep.propagate(4896.19, 0.01, 50, 0, np.arange(0, 360, 30), days=[200], body="mars", harmonics="J2+J3")
    assert ring["angles"] == ["argp"] and ring["min_altitude"] == pytest.approx(history.min_altitude.values, abs=1e-3)
    assert "assumed" not in solutions(f"{flags} --argp 0")[0]
    assert len(solutions(f"{flags} --epoch 2028-03-01")[0]["assumed"]["lifetime"]) == 48


@pytest.mark.parametrize(
    ("lifetime", "words"),
    [
        ([np.inf, 5, 7, np.inf], "it lasts from 270° to 0°; at other nodes it hits, on day 5.0 to 7.0. Try --raan 270"),
        ([5, np.inf, 5, np.inf], "it lasts at 90° and at 270°; at other nodes it hits, on day 5.0. Try --raan 270"),
        ([5, 9, 7, 6], "at all 4 nodes that were tried it hits, on day 5.0 to 9.0; latest with --raan 90"),
        ([np.inf] * 4, "its lowest point is 10 to 40 km, and its longest shadow 0 to 35 minutes"),
    ],
)
def test_the_words_for_a_ring(lifetime, words):
    ring = Ring(["raan"], [0, 90, 180, 270], [0] * 4, lifetime, [10, 20, 30, 40], [35, 0, 35, 3])
    assert ring_text(ring, model_of("moon", "J2")).endswith(words)


def test_several_solutions_get_a_row_each_and_one_plot(cli, solutions):
    out = cli(f"orbit {RELAYS}")[1]
    assert [path.name for path in Path("outputs").glob("*.png")] == [re.search(r"orbit_\d.png", out)[0]]
    found, rows = solutions(RELAYS), re.findall(r"^\d .*", out, re.M)
    assert len(list(Path("outputs").glob("*.png"))) == len(rows) == len(found) == 4
    for row, each in zip(rows, found, strict=True):
        _, altitude, e, i, argp, *_ = row.replace(",", "").split()
        assert [*map(float, (altitude, e, i, argp))] == pytest.approx(
            [each["altitude"], each["mean"]["e"], each["mean"]["i"], 90], rel=1e-4, abs=1e-3
        )
        assert f"stays above {each['min_altitude']:,.0f} km" in row
        assert ("leaves its design" in row) == (each["wander"] > 0.25) == ("does not stay so" in each["verdict"])
    best = 1 + np.argmax([each["min_altitude"] * (each["wander"] < 0.25) for each in found])
    assert f"Solution {best} looks best" in out and f"orbit_{best}.png" in out and out.count("Start ") == 1


def test_a_start_that_is_far_from_its_design_is_not_described_as_that(cli, solutions):
    last = solutions(RELAYS)[-1]
    low, high = (last["start"]["a"] * (1 + sign * last["start"]["e"]) - 1737.4 for sign in (-1, 1))
    assert low > 1000 and f"Orbit #4: starts at {low:,.1f} × {high:,.1f} km" in cli(f"orbit {RELAYS} --full")[1]
    short = cli(f"orbit {RELAYS} --solution 4")[1]
    assert "designed to be frozen, but does not stay so" in short and "orbit_4.png" in short and "800" not in short


def test_designs_that_are_not_followed_give_their_apsides(cli, reply):
    out = cli("orbit --harmonics J2..J30+earth --periapsis 400 --apoapsis 410 --frozen")[1]
    assert out.count("400 × 410 km") > 1 and "between 400 and 410 km on average; add --days N" in out
    repeat = reply("--body earth --frozen --sun-sync --repeat 233/16")["Orbit"]
    assert repeat.startswith("frozen, sun-synchronous, repeating (233 revolutions in 16 days); mean altitude 699.")


def test_what_is_modelled_is_given_after_the_doubt(reply):
    rows = reply("--body earth --harmonics J2 --periapsis 300 --apoapsis 350 --i 51 --argp 0 --days 900")
    assert rows["Flies"].endswith("drag is left out; as modelled, it keeps between 300 and 350 km")


@pytest.mark.draws
def test_a_folder_gets_every_plot(cli):
    cli("orbit --harmonics J2+earth --a 6000 --e 0.5 --frozen --argp 90 --raan 0 --days 10 -o all")
    assert len(list(Path("all").glob("*.png"))) == 2


def test_a_design_that_hits_does_not_stay_frozen(reply, solutions):
    flags = "--harmonics 50x50+earth --altitude 80 --i 86 --frozen --raan 90 --days 700"
    day = solutions(flags)[0]["terrain_lifetime"]
    assert solutions(flags)[0]["verdict"].startswith(
        f"Designed to be frozen, but does not stay so; it HITS the terrain on day {day:.1f}"
    )
    assert "Add --tune" in reply(flags)["Note"]


@pytest.mark.parametrize("days", [45, 400])
def test_tuning_is_not_offered_as_a_cure_for_drag(reply, days):
    flags = "--body earth --harmonics J2+J3+drag --altitude 330 --i 51 --frozen --raan 0 --epoch 2034-01-01"
    assert "--tune" not in str(reply(f"{flags} --area-to-mass 0.01 --no-tune --days {days}"))


def test_nor_for_a_fall_that_has_only_begun(solutions):
    flags = "--body earth --harmonics J2+J3+drag --altitude 400 --i 51 --frozen --raan 0 --epoch 2034-01-01"
    (orbit,) = solutions(f"{flags} --area-to-mass 0.01 --weather f107=150 ap=15 --no-tune --days 85")
    assert orbit["min_altitude"] < 0.9 * orbit["periapsis_altitude"] and not orbit.get("reentry")
    assert orbit["advice"] == []


def test_an_orbit_that_dips_under_the_sphere_over_low_ground_does_not_hit(reply, solutions):
    flags = "--periapsis 1 --apoapsis 600 --i 60 --raan 270 --argp 270 --days 1"
    (found,) = solutions(flags)
    assert not found["survives"] and "HITS" not in found["verdict"]
    assert reply(flags)["Flies"].startswith(
        f"clears the terrain by {found['min_clearance']:.1f} km, though it dips under the mean radius from day "
        f"{found['lifetime']:.1f}"
    )


def test_a_body_with_no_terrain_is_hit_on_its_surface(solutions):
    own = "--body x --gm 4900 --reference-radius 1738 --coefficients J2=2e-4 J3=3e-5 --spin 13"
    (found,) = solutions(f"{own} --altitude 50 --e 0 --i 80 --days 400")
    assert found["verdict"] == f"It HITS the surface on day {found['lifetime']:.1f}."


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--body earth --altitude 350 --e 0 --i 51 --days 1826", "drag is left out"),
        ("--body earth --altitude 550 --e 0 --i 51 --days 730", None),
        ("--body earth --altitude 350 --e 0 --i 51 --days 5", None),
        ("--body earth --harmonics J2 --periapsis 350 --apoapsis 5000 --i 51 --argp 0 --days 1826", None),
        ("--harmonics J2+earth --altitude 100 --e 0 --i 90 --days 365", "the degree is too low"),
        ("--harmonics J2..J9 --a 6000 --e 0.3 --i 80 --argp 45 --days 365", "the pull of the Earth is left out"),
        ("--harmonics 8x8+earth --a 6142 --e 0.6 --i 52 --argp 90 --days 1826", "the 6.7° tilt"),
        ("--harmonics 8x8+earth --periapsis 50 --apoapsis 16000 --i 62 --argp 45 --raan 0 --days 1826", None),
        ("--harmonics J2+earth --a 45000 --e 0 --i 30 --days 30", "the orbit is too far out"),
        ("--altitude 50 --i 86 --frozen", "the swing"),
        ("--body mercury --altitude 60 --e 0 --i 85 --days 5", "the built-in field stops"),
    ],
)
def test_the_verdict_cannot_tell_where_what_is_left_out_decides(reply, flags, reason):
    rows = reply(flags)
    assert rows["Flies"].startswith(f"cannot tell how long it lasts, because {reason or ''}") == bool(reason)
    assert not reason or ("Caution" in rows and "survives" not in rows["Flies"] and "HITS" not in rows["Flies"])


def test_many_cautions_still_fit_and_the_one_that_decides_comes_first(reply):
    flags = "--body earth --harmonics J2 --periapsis 130 --period 11.9645 --i 63.4 --ltdn 9:00 --epoch 2028-03-01"
    rows = reply(f"{flags} --days 900 --verify --export {'a' * 94}.tle")
    assert "cannot tell" in rows["Flies"] and rows["Caution"].endswith("--full has 1 more of these.")
    rows = reply(
        "--harmonics J2+sun --periapsis 5 --apoapsis 30000 --i 63 --raan 257 --argp 0 --epoch 2028-03-01 --days 90"
    )
    assert (
        "too far out" in rows["Flies"]
        and rows["Caution"].startswith("A revolution takes")
        and "terrain" in rows["Caution"]
    )


def test_a_local_time_comes_back_at_the_node_that_was_named(reply, cli, solutions):
    flags = "--body earth --harmonics J2+J3+sun --altitude 700 --frozen --sun-sync --epoch 2028-03-01"
    drift = solutions(f"{flags} --ltdn 10:30 --days 365")[0]["ltan_drift"]
    assert (
        reply(f"{flags} --ltdn 10:30 --days 365")["Time"]
        == f"10:30 descending, and drifts by up to {drift:.1f} minutes"
    )
    assert reply(f"{flags} --ltan 10:30pm")["Time"] == "22:30 ascending"
    assert "node at 10:30 descending" in " ".join(cli(f"orbit {flags} --ltdn 10:30 --full")[1].split())
    assert "assumed" in reply(flags)["Time"]


def test_a_satellite_that_nearly_keeps_its_local_time_is_told_its_drift(reply, solutions):
    Path("a.tle").write_text(NOAA_16)
    rows, (found,) = reply("--read a.tle"), solutions("--read a.tle")
    assert rows["Read"] == "satellite 26536, taken in SGP4's axes of the date (TEME)"
    assert (
        rows["Time"] == f"15:18 ascending, and drifts by {found['from_sun_sync']['minutes_a_year']:+.1f} minutes a year"
    )


def test_with_no_condition_and_no_span_the_rates_are_the_answer(reply):
    rates = sweep.rates(1837.4, 0.01, 52)
    assert reply("--harmonics J2 --altitude 100 --e 0.01 --i 52")["Drifts"] == (
        f"node {rates.raan_dot:.4g}°, argp {rates.argp_dot:.4g}° a day, averaged over argp"
    )
    rates = sweep.rates(1837.4, 0.01, 52, 30, 40, harmonics="4x4")
    rows = reply("--harmonics 4x4 --altitude 100 --e 0.01 --i 52 --raan 30 --argp 40")
    assert rows["Drifts"].endswith(f"i {rates.i_dot:.4g}°, e {rates.e_dot:.4g} a day, for the instant")


def test_a_flight_that_agrees_gives_its_gap(reply, solutions):
    flags = "--harmonics J2+earth --a 5000 --e 0.4 --i 60 --raan 0 --argp 0 --days 5 --verify"
    gap = solutions(flags)[0]["verify"]["largest_difference"]["periapsis_altitude"]
    assert reply(flags)["Flight"].endswith(f"periapsis differs by up to {gap:.3f} km")


def test_the_full_reply_and_the_json_keep_the_rest(cli):
    flags = "orbit --harmonics 8x8+earth --altitude 500 --i 30 --frozen --days 60"
    _, out, err = cli(f"{flags} --full")
    assert all(words in out for words in ("Nearest short repeat", "delta-v", "State vector", "Assumed node: at other"))
    assert "tesserals add nothing" in err and "keep_dv" in json.loads(cli(f"{flags} --json")[1])["solutions"][0]


def test_the_help_opens_with_examples_that_parse(capsys):
    with pytest.raises(SystemExit):
        parse(["orbit", "--help"])
    text = capsys.readouterr().out
    examples = re.findall(r"^  sweep (orbit .*)", text.partition("options")[0], re.M)
    assert len([parse(each.split()) for each in examples]) == 5 and text.index("--altitude KM") < text.index(
        "--body NAME"
    )


def test_a_start_whose_steps_fail_is_given_no_day(reply, cli, monkeypatch):
    def failing(model, starts, request, *rest):
        found = follow(model, starts, request, *rest)
        return found | {name: np.full(len(starts), np.nan) for name in found if name.endswith("lifetime")}

    monkeypatch.setattr("sweep.evaluation.cases.follow", failing)
    text = str(reply("--body earth --harmonics J2 --altitude 300 --e 0.001 --i 50 --days 300"))
    assert "could not be followed" in text
    assert "nan" not in text
    rows = cli("orbit --harmonics J2+earth --a 6000 --e 0.5 --frozen --argp 90 --raan 0 --days 10 --no-tune")[1]
    assert rows.count("could not be followed") == 3 and "nan" not in rows  # two rows, and the one that is shown


def test_a_craft_that_is_far_out_and_climbing_ends_at_its_next_periapsis(reply, solutions):
    """Its periapsis is in the air from the start, so its mean lifetime is next to nothing."""
    flags = "--body earth --harmonics J2+drag --area-to-mass 0.01 --periapsis 60 --apoapsis 130000 --i 28 --raan 0"
    flags += " --argp 0 --mean-anomaly 12 --epoch 2024-09-07 --days 30"
    (orbit,), (flown,) = solutions(flags), solutions(f"{flags} --method flight")
    assert orbit["lifetime"] < 0.05
    assert f"at its next periapsis, in about {flown['lifetime']:.1f} days" in reply(flags)["Flies"]


def test_a_re_entry_on_one_day_is_not_between_that_day_and_itself(reply):
    flags = "--body earth --harmonics J2+drag --area-to-mass 0.01 --altitude 210 --e 0 --i 51 --raan 0"
    assert re.search(r"RE-ENTERS on 2024-09-08: after", reply(f"{flags} --epoch 2024-09-07T02:00 --days 9")["Flies"])


def test_a_ring_meets_the_terrain_even_if_its_own_start_stays_far_above_it(solutions):
    """The Earth's pull lifts one ω of an eccentric orbit, and brings another down."""
    flags = "--harmonics J2+earth --a 3500 --e 0.45 --i 80 --raan 0 --days 50"
    (first,), (own,) = solutions(flags), solutions(f"{flags} --argp 60")
    assert first["min_altitude"] > 100
    assert first["assumed"]["lifetime"][2] == pytest.approx(own["terrain_lifetime"]) != own["lifetime"]
