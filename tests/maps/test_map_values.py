"""The cells, curves and labels of each map are the numbers of the result, or of the theory between its cells."""

import re
import shlex

import numpy as np
import pytest

import sweep
from sweep.maps import draw_map
from tests.figures import cells, filled, labels, line, mesh, panels, words

SET, RADIUS = "J2..J9+earth", 1737.4
BELOW = "periapsis below the surface"


def result_of(harmonics, axes, variables, body="moon"):
    keys = {"body": body, "harmonics": harmonics, "grid": axes, "output": {"variables": variables}}
    return sweep.evaluate(keys).compute()


@pytest.fixture(scope="module")
def result():
    axes = {"altitude": [40, 100, 160, 220], "e": [0.01, 0.03], "i": range(10, 171, 20), "raan": 0, "argp": 270}
    return result_of([SET, "J2"], axes, ["argp_dot", "raan_dot", "frozen_e", "sun_sync_i", "lifetime"])


@pytest.fixture(scope="module")
def relay():
    axes = {"altitude": range(3000, 7001, 1000), "e": np.arange(9) / 10, "i": range(30, 91, 3), "argp": [90, 270]}
    return result_of("J2+earth", axes, ["argp_dot", "frozen", "frozen_e"])


@pytest.fixture(scope="module")
def earth():
    axes = {"altitude": [600, 700, 800, 900], "i": range(95, 106)}
    return result_of(["J2", "J2..J9"], axes, ["frozen_e", "frozen_sun_sync_i"], "earth")


def test_rates_share_a_scale_and_their_labels_are_true(result):
    rates = result.argp_dot.sel(e=0.03).squeeze()
    full, j2 = panels(draw_map(result, "argp_dot", {"e": "0.03"})).values()
    np.testing.assert_array_equal(cells(full), rates[0])
    assert mesh(full).get_clim() == mesh(j2).get_clim()
    assert filled(full, BELOW).all(axis=1).tolist() == [True, False, False, False]  # 40 km is too low for this e
    assert len(labels(j2)) > 3
    for text, (i, altitude) in labels(j2):
        assert float(text) == pytest.approx(sweep.rates(RADIUS + altitude, 0.03, i).argp_dot, abs=0.06)
    change = draw_map(result, "added_harmonics", {"e": "0.03"}).axes[0]
    assert change.get_title() == f"J2 minus {SET}"
    np.testing.assert_array_equal(cells(change), rates[1] - rates[0])


def test_lifetimes_survivors_and_underground_cells(result):
    lifetime = result.lifetime.sel(harmonics=SET, e=0.03).squeeze().values
    figure = draw_map(result, "lifetime", {"e": "0.03"})
    (panel,) = panels(figure).values()
    assert "J2: every orbit of this slice survives 365 days" in words(figure)
    np.testing.assert_array_equal(filled(panel, "survives 365 days"), np.isinf(lifetime))
    np.testing.assert_array_equal(filled(panel, BELOW), np.isnan(lifetime))
    np.testing.assert_array_equal(cells(panel), np.where(np.isinf(lifetime), np.nan, lifetime))
    assert len({patch.get_hatch() for patch in panel.patches}) == 2  # so they differ in grey print too
    i, altitude = line(panel, "frozen at e = 0.03, ω = 270°").T
    assert abs(sweep.rates(RADIUS + altitude, 0.03, i, argp=270, harmonics=SET).argp_dot).max() < 2e-3


def test_the_sun_synchronous_inclination_is_the_one_nearest_to_polar(result):
    roots = result.sun_sync_i.sel(harmonics=SET, altitude=100, e=0.01).squeeze().dropna("root").values
    panel = draw_map(result, "sun_sync_i_altitude_e", {"harmonics": SET}).axes[0]
    assert len(roots) > 1 and cells(panel)[0, 1] == min(roots, key=lambda i: abs(i - 90))


def test_a_set_with_nothing_to_show_gets_a_line_of_text(result):
    for name, remark in {
        "frozen_families": "and stable. Eccentric ones are frozen only near i = 63.4° and 116.6°.",
        "frozen_e": "J2: the circular orbit is frozen and stable.",
        "frozen_portrait": f"once in {360 / abs(sweep.rates(RADIUS + 100, 0, 90).argp_dot):.0f} days",
    }.items():
        figure = draw_map(result, name, {})
        assert list(panels(figure)) == [SET] and remark in words(figure)


def test_families_are_frozen_on_the_side_of_their_argp_and_reach_the_surface(result):
    panel = draw_map(result, "frozen_families", {}).axes[0]
    for argp, sign in ((90, 1), (270, -1)):
        i, x = line(panel, f"ω = {argp}°, stable").T
        i, e = i[sign * x > 0], abs(x[sign * x > 0])
        assert len(e) > 50 and sweep.rates(RADIUS + 100, e, i, argp=argp, harmonics=SET).e_drift.max() < 1e-7
    assert e.max() == pytest.approx(100 / (RADIUS + 100), rel=1e-6)
    for text, _ in labels(panel):
        assert sweep.orbit(harmonics=SET, altitude=100, i=float(text[:-1]), frozen=True).e.min() < 1e-3


def test_the_overview_is_of_the_fullest_set_and_an_orbit_can_be_picked_from_it(result, solutions):
    figure = draw_map(result, "overview", {})
    assert list(panels(figure)) == [SET]  # although it is not the last
    panel = figure.axes[0]
    for text, (i, altitude) in [label for label in labels(panel) if label[0].endswith(" km")][::3]:
        orbits = sweep.orbit(harmonics=SET, altitude=altitude, i=i, frozen=True)
        assert orbits.periapsis_altitude[orbits.stable].max() == pytest.approx(float(text[:-3]), abs=1.5)
    for i, altitude in line(panel, "frozen, stable and sun-synchronous"):
        orbit = sweep.orbit(harmonics=SET, altitude=altitude, i=i, frozen=True).isel(solution=0)
        assert orbit.stable and orbit.raan_dot == pytest.approx(360 / 365.256, rel=1e-4)
    i, altitude = line(panel, "sun-synchronous, if circular").T
    np.testing.assert_allclose(sweep.rates(RADIUS + altitude, 0, i, harmonics=SET).raan_dot, 0.98561, rtol=1e-3)
    for i, altitude in line(panel, "frozen even when circular, at 100 km"):
        assert sweep.orbit(harmonics=SET, altitude=altitude, i=i, frozen=True).e.min() < 1e-8
        assert f"{i:.1f}°" in dict(labels(panel))
    orbit = solutions(shlex.join(re.search(r"sweep orbit (.*--frozen)", words(figure))[1].split()))[0]
    assert f"{orbit['periapsis_altitude']:.0f} × {orbit['apoapsis_altitude']:.0f} km" in " ".join(dict(labels(panel)))


def test_the_relay_is_cut_through_its_frozen_orbits_and_shows_both_families(relay):
    figure = draw_map(relay, "argp_dot", {})
    assert re.search(r"e = 0\.[456],", figure.get_suptitle()) and len(line(figure.axes[0], "no drift of periapsis"))
    atlas = draw_map(relay, "frozen_e", {})
    assert "two orbits: ω = 90° and 270°" in words(atlas) and "sun-synchronous" not in words(atlas)
    least = relay.frozen_e.where(relay.frozen_stable).min("root").squeeze()
    np.testing.assert_array_equal(cells(atlas.axes[0]), least)
    np.testing.assert_array_equal(filled(atlas.axes[0], "frozen, but unstable"), least.isnull())
    np.testing.assert_array_equal(filled(atlas.axes[0], "circular"), least == 0)
    _, e = line(draw_map(relay, "regions_e", {}).axes[0], "no drift of periapsis at ω = 90°").T
    assert e.max() == pytest.approx(5000 / (RADIUS + 5000), abs=0.004)  # the grid's steps are 0.1
    (kozai,) = line(draw_map(relay, "overview", {}).axes[0], "critical inclination, at 5000 km")
    assert kozai[0] == pytest.approx(np.degrees(np.arccos(np.sqrt(3 / 5))), abs=1)  # J2 adds a little


def test_the_earth_is_cut_at_a_sun_synchronous_orbit_and_its_eccentricities_fill_the_scale(earth):
    title = draw_map(earth, "frozen_portrait", {}).axes[0].get_title()
    assert f"i = {earth.frozen_sun_sync_i.sel(altitude=800)[1, 0]:.5g}° (sun-synchronous)" in title
    panel = draw_map(earth, "frozen_e", {}).axes[0]
    assert np.ptp(mesh(panel).norm(cells(panel))) >= 1


def test_critical_inclinations_are_smooth_between_the_nodes_or_are_not_joined():
    axes = {"altitude": 100, "e": 0.01, "raan": [0, 45, 90, 135]}
    figure = draw_map(result_of(["J2", "J2+C22", "12x12"], axes, ["critical_i"]), "critical_i", {})
    assert "J2: 63.43°, 116.57°, all through" in words(figure)
    smooth, unjoined = panels(figure).values()
    raan, i = smooth.lines[0].get_xydata().T
    assert len(raan) > 100 and abs(sweep.rates(RADIUS + 100, 0.01, i, raan, harmonics="J2+C22").argp_dot).max() < 1e-4
    assert [each.get_linestyle() for each in unjoined.lines] == ["None"]  # too many tesserals to be stored
    assert smooth.get_ylim() == unjoined.get_ylim()


def test_round_off_is_not_drawn_as_a_change():
    axes = {"altitude": [100, 200], "e": 0.01, "i": [30, 60], "raan": 0, "argp": 270}  # the tide leaves this node alone
    figure = draw_map(result_of(["J2", "J2+earth"], axes, ["argp_dot", "raan_dot"]), "added_harmonics", {})
    assert len(figure.axes) == 2 and "No set changes raan_dot" in words(figure)  # a panel and its colour bar


def test_the_overview_leaves_out_unstable_orbits(relay):
    panel = draw_map(relay, "overview", {}).axes[0]
    assert np.isnan(cells(panel)[:, -1]).all() and filled(panel, "frozen, but unstable")[:, -1].all()  # polar ones


def test_a_small_grid_has_its_numbers_in_its_cells():
    result = result_of("J2", {"altitude": [100, 200], "e": 0.01, "i": [30, 100]}, ["raan_dot"])
    written = labels(draw_map(result, "raan_dot", {}).axes[0])
    assert len(written) == 4
    for text, (i, altitude) in written:
        assert float(text) == pytest.approx(sweep.rates(RADIUS + altitude, 0.01, i).raan_dot, rel=1e-3)


def test_the_words_say_where_circles_are_unstable():
    keys = {"harmonics": "J2+J4+J6", "altitude": 100, "frozen": True}
    figure = draw_map(
        result_of(keys["harmonics"], {"altitude": 100, "i": [0, 90]}, ["frozen_e"]), "frozen_families", {}
    )
    low, high = map(float, re.search(r"unstable from (\S+)° to (\S+)°", words(figure)).groups())
    edges = low - 0.2, low + 0.2, high - 0.2, high + 0.2
    assert [bool(sweep.orbit(**keys, i=i).stable[0]) for i in edges] == [True, False, False, True]


def test_each_set_is_compared_with_the_nearest_that_it_extends():
    sets = ["J2", "J2+C22", "J2..J4", "J2..J6", "12x12"]
    figure = draw_map(
        result_of(sets, {"altitude": 100, "e": 0.01, "i": [30, 60], "raan": 0}, ["raan_dot"]), "added_harmonics", {}
    )
    assert list(panels(figure)) == ["J2+C22 minus J2", "J2..J4 minus J2", "J2..J6 minus J2..J4", "12x12 minus J2..J6"]
