import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

import sweep
from sweep.exchange.reading import orbit_in
from tests.helpers import NOAA_16

SKYFIELD = [-4764.0014, 5447.9316, 2.5735, 0.8934601, 0.7589067, 7.3274527]  # its GCRS state for that set


def test_the_state_is_skyfields():
    state, epoch = orbit_in(NOAA_16)[:2]
    assert epoch.text.startswith("2006-06-13T16:10:50.10")
    np.testing.assert_allclose(state[:3], SKYFIELD[:3], atol=0.005)
    np.testing.assert_allclose(state[3:], SKYFIELD[3:], atol=5e-6)


@pytest.mark.parametrize(
    "text",
    [
        "NOAA 16\n" + NOAA_16,
        "\ufeff0 NOAA 16\r\n\r\n  " + NOAA_16.replace("\n", "  \r\n"),
        NOAA_16.replace("  ", " "),
        NOAA_16.replace(" ", "\N{NO-BREAK SPACE}"),
        NOAA_16.replace("0011111", "  11111").replace(" 00000-0", "     0-0"),
        "\n".join(line[:-1] for line in NOAA_16.splitlines()),
        f"Here is the set that I was sent.\n\n{NOAA_16}\nThanks!",
    ],
)
def test_names_notes_spaces_and_lost_checksums_change_nothing(text):
    assert sweep.from_tle(text, harmonics="J2") == sweep.from_tle(NOAA_16, harmonics="J2")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (NOAA_16.replace("99.0655", "98.0655"), "line 2: its checksum is 0, but its digits give 9"),
        (NOAA_16.replace("  ", " ").replace("0011111", "0011112"), "line 2: its checksum"),
        (NOAA_16[:-2], "line 2: it is shorter than the other"),
        (NOAA_16 * 2, "2 element sets"),
        (NOAA_16.splitlines()[0], "two lines"),
        (NOAA_16.replace("2 26536", "2 26563"), "two satellites"),
        (NOAA_16.replace("14.12", "41.12"), "SGP4 cannot"),
        (NOAA_16.replace("0  9122", "4  9126"), "SGP4-XP element set .type 4 in column 63"),
        (None, "not text"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.from_tle(text, harmonics="J2")


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 139), st.text("0123456789 -+.\nA٣", min_size=1, max_size=6))
def test_fuzzing_gives_a_state_or_our_own_error(place, piece):
    lines = (NOAA_16[:place] + piece + NOAA_16[place + len(piece) :]).splitlines()
    mended = (x[:-1] + str(sum(int(c) if c.isdigit() else c == "-" for c in x[:-1]) % 10) for x in lines)
    try:
        assert np.isfinite(orbit_in("\n".join(mended)).state).all()
    except sweep.InputError as error:
        assert "element set" in str(error)


def element_set(revolutions_a_day, e, i, mean_anomaly, argp=60):
    satellite, angles = Satrec(), np.radians([argp, i, mean_anomaly])
    satellite.sgp4init(WGS72, "i", 1, 28000, 0, 0, 0, e, *angles, revolutions_a_day * 2 * np.pi / 1440, 2)
    satellite.intldesg, satellite.classification = "26001A", "U"
    return "\n".join(export_tle(satellite))


@pytest.mark.parametrize("mean_anomaly", [0, 10, 180])
@pytest.mark.parametrize(("revolutions_a_day", "e", "i"), [(2.25, 0.73, 6), (2.006, 0.72, 63.4), (6, 0.4, 20)])
def test_an_eccentric_set_flies_with_the_period_that_sgp4_gives_it(revolutions_a_day, e, i, mean_anomaly):
    """After twelve revolutions, the two pass perigee as nearly together as 3 km in a would make them."""
    text, forces = element_set(revolutions_a_day, e, i, mean_anomaly), {"harmonics": "J2..J4+J2^2+moon+sun"}
    epoch, mean = sweep.from_tle(text, **forces)
    forces |= {"body": "earth", "epoch": epoch}
    days = (12 - mean_anomaly / 360 + np.linspace(-0.2, 0.2, 4001)) / revolutions_a_day
    flown = sweep.fly(*sweep.to_state(*mean, **forces), days=days, **forces)
    satellite = Satrec.twoline2rv(*text.splitlines())
    theirs = np.linalg.norm([satellite.sgp4_tsince(day * 1440)[1] for day in days], axis=1)
    ours = np.sqrt(flown.x**2 + flown.y**2 + flown.z**2).values
    assert days[ours.argmin()] / days[theirs.argmin()] == pytest.approx(1, abs=1.5 * 3 / mean.a)
    assert ours.min() == pytest.approx(theirs.min(), abs=10)


def test_the_command_reads_a_set_as_python_does(tmp_path):
    (tmp_path / "a.tle").write_text(text := element_set(2.25, 0.73, 6, 0))
    found = sweep.orbit(tle=tmp_path / "a.tle", harmonics="J2")
    assert (found.a.item(), found.e.item()) == sweep.from_tle(text, harmonics="J2")[1][:2]


def test_a_near_circular_set_is_the_mean_of_its_state():
    state, epoch = orbit_in(NOAA_16)[:2]
    assert sweep.from_tle(NOAA_16, harmonics="J2")[1] == sweep.from_state(*state, body="earth", epoch=epoch)


@pytest.mark.parametrize(("e", "argp", "circles"), [(0.0003, 30, True), (0.004, 80, False), (0.185, 80, False)])
def test_the_swing_of_periapsis_is_given_only_where_it_is_true(tmp_path, e, argp, circles):
    (tmp_path / "a.tle").write_text(element_set(10.8, e, 34, 280, argp))
    found, forces = sweep.orbit(tle=tmp_path / "a.tle", harmonics="J2..J5").squeeze(), {"harmonics": "J2..J5"}
    history = sweep.propagate(found.a, found.e, found.i, 0, found.argp, days=range(200), body="earth", **forces)
    swing = (found.a * (history.e.max() - history.e.min()) / 2).item()
    assert found.frozen_distance_km.item() == pytest.approx(swing if circles else np.nan, rel=0.02, nan_ok=True)


def test_a_relay_librates_on_no_circle():
    forces = {"harmonics": "J2+earth"}
    found = sweep.orbit(state=sweep.to_state(6142, 0.58, 52, 0, 110, 0, **forces), **forces)
    assert found.frozen_distance < found.frozen_e and np.isnan(found.frozen_distance_km)
