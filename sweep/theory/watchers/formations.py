"""The craft that serve the ground: the pattern about each start, and those that already fly."""

from collections.abc import Iterator

import numpy as np

from sweep.reporting.shares import OnProgress, part_of
from sweep.theory.coverage.geometry import LONGITUDE, SKY_COLUMNS, Formation, H, K
from sweep.theory.watchers.members import followed_members
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Track

ROUND = 0.05
"""Under this eccentricity, a pattern is kept in the argument of latitude. Periapsis may be anywhere on such orbits, so
that leads in mean anomaly would make no pattern."""


def formations(track: Track, request: Request, *, has_sky: bool) -> Iterator[tuple[int, Formation]]:
    """For each fleet that has a life: the index of its first plane among the orbits, and its craft.

    The planes of a fleet are orbits that come one after another. Its life is the shortest of theirs.
    """
    fleet, ephemeris, model = request.whole_fleet, track.ephemeris, track.model
    others = (
        followed_members(model, fleet.members, request.days, request.is_flown, track.on_progress)
        if fleet.members
        else None
    )
    lives = (
        np.full(len(track.starts), request.days)
        if fleet.is_alone
        else ephemeris.lives.reshape(-1, fleet.planes).min(axis=1)
    )
    for count in np.flatnonzero(np.isfinite(lives)).tolist():
        first = count * fleet.planes
        orbits = at_one_rate(
            ephemeris.ellipses[first : first + (fleet.planes if fleet.in_pattern else 0)], track.starts.e[first]
        )
        formation = Formation(
            days=track.days,
            orbits=orbits,
            ends=np.full(len(orbits), np.inf),
            orbit_of=fleet.plane_of,
            ahead=np.radians(fleet.leads),
            plotted=(),
            sky=ephemeris.sky if has_sky else np.empty((0, SKY_COLUMNS)),
            life=float(lives[count]),
            spin=float(np.radians(model.spin_rate())),
            surface=float(model.surface),
            flattening=float(model.flattening),
        )
        yield first, others.added_to(formation) if others else formation


def share_of_progress(track: Track, request: Request, first: int) -> OnProgress:
    """For the fleet with this first plane."""
    return part_of(track.on_progress, first / len(track.starts), request.whole_fleet.planes / len(track.starts))


def at_one_rate(planes: np.ndarray, e: float) -> np.ndarray:
    """Their tables, with a craft in each that keeps level with the first plane's."""
    if len(planes) < 2:
        return planes
    planes, apses = planes.copy(), np.unwrap(np.arctan2(planes[..., H], planes[..., K]))
    planes[..., LONGITUDE] = planes[0, :, LONGITUDE] + (apses - apses[0] if e >= ROUND else 0)
    return planes
