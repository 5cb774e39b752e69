"""Where the Sun and the Moon are, from pyerfa's series, which need no data files.

Positions are geometric, in km, in ICRF axes, by [..., 3]. `moon98` is Meeus's lunar theory, and `plan94` is the
planetary theory of Simon and others (1994).
"""

import erfa
import numpy as np

from sweep.sky.time_scales import J2000

EPHEMERIS = (
    "ERFA moon98 and plan94; IAU 2009 rotation models, with the Moon's principal axes; IAU 2000B for the Earth; "
    "the axes of JGMESS160A for Mercury"
)

SUN_GM = 132712440040.9446  # km³/s², as in DE421
_MOON_SHARE = 1 / (1 + 81.30056907)  # of the mass of the Earth and the Moon together
_AU = erfa.DAU / 1000
_PLANETS = {"mercury": 1, "venus": 2, "earth": 3, "moon": 3, "mars": 4}  # for plan94; 3 is the Earth–Moon barycentre


def neighbour(body: str, dates: np.ndarray | float) -> np.ndarray:
    """The Moon as seen from the Earth, or the Earth from the Moon. Zeros for another body."""
    if body not in ("earth", "moon"):
        return np.zeros((*np.shape(dates), 3))
    moon = erfa.moon98(J2000, dates)["p"] * _AU
    return moon if body == "earth" else -moon


def sun(body: str, dates: np.ndarray | float) -> np.ndarray:
    from_barycentre = -erfa.plan94(J2000, dates, _PLANETS[body])["p"] * _AU
    if body not in ("earth", "moon"):
        return from_barycentre
    return from_barycentre + neighbour(body, dates) * (_MOON_SHARE if body == "earth" else 1 - _MOON_SHARE)


def mean_sun(body: str, dates: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """The direction of a Sun that goes round its apparent orbit at a steady rate; and the pole of that orbit.

    It is behind the true Sun by the equation of the centre: the true anomaly less the mean one.
    """
    planet = erfa.plan94(J2000, dates, _PLANETS[body])
    position, velocity = -planet["p"] * _AU, -planet["v"] * _AU / erfa.DAYSEC
    r = np.linalg.norm(position, axis=-1, keepdims=True)
    momentum = np.cross(position, velocity)
    h = np.linalg.norm(momentum, axis=-1, keepdims=True)
    e_cos = h * h / (SUN_GM * r) - 1
    e_sin = h * np.vecdot(position, velocity)[..., None] / (SUN_GM * r)
    e, true = np.hypot(e_cos, e_sin), np.arctan2(e_sin, e_cos)
    eccentric = np.arctan2(np.sqrt(1 - e * e) * np.sin(true), e + np.cos(true))
    lag = true - (eccentric - e * np.sin(eccentric))
    toward, pole = position / r, momentum / h
    return np.cos(lag) * toward - np.sin(lag) * np.cross(pole, toward), pole


def neighbours_pole(body: str, date: float) -> np.ndarray:
    """The unit vector across the Earth's and the Moon's path about each other, on one date."""
    pole = np.cross(*neighbour(body, date + np.array([-0.01, 0.01])))
    return pole / np.linalg.norm(pole)
