"""What each name in a result stands for. This module stays light."""

from typing import NamedTuple

from sweep.inputs.fleet import Fleet
from sweep.inputs.options import OptionTable
from sweep.inputs.quantities import QUANTITIES, Quantity
from sweep.inputs.solve import Regions, Solve
from sweep.inputs.spacecraft import SpacecraftKeys
from sweep.theory.watchers import READS, WATCHERS


class Setting(NamedTuple):
    section: str
    key: str


_KINDS: list[type[OptionTable]] = [SpacecraftKeys, Solve, Regions, *(each.table for each in READS.values()), Fleet]
TABLES = {kind.section: kind for kind in _KINDS}
"""A study's tables of settings, by their names in a file."""

_NUMBERS = {
    Setting(section, key): option
    for section, kind in TABLES.items()
    for key, option in kind.options().items()
    if option.is_one_number
}
SETTING_DIMS = {f"{section}_{key}": Setting(section, key) for section, key in _NUMBERS}
"""The dimensions that their numbers can be, in the order in which a variable has them."""

_KNOWN = QUANTITIES | {name: each for watcher in WATCHERS for name, each in watcher.quantities.items()}
_KNOWN |= {dim: Quantity(".".join(setting), _NUMBERS[setting].units) for dim, setting in SETTING_DIMS.items()}
_IN_AIR = {
    _KNOWN["lifetime"].long_name: "time until re-entry",
    _KNOWN["lifetime"].in_flight: "time until re-entry or escape, in flight",
}


def name_in_result(typed: str) -> str:
    """Letter case does not matter, and the axis site.craft may be called that as well as site_craft."""
    name = typed.strip().lower()
    return dim if (dim := name.replace(".", "_")) in SETTING_DIMS else name


def quantity(name: str) -> Quantity:
    """A variable that the user has added to a result is a plain number."""
    return _KNOWN.get(name) or Quantity(name, "1")


def labels(name: str, method: str = "mean", *, has_air: bool = False) -> dict[str, str]:
    """A variable's attributes. `method` is that of [solve], and `has_air` says whether drag can end an orbit."""
    about = _KNOWN[name]
    long_name = about.in_flight if method == "flight" and about.in_flight else about.long_name
    if has_air:
        long_name = _IN_AIR.get(long_name, long_name)
    return {"long_name": long_name} | ({"units": about.units} if about.units else {})
