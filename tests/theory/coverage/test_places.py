"""Sites: their limits, horizons and passes, against brute force, Skyfield and published sunlight."""

import csv

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

import sweep
from tests.helpers import NOAA_16, reference
from tests.theory.coverage.brute_force import counts, evaluated, instants, on_the_ball, runs, seen_from

ORBIT = {"a": 4200, "e": 0.15, "i": 65, "argp": 40}


def assert_as_sampled(found, served, passes, seconds):
    assert found.contact.item() == pytest.approx(served.mean(), rel=3e-3)
    assert found.max_gap.item() == pytest.approx(runs(~served).max() * seconds / 3600, abs=seconds / 1800)
    assert found.passes.item() == pytest.approx(len(passes) / (len(served) * seconds / 86400))
    assert found.pass_minutes.item() == pytest.approx(passes.mean() * seconds / 60, rel=3e-3)


@pytest.mark.parametrize(
    "limits",
    [{"height": 40, "min_elevation": -8}, {"off_nadir": 25}, {"swath": 700}, {"max_range": 1700, "min_elevation": 0}],
    ids=lambda limits: next(iter(limits)),
)
def test_each_limit_against_brute_force(limits):
    site = {"latitude": 48, "longitude": -20} | limits
    served = counts(on_the_ball(instants(8, 1), **ORBIT), **site)
    assert_as_sampled(evaluated(8, elements=ORBIT, site=site), served, runs(served), 1)


@pytest.mark.parametrize("needed", [1, 2])
def test_several_sites_and_craft(needed):
    sites = [{"latitude": 60, "longitude": 0}, {"latitude": 50, "longitude": 30, "min_elevation": 20}]
    sites.append({"latitude": -10, "longitude": 200, "needed": needed, "min_elevation": 0})
    paths = np.stack([on_the_ball(instants(2, 1), **ORBIT, mean_anomaly=60 * k) for k in range(6)])
    in_view = [counts(paths, **site) for site in sites]

    def served(craft):
        return np.any(
            [x[craft].sum(axis=0) >= site.get("needed", 1) for x, site in zip(in_view, sites, strict=True)], 0
        )

    found = evaluated(2, elements=ORBIT, site=sites, fleet={"craft": 6})
    assert_as_sampled(found, served(slice(None)), np.concatenate([runs(one) for each in in_view for one in each]), 1)
    assert found.contact_one_lost.item() == pytest.approx(min(served(np.arange(6) != k).mean() for k in range(6)), 1e-3)


def test_a_long_pass_is_one_pass_however_the_span_is_cut():
    a = (40000 / (np.radians(300) / 86400) ** 2) ** (1 / 3)
    found = evaluated(90, elements={"a": a, "i": 0}, site={"latitude": 0, "longitude": 1.5, "craft": 120})
    half_arc = np.degrees(np.arccos(3000 / a * np.cos(np.radians(5)))) - 5
    assert 90 * found.passes == pytest.approx(2 * int((half_arc + 1.5) / 3)) and found.pass_minutes == 90 * 1440


def test_a_horizon_file_with_a_tower_in_it(tmp_path):
    """The tower cuts passes in two. Azimuth runs from north through east."""
    points = [(0, 2), (60, 25), (118, 3), (120, 50), (124, 50), (126, 3), (250, -4), (360, 2)]
    (tmp_path / "hills.csv").write_text("".join(f"{azimuth},{elevation}\n" for azimuth, elevation in points))
    east, north, up = seen_from(on_the_ball(instants(6, 0.5), **ORBIT), 48, -20).T
    skyline = np.interp(np.degrees(np.arctan2(east, north)) % 360, *np.transpose(points))
    served = np.degrees(np.arctan2(up, np.hypot(east, north))) >= np.maximum(skyline, 1)
    site = {"latitude": 48, "longitude": -20, "min_elevation": 1}
    found = evaluated(6, elements=ORBIT, site=site | {"horizon": str(tmp_path / "hills.csv")})
    assert_as_sampled(found, served, runs(served), 0.5)
    assert found.passes > evaluated(6, elements=ORBIT, site=site).passes


def test_sunlight_on_the_moon_s_polar_summits():
    """Mazarico and others (2011), over a cycle of the Moon's node. The built-in terrain is too coarse for one."""
    rows = reference("summits")
    sites = [{x: row[x] for x in ("latitude", "longitude")} | {"height": 0.01, "horizon": "terrain"} for row in rows]
    far = {"harmonics": "J2", "a": 20000, "e": 0, "i": 0, "raan": 0}
    found = sweep.orbit(**far, epoch="2020-01-01", years=18.6, site=sites)
    percent = 100 * found.site_sunlit.values[0]
    assert np.sort(abs(percent - [row["sun_visible"] for row in rows]))[-2] < 1.4
    np.testing.assert_allclose(percent, [row["trial"] for row in rows], atol=0.5)
    assert "too coarse in a crater" in found.notes and "give a file of azimuth and elevation" in found.notes


def test_from_a_summit_a_craft_is_seen_below_the_level():
    """A far craft over the equator is 4.97° below the level of a pole, and the summit's horizon dips to 5.5°."""
    far, summit = {"a": 40000, "i": 0}, {"latitude": -89.45, "longitude": 222.69, "min_elevation": -20}
    found = evaluated(90, None, "moon", elements=far, site=summit | {"horizon": "terrain", "height": 0.01})
    assert 0.1 < found.contact < 0.6 and evaluated(90, None, "moon", elements=far, site=summit).contact == 1


STATIONS = {"Svalbard": (78.23, 15.41, 0.5), "Quito": (-0.2, -78.5, 2.8), "Hobart": (-42.9, 147.3, 0)}


def test_a_day_s_passes_of_an_element_set_are_skyfield_s(tmp_path):
    (tmp_path / "noaa.tle").write_text(NOAA_16)
    sites = [dict(zip(("latitude", "longitude", "height"), x, strict=True), name=name) for name, x in STATIONS.items()]
    sweep.orbit(read=tmp_path / "noaa.tle", days=1, site=sites, min_elevation=10, passes=tmp_path / "passes.csv")
    with (tmp_path / "passes.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [row["start"] for row in rows] == sorted(row["start"] for row in rows)

    scale = load.timescale()
    satellite = EarthSatellite(*NOAA_16.splitlines(), ts=scale)
    for name, (latitude, longitude, height) in STATIONS.items():
        place, own = wgs84.latlon(latitude, longitude, 1000 * height), [row for row in rows if row["site"] == name]
        times, kinds = satellite.find_events(place, satellite.epoch, satellite.epoch + 1, altitude_degrees=10)
        for column, kind in (("start", 0), ("end", 2)):
            ours, theirs = (
                [np.datetime64(x[:-1]) for x in texts]
                for texts in ([row[column] for row in own], times[kinds == kind].utc_iso(places=3))
            )
            assert len(ours) >= 3 and abs(np.subtract(ours, theirs)).max() < np.timedelta64(5, "s")
        elevation, _, distance = (satellite - place).at(times[kinds == 1]).altaz()
        np.testing.assert_allclose([float(row["max_elevation"]) for row in own], elevation.degrees, atol=0.5)
        np.testing.assert_allclose([float(row["min_range"]) for row in own], distance.km, atol=8)

        # The Sun by the Astronomical Almanac's short formulas, which are good to 0.01°.
        days = times[kinds == 1].tt - 2451545
        anomaly = np.radians(357.528 + 0.9856003 * days)
        along = np.radians(280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly))
        tilt, turned = np.radians(23.438), np.radians(15 * times[kinds == 1].gmst + longitude)
        toward = np.cos(along) * np.cos(turned) + np.sin(along) * np.cos(tilt) * np.sin(turned)
        sine = toward * np.cos(np.radians(latitude)) + np.sin(along) * np.sin(tilt) * np.sin(np.radians(latitude))
        np.testing.assert_allclose([float(row["sun_elevation"]) for row in own], np.degrees(np.arcsin(sine)), atol=0.05)


def test_daylight_keeps_just_the_passes_in_which_the_sun_is_up(tmp_path):
    keys = {"body": "earth", "harmonics": "J2", "altitude": 600, "e": 0, "i": 60, "raan": 0, "epoch": "2029-05-01"}
    tables = []
    for limit in ({}, {"min_sun": 20}):
        sweep.orbit(**keys, days=20, site={"latitude": 40, "longitude": 10} | limit, passes=tmp_path / "passes.csv")
        tables.append(np.genfromtxt(tmp_path / "passes.csv", delimiter=",", names=True, dtype=None))
    every, lit = tables
    assert 10 < len(lit) < len(every) / 2 and lit["sun_elevation"].min() >= 19.999
    np.testing.assert_allclose(*(x["minutes"][x["sun_elevation"] > 22] for x in (every, lit)), atol=0.01)
