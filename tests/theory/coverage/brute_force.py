"""Coverage the slow way: two-body orbits, looked at from each place at each instant. It shares no code with sweep."""

import erfa
import numpy as np

import sweep

BALL = {"name": "ball", "gm": 40000, "reference_radius": 3000, "coefficients": {"J2": 1e-14}, "spin": 300}


def evaluated(days, variables=None, body=BALL, harmonics="J2", elements=None, **tables):
    grid = {"e": 0, "raan": 0, "argp": 0} | (elements or {})
    keys = {"body": body, "harmonics": [harmonics], "grid": grid, "solve": {"days": days}} | tables
    return sweep.evaluate(keys | ({"output": {"variables": variables}} if variables else {})).squeeze().compute()


def on_the_ball(days, a, i, e=0, raan=0, argp=0, mean_anomaly=0):
    """By [day, 3], in the axes that turn with it."""
    mean = np.radians(mean_anomaly) + np.sqrt(BALL["gm"] / a**3) * 86400 * days
    eccentric = mean.copy()
    for _ in range(100):
        eccentric = mean + e * np.sin(eccentric)
    in_plane = a * (np.cos(eccentric) - e + 1j * np.sqrt(1 - e * e) * np.sin(eccentric)) * np.exp(1j * np.radians(argp))
    flat = (in_plane.real + 1j * in_plane.imag * np.cos(np.radians(i))) * np.exp(1j * np.radians(raan - 300 * days))
    return np.c_[flat.real, flat.imag, in_plane.imag * np.sin(np.radians(i))]


def seen_from(craft, latitude, longitude, height=0, radius=3000, flattening=0):
    """For craft by [..., 3]: the sight lines as (east, north, up), in km."""
    phi, lam = np.radians([latitude, longitude])
    up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    east = np.array([-np.sin(lam), np.cos(lam), 0])
    return (craft - erfa.gd2gce(radius, flattening, lam, phi, height)) @ np.array([east, np.cross(up, east), up]).T


def counts(craft, latitude, longitude, height=0, min_elevation=5, off_nadir=180, swath=np.inf, max_range=np.inf, **_):
    """On the ball, by [...]."""
    line = seen_from(craft, latitude, longitude, height)
    distance, from_centre = np.linalg.norm(line, axis=-1), line + np.array([0, 0, 3000 + height])
    r = np.linalg.norm(from_centre, axis=-1)
    return (
        (line[..., 2] / distance >= np.sin(np.radians(min_elevation)))
        & (np.vecdot(line, from_centre) / (distance * r) >= np.cos(np.radians(off_nadir)))
        & (3000 * np.arccos(np.minimum(from_centre[..., 2] / r, 1)) <= swath / 2)
        & (distance <= max_range)
    )


def runs(is_true):
    """The lengths of its runs, in samples."""
    return np.diff(np.flatnonzero(np.diff(np.r_[False, is_true, False])))[::2]


def instants(days, seconds):
    return (np.arange(round(days * 86400 / seconds)) + 0.5) * seconds / 86400
