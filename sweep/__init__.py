"""Orbit design maps from a gravity field.

The names in ``__all__`` are the public interface; every other module is private. They are imported on first use, so
that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sweep._version import __version__

if TYPE_CHECKING:
    from sweep import inpe
    from sweep.api.choosing import choose
    from sweep.api.conversions import from_state, from_tle, to_mean, to_osculating, to_state
    from sweep.api.flying import fly
    from sweep.api.orbit import orbit
    from sweep.api.plotting import plot
    from sweep.api.propagation import propagate
    from sweep.api.rates import rates
    from sweep.api.reading import read
    from sweep.api.repeats import repeats
    from sweep.engine.result.dataset import evaluate
    from sweep.errors import InputError, ResonanceWarning, RunError
    from sweep.gravity.loading import load_body
    from sweep.runner.job import run

__all__ = [
    "InputError",
    "ResonanceWarning",
    "RunError",
    "__version__",
    "choose",
    "evaluate",
    "fly",
    "from_state",
    "from_tle",
    "inpe",
    "load_body",
    "orbit",
    "plot",
    "propagate",
    "rates",
    "read",
    "repeats",
    "run",
    "to_mean",
    "to_osculating",
    "to_state",
]

_HOMES = {
    "InputError": "errors",
    "ResonanceWarning": "errors",
    "RunError": "errors",
    "choose": "api.choosing",
    "evaluate": "engine.result.dataset",
    "fly": "api.flying",
    "load_body": "gravity.loading",
    "orbit": "api.orbit",
    "plot": "api.plotting",
    "propagate": "api.propagation",
    "rates": "api.rates",
    "read": "api.reading",
    "repeats": "api.repeats",
    "run": "runner.job",
    **dict.fromkeys(("from_state", "from_tle", "to_mean", "to_osculating", "to_state"), "api.conversions"),
}


def __getattr__(name: str) -> Any:
    if name == "inpe":
        return import_module("sweep.inpe")
    if name in _HOMES:
        return getattr(import_module(f"sweep.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'sweep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
