"""The Δv of getting to an orbit, against brute force, closed forms and two-body motion."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize, minimize_scalar

from sweep.theory.budget.apsidal import capture_impulses, spiral_dv
from sweep.theory.budget.transfers import cheapest_impulses, sizes_of
from tests.helpers import model_of
from tests.theory.budget.brute_force import states, two_impulses

MOON, EARTH, FREE = model_of("moon", "J2"), model_of("earth", "J2"), np.nan


def ellipse(model, low, high, i=0, raan=0, argp=0):
    return np.array([model.surface + (low + high) / 2, (high - low) / (2 * model.surface + low + high), i, raan, argp])


def impulses_of(model, drop_off, target):
    rows = cheapest_impulses(model, drop_off[:, None], target[:, None])[0]
    return rows[np.isfinite(rows[:, 0])]


def cost(model, drop_off, target):
    return sizes_of(impulses_of(model, drop_off, target)).sum()


def drawn(seed):
    """A lunar drop-off and a target, near each other or far apart."""
    random = np.random.default_rng(seed)
    heights = np.sort(random.uniform(30, random.choice([300, 2000, 10_000]), (2, 2)), axis=1)
    angles = random.uniform([10, 0, 0], [170, 360, 360])
    others = angles + random.uniform(-1, 1, 3) * [10, *random.choice([3, 90], 1), 180]
    return ellipse(MOON, *heights[0], *others), ellipse(MOON, *heights[1], *angles)


def constants(gm, place, velocity):
    """The angular momentum over its size on a unit circle, and the eccentricity vector."""
    momentum = np.cross(place, velocity)
    return np.r_[momentum / np.sqrt(gm * 1e4), np.cross(velocity, momentum) / gm - place / np.linalg.norm(place)]


def constants_of(gm, elements):
    return constants(gm, *(each[0] for each in states(gm, *elements, np.zeros(1))))


@pytest.mark.parametrize(
    ("model", "drop_off", "target", "dv"),
    [  # found by brute force, outside sweep
        (EARTH, (300, 300, 28.5, 0, 0), (35786, 35786, 0, 0, 0), 4231.31),
        (EARTH, (510, 510, 97.44, 40, 0), (600, 600, 97.79, 40, 0), 67.58),
        (MOON, (100, 500, 90, 0, 270), (30, 180, 90, 0, 270), 76.50),
        (MOON, (200, 9000, 70, 0, 60), (700, 8100, 56, 10, 90), 310.44),
    ],
)
def test_known_transfers(model, drop_off, target, dv):
    assert cost(model, ellipse(model, *drop_off), ellipse(model, *target)) == pytest.approx(dv, abs=0.02)


@pytest.mark.parametrize("seed", range(10))
def test_no_search_by_another_method_is_cheaper(seed):
    drop_off, target = drawn(seed)
    drop_off[[[], [4], [3, 4], [3], [2]][seed % 5]] = FREE
    assert cost(MOON, drop_off, target) < 1.01 * two_impulses(MOON.gm, MOON.surface, drop_off, target)


@pytest.mark.parametrize("seed", range(12))
def test_the_impulses_reach_the_target_in_two_body_motion_and_stay_above_ground(seed):
    drop_off, target = drawn(seed)
    rows = impulses_of(MOON, drop_off, target)
    assert constants(MOON.gm, rows[0, :3], rows[0, 3:6]) == pytest.approx(constants_of(MOON.gm, drop_off), abs=1e-9)
    assert constants(MOON.gm, rows[-1, :3], rows[-1, 6:]) == pytest.approx(constants_of(MOON.gm, target), abs=1e-9)
    for (place, _, velocity), (there, before, _) in zip(
        *(x.reshape(-1, 3, 3) for x in (rows[:-1], rows[1:])), strict=True
    ):

        def arrives(_, y, there=there, ahead=np.cross(np.cross(place, velocity), there)):  # noqa: B008
            return y[:3] @ ahead

        arrives.terminal, arrives.direction = True, 1
        gravity = lambda _, y: np.r_[y[3:], -MOON.gm * y[:3] / np.linalg.norm(y[:3]) ** 3]  # noqa: E731
        path = solve_ivp(gravity, (0, 1e7), np.r_[place, velocity], "DOP853", events=arrives, rtol=1e-11, atol=1e-11).y
        assert path[:, -1] == pytest.approx(np.r_[there, before], rel=1e-6, abs=1e-4)
        radii = np.linalg.norm(path[:3], axis=0)
        assert MOON.surface < radii.min() and radii.max() < MOON.reach


def test_a_free_angle_never_costs_more_and_company_changes_nothing():
    drop_offs, targets = np.transpose([drawn(seed) for seed in range(60)], (1, 2, 0))
    costs = []
    for angle in (None, 4, 3, 2):
        drop_offs[[] if angle is None else angle] = FREE
        costs.append(np.nansum(sizes_of(cheapest_impulses(MOON, drop_offs, targets)), axis=1))
        assert cost(MOON, drop_offs[:, 17], targets[:, 17]) == costs[-1][17]
    assert (np.diff(costs, axis=0) < 0.01 * np.array(costs[1:])).all()


@pytest.mark.parametrize(
    ("drop_off", "target"),
    [
        ((250, 35786, 27), (35786, 35786, 0, 0, 0)),
        ((250, 35786, 0), (35786, 35786, 0.05, 0, 0)),
        ((500, 2000, 5), (35786, 35786, 5, 0, 0)),
        ((500, 2000, 63), (35786, 35786, 5, 0, 90)),
    ],
)
def test_free_angles_find_the_textbook_transfer_to_a_circle(drop_off, target):
    near, far, radius = EARTH.surface + np.array([*drop_off[:2], target[0]])
    speed = lambda here, there: 1000 * np.sqrt(2 * EARTH.gm * there / here / (here + there))  # noqa: E731
    turned = speed(radius, radius) * np.exp(1j * np.radians(drop_off[2] - target[2]))
    hohmann = speed(near, radius) - speed(near, far) + abs(turned - speed(radius, near))
    found = cost(EARTH, ellipse(EARTH, *drop_off, FREE, FREE), ellipse(EARTH, *target))
    assert speed(near, radius) - speed(near, far) + abs(turned) - speed(radius, near) - 0.01 < found < hohmann + 0.01
    assert found < cost(EARTH, ellipse(EARTH, *drop_off, 0, 0), ellipse(EARTH, *target)) + 0.5


def test_an_orbit_costs_nothing_from_itself():
    orbit = ellipse(MOON, 100, 500, 70, 20, 30)
    assert cost(MOON, orbit, orbit) < 1e-3


def test_a_large_turn_is_made_far_out_but_within_reach():
    radius, turn = MOON.surface + 100, np.radians(80)

    def bi_elliptic(far):  # with the whole turn at apoapsis, which is within 1% of the best split
        near_speed = np.sqrt(2 * MOON.gm * far / radius / (far + radius))
        return 2000 * (near_speed - np.sqrt(MOON.gm / radius) + near_speed * radius / far * np.sin(turn / 2))

    best = minimize_scalar(bi_elliptic, bounds=(radius, MOON.reach)).fun
    rows = impulses_of(MOON, ellipse(MOON, 100, 100, 10), ellipse(MOON, 100, 100, 90))
    assert 0.99 * best < sizes_of(rows).sum() < 1.0005 * best < 2000 * np.sqrt(MOON.gm / radius) * np.sin(turn / 2)
    assert len(rows) == 3 and np.linalg.norm(rows[1, :3]) <= MOON.reach


def captured(speed, lowest, target):
    return capture_impulses(MOON.gm, speed, MOON.surface + lowest, target[:, None])[0, :2]


def test_danuris_capture():
    """863.1 m/s in its design of 2017, where it is three burns at periapsis."""
    assert sizes_of(captured(0.948, 100, ellipse(MOON, 100, 100, 90))).sum() == pytest.approx(863.1, rel=0.001)


@pytest.mark.parametrize(
    ("speed", "low", "high"), [(0.85, 3000, 9000), (2.5, 3000, 9000), (0.85, 30, 180), (1, 30, 50)]
)
def test_a_capture_joins_its_hyperbola_to_the_orbit_by_the_cheapest_periapsis(speed, low, high):
    target = ellipse(MOON, low, high, 57, 20, 90)
    first, second = rows = captured(speed, 100, target)
    assert first[3:6] @ first[3:6] - 2 * MOON.gm / np.linalg.norm(first[:3]) == pytest.approx(speed**2)
    assert constants(MOON.gm, first[:3], first[6:]) == pytest.approx(constants(MOON.gm, second[:3], second[3:6]))
    assert constants(MOON.gm, second[:3], second[6:]) == pytest.approx(constants_of(MOON.gm, target), abs=1e-9)

    near, far, r = MOON.surface + low, MOON.surface + high, MOON.surface + np.linspace(100, max(low, 100), 50)
    vis_viva = lambda radius, other: np.sqrt(MOON.gm * (2 / radius - 2 / (radius + other)))  # noqa: E731
    every = np.sqrt(speed**2 + 2 * MOON.gm / r) - vis_viva(r, far) + abs(vis_viva(far, near) - vis_viva(far, r))
    assert sizes_of(rows).sum() == pytest.approx(1000 * every.min())


def test_edelbaums_spiral_to_the_stationary_orbit():
    """Kechichian (1997, Journal of Guidance, Control, and Dynamics 20, 988) has 5.78378 km/s."""
    low, high = np.array([[7000, 0, 28.5, FREE, FREE], [42166, 0, 0, 0, 0]])[..., None]
    assert spiral_dv(EARTH.gm, low, high) == pytest.approx(5783.78, abs=0.05)
    low[2] = 150  # beyond 114.6° it is cheapest to leave altogether, and come back
    assert spiral_dv(EARTH.gm, low, high) == pytest.approx(1000 * np.sqrt(EARTH.gm / np.array([7000, 42166])).sum())


@pytest.mark.parametrize(("rise", "e", "tilt"), [(0, 0.004, 0), (40, 0.004, 0), (40, 0.002, 0.2), (10, 0.006, 0.2)])
def test_a_spiral_that_changes_e_too_is_near_the_best_steering(rise, e, tilt):
    """For small changes, steady thrust's least Δv is the most of λ·Δx over the mean length of the primer vector."""
    u, speed = np.linspace(0, 2 * np.pi, 720, endpoint=False), 1000 * np.sqrt(EARTH.gm / 7000)
    wanted = np.array([rise / 7000, e, np.radians(tilt)])  # with the apsides across the line of nodes

    def negative_bound(x):
        primer = np.sqrt((2 * x[0] + 2 * x[1] * np.sin(u)) ** 2 + (x[1] * np.cos(u)) ** 2 + (x[2] * np.cos(u)) ** 2)
        return -speed * (x @ wanted) / primer.mean()

    best = -minimize(negative_bound, wanted / wanted.max(), method="Nelder-Mead").fun
    low, high = np.array([[7000, 0, 60, 0, 0], [7000 + rise, e, 60 + tilt, 0, 90]])[..., None]
    assert spiral_dv(EARTH.gm, low, high) == pytest.approx(best, rel=0.1 if tilt else 0.005)
