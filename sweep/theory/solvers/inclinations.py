"""Every critical and sun-synchronous inclination.

sin i times a rate is a short Fourier series in i. The kernel gives it at a few nodes round the whole circle, and its
roots follow, whatever inclinations the user's grid has.

At a critical inclination ω̇ = 0, and at a sun-synchronous one Ω̇ is the Sun's mean rate. Vallado (2013, Fundamentals of
Astrodynamics and Applications) has the closed forms for J2. To find them for any field, as the roots of a trigonometric
polynomial, is sweep's own arrangement.

Inclinations within 6 × 10⁻⁵ degree of the equator are not searched. A rate that is zero at every inclination has no
isolated root, and a count of 0.
"""

from typing import Any

import numpy as np

from sweep.gravity.model import Model
from sweep.theory.expansion import spectra
from sweep.theory.rates.averaged import on_grid
from sweep.theory.rates.plan import I
from sweep.theory.rates.series import series_of
from sweep.theory.solvers.roots import fourier_roots, padded

_POLE = 1e-6  # radians; the search stops this short of i = 0 and 180, where sin i makes a root of its own


def node_count(model: Model, with_raan: bool, with_argp: bool) -> int:
    """The nodes that determine sin i times a rate, whose highest harmonic is one above the series' degree."""
    return 2 * series_of(model, with_raan, with_argp).degree + 4


def inclinations_where(
    model: Model, rate: str, target: float, a: np.ndarray, e: np.ndarray, raan: Any, argp: Any, max_roots: int
) -> tuple[np.ndarray, np.ndarray]:
    """The inclinations at which `rate` equals `target`, by [a, e, Ω, ω, root], and their count by [a, e, Ω, ω].

    The arguments are 1-D axes, or None for an angle that is averaged out. Roots are in degrees, padded with NaN.
    """
    count = node_count(model, raan is not None, argp is not None)
    nodes = spectra.circle_nodes(count)
    values = np.moveaxis(on_grid(model, a, e, nodes, raan, argp, [rate])[rate], I, -1)
    is_in_range = model.is_in_range(a[:, None], e)
    values = np.where(is_in_range[:, :, None, None, None], values, np.nan)
    cells = values.shape[:-1]
    excess = values.reshape(-1, count) - target

    analysis = spectra.fourier_analysis(count) * np.sin(np.radians(nodes))[:, None]
    to_cosines = np.column_stack([analysis[:, 0], analysis[:, 1::2]])
    to_sines = np.column_stack([0 * nodes, analysis[:, 2::2]])
    samples = np.linspace(_POLE, np.pi - _POLE, 4 * count)
    rows, roots = fourier_roots(excess @ to_cosines, excess @ to_sines, samples)
    counts, table = padded(rows, len(excess), max_roots, np.degrees(roots))
    return table.reshape(*cells, max_roots), counts.reshape(cells)


def nearer_apse(argp: Any) -> Any:
    """90 or 270, whichever is nearer."""
    return np.where((argp % 360 > 0) & (argp % 360 < 180), 90.0, 270.0)[()]


def frozen_inclinations(model: Model, a: np.ndarray, e: np.ndarray, argp: np.ndarray) -> np.ndarray:
    """By [a, e, ω, root]: where an eccentricity is frozen, the node averaged out. Each ω is 90 or 270."""
    e = np.maximum(e, 1e-12)  # at 0 itself, odd zonals leave ω̇ with no limit
    table, counts = inclinations_where(model, "argp_dot", 0, a, e, None, argp, max_roots=2 * model.degree + 16)
    most = counts.max(initial=1)
    return np.broadcast_to(table[:, :, 0, :, :most], (len(a), len(e), len(argp), most))
