"""The solutions of `sweep.orbit` as a Dataset: a variable for each number that the command prints."""

from typing import Any

import numpy as np
import xarray as xr

from sweep.api.paths import value_at
from sweep.inputs.quantities import DATED_FRAME, labels

_ELEMENTS = ("a", "e", "i", "raan", "argp")
_WITH_ANOMALIES = (*_ELEMENTS, "mean_anomaly", "true_anomaly")
_STATE = {
    name: f"{part} {k}"
    for part, names in (("position", "x y z"), ("velocity", "vx vy vz"))
    for k, name in enumerate(names.split())
}
_RATES = ("argp_dot", "raan_dot", "mean_anomaly_dot", "e_dot", "i_dot", "e_drift")
_GAPS = ("periapsis_altitude", "e", "e_vector", "plane", "i", "raan", "argp")

# Each variable: where it is in a solution, the quantity that labels it, and a word to put before that label.
_ALWAYS = {
    **{name: (f"mean {name}", name, "mean") for name in _ELEMENTS},
    **{name: (name, name, "") for name in ("altitude", "periapsis_altitude", "apoapsis_altitude", "stable")},
    **{name: (name, name, "") for name in ("period", "tuned", "cautions", "advice")},
    **{f"start_{name}": (f"start {name}", name, "at the start: mean") for name in (*_ELEMENTS, "mean_anomaly")},
    "libration_period": ("libration_period", "frozen_period", ""),
    **{name: (f"rates {name}", name, "") for name in _RATES},
    "revs_per_day": ("revs_per_day", "revs_per_day", ""),
    **{f"osculating_{name}": (f"osculating {name}", name, "osculating") for name in (*_ELEMENTS, "mean_anomaly")},
    **{name: (f"state {place}", name, "") for name, place in _STATE.items()},
}
_IF_DATED = {
    **{name: (f"icrf {place}", name, "ICRF") for name, place in _STATE.items()},
    **{f"body_{name}": (f"state {place}", name, "in the body's axes of the epoch:") for name, place in _STATE.items()},
}
_IF_ASKED = {
    "revs": ("repeat revs", "revs", ""),
    "cycle_days": ("repeat days", "cycle_days", ""),
    **{name: (name, name, "") for name in ("days", "survives", "lifetime", "min_altitude")},
    **{name: (name, name, "") for name in ("ltan", "wander", "track_gap")},
    **{f"final_{name}": (f"final {name}", name, "on the last day:") for name in (*_ELEMENTS, "ltan")},
    **{f"icrf_{name}": (f"icrf_elements {name}", name, "osculating, in ICRF axes:") for name in _WITH_ANOMALIES},
    **{f"earth_plane_{x}": (f"earth_plane {x}", x, "against the Earth's orbit plane:") for x in ("i", "argp")},
    **{f"frozen_{x}": (f"from_frozen {x}", f"frozen_{x}", "nearest:") for x in ("e", "argp")},
    "frozen_distance": ("from_frozen distance", "e_vector", "distance from frozen, in the"),
    "frozen_distance_km": ("from_frozen km", "periapsis_altitude", "distance from frozen, as a swing of"),
    "sun_sync_i": ("from_sun_sync i", "sun_sync_i", "nearest:"),
    "sun_sync_distance": ("from_sun_sync distance", "i", "distance from sun-synchronous, in"),
    "local_time_rate": ("from_sun_sync minutes_a_year", "local_time_rate", ""),
    **{name: (name, name, "") for name in ("min_clearance", "terrain_lifetime", "keep_dv", "keep_min_altitude")},
    **{name: (name, name, "") for name in ("max_eclipse", "ltan_drift")},
    "keep_every": ("keep_every", "day", "between burns:"),
    **{f"closest_{x}": (f"closest_pass {x}", x, "at the closest pass:") for x in ("day", "latitude", "longitude")},
    "nearest_revs": ("nearest_repeat revs", "revs", "nearest:"),
    "nearest_cycle_days": ("nearest_repeat days", "cycle_days", "nearest:"),
    "nearest_cycle_altitude": ("nearest_repeat altitude", "altitude", "for the nearest repeat cycle, about:"),
    "plot_file": ("plot", "plot", ""),
    "flown_days": ("verify days", "days", "unaveraged:"),
    "flown_lifetime": ("verify lifetime", "lifetime", "unaveraged:"),
    "flown_min_altitude": ("verify min_altitude", "flown_min_altitude", ""),
    "flown_escaped": ("verify escaped", "escaped", "unaveraged:"),
    "flight_agrees": ("verify agrees", "flight_agrees", ""),
    **{f"gap_{name}": (f"verify largest_difference {name}", name, "largest gap to flight in") for name in _GAPS},
}
_TYPES = {
    **dict.fromkeys(("stable", "survives", "tuned", "flown_escaped", "flight_agrees"), bool),
    **dict.fromkeys(("revs", "cycle_days"), int),
    **dict.fromkeys(("cautions", "advice", "plot_file"), object),
}


def as_dataset(report: dict[str, Any]) -> xr.Dataset:
    """`solution` counts from 1, as the command's reply does."""
    solutions = report["solutions"]
    variables: dict[str, Any] = {}
    for name, (path, quantity, prefix) in (_ALWAYS | (_IF_DATED if "epoch" in report else {}) | _IF_ASKED).items():
        values = [value_at(solution, path) for solution in solutions]
        if name in _ALWAYS or any(value is not None for value in values):
            if name in ("cautions", "advice"):
                values = ["\n".join(sentences) for sentences in values]
            about = labels(quantity)
            about["long_name"] = f"{prefix} {about['long_name']}".lstrip()
            variables[name] = ("solution", np.array(values, _TYPES.get(name, float)), about)
    coords = {"solution": ("solution", np.arange(1, len(solutions) + 1), labels("solution"))}
    about = {key: value for key, value in report.items() if key != "solutions"}
    return xr.Dataset(variables, coords, about | ({"frame": DATED_FRAME} if "epoch" in report else {}))
