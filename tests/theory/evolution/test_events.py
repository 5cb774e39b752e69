"""Burns, and an orbit's own date. Each lane goes its own way."""

from dataclasses import replace

import numpy as np
import pytest

import sweep
from sweep.gravity.dating import dated
from sweep.theory.evolution.propagation import Burns, evolve
from sweep.theory.starts import Starts
from tests.helpers import model_of

ELEMENTS = (1840.0, 0.01, 80.0, 20.0, 100.0)


@pytest.mark.parametrize("harmonics", ["8x8+earth", "40x40"])
def test_a_burn_is_a_stop_a_change_and_a_fresh_start(harmonics):
    model, target = model_of("moon", harmonics), np.array([1847.3, 0.002, -0.001, np.radians(81), np.nan])
    burns = Burns(np.array([[9.5]]), target[None, None])
    burnt = evolve(model, Starts.of(model, *ELEMENTS), np.array([9.5, 40]), burns=burns)

    before = sweep.propagate(*ELEMENTS, days=9.5, harmonics=harmonics).squeeze()
    e, i, raan, argp = (before[name].item() for name in ("e", "i", "raan", "argp"))
    np.testing.assert_allclose(burnt.before_burns[0, 0], [1840, e, i, raan, argp], rtol=1e-5)
    np.testing.assert_allclose(burnt.histories[0, 0], burnt.before_burns[0, 0], rtol=1e-12)

    z, turned = 0.002 - 0.001j, model.spin * 9.5
    fresh = 1847.3, abs(z), 81, raan - turned, np.angle(z, deg=True)
    after = sweep.propagate(*fresh, days=30.5, harmonics=harmonics).squeeze()
    assert burnt.histories[0, 1, :2] == pytest.approx([1847.3, after.e.item()], abs=2e-6)
    assert burnt.histories[0, 1, 2:4] == pytest.approx([after.i.item(), after.raan.item() + turned], abs=2e-4)


def test_each_orbit_has_its_own_burns_and_date_whatever_its_company():
    model, count = dated(sweep.load_body("moon"), model_of("moon", "8x8+earth+sun"), "2028-03-01"), 11
    starts = Starts.of(model, 1790, 0.005, np.linspace(5, 100, count))
    starts = replace(starts, epoch=starts.epoch + 3.3 * np.arange(count))
    burn_days = np.column_stack([np.arange(count), np.where(np.arange(count) % 2, 30, np.inf)])
    targets = np.full((count, 2, 5), np.nan)
    targets[..., 0] = 1792, 1794
    burns, days = Burns(burn_days, targets), np.array([0, 20, 60])
    together = evolve(model, starts, days, burns=burns)
    assert np.isfinite(together.lifetime).any() and {*together.histories[:, -1, 0]} >= {1792, 1794}
    for k in range(count):
        own = burns.take([k])
        for alone, among in zip(evolve(model, starts.take([k]), days, burns=own), together, strict=True):
            np.testing.assert_array_equal(alone[0], among[k])
