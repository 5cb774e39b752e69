"""The public functions take scalars, NumPy, dask and xarray alike."""

import tracemalloc

import dask.array as da
import numpy as np
import pytest
import xarray as xr

import sweep

FORCES = {"harmonics": "6x6+J2^2+earth"}
AXES = {"a": [1750.0, 1900, 2400], "e": [0, 0.01, 0.2], "i": [0, 33.0, 90, 180], "raan": [10.0, 200], "argp": [0, 77.0]}


@pytest.fixture(scope="module")
def one_by_one():
    mesh = np.stack(np.meshgrid(*AXES.values(), indexing="ij"), axis=-1)
    return np.moveaxis(np.apply_along_axis(lambda point: sweep.rates(*point, **FORCES), -1, mesh), -1, 0)


def assert_same(got, expected):
    np.testing.assert_allclose(np.array(got), expected, rtol=1e-11, atol=1e-14)


def test_scalars_give_floats():
    assert all(isinstance(rate, float) for rate in sweep.rates(1900, 0.01, 30))


def test_open_and_full_meshes_and_scattered_points(one_by_one):
    mesh = np.meshgrid(*AXES.values(), indexing="ij")
    assert_same(sweep.rates(*np.ix_(*AXES.values()), **FORCES), one_by_one)
    assert_same(sweep.rates(*(x.T for x in np.ix_(*AXES.values())), **FORCES), one_by_one.transpose(0, 5, 4, 3, 2, 1))
    assert_same(sweep.rates(*mesh, **FORCES), one_by_one)
    assert_same(sweep.rates(*(x.ravel() for x in mesh), **FORCES), one_by_one.reshape(6, -1))


def test_axes_that_some_arguments_share():
    a, e, i = np.c_[[1900, 2000, 2100]], np.c_[[0.01, 0.02, 0.03]], np.linspace(0, 180, 600)
    expected = np.stack([sweep.rates(a[k], e[k], i, 5, 6, **FORCES) for k in range(3)], axis=1)
    assert_same(sweep.rates(a, e, i, 5, 6, **FORCES), expected)


@pytest.mark.parametrize("chunks", [2, -1])
def test_dask_stays_lazy(one_by_one, chunks):
    a, e, i, raan, argp = np.ix_(*AXES.values())
    got = sweep.rates(da.from_array(a, chunks), e, da.from_array(i, chunks), raan, argp, **FORCES)
    assert all(isinstance(rate, da.Array) for rate in got)
    assert_same(da.compute(*got), one_by_one)


def test_data_arrays_broadcast_by_name(one_by_one):
    axes = {name: xr.DataArray(values, {name: values}) for name, values in AXES.items()}
    got = sweep.rates(**axes | {"i": axes["i"].chunk(3)}, **FORCES)
    assert got.e_dot.dims == tuple(AXES) and got.e_dot.units == "1/day" and got.e_dot.chunks
    assert_same(got, one_by_one)
    assert sweep.to_mean(axes["a"], 0.01, axes["i"], 0, 0, 0).e.dims == ("a", "i")
    assert sweep.propagate(axes["a"], 0.01, axes["i"], 0, 0, days=[1]).i.dims == ("a", "initial_i", "day")


def test_an_angle_that_does_not_matter_still_broadcasts_and_passes_its_nan():
    got = sweep.rates(1900, 0.01, 30, raan=[0, np.nan, 20]).raan_dot
    assert np.isnan(got).tolist() == [False, True, False]
    assert sweep.rates([], 0, 0).e_dot.shape == (0,)
    assert np.isnan(sweep.rates(np.ma.masked_equal([1900, -1], -1), 0, 0).raan_dot).tolist() == [False, True]


def test_scattered_points_take_bounded_memory():
    a, e, i, argp = np.random.default_rng(0).uniform([1900, 0, 0, 0], [2000, 0.05, 180, 360], (30_000, 4)).T
    sweep.rates(a[:2], e[:2], i[:2], argp=argp[:2], harmonics="J2..J50")
    tracemalloc.start()
    sweep.rates(a, e, i, argp=argp, harmonics="J2..J50")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 30e6  # all their tables at once would be 1.3 GB


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"e": [0, 1.2]}, "e = 1.2"),
        ({"i": -1}, "0 to 180"),
        ({"a": np.inf}, "a = inf"),
        ({"a": "1900"}, "not numeric"),
        ({"a": [1900, 2000], "i": [1, 2, 3]}, "broadcast"),
        ({"body": "mon"}, "'moon'"),
        ({"harmonics": ["J2"]}, "not a string"),
    ],
)
def test_bad_arguments(change, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.rates(**{"a": 1900, "e": 0, "i": 30} | change)
