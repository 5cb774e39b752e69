"""The long-period part of `J2^2`, against unaveraged flight. Its secular part is held to Orekit's elsewhere."""

import numpy as np
import pytest

import sweep
from sweep.theory.elements.kepler import to_state
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.flight.flying import fly
from tests.helpers import from_states, model_of, solved


@pytest.mark.parametrize(
    ("harmonics", "a", "e", "argp", "period"),
    [  # periodic orbits of unaveraged flight, with their Floquet stability, computed outside sweep
        ("J2+J4+J2^2", 26554, 0.72, 90, 375_646),
        ("J2..J20+J2^2", 8000, 0.1, 90, 31_299),
        ("J2..J20+J2^2", 26554, 0.5, 270, np.nan),
    ],
)
def test_stability_near_the_critical_inclination(harmonics, a, e, argp, period):
    critical = solved("earth", harmonics, "critical_i", a=a, e=e, argp=argp).critical_i.values.ravel()
    i = critical[np.nanargmin(abs(critical - 63.43))]
    found = solved("earth", harmonics, "frozen_e", a=a, i=i).squeeze()
    found = found.isel(root=(abs(found.frozen_e - e) < 1e-5) & (found.frozen_argp == argp))
    assert found.frozen_stable.item() == np.isfinite(period)
    assert found.frozen_period.item() == pytest.approx(period, rel=0.03, nan_ok=True)


@pytest.mark.parametrize(("e", "i"), [(0.2, 35), (0.5, 80), (0.4, 63.4)])
def test_e_and_i_swing_as_in_a_flight(e, i):
    """J2 alone moves neither, so all of their swing is this term."""
    body = sweep.load_body("earth", coefficients={"J2": 4e-3})
    forces, start = {"body": body, "harmonics": "J2+J2^2"}, (7000 / (1 - e), e, i, 0, 30)
    model, days = model_of(body, "J2"), np.linspace(0, 12, 400)
    state = to_state(model.gm, np.c_[list(sweep.to_osculating(*start, 0, **forces))])[0]
    flown = to_mean(model, fly(model, from_states(model, state), days).states[0].T, days)
    theory = sweep.propagate(*start, days=days, **forces)
    for got, expected in ((theory.e.values, flown[1]), (theory.i.values, flown[2])):
        trend, flown_trend = (np.polyfit(days, each, 1)[0] for each in (got, expected))
        assert trend == pytest.approx(flown_trend, rel=0.05) and trend != 0
