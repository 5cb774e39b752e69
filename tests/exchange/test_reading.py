"""Files that are told by their content: OMMs, catalogues and Horizons' tables."""

import json

import numpy as np
import pytest

import sweep
from sweep.inputs import limits
from tests.helpers import NOAA_16, reference, state_of

OMM = {
    "OBJECT_NAME": "NOAA 16",
    "OBJECT_ID": "2000-055A",
    "EPOCH": "2006-06-13T16:10:50.104128",
    "MEAN_MOTION": 14.12347971,
    "ECCENTRICITY": 0.0011111,
    "INCLINATION": 99.0655,
    "RA_OF_ASC_NODE": 131.2508,
    "ARG_OF_PERICENTER": 126.2012,
    "MEAN_ANOMALY": 234.0173,
    "EPHEMERIS_TYPE": 0,
    "NORAD_CAT_ID": 26536,
    "BSTAR": 0.00019733,
}
OTHER = OMM | {"OBJECT_NAME": "OTHER", "OBJECT_ID": "2030-001A", "NORAD_CAT_ID": 270001, "INCLINATION": 50}


def in_csv(records):
    return "".join(",".join(map(str, row)) + "\r\n" for row in [records[0], *(each.values() for each in records)])


def in_lines(records):
    return "".join("CCSDS_OMM_VERS = 2.0\n" + "".join(f"{k} = {v}\n" for k, v in each.items()) for each in records)


def in_xml(records):
    segments = ("".join(f"<{key}>{value}</{key}>" for key, value in each.items()) for each in records)
    return "<ndm>" + "".join(f"<omm><body><segment>{each}</segment></body></omm>" for each in segments) + "</ndm>"


def in_quoted_json(records):
    return json.dumps([{key: str(value) for key, value in each.items()} for each in records], indent=1)


@pytest.fixture
def read(tmp_path):
    def from_text(text, **keys):
        (tmp_path / "orbit.txt").write_text(text, encoding="utf-8")
        return sweep.read(tmp_path / "orbit.txt", **keys)

    return from_text


def pasted(records):
    return f"```csv\n# From last Tuesday; unchecked\n{in_csv(records)}```\n"


@pytest.mark.parametrize("form", [json.dumps, in_quoted_json, in_csv, pasted, in_lines, in_xml])
def test_an_omm_in_any_form_is_its_element_set(read, form):
    expected = read("NOAA 16\n" + NOAA_16)
    assert expected._fields == ("body", "epoch", "x", "y", "z", "vx", "vy", "vz", "name")
    for found in (
        read(form([OMM])),
        read(form([OTHER, OMM]), object=26536),
        read(form([OMM, OTHER]), object="noaa 16"),
    ):
        assert (found.body, found.name) == ("earth", "NOAA 16")
        assert abs(found.epoch - np.datetime64(OMM["EPOCH"])) < np.timedelta64(2, "us")
        assert found[2:8] == pytest.approx(expected[2:8], abs=1e-6)
    with pytest.raises(sweep.InputError, match=r"2 orbits here: NOAA 16 \(26536\), OTHER \(270001\). Pick one"):
        read(form([OMM, OTHER]))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"MEAN_ELEMENT_THEORY": "DSST"}, "MEAN_ELEMENT_THEORY = 'DSST' is not handled"),
        ({"EPHEMERIS_TYPE": 4}, "SGP4-XP"),
        ({"ECCENTRICITY": 1.5}, "is no orbit of the Earth"),
        ({"INCLINATION": None}, "there is no INCLINATION"),
    ],
)
def test_an_omm_that_sgp4_would_misread_is_refused(read, change, words):
    with pytest.raises(sweep.InputError, match=f"orbit.txt: .*{words}"):
        read(json.dumps(OMM | change))


def test_a_catalogue_is_picked_from_and_only_that_set_is_checked(read):
    broken = NOAA_16.replace("26536", "A0001")
    catalogue = f"BROKEN\n{broken}NOAA 16\n{NOAA_16}"
    assert {read(catalogue, object=x).name for x in ("NOAA 16", "26536", 26536, "noaa  16")} == {"NOAA 16"}
    for wanted, words in ((100001, "line 2: its checksum"), ("NOAA", r"Did you mean NOAA 16 \(26536\)")):
        with pytest.raises(sweep.InputError, match=words):
            read(catalogue, object=wanted)


def test_of_one_satellites_sets_the_latest_is_taken(read, caplog):
    later = OMM | {"EPOCH": "2007-01-01T00:00:00"}
    assert str(read(json.dumps([OMM, later, OMM])).epoch).startswith("2007-01-01")
    assert "3 element sets of this satellite" in caplog.text


def test_a_name_cannot_steer_the_terminal(read):
    assert read(json.dumps(OMM | {"OBJECT_NAME": "A\x1b[2J\nB"})).name == "A?[2J B"


LRO = state_of(reference("missions")[0])
HEAD = """\
Target body name: LRO (spacecraft) (-85)          {source: LRO_merged}
Center body name: Moon (301)                      {source: DE441}
Center-site name: BODY CENTER
Output units    : KM-S
Output type     : GEOMETRIC cartesian states
Reference frame : ICRF
"""


def horizons(state=LRO, head=HEAD, layout=" X ={} Y ={} Z ={}\n VX={} VY={} VZ={}"):
    numbers = layout.format(*(f"{value: .15E}" for value in state))
    return f"{head}$$SOE\n2459945.500000000 = A.D. 2023-Jan-01 00:00:00.0000 TDB \n{numbers}\n$$EOE\n"


def on_the_ecliptic(state):
    cos, sin = 0.917482062069, 0.397777155932  # of 84,381.448″
    return np.ravel(np.reshape(state, (2, 3)) @ [[1, 0, 0], [0, cos, -sin], [0, sin, cos]])


@pytest.mark.parametrize(
    "text",
    [
        horizons(),
        horizons(layout=" {} {} {}\n {} {} {}"),
        json.dumps({"result": horizons()}),
        horizons(on_the_ecliptic(LRO), HEAD.replace("ICRF", "Ecliptic of J2000.0")),
        horizons(np.array(LRO) / 149597870.7 * np.repeat([1, 86400], 3), HEAD.replace("KM-S", "AU-D")),
        f"{HEAD}JDTDB, Calendar Date (TDB), X, Y, Z, VX, VY, VZ,\n$$SOE\n"
        f"2459945.500000000, A.D. 2023-Jan-01 00:00:00.0000, {', '.join(map(str, LRO))},\n$$EOE\n",
    ],
)
def test_horizons_vectors(read, text):
    found = read(text)
    assert (found.body, found.name) == ("moon", "LRO") and found[2:8] == pytest.approx(LRO, abs=1e-7)
    assert abs(found.epoch - np.datetime64("2022-12-31T23:58:50.816")) < np.timedelta64(2, "ms")


@pytest.mark.parametrize(
    ("old", "new"),
    [("Moon (301)", "Sun (10)"), ("BODY CENTER", "Apollo 11"), ("GEOMETRIC", "ASTROMETRIC"), ("ICRF", "FK4/B1950")],
)
def test_other_tables_of_horizons_are_refused_by_name(read, old, new):
    with pytest.raises(sweep.InputError, match=new.split()[0]):
        read(horizons(head=HEAD.replace(old, new)))


def test_what_is_no_orbit_or_too_large_is_refused(read, monkeypatch):
    with pytest.raises(sweep.InputError, match=r"no orbit here that sweep reads\. It starts with 'Dear all'"):
        read("Dear all\n")
    monkeypatch.setattr(limits, "ORBIT_FILE_BYTES", 100)
    with pytest.raises(sweep.InputError, match="100 B"):
        read(NOAA_16)


@pytest.mark.parametrize("flag", ["--read", "--opm", "--tle"])
def test_each_flag_takes_any_file_and_the_reply_names_its_axes(cli, tmp_path, flag):
    (tmp_path / "a.json").write_text(json.dumps([OMM, OTHER]))
    out = cli(f"orbit --harmonics J2 {flag} a.json --object OTHER")[1]
    assert "OTHER, taken in SGP4's axes of the date (TEME)" in out
    found = json.loads(cli(f"orbit --harmonics J2 {flag} a.json --object 270001 --json")[1])
    assert (found["object"], found["given_frame"]) == ("OTHER", "teme")
    assert found["solutions"][0]["mean"]["i"] == pytest.approx(50, abs=0.01)
