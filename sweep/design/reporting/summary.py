"""The first lines of a reply: each orbit, the verdict on it, and the cautions."""

import math
import textwrap

from sweep.design.solution import Followed, Reply, Solution, Verified
from sweep.exchange.existing import Existing
from sweep.inputs.local_times import clock_text
from sweep.sky.frames import frame_words

_WIDTH = 100


def summary(reply: Reply) -> str:
    lines = []
    for count, solution in enumerate(reply.solutions, 1):
        which = f" #{count}" * (len(reply.solutions) > 1)
        lines += [f"Orbit{which}: {_orbit(solution)}", f"Verdict{which}: {_verdict(solution, reply.question.sun_sync)}"]
    if reply.question.existing:
        lines.append(f"Read: {what_was_read(reply.question.existing)}.")
    lines += _remarks([each.cautions for each in reply.solutions], "Caution")
    lines += _remarks([each.advice for each in reply.solutions], "Note")
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in lines)


def what_was_read(orbit: Existing) -> str:
    what = {"--state": "the state", "--osculating": "the osculating elements"}.get(orbit.source, orbit.name)
    return f"{what or 'the orbit'}, taken in {frame_words(orbit.frame)}"


def _orbit(solution: Solution) -> str:
    design, mean, ltan = solution.design, solution.design.mean, solution.start.ltan
    parts = [f"{design.periapsis_altitude:,.1f} × {design.apoapsis_altitude:,.1f} km"]
    parts += [f"i = {mean.i:.6g}°", f"e = {mean.e:.4g}"]
    if mean.e and mean.argp is not None:
        parts.append(f"argp = {mean.argp:.4g}°")
    if ltan is not None and math.isfinite(ltan):
        parts.append(f"node at {clock_text(ltan)[:5]} local time")
    return ", ".join([*parts, f"period {design.period:.4g} h"])


def _verdict(solution: Solution, is_sun_sync: bool) -> str:
    design = solution.design
    kinds = {True: ["frozen and stable"], False: ["frozen, but UNSTABLE"], None: []}[design.stable]
    kinds += ["sun-synchronous"] * is_sun_sync
    if design.repeat:
        kinds.append(f"repeats after {design.repeat.revs} revolutions")
    sentences = ["; ".join(kinds)] if kinds else []
    if solution.followed:
        sentences += _fate(solution, solution.followed)
    else:
        rates = {"raan": design.rates.raan_dot, "argp": design.rates.argp_dot}
        drifts = [f"{name} drifts {rate:z.4g} deg/day" for name, rate in rates.items() if math.isfinite(rate)]
        if drifts and not kinds:
            sentences.append(", and ".join(drifts))
        sentences.append("add --days N to see how long it lasts")
    if solution.cautions:
        sentences.append("read the cautions before you rely on this")
    return " ".join(f"{x if x.startswith(('raan', 'argp')) else x[0].upper() + x[1:]}." for x in sentences)


def _fate(solution: Solution, followed: Followed) -> list[str]:
    """The terrain has the last word where there is one, and the flight is given beside the theory.

    A flight that disagrees with the theory takes its place.
    """
    start, watched, flight = (
        "from its tuned start it" if solution.start.tuned else "it",
        solution.watched,
        followed.verify,
    )
    if flight and not flight.agrees:
        return [f"in unaveraged flight, {start} {_flown_fate(flight)}", "the averaged theory fails here"]
    on_terrain, lifetime = watched.get("terrain_lifetime", math.nan), watched["lifetime"]
    if math.isfinite(on_terrain):
        sentences = [f"{start} HITS the terrain on day {on_terrain:,.1f}"]
    elif math.isfinite(lifetime):
        sentences = [f"{start} HITS the surface on day {lifetime:,.1f}"]
    elif math.isnan(lifetime):
        sentences = ["it cannot be followed"]
    else:
        clear = f", and it clears the terrain by {watched['min_clearance']:,.1f} km" if on_terrain == math.inf else ""
        lowest = f"its lowest periapsis is {watched['min_altitude']:,.1f} km"
        sentences = [f"{start} survives {followed.days:g} days: {lowest}{clear}"]
    if flight:
        gap = flight.largest_difference["periapsis_altitude"]
        if math.isfinite(flight.lifetime):
            sentences.append(f"in unaveraged flight it ENDS on day {flight.lifetime:,.1f}")
        elif math.isfinite(gap):
            sentences.append(f"in unaveraged flight, periapsis differs by up to {gap:,.3f} km")
    return sentences


def _flown_fate(flight: Verified) -> str:
    if math.isfinite(flight.lifetime):
        return f"{'ESCAPES' if flight.escaped else 'HITS the surface'} on day {flight.lifetime:,.1f}"
    return f"survives {flight.days:g} days: its lowest point is {flight.min_altitude:,.1f} km up"


def _remarks(of_each: list[list[str]], word: str) -> list[str]:
    """Each sentence once, with the solutions that it is about."""
    numbers: dict[str, list[str]] = {}
    for count, sentences in enumerate(of_each, 1):
        for sentence in sentences:
            numbers.setdefault(sentence, []).append(f"#{count}")
    return [
        f"{word}{' for ' + ', '.join(which) if len(of_each) > 1 else ''}: {sentence}"
        for sentence, which in numbers.items()
    ]
