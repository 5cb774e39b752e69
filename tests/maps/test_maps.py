import tomllib

import numpy as np
import pytest

import sweep
from sweep.maps import draw_map, map_names
from sweep.maps.drawing.branches import branches
from sweep.maps.drawing.saving import save
from sweep.theory.solvers.portrait import level_surface
from tests import gauss
from tests.figures import line, words
from tests.helpers import EVERYTHING, SMALL, model_of


def result_of(axes=(), **changes):
    keys = tomllib.loads(SMALL + EVERYTHING) | changes
    keys["grid"] = {name: axis for name, axis in (keys["grid"] | dict(axes)).items() if axis is not None}
    return sweep.evaluate(keys).compute()


def test_the_lines_lie_where_j2_puts_them():
    result = result_of({"i": range(0, 181, 2)}, harmonics=["J2"])
    panel = draw_map(result, "argp_dot", {}).axes[0]
    assert (panel.get_xlabel(), panel.get_ylabel()) == ("inclination (deg)", "altitude (km)")
    assert sum(panel.collections[0].get_clim()) == 0
    zero, sun = line(panel, "no drift of periapsis"), line(panel, "sun-synchronous")
    np.testing.assert_allclose(abs(zero[:, 0] - 90), 90 - 63.435, atol=0.05)
    np.testing.assert_allclose(sweep.rates(1737.4 + sun[:, 1], 0.01, sun[:, 0]).raan_dot, 360 / 365.256, rtol=2e-3)


@pytest.mark.draws
@pytest.mark.parametrize(
    "axes",
    [{"altitude": 100, "e": 0, "i": 0, "raan": 0, "argp": 0}, {"altitude": [0, 1], "e": [0.5, 0.6], "i": [10, 20]}],
    ids=["one point", "all underground"],
)
def test_every_map_copes_and_text_stays_text(axes, tmp_path, caplog):
    result = result_of(axes, title=r"<script> $x \frac{ $ 月", harmonics=["J2..J4"])
    for name in map_names(list(result), result.sizes):
        figure = draw_map(result, name, {})
        assert figure.get_suptitle().startswith(result.title) and "GRGM1200A" in figure.get_suptitle()
        save(figure, tmp_path / "map.svg", "svg")
        assert "<script>" not in (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert caplog.text.count("font cannot draw '月'") == 1


def test_a_secular_frozen_region_says_so():
    result = result_of({"argp": None}, output={"variables": ["frozen"]})
    assert "secular condition only" in words(draw_map(result, "regions_e", {}))


def test_the_portraits_contours_are_those_of_the_averaged_potential():
    model, a = model_of("moon", "J2..J9"), 1900
    x, y, level = (each[10::30, 7::50].ravel() for each in level_surface(model, a, 0.02, 50, 0.08))
    e = np.hypot(x, y)
    i = np.degrees(np.arccos(np.sqrt((1 - 0.02**2) / (1 - e * e)) * np.cos(np.radians(50))))
    potential = [
        gauss.mean_potential(model, a, *row, 0, w) for *row, w in zip(e, i, np.degrees(np.arctan2(y, x)), strict=True)
    ]
    assert np.corrcoef(level, potential)[0, 1] > 1 - 1e-6


def test_roots_are_joined_into_curves_across_a_change_of_rank():
    _, y = branches(np.arange(3.0), np.array([[5, np.nan], [1, 5.1], [1.1, 5.2]]), 1)
    np.testing.assert_array_equal(y, [5, 5.1, 5.2, np.nan, 1, 1.1, np.nan])


@pytest.mark.draws
def test_the_maps_command(cli, grid_file, tmp_path):
    sweep.run(grid_file(), tmp_path, maps=False)
    for kind, mark in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        assert cli(f"maps small.zarr --variable e_dot --x raan --y e --at i=30 harmonics=j2 --format {kind}")[0] == 0
        assert (tmp_path / "small_maps" / f"e_dot_over_raan_e_i=30_harmonics=j2.{kind}").read_bytes().startswith(mark)
    for flags, cure in {
        "small.zarr --at e=0.03": "nearest is 0.035",
        "small.zarr --variable edot": "'e_dot'",
        "small.zarr --variable valid --x i": "does not vary along i",
        "small.zarr --variable e_dot --x a --y altitude": "twice",
        "small.zarr --map lifetime": "no map",
        "small.toml": "not a result",
        "small_maps": "not a result",
    }.items():
        status, _, err = cli(f"maps {flags}")
        assert status == 2 and cure in err
