"""What has a closed form: burns at an apsis, capture from a hyperbola, and spirals. Lengths are radii, in km."""

import numpy as np

from sweep.theory.budget.routes import AFTER
from sweep.theory.budget.transfers import MOST_IMPULSES, first_guesses, total_of
from sweep.theory.elements.kepler import A, E, I, angle_in_plane, orbit_axes

NEARLY_ROUND = 0.2
"""The e up to which the formulas for a spiral serve."""


def speed_at(gm: float, radius: np.ndarray, opposite: np.ndarray | float) -> np.ndarray:
    """In km/s, at one apsis of an ellipse that has these two."""
    return np.sqrt(2 * gm * opposite / (radius * (radius + opposite)))


def apsis_burn(gm: float, radius: np.ndarray, old: np.ndarray, new: np.ndarray | float) -> np.ndarray:
    """The m/s at this apsis that move the opposite one from `old` to `new`."""
    return 1000 * abs(speed_at(gm, radius, new) - speed_at(gm, radius, old))


def capture_impulses(gm: float, speed: float, lowest: float, targets: np.ndarray) -> np.ndarray:
    """As in transfers.py, from a hyperbola in the target's plane that has this speed at infinity, in km/s.

    The first brakes at the target's periapsis or at the `lowest` radius allowed, whichever costs less in all. The
    second is at the target's apoapsis, and puts periapsis in its place.
    """
    apse, ahead, _ = orbit_axes(*targets[I:])
    near, far = targets[A] * (1 - targets[E]), targets[A] * (1 + targets[E])
    options = np.full((2, len(near), MOST_IMPULSES, AFTER + 3), np.nan)
    for impulses, radius in zip(options, (np.maximum(near, lowest), np.full(len(near), lowest)), strict=True):
        braking = radius, np.sqrt(speed**2 + 2 * gm / radius), speed_at(gm, radius, far)
        trimming = -far, -speed_at(gm, far, radius), -speed_at(gm, far, near)
        for k, sizes in enumerate((braking, trimming)):
            impulses[:, k] = np.hstack([x[:, None] * y for x, y in zip(sizes, (apse, ahead, ahead), strict=True)])
    cheaper = total_of(options).argmin(axis=0)
    return options[cheaper, np.arange(len(near))]


def spiral_dv(gm: float, drop_offs: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """In m/s, by steady thrust between orbits that are nearly round. They are given as in transfers.py.

    Between circles, Δv² = v₁² + v₂² − 2 v₁ v₂ cos(π Δi / 2) (Edelbaum, 1961, ARS Journal 31, 1079). That is (v₁ − v₂)²
    and a part for the turn. Where the eccentricity vector changes too, the cost in the plane stands in for the first.
    """
    first_speed, last_speed = np.sqrt(gm / drop_offs[A]), np.sqrt(gm / targets[A])
    apse, _, normal = orbit_axes(*targets[I:])
    speed, costs = np.sqrt(first_speed * last_speed), []
    for angles in first_guesses(drop_offs, targets).transpose(1, 2, 0):
        first_apse, _, first_normal = orbit_axes(*angles)
        line = np.cross(first_normal, normal)
        turn = np.arctan2(np.linalg.norm(line, axis=1), np.vecdot(first_normal, normal))
        line = np.where(turn[:, None] < 1e-9, apse, line)
        old = drop_offs[E] * np.exp(1j * angle_in_plane(first_apse, line, np.cross(first_normal, line)))
        new = targets[E] * np.exp(1j * angle_in_plane(apse, line, np.cross(normal, line)))
        in_plane = _in_the_plane(abs(first_speed - last_speed), speed * abs(new - old))
        costs.append(np.hypot(in_plane, 2 * speed * np.sin(np.minimum(np.pi / 4 * turn, np.pi / 2))))
    return 1000 * np.min(costs, axis=0)


def _in_the_plane(for_a: np.ndarray, for_e: np.ndarray) -> np.ndarray:
    """The Δv of steady thrust that changes the circular speed by `for_a`, and e by `for_e` over that speed.

    The best steering is along Lawden's primer vector. Each of its shapes gives one mix of the two changes, by Gauss's
    equations. For e alone this gives Edelbaum's 0.649 v Δe.
    """
    u, mix = np.linspace(0, np.pi, 181)[:-1] + np.pi / 360, np.linspace(0, np.pi / 2, 200)[:, None]
    along, outward = np.cos(mix) + 2 * np.sin(mix) * np.cos(u), np.sin(mix) * np.sin(u)
    along, outward = along / np.hypot(along, outward), outward / np.hypot(along, outward)
    of_a, of_e = along.mean(axis=1), (2 * along * np.cos(u) + outward * np.sin(u)).mean(axis=1)
    return np.hypot(for_a, for_e) / np.interp(np.arctan2(for_e, for_a), np.arctan2(of_e, of_a), np.hypot(of_a, of_e))
