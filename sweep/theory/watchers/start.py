"""Where the orbit of a design starts."""

from sweep.gravity.model import Model
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays, Track


def looks(model: Model, request: Request) -> None:
    return None


def watch(track: Track, request: Request) -> Arrays:
    return {"start_e": track.starts.e, "start_i": track.starts.i, "start_argp": track.starts.argp}
