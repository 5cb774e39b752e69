import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sweep
from sweep.sky.epochs import read_epoch
from sweep.sky.time_scales import as_utc

NOON = (dt.date(2028, 3, 1) - dt.date(2000, 1, 1)).days + (37 + 32.184) / 86400  # in TT, since J2000


@pytest.mark.parametrize(
    "spelling",
    [
        *("2028-03-01T12:00:00", "2028-03-01 12:00", " 2028-03-01t12:00:00.000z ", "2028/03/01 12:00 UTC"),
        *("2028-03-01T13:00+01:00", "2028-03-01 06:30:00 -0530", "2028-03-02T01:00+13", "2028-061T12:00:00"),
        *("01 Mar 2028 12:00:00.000", "1 March 2028 12:00", "March 1, 2028 12:00", "2028-Mar-01 12:00"),
        *("2028-03-01T12:00:37 TAI", "2028-03-01T12:01:09.184 TT", "2028-03-01T12:01:09.18539TDB"),
        *("2028-03-01 12:00:18 GPS", "20280301T120000Z", "20280301 1200", "2028-03-01 12h00", "1 Mar 2028 12:00 pm"),
        *("JD 2461832.0", "2461832", 2461832.0, "MJD 61831.5", "61831.5", "61831.5 MJD", "JDTT 2461832.000800741"),
        *(
            "1 Mar 2028 12:00:00.000 UTCG",
            "A.D. 2028-Mar-01 12:01:09.1854 TDB",
            "2028−03−01 12:00",
        ),
        "2461832.000800757 = A.D. 2028-Mar-01 12:01:09.1854 TDB",
        dt.datetime(2028, 3, 1, 12),
        dt.datetime(2028, 3, 1, 9, tzinfo=dt.timezone(dt.timedelta(hours=-3))),
        np.datetime64("2028-03-01T12", "ns"),
        np.array(["2028-03-01T12"], "datetime64[h]"),
        pd.Timestamp("2028-03-01 12:00"),
    ],
    ids=str,
)
def test_spellings_of_one_instant(spelling):
    epoch = read_epoch(spelling)
    assert epoch.date == pytest.approx(NOON, abs=5e-5 / 86400, rel=0) and read_epoch(epoch.text) == epoch


@pytest.mark.parametrize("spelling", ["13/03/2028", "03/13/2028", "13.3.2028 12:00 am", 20280313, "MJD61843"])
def test_a_date_that_has_only_one_reading(spelling):
    assert read_epoch(spelling).text == "2028-03-13T00:00:00 UTC"


def test_dates_alone_and_leap_seconds():
    assert (
        read_epoch("2028-03-01")
        == read_epoch(dt.date(2028, 3, 1))
        == (pytest.approx(NOON - 0.5), "2028-03-01T00:00:00 UTC")
    )
    before, leap, after = (read_epoch(x).date for x in ("2016-12-31 23:59:59", "2016-12-31 23:59:60", "2017-01-01"))
    assert np.diff([before, leap, after]) * 86400 == pytest.approx([1, 1], abs=1e-5)
    for text in ("1950-06-01T01:02:03", "1985-01-01T00:00:00", "2100-12-31T23:59:59"):
        assert abs(as_utc(read_epoch(text).date) - np.datetime64(text)) <= np.timedelta64(1, "us")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("03/01/2028", "ambiguous.*2028-03-01 or 2028-01-03"),
        ("25.12.28", "ambiguous.*whole year first"),
        ("13/13/2028", "not a date"),
        ("31831.5", "ambiguous: it is 1946-01-11 as a modified Julian date, and 2028-03-01 as GMAT"),
        ("JD 61831", "outside the years"),
        ("2028-03-01 13:00 am", "no date"),
        (2028, "not a date"),
        ("2028-02-30", "no date"),
        ("2027-366", "no day 366"),
        ("2028-03-01T24:00", "no date"),
        ("2028-03-01T23:59:60", "no second 60"),
        ("2028-03-01 12:00 EST", "TDB, TT, TAI or GPS"),
        ("1 Mai 2028", "not a month"),
        ("1850-01-01", "from 1900 to 2199"),
        (True, "not one date"),
        (np.datetime64("NaT"), "not a date"),
    ],
)
def test_refusals(given, words):
    with pytest.raises(sweep.InputError, match=f"epoch: .*{words}"):
        sweep.to_state(1900, 0, 0, 0, 0, 0, epoch=given)


@settings(max_examples=1000, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 28), st.integers(0, 3), st.text("0123456789-:+T .Z/²٣", max_size=4))
def test_fuzzing_gives_a_date_or_our_own_error(place, length, piece):
    text = "2016-12-31T23:59:59.5+00:00"
    try:
        assert -36526 < read_epoch(text[:place] + piece + text[place + length :]).date < 73050
    except sweep.InputError as error:
        assert "." in str(error)
