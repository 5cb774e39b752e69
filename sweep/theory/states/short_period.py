"""Mean elements to osculating ones and back: the first-order short-period terms, exact in e.

Gauss's equations are sampled round one revolution, in variables that are regular at e = 0 and on the equator, and
integrated by FFT. The body is held still meanwhile. Elements are rows, as in kepler.py.
"""

from collections.abc import Callable

import numpy as np

from sweep.gravity.harmonics import Model
from sweep.theory.forces import Forces
from sweep.theory.states.acceleration import acceleration
from sweep.theory.states.kepler import nearest, orbit_axes, orientation, true_anomaly

_ORBITS_AT_ONCE = 256
_SETTLED = 1e-12  # the miss at which the inversion takes its last step
_DEEPEST = 0.8  # of the surface radius: an osculating periapsis down to here may still have a mean one above ground


def to_osculating(model: Model, mean: np.ndarray) -> np.ndarray:
    """Elements by [6, orbit]. NaN where the mean periapsis is below the surface."""
    return _converted(_add_short_period, model, mean, model.surface)


def to_mean(model: Model, osculating: np.ndarray) -> np.ndarray:
    """The inverse of `to_osculating`. NaN where periapsis is below the surface in both kinds of elements."""
    mean = _converted(_remove_short_period, model, osculating, _DEEPEST * model.surface)
    return np.where(np.fmax(_periapsis(mean), _periapsis(osculating)) >= model.surface, mean, np.nan)


def _periapsis(elements: np.ndarray) -> np.ndarray:
    return elements[0] * (1 - elements[1])


def _converted(
    convert: Callable[[Model, np.ndarray], np.ndarray], model: Model, given: np.ndarray, floor: float
) -> np.ndarray:
    """Convert the orbits whose periapsis is not below `floor`. Whole turns are set aside, since they cost digits."""
    out, turns = np.full(given.shape, np.nan), np.zeros(given.shape)
    turns[3:] = 360 * np.rint(given[3:] / 360)
    valid = np.flatnonzero((_periapsis(given) >= floor) & np.isfinite(given).all(axis=0))
    with np.errstate(all="ignore"):
        for start in range(0, len(valid), _ORBITS_AT_ONCE):
            some = valid[start : start + _ORBITS_AT_ONCE]
            out[:, some] = convert(model, given[:, some] - turns[:, some])
    return out + turns


def _remove_short_period(model: Model, osculating: np.ndarray) -> np.ndarray:
    """Find the mean elements whose osculating ones are these, by iteration. NaN if that does not settle."""
    target = _as_vectors(osculating)
    guess, settled = target.copy(), np.zeros(len(target), bool)
    for _ in range(60):
        todo = np.flatnonzero(~settled)
        mean = _as_elements(guess[todo], osculating[:, todo])
        miss = target[todo] - _as_vectors(_add_short_period(model, mean))
        guess[todo] += miss
        size = abs(miss).max(axis=1)
        settled[todo] = np.isnan(size) | (size <= _SETTLED)
        if settled.all():
            break
    return np.where(settled, _as_elements(guess, osculating), np.nan)


def _as_vectors(elements: np.ndarray) -> np.ndarray:
    """By [orbit, 10]: ln a, the plane's normal, the eccentricity vector, and the direction at the angle ω + M.

    These have no singular points. Unlike a state vector, they change gently near a low, fast periapsis.
    """
    a, e, i, raan, argp, mean_anomaly = elements
    apse, _, normal = orbit_axes(i, raan, argp)
    mean_direction, _, _ = orbit_axes(i, raan, argp + mean_anomaly)
    return np.column_stack([np.log(a), normal, e[:, None] * apse, mean_direction])


def _as_elements(vectors: np.ndarray, like: np.ndarray) -> np.ndarray:
    """The inverse of `_as_vectors`, with each angle near that of `like`."""
    log_a, normal, eccentricity, mean_direction = np.split(vectors, [1, 4, 7], axis=1)
    i, raan, argp, e = orientation(normal, eccentricity, like)
    apse, ahead, _ = orbit_axes(i, raan, argp)
    mean_anomaly = np.degrees(np.arctan2(np.vecdot(mean_direction, ahead), np.vecdot(mean_direction, apse)))
    return np.stack([np.exp(log_a[:, 0]), e, i, raan, argp, nearest(mean_anomaly, like[5])])


def _add_short_period(model: Model, mean: np.ndarray) -> np.ndarray:
    a, e, i, raan, argp, mean_anomaly = mean
    apse, ahead, normal = orbit_axes(i, raan, argp)
    d_a, d_along, d_across, about_apse, about_ahead, d_longitude = _short_period(model, mean)
    tilt = about_apse[:, None] * apse + about_ahead[:, None] * ahead
    angle = np.hypot(about_apse, about_ahead)[:, None]

    def tilted(vector: np.ndarray) -> np.ndarray:  # Rodrigues's formula
        once = np.cross(tilt, vector)
        return vector + np.sinc(angle / np.pi) * once + np.sinc(angle / (2 * np.pi)) ** 2 / 2 * np.cross(tilt, once)

    apse, ahead = tilted(apse), tilted(ahead)
    i, raan, argp, e = orientation(tilted(normal), (e + d_along)[:, None] * apse + d_across[:, None] * ahead, mean)
    new_apse, _, _ = orbit_axes(i, raan, argp)
    swing = np.arctan2(np.sum(new_apse * ahead, axis=1), np.sum(new_apse * apse, axis=1))
    return np.stack([a + d_a, e, i, raan, argp, nearest(mean_anomaly + np.degrees(d_longitude - swing), mean_anomaly)])


def _short_period(model: Model, mean: np.ndarray) -> list[np.ndarray]:
    """The short-period parts of a, the eccentricity vector, the plane's tilt and the mean longitude, in radians."""
    highest = np.clip(np.nanmax(mean[1], initial=0), 1e-3, 0.9999)
    count = 2 * (2 * model.degree + 8 + int(40 / np.log((1 + np.sqrt(1 - highest**2)) / highest)))
    a, e = mean[0, :, None], mean[1, :, None]
    f = true_anomaly(mean[1], mean[5])[:, None] + np.arange(count) * 2 * np.pi / count  # the first is the present one
    cos, sin, eta, p = np.cos(f), np.sin(f), np.sqrt(1 - e * e), a * (1 - e * e)
    r, h, n = p / (1 + e * cos), np.sqrt(model.gm * p), np.sqrt(model.gm / a**3)
    apse, ahead, normal = (axis[:, None] for axis in orbit_axes(*mean[2:5]))
    radial, forward = cos[..., None] * apse + sin[..., None] * ahead, cos[..., None] * ahead - sin[..., None] * apse
    force = acceleration(Forces.of(model), (r[..., None] * radial).reshape(-1, 3), 0).reshape(radial.shape)
    out, along, across = (np.sum(force * axis, axis=-1) for axis in (radial, forward, normal))
    weight = (r / a) ** 2 / eta  # dM/df

    def wobble(rate: np.ndarray) -> np.ndarray:
        """The integral in time of the rate less its mean, with a mean of zero itself."""
        spectrum = np.fft.rfft((rate - np.mean(rate * weight, axis=1, keepdims=True)) * weight / n)
        integral = np.fft.irfft(spectrum * np.r_[0, 1 / (1j * np.arange(1, spectrum.shape[1]))], count)
        return integral - np.mean(integral * weight, axis=1, keepdims=True)

    d_a = wobble(2 * a * a / h * (e * sin * out + p / r * along))
    along_rate = (p * sin * out + ((p + r) * cos + r * e) * along) / h
    across_rate = (-p * cos * out + (p + r) * sin * along) / h
    longitude_rate = -2 * r * out / (n * a * a) + e * across_rate / (1 + eta) - 1.5 * n / a * d_a
    rates = along_rate, across_rate, r * cos * across / h, r * sin * across / h, longitude_rate
    return [d_a[:, 0], *(wobble(rate)[:, 0] for rate in rates)]
