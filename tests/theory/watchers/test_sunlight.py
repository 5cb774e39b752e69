import numpy as np
import pytest

import sweep
from sweep.sky import orientation, positions
from sweep.sky.epochs import read_epoch
from sweep.theory.elements import kepler

EARTH = {"body": "earth", "harmonics": "J2", "epoch": "2031-07-07"}


def test_a_circle_has_the_closed_form():
    got = sweep.propagate(7078, 0, np.c_[[20, 98]], np.arange(0, 360, 3), 0, days=[0], **EARTH)
    cosine = np.sqrt(1 - (6378.137 / 7078) ** 2) / np.cos(np.radians(got.beta))
    expected = np.arccos(np.minimum(cosine, 1)) / np.pi * 2 * np.pi * np.sqrt(7078**3 / 398600.4415) / 60
    assert (expected == 0).any() and (expected > 30).any()
    np.testing.assert_allclose(got.eclipse, expected, atol=1e-6)


@pytest.mark.parametrize("e", [0.05, 0.4, 0.74, 0.9])
def test_an_ellipse_is_in_shadow_for_as_long_as_its_points_are(e):
    a, angles = 6700 / (1 - e), np.random.default_rng(1).uniform(0, [[180], [360], [360]], (3, 12))
    got = sweep.propagate(a, e, *angles, days=[0], **EARTH).squeeze()
    elements = np.array(np.broadcast_arrays(a, e, *angles[..., None], np.arange(0, 360, 0.1)))
    in_its_axes = kepler.to_state(398600.4415, elements.reshape(6, -1))
    to_icrf = orientation.body_axes("earth", read_epoch(EARTH["epoch"]).date).T
    states = kepler.in_axes(to_icrf, in_its_axes).T.reshape(elements.shape)
    sun = positions.sun("earth", read_epoch(EARTH["epoch"]).date)
    sun /= np.linalg.norm(sun)
    position, velocity = np.moveaxis(states[:3], 0, -1), np.moveaxis(states[3:], 0, -1)
    is_dark = (position @ sun < 0) & (np.linalg.norm(np.cross(position, sun), axis=-1) < 6378.137)
    minutes = 2 * np.pi * np.sqrt(a**3 / 398600.4415) / 60
    np.testing.assert_allclose(got.eclipse, is_dark.mean(axis=1) * minutes, atol=minutes / 3000)
    normal = np.cross(position[:, 0], velocity[:, 0])
    np.testing.assert_allclose(np.sin(np.radians(got.beta)), normal @ sun / np.linalg.norm(normal, axis=1), atol=1e-9)
    assert is_dark.any()
