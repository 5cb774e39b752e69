"""The name, unit and range of every quantity, in one place."""

from decimal import Decimal
from typing import Any

import numpy as np

from sweep.errors import InputError, quoted

FRAME = (
    "Mean elements on the body's equator. raan is from its prime meridian at the instant of evaluation, or at day 0 "
    "for what evolves. raan_dot is inertial."
)
DATED_FRAME = (
    "Mean elements on the body's true equator of each date. raan is from its prime meridian at the epoch, and "
    "raan − spin × day is the node's longitude. States are in ICRF axes. Rates and roots are of the idealised sky."
)

_RATE, _ANGLE = "degree/day", "degree"
_LABELS = {  # long_name and UDUNITS units
    "harmonics": ("harmonic set", "1"),
    "a": ("semi-major axis", "km"),
    "altitude": ("altitude of the semi-major axis", "km"),
    "e": ("eccentricity", "1"),
    "i": ("inclination", _ANGLE),
    "raan": ("longitude of the node Ω", _ANGLE),
    "argp": ("argument of periapsis ω", _ANGLE),
    "mean_anomaly": ("mean anomaly", _ANGLE),
    "true_anomaly": ("true anomaly", _ANGLE),
    "period": ("period, from the mean motion", "hour"),
    "root": ("root number", "1"),
    "day": ("time", "day"),
    "argp_dot": ("rate of the argument of periapsis", _RATE),
    "raan_dot": ("inertial rate of the node", _RATE),
    "mean_anomaly_dot": ("rate of the mean anomaly", _RATE),
    "e_dot": ("rate of the eccentricity", "1/day"),
    "i_dot": ("rate of the inclination", _RATE),
    "e_drift": ("speed of the eccentricity vector", "1/day"),
    "valid": ("periapsis is above the surface", "1"),
    "frozen": ("frozen region", "1"),
    "sun_sync": ("sun-synchronous region", "1"),
    "revs_per_day": ("revolutions per nodal day", "1"),
    "critical_i": ("critical inclination", _ANGLE),
    "critical_count": ("number of critical inclinations", "1"),
    "sun_sync_i": ("sun-synchronous inclination", _ANGLE),
    "sun_sync_count": ("number of sun-synchronous inclinations", "1"),
    "frozen_e": ("frozen eccentricity", "1"),
    "frozen_argp": ("frozen argument of periapsis", _ANGLE),
    "frozen_stable": ("the frozen orbit is stable", "1"),
    "frozen_period": ("libration period", "day"),
    "frozen_count": ("number of frozen orbits", "1"),
    "frozen_sun_sync_i": ("frozen sun-synchronous inclination", _ANGLE),
    "frozen_sun_sync_e": ("frozen sun-synchronous eccentricity", "1"),
    "frozen_sun_sync_argp": ("frozen sun-synchronous argument of periapsis", _ANGLE),
    "frozen_sun_sync_stable": ("the frozen sun-synchronous orbit is stable", "1"),
    "frozen_sun_sync_count": ("number of frozen sun-synchronous orbits", "1"),
    "lifetime": ("time until mean periapsis meets the surface", "day"),
    "min_altitude": ("lowest mean periapsis altitude", "km"),
    "escaped": ("the orbit escapes", "1"),
    "min_clearance": ("least height above the terrain", "km"),
    "terrain_lifetime": ("time until the orbit meets the terrain", "day"),
    "latitude": ("latitude", _ANGLE),
    "longitude": ("east longitude", _ANGLE),
    "keep_dv": ("yearly Δv to keep e and ω", "m/s/year"),
    "keep_min_altitude": ("lowest mean periapsis altitude while kept", "km"),
    "max_eclipse": ("longest eclipse", "minute"),
    "ltan_drift": ("largest drift of the node's local time", "minute"),
    "tuned_e": ("eccentricity of the tuned start", "1"),
    "tuned_i": ("inclination of the tuned start", _ANGLE),
    "tuned_argp": ("argument of periapsis of the tuned start", _ANGLE),
    "tuned_wander": ("wander from the tuned start", "1"),
    "tuned_min_altitude": ("lowest mean periapsis altitude from the tuned start", "km"),
    "tuned_failed": ("the frozen orbit is stable, but could not be tuned", "1"),
    "tuned_count": ("number of frozen orbits tuned", "1"),
    "ltan": ("mean local solar time of the ascending node", "hour"),
    "beta": ("angle of the Sun above the orbit plane", _ANGLE),
    "eclipse": ("time in shadow in each revolution", "minute"),
    "solution": ("solution number", "1"),
    "periapsis_altitude": ("periapsis altitude", "km"),
    "apoapsis_altitude": ("apoapsis altitude", "km"),
    "stable": ("the orbit is frozen, and stable", "1"),
    "cautions": ("why the answer may not hold", "1"),
    "advice": ("whether tuning would matter", "1"),
    "tuned": ("the start is tuned", "1"),
    "wander": ("wander from the design", "1"),
    "track_gap": ("eastward miss of the flown ground track after one cycle", "km"),
    "local_time_rate": ("drift of the node's local time", "minute/year"),
    "revs": ("revolutions in the repeat cycle", "1"),
    "cycle_days": ("nodal days in the repeat cycle", "1"),
    "track_spacing": ("spacing of neighbouring tracks at the equator", "km"),
    "days": ("time followed", "day"),
    "survives": ("the orbit outlasts the time followed", "1"),
    "flown_min_altitude": ("lowest altitude, in flight", "km"),
    "flight_agrees": ("the unaveraged flight bears out the averaged theory", "1"),
    "plot": ("file of the plot", "1"),
    "e_vector": ("eccentricity vector", "1"),
    "plane": ("orbit plane", _ANGLE),
    **{axis: (f"position, {axis}", "km") for axis in "xyz"},
    **{f"v{axis}": (f"velocity, {axis}", "km/s") for axis in "xyz"},
}
_IN_FLIGHT = {"lifetime": "time until impact or escape, in flight", "min_altitude": "lowest altitude, in flight"}

_ANY_ANGLE = (-1e9, 1e9, "an angle in degrees")
_RANGES = {
    "a": (1e-30, 1e30, "a length above 0, in km"),
    "e": (0.0, float(np.nextafter(1, 0)), "an eccentricity from 0 up to, but not including, 1"),
    "i": (0.0, 180.0, "an inclination from 0 to 180 degrees"),
    "raan": _ANY_ANGLE,
    "argp": _ANY_ANGLE,
    "mean_anomaly": _ANY_ANGLE,
    **dict.fromkeys(("x", "y", "z"), (-1e30, 1e30, "a finite position, in km")),
    **dict.fromkeys(("vx", "vy", "vz"), (-1e30, 1e30, "a finite velocity, in km/s")),
}


def labels(name: str, method: str = "mean") -> dict[str, str]:
    """A variable's attributes. `method` is that of [solve]."""
    long_name, units = _LABELS[name]
    return {"long_name": _IN_FLIGHT.get(name, long_name) if method == "flight" else long_name, "units": units}


def checked(name: str, values: Any) -> np.ndarray:
    """The values as floats, if each is in the quantity's range or NaN. Masked values become NaN."""
    try:
        array = np.asanyarray(values)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} = {quoted(values)} is not numeric. Give a number or an array of numbers.")
    array = np.asarray(
        np.ma.filled(array.astype(float, copy=False), np.nan) if hasattr(array, "mask") else array, float
    )
    if name in _RANGES and array.size:
        low, high, cure = _RANGES[name]
        for extreme in (np.fmin.reduce(array, axis=None), np.fmax.reduce(array, axis=None)):
            if extreme < low or extreme > high:
                raise InputError(f"{name} = {extreme:.12g} is out of range. Give {cure}.")
    return array


def as_typed(values: np.ndarray) -> np.ndarray:
    """Without the round-off of arithmetic: 0.035, not 0.035000000000000003. Fourteen digits of the largest are kept."""
    return np.round(values, min(13 - Decimal(float(abs(values).max())).adjusted(), 22))
