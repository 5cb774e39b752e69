"""The files in which fleets come. Each is written here from one known orbit, with ERFA's turning of the Earth."""

import datetime as dt
import re

import erfa
import numpy as np
import pytest

import sweep
from sweep.exchange.reading.fleet import read_fleet

GM, A, SPIN = 398600.4418, 26560.0, 7.2921151467e-5
START = dt.datetime(2024, 5, 6, 3)  # UTC, which is 18 s behind GPS time


def circle(seconds):
    """In the ICRF, by [time, 6]."""
    rate, tilt = np.sqrt(GM / A**3), np.radians(55)
    u = 0.4 + rate * np.atleast_1d(seconds)
    axes = np.array([[1, 0, 0], [0, np.cos(tilt), np.sin(tilt)]])
    return np.c_[A * np.c_[np.cos(u), np.sin(u)] @ axes, A * rate * np.c_[-np.sin(u), np.cos(u)] @ axes]


def to_fixed(seconds):
    day = sum(erfa.cal2jd(2024, 5, 6)), (3 * 3600 + seconds) / 86400
    return erfa.c2t06a(day[0], day[1] + 69.184 / 86400, *day, 0, 0)


def fixed(seconds):
    place, velocity = circle(seconds).reshape(2, 3) @ to_fixed(seconds).T
    return np.r_[place, velocity - np.cross([0, 0, SPIN], place)]


def sp3(has_velocity=False, count=12, system="GPS", lag=18):
    lines = [f"#d{'PV'[has_velocity]}2024  5  6  3  0 18.00000000 {count:7} ORBIT IGS20 FIT  XXX", "## 2313"]
    lines.append(f"%c M  cc {system} ccc")
    for seconds in 900 * np.arange(count):
        t, state = START + dt.timedelta(seconds=int(seconds) + lag), fixed(seconds)
        lines.append(f"*  {t.year} {t.month:2} {t.day:2} {t.hour:2} {t.minute:2} {t.second:11.8f}")
        for name, sign in (("G05", 1), ("E11", -1), ("R09", 0)):
            lines.append(f"P{name}" + "".join(f"{x:14.6f}" for x in (*sign * state[:3], 999999.999999)))
            lines += [f"V{name}" + "".join(f"{x:14.6f}" for x in 1e4 * sign * state[3:])] * has_velocity
    return "\n".join([*lines, "EOF\n"])


def stk(keys="CoordinateSystem J2000", table="TimePosVel", states=circle, unit=1000, times=str):
    rows = [
        f"{times(t + 600)} {' '.join(map(str, unit * np.ravel(states(t))[: 6 if 'Vel' in table else 3]))}"
        for t in range(0, 10800, 900)
    ]
    head = (
        f"stk.v.11.0\n# made up\nBEGIN Ephemeris\nScenarioEpoch 6 May 2024 02:50:00.000\n{keys}\nEphemeris{table}\n\n"
    )
    return head + "\n".join(rows) + "\n\nEND Ephemeris\n"


def starlink():
    lines = ["created:2024-05-06 02:00:00 UTC", "ephemeris_source:blend", "UVW"]
    for seconds in range(0, 10800, 900):
        lines.append(f"{START + dt.timedelta(seconds=seconds):%Y%j%H%M%S}.000 {' '.join(map(str, circle(seconds)[0]))}")
        lines += ["1.0e-07 " * 7] * 3
    return "\n".join(lines) + "\n"


def calendar(seconds):
    return f"{START + dt.timedelta(seconds=seconds - 600):%d %b %Y %H:%M:%S}.000"


EPHEMERIDES = {
    "sp3": sp3(),
    "sp3 with velocities": sp3(has_velocity=True),
    "sp3 in UTC": sp3(system="UTC", lag=0),
    "sp3 in BeiDou time": sp3(system="BDT", lag=4),
    "stk": stk(),
    "stk in fixed axes, by default": stk("", states=fixed),
    "stk in km, with positions alone": stk("DistanceUnit Kilometers\nCoordinateSystem ICRF", "TimePos", unit=1),
    "stk with dates": stk("TimeFormat UTCG\nCoordinateSystem J2000", times=calendar),
    "starlink": starlink(),
}


@pytest.mark.parametrize("text", EPHEMERIDES.values(), ids=EPHEMERIDES)
@pytest.mark.parametrize("seconds", [0, 4000])
def test_an_ephemeris(tmp_path, text, seconds):
    (tmp_path / "orbit.txt").write_text(text)
    keys = {
        "object": "G05" if "EOF" in text else None,
        "epoch": START + dt.timedelta(seconds=seconds) if seconds else None,
    }
    orbit = sweep.read(tmp_path / "orbit.txt", **keys)
    assert orbit.body == "earth" and abs(orbit.epoch - np.datetime64(START)) / np.timedelta64(1, "s") == pytest.approx(
        seconds, abs=1e-5
    )
    np.testing.assert_allclose([orbit.x, orbit.y, orbit.z], circle(seconds)[0, :3], atol=0.002)
    np.testing.assert_allclose([orbit.vx, orbit.vy, orbit.vz], circle(seconds)[0, 3:], atol=2e-6)


def test_an_sp3_as_a_fleet_leaves_out_what_is_missing(tmp_path):
    (tmp_path / "gnss.sp3").write_text(sp3())
    first, second = read_fleet(tmp_path / "gnss.sp3").each
    assert (first.name, second.name) == ("G05", "E11")
    np.testing.assert_allclose(-second.states, circle(900 * np.arange(12)), atol=0.002)


def yuma(week=2313, health="000"):
    """Of the same circle, at the same instant."""
    place, velocity = circle(0).reshape(2, 3) @ to_fixed(0).T
    pole, seconds = np.cross(place, velocity) / np.linalg.norm(np.cross(place, velocity)), 86400 + 3 * 3600 + 18
    node = np.arctan2(pole[0], -pole[1])
    u = np.arctan2(place[2] / np.hypot(*pole[:2]), place[:2] @ [np.cos(node), np.sin(node)])
    return (
        f"**** Week {week} almanac for PRN-05 ****\nID: 05\nHealth: {health}\nEccentricity: 0.0\n"
        f"Time of Applicability(s): {seconds}\nOrbital Inclination(rad): {np.arccos(pole[2])}\n"
        f"Rate of Right Ascen(r/s): -8E-009\nSQRT(A)  (m 1/2): {np.sqrt(1000 * A)}\n"
        f"Right Ascen at Week(rad): {node + SPIN * seconds}\nArgument of Perigee(rad): 1.0\nMean Anom(rad): {u - 1}\n"
        f"Af0(s): 0\nAf1(s/s): 0\nweek: {week}\n\n"
    )


def test_an_almanac(tmp_path):
    (tmp_path / "gps.alm").write_text(yuma() + yuma(health="063").replace("05", "06", 2))
    orbit = sweep.read(tmp_path / "gps.alm", object=5)
    assert orbit.epoch == np.datetime64(START) and orbit.name == "PRN-05"
    np.testing.assert_allclose([orbit.x, orbit.y, orbit.z], circle(0)[0, :3], atol=0.002)
    assert sweep.orbit(read=tmp_path / "gps.alm", object="PRN-05", harmonics="J2").a.item() == pytest.approx(A)
    members = read_fleet(tmp_path / "gps.alm")
    assert [each.name for each in members.each] == ["PRN-05"] and "marks PRN-06 as unhealthy" in members.notes[0]


def test_a_week_that_has_rolled_over_is_the_one_nearest_today(tmp_path):
    week = (dt.datetime.now() - dt.datetime(1980, 1, 6)).days // 7 - 400
    epochs = []
    for written in (week, week % 1024):
        (tmp_path / "gps.alm").write_text(yuma(written))
        epochs.append(sweep.read(tmp_path / "gps.alm").epoch)
    assert epochs[0] == epochs[1]


@pytest.mark.parametrize(
    "text",
    [
        "name,epoch,x,y,z,vx,vy,vz\nA,2029-06-01,7000.5,0,0,0,1,0\n",
        "\ufeff# from the operator\r\nEpoch;Name;X [km];Y [km];Z [km];VX (km/s);VY (km/s);VZ (km/s);note\r\n"
        "2029-06-01 00:00;A;7000,5;0;0;0;1;0;spare\r\n;;;;\r\n",
        "sep=;\nOur fleet;;\n\nname;epoch;x;y;z;vx;vy;vz\nA;2029-06-01;7000.5;0;0;0;1;0\n",
        '"name", "epoch", "x", "y", "z", "vx", "vy", "vz"\n"A", "1 Jun 2029", 7.0005E3, 0, 0, 0, 1, 0,\n',
    ],
)
def test_a_csv_as_it_comes(tmp_path, text):
    (tmp_path / "f.csv").write_text(text, encoding="utf-8")
    (member,) = read_fleet(tmp_path / "f.csv").each
    assert member.name == "A" and member.states.tolist() == [[7000.5, 0, 0, 0, 1, 0]]
    assert member.dates.item() == pytest.approx(10743.5 + 69.184 / 86400, abs=1e-9)


HEAD, ROW = "name,epoch,x,y,z,vx,vy,vz\n", "A,2029-06-01,7000,0,0,0,1,0\n"
BAD = [
    (HEAD, "it has no craft"),
    ("name,epoch,x,y,z\n" + ROW, "It needs each of these once"),
    (HEAD.replace("x,y", "x (m),y", 1) + ROW, "the column 'x (m)' is in m"),
    (HEAD + ROW.replace("7000", "7000,5"), "line 2: it has 9 cells, and the first row has 8"),
    (HEAD + ROW.replace("7000", ""), "line 2: x: '' is not a number"),
    (HEAD + ROW + ROW, "'A' has several rows"),
    ("name,epoch,a,e,i,raan,argp,mean_anomaly\nA,2029-06-01,7000,1.2,0,0,0,0\n", "line 2: e = 1.2 is out of range"),
    (HEAD + "".join(ROW.replace("A", str(k)) for k in range(2001)), "2,001 craft; the limit is 2,000"),
    ("hello\n", "there is no fleet here that sweep reads"),
    (sp3()[:-300], "may be cut short"),
    (sp3(count=3), "G05: there are 3 dates, and 6 or more are needed"),
    (sp3(system="XYZ"), "the time system 'XYZ' is not handled"),
    (stk()[:-70], "line 19: "),
    (stk().removesuffix("END Ephemeris\n"), "may be cut short"),
    (stk("CoordinateSystem MeanOfDate"), "CoordinateSystem 'MeanOfDate' is not handled"),
    (stk(table="LLATimePos"), "EphemerisLLATimePos is not handled"),
    (starlink()[:-200], "is not a whole state"),
    (yuma().replace("Mean Anom", "Anom"), "PRN-05: there is no line 'Mean Anom'"),
    (re.sub(r"tion\(rad\): .*", "tion(rad): 55", yuma()), "not the elements of an almanac, in radians"),
]


@pytest.mark.parametrize(("text", "said"), BAD, ids=[said[:30] for _, said in BAD])
def test_bad_files(tmp_path, text, said):
    (tmp_path / "f.txt").write_text(text)
    with pytest.raises(sweep.InputError, match=f"f.txt: .*{re.escape(said)}"):
        read_fleet(tmp_path / "f.txt")
