"""What each name in a result stands for. This module stays light."""

from typing import NamedTuple

from sweep.inputs.fleet import Fleet
from sweep.inputs.options import OptionTable
from sweep.inputs.quantities import QUANTITIES, Quantity
from sweep.inputs.solve import Regions, Solve
from sweep.inputs.spacecraft import SpacecraftKeys
from sweep.inputs.typed_numbers import whole_number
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
_SETTINGS_IN_WORDS = {
    "fleet_craft": "number of craft",
    "fleet_planes": "number of planes",
    "fleet_phasing": "Walker phasing",
    "solve_days": "span",
    "solve_years": "span",
    "hold_every": "time between burns",
    "site_craft": "number of craft",
}
for _dim, _setting in SETTING_DIMS.items():
    _words = _SETTINGS_IN_WORDS.get(_dim) or f"{_setting.section}: {_setting.key.replace('_', ' ')}"
    _KNOWN[_dim] = Quantity(".".join(_setting), _NUMBERS[_setting].units, short=_words)

UNITS = {"1": "", "degree": "deg", "day": "days", "hour": "hours", "minute": "min", "degree/day": "deg/day"}
"""How a table's head writes those that it does not write as they are stored."""

_AFTER_A_NUMBER = {"degree": "°", "degree/day": "° a day", "1/day": " a day", "year": " years", "m2/kg": " m²/kg"}
_AFTER_A_NUMBER |= {"m/s/year": " m/s a year"}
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


def short_name(name: str) -> str:
    """In plain words, such as "longest gap in contact"."""
    return quantity(name).short or quantity(name).long_name


def is_a_count(name: str) -> bool:
    is_whole_setting = name in SETTING_DIMS and _NUMBERS[SETTING_DIMS[name]].read is whole_number
    return is_whole_setting or name == "hold_burns" or quantity(name).dtype.startswith("int")


def unit_after(name: str) -> str:
    """What follows its number in a sentence, with any space."""
    units = quantity(name).units
    return "%" if quantity(name).is_fraction else _AFTER_A_NUMBER.get(units) or f" {UNITS.get(units, units)}".rstrip()


def labels(name: str, method: str = "mean", *, has_air: bool = False) -> dict[str, str]:
    """A variable's attributes. `method` is that of [solve], and `has_air` says whether drag can end an orbit."""
    about = _KNOWN[name]
    long_name = about.in_flight if method == "flight" and about.in_flight else about.long_name
    if has_air:
        long_name = _IN_AIR.get(long_name, long_name)
    return {"long_name": long_name} | ({"units": about.units} if about.units else {})
