"""The reply of sweep orbit in full: a summary, then a table with a column for each solution."""

import math
import textwrap
from typing import Any

from sweep.api.paths import value_at
from sweep.cli.orbit_summary import summary
from sweep.cli.report import table
from sweep.inputs.local_times import clock_text

_COLUMNS = 4
_CLOCK, _TUNED = "HH:MM:SS", "Tuned start, in mean elements"


def _elements(place: str, *angles: str) -> tuple[tuple[str, str, str], ...]:
    size = ("a, km", f"{place} a", ".6f"), ("e", f"{place} e", ".9f")
    return *size, *((f"{name}, deg", f"{place} {name}", ".6f") for name in angles)


# Label, where the value is in a solution, and its format. A row with no value anywhere is left out.
_SECTIONS = {
    "Mean elements (for sweep)": (
        ("a, km", "mean a", ".6f"),
        ("altitude, km", "altitude", ".3f"),
        ("period, hours", "period", ".6f"),
        ("e", "mean e", ".9f"),
        ("i, deg", "mean i", ".6f"),
        ("raan, deg", "mean raan", ".6f"),
        ("argp, deg", "mean argp", ".6f"),
        ("local time of the node", "ltan", _CLOCK),
        ("periapsis altitude, km", "periapsis_altitude", ".3f"),
        ("apoapsis altitude, km", "apoapsis_altitude", ".3f"),
        ("stable", "stable", ""),
        ("libration period, days", "libration_period", ".1f"),
    ),
    "From the nearest frozen orbit": (
        ("its e", "from_frozen e", ".9f"),
        ("its argp, deg", "from_frozen argp", ".0f"),
        ("it is stable", "from_frozen stable", ""),
        ("distance in e", "from_frozen distance", ".9f"),
        ("as a swing of periapsis, km", "from_frozen km", ".3f"),
    ),
    "From sun-synchronous": (
        ("its i, deg", "from_sun_sync i", ".6f"),
        ("distance in i, deg", "from_sun_sync distance", "z.6f"),
        ("local time drift, min/year", "from_sun_sync minutes_a_year", "z.2f"),
    ),
    "Rates": (
        ("argp_dot, deg/day", "rates argp_dot", "z.8f"),
        ("raan_dot, deg/day", "rates raan_dot", "z.8f"),
        ("mean_anomaly_dot, deg/day", "rates mean_anomaly_dot", ".6f"),
        ("i_dot, deg/day", "rates i_dot", "z.8f"),
        ("e_dot, 1/day", "rates e_dot", "z.11f"),
        ("e_drift, 1/day", "rates e_drift", "z.11f"),
        ("revolutions a nodal day", "revs_per_day", ".6f"),
    ),
    "Nearest short repeat cycle": (
        ("revolutions", "nearest_repeat revs", "d"),
        ("nodal days", "nearest_repeat days", "d"),
        ("at about this altitude, km", "nearest_repeat altitude", ".1f"),
    ),
    _TUNED: (
        ("tuned", "tuned", ""),
        *_elements("start", "i", "raan", "argp"),
        ("ground track's miss, km", "track_gap", "z.3f"),
    ),
    "Mean start against the Earth's orbit plane": tuple(
        (f"{x}, deg", f"earth_plane {x}", ".3f") for x in ("i", "argp")
    ),
    "Osculating elements (for a propagator)": (_elements("osculating", "i", "raan", "argp", "mean_anomaly")),
    "State vector": (
        *((f"{axis}, km", f"state position {k}", "z.6f") for k, axis in enumerate("xyz")),
        *((f"v{axis}, km/s", f"state velocity {k}", "z.9f") for k, axis in enumerate("xyz")),
    ),
    "State vector in ICRF axes": (
        *((f"{axis}, km", f"icrf position {k}", "z.6f") for k, axis in enumerate("xyz")),
        *((f"v{axis}, km/s", f"icrf velocity {k}", "z.9f") for k, axis in enumerate("xyz")),
    ),
    "Osculating elements in ICRF axes": _elements("icrf_elements", "i", "raan", "argp", "mean_anomaly", "true_anomaly"),
    "Evolution": (
        ("days followed", "days", "g"),
        ("lifetime, days", "lifetime", ".2f"),
        ("lowest periapsis, km", "min_altitude", ".3f"),
        ("wander", "wander", ".6f"),
        ("longest eclipse, min", "max_eclipse", ".1f"),
        ("largest local time drift, min", "ltan_drift", ".1f"),
    ),
    "Over the terrain": (
        ("lifetime, days", "terrain_lifetime", ".2f"),
        ("least clearance, km", "min_clearance", ".2f"),
        ("on day", "closest_pass day", ".2f"),
        ("at latitude, deg", "closest_pass latitude", ".2f"),
        ("and east longitude, deg", "closest_pass longitude", ".2f"),
    ),
    "With e and argp put back (an estimate)": (
        ("every, days", "keep_every", ".2f"),
        ("delta-v, m/s a year", "keep_dv", ".1f"),
        ("lowest periapsis, km", "keep_min_altitude", ".3f"),
    ),
    "Mean elements on the last day": (
        *_elements("final", "i", "raan", "argp"),
        ("local time of the node", "final ltan", _CLOCK),
    ),
    "Unaveraged flight, and its largest gaps": (
        ("days flown", "verify days", ".2f"),
        ("lifetime, days", "verify lifetime", ".2f"),
        ("lowest point, km", "verify min_altitude", ".3f"),
        ("agrees with the theory", "verify agrees", ""),
        ("periapsis altitude, km", "verify largest_difference periapsis_altitude", ".4f"),
        ("eccentricity vector", "verify largest_difference e_vector", ".1e"),
        *((f"{name}, deg", f"verify largest_difference {name}", ".5f") for name in ("plane", "i", "raan")),
    ),
}


def as_text(reply: dict[str, Any], is_sun_sync: bool) -> str:
    solutions = reply["solutions"]
    count = f"{len(solutions)} solution{'s' * (len(solutions) != 1)}"
    date = f", {reply['epoch']}" if "epoch" in reply else ""
    parts = [f"{reply['body']}, {reply['field']}, {reply['harmonics']}{date}: {count}"]
    if not solutions:
        return f"{parts[0]}\n{reply['message']}"
    parts.append(summary(solutions, is_sun_sync))
    for first in range(0, len(solutions), _COLUMNS):
        some, rows = solutions[first : first + _COLUMNS], []
        for heading, entries in _SECTIONS.items():
            if heading == _TUNED and not any(each["tuned"] for each in some):
                continue
            cells = [[f"  {label}", *(_verdict(each, place, form) for each in some)] for label, place, form in entries]
            if cells := [row for row in cells if any(row[1:])]:
                numbers = [f"#{first + k + 1}" if len(solutions) > 1 else "" for k in range(len(some))]
                rows += [[heading, *numbers], *cells]
        parts.append(table(rows))
    angles = [name for name in ("raan", "argp") if any(each["mean"][name] is None for each in solutions)]
    assumed = f" They take mean {' and '.join(angles)} as 0 where there is none above." if angles else ""
    if solutions[0]["state"]:
        which = "Where it is not the ICRF, the" if "epoch" in reply else "The"
        frame = f"{which} frame of the osculating elements and the state vector is {reply['frame']}.{assumed}"
        parts.append(textwrap.fill(frame, 100))
    return "\n".join(["\n\n".join(parts), *_written(reply)])


def _written(reply: dict[str, Any]) -> list[str]:
    solutions = reply["solutions"]
    lines = [f"Wrote {each['plot']}" for each in solutions if "plot" in each]
    if export := reply.get("export"):
        choice = f" of {len(solutions)}; --solution picks another" * (len(solutions) > 1)
        lines.append(f"Wrote {', '.join(export['files'])} (solution {export['solution']}{choice})")
        lines += [f"Caution: {export['caution']}"] if "caution" in export else []
    return lines


def _verdict(solution: dict[str, Any], place: str, form: str) -> str:
    """A cell, which points to the cautions if it is good news that they put in doubt."""
    text = cell(solution, place, form)
    is_doubted = (
        text in ("yes", "survives") and place in ("stable", "lifetime", "terrain_lifetime") and solution["cautions"]
    )
    return f"{text} (see caution)" if is_doubted else text


def cell(solution: dict[str, Any], place: str, form: str) -> str:
    value = value_at(solution, place)
    if value is None:
        return ""
    if form == _CLOCK:
        return clock_text(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "survives" if value == math.inf else "-" if math.isnan(value) else format(value, form)
