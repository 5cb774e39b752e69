"""The solutions of `sweep.orbit` as a Dataset: a variable for each number that the command prints."""

from typing import Any

import numpy as np
import xarray as xr

from sweep.api.paths import value_at
from sweep.inputs.quantities import DATED_FRAME, labels

_ELEMENTS = ("a", "e", "i", "raan", "argp")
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
    "cautions": ("cautions", "cautions", ""),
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
    "plot_file": ("plot", "plot", ""),
    "flown_days": ("verify days", "days", "unaveraged:"),
    "flown_lifetime": ("verify lifetime", "lifetime", "unaveraged:"),
    **{f"gap_{name}": (f"verify largest_difference {name}", name, "largest gap to flight in") for name in _GAPS},
}
_TYPES = {"stable": bool, "survives": bool, "revs": int, "cycle_days": int, "cautions": object, "plot_file": object}


def as_dataset(report: dict[str, Any]) -> xr.Dataset:
    """`solution` counts from 1, as the command's reply does."""
    solutions = report["solutions"]
    variables: dict[str, Any] = {}
    for name, (path, quantity, prefix) in (_ALWAYS | (_IF_DATED if "epoch" in report else {}) | _IF_ASKED).items():
        values = [value_at(solution, path) for solution in solutions]
        if name in _ALWAYS or any(value is not None for value in values):
            if name == "cautions":
                values = ["\n".join(sentences) for sentences in values]
            about = labels(quantity)
            about["long_name"] = f"{prefix} {about['long_name']}".lstrip()
            variables[name] = ("solution", np.array(values, _TYPES.get(name, float)), about)
    coords = {"solution": ("solution", np.arange(1, len(solutions) + 1), labels("solution"))}
    about = {key: value for key, value in report.items() if key != "solutions"}
    return xr.Dataset(variables, coords, about | ({"frame": DATED_FRAME} if "epoch" in report else {}))
