import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.theory.flight import collocation
from sweep.theory.flight.flying import fly
from sweep.theory.starts import Starts
from tests.helpers import from_states, model_of, reference, solved, state_of

NAMES = ("x", "y", "z", "vx", "vy", "vz")


def states(result):
    return np.stack([result[name] for name in NAMES], axis=-1)


@pytest.mark.parametrize("row", reference("real_sky"), ids=lambda row: f"{row['body']}-{row['a']:.0f}")
def test_a_week_in_the_real_sky_against_an_outside_integration(row):
    flown = sweep.fly(*state_of(row), days=[7], body=row["body"], harmonics=row["harmonics"], epoch=row["epoch"])
    miss = np.linalg.norm(states(flown)[0, :3] - [row["x7"], row["y7"], row["z7"]])
    assert miss < (0.1 if row["body"] == "moon" else 1)


@pytest.mark.parametrize(("stride", "within"), [(1, 3e-8), (0.4, 1e-10)])
def test_the_energy_integral_of_a_steadily_turning_field(stride, within):
    """Jacobi's constant, with the potential of C20 and C22 written out."""
    model, days = model_of("moon", "J2+C22"), np.linspace(0, 60, 41)
    x, y, z, vx, vy, vz = fly(model, from_states(model, [1900, 0, 100, 0.1, 1.2, 1.1]), days, stride=stride).states[0].T
    r, longitude = np.sqrt(x * x + y * y + z * z), np.arctan2(y, x) - np.radians(model.spin * days)
    zonal = model.c[2, 0] * 5**0.5 * (1.5 * (z / r) ** 2 - 0.5)
    wave = model.c[2, 2] * np.cos(2 * longitude) + model.s[2, 2] * np.sin(2 * longitude)
    sectoral = 15**0.5 / 2 * (1 - (z / r) ** 2) * wave
    potential = model.gm / r * (1 + (model.radius / r) ** 2 * (zonal + sectoral))
    energy = (vx * vx + vy * vy + vz * vz) / 2 - potential
    jacobi = energy - np.radians(model.spin) / 86400 * (x * vy - y * vx)
    assert np.ptp(jacobi) < within and np.ptp(energy) > 1e-6


def test_the_order_of_a_step_is_sixteen():
    """Half the step gives about 2^16 less error over the same time. The truth is Kepler's ellipse."""
    scheme = collocation.scheme(model_of("moon", "J2"))
    nodes, to_nodes, to_end = scheme.nodes, scheme.to_nodes, np.hstack(scheme.to_sums)[:, collocation.PATH_TERMS :]

    def miss(steps):
        position, velocity, step = np.array([0.7, 0.0]), np.array([0.0, (1.3 / 0.7) ** 0.5]), 2 * np.pi / steps
        for _ in range(steps):
            pull = np.zeros((8, 2))
            for _ in range(200):
                places = position + step * nodes[:, None] * velocity + step**2 * to_nodes.T @ pull
                pull = -places / np.linalg.norm(places, axis=1, keepdims=True) ** 3
            position = position + step * velocity + step**2 * to_end[:, 0] @ pull
            velocity = velocity + step * to_end[:, 1] @ pull
        return np.linalg.norm(position - [0.7, 0])

    assert np.log2(miss(4) / miss(8)) > 14


def test_shorter_steps_change_nothing_that_matters():
    model = model_of("moon", "30x30+earth")
    start = from_states(model, [1800.0, 0, 0, 0, 0.15, 1.65])
    usual, fine = (fly(model, start, np.array([5.0]), stride=stride).states[0, 0, :3] for stride in (1, 0.4))
    assert 0 < np.linalg.norm(usual - fine) < 1e-4


def test_impact_and_escape_come_when_kepler_says():
    model = model_of("moon", "J2")
    r, far = 10_000.0, model.farthest
    result = sweep.fly(r, 0, 0, [0, (2 * model.gm / r) ** 0.5, 0], [0, 0, 0.7], 0, days=[0, 50], harmonics="J2")
    share = model.surface / r
    falling = (r**3 / 2 / model.gm) ** 0.5 * (np.arccos(share**0.5) + (share * (1 - share)) ** 0.5)
    leaving = (2 / model.gm) ** 0.5 / 3 * (far**1.5 - r**1.5)
    assert result.lifetime.values == pytest.approx([falling / 86400, leaving / 86400, np.inf], rel=1e-3)
    assert result.escaped.values.tolist() == [False, True, False]
    assert result.min_altitude.values[:2] == pytest.approx([0, r - model.surface])
    assert np.isnan(result.x.sel(day=50)).values.tolist() == [True, True, False]


def test_states_broadcast_and_keep_their_labels():
    vy = xr.DataArray([1.6, 1.65], coords={"case": ["slow", "fast"]})
    result = sweep.fly(1900, 0, 0, 0, vy, 0.2, days=[2, 0], harmonics="4x4", epoch="2028-03-01")
    assert result.x.dims == ("case", "day") and result.vy.sel(day=0).values == pytest.approx([1.6, 1.65])
    assert str(result.time.values[0]).startswith("2028-03-03") and "flight" in result.lifetime.long_name


def test_states_in_metres_are_pointed_out(caplog):
    assert sweep.fly(1.9e6, 0, 0, 0, 1600, 0, days=1, harmonics="J2").escaped
    assert "that they are in km" in caplog.text


def flown_grid(harmonics, days, **axes):
    keys = {"body": "moon", "harmonics": harmonics, "grid": {"raan": 0, "argp": 90} | axes}
    keys |= {"solve": {"method": "flight", "days": days}, "output": {"variables": ["lifetime", "min_altitude"]}}
    return sweep.evaluate(keys).compute().squeeze()


def test_a_flown_map_agrees_with_the_mean_one_where_averaging_holds():
    axes = {"altitude": 60, "e": [0.01, 0.1], "i": [10, 60], "raan": 0, "argp": 90}
    flown, mean = flown_grid("20x20+earth", 365, **axes), solved("moon", "20x20+earth", "lifetime", **axes).squeeze()
    assert np.isfinite(mean.lifetime[0]).any() and np.isnan(flown.lifetime[1]).all()
    np.testing.assert_allclose(flown.lifetime, mean.lifetime, atol=1)


def test_a_flown_map_tells_escape_from_survival():
    result = flown_grid("J2+earth", 365, a=[10_000, 45_000], e=0, i=10)
    assert result.escaped.values.tolist() == [False, True]
    assert np.isinf(result.lifetime).values.tolist() == [True, False]
    assert "averaging" not in result.notes and result.solve_method == "flight"


def test_escaped_needs_flight():
    with pytest.raises(sweep.InputError, match='Add method = "flight"'):
        solved("moon", "J2", "escaped", a=2000, e=0, i=0, raan=0, argp=0)


@pytest.mark.parametrize("e", [0.002, 0.3])
def test_the_extremes_between_the_samples_of_a_step_are_found(e):
    """Against a state every second. Each revolution comes within metres of the last one's record."""
    model, days = model_of("moon", "J2+J3"), np.arange(3 * 86400) / 86400
    flight = fly(model, Starts.of(model, 1900 / (1 - e), e, 70, 0, 20, 100), days)
    heights = np.linalg.norm(flight.states[0, :, :3], axis=1) - model.surface
    assert [*flight.min_altitude, *flight.max_altitude] == pytest.approx([heights.min(), heights.max()], abs=5e-5)
