"""Each number of a solution, described once: its place in the JSON, its line in the text, and its variable.

What is watched along the way is not listed here. It comes from the rows of the watchers.
"""

from collections.abc import Iterator
from typing import NamedTuple

from sweep.design.reporting.as_json import path_of
from sweep.theory.watchers import WATCHED, WATCHERS

CLOCK = "HH:MM:SS"
TUNED = "Tuned start, in mean elements"
_ANGLES = ("i", "raan", "argp")
_EVOLUTION = "Evolution"


class Entry(NamedTuple):
    path: str  # in the JSON
    line: str = ""  # its label in the text, if it has a line there
    format: str = ""
    variable: str = ""  # its name in the Dataset, if it is there
    quantity: str = ""  # whose long name and unit that has, if not its own
    prefix: str = ""  # to that long name
    dtype: type = float
    is_always: bool = False  # in the Dataset, even if no solution has it


def sections(is_dated: bool) -> dict[str, list[Entry]]:
    """By their headings in the text, in its order."""
    state = _state("state", "body_", "in the body's axes of the epoch:") if is_dated else _always(_state("state"))
    icrf = _state("icrf", prefix="ICRF")
    found = {
        "Mean elements (for sweep)": _mean(),
        "From the nearest frozen orbit": _from_frozen(),
        "From sun-synchronous": _from_sun_sync(),
        "Rates": _always(_rates()),
        "Nearest short repeat cycle": _nearest_repeat(),
        TUNED: _start(),
        "Mean start against the Earth's orbit plane": [
            Entry(f"earth_plane.{x}", f"{x}, deg", ".3f", f"earth_plane_{x}", x, "against the Earth's orbit plane:")
            for x in ("i", "argp")
        ],
        "Osculating elements (for a propagator)": _always(
            _elements("osculating", "osculating_", "osculating", "mean_anomaly")
        ),
        "State vector": state,
        "State vector in ICRF axes": _always(icrf) if is_dated else [],
        "Osculating elements in ICRF axes": _elements(
            "icrf_elements", "icrf_", "osculating, in ICRF axes:", "mean_anomaly", "true_anomaly"
        ),
        _EVOLUTION: [
            Entry("days", "days followed", "g", "days"),
            Entry("escaped", variable="escaped", dtype=bool),
            Entry("coverage_sampled", variable="coverage_sampled", dtype=bool),
            Entry("survives", variable="survives", dtype=bool),
            Entry("plot", variable="plot_file", quantity="plot", dtype=object),
            Entry("ground_plot", variable="ground_plot_file", quantity="plot", dtype=object),
        ],
    }
    for heading, entry in _watched():
        found.setdefault(heading, []).append(entry)
    found[WATCHED["hold_dv"].heading] += [
        Entry("hold_dv_yearly", "delta-v, m/s a year", ".2f", "hold_dv_yearly"),
        Entry("hold_dv_range.0", "in the thinnest air, m/s", ".2f", "hold_dv_least", "hold_dv", "in thin air:"),
        Entry("hold_dv_range.1", "in the thickest air, m/s", ".2f", "hold_dv_most", "hold_dv", "in thick air:"),
        Entry("hold_unconverged", variable="hold_unconverged", dtype=bool),
        Entry("hold_lost.day", "lost from day", "g", "hold_lost_day", "day", "until a limit is lost:"),
    ]
    found[WATCHED["total_dv"].heading].append(Entry("transfer_is_bound", variable="transfer_is_bound", dtype=bool))
    found["The impact that ends it"] = [
        Entry("impact.day", "on day", ".2f", "impact_day", "day", "of the impact:"),
        Entry("impact.latitude", "at latitude, deg", ".2f", "impact_latitude"),
        Entry("impact.longitude", "and east longitude, deg", ".2f", "impact_longitude"),
    ]
    found["Stationary; and its swing, if it is left alone"] = [
        Entry("longitude", "east longitude, deg", ".4f", "longitude"),
        Entry("stable_longitude", "stable longitude, deg", ".2f", "stable_longitude"),
        Entry("swing_west", "western end, deg", ".2f", "swing_west"),
        Entry("swing_east", "eastern end, deg", ".2f", "swing_east"),
        Entry("swing_days", "there and back, days", ".0f", "swing_days"),
    ]
    found["The pattern, in flight"] = [
        Entry("spacing_days", "days flown", "g", "spacing_days"),
        Entry("spacing_drift", "largest stray, deg", ".2f", "spacing_drift"),
        Entry("spacing_dv", "to take out the error in a, m/s", ".3f", "spacing_dv"),
    ]
    found["The same start, a week late"] = [
        Entry(f"slip.{name}", *WATCHED[name].lines[name], f"slip_{name}", name, "a week late:")
        for name in ("lifetime", "min_altitude", "ltan_drift", "hold_dv")
    ]
    found["Mean elements on the last day"] = [
        *_elements("final", "final_", "on the last day:"),
        Entry("final.ltan", "local time of the node", CLOCK, "final_ltan", "ltan", "on the last day:"),
    ]
    return found | {"Unaveraged flight, and its largest gaps": _flight()}


def _always(entries: list[Entry]) -> list[Entry]:
    return [entry._replace(is_always=True) for entry in entries]


def _elements(key: str, stem: str, prefix: str, *anomalies: str) -> list[Entry]:
    lines = {"a": ("a, km", ".6f"), "e": ("e", ".9f")} | {x: (f"{x}, deg", ".6f") for x in (*_ANGLES, *anomalies)}
    return [Entry(f"{key}.{name}", line, form, stem + name, name, prefix) for name, (line, form) in lines.items()]


def _state(key: str, stem: str = "", prefix: str = "") -> list[Entry]:
    entries = []
    for vector, letter, unit, form in (("position", "", "km", "z.6f"), ("velocity", "v", "km/s", "z.9f")):
        for k, name in enumerate(letter + axis for axis in "xyz"):
            entries.append(Entry(f"{key}.{vector}.{k}", f"{name}, {unit}", form, stem + name, name, prefix))
    return entries


def _mean() -> list[Entry]:
    a, *others = _always(_elements("mean", "", "mean"))
    return [
        a,
        Entry("altitude", "altitude, km", ".3f", "altitude", is_always=True),
        Entry("period", "period, hours", ".6f", "period", is_always=True),
        *others,
        Entry("ltan", "local time of the node", CLOCK, "ltan"),
        Entry("periapsis_altitude", "periapsis altitude, km", ".3f", "periapsis_altitude", is_always=True),
        Entry("apoapsis_altitude", "apoapsis altitude, km", ".3f", "apoapsis_altitude", is_always=True),
        Entry("stable", "stable", variable="stable", dtype=bool, is_always=True),
        Entry("libration_period", "libration period, days", ".1f", "libration_period", "frozen_period", is_always=True),
        Entry("repeat.revs", variable="revs", dtype=int),
        Entry("repeat.days", variable="cycle_days", dtype=int),
        Entry("verdict", variable="verdict", dtype=object, is_always=True),
        Entry("cautions", variable="cautions", dtype=object, is_always=True),
        Entry("advice", variable="advice", dtype=object, is_always=True),
    ]


def _from_frozen() -> list[Entry]:
    in_e, in_km = "distance from frozen, in the", "distance from frozen, as a swing of"
    return [
        Entry("from_frozen.e", "its e", ".9f", "frozen_e", prefix="nearest:"),
        Entry("from_frozen.argp", "its argp, deg", ".0f", "frozen_argp", prefix="nearest:"),
        Entry("from_frozen.stable", "it is stable"),
        Entry("from_frozen.distance", "distance in e", ".9f", "frozen_distance", "e_vector", in_e),
        Entry(
            "from_frozen.km", "as a swing of periapsis, km", ".3f", "frozen_distance_km", "periapsis_altitude", in_km
        ),
    ]


def _from_sun_sync() -> list[Entry]:
    in_i = "distance from sun-synchronous, in"
    return [
        Entry("from_sun_sync.i", "its i, deg", ".6f", "sun_sync_i", prefix="nearest:"),
        Entry("from_sun_sync.distance", "distance in i, deg", "z.6f", "sun_sync_distance", "i", in_i),
        Entry("from_sun_sync.minutes_a_year", "local time drift, min/year", "z.2f", "local_time_rate"),
    ]


def _rates() -> list[Entry]:
    lines = {
        "argp_dot": ("deg/day", "z.8f"),
        "raan_dot": ("deg/day", "z.8f"),
        "mean_anomaly_dot": ("deg/day", ".6f"),
        "i_dot": ("deg/day", "z.8f"),
        "e_dot": ("1/day", "z.11f"),
        "e_drift": ("1/day", "z.11f"),
    }
    rates = [Entry(f"rates.{name}", f"{name}, {unit}", form, name) for name, (unit, form) in lines.items()]
    return [*rates, Entry("revs_per_day", "revolutions a nodal day", ".6f", "revs_per_day")]


def _nearest_repeat() -> list[Entry]:
    about = "for the nearest repeat cycle, about:"
    return [
        Entry("nearest_repeat.revs", "revolutions", "d", "nearest_revs", "revs", "nearest:"),
        Entry("nearest_repeat.days", "nodal days", "d", "nearest_cycle_days", "cycle_days", "nearest:"),
        Entry(
            "nearest_repeat.altitude", "at about this altitude, km", ".1f", "nearest_cycle_altitude", "altitude", about
        ),
    ]


def _start() -> list[Entry]:
    *shown, anomaly = _always(_elements("start", "start_", "at the start: mean", "mean_anomaly"))
    return [
        Entry("tuned", "tuned", variable="tuned", dtype=bool, is_always=True),
        *shown,
        anomaly._replace(line=""),
        Entry("track_gap", "ground track's miss, km", "z.3f", "track_gap"),
    ]


def _watched() -> Iterator[tuple[str, Entry]]:
    for watcher in WATCHERS:
        for name, (line, form) in watcher.lines.items():
            yield watcher.heading, Entry(path_of(name), line, form, name)


def _flight() -> list[Entry]:
    gaps = {
        "periapsis_altitude": ("periapsis altitude, km", ".4f"),
        "e": ("", ""),
        "e_vector": ("eccentricity vector", ".1e"),
        **{name: (f"{name}, deg", ".5f") for name in ("plane", "i", "raan")},
        "argp": ("", ""),
    }
    return [
        Entry("verify.days", "days flown", ".2f", "flown_days", "days", "unaveraged:"),
        Entry("verify.lifetime", "lifetime, days", ".2f", "flown_lifetime", "lifetime", "unaveraged:"),
        Entry("verify.min_altitude", "lowest point, km", ".3f", "flown_min_altitude"),
        *(
            Entry(f"verify.{name}", *watcher.lines[name], f"flown_{name}", name, "unaveraged:")
            for name, watcher in WATCHED.items()
            if watcher.verifies(name) and watcher.name != "fate"
        ),
        Entry(
            "verify.kept.altitude.0", "lowest periapsis, km", ".3f", "flown_periapsis", "min_altitude", "unaveraged:"
        ),
        Entry("verify.kept.altitude.1", "highest apoapsis, km", ".3f", "flown_apoapsis", "max_altitude", "unaveraged:"),
        Entry("verify.escaped", variable="flown_escaped", quantity="escaped", prefix="unaveraged:", dtype=bool),
        Entry("verify.agrees", "agrees with the theory", variable="flight_agrees", dtype=bool),
        *(
            Entry(f"verify.largest_difference.{name}", *line, f"gap_{name}", name, "largest gap to flight in")
            for name, line in gaps.items()
        ),
    ]
