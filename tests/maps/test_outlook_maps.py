import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.maps import draw_map
from tests.figures import cells, words

SHOWN = ["min_clearance", "keep_dv", "keep_min_altitude", "max_eclipse", "ltan_drift"]


@pytest.fixture(scope="module")
def result():
    axes = {"altitude": [30, 150], "e": 0, "i": [10, 50, 86], "raan": 0, "argp": 0}
    keys = {"body": "moon", "harmonics": "9x9+earth", "epoch": "2028-03-01", "grid": axes, "solve": {"days": 60}}
    return sweep.evaluate(keys | {"output": {"variables": [*SHOWN, "terrain_lifetime", "tuned_e"]}}).compute()


def drawn(result, name):
    """The coloured cells, and the legend."""
    figure = draw_map(result, name, {})
    return cells(figure.axes[0]), words(figure)


@pytest.mark.parametrize("name", SHOWN)
def test_each_map_shows_its_own_variable(result, name):
    cells, legend = drawn(result, name)
    np.testing.assert_array_equal(cells, result[name].squeeze())
    assert ("falls between burns" in legend) == name.startswith("keep")
    assert ("hits the terrain" in legend) == (name == "min_clearance")


def test_the_terrain_lifetime_and_the_best_tuned_root(result):
    cells, legend = drawn(result, "terrain_lifetime")
    assert cells[0, 0] == result.terrain_lifetime.squeeze()[0, 0] < 60 and "survives 60 days" in legend
    best = result.tuned_min_altitude.squeeze().fillna(-1).max("root")
    np.testing.assert_array_equal(drawn(result, "tuned_min_altitude")[0], best.where(best >= 0))


def test_of_two_tuned_roots_the_higher_is_shown(result):
    lowest = xr.full_like(result.tuned_min_altitude, np.nan)
    lowest[..., 0], lowest[..., 1], lowest[..., 2] = 20, 70, 0
    np.testing.assert_array_equal(drawn(result.assign(tuned_min_altitude=lowest), "tuned_min_altitude")[0], 70)
