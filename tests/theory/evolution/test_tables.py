"""Evolution from the field's table, against the direct sum and the series of rates."""

from functools import partial

import numpy as np
import pytest

import sweep
from sweep.theory.elements.kepler import orbit_axes
from sweep.theory.evolution import propagation
from sweep.theory.evolution.propagation import evolve
from sweep.theory.expansion.geometry import orbit_of
from sweep.theory.expansion.tables import cache
from sweep.theory.expansion.tables.lookup import choose_tables, table_rates
from sweep.theory.jit.lanes import spread
from sweep.theory.starts import Starts
from tests.helpers import model_of

RADIUS = 1737.4


@pytest.mark.parametrize("is_for_any_a", [False, True])
@pytest.mark.parametrize(
    ("body", "harmonics", "altitude"),
    [("moon", "100x100", 40), ("moon", "70x70", 150), ("moon", "J2..J90+25x25", 100), ("earth", "50x50", 200)],
)
def test_the_table_gives_the_rates_of_the_series_down_to_the_surface(body, harmonics, altitude, is_for_any_a):
    """Beside the Earth's J2, single precision alone would not do."""
    model = model_of(body, harmonics)
    a = model.surface + altitude + np.arange(8) * 0.031 * is_for_any_a
    i, raan, argp = np.array(
        [[0.3, 14, 51, 89.9, 90.1, 104, 140, 179.7], *np.random.default_rng(0).random((2, 8)) * 360]
    )
    e = altitude / a * np.array([0.5, 0.99, 1e-3, 0.7, 0.99, 0.2, 0.99, 0.4])
    apse, _, normal = orbit_axes(i, raan, argp)
    orbit = orbit_of(model.gm * 86400**2, spread(a), tuple(map(spread, normal.T)), tuple(map(spread, e * apse.T)))
    bands = cache.TableCache(model, None if is_for_any_a else a)
    for _ in range(2):  # a lane asks first for its a, and then for its bands
        choose_tables(bands.lookup, orbit.a)
        table_rates(bands.lookup, orbit)
        bands.supply()
    choose_tables(bands.lookup, orbit.a)
    turning, is_read, _ = table_rates(bands.lookup, orbit)
    assert is_read.all() and not bands.lookup.is_waiting[0]

    rates = [sweep.rates(*point, body=body, harmonics=harmonics) for point in zip(a, e, i, raan, argp, strict=True)]
    argp_dot, raan_dot, _, e_dot, i_dot, _ = np.transpose(rates)
    argp_dot, raan_dot, i_dot, i, argp = np.radians([argp_dot, raan_dot, i_dot, i, argp])
    plane = np.exp(-1j * argp) * (i_dot + 1j * raan_dot * np.sin(i))
    expected = e_dot, e * (argp_dot + raan_dot * np.cos(i)), plane.real, plane.imag
    np.testing.assert_allclose(turning, expected, rtol=0, atol=1.5e-7)  # of rates that are about 3e-3 a day


# Equatorial, polar and retrograde; some crash, and the last two pass beyond the table's reach in e.
ORBITS = np.array(
    [
        (RADIUS + altitude, e, i, 40 * k, 70 * k)
        for k, (altitude, e) in enumerate([(60, 0), (100, 0.01), (100, 0), (150, 0.03), (3000, 0.42), (3000, 0.55)])
        for i in (0, 86, 90, 180 - 25 * k)
    ]
).T
DAYS = np.arange(0, 91.0, 10)


@pytest.fixture(scope="module")
def model():
    return model_of("moon", "40x40+earth")


@pytest.fixture(params=["exact a", "any a"])
def starts(model, request):
    if request.param == "exact a":
        return Starts.of(model, *ORBITS)
    return Starts.of(model, ORBITS[0] + np.linspace(-1, 1, ORBITS.shape[1]), *ORBITS[1:], is_a_scattered=True)


def test_histories_and_lifetimes_are_those_of_the_direct_sum(model, starts, monkeypatch):
    read = evolve(model, starts, DAYS)
    monkeypatch.setattr(propagation, "is_worth_a_table", lambda *_: False)
    summed = evolve(model, starts, DAYS)
    assert np.isfinite(summed.lifetime).any() and (read.min_altitude != summed.min_altitude).any()
    np.testing.assert_allclose(read.lifetime, summed.lifetime, rtol=0, atol=1e-3)
    np.testing.assert_allclose(read.min_altitude, summed.min_altitude, rtol=0, atol=0.01)
    np.testing.assert_allclose(read.histories[..., 1], summed.histories[..., 1], rtol=0, atol=2e-6)
    np.testing.assert_allclose(read.histories[..., 2], summed.histories[..., 2], rtol=0, atol=2e-4)


def test_an_orbit_does_not_depend_on_its_company_or_on_the_bands_that_are_kept(model, starts, monkeypatch):
    together = evolve(model, starts, DAYS).histories
    for k in range(0, len(starts), 3):
        np.testing.assert_array_equal(evolve(model, starts.take([k]), DAYS).histories[0], together[k])
    monkeypatch.setattr(cache, "_POOL_BYTES", 0)
    monkeypatch.setattr(cache, "_NEAR", 0)
    np.testing.assert_array_equal(evolve(model, starts.take(slice(None, None, -1)), DAYS).histories[::-1], together)


def test_drawn_values_of_a_share_tables_and_keep_their_own_digits(monkeypatch):
    a, made, make = RADIUS + 100 + np.r_[np.random.default_rng(0).random(40), 0, 0.123], set(), cache.TableCache._make
    monkeypatch.setattr(cache.TableCache, "_make", lambda self, a, index: made.add(a) or make(self, a, index))
    follow = partial(sweep.propagate, e=0.01, i=80, raan=0, argp=0, days=[30], harmonics="40x40")
    together = follow(a[::-1]).min_altitude.values[::-1]
    assert len(made) <= 6 and {*a[-2:]} <= made
    assert [follow(a[k]).min_altitude for k in (0, 7, 41)] == together[[0, 7, 41]].tolist()


def test_a_start_that_differs_by_round_off_ends_within_round_off(model):
    """So another machine, with another BLAS, tunes the same start and plans the same burns."""
    e = evolve(model, Starts.of(model, RADIUS + 75, 0.008, 84.6 + np.array([0, 1e-12]), 0, 35), DAYS).histories[..., 1]
    assert abs(e[0] - e[1]).max() < 1e-12
