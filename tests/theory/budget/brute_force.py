"""The cheapest two impulses by another method: Lagrange's coefficients in the semi-latus rectum, and SciPy's search."""

import numpy as np
from scipy.optimize import differential_evolution
from scipy.spatial.transform import Rotation


def states(gm, a, e, i, raan, argp, anomaly):
    """The angles are in degrees, by [trial]."""
    angles = np.column_stack(np.broadcast_arrays(raan, i, argp, anomaly))
    turn, f, p = Rotation.from_euler("ZXZ", angles[:, :3], degrees=True), np.radians(anomaly), a * (1 - e * e)
    place = (p / (1 + e * np.cos(f)) * [np.cos(f), np.sin(f), 0 * f]).T
    return turn.apply(place), turn.apply(np.sqrt(gm / p) * np.array([-np.sin(f), e + np.cos(f), 0 * f]).T)


def two_impulses(gm, surface, drop_off, target, seed=0):
    """In m/s, from (a, e, i, raan, argp) of each. An angle of the drop-off that is NaN is free."""
    free = np.flatnonzero(np.isnan(drop_off))

    def cost(x):
        first = list(drop_off)
        for k, values in zip(free, x[3:], strict=True):
            first[k] = values
        (r1, v1), (r2, v2) = states(gm, *first, x[0]), states(gm, *target, x[1])
        l1, l2 = np.linalg.norm(r1, axis=1), np.linalg.norm(r2, axis=1)
        cos = (r1 * r2).sum(axis=1) / l1 / l2
        k, m = l1 * l2 * (1 - cos), np.sqrt(2 * l1 * l2 * (1 + cos))
        low, high = k / (l1 + l2 + m), k / (l1 + l2 - m)  # the two parabolas
        p = low + x[2] * (high - low)
        least = np.full(len(p), 1e6)
        for sin in (np.sqrt(1 - cos**2), -np.sqrt(1 - cos**2)):
            f, g, g_dot = (
                each[:, None]
                for each in (1 - l2 / p * (1 - cos), l1 * l2 * sin / np.sqrt(gm * p), 1 - l1 / p * (1 - cos))
            )
            w1, w2 = (r2 - f * r1) / g, (g_dot * r2 - r1) / g
            e = np.sqrt(np.maximum(1 + p * ((w1**2).sum(axis=1) / gm - 2 / l1), 0))
            dv = 1000 * (np.linalg.norm(w1 - v1, axis=1) + np.linalg.norm(v2 - w2, axis=1))
            least = np.fmin(least, np.where((p / (1 + e) > surface) & (e < 0.95), dv, np.nan))
        return least

    bounds = [(0, 360), (0, 360), (0, 1), *((0, 180 if k == 2 else 360) for k in free)]
    with np.errstate(all="ignore"):
        options = {"popsize": 60, "maxiter": 300, "tol": 1e-4, "updating": "deferred", "polish": False}
        return differential_evolution(cost, bounds, vectorized=True, seed=seed, **options).fun
