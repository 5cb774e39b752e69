"""Keplerian elements and state vectors. Elements are rows of (a, e, i, raan, argp, mean_anomaly), in km and degrees."""

import numpy as np
from scipy.special import cosdg, sindg


def orbit_axes(i: np.ndarray, raan: np.ndarray, argp: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Unit vectors by [orbit, 3]: to periapsis, a quarter turn on from it, and along the angular momentum."""
    node = np.stack([cosdg(raan), sindg(raan), 0 * raan], axis=-1)
    normal = np.stack([sindg(raan) * sindg(i), -cosdg(raan) * sindg(i), cosdg(i)], axis=-1)
    apse = cosdg(argp)[:, None] * node + sindg(argp)[:, None] * np.cross(normal, node)
    return apse, np.cross(normal, apse), normal


def true_anomaly(e: np.ndarray, mean_anomaly: np.ndarray) -> np.ndarray:
    """In radians, from a mean anomaly in degrees."""
    mean = np.radians(nearest(mean_anomaly, 0))
    eccentric = mean + 0.85 * e * np.sign(mean)  # Danby's start, from which Newton's method always converges
    for _ in range(50):
        step = (eccentric - e * np.sin(eccentric) - mean) / (1 - e * np.cos(eccentric))
        eccentric -= step
        if not (abs(step) > 1e-14).any():
            break
    return 2 * np.arctan2(np.sqrt(1 + e) * np.sin(eccentric / 2), np.sqrt(1 - e) * np.cos(eccentric / 2))


def nearest(angle: np.ndarray, reference: np.ndarray | float) -> np.ndarray:
    """The angle, give or take whole turns, that is within 180° of the reference."""
    return angle + 360 * np.rint((reference - angle) / 360)


def to_state(gm: float, elements: np.ndarray) -> np.ndarray:
    """Position (km) and velocity (km/s) by [orbit, 6]."""
    a, e, i, raan, argp, mean_anomaly = elements
    apse, ahead, _ = orbit_axes(i, raan, argp)
    f, p = true_anomaly(e, mean_anomaly), a * (1 - e * e)
    position = (np.cos(f) * apse.T + np.sin(f) * ahead.T) * p / (1 + e * np.cos(f))
    velocity = ((e + np.cos(f)) * ahead.T - np.sin(f) * apse.T) * np.sqrt(gm / p)
    return np.vstack([position, velocity]).T


def from_state(gm: float, state: np.ndarray, like: np.ndarray) -> np.ndarray:
    """The elements of states. Each angle is the nearest to that of `like`, and is that where it is undefined."""
    position, velocity = state[:, :3], state[:, 3:]
    r = np.linalg.norm(position, axis=1)
    momentum = np.cross(position, velocity)
    a = 1 / (2 / r - np.sum(velocity**2, axis=1) / gm)
    vector = np.cross(velocity, momentum) / gm - position / r[:, None]
    i, raan, argp, e = orientation(momentum, vector, like)
    apse, ahead, _ = orbit_axes(i, raan, argp)
    f = np.arctan2(np.sum(position * ahead, axis=1), np.sum(position * apse, axis=1))
    eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(f), e + np.cos(f))
    return np.stack([a, e, i, raan, argp, nearest(np.degrees(eccentric - e * np.sin(eccentric)), like[5])])


def orientation(normal: np.ndarray, vector: np.ndarray, like: np.ndarray) -> tuple[np.ndarray, ...]:
    """i, raan, argp and e, from the angular momentum and the eccentricity vector."""
    x, y, z = normal.T
    is_tilted = np.hypot(x, y) > 1e-13 * abs(z)
    i = np.degrees(np.arctan2(np.hypot(x, y) * is_tilted, z))
    raan = np.where(is_tilted, nearest(np.degrees(np.arctan2(x, -y)), like[3]), like[3])
    node, ahead, _ = orbit_axes(i, raan, 0 * i)
    along, across = np.sum(vector * node, axis=1), np.sum(vector * ahead, axis=1)
    e = np.hypot(along, across)
    argp = np.where(e < 1e-13, like[4], nearest(np.degrees(np.arctan2(across, along)), like[4]))
    return i, raan, argp, np.where(e < 1e-13, 0, e)
