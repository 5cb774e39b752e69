"""The budget of one orbit: its numbers, its table, its cautions and its refusals."""

import json
import re

import numpy as np
import pytest

import sweep
from sweep.gravity.terrain import moon_terrain

GM, RADIUS, G0 = 4902.8001, 1737.4, 9.80665
CIRCLE = "--harmonics J2 --altitude 100 --e 0 --i 90 --raan 0 --days 10"
LEO = "--body earth --harmonics J2 --e 0 --days 10"
GEO = "--body earth --altitude 35786 --e 0 --i 0 --raan 0 --days 2 --epoch 2030-01-01 --area-to-mass 0.02"
FALLING = {"body": "earth", "harmonics": "J2+J3+drag", "area_to_mass": 0.01}
IMAGER = FALLING | {"e": 0.001, "i": 98, "raan": 0, "argp": 90, "epoch": "2030-01-01", "days": 200}


def reply(cli, flags):
    status, out, err = cli(f"orbit {flags}")
    assert status == 0, err
    return " ".join(out.split())


def table_in(out):
    """The numbers of each row, by its first word."""
    rows = re.findall(r"^ {9}(transfer|hold|disposal|margin|in)\b.*?((?: {2,}[\d.,-]+)+)$", out, re.M)
    return {word: [float(x.replace(",", "")) for x in numbers.split()] for word, numbers in rows}


def test_a_drop_off_alone_gives_the_transfer(solutions):
    flags = "--harmonics J2 --periapsis 30 --apoapsis 180 --i 90 --raan 0 --argp 270 --days 5"
    (found,) = solutions(f"{flags} --budget drop_off=100x500 drop_off.i=90")
    assert found["transfer_dv"] == found["total_dv"] == pytest.approx(76.50, abs=0.01)
    assert not {"propellant", "thrust_days", "disposal_dv"} & found.keys() and not found["transfer_is_bound"]
    assert [each["altitude"] for each in found["transfer_impulses"]] == pytest.approx([500, 30], abs=0.1)
    assert sum(each["dv"] for each in found["transfer_impulses"]) == pytest.approx(76.50, abs=0.01)


@pytest.mark.parametrize(
    "words",
    [
        "drop_off=100:500:85",
        "drop_off.periapsis=100 drop_off.apoapsis=500 drop_off.i=85",
        "'drop_off={periapsis = 100, apoapsis = 500, i = 85}'",
        "drop_off=periapsis=100 drop_off=apoapsis=500 drop_off=i=85",  # the last, as a shell leaves it with no quotes
    ],
)
def test_each_way_to_write_a_drop_off(solutions, words):
    keys = {"harmonics": "J2", "altitude": 100, "e": 0, "i": 90, "raan": 0, "days": 10}
    in_python = sweep.orbit(**keys, budget={"drop_off": {"periapsis": 100, "apoapsis": 500, "i": 85}})
    assert solutions(f"{CIRCLE} --budget {words}")[0]["transfer_dv"] == in_python.transfer_dv.item() > 100


def test_the_sum_and_its_table(cli, solutions):
    flags = "--harmonics J2..J9 --altitude 60 --e 0 --i 90 --raan 0 --argp 0 --days 120 --hold-altitude 55 65"
    flags += (
        " --errors a=1 --samples 20 --budget arrival_speed=0.85 disposal=impact mass=120 isp=220 thrust=22 margin=0.1"
    )
    (found,) = solutions(flags)
    parts = [found[name] for name in ("transfer_dv", "hold_dv_p95", "disposal_dv")]
    assert found["hold_dv_p95"] > found["hold_dv"] > 0
    assert found["total_dv"] == pytest.approx(1.1 * sum(parts))
    assert 220 * G0 * np.log(120 / (120 - found["propellant"])) == pytest.approx(found["total_dv"])
    assert 22 * 86400 * found["thrust_days"] == pytest.approx(found["propellant"] * 220 * G0)

    out = cli(f"orbit {flags}")[1]
    masses = 120 * np.exp(-np.cumsum([0, *parts, 0.1 * sum(parts)]) / (220 * G0))
    kilograms = [*-np.diff(masses), found["propellant"]]
    expected = np.array([[*parts, 0.1 * sum(parts), found["total_dv"]], kilograms, kilograms]).T * [
        1,
        1,
        220 * G0 / 1320,
    ]
    assert np.array([*table_in(out).values()]) == pytest.approx(expected, rel=0.006, abs=0.006)
    assert "engine, minutes" in out and "Left out: the timing" in out and "hold, for 95% of the samples" in out
    assert "The budget of solution 1" in cli(f"orbit {flags} --full")[1]


def test_an_orbit_that_cannot_be_held_has_no_total(cli, solutions):
    flags = f"{CIRCLE} --hold-altitude 110 120 --budget drop_off=100x500 mass=120 isp=220"
    (found,) = solutions(flags)
    assert found["total_dv"] is found["propellant"] is None and found["transfer_dv"] > 0
    assert "hold: CANNOT be held - -" in reply(cli, flags)


def test_an_impact_from_100_km(solutions):
    (found,) = solutions(f"{CIRCLE} --budget disposal=impact")
    assert found["disposal_dv"] == pytest.approx(23.0, abs=0.05)
    assert found["disposal_dv"] > 1000 * np.sqrt(GM / (RADIUS + 100)) * (1 - np.sqrt(RADIUS / (RADIUS + 50)))
    assert found["disposal_days"] == pytest.approx(np.pi * np.sqrt((RADIUS + 50) ** 3 / GM) / 86400, rel=1e-4)


@pytest.mark.parametrize("argp", [10, 100, 170, 230])
def test_the_place_of_an_impact_is_where_a_flight_meets_the_ground(cli, solutions, argp):
    flags = (
        f"--harmonics J2 --periapsis 60 --apoapsis 300 --i 70 --raan 40 --argp {argp} --days 3 --budget disposal=impact"
    )
    (found,) = solutions(flags)
    last, impact = found["final"], found["impact"]
    far = last["a"] * (1 + last["e"])
    a = 1 / (2 / far - (np.sqrt(GM * (1 - last["e"]) / far) - found["disposal_dv"] / 1000) ** 2 / GM)
    e, f = far / a - 1, np.radians(np.linspace(180, 360, 5000))
    anomaly = 2 * np.arctan2(np.sqrt(1 - e) * np.sin(f / 2), np.sqrt(1 + e) * np.cos(f / 2))
    days = 3 + (anomaly - e * np.sin(anomaly) - np.pi) * np.sqrt(a**3 / GM) / 86400
    u, tilt, terrain = f + np.radians(last["argp"]), np.radians(last["i"]), moon_terrain()
    north = np.degrees(np.arcsin(np.sin(tilt) * np.sin(u)))
    east = (np.degrees(np.arctan2(np.cos(tilt) * np.sin(u), np.cos(u))) + last["raan"] - 13.17635815 * days + 180) % 360
    pixels = len(terrain.heights) / 180
    ground = terrain.step * terrain.heights[((90 - north) * pixels).astype(int), (east * pixels).astype(int)]
    heights = a * (1 - e * e) / (1 + e * np.cos(f)) - terrain.radius - ground
    k = np.argmax(heights < 0) if heights.min() < 0 else heights.argmin()
    assert [impact["latitude"], impact["longitude"]] == pytest.approx([north[k], east[k] - 180], abs=1.5)
    assert [impact["day"], impact["short_by"]] == pytest.approx(
        [days[k], max(heights[k], 0)], rel=2e-4, abs=0.2 * (heights[k] > 0)
    )
    assert impact["dv_a_km"] == pytest.approx(found["disposal_dv"] / found["min_altitude"], rel=0.05)
    assert ("takes" if impact["short_by"] else "ends it by impact on day 3.0") in reply(cli, flags)


def test_the_date_of_an_impact_is_in_the_short_reply(cli):
    assert re.search(r"on day 10.0 \(2030-01-11\)", reply(cli, f"{CIRCLE} --epoch 2030-01-01 --budget disposal=impact"))


def test_the_longitude_of_an_impact_is_rough_after_a_long_revolution(cli):
    flags = "--harmonics J2 --period 24 --e 0.5 --i 60 --raan 0 --argp 90 --days 2 --budget disposal=impact"
    assert "(to within 13° of longitude)" in reply(cli, flags)
    assert "to within" not in reply(cli, f"{CIRCLE} --budget disposal=impact")


def test_an_orbit_that_has_hit_the_terrain_is_not_sent_to_another_place(cli):
    text = reply(cli, f"{CIRCLE.replace('100', '4')} --budget disposal=impact")
    assert "but it HITS the terrain first" in text and "a burn of" not in text and "re-enters" not in text


def test_an_orbit_that_ends_early_needs_no_disposal(cli):
    flags = "--harmonics J2+J3 --altitude 15 --e 0 --i 90 --raan 0 --days 200 --budget disposal=impact"
    assert "disposal: none, since it ENDS early 0" in reply(cli, flags)


def fall_after(found, dv, **air):
    """By `propagate`, after one impulse at the apoapsis of the last day."""
    gm, (a, e, i, raan, argp) = 398600.4415, (found[f"final_{x}"].item() for x in ("a", "e", "i", "raan", "argp"))
    far = a * (1 + e)
    a = 1 / (2 / far - (np.sqrt(gm * (1 - e) / far) - dv / 1000) ** 2 / gm)
    keys = FALLING | {"epoch": "2030-07-20", "days": 4000} | air
    return sweep.propagate(a, far / a - 1, i, raan - 360.9856235 * 200, argp, **keys).lifetime.item()


@pytest.mark.parametrize(("altitude", "years"), [(600, 5), (800, 2), (1400, 5)])
def test_the_least_burn_for_reentry_ends_it_in_time_when_followed_again(altitude, years):
    found = sweep.orbit(**IMAGER, altitude=altitude, budget={"disposal": "reentry", "disposal_years": years})
    dv, thin = found.disposal_dv.item(), {"weather": "low", "cd": 0.7 * 2.2}
    assert fall_after(found, dv, **thin) <= found.disposal_days_latest.item() * 1.002 <= 365.25 * years * 1.002
    assert fall_after(found, 0.97 * dv - 0.5, **thin) > 365.25 * years
    assert fall_after(found, dv) == pytest.approx(found.disposal_days.item(), rel=0.002)


@pytest.mark.parametrize(("apoapsis", "raan", "years"), [(35786, 0, 5), (20000, 180, 4)])
def test_a_transfer_orbit_falls_in_time_in_the_likeliest_air_too(apoapsis, raan, years):
    """The Sun and the Moon can keep it up for longer there than in thin air."""
    keys = FALLING | {"harmonics": "J2..J9+J2^2+moon+sun+drag", "epoch": "2029-03-01", "days": 1}
    budget = {"disposal": "reentry", "disposal_years": years}
    found = sweep.orbit(**keys, periapsis=600, apoapsis=apoapsis, i=27, raan=raan, argp=90, budget=budget)
    assert found.disposal_days <= found.disposal_days_latest <= 365.25 * years
    assert "chaotic. The disposal burn" in found.cautions.item()


def test_no_burn_is_made_where_none_is_needed(cli):
    held = IMAGER | {"altitude": 420, "hold_altitude": [400, 440]}
    left, found = sweep.orbit(**held), sweep.orbit(**held, budget={"disposal": "reentry"})
    assert found.disposal_dv == 0 and found.total_dv == found.hold_dv
    assert found.disposal_days_latest.item() == pytest.approx(left.disposal_days_latest.item(), rel=1e-3)


def test_a_weak_engine_spirals_down_to_a_circle_that_falls_in_time():
    budget = {"disposal": "reentry", "mass": 120, "isp": 1500, "thrust": 0.005}
    found = sweep.orbit(**IMAGER, altitude=700, budget=budget)
    a = 398600.4415 / (np.sqrt(398600.4415 / found.final_a.item()) + found.disposal_dv.item() / 1000) ** 2
    keys = FALLING | {"epoch": "2030-07-20", "days": 4000, "weather": "low", "cd": 0.7 * 2.2}
    assert 0.88 < sweep.propagate(a, 0.001, 98, 0, 90, **keys).lifetime.item() / 1826.25 < 1.02


def test_a_flight_leaves_the_same_disposal_as_the_theory():
    keys = IMAGER | {"altitude": 600, "days": 2, "budget": {"disposal": "reentry"}}
    assert sweep.orbit(**keys, method="flight").disposal_dv == pytest.approx(sweep.orbit(**keys).disposal_dv, rel=0.02)


def test_the_auto_set_has_drag_for_a_reentry_from_high_up():
    keys = {key: x for key, x in IMAGER.items() if key != "harmonics"} | {"altitude": 3000, "days": 5}
    assert "drag" in sweep.orbit(**keys, budget={"disposal": "reentry", "disposal_years": 0.2}).attrs["harmonics"]


def test_the_graveyard_stays_clear_for_a_century(cli, solutions):
    flags = f"{GEO} --harmonics J2+moon+sun+sunlight --budget disposal=graveyard"
    (found,) = solutions(flags)
    assert found["disposal_dv"] == pytest.approx(9.5, abs=0.05) and found["disposal_days"] is None
    keys = {"body": "earth", "harmonics": "J2+moon+sun+sunlight", "area_to_mass": 0.02, "epoch": "2030-01-03"}
    lowest = sweep.propagate(42164.17 + 261, 0, 0, 0, 0, **keys, days=36525).min_altitude.item()
    assert 0 < found["graveyard_clearance"] == pytest.approx(lowest - 35986.03, abs=0.5)
    text = reply(cli, flags)
    assert f"261 km above the stationary orbit. For 100 years it stays {lowest - 35986.03:.0f} km or more" in text


def test_a_graveyard_that_does_not_stay_clear_or_shows_nothing(cli):
    inclined = GEO.replace("--i 0", "--i 63")
    assert "NOT STAY CLEAR" in reply(cli, f"{inclined} --harmonics J2+moon+sun+sunlight --budget disposal=graveyard")
    assert "lacks +moon+sun+sunlight" in reply(cli, f"{GEO} --harmonics J2 --budget disposal=graveyard --full")
    assert "needs no burn" in reply(cli, f"{GEO.replace('35786', '36300')} --harmonics J2 --budget disposal=graveyard")
    assert "far below" in reply(cli, f"{LEO} --altitude 900 --i 50 --budget disposal=graveyard --full")


def test_a_weak_engine_spirals_and_a_strong_one_does_not(cli, solutions):
    flags = f"{LEO} --a 42166 --i 0 --budget drop_off.altitude=621.863 drop_off.i=28.5 mass=2000 isp=1800"
    (weak,), (strong,) = (solutions(f"{flags} thrust={newtons}") for newtons in (0.7, 400))
    assert weak["transfer_dv"] == pytest.approx(5783.78, abs=0.1) and strong["transfer_dv"] < 4200
    assert weak["thrust_days"] == pytest.approx(weak["propellant"] * 1800 * G0 / 0.7 / 86400)
    assert "a spiral 5,784" in reply(cli, f"{flags} thrust=0.7")


def test_long_burns_are_to_be_split(cli, solutions):
    flags = (
        "--harmonics J2 --periapsis 100 --apoapsis 4000 --i 90 --days 2 --budget arrival_speed=0.85 mass=300 isp=300"
    )
    (found,) = solutions(f"{flags} thrust=22")
    tenth_of_a_turn = 0.2 * np.pi * 1837.4 / np.sqrt(GM * (2 / 1837.4 - 1 / 3787.4)) / 60
    (caution,) = (each for each in found["cautions"] if "counted as impulses" in each)
    expected = [1440 * found["thrust_days"], tenth_of_a_turn]
    assert [float(x) for x in re.findall(r"([\d.]+) minutes", caution)] == pytest.approx(expected, rel=0.05)
    assert "counted as impulses" not in reply(cli, f"{flags} thrust=400 --full")


def test_a_weak_engine_cannot_climb_out_of_thick_air(solutions):
    """½ ρ v² cd A/m, with the 2.54e-10 kg/m³ of the U.S. Standard Atmosphere at 200 km."""
    flags = (
        f"{LEO} --altitude 500 --i 53 --area-to-mass 0.01 --budget mass=120 isp=1500 thrust=0.001 drop_off.altitude="
    )
    (low,), (high,) = solutions(f"{flags}200"), solutions(f"{flags}700")
    (percent,) = re.findall(r"about ([\d,]+)% of the thrust, so it CANNOT climb", " ".join(low["cautions"]))
    assert float(percent.replace(",", "")) == pytest.approx(50 * 2.54e-10 * 7784**2 * 0.022 * 120 / 0.001, rel=0.15)
    assert "of the thrust" not in " ".join(high["cautions"])


def test_a_long_spiral_down_is_not_hidden():
    budget = {"disposal": "reentry", "mass": 150, "isp": 1500, "thrust": 0.0005}
    found = sweep.orbit(**IMAGER, altitude=1200, budget=budget)
    assert f"The spiral down takes about {found.thrust_days.item() / 365.25:.2g} years" in found.cautions.item()


@pytest.mark.parametrize("words", ["arrival_speed=0.85", "drop_off=100x9000", "disposal=impact"])
def test_a_lower_bound_is_called_one(cli, words):
    flags = f"{CIRCLE} --budget {words} mass=120 isp=1500"
    weak = reply(cli, f"{flags} thrust=0.005")
    assert "only a lower bound" in weak and "(at least)" in weak and "in all, at least" in weak
    assert "least" not in reply(cli, f"{flags} thrust=4000")


def test_an_engine_too_weak_for_the_drag():
    keys = IMAGER | {"altitude": 330, "days": 30, "hold_i": 1, "burn_every": 2}
    need = sweep.orbit(**keys).hold_dv.item() / (30 * 86400) * 100  # newtons, for 100 kg
    weak, strong = (sweep.orbit(**keys, budget={"mass": 100, "isp": 1500, "thrust": x * need}) for x in (0.5, 10))
    assert "is too weak to hold this orbit against drag: it would have to run for 200%" in weak.cautions.item()
    assert "too weak" not in strong.cautions.item()


def test_a_node_that_is_most_of_the_cost(cli):
    flags = f"{LEO} --altitude 600 --i 97.79 --budget drop_off=510x510:97.44"
    assert "with a free node it takes 68" in reply(cli, f"{flags} drop_off.raan=40 --raan 50 --full")
    assert "node is most" not in reply(cli, f"{flags} drop_off.raan=40 --raan 40 --full")
    assert "node 40°" in (text := reply(cli, f"{flags} drop_off.raan=40")) and "2 impulses 67.6" in text


def test_a_drop_off_from_a_file(cli, solutions):
    dropped = "--harmonics J2 --periapsis 100 --apoapsis 500 --i 80 --raan 30 --argp 200 --epoch 2030-01-01"
    assert cli(f"orbit {dropped} --export drop.opm")[0] == 0
    numbers = "drop_off=100x500:80 drop_off.raan={raan} drop_off.argp={argp}"

    def cost(words, more=""):
        return solutions(f"{CIRCLE} {more} --budget {words}")[0]["transfer_dv"]

    assert cost("drop_off=drop.opm") == pytest.approx(cost(numbers.format(raan=30, argp=200)), rel=1e-4)
    later = solutions(f"{dropped} --days 3")[0]["final"]
    moved = numbers.format(raan=later["raan"] - 3 * 13.17635815, argp=later["argp"])
    assert cost("drop_off=drop.opm", "--epoch 2030-01-04") == pytest.approx(cost(moved), rel=0.002)

    status, out, err = cli(f"orbit {CIRCLE} --epoch 2032-01-01 --budget drop_off=drop.opm --json")
    assert json.loads(out)["solutions"][0]["transfer_dv"] == pytest.approx(cost("drop_off=100x500:80"), rel=1e-3)
    assert "its node and its argp are taken as free" in " ".join(err.split())
    status, _, err = cli(f"orbit {LEO} --altitude 600 --i 90 --budget drop_off=drop.opm")
    assert status == 2 and "drop.opm" in err and "an orbit of moon, not of earth" in " ".join(err.split())


def test_a_fleet_has_its_worst_craft_and_says_what_spreading_counts(cli, solutions):
    flags = "--harmonics J2 --altitude 3000 --e 0 --i 60 --days 2 --budget drop_off=100x3000:60"
    planes = [solutions(f"{flags} drop_off.raan=0 --raan {raan}")[0]["total_dv"] for raan in (0, 90, 180, 270)]
    assert solutions(f"{flags} drop_off.raan=0 --raan 0 --fleet 4/4/0")[0]["total_dv"] == max(planes) > 2 * planes[0]
    text = reply(cli, f"{flags} drop_off.raan=0 --raan 0 --fleet 4/4/0")
    assert "Every plane is reached from the one drop-off" in text and f"in all {max(planes):,.0f}" in text
    assert "Spreading the craft over their planes is left out" in reply(cli, f"{flags} --fleet 4/4/0")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("drop_off.periapsis=-20 drop_off.apoapsis=500", "a periapsis of -20 km is underground"),
        ("drop_off=500x100", "Swap them"),
        ("drop_off=100000x500000", "If that is in metres, give 500"),
        ("drop_off=100", "no orbit"),
        ("drop_off.periapsis=100", "needs a periapsis and an apoapsis"),
        ("drop_off=nothing.opm", "nothing.opm"),
        ("drop_off=100x500 arrival_speed=0.85", "both a drop_off and an arrival_speed"),
        ("arrival_speed=850", "give 0.85"),
        ("arrival_periapsis=50", "needs an arrival_speed"),
        ("disposal=reentry", 'needs air, and moon has none. Give "impact"'),
        ("disposal=graveyard", "is for the Earth's stationary orbits"),
        ("disposal=impact --body earth --altitude 600", 'has some. Give "reentry"'),
        ("disposal=re-entry --body earth --altitude 600", "needs drag"),
        ("disposal=reentry --body mars --altitude 600", "a table of the air"),
        (
            "drop_off=50x600 --body earth --altitude 600 --harmonics J2+drag --area-to-mass 0.01 --epoch 2030-01-01",
            "re-enters",
        ),
        ("disposal=impact disposal_years=5", 'needs disposal = "reentry"'),
        ("disposal=crash", "unknown disposal"),
        ("disposal=impact mass=120", "needs the engine's isp"),
        ("disposal=impact isp=220", "needs the mass"),
        ("disposal=impact thrust=1", "needs the mass"),
        ("disposal=impact mass=120 isp=29420", "If that is a speed in m/s, give 3000"),
        ("disposal=impact margin=10", "For 10%, give 0.1"),
        ("mass=120 isp=220", "nothing to add up"),
    ],
)
def test_refusals(cli, flags, message):
    usual = re.sub(r"--(harmonics|altitude) \S+", lambda found: "" if f"--{found[1]}" in flags else found[0], CIRCLE)
    status, out, err = cli(f"orbit {usual} --budget {flags}")
    assert (status, out) == (2, "") and "--budget" in err and message in " ".join(err.split())


@pytest.mark.parametrize(
    ("engine", "is_noted"), [("isp=2157", True), ("isp=2157 thrust=0.01", False), ("isp=320", False)]
)
def test_an_isp_that_looks_like_a_speed(cli, engine, is_noted):
    err = cli(f"orbit {CIRCLE} --budget disposal=impact mass=120 {engine}")[2]
    assert ("If that is a speed in m/s, give 220" in " ".join(err.split())) == is_noted


@pytest.mark.parametrize(
    ("words", "note"),
    [
        ("drop_off=1837.4x2237.4", "If those are radii, give 100 and 500"),
        ("disposal=impact mass=1 isp=2.2", "give 224"),
        ("drop_off=100x500 drop_off.i=1.5708", "The drop-off's i = 1.5708 looks like radians"),
    ],
)
def test_other_slips_of_unit(cli, words, note):
    assert note in " ".join(cli(f"orbit {CIRCLE} --budget {words}")[2].split())


def test_a_margin_in_percent(solutions):
    (found,) = solutions(f"{CIRCLE} --budget disposal=impact margin=12.5%")
    assert found["total_dv"] == pytest.approx(1.125 * found["disposal_dv"])


def test_a_key_of_the_budget_given_as_a_flag(cli):
    assert "--budget isp=" in cli(f"orbit {CIRCLE} --isp 220")[2]
    with pytest.raises(sweep.InputError, match="budget"):
        sweep.orbit(altitude=100, e=0, i=90, mass=120)
