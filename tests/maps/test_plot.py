"""sweep.plot"""

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.figure import Figure

import sweep
from sweep.maps import contents, draw_map, map_names
from tests.figures import cells, panels
from tests.helpers import DATA

SETS = [f"J2..J{degree}" for degree in range(3, 17)]


@pytest.fixture(scope="module")
def ds():
    axes = {"altitude": [100, 150, 200, 250], "e": [0.01, 0.02], "i": range(10, 171, 20), "argp": 270}
    keys = {"body": "moon", "harmonics": SETS, "grid": axes}
    return sweep.evaluate(keys | {"output": {"variables": ["argp_dot", "frozen", "valid", "frozen_e"]}}).compute()


@pytest.fixture
def ax():
    return Figure().subplots(1, 2)[0]


def test_every_map_and_variable_is_drawn_on_the_users_axes_alone(ds):
    for name in dict.fromkeys([*map_names(*contents(ds)), *ds]):
        mine, other = Figure().subplots(1, 2)
        assert sweep.plot(ds, name, ax=mine) is mine and (mine.has_data() or mine.texts)
        assert not (other.has_data() or mine.figure.texts or mine.figure.legends)


def test_with_no_axes_it_makes_a_pyplot_figure_of_the_fullest_set(ds):
    pyplot.switch_backend("agg")
    panel = sweep.plot(ds.chunk(), "argp_dot", e=ds.e[1])
    assert panel is pyplot.gcf().axes[0] and panel.get_title() == SETS[-1]
    np.testing.assert_array_equal(cells(panel), ds.argp_dot[-1, :, 1, :, 0])
    pyplot.close()


def test_the_sets_can_be_an_axis(ds, ax):
    sweep.plot(ds, "frozen_e", ax=ax, x="harmonics", altitude=200, i=70)
    assert [label.get_text() for label in ax.get_xticklabels()] == SETS
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), ds.frozen_e.sel(altitude=200, i=70, root=0))
    panel = sweep.plot(ds, "argp_dot", ax=ax.figure.axes[1], x="i", y="harmonics", e=0.02)
    np.testing.assert_array_equal(cells(panel), ds.argp_dot[:, 0, 1, :, 0])


def test_a_fourteenth_set_has_its_own_curve_and_panel(ds, ax, caplog):
    sweep.plot(ds, "argp_dot", ax=ax, altitude=100, e=0.01)
    assert len({str(line.get_color()) for line in ax.lines}) == 14
    np.testing.assert_array_equal([line.get_ydata() for line in ax.lines], ds.argp_dot[:, 0, 0, :, 0])
    assert list(panels(draw_map(ds, "argp_dot", {}))) == SETS


def test_a_selection_is_drawn_as_that_slice_and_cautions_are_logged(ds, ax, caplog):
    part = ds.sel(harmonics="J2..J5", altitude=150).isel(i=slice(None, None, -1))
    sweep.plot(part, "argp_dot", ax=ax)
    np.testing.assert_array_equal(cells(ax), ds.argp_dot[2, 1, :, :, 0])
    assert "altitude = 150 km" in ax.get_title() and "the degree is too low" in caplog.text
    mine = ds.assign(twice=(2 * ds.argp_dot).drop_attrs(deep=False))
    np.testing.assert_array_equal(
        cells(sweep.plot(mine, "twice", ax=ax.figure.axes[1], e=0.01)), mine.twice[-1, :, 0, :, 0]
    )


@pytest.mark.parametrize("version", ["format_1", "format_2", "format_3"])
def test_stored_results_of_every_format_are_drawn(version):
    with xr.open_dataset(next((DATA / version).glob("*.nc"))) as stored:
        for name in map_names(*contents(stored)):
            assert sweep.plot(stored, name, ax=Figure().subplots()).get_title()


def test_bad_calls_name_the_cure(ds, ax):
    for source, name, keys, cure in (
        (ds, "overveiw", {}, "'overview'"),
        (ds, "overview", {"x": "i"}, "its own axes"),
        (ds, "argp_dot", {"e": 0.013}, "nearest is 0.01"),
        (ds, "argp_dot", {"e": [0.01, 0.02]}, "not one value"),
        (ds, "argp_dot", {"inc": 30}, "'i'"),
        (ds, "argp_dot", {"x": "e", "e": 0.01}, "twice"),
        (ds, "argp_dot", {"a": 1837.4, "altitude": 150}, "Keep one"),
        (ds, "argp_dot", {"ax": ax.figure.axes}, r"axes\[0\]"),
        (ds, ds.argp_dot, {}, "in quotes"),
        (ds.argp_dot, "argp_dot", {}, "whole Dataset"),
        (ds.squeeze(drop=True), "argp_dot", {}, "without drop=True"),
        (ds.sel(i=slice(1, 2)), "argp_dot", {}, "no value of i"),
    ):
        with pytest.raises(sweep.InputError, match=cure):
            sweep.plot(source, name, **{"ax": ax} | keys)
