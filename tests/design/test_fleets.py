"""Fleets in `sweep orbit` and in a grid: starts that keep a pattern, and craft that already fly."""

import csv
import json

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sweep
from sweep.engine.grid import load_grid
from sweep.engine.result.describe import fingerprint
from tests.helpers import NOAA_16
from tests.theory.coverage.brute_force import runs, seen_from

FORCES = {"harmonics": "8x8+earth+sun", "epoch": "2029-06-01"}
RELAYS = "--harmonics 4x4+earth+sun --epoch 2029-06-01 --a 7000 --e 0.6 --i 52 --argp 90 --raan 0"
STATE = ("x", "y", "z", "vx", "vy", "vz")
CAP = {"latitude": [-90, -80], "needed": 2}
FIX = CAP | {"needed": 5}


def words(cli, flags):
    status, text, notes = cli(f"orbit {flags}")
    assert status == 0, notes
    return " ".join(text.split())


def write_states(path, states, epoch="2029-06-01"):
    rows = [f"relay {k},{epoch},{','.join(map(repr, np.array(state).tolist()))}\n" for k, state in enumerate(states, 1)]
    path.write_text("name,epoch,x,y,z,vx,vy,vz\n" + "".join(rows))
    return path


def test_the_exported_starts_keep_their_pattern_for_five_years_and_give_the_grid_s_coverage(tmp_path):
    keys = FORCES | {"period": 16, "i": 55, "argp": 90, "raan": 0, "years": 5, "fleet": "6/3/1"}
    found = sweep.orbit(**keys, frozen=True, solution=2, export=tmp_path / "nav.opm").sel(solution=2)
    assert sorted(path.name for path in tmp_path.glob("nav*")) == [f"nav_{k}.opm" for k in range(1, 7)]
    states = np.array([[getattr(sweep.read(tmp_path / f"nav_{k}.opm"), x) for x in STATE] for k in range(1, 7)])
    np.testing.assert_allclose(states.T, [found[f"craft_{x}"] for x in STATE], atol=1e-6)
    assert found.craft_plane.values.tolist() == [1, 1, 2, 2, 3, 3] and found.craft_a[0] == found.start_a

    flight = sweep.fly(*states.T, days=np.linspace(0, 1826.25, 150), **FORCES)
    r, v = (np.stack([getattr(flight, x) for x in names], axis=-1) for names in (STATE[:3], STATE[3:]))
    gm, distance = sweep.load_body("moon").field.gm, np.linalg.norm(r, axis=-1)
    a = 1 / (2 / distance - np.vecdot(v, v) / gm)
    e_sin = np.vecdot(r, v) / np.sqrt(gm * a)
    anomalies = np.degrees(np.arctan2(e_sin, 1 - distance / a) - e_sin)
    strays = (anomalies - anomalies[0] - np.array([0, 180, 60, 240, 120, 300])[:, None] + 180) % 360 - 180
    assert abs(strays).max() < 5 and found.spacing_drift.item() == pytest.approx(abs(strays).max(), abs=1)
    assert "with one a for all, they stray by 100°" in found.spacing

    common = {"body": "moon", **FORCES, "area": FIX, "output": {"variables": "coverage"}}
    cell = {"grid": {x: keys[x] for x in ("period", "i", "argp", "raan")}, "solve": {"years": 5, "start": "frozen"}}
    flown = {"solve": {"years": 5}, "fleet": {"others": str(write_states(tmp_path / "nav.csv", states))}}
    shares = [sweep.evaluate(common | each).coverage.compute().item() for each in (cell | {"fleet": "6/3/1"}, flown)]
    assert shares[0] == pytest.approx(shares[1], abs=0.01) and shares[0] < 0.95


def test_the_reply_on_a_pattern(cli, solutions):
    flags = f"{RELAYS} --days 40 --fleet 4/2/1 spread=180 --site -90 0 needed=2 --errors a=2 --samples 4"
    (found,), text = solutions(flags), words(cli, flags)
    assert "Fleet 4 craft in 2 planes (4/2/1), over 180° of node; heights, fuel and odds are those of the worst" in text
    assert f"missed most, contact is {100 * found['contact_one_lost']:.1f}%" in text
    assert f"all stay within {found['spacing_drift']:.1f}° of their places" in text
    assert f"4 2 {found['craft_a'][3]:.3f} 0.60000 52.00 90.00 90.00 270.00 {found['craft_drift'][3]:.1f}" in text
    assert "The craft of solution 1" in cli(f"orbit {flags} --full")[1]

    gm = sweep.load_body("moon").field.gm
    at_periapsis, rates = (
        np.sqrt(gm * (2 / 2800 - 1 / np.array([7000, 7002]))),
        np.sqrt(gm / np.array([7000, 7002]) ** 3),
    )
    assert found["spacing_dv"] == pytest.approx(1000 * np.ptp(at_periapsis), rel=1e-3)
    a_year = np.degrees(np.ptp(rates)) * 86400 * 365.25
    assert f"An error of 2 km in a moves a craft {a_year:.0f}° a year, and takes {found['spacing_dv']:.2g} m/s" in text


def test_a_pattern_that_does_not_keep_itself_says_that_its_service_assumes_so(cli):
    flags = "--body earth --harmonics 4x4 --a 42164.2 --e 0 --i 0 --raan 30 --days 200 --fleet 3 --site 0 150"
    assert "does NOT keep itself, and needs burns that are not counted. The service above is of the" in words(
        cli, flags
    )


def test_angles_that_look_like_radians(tmp_path):
    (tmp_path / "f.csv").write_text("name,epoch,a,e,i,raan,argp,mean_anomaly\nA,2029-01-01,5000,0,1.703,1.57,0,3.14\n")
    assert (
        "No angle in the file is over 3.14, which looks like radians"
        in sweep.orbit(fleet=tmp_path / "f.csv", days=1).notes
    )


def test_with_drag_it_says_what_is_assumed(cli):
    flags = (
        "--body earth --harmonics J2+drag --area-to-mass 0.01 --altitude 450 --e 0 --i 53 --raan 0 --epoch 2029-01-01"
    )
    assert "All are taken to have one area over mass" in words(cli, f"{flags} --days 2 --fleet 2/2/1")


def test_a_fleet_in_which_a_craft_ends_says_so_first(cli, solutions):
    flags = RELAYS.replace("--e 0.6 --i 52", "--e 0.68 --i 59").replace("--raan 0", "--raan 90") + " --days 70"
    lives = [solutions(flags.replace("--raan 90", f"--raan {node}"))[0]["terrain_lifetime"] for node in (90, 270)]
    (found,), text = solutions(f"{flags} --fleet 4/2"), words(cli, f"{flags} --fleet 4/2")
    assert lives[0] is None and found["terrain_lifetime"] == lives[1] == found["closest_pass"]["day"]
    said = f"2 of the 4 craft END within the span: craft 3 to 4 (plane 2) on day {lives[1]:.1f} (2029-"
    assert text.split("days ", 1)[1].startswith(f"Ends {said}") and found["verdict"].startswith(said)


def test_each_craft_s_file_has_the_burns_of_its_own_plane(tmp_path):
    keys = {"harmonics": "20x20", "altitude": 60, "e": 0, "i": 88, "days": 60, "hold_altitude": (45, 75)}
    fleet = sweep.orbit(**keys, raan=0, fleet={"craft": 2, "planes": 2, "spread": 100}, export=tmp_path / "low.csv")
    alone = [sweep.orbit(**keys, raan=node).hold_dv.item() for node in (0, 50)]
    spent = [np.genfromtxt(tmp_path / f"low_{k}.csv", delimiter=",", names=True)["burn_dv"].sum() for k in (1, 2)]
    assert spent == pytest.approx(alone) and abs(alone[0] - alone[1]) > 0.1
    assert fleet.hold_dv.item() == max(alone) == pytest.approx(fleet.burn_dv.sum().item())


def test_craft_under_a_site_still_export_the_file_that_is_named(cli, tmp_path):
    words(cli, f"{RELAYS} --days 2 --site -90 0 --craft 2 --export nav.opm")
    assert sorted(path.name for path in tmp_path.glob("nav*")) == ["nav.opm", "nav_1.opm", "nav_2.opm"]


def test_verify_flies_every_plane():
    keys = {
        "a": 7000,
        "e": 0.6,
        "i": 52,
        "argp": 90,
        "raan": 0,
        "days": 10,
        "fleet": "4/2/1",
        "area": CAP | {"needed": 3},
    }
    found = sweep.orbit(**FORCES, **keys, verify=True)
    assert found.flight_agrees and 0 < abs(found.flown_coverage - found.coverage) < 0.01


def test_the_hdop_of_gps(tmp_path):
    """The 24 slots of 1993, and the percentiles above 5°, are from the GPS Standard Positioning Service's standard."""
    slots = [
        (268.126, 161.786, 11.676, 41.806),
        (80.956, 173.336, 309.976, 204.376),
        (111.876, 11.796, 339.666, 241.556),
        (135.226, 265.446, 35.156, 167.356),
        (197.046, 302.596, 66.066, 333.686),
        (238.886, 345.226, 105.206, 135.346),
    ]
    rows = [
        f"{p}{k},1993-07-01,26559.7,0,55,{60 * p},0,{u}\n" for p, own in enumerate(slots) for k, u in enumerate(own)
    ]
    (tmp_path / "gps.csv").write_text("name,epoch,a,e,i,raan,argp,mean_anomaly\n" + "".join(rows))
    keys = {"body": "earth", "harmonics": "J2", "fleet": str(tmp_path / "gps.csv"), "solve": {"days": 1}, "area": {}}
    found = sweep.evaluate(keys | {"grid": {"area.max_hdop": [0.94, 1.16, 1.25]}, "output": {"variables": "coverage"}})
    np.testing.assert_allclose(found.coverage.squeeze(), [0.5, 0.9, 0.95], atol=0.01)


@pytest.fixture
def pair(tmp_path):
    """Two craft of a pattern of three, in a file; and the keys of the third."""
    shape = {"a": 7000, "e": 0.6, "i": 52, "argp": 90, "raan": 0}
    states = np.transpose(sweep.to_state(**shape, mean_anomaly=np.array([120, 240]), **FORCES))
    return write_states(tmp_path / "pair.csv", states), shape


def test_the_cell_s_orbit_is_added_to_the_craft_of_a_file(pair, tmp_path):
    path, shape = pair
    (tmp_path / "next.toml").write_text(
        'body = "moon"\nharmonics = "8x8+earth+sun"\n[grid]\na = 7000\ne = 0.6\ni = 52\nraan = 0\nargp = [90, 270]\n'
        '[solve]\ndays = 10\n[fleet]\nothers = "pair.csv"\n[area]\nlatitude = [-90, -80]\nneeded = 2\n'
        '[choose]\nmaximize = "coverage"\n'
    )
    row = sweep.choose(sweep.run(tmp_path / "next.toml", tmp_path / "out", maps=False)).isel(solution=0)
    whole = sweep.orbit(**FORCES, **shape, days=10, fleet=3, area=CAP)
    assert row.argp == 90 and row.coverage.item() == pytest.approx(whole.coverage.item(), abs=0.002)
    again = sweep.orbit(row)
    assert again.coverage.item() == row.coverage.item() and again.member.values.tolist() == ["relay 1", "relay 2"]

    first = fingerprint(load_grid(tmp_path / "next.toml"))
    path.write_text(path.read_text().rsplit("relay 2", 1)[0])
    assert fingerprint(load_grid(tmp_path / "next.toml")) != first


def test_a_file_alone_is_a_fleet_and_has_no_orbit(pair, cli, solutions, tmp_path):
    flags = "--harmonics 8x8+earth+sun --fleet pair.csv --site -90 0 --days 5"
    (found,), text = solutions(flags), words(cli, f"{flags} --passes passes.csv")
    assert text.startswith("Moon, 8x8+earth+sun, from 2029-06-01 for 5 days Contact") and "mean" not in found
    flight = sweep.fly(*np.loadtxt(pair[0], delimiter=",", skiprows=1, usecols=range(2, 8)).T, days=5, **FORCES)
    assert found["member_min_altitude"] == pytest.approx(flight.min_altitude)
    assert [found["min_altitude"], found["max_altitude"]] == [
        min(flight.min_altitude),
        max(found["member_max_altitude"]),
    ]
    assert (
        f"the 2 of pair.csv, left alone, between {found['min_altitude']:,.0f} and {found['max_altitude']:,.0f}" in text
    )
    with (tmp_path / "passes.csv").open() as file:
        assert {row["craft"] for row in csv.DictReader(file)} == {"relay 1", "relay 2"}
    assert "Verdict: All the craft last the span." in words(cli, f"{flags} --full")
    assert "a" not in sweep.orbit(fleet=pair[0], days=1)


def test_a_craft_of_a_file_that_ends_counts_until_then(tmp_path, cli):
    shapes = {"a": 7000, "e": np.array([0.6, 0.745]), "i": np.array([52, 80]), "argp": 90, "raan": 0}
    states = np.transpose(sweep.to_state(**shapes, mean_anomaly=180, **FORCES))
    both, keys = write_states(tmp_path / "both.csv", states), {"harmonics": FORCES["harmonics"]}
    keys |= {"site": {"latitude": -90, "needed": 2}, "area": {"latitude": [-90, -89], "needed": 2}}
    found = sweep.orbit(**keys, fleet=both, days=60).squeeze()
    end = found.member_lifetime[1].item()
    until_then = sweep.orbit(**keys, fleet=both, days=end - 1e-3).squeeze()
    assert 1 < end < 50 and found.verdict.item().startswith("1 of the 2 craft ENDS within the span: relay 2 on day")
    for name in ("contact", "coverage"):
        assert 60 * found[name].item() == pytest.approx(end * until_then[name].item(), rel=2e-3)
    grid = sweep.evaluate({"body": "moon", "fleet": str(both), "solve": {"days": 60}} | keys)
    assert grid.notes.startswith("Caution: of the file's craft, 1 END") and f"relay 2, on day {end:.1f}" in grid.notes


def test_craft_of_different_epochs_are_flown_to_the_latest(tmp_path):
    state = sweep.to_state(a=5000, e=0.3, i=60, raan=0, argp=0, mean_anomaly=0, **FORCES)
    later = sweep.fly(*state, days=[10.3], **FORCES)
    path = write_states(tmp_path / "twins.csv", [state])
    path.write_text(
        path.read_text() + "twin,2029-06-11T07:12," + ",".join(repr(getattr(later, x).item()) for x in STATE)
    )
    keys = {"harmonics": FORCES["harmonics"], "fleet": path, "days": 3}
    one, two = (sweep.orbit(**keys, site=(-60, 0), needed=count) for count in (1, 2))
    assert one.epoch == "2029-06-11T07:12:00 UTC" and "The epoch of relay 1 is 10 days before the study's" in one.notes
    assert two.contact.item() == pytest.approx(one.contact.item(), abs=1e-5)


def test_an_ephemeris_that_covers_the_span_is_taken_as_it_is(tmp_path):
    """Its path is no orbit at all: a rosette under a force that grows with the distance, and too fast to be bound."""
    days = np.linspace(0, 12, 12 * 48 + 1)

    def motion(_, y):
        return np.r_[y[3:], -np.array([4, 9, 2.5]) * (y[:3] - [0, 0, -30000])]

    path = solve_ivp(motion, (0, 12), [30000, 0, -5000, 0, 90000, 0], dense_output=True, rtol=1e-10).sol
    times = np.datetime64("2029-06-01") + np.rint(days * 86400).astype("timedelta64[s]")
    rows = [
        f"{t} {' '.join(map(repr, (y / np.repeat([1, 86400], 3)).tolist()))}\n"
        for t, y in zip(times, path(days).T, strict=True)
    ]
    head = "CCSDS_OEM_VERS = 2.0\nMETA_START\nOBJECT_NAME = Halo\nCENTER_NAME = MOON\nREF_FRAME = ICRF\n"
    (tmp_path / "halo.oem").write_text(f"{head}TIME_SYSTEM = UTC\nMETA_STOP\n{''.join(rows)}")

    place = {"latitude": -30, "longitude": 40, "min_elevation": 20}
    near = place | {"latitude": [-30.01, -30], "longitude": [40, 40.01]}
    found = sweep.orbit(
        fleet=tmp_path / "halo.oem", days=12, site=place, area=near, passes=tmp_path / "p.csv"
    ).squeeze()
    from sweep.sky.epochs import read_epoch
    from sweep.sky.orientation import body_axes

    seen = (np.arange(12 * 1440) + 0.5) / 1440
    fixed = np.einsum("dij,jd->di", body_axes("moon", read_epoch("2029-06-01").date + seen), path(seen)[:3])
    line = seen_from(fixed, -30, 40, radius=1737.4)
    elevations = np.degrees(np.arcsin(line[:, 2] / np.linalg.norm(line, axis=1)))
    assert 0.1 < (elevations > 20).mean() < 0.9
    assert [found.contact.item(), found.coverage.item()] == pytest.approx([(elevations > 20).mean()] * 2, abs=1e-3)
    assert found.max_gap.item() == pytest.approx(runs(elevations <= 20).max() / 60, abs=0.05)
    listed = np.genfromtxt(tmp_path / "p.csv", delimiter=",", names=True, dtype=None)
    assert listed["max_elevation"].max() == pytest.approx(elevations.max(), abs=0.1)
    with pytest.raises(
        sweep.InputError, match=r"Halo: it is not on a bound orbit of moon.*ephemeris for the whole span"
    ):
        sweep.orbit(fleet=tmp_path / "halo.oem", days=20, site=place)


def test_a_catalogue_gives_the_body_and_the_date(tmp_path, cli):
    (tmp_path / "noaa.tle").write_text(f"NOAA 16\n{NOAA_16}NOAA 16\n{NOAA_16}")
    status, text, notes = cli("orbit --fleet noaa.tle --site 60 10 --days 2 --json")
    found, alone = json.loads(text), sweep.orbit(read=tmp_path / "noaa.tle", site=(60, 10), days=2)
    assert status == 0 and found["body"] == "earth" and "The latest of each is used" in notes
    assert found["solutions"][0]["contact"] == pytest.approx(alone.contact.item(), rel=1e-3)


LOW = "relay,2029-06-01,1800,0,0,0,1,0\n"
REFUSALS = [
    (f"{RELAYS} --fleet 7/2/1", "", "--fleet: planes = 2 does not divide craft = 7, the number in all. Give 6 or 8"),
    (f"{RELAYS} --fleet 6/2/2", "", "phasing = 2 is out of range for planes = 2. Give 0 to 1."),
    (f"{RELAYS} --fleet 6/2/-1", "", "phasing: -1 should be greater than or equal to 0"),
    (f"{RELAYS} --fleet 56:24/3/1", "", "'56:24/3/1' is not CRAFT/PLANES/PHASING"),
    (f"{RELAYS} --fleet 2001", "", "craft: 2001 should be less than or equal to 2000"),
    (f"{RELAYS} --fleet 6 --fleet 8", "", "write each name once"),
    (f"{RELAYS} --fleet 6 --craft 3", "", "craft is given here, and as --craft too"),
    (f"{RELAYS} --fleet 6 --site -90 0 craft=3", "", "Give it in the fleet"),
    (f"{RELAYS} --fleet 3 --area max_pdop=6", "", "max_pdop needs 4 craft in view, and there are only 3 in all"),
    (f"{RELAYS} --fleet 8 --area max_pdop=6 needed=2", "", "max_pdop needs 4 craft, and needed = 2"),
    ("--fleet f.csv --area max_gdop=6", "a,2029-06-01,5000,0,0,0,1,0\n", "there are only 1 in all"),
    ("--fleet f.csv", LOW, "f.csv: relay: its periapsis is 1,333 km underground at moon"),
    ("--fleet f.csv --body earth", LOW, "relay: it is underground, 1,800 km from the centre of earth"),
    (
        "--fleet f.csv",
        "a,2029-06-01,5e6,0,0,0,1e3,0\n",
        "a: it is not on a bound orbit of moon. Check the body, and that",
    ),
    (
        "--fleet f.csv --epoch 2029-01-01",
        "a,2029-06-01,5000,0,0,0,1,0\n",
        "it starts on 2029-06-01T00:00:00 UTC, after",
    ),
    ("--fleet f.csv", "a,2029-06-01,5000,0,0,0,1,0\nb,2019-06-01,5000,0,0,0,1,0\n", "b is 3,653 days before another's"),
    ("--fleet f.csv 6/2/1", "a,2029-06-01,5000,0,0,0,1,0\n", "craft is for an orbit of your own"),
    ("--fleet f.csv --export a.opm", "a,2029-06-01,5000,0,0,0,1,0\n", "--export is for an orbit of your own"),
    (f"{RELAYS} --body moon --fleet noaa.tle", "", "noaa.tle: these are orbits of earth, not of moon"),
    ("--fleet f.csv noaa.tle", "", "it takes one file, and has 2"),
    ("--fleet none.csv", "", "none.csv: no such file"),
]


@pytest.mark.parametrize(("flags", "rows", "said"), REFUSALS, ids=[each[2][:30] for each in REFUSALS])
def test_refusals(cli, tmp_path, flags, rows, said):
    (tmp_path / "f.csv").write_text(f"name,epoch,x,y,z,vx,vy,vz\n{rows}")
    (tmp_path / "noaa.tle").write_text(NOAA_16)
    status, _, error = cli(f"orbit {flags}")
    assert status == 2 and said in " ".join(error.split())
