"""The node's local time, the Sun's height above the plane and the eclipse, on the days of the history."""

from sweep.theory.watchers import history
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import sunlight_along
from sweep.theory.watchers.track import Arrays, Track

looks = history.looks


def watch(track: Track, request: Request) -> Arrays:
    """Each is by [orbit, day]."""
    return sunlight_along(track.model, track.elements, track.days)._asdict()
