"""Rough sizes of what an answer leaves out: third bodies, the rest of the field, sunlight and the air.

Each function takes the orbits as 1-D arrays of one length, in km and degrees, and gives a value for each.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sweep.air.atmosphere import earth_atmosphere
from sweep.air.indices import FIRST_DAY, daily_indices
from sweep.gravity.body import DAY, Body
from sweep.gravity.model import Model
from sweep.gravity.surroundings import AU
from sweep.theory.forces import sunlight
from sweep.theory.rates.averaged import at_points, on_grid
from sweep.theory.solvers.frozen import frozen_orbits

_SWING_DEGREE, _SWING_ORDER = 80, 12  # a term's swing falls as 1 / order, so the higher orders add little
_SUN_SYNCHRONOUS = 0.03  # of the Sun's rate: a node this near to it keeps pace for years
_SWING_MARGIN = 8.0  # makes a bound of an estimate: a test finds no swing of even half of it
_NODES = np.arange(0, 360, 5.0)
_FEW = 16  # orbits, which have too little to share


def tidal_rate(model: Model, tide: float, a: np.ndarray) -> np.ndarray:
    """How fast a third body of this GM / distance³ turns an orbit's plane, at most: ¾ tide / n, in rad/day."""
    return 0.75 * tide * DAY**2 / np.radians(model.mean_motion(a))


def main_rate(body: Body, model: Model, a: np.ndarray, e: np.ndarray) -> np.ndarray:
    """The same for J2 and the set's own tide together: the scale of all the rates."""
    semi_latus_rectum = a * (1 - e * e)
    oblateness = 1.5 * abs(body.field.zonal(2)) * (model.radius / semi_latus_rectum) ** 2
    return oblateness * np.radians(model.mean_motion(a)) + tidal_rate(model, model.tide + model.mean_tide, a)


def tidal_push(model: Model, tide: float, a: np.ndarray, e: np.ndarray) -> np.ndarray:
    """How fast a third body changes e, at most: the Lidov–Kozai rate 15/8 e √(1 − e²) tide / n, per day."""
    return 2.5 * e * np.sqrt(1 - e * e) * tidal_rate(model, tide, a)


def days_to_turn(model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray) -> np.ndarray:
    """The days in which periapsis turns by a radian. A steady push on e builds up for about this long."""
    argp_dot = _rates(model, a, e, i, None, None)["argp_dot"][:, 0]
    libration = 2 * tidal_rate(
        model, model.tide + model.mean_tide, a
    )  # where a tide holds ω still, e and ω rock about this fast
    return 1 / np.maximum(abs(np.radians(argp_dot)), libration + 1e-30)


def local_time_drift(model: Model, tide: float, a: np.ndarray, e: np.ndarray, i: np.ndarray, days: float) -> np.ndarray:
    """The most minutes by which the Sun's pull moves the local time of a sun-synchronous orbit; 0 for any other orbit.

    It changes i at up to ¾ (tide / n) sin i, when the node is 45° from the Sun. The node's rate goes as cos i, so the
    local time moves as the square of the days.
    """
    node_rate, tilt = _rates(model, a, e, i, None, None)["raan_dot"][:, 0], np.radians(i)
    degrees = 0.5 * abs(node_rate * np.tan(tilt)) * tidal_rate(model, tide, a) * np.sin(tilt) * days**2
    return np.where(abs(node_rate / model.sun_rate() - 1) < _SUN_SYNCHRONOUS, np.minimum(4 * degrees, 720), 0)


def zonal_push(zonals: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, argp: np.ndarray) -> np.ndarray:
    """How fast these zonals move the eccentricity vector, per day."""
    return abs(_vector_rates(zonals, a, e, i, None, argp)[0, :, 0])


def node_rate(zonals: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray) -> np.ndarray:
    """How fast these zonals turn the orbit's plane, in rad/day."""
    return abs(np.radians(_rates(zonals, a, e, i, None, None)["raan_dot"][:, 0]) * np.sin(np.radians(i)))


def swing(
    terms: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, raan: np.ndarray, argp: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The highest e that the body's turning gives an orbit that starts at this node; and its first i less its mean i.

    With z = e exp(iω), the terms that turn with the body add a loop δ(Ω) = ∫ ż dΩ / −spin to z in each turn. An orbit
    that starts on z is off that loop by δ(Ω₀), and keeps that as a free libration. So e reaches |z + δ| + |δ(Ω₀)|.
    """
    orders = np.fft.fftfreq(len(_NODES), 1 / len(_NODES))[1:]
    spectra = np.fft.fft(_vector_rates(terms, a, e, i, _NODES, argp))[..., 1:] / len(_NODES)
    amplitudes = spectra / (-1j * orders * np.radians(terms.spin_rate()))  # by [z or i, orbit, order]
    loop = amplitudes[0] @ np.exp(1j * np.outer(orders, np.radians(_NODES)))
    z_at_start, i_at_start = np.sum(amplitudes * np.exp(1j * np.outer(np.radians(raan), orders)), axis=-1)
    z = e * np.exp(1j * np.radians(argp))
    return abs(z[:, None] + loop).max(axis=1) + abs(z_at_start), i_at_start.real


def most_swing(terms: Model, a: np.ndarray, e: np.ndarray) -> np.ndarray:
    """Several times more than `swing` can add to e, at any angles. It costs next to nothing.

    Degree l pulls with about (l + 1) (R/r)^l of its own size, for a share of each turn of the body.
    """
    degrees, periapsis = np.arange(terms.degree + 1), a * (1 - e)
    sizes = (degrees + 1) * np.sqrt((terms.c**2 + terms.s**2).sum(axis=1))
    pull = (terms.radius / periapsis[:, None]) ** degrees @ sizes * (a / periapsis) ** 2 + terms.tide * a**3 / terms.gm
    return _SWING_MARGIN * pull * terms.mean_motion(a) / abs(terms.spin_rate())


def distance_to_frozen(model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, argp: np.ndarray) -> np.ndarray:
    """How far e sin ω is from that of the nearest frozen orbit with this a and i; 1 if there is none."""
    x = e * np.sin(np.radians(argp))
    families = (frozen_orbits(model, a[k : k + 1], i[k : k + 1]).x for k in range(len(a)))
    return np.array([abs(family - own).min(initial=1) for family, own in zip(families, x, strict=True)])


def sunlight_shift(
    body: Body, model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, areas: np.ndarray, days: float
) -> np.ndarray:
    """How far sunlight moves periapsis, in km. `areas` are cr × area over mass.

    A push F changes e at up to 3F / 2na. Seen from periapsis, the Sun's direction in the plane is a sum of waves
    (Cook, 1962). Each adds to e for half of its period, or for all the days if they are fewer.
    """
    assert body.sun
    push = 1.5 * sunlight.PRESSURE * (AU / body.sun.distance) ** 2 * areas / np.radians(model.mean_motion(a))
    rates = _rates(model, a, e, i, None, None)
    apse, node = np.radians([rates["argp_dot"][:, 0], rates["raan_dot"][:, 0]])
    sun, half_i = np.radians(model.sun_rate()), np.radians(i) / 2
    tilt = np.sin(2 * half_i) * np.sin(np.radians(body.sun.tilts[0])) / 2
    waves = (
        (np.cos(half_i) ** 2, apse + node - sun),
        (np.sin(half_i) ** 2, apse - node + sun),
        (tilt, apse + sun),
        (tilt, apse - sun),
    )
    return push * np.sqrt(1 - e * e) * sum(size * np.minimum(2 / abs(rate), days) for size, rate in waves)


def decay(body: Body, model: Model, a: np.ndarray, e: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """How fast drag lowers a, in km/day. `areas` are cd × area over mass.

    An eccentric orbit feels it only within a scale height of periapsis.
    """
    heights, densities = np.transpose(body.surroundings.air)
    height = a * (1 - e) - model.surface
    layer, scale = _layer(heights, height), scale_height(body, height)
    density = densities[layer] * np.exp((heights[layer] - height) / scale)
    share_of_orbit = 1 / np.sqrt(1 + 2 * np.pi * a * e / scale)
    speed_factor = (1 + e) ** 1.5 / np.sqrt(1 - e)
    return 1000 * areas * density * np.sqrt(model.gm * a) * share_of_orbit * speed_factor * DAY


def thickening(body: Body, model: Model, height: np.ndarray, days: float) -> np.ndarray:
    """How many times thicker than the standard the Earth's air is on these dates, or 1 if that is under twice."""
    if body.atmosphere or not (body.has_atmosphere and model.sky):
        return np.ones(len(height))
    air, first = earth_atmosphere(), int(model.first_date - FIRST_DAY)
    flux, ap = daily_indices(model.weather)[first : first + int(days) + 1].mean(axis=0)
    by_flux = air.log_density[:, :, abs(air.aps - ap).argmin(), 0]  # the first term is the mean over the globe
    profile = [np.interp(flux, air.fluxes, row) for row in by_flux]
    heights, densities = np.transpose(body.surroundings.air)
    ratios = np.exp(np.interp(height, air.heights, profile) - np.interp(height, heights, np.log(densities)))
    return np.where(ratios > 2, ratios, 1)


def scale_height(body: Body, height: np.ndarray) -> np.ndarray:
    """The km in which the air thins by a factor of e."""
    heights, densities = np.transpose(body.surroundings.air)
    return (np.diff(heights) / np.maximum(-np.diff(np.log(densities)), 1e-3))[_layer(heights, height)]


def _layer(heights: np.ndarray, height: np.ndarray) -> np.ndarray:
    return np.clip(np.searchsorted(heights, height) - 1, 0, len(heights) - 2)


@lru_cache(maxsize=32)
def zonals_left_out(body: Body, model: Model, above: int, highest: int) -> Model:
    """The field's zonals that the set lacks, with degrees above `above` and up to `highest`."""
    c = body.field.c[: highest + 1, :1].copy()
    c[: max(above, 1) + 1] = 0
    common = min(len(c), model.degree + 1)
    c[:common] *= model.c[:common, :1] == 0
    return model.with_field_alone(c, 0 * c)


@lru_cache(maxsize=32)
def turning_terms(body: Body, model: Model, only_left_out: bool) -> Model:
    """The tesserals and the primary's tide: all that the body has, or only those that the set lacks."""
    kept = np.s_[: _SWING_DEGREE + 1, : _SWING_ORDER + 1]
    c, s = body.field.c[kept].copy(), body.field.s[kept].copy()
    tide = body.primary.gm / body.primary.distance**3 if body.primary and not (only_left_out and model.tide) else 0.0
    for table, in_set in ((c, model.c), (s, model.s)) if only_left_out else ():
        rows, columns = np.minimum(table.shape, in_set.shape)
        table[:rows, :columns] *= in_set[:rows, :columns] == 0
    c[:2] = s[:2] = c[:, 0] = s[:, 0] = 0
    return replace(model.with_field_alone(c, s), tide=tide)


def _vector_rates(
    model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, nodes: np.ndarray | None, argp: np.ndarray
) -> np.ndarray:
    """The rates of e exp(iω), within the orbit's plane, and of i, by [2, orbit, node]."""
    e, i = np.maximum(e, 1e-6), np.clip(i, 0.01, 179.99)  # off the points where ω and Ω are undefined
    rates = _rates(model, a, e, i, nodes, argp)
    apse_dot = np.radians(rates["argp_dot"] + rates["raan_dot"] * np.cos(np.radians(i))[:, None])
    z_dot = (rates["e_dot"] + 1j * e[:, None] * apse_dot) * np.exp(1j * np.radians(argp))[:, None]
    return np.stack([z_dot, rates["i_dot"]])


def _rates(
    model: Model, a: np.ndarray, e: np.ndarray, i: np.ndarray, nodes: np.ndarray | None, argp: np.ndarray | None
) -> dict[str, np.ndarray]:
    """Rates by [orbit, node]. Orbits of one plane and ω share their angle tables, which are the costly ones."""
    names = ("e_dot", "i_dot", "argp_dot", "raan_dot")
    if nodes is None and len(a) <= _FEW:
        return {name: rate[:, None] for name, rate in at_points(model, a, e, i, None, argp, names, floor=0).items()}
    out = {name: np.empty((len(a), 1 if nodes is None else len(nodes))) for name in names}
    angles = np.column_stack([i, 0 * i if argp is None else argp])
    for tilt, apse in np.unique(angles, axis=0):
        group = np.flatnonzero((angles == (tilt, apse)).all(axis=1))
        (some_a, row), (some_e, column) = (np.unique(x[group], return_inverse=True) for x in (a, e))
        rates = on_grid(model, some_a, some_e, tilt, nodes, None if argp is None else apse, names, floor=0)
        for name in names:
            out[name][group] = rates[name][row, column, 0, :, 0]
    return out
