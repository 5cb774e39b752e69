"""Every way that the kernel can take through a grid gives the numbers of the same points taken one by one."""

import numpy as np
import pytest

from sweep.theory.rates.averaged import RATE_NAMES, at_points, on_grid
from sweep.theory.rates.plan import plan
from sweep.theory.rates.series import series_of
from tests.helpers import model_of


@pytest.mark.parametrize(
    ("harmonics", "shape", "way"),
    [
        ("12x12+J2^2+earth", (40, 6, 7, 2, 3), (True, None)),
        ("12x12+J2^2+earth", (1, 6, 7, 2, 3), (False, None)),
        ("J2..J40+earth", (1, 3001, 7, 2, 4), (False, 1)),
        ("12x12+J2^2+earth", (2, 3, 2001, 2, 4), (False, 2)),
        ("12x12+J2^2+earth", (2, 3, 5, 721, 4), (False, 3)),
        ("12x12+J2^2+earth", (2, 3, 5, 2, 721), (False, 4)),
        ("J2+J3+J9", (2, 3, 5, 1, 7201), (False, 4)),  # limits exist at ω = 0 and 180 alone
        ("J2..J200", (30, 130, 130, 1, 1), (True, None)),  # several tiles of each table
    ],
)
def test_grid_equals_points(harmonics, shape, way):
    model = model_of("moon", harmonics)
    assert plan(series_of(model, True, True), shape)[1:] == way
    spans = (2900, 1750), (0, 0.42), (0, 180), (0, 360), (0, 360)
    axes = [np.linspace(*span, count) for span, count in zip(spans, shape, strict=True)]
    names = [*RATE_NAMES, "latitude_dot"]
    got = on_grid(model, *axes, names)
    random = np.random.default_rng(0)
    index = tuple(random.choice([0, 0, 1 % n, n // 2, n - 1, *random.integers(n, size=9)], 400) for n in shape)
    expected = at_points(model, *(axis[at] for axis, at in zip(axes, index, strict=True)), names)
    for name in names:
        scale = np.nanmedian(abs(expected[name]))
        np.testing.assert_allclose(
            got[name][index], expected[name], rtol=1e-9, atol=1e-10 * scale + 1e-14, err_msg=name
        )
