"""The name, unit and range of each quantity."""

from dataclasses import KW_ONLY, dataclass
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


@dataclass(frozen=True)
class Quantity:
    """A number that users see. The first two are its attributes; the rest tell the maps and summaries what it is."""

    long_name: str
    units: str  # as in UDUNITS; empty for a date
    dtype: str = "float64"
    _: KW_ONLY
    short: str = ""  # what a key, a caption or the page calls it, if its long name is too long for that
    note: str = ""  # what the manual's list of variables adds to its long name
    in_flight: str = ""  # its long name with method = "flight", if that is another
    is_signed: bool = False  # so that a map centres its colours on 0
    is_fraction: bool = False  # from 0 to 1
    is_spanless: bool = False  # so that a map does not say over how many days
    is_of_a_life: bool = False  # it looks as good for an orbit that soon ends, so `lifetime` comes with it
    fall: str = ""  # what has become of an orbit that has the next value
    fallen_value: float = 0.0
    zero: str = ""  # what 0 means, if a map is to mark it
    countdown: str = ""  # a map's heading, for days until something happens. They are inf if it does not
    lead: float = np.inf  # of what is watched, the lowest is the overview
    share: str = ""  # a run's summary gives the share of orbits for which it is true, or inf, under this heading
    total: str = ""  # or its sum, under this
    worst: str = ""  # "least" or "most": which of its planes' values a fleet has. By default, the first plane's


_RATE, _ANGLE = "degree/day", "degree"
QUANTITIES = {
    "harmonics": Quantity("harmonic set", "1", short="forces"),
    "a": Quantity("semi-major axis", "km"),
    "altitude": Quantity("altitude of the semi-major axis", "km", short="altitude"),
    "e": Quantity("eccentricity", "1"),
    "i": Quantity("inclination", _ANGLE),
    "raan": Quantity("longitude of the node Ω", _ANGLE, short="node"),
    "argp": Quantity("argument of periapsis ω", _ANGLE, short="argument of periapsis"),
    "mean_anomaly": Quantity("mean anomaly", _ANGLE),
    "true_anomaly": Quantity("true anomaly", _ANGLE),
    "period": Quantity("period, from the mean motion", "hour", short="period"),
    "longitude": Quantity("east longitude", _ANGLE),
    "latitude": Quantity("latitude", _ANGLE),
    "height": Quantity("altitude of the spacecraft", "km"),
    "area_to_mass": Quantity("area over mass", "m2/kg"),
    "root": Quantity("root number", "1", short="root"),
    "day": Quantity("time", "day"),
    "argp_dot": Quantity("rate of the argument of periapsis", _RATE, is_signed=True, short="drift of periapsis"),
    "raan_dot": Quantity(
        "inertial rate of the node",
        _RATE,
        note="It leaves out the body's spin",
        is_signed=True,
        short="drift of the node",
    ),
    "mean_anomaly_dot": Quantity("rate of the mean anomaly", _RATE, note="It includes the mean motion"),
    "e_dot": Quantity("rate of the eccentricity", "1/day", is_signed=True),
    "i_dot": Quantity("rate of the inclination", _RATE, is_signed=True),
    "e_drift": Quantity(
        "speed of the eccentricity vector", "1/day", note="√(ė² + (e ω̇)²)", short="drift of the eccentricity vector"
    ),
    "valid": Quantity("periapsis is above the surface", "1", "bool"),
    "frozen": Quantity(
        "frozen region",
        "1",
        "bool",
        note="A mask, by the tolerances of `[regions]`, as is the next",
        share="frozen",
        short="frozen",
    ),
    "sun_sync": Quantity("sun-synchronous region", "1", "bool", share="sun-synchronous", short="sun-synchronous"),
    "revs_per_day": Quantity(
        "revolutions per nodal day", "1", note="The ground track repeats where this is a fraction of whole numbers"
    ),
    "critical_i": Quantity("critical inclination", _ANGLE),
    "critical_count": Quantity("number of critical inclinations", "1", "int32"),
    "sun_sync_i": Quantity("sun-synchronous inclination", _ANGLE),
    "sun_sync_count": Quantity("number of sun-synchronous inclinations", "1", "int32"),
    "frozen_e": Quantity("frozen eccentricity", "1"),
    "frozen_argp": Quantity("frozen argument of periapsis", _ANGLE, note="90 or 270; NaN for a circle"),
    "frozen_stable": Quantity("the frozen orbit is stable", "1", "bool"),
    "frozen_period": Quantity("libration period", "day", note="NaN unless it is stable"),
    "frozen_count": Quantity("number of frozen orbits", "1", "int32", total="frozen orbits solved"),
    "frozen_sun_sync_i": Quantity("frozen sun-synchronous inclination", _ANGLE),
    "frozen_sun_sync_e": Quantity("frozen sun-synchronous eccentricity", "1"),
    "frozen_sun_sync_argp": Quantity("frozen sun-synchronous argument of periapsis", _ANGLE),
    "frozen_sun_sync_stable": Quantity("the frozen sun-synchronous orbit is stable", "1", "bool"),
    "frozen_sun_sync_count": Quantity(
        "number of frozen sun-synchronous orbits", "1", "int32", total="frozen and sun-sync"
    ),
    "tuned_e": Quantity("eccentricity of the tuned start", "1"),
    "tuned_i": Quantity("inclination of the tuned start", _ANGLE),
    "tuned_argp": Quantity("argument of periapsis of the tuned start", _ANGLE),
    "tuned_wander": Quantity("wander from the tuned start", "1", short="drift from the design, once tuned"),
    "tuned_min_altitude": Quantity(
        "lowest mean periapsis altitude from the tuned start",
        "km",
        note="0 if it crashes",
        fall="hits the surface",
        short="lowest altitude from the tuned start",
    ),
    "tuned_failed": Quantity("the frozen orbit is stable, but could not be tuned", "1", "bool", total="not tuned"),
    "tuned_count": Quantity("number of frozen orbits tuned", "1", "int32", total="starts tuned"),
    "start_untuned": Quantity("the design starts as it is, and is not tuned", "1", "bool", total="not tuned"),
    "feasible": Quantity(
        "the cell meets every requirement", "1", "bool", note="With `[hold]`, it must also keep those limits"
    ),
    "pruned": Quantity("the cell cannot reach the shortlist, so its costly variables are left out", "1", "bool"),
    "refined": Quantity("the orbit lies between the grid's points", "1", "bool"),
    "command": Quantity("the command that gives this orbit in full", "1"),
    "epoch": Quantity("date of day 0, in UTC", "", short="start date"),
    "ltan": Quantity("mean local solar time of the ascending node", "hour", short="local time northbound"),
    "ltdn": Quantity("mean local solar time of the descending node", "hour", short="local time southbound"),
    "repeat": Quantity("repeat cycle: revolutions / nodal days", "1", short="repeat cycle"),
    "beta": Quantity("angle of the Sun above the orbit plane", _ANGLE),
    "eclipse": Quantity("time in shadow in each revolution", "minute"),
    "solution": Quantity("solution number", "1"),
    "periapsis_altitude": Quantity("periapsis altitude", "km"),
    "apoapsis_altitude": Quantity("apoapsis altitude", "km"),
    "stable": Quantity("the orbit is frozen, and stable", "1", "bool"),
    "cautions": Quantity("why the answer may not hold", "1"),
    "verdict": Quantity("what becomes of the orbit, in a sentence", "1"),
    "advice": Quantity("whether tuning would matter", "1"),
    "tuned": Quantity("the start is tuned", "1", "bool"),
    "track_gap": Quantity("eastward miss of the flown ground track after one cycle", "km"),
    "local_time_rate": Quantity("drift of the node's local time", "minute/year"),
    "revs": Quantity("revolutions in the repeat cycle", "1"),
    "cycle_days": Quantity("nodal days in the repeat cycle", "1"),
    "track_spacing": Quantity("spacing of neighbouring tracks at the equator", "km"),
    "days": Quantity("time followed", "day"),
    "survives": Quantity("the orbit outlasts the time followed", "1", "bool"),
    "flown_min_altitude": Quantity("lowest altitude, in flight", "km"),
    "flight_agrees": Quantity("the unaveraged flight bears out the averaged theory", "1", "bool"),
    "hold_dv_yearly": Quantity("yearly Δv to hold the limits", "m/s/year"),
    "burn": Quantity("burn number", "1"),
    "dv": Quantity("Δv", "m/s"),
    "site": Quantity("name of the site", "1"),
    "site_contact": Quantity("share of the time that the site is served", "1", is_fraction=True),
    "site_relay_contact": Quantity(
        "share of the time that the site is served, with the Earth in view", "1", is_fraction=True
    ),
    "site_max_gap": Quantity("longest gap at the site", "hour"),
    "site_passes": Quantity("passes a day at the site", "1/day"),
    "site_pass_minutes": Quantity("mean length of a pass at the site", "minute"),
    "site_sunlit": Quantity("share of the time that any of the Sun is over the site's horizon", "1", is_fraction=True),
    "craft": Quantity("craft of the pattern, counted plane by plane", "1"),
    "spacing_drift": Quantity(
        "the most that a craft strays from its place in the pattern", _ANGLE, note="In flight, with no burns"
    ),
    "impact_latitude": Quantity("of the impact: latitude", _ANGLE),
    "impact_longitude": Quantity("of the impact: east longitude", _ANGLE),
    "stable_longitude": Quantity("left alone: the stable east longitude that it drifts toward", _ANGLE),
    "swing_west": Quantity("left alone: the east longitude at which it turns back eastward", _ANGLE),
    "swing_east": Quantity("left alone: the east longitude at which it turns back westward", _ANGLE),
    "swing_days": Quantity("left alone: time for a swing there and back", "day"),
    "spacing_days": Quantity(
        "time for which the pattern was flown", "day", note="For many low craft, it is only the first part of the span"
    ),
    "spacing_dv": Quantity("Δv for one craft to take out one sigma of the error in a", "m/s"),
    "craft_plane": Quantity("the craft's plane", "1"),
    "craft_drift": Quantity("the most that the craft strays from its place", _ANGLE),
    "member": Quantity("name of a craft of the fleet's file", "1"),
    "member_lifetime": Quantity("time until the craft ends", "day"),
    "member_min_altitude": Quantity("lowest altitude of the craft", "km"),
    "member_max_altitude": Quantity("highest altitude of the craft", "km"),
    "ground_latitude": Quantity("latitude", "degree"),
    "ground_longitude": Quantity("east longitude", "degree"),
    "ground_coverage": Quantity("share of the time that the place is served", "1", is_fraction=True),
    "ground_revisit": Quantity("longest gap at the place", "hour"),
    "plot": Quantity("file of the plot", "1"),
    "e_vector": Quantity("eccentricity vector", "1"),
    "plane": Quantity("orbit plane", _ANGLE),
    **{axis: Quantity(f"position, {axis}", "km") for axis in "xyz"},
    **{f"v{axis}": Quantity(f"velocity, {axis}", "km/s") for axis in "xyz"},
}
"""All but what is watched along an orbit, which its watcher describes. sweep/labels.py looks in both."""

QUANTITIES |= {
    f"craft_{name}": Quantity(f"at the craft's start: {QUANTITIES[name].long_name}", QUANTITIES[name].units)
    for name in ("a", "e", "i", "raan", "argp", "mean_anomaly", "x", "y", "z", "vx", "vy", "vz")
}

_ANY_ANGLE = (-1e9, 1e9, "an angle in degrees")
_RANGES = {
    "a": (1e-30, 1e30, "a length above 0, in km"),
    "e": (0.0, float(np.nextafter(1, 0)), "an eccentricity from 0 up to, but not including, 1"),
    "i": (0.0, 180.0, "an inclination from 0 to 180 degrees"),
    "raan": _ANY_ANGLE,
    "argp": _ANY_ANGLE,
    "mean_anomaly": _ANY_ANGLE,
    "longitude": (-360.0, 360.0, "an east longitude from -360 to 360 degrees, or such as 75W"),
    "area_to_mass": (0.0, 1e30, "the area in m² over the mass in kg, which is 0 or more"),
    **dict.fromkeys(("x", "y", "z"), (-1e30, 1e30, "a finite position, in km")),
    **dict.fromkeys(("vx", "vy", "vz"), (-1e30, 1e30, "a finite velocity, in km/s")),
}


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
