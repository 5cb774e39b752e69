"""Positions and axes over all the years covered, against DE421, Skyfield and SPICE."""

import numpy as np
import pytest

import sweep
from sweep.gravity.dating import dated
from sweep.sky import orientation, positions, table
from sweep.sky.epochs import read_epoch
from sweep.sky.real_sky import BODIES, RealSky, into_axes
from sweep.theory.expansion.moment import moment_at, sky_of
from sweep.theory.jit.lanes import spread
from tests.helpers import model_of, reference

ARCSECOND = np.radians(1 / 3600)


def columns(body, prefix):
    return np.array([[row[f"{prefix}_{k}"] for k in "xyz"] for row in reference("sky") if row["body"] == body])


def distance(got, expected):
    return np.linalg.norm(got - expected, axis=-1)


@pytest.mark.parametrize("body", BODIES)
def test_positions_and_axes(body):
    dates = np.array([row["days"] for row in reference("sky") if row["body"] == body])
    assert dates[0] < -36000 and dates[-1] > 72000
    sun = columns(body, "sun")
    assert (distance(positions.sun(body, dates), sun) / np.linalg.norm(sun, axis=1)).max() < 26 * ARCSECOND
    assert distance(positions.neighbour(body, dates), columns(body, "near")).max() < 23
    axes, within = orientation.body_axes(body, dates), (17 if body == "moon" else 0.02) * ARCSECOND
    if body == "mercury":  # SPICE has the IAU's axes. The field's label has another meridian, and nearly that pole
        axes = orientation.turned_back(axes, (329.75 - 329.5469) + (6.138514 - 6.1385025) * dates)
        within = 17 * ARCSECOND
    assert distance(axes[:, 2], columns(body, "z")).max() < within
    is_known = (
        (dates > -14600) & (dates < 9500) if body == "earth" else slice(None)
    )  # the Earth's turning, 1960 to 2025
    assert distance(axes[:, 0], columns(body, "x"))[is_known].max() < (20 * ARCSECOND if body == "earth" else within)


@pytest.mark.parametrize("name", ["moon", "earth", "venus"])
def test_compiled_code_sees_the_same_sky(name):
    body, days = sweep.load_body(name), np.array([0, 0.01, 0.6, 1, 13.37, 400.2, 36524.9, 36525])
    model = dated(body, model_of(body, "J2"), "2028-03-01")
    moment = moment_at(*sky_of(model, days[-1], np.full(8, model.sky.epoch.date)), spread(days))
    axes, dates = model.sky.body_axes(days), model.sky.epoch.date + days
    np.testing.assert_allclose(np.moveaxis(moment.body_axes, -1, 0), axes, atol=2e-9)
    for got, where, within in ((moment.sun, positions.sun, 20), (moment.neighbour, positions.neighbour, 0.5)):
        assert distance(np.transpose(got), np.vecdot(axes, where(name, dates)[:, None])).max() < within


@pytest.mark.parametrize("name", BODIES)
def test_the_mean_tides_are_those_of_the_ephemeris(name):
    body, dates = sweep.load_body(name), np.random.default_rng(0).uniform(0, 6798.4 * 5, 40000)
    pole = orientation.body_axes(name, dates)[:, 2]
    for each in body.surroundings.third_bodies:
        place = (positions.sun if each.name == "sun" else positions.neighbour)(name, dates)
        r = np.linalg.norm(place, axis=1)
        assert each.mean_tide == pytest.approx(
            np.mean(each.gm / r**3 * (1 - 3 * (np.vecdot(place, pole) / r) ** 2)), 0.008, 0
        )


@pytest.mark.parametrize("name", BODIES)
def test_mean_local_time_runs_steadily_and_is_true_time_on_average(name):
    body = sweep.load_body(name)
    sky, days = RealSky(name, read_epoch("2030-01-01"), body.spin), np.linspace(0, body.year, 400, endpoint=False)
    sun = table.sun_of_day(sky, days)
    at_true_noon = sky.local_time(np.degrees(np.arctan2(sun[:, 1], sun[:, 0])), days)
    assert at_true_noon.mean() == pytest.approx(12, abs=0.004) and np.ptp(at_true_noon) > 0.05
    on_the_meridian = np.unwrap(
        sky.local_time(body.spin * days, days) - abs(body.spin - 360 / body.year) * days / 15, period=24
    )
    assert np.ptp(on_the_meridian) < 0.01 and sky.local_time(sky.raan_at(10.5)) == pytest.approx(10.5)


def test_at_the_earth_local_time_is_ut_plus_longitude():
    got = sweep.propagate(7000, 0, 98, 45, 0, days=[0], body="earth", harmonics="J2", epoch="2028-03-01 07:30")
    assert got.ltan.item() == pytest.approx(10.5, abs=1e-9)


def test_mercurys_pole_is_that_in_the_label_of_its_field():
    x, y, z = orientation.body_axes("mercury", 0.0)[2]
    assert np.degrees([np.arctan2(y, x) + 2 * np.pi, np.arcsin(z)]) == pytest.approx([281.0138, 61.4161], abs=1e-9)


@pytest.mark.parametrize("body", ["moon", "earth", "venus"])
def test_the_table_has_the_sky_of_any_time_of_day(body):
    spin, days = sweep.load_body(body).spin, np.arange(0, 70, 0.25)
    sky = RealSky(body, read_epoch("2029-03-04T05:06:07"), spin)
    rows, (first,) = table.sky_table(body, spin, np.array([sky.epoch.date]), 70)
    distances = np.linalg.norm(rows[first + 1 :][: len(days), table.NEIGHBOUR : table.SUN], axis=1)
    exact = np.linalg.norm(positions.neighbour(body, sky.epoch.date + days), axis=1)
    np.testing.assert_allclose(distances, exact, rtol=1e-10)
    sun = into_axes(sky.axes_of_day(days + 0.1), positions.sun(body, sky.epoch.date + (days + 0.1)))
    np.testing.assert_allclose(table.sun_of_day(sky, days + 0.1), sun, rtol=0, atol=0.02)
