"""Sunlight and drag, against flights made elsewhere, real spheres, real re-entries and closed forms."""

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import quad

import sweep
from sweep.theory.elements.kepler import orbit_axes
from tests.helpers import ball_in_air, reference, state_of

LOW_EARTH = "J2..J9+J2^2+moon+sun"
LCS_1 = """\
1 01361U 65034C   07359.39567352  .00000009  00000-0  10000-3 0  9985
2 01361  32.1471   0.5917 0010777 146.3359 213.7825  9.89273498541902
"""


def e_vector(row):
    return float(row["e"]) * orbit_axes(*np.array([[float(row[name])] for name in ("i", "raan", "argp")]))[0][0]


@pytest.mark.parametrize("row", reference("sunlight"), ids=lambda row: f"{row['kind']}-{row['cr_area_to_mass']}")
def test_sunlight_against_flight(row):
    forces = {key: row[key] for key in ("body", "harmonics", "epoch")}
    forces |= {"area_to_mass": row["cr_area_to_mass"] / 2, "cr": 2}
    end = sweep.propagate(*sweep.from_state(*state_of(row), **forces)[:5], days=[row["days"]], **forces).squeeze()
    within = 0.03 * row["e_effect"] + 5e-5 + 1e-3 * (row["kind"] == "relay")
    assert np.linalg.norm(e_vector(end) - e_vector(row)) < within
    assert end.a.item() == pytest.approx(row["a"], abs=0.02)  # the shadow changes it by up to 6 km
    flown = sweep.fly(*state_of(row), days=[7], **forces).squeeze()
    assert np.linalg.norm([flown[axis] - row[f"{axis}7"] for axis in "xyz"]) < 0.25


def test_lcs_1_for_sixteen_years():
    rows, forces = reference("lcs1"), {"harmonics": f"{LOW_EARTH}+sunlight", "area_to_mass": 0.985 / 34, "cr": 1}
    epoch, mean = sweep.from_tle(LCS_1, **forces)
    got = sweep.propagate(*mean[:5], days=[row["day"] for row in rows], body="earth", epoch=epoch, **forces)
    misses = got.e * np.exp(1j * np.radians(got.argp)) - [x["e"] * np.exp(1j * np.radians(x["argp"])) for x in rows]
    assert mean.a * np.sqrt((abs(misses) ** 2).mean()) < 0.4


def start_of(row):
    low, high = row["periapsis_altitude"], row["apoapsis_altitude"]
    a = 6378.137 + (low + high) / 2
    forces = {"body": "earth", "harmonics": row["harmonics"], "epoch": row["epoch"], "cd": 1}
    forces |= {"area_to_mass": row["cd_area_to_mass"], "weather": row["f107"] and {x: row[x] for x in ("f107", "ap")}}
    return (a, (high - low) / 2 / a, row["i"], row["raan"], row["argp"]), forces


@pytest.mark.parametrize("row", reference("drag"), ids=lambda row: row["epoch"])
def test_drag_against_the_model_called_directly_and_against_flight(row):
    start, forces = start_of(row)
    days = [1.2 * row["lifetime"]]
    averaged = sweep.propagate(*start, days=days, **forces)
    assert averaged.lifetime.item() == pytest.approx(row["lifetime"], rel=0.02 if row["f107"] else 0.06)
    flown = sweep.fly(*sweep.to_state(*start, 0, **forces), days=days, **forces)
    assert flown.lifetime.item() == pytest.approx(averaged.lifetime.item(), rel=0.01)
    assert flown.min_altitude.item() == averaged.min_altitude.item() == 0 and not flown.escaped


@pytest.mark.parametrize("row", reference("decays"), ids=lambda row: row["craft"])
def test_real_decays(row):
    areas = [row["fitted"], row["cd_area_to_mass"] or np.nan]
    forces = {"harmonics": f"{LOW_EARTH}+drag", "area_to_mass": areas, "cd": 1}
    epoch, mean = sweep.from_tle(f"{row['line1']}\n{row['line2']}", **forces)
    days = np.linspace(0, 1.1 * row["days"], 1000)
    got = sweep.propagate(*mean[:5], days=days, body="earth", epoch=epoch, **forces)
    fitted, known = days[np.argmin(got.a.values > row["end_a"], axis=1)] if row["end_a"] else got.lifetime.values
    assert fitted == pytest.approx(row["days"], rel=0.02)
    assert known == pytest.approx(row["days"], rel=0.25) if row["cd_area_to_mass"] else np.isnan(known)


@pytest.mark.parametrize(("spin", "i"), [(0, 50), (700, 0), (700, 180)])
def test_a_circle_in_an_exponential_atmosphere(tmp_path, spin, i):
    """There ȧ = −ρ B √(GM a) (1 − spin cos i / n)², and re-entry is where ρ is 2e-5 kg/m³."""
    body = sweep.load_body(**ball_in_air(tmp_path), spin=spin)

    def days_a_km(height):
        a, rho = 3000 + height, 1e-11 * np.exp((200 - height) / 12)
        wind = 1 - np.radians(spin) / 86400 * np.cos(np.radians(i)) / np.sqrt(40000 / a**3)
        return 1 / (1000 * rho * 2.2 * 0.01 * np.sqrt(40000 * a) * wind**2 * 86400)

    forces = {"body": body, "harmonics": "drag", "area_to_mass": 0.01}
    got = sweep.propagate(3210, 0, i, 0, 0, days=[quad(days_a_km, 180, 210)[0], 500], **forces)
    assert got.a[0].item() == pytest.approx(3180, abs=0.01)
    assert got.lifetime.item() == pytest.approx(quad(days_a_km, 200 - 12 * np.log(2e6), 210)[0], rel=1e-4)


def test_a_start_in_thick_air_ends_at_once():
    forces = {"body": "earth", "harmonics": "J2+drag", "epoch": "2028-01-01", "area_to_mass": 0.01}
    lifetimes = sweep.propagate([6378.137 + 79, 6378.137 + 81], 0, 0, 0, 0, days=[1], **forces).lifetime
    assert lifetimes[0] == 0 < lifetimes[1] < 1e-3


def test_areas_broadcast_and_no_orbit_depends_on_its_company():
    forces = {"body": "earth", "harmonics": "J2+sunlight+drag", "epoch": "2014-01-01"}
    areas = xr.DataArray([0.005, 0.05], coords={"area_to_mass": [0.005, 0.05]})
    a = xr.DataArray([6750.0, 6800.0], coords={"a": [6750.0, 6800.0]})
    every = sweep.propagate(a, 0.001, 50, 0, 0, days=[20], area_to_mass=areas, **forces)
    alone = sweep.propagate(6800, 0.001, 50, 0, 0, days=[20], area_to_mass=0.05, **forces)
    assert every.a.sel(initial_a=6800, area_to_mass=0.05).item() == alone.a.item() < 6795
    states = sweep.to_state(6800, 0.001, 50, 0, 0, 0, area_to_mass=areas, **forces)
    assert states.x[1] == sweep.to_state(6800, 0.001, 50, 0, 0, 0, area_to_mass=0.05, **forces).x != states.x[0]
    np.testing.assert_allclose(sweep.from_state(*states, area_to_mass=areas, **forces).a, 6800, rtol=1e-11)
    flown = sweep.fly(*states, days=[1], area_to_mass=areas, **forces)
    assert flown.x[1] == sweep.fly(*(x[1].item() for x in states), days=[1], area_to_mass=0.05, **forces).x


def test_under_gravity_alone_a_is_the_starts():
    assert (sweep.propagate([1900, 2000], 0, 50, 0, 0, days=[0, 9], harmonics="J2").a.T == [1900, 2000]).all()
    labelled = sweep.propagate(xr.DataArray([1900.0], coords={"a": [1900.0]}), 0, 50, 0, 0, days=[9], harmonics="J2")
    assert labelled.sel(a=1900).e.shape == (1,)


def test_rates_stay_those_of_gravity():
    with_both = sweep.rates(7000, 0.01, 50, argp=10, body="earth", harmonics="J2+J3+sunlight+drag")
    assert with_both == sweep.rates(7000, 0.01, 50, argp=10, body="earth", harmonics="J2+J3")


def test_an_orbit_on_its_last_revolution_still_has_a_state():
    forces = {"body": "earth", "epoch": "2028-01-01"}
    state = sweep.to_state(6470, 0, 50, 0, 0, 0, harmonics="J2+drag", area_to_mass=5, **forces)
    assert state == sweep.to_state(6470, 0, 50, 0, 0, 0, harmonics="J2", **forces)
