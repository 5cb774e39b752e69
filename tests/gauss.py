"""An independent check on the kernel: Gauss's equations, averaged round the orbit by plain quadrature.

It shares no code with sweep.theory. The acceleration is the gradient of the potential, taken by a complex step.
"""

import numpy as np

DAY = 86400.0


def potential(model, x, y, z):
    """The disturbing potential at body-fixed points, which may be complex. No angles, so no trouble at the poles."""
    r = np.sqrt(x * x + y * y + z * z)
    total = model.tide * (2 * x * x - y * y - z * z) / 2
    cos_m, sin_m, diagonal = np.ones_like(r), np.zeros_like(r), 1.0
    for m in range(model.order + 1):
        if m:
            cos_m, sin_m = (cos_m * x - sin_m * y) / r, (sin_m * x + cos_m * y) / r
            diagonal *= np.sqrt((2 * m + 1) / (2 * m) * (2 if m == 1 else 1))
        below, legendre = 0, diagonal * np.ones_like(r)
        for l in range(m, model.degree + 1):
            if l > m:
                up = np.sqrt((4 * l * l - 1) / (l * l - m * m))
                down = np.sqrt(((l - 1) ** 2 - m * m) / max(4 * (l - 1) ** 2 - 1, 1))
                below, legendre = legendre, up * (z / r * legendre - down * below)
            wave = model.c[l, m] * cos_m + model.s[l, m] * sin_m
            total = total + model.gm / r * (model.radius / r) ** l * legendre * wave
    return total


def _orbit(model, a, e, i, raan, argp):
    """Equal steps in true anomaly: f, r, the radial, along-track and normal directions, and the weights in time."""
    count = 2 * model.degree + 8 + (400 if model.tide else 0)
    f = np.arange(count) * 2 * np.pi / count
    i, raan, argp = np.radians([i, raan, argp])
    node = np.array([np.cos(raan), np.sin(raan), 0])[:, None]
    normal = np.array([np.sin(raan) * np.sin(i), -np.cos(raan) * np.sin(i), np.cos(i)])[:, None]
    ahead = np.cross(normal, node, axis=0)
    radial = np.cos(f + argp) * node + np.sin(f + argp) * ahead
    r = a * (1 - e * e) / (1 + e * np.cos(f))
    return f, r, (radial, np.cross(normal, radial, axis=0), normal), (r / a) ** 2 / np.sqrt(1 - e * e) / count


def mean_potential(model, a, e, i, raan, argp):
    _, r, (radial, _, _), weight = _orbit(model, a, e, i, raan, argp)
    return potential(model, *(r * radial)) @ weight


def mean_rates(model, a, e, i, raan=None, argp=None):
    """e_dot, i_dot, argp_dot, raan_dot and mean_anomaly_dot − n, per day. An angle left out is averaged over."""
    if raan is None or argp is None:
        count = (max(model.order, 2 * bool(model.tide)) if raan is None else model.degree) + 1
        steps = np.arange(count) * 360 / count
        pairs = [(step, argp) if raan is None else (raan, step) for step in steps]
        return np.mean([mean_rates(model, a, e, i, *pair) for pair in pairs], axis=0)
    f, r, axes, weight = _orbit(model, a, e, i, raan, argp)
    out, along, across = (potential(model, *(r * axes[0] + 1e-30j * axis)).imag / 1e-30 for axis in axes)
    p, eta = a * (1 - e * e), np.sqrt(1 - e * e)
    h, u, i = np.sqrt(model.gm * p), f + np.radians(argp), np.radians(i)
    e_dot = (p * np.sin(f) * out + ((p + r) * np.cos(f) + r * e) * along) / h
    raan_dot = r * np.sin(u) * across / (h * np.sin(i))
    apse_dot = (-p * np.cos(f) * out + (p + r) * np.sin(f) * along) / (h * e)
    anomaly_dot = -eta * (apse_dot + 2 * r * out / h)
    angles = np.degrees([r * np.cos(u) * across / h, apse_dot - np.cos(i) * raan_dot, raan_dot, anomaly_dot])
    return np.vstack([e_dot, angles]) @ weight * DAY
