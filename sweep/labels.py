"""What each name in a result stands for. This module stays light."""

from sweep.inputs.quantities import QUANTITIES, Quantity
from sweep.theory.watchers import WATCHERS

_KNOWN = QUANTITIES | {name: each for watcher in WATCHERS for name, each in watcher.quantities.items()}


def quantity(name: str) -> Quantity:
    """A variable that the user has added to a result is a plain number."""
    return _KNOWN.get(name) or Quantity(name, "1")


def labels(name: str, method: str = "mean") -> dict[str, str]:
    """A variable's attributes. `method` is that of [solve]."""
    about = _KNOWN[name]
    long_name = about.in_flight if method == "flight" and about.in_flight else about.long_name
    return {"long_name": long_name} | ({"units": about.units} if about.units else {})
