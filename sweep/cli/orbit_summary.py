"""The first lines of the reply of sweep orbit: each orbit, the verdict on it, and the cautions."""

import math
import textwrap
from typing import Any

from sweep.inputs.local_times import clock_text

Solution = dict[str, Any]

_WIDTH = 100


def summary(solutions: list[Solution], is_sun_sync: bool) -> str:
    lines = []
    for count, solution in enumerate(solutions, 1):
        which = f" #{count}" * (len(solutions) > 1)
        lines += [f"Orbit{which}: {_orbit(solution)}", f"Verdict{which}: {_verdict(solution, is_sun_sync)}"]
    lines += _remarks(solutions, "cautions", "Caution")
    lines += _remarks(solutions, "advice", "Note")
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in lines)


def _orbit(solution: Solution) -> str:
    mean = solution["mean"]
    parts = [f"{solution['periapsis_altitude']:,.1f} × {solution['apoapsis_altitude']:,.1f} km"]
    parts += [f"i = {mean['i']:.6g}°", f"e = {mean['e']:.4g}"]
    if mean["e"] and mean["argp"] is not None:
        parts.append(f"argp = {mean['argp']:.4g}°")
    if _is_number(solution.get("ltan")):
        parts.append(f"node at {clock_text(solution['ltan'])[:5]} local time")
    return ", ".join([*parts, f"period {solution['period']:.4g} h"])


def _verdict(solution: Solution, is_sun_sync: bool) -> str:
    kinds = {True: ["frozen and stable"], False: ["frozen, but UNSTABLE"], None: []}[solution["stable"]]
    kinds += ["sun-synchronous"] * is_sun_sync
    if repeat := solution["repeat"]:
        kinds.append(f"repeats after {repeat['revs']} revolutions")
    sentences = ["; ".join(kinds)] if kinds else []
    if "days" in solution:
        sentences += _fate(solution)
    elif not kinds:
        rates = {name: solution["rates"][f"{name}_dot"] for name in ("raan", "argp")}
        drifts = [f"{name} drifts {rate:z.4g} deg/day" for name, rate in rates.items() if _is_number(rate)]
        sentences += [", and ".join(drifts)] * bool(drifts)
    if "days" not in solution:
        sentences.append("add --days N to see how long it lasts")
    if solution["cautions"]:
        sentences.append("read the cautions before you rely on this")
    return " ".join(f"{x if x.startswith(('raan', 'argp')) else x[0].upper() + x[1:]}." for x in sentences)


def _fate(solution: Solution) -> list[str]:
    """The terrain has the last word where there is one, and the flight is given beside the theory.

    A flight that disagrees with the theory takes its place.
    """
    start = "from its tuned start it" if solution["tuned"] else "it"
    if (flight := solution.get("verify")) and not flight["agrees"]:
        return [f"in unaveraged flight, {start} {_flown_fate(flight)}", "the averaged theory fails here"]
    on_terrain, lifetime = solution.get("terrain_lifetime", math.nan), solution["lifetime"]
    if math.isfinite(on_terrain):
        sentences = [f"{start} HITS the terrain on day {on_terrain:,.1f}"]
    elif math.isfinite(lifetime):
        sentences = [f"{start} HITS the surface on day {lifetime:,.1f}"]
    elif math.isnan(lifetime):
        sentences = ["it cannot be followed"]
    else:
        clear = f", and it clears the terrain by {solution['min_clearance']:,.1f} km" if on_terrain == math.inf else ""
        lowest = f"its lowest periapsis is {solution['min_altitude']:,.1f} km"
        sentences = [f"{start} survives {solution['days']:g} days: {lowest}{clear}"]
    if flight:
        gap = flight["largest_difference"]["periapsis_altitude"]
        if math.isfinite(flight["lifetime"]):
            sentences.append(f"in unaveraged flight it ENDS on day {flight['lifetime']:,.1f}")
        elif math.isfinite(gap):
            sentences.append(f"in unaveraged flight, periapsis differs by up to {gap:,.3f} km")
    return sentences


def _flown_fate(flight: dict[str, Any]) -> str:
    if math.isfinite(flight["lifetime"]):
        return f"{'ESCAPES' if flight['escaped'] else 'HITS the surface'} on day {flight['lifetime']:,.1f}"
    return f"survives {flight['days']:g} days: its lowest point is {flight['min_altitude']:,.1f} km up"


def _remarks(solutions: list[Solution], key: str, word: str) -> list[str]:
    """Each once, with the solutions that it is about."""
    numbers: dict[str, list[str]] = {}
    for count, solution in enumerate(solutions, 1):
        for sentence in solution[key]:
            numbers.setdefault(sentence, []).append(f"#{count}")
    return [
        f"{word}{' for ' + ', '.join(which) if len(solutions) > 1 else ''}: {sentence}"
        for sentence, which in numbers.items()
    ]


def _is_number(value: float | None) -> bool:
    return value is not None and math.isfinite(value)
