"""The cells and curves of each map are the numbers of the result."""

import numpy as np
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.colors import to_rgba

import sweep
from sweep.maps import draw_map
from sweep.maps.canvas import GREY, SKY

SET = "J2..J9+earth"


@pytest.fixture(scope="module")
def result():
    axes = {"altitude": [40, 100, 160], "e": [0.01, 0.03], "i": range(10, 171, 20), "raan": 0, "argp": 270}
    variables = ["argp_dot", "raan_dot", "frozen_e", "sun_sync_i", "lifetime"]
    keys = {"body": "moon", "harmonics": ["J2", SET], "grid": axes, "output": {"variables": variables}}
    return sweep.evaluate(keys).compute()


def meshes(panel):
    return [each for each in panel.collections if isinstance(each, QuadMesh)]


def cells(panel):
    return meshes(panel)[0].get_array().filled(np.nan)


def shaded(panel, colour):
    return next(~each.get_array().mask for each in meshes(panel) if each.cmap(0) == to_rgba(colour))


def test_rates_and_what_added_terms_change(result):
    rates = result.argp_dot.sel(e=0.03).squeeze()
    panel = draw_map(result, "argp_dot", {"harmonics": SET, "e": "0.03"}).axes[0]
    np.testing.assert_array_equal(cells(panel), rates[1])
    assert shaded(panel, GREY).all(axis=1).tolist() == [True, False, False]  # 40 km is under the surface at this e
    change = draw_map(result, "added_harmonics", {"e": "0.03"}).axes[0]
    assert change.get_title() == f"{SET} minus J2"
    np.testing.assert_array_equal(cells(change), rates[1] - rates[0])


def test_lifetimes_and_survivors(result):
    lifetime = result.lifetime.sel(harmonics=SET, e=0.01).squeeze().values
    panel = draw_map(result, "lifetime", {"harmonics": SET}).axes[0]
    assert np.isinf(lifetime).any() and np.isfinite(lifetime).any()
    np.testing.assert_array_equal(shaded(panel, SKY), np.isinf(lifetime))
    np.testing.assert_array_equal(cells(panel), np.where(np.isinf(lifetime), np.nan, lifetime))


def test_the_sun_synchronous_inclination_is_the_one_nearest_to_polar(result):
    roots = result.sun_sync_i.sel(harmonics=SET, altitude=100, e=0.01).squeeze().dropna("root").values
    panel = draw_map(result, "sun_sync_i_altitude_e", {"harmonics": SET}).axes[0]
    assert len(roots) > 1 and cells(panel)[0, 1] == min(roots, key=lambda i: abs(i - 90))


def test_frozen_orbits_are_on_the_side_of_their_argp(result):
    atlas = cells(draw_map(result, "frozen_e", {"harmonics": SET}).axes[0])
    assert atlas[1, 4] == pytest.approx(-result.frozen_e.sel(harmonics=SET, altitude=100, i=90).min().item())
    figure = draw_map(result, "frozen_families", {"harmonics": SET})
    keys = dict(
        zip((text.get_text() for text in figure.legends[0].texts), figure.legends[0].legend_handles, strict=True)
    )
    for argp in (90, 270):
        colour = keys[f"ω = {argp}°, stable"].get_color()
        i, e = max(
            (x for x in figure.axes[0].lines if x.get_color() == colour), key=lambda x: np.isfinite(x.get_ydata()).sum()
        ).get_data()
        k = np.nanargmax(abs(e))
        assert sweep.rates(1837.4, abs(e[k]), i[k], argp=argp, harmonics=SET).e_drift < 1e-12
