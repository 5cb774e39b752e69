"""The overview of a grid that chooses; and what the other maps show of their subject."""

import numpy as np
import pytest

import sweep
from sweep.maps import draw_map
from tests import figures
from tests.helpers import ROOT, TRADING


@pytest.fixture(scope="module")
def result():
    return sweep.evaluate(TRADING).compute()


def test_each_cell_has_the_best_behind_it_or_what_rules_it_out(result):
    figure = draw_map(result, "overview", {})
    panel, curve = figures.panels(figure).values()
    cells = result.squeeze().transpose("a", "i", "e")
    first, second = cells.raan_dot <= 0.3, cells.argp_dot < 0.5
    np.testing.assert_array_equal(figures.cells(panel), cells.e_drift.where(first & second).min("e"))
    is_out, is_valid = ~(first & second).any("e"), cells.raan_dot.notnull().any("e")
    assert (figures.filled(panel, "fails “drift of the node ≤ 0.3° a day”") == (is_valid & ~first.any("e"))).all()
    assert (figures.filled(panel, "fails “drift of periapsis < 0.5° a day”") == (is_out & first.any("e"))).all()
    assert (figures.filled(panel, "periapsis below the surface") == ~is_valid).all()

    best = sweep.choose(result, top=99)
    assert figures.line(panel, "the best for drift of the eccentricity vector")[0] == pytest.approx(
        [best.i[0].item(), best.altitude[0].item()], abs=10
    )
    where = f"altitude {best.altitude[0]:g} km, eccentricity {best.e[0]:g}, inclination {best.i[0]:g}°"
    assert "_dot" not in figures.words(figure) and where in figures.words(figure)
    assert "each cell is the best over e" in figures.words(figure)
    np.testing.assert_array_equal(curve.lines[0].get_xydata(), np.column_stack([best.e_drift, best.raan_dot]))


def test_a_slice_and_no_feasible_cell(result):
    figure = draw_map(result, "overview", {"e": "0.02", "altitude": "10"})
    assert "No cell meets every requirement" in figures.words(figure) and "e = 0.02" in figures.words(figure)
    panel = next(iter(figures.panels(draw_map(result, "overview", {"e": "0.02", "altitude": "70"})).values()))
    row = result.sel(e=0.02, altitude=70).squeeze()
    assert panel.get_ylim() == (69.5, 70.5)
    np.testing.assert_array_equal(figures.cells(panel)[0], row.e_drift.where(row.feasible))


def test_few_orbits_in_many_sets_make_a_table():
    result = sweep.evaluate(ROOT / "grids" / "inpe_moon.toml").compute()
    (table,) = figures.panels(draw_map(result, "overview", {}))["inertial rate of the node (deg/day)"].tables
    texts = [table[place].get_text().get_text() for place in ((0, 2), (4, 0), (4, 2))]
    rate = result.raan_dot.sel(harmonics="inpe:J2+J4", altitude=100, i=100).item()
    assert texts == ["inpe:J2+J4", "altitude = 100 km, i = 100°", f"{rate:.7g}"]


@pytest.mark.parametrize(("harmonics", "shown"), [("J2+J3", "frozen_e"), ("J2", "frozen_period")])
def test_the_overview_is_not_coloured_by_its_own_axis(harmonics, shown):
    grid = {"altitude": [400, 900], "i": [95, 100]}
    result = sweep.evaluate(
        {"body": "earth", "harmonics": harmonics, "grid": grid, "output": {"variables": "frozen_e"}}
    )
    corners = figures.cells(sweep.plot(result, "overview"))[[0, -1]][:, [0, -1]]
    np.testing.assert_allclose(corners, result[shown].isel(root=0).squeeze(), rtol=1e-6)


def test_a_map_has_only_the_cautions_that_bear_on_it():
    grid = {"altitude": [30, 100, 300], "e": [0.005, 0.015], "i": [30, 60, 86, 90], "argp": 270}
    keys = {"body": "moon", "harmonics": ["J2", "J2..J100+earth"], "grid": grid}
    result = sweep.evaluate(keys | {"output": {"variables": ["raan_dot", "frozen_e"]}})
    assert all(topic in result.attrs["notes"] for topic in ("the swing", "obliquity", "the pull of the Earth"))
    rates, low = (figures.words(draw_map(result, "raan_dot", at)) for at in ({}, {"altitude": "30"}))
    assert "obliquity" in rates and "left out of J2." in rates and "swing" not in rates and "obliquity" not in low
    designs = figures.words(draw_map(result, "frozen_e", {}))
    assert "the swing" in designs and "left out of J2" not in designs and "pull of the Earth" not in designs


def test_contours_keep_to_fine_cells_that_have_values():
    def panel(altitudes):
        grid = {"altitude": altitudes, "e": 0.04, "i": range(0, 181, 2)}
        return sweep.plot(sweep.evaluate({"body": "moon", "harmonics": "J2", "grid": grid}), "mean_anomaly_dot")

    assert not figures.labels(panel([50, 75, 100, 150, 200]))
    heights = [place[1] for _, place in figures.labels(panel(range(20, 200, 2)))]
    assert heights and min(heights) > 1737.4 * 0.04 / 0.96 + 2  # above the orbits that are underground


def test_an_uneven_colour_bar_shows_how_far_it_reaches():
    grid = {"altitude": [30, 60, 90], "e": 0.015, "i": range(5, 176, 5), "argp": 270}
    result = sweep.evaluate({"body": "moon", "harmonics": ["J2", "J2+J4", "J2..J30"], "grid": grid})
    bar = next(axes for axes in draw_map(result, "added_harmonics", {}).axes if "argp_dot" in axes.get_xlabel())
    assert 2 < bar.get_xlim()[1] < 2.5 * bar.get_xticks().max()
