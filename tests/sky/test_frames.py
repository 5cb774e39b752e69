"""States and osculating elements in the axes that people have them in."""

import numpy as np
import pytest

import sweep

VALLADO = "2004-04-06T07:51:28.386009"  # the worked example in Fundamentals of Astrodynamics and Applications
IN_GCRF = [5102.508958, 6123.011401, 6378.136928, -4.74322016, 0.79053650, 5.53375528]
OF_THE_EARTH = {
    "tod": [5094.5162030, 6127.3652784, 6380.3445327, -4.746088385, 0.786078324, 5.531931288],
    "teme": [5094.1801621, 6127.6446595, 6380.3445327, -4.746131487, 0.785818041, 5.531931288],
    "fixed": [-1033.4793830, 7901.2952754, 6380.3565958, -3.225636520, -2.872451450, 5.531924446],
}


def icrf(**keys):
    found = sweep.orbit(harmonics="J2", **keys)
    return np.array([found[name].item() for name in ("x", "y", "z", "vx", "vy", "vz")])


def assert_near(state, expected, km):
    np.testing.assert_allclose(state[:3], expected[:3], rtol=0, atol=km)
    np.testing.assert_allclose(state[3:], expected[3:], rtol=0, atol=km / 1000)


@pytest.mark.parametrize(("frame", "km"), [("tod", 0.005), ("teme", 0.005), ("fixed", 0.3)])
def test_the_earths_frames_against_vallado(frame, km):
    """UT1 was 0.44 s from UTC on that day, which is 0.26 km here."""
    assert_near(icrf(body="earth", epoch=VALLADO, state=OF_THE_EARTH[frame], frame=frame), IN_GCRF, km)


def test_the_moons_equator_is_gmats_body_inertial():
    axes = [
        [0.998496505205088, -0.0548154092680678, 0],
        [0.0499357293985327, 0.909610125238044, 0.412451018902689],
        [-0.0226086714041825, -0.411830900942613, 0.91097977859343],
    ]
    state = np.array([[1500, -900, 800], [0.9, 1.3, -0.2]])
    assert_near(icrf(epoch="2028-03-01", state=state.ravel(), frame="Equator"), np.ravel(state @ axes), 1e-3)


def test_tianwen_1s_published_state_is_polar_in_the_axes_of_marss_equator():
    state = "1786.392518, −3521.860392, −12884.286673, −0.211001791, 0.982240904, −0.730341119"
    keys = {"body": "mars", "epoch": "2021-11-09T10:42:09.1698", "state": state, "frame": "equator"}
    expected = [-2469.118854, 4664.149198, -12399.544599, -1.047072793, 0.668019519, 0.010275610]
    assert_near(icrf(**keys), expected, 1e-3)
    assert sweep.orbit(harmonics="J2", **keys).i.item() == pytest.approx(86.3, abs=0.05)


def test_elys_relay_from_its_osculating_elements_in_the_earths_plane():
    """The expected state is from a program whose lunar pole is 80″ from DE421's. That turns the node by 0.11°."""
    keys = {"a": 6541.4, "e": 0.6, "i": 56.2, "raan": 0, "argp": 90, "epoch": "2009-07-15T01:00 TDB"}
    expected = [1078.984576, -337.721800, 2359.686950, -0.871233817, 1.372982322, 0.594881415]
    assert_near(icrf(**keys, osculating=True, frame="earth-plane"), expected, 6)


@pytest.mark.parametrize(
    ("stem", "keys"), [("icrf", {}), ("osculating", {"frame": "fixed"}), ("osculating", {"epoch": None})]
)
def test_osculating_elements_come_back_as_given(stem, keys):
    given = {"a": 7000, "e": 0.01, "i": 50, "raan": 20, "argp": 30, "mean_anomaly": 40}
    found = sweep.orbit(**{"body": "earth", "harmonics": "J2", "epoch": "2028-03-01"} | keys, **given, osculating=True)
    assert {name: found[f"{stem}_{name}"].item() for name in given} == pytest.approx(given, rel=1e-8)
    assert abs(found.a - 7000) > 1


@pytest.mark.parametrize(
    ("flags", "axes"),
    [
        ("", "the body's axes of day 0"),
        ("--epoch 2028-03-01", "ICRF"),
        ("--epoch 2028-03-01 --frame ecliptic", "ecliptic"),
    ],
)
@pytest.mark.parametrize("state", ["1900 0 0 0 -1.6 0.1", "1900, 0, 0, 0, −1.6, 0.1", "1900,0,0,0,-1.6,0.1"])
def test_the_reply_names_the_axes_of_a_state(cli, solutions, flags, axes, state):
    assert axes in cli(f"orbit --harmonics J2 --state {state} {flags}")[1].partition("the state, taken in")[2][:40]
    assert solutions(f"--harmonics J2 --state {state}")[0]["state"]["velocity"] == pytest.approx(
        [0, -1.6, 0.1], abs=1e-9
    )


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--state 1900 0 0 0 1.6 0 --frame ecliptic", "--frame needs a date"),
        ("--state 1900 0 0 0 1.6 0 --frame itrf --epoch 2028-03-01", "Did you mean 'fixed'?"),
        ("--state 1900 0 0 0 1.6 0 --frame teme --epoch 2028-03-01", "for orbits of the earth, not of moon"),
        ("--state 1900 0 0 0 1.6", "is not a state"),
        ("--state 1900,5 0 0 0 1.6 0", "decimal point"),
        ("--read a.opm --frame fixed", "names its own axes"),
        ("--a 1900 --e 0 --i 5 --frame fixed --epoch 2028-03-01", "Add --osculating"),
        ("--a 1900 --e 0.01 --i 5 --osculating", "Give --raan and --argp."),
        ("--a 1900 --i 5 --frozen --osculating", "Leave out --frozen"),
        ("--a 1900 --e 0 --i 5 --object 5", "Add --read FILE"),
    ],
)
def test_refusals(cli, flags, words):
    status, _, err = cli(f"orbit --harmonics J2 {flags}")
    assert status == 2 and words in err
