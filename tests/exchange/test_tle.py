import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep.exchange.tle import read_tle
from tests.helpers import NOAA_16

SKYFIELD = [-4764.0014, 5447.9316, 2.5735, 0.8934601, 0.7589067, 7.3274527]  # its GCRS state for that set


def test_the_state_is_skyfields():
    epoch, state = read_tle(NOAA_16)
    assert epoch.text.startswith("2006-06-13T16:10:50.10")
    np.testing.assert_allclose(state[:3], SKYFIELD[:3], atol=0.005)
    np.testing.assert_allclose(state[3:], SKYFIELD[3:], atol=5e-6)


@pytest.mark.parametrize("text", ["NOAA 16\n" + NOAA_16, "\ufeff0 NOAA 16\r\n\r\n  " + NOAA_16.replace("\n", "  \r\n")])
def test_a_name_and_stray_space_change_nothing(text):
    assert sweep.from_tle(text, harmonics="J2") == sweep.from_tle(NOAA_16, harmonics="J2")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (NOAA_16.replace("99.0655", "98.0655"), "line 2: its checksum is 0, but its digits give 9"),
        (NOAA_16.replace("  ", " "), "line 1.*not 69"),
        (NOAA_16 * 2, "2 element sets"),
        (NOAA_16.splitlines()[0], "two lines"),
        (NOAA_16.replace("2 26536", "2 26563"), "two satellites"),
        (NOAA_16.replace("14.12", "41.12"), "SGP4 cannot"),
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
        assert np.isfinite(read_tle("\n".join(mended))[1]).all()
    except sweep.InputError as error:
        assert "element set" in str(error)
