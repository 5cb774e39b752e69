import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sweep.errors import InputError
from sweep.exchange.opm import read_opm

OPM = """\
CCSDS_OPM_VERS = 2.0
COMMENT X = 5
CREATION_DATE = 2027-01-01T00:00:00
ORIGINATOR = TEST
OBJECT_NAME = PROBE
OBJECT_ID = 2028-001A
CENTER_NAME = MOON
REF_FRAME = EME2000
TIME_SYSTEM = TDB
EPOCH = 2028-061T12:00:00.5
X = 1900.5 [km]
Y = -1.25E+01 [km]
Z = 30 [km]
X_DOT = 0.01 [km/s]
Y_DOT = 0.5 [km/s]
Z_DOT = 1.525 [km/s]
"""
STATE = [1900.5, -12.5, 30, 0.01, 0.5, 1.525]


@pytest.mark.parametrize("change", [str, str.lower, lambda text: text.replace(" [km]", "").replace(" = ", "\t=")])
def test_a_message_is_read(change):
    state, epoch, body, notes = read_opm(change(OPM))
    assert (state.tolist(), epoch.text, body, notes) == (STATE, "2028-03-01T12:00:00.5 TDB", "moon", ())


def test_burns_are_pointed_out():
    assert "manoeuvres are left out" in read_opm(OPM + "MAN_DV_1 = 0.1\nMAN_DV_1 = 0.2\n")[3][0]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("EME2000", "MOON_ME", "line 8: REF_FRAME = 'MOON_ME' is not handled"),
        ("EME2000", "TEME", "'TEME'"),
        ("= MOON", "= EARTH BARYCENTER", "line 7: CENTER_NAME = 'EARTH BARYCENTER'"),
        ("TDB", "GPS", "TIME_SYSTEM = 'GPS'"),
        ("30 [km]", "30000 [m]", "line 13: Z is in 'm'"),
        ("1900.5", "1900,5", "line 11: X = '1900,5 \\[km\\]' is not a number"),
        ("1900.5", "1e999", "is not a number"),
        ("Z = 30 [km]\n", "", "there is no Z"),
        ("Z = 30 [km]\n", "Z = 1\nZ = 2\n", "line 14: Z is on line 13 too"),
        ("25 [km/s]\n", "", "cut short"),
        ("061", "400", "line 10: EPOCH"),
        ("CCSDS_OPM_VERS = 2.0", "<?xml", "this is XML"),
        ("OPM_VERS = 2.0", "OEM_VERS = 2.0\nMETA_START", "This is an OEM"),
    ],
)
def test_refusals(old, new, words):
    with pytest.raises(InputError, match=words):
        read_opm(OPM.replace(old, new))


@settings(max_examples=500, deadline=None, database=None)
@given(st.integers(0, len(OPM)), st.integers(0, 30), st.text(max_size=8))
def test_damage_is_refused_or_touches_only_its_own_lines(place, length, junk):
    try:
        state = read_opm(OPM[:place] + junk + OPM[place + length :])[0]
    except InputError:
        return
    assert sum(state != STATE) <= 1 + OPM[place : place + length].count("\n")
