"""The paths of the eccentricity vector about a frozen orbit."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

from sweep.gravity.harmonics import Model
from sweep.theory.expansion.angles import cosines
from sweep.theory.rates.averaged import broadcast


def level_surface(model: Model, a: float, e: float, i: float, reach: float) -> tuple[np.ndarray, ...]:
    """e cos ω, e sin ω and a function whose contours are the paths, out to an eccentricity of at most `reach`.

    The node is averaged out and √(1 − e²) cos i keeps the value it has at (e, i). The function is the averaged
    potential over n a², from its slope in e, which is e ω̇ / √(1 − e²).
    """
    polar = np.sqrt(1 - e * e) * cosines(np.array(i))
    reach = min(reach, 1 - model.surface / a, np.sqrt(1 - polar**2)) * (1 - 1e-9)
    radii = np.linspace(1e-9, 1, 101)[:, None] * reach
    eta, argp = np.sqrt(1 - radii**2), np.linspace(0, 360, 241)
    argp_dot = broadcast(model, a, radii, np.degrees(np.arccos(np.clip(polar / eta, -1, 1))), None, argp).argp_dot
    level = cumulative_trapezoid(radii * argp_dot / eta, radii, axis=0, initial=0)
    return radii * np.cos(np.radians(argp)), radii * np.sin(np.radians(argp)), level
