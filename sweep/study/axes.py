"""The table of axes. Each key of [grid] is one row, from which the engine, the stores, the maps and the page take it.

An axis gives one number of a start, which is its `place`: a field of `Starts`. It is either the dimension of that
number, or another coordinate along it, as `altitude` is along `a`. Its values need not be floats. Its long name and its
unit are in inputs/quantities.py.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from sweep.errors import InputError, located
from sweep.gravity.altitudes import a_of_period, semi_major_axes
from sweep.gravity.body import Body
from sweep.gravity.model import Model
from sweep.inputs import slips
from sweep.inputs.coordinates import read_longitude
from sweep.inputs.local_times import decimal_hours_notes, read_local_time
from sweep.inputs.options import Option
from sweep.inputs.quantities import as_typed, checked
from sweep.inputs.solve import read_cycle
from sweep.inputs.spacecraft import checked_areas, sail_notes
from sweep.inputs.typed_numbers import large_number, small_number
from sweep.sky.epochs import read_epoch
from sweep.study.apsides import PAIR, is_paired
from sweep.study.dates import as_dates, read_date, read_dates
from sweep.study.ranges import Given, is_numeric, read_axis, read_local_times, read_longitudes

Arrays = dict[str, np.ndarray]


class Coordinates(NamedTuple):
    values: Arrays  # by name: the dimension, and any others along it
    notes: list[str]  # on likely slips


def _as_given(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    return Coordinates({key: values}, [])


def _element(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    return Coordinates({key: values}, slips.radians(key, checked(key, values)))


def _slot(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    return Coordinates({key: checked(key, values)}, [])


def _size(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    a, altitude, notes = semi_major_axes(body, key, values)
    return Coordinates({"a": a, "altitude": altitude}, notes)


def _period(key: str, hours: np.ndarray, body: Body, model: Model) -> Coordinates:
    a = a_of_period(body, hours)
    return Coordinates({"a": a, "altitude": as_typed(a - body.surface_radius), "period": hours}, [])


def _apsis(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    _, _, notes = semi_major_axes(body, "altitude", values)
    return Coordinates({key: values}, notes)


def _area(key: str, values: np.ndarray, body: Body, model: Model) -> Coordinates:
    return Coordinates({key: values}, sail_notes(checked_areas(values)))


def _local_time(key: str, ltan: np.ndarray, body: Body, model: Model) -> Coordinates:
    """The nodes run on past 360°, so as to keep in order."""
    if model.sky is None:
        raise InputError("a local time needs a date. Add one at the top, such as epoch = 2028-03-01.")
    raan = model.sky.raan_at(ltan[0]) + 15 * np.sign(model.sky.spin) * (ltan - ltan[0])
    on_the_clock = np.round(ltan % 24, 12) if ltan[-1] > 24 else ltan
    return Coordinates({"raan": raan, "ltan": on_the_clock}, decimal_hours_notes("ltan", ltan))


def _descending_time(key: str, ltdn: np.ndarray, body: Body, model: Model) -> Coordinates:
    """The ascending node's time is half a day on."""
    ltan = np.round(ltdn + (12 if ltdn[0] < 12 else -12), 12)
    on_the_clock = np.round(ltdn % 24, 12) if ltdn[-1] > 24 else ltdn
    found = _local_time("ltan", ltan, body, model).values
    return Coordinates(found | {"ltdn": on_the_clock}, decimal_hours_notes("ltdn", ltdn))


def _read_cycles(given: Any) -> np.ndarray:
    """As text, in lowest terms, from the lowest orbit up. A pair of numbers is one cycle only as a tuple."""
    many = np.asarray(given).tolist() if hasattr(given, "__array__") else given
    cycles = [Fraction(*read_cycle(each)) for each in (many if isinstance(many, list) else [many])]
    if not cycles:
        raise InputError("the list is empty. Give at least one cycle, such as '233/16'.")
    return np.array([f"{each.numerator}/{each.denominator}" for each in sorted(cycles, reverse=True)], object)


def _revolutions_a_day(cycles: np.ndarray) -> np.ndarray:
    return np.array([float(Fraction(each)) for each in cycles])


@dataclass(frozen=True)
class Axis:
    key: str
    place: str
    is_dimension: bool = True
    read: Callable[[Any], Given] = read_axis  # from the file's value
    coordinates: Callable[[str, np.ndarray, Body, Model], Coordinates] = _as_given
    as_numbers: Callable[[np.ndarray], np.ndarray] = np.asarray  # from a dimension's values to those of its place
    parse: Callable[[str], Any] = float  # one value, as typed after --at
    option: Option | None = None  # its flag and its keyword, for one orbit
    samples: int = 1  # how many of a dimension's values are weighed for cautions

    # For the maps and the page.
    symbol: str = ""  # in titles, if not the key
    is_by_ratios: bool = False  # so that its values are drawn evenly spaced, each with its label
    rank: float = 99  # a map is drawn along the varying dimensions of lowest rank
    usual: float | None = None  # and holds the others near this (an altitude, for a), or else at their first value
    worth: float = 7  # a page that must thin a dimension keeps values in proportion to this


def _option(help: str, value: str, name: str = "", read: Callable[[str], Any] = small_number) -> Option:
    return Option(help, value, name=name, read=large_number if value == "KM" else read, heading="mean elements")


_AN_APSIS = "its altitude; counts as one of a and e"
_A_SLOT = "stationary: it stays over this east longitude, or such as 75W. Give no other element"
_A_CLOCK: dict[str, Any] = {"is_dimension": False, "read": read_local_times, "parse": read_local_time}
_TABLE = (
    Axis("altitude", "a", False, coordinates=_size, option=_option("a minus the surface radius", "KM")),
    Axis("a", "a", coordinates=_size, option=_option("semi-major axis", "KM"), samples=10, rank=3, usual=100),
    Axis("period", "a", False, coordinates=_period, option=_option("another way to give a", "HOURS")),
    Axis(
        "repeat",
        "a",
        read=_read_cycles,
        as_numbers=_revolutions_a_day,
        parse=lambda text: _read_cycles(text)[0],
        samples=4,
        rank=3,
    ),
    Axis(
        PAIR[0],
        "a",
        coordinates=_apsis,
        option=_option(_AN_APSIS, "KM", "periapsis"),
        samples=6,
        symbol="periapsis",
        rank=1,
    ),
    Axis("e", "e", coordinates=_element, option=_option("eccentricity", "E"), samples=3, rank=4, usual=0.01, worth=5),
    Axis(
        PAIR[1],
        "e",
        coordinates=_apsis,
        option=_option(_AN_APSIS, "KM", "apoapsis"),
        samples=5,
        symbol="apoapsis",
        rank=0,
    ),
    Axis("i", "i", coordinates=_element, option=_option("inclination", "DEG"), samples=5, rank=2, usual=86, worth=25),
    Axis(
        "raan",
        "raan",
        coordinates=_element,
        option=_option("node, from the prime meridian (default: averaged out)", "DEG"),
        symbol="Ω",
        rank=5,
        worth=0.6,
    ),
    Axis(
        "ltan",
        "raan",
        coordinates=_local_time,
        option=_option("instead, the local time of the ascending node; needs --epoch", "HH:MM", read=str),
        rank=5,
        worth=0.6,
        **_A_CLOCK,
    ),
    Axis(
        "ltdn",
        "raan",
        coordinates=_descending_time,
        option=_option("or of the descending node", "HH:MM", read=str),
        **_A_CLOCK,
    ),
    Axis(
        "argp",
        "argp",
        coordinates=_element,
        option=_option("argument of periapsis (default: averaged out)", "DEG"),
        symbol="ω",
        rank=6,
        usual=270,
        worth=1,
    ),
    Axis(
        "longitude",
        "longitude",
        read=read_longitudes,
        coordinates=_slot,
        parse=read_longitude,
        option=Option(_A_SLOT, "DEG", read=str, heading="conditions"),
        samples=2,
        rank=1,
        worth=25,
    ),
    Axis("epoch", "epoch", read=read_dates, as_numbers=as_dates, parse=read_date, symbol="start", rank=4.5),
    Axis("area_to_mass", "area_to_mass", coordinates=_area, rank=2.5, usual=0.01, is_by_ratios=True),
)
AXES = {axis.key: axis for axis in _TABLE}

PLACES = tuple(dict.fromkeys(axis.place for axis in _TABLE))
"""In the order of a result's dimensions."""

DIMENSIONS = {axis.key: axis.place for axis in _TABLE if not axis.is_dimension}
"""For each coordinate that lies along another."""


def dimension_of(key: str, keys: Collection[str]) -> str:
    """In a grid with these keys. With many dates a local time is no one node, so it is then a dimension itself."""
    return "ltan" if key in ("ltan", "ltdn") and "epoch" in keys else DIMENSIONS.get(key, key)


def keyword_of(key: str) -> str:
    """That of `sweep.orbit`, for one value of an axis."""
    option = AXES[key].option
    return (option and option.name) or key


def nodes_of(model: Model, ltan: np.ndarray, epochs: np.ndarray) -> np.ndarray:
    """By [ltan, epoch]: the `raan` of each local time on each date of an axis."""
    assert model.sky
    skies = (replace(model.sky, epoch=read_epoch(epoch)) for epoch in epochs)
    return np.column_stack([sky.raan_at(ltan) for sky in skies])


def is_to_scale(name: str, values: np.ndarray) -> bool:
    """Whether a coordinate is drawn so. If not, its values are evenly spaced, each with its label.

    Dates are not, nor are hours that pass midnight, nor uneven values that go by ratios.
    """
    if not is_numeric(values):
        return False
    steps = np.diff(values)
    if name in AXES and AXES[name].is_by_ratios:
        return bool(np.allclose(steps, steps[:1]))
    return bool((steps >= 0).all() or (steps <= 0).all())


def check_places(keys: Collection[str]) -> None:
    for place in PLACES:
        if len(given := [key for key in keys if AXES[key].place == place]) > 1:
            if "repeat" in given:
                given.remove("repeat")
                raise InputError(f"grid.{given[0]}: solve.repeat fixes a. Leave out that axis.")
            raise InputError(f"grid: both {given[0]!r} and {given[1]!r} are given. Keep one.")
    if (PAIR[0] in keys) != (PAIR[1] in keys):
        raise InputError(f"grid: {PAIR[0]!r} and {PAIR[1]!r} go together, in place of a and e. Give both, or neither.")


def coordinates_of(given: Arrays, body: Body, model: Model) -> tuple[Arrays, Arrays, list[str]]:
    """The dimensions, the other coordinates along them, and notes on likely slips. `given` is in the table's order."""
    found: Arrays = {}
    notes = []
    for key, values in given.items():
        with located(f"grid.{key}"):
            coordinates = AXES[key].coordinates(key, values, body, model)
        found |= coordinates.values
        notes += coordinates.notes
    if is_paired(found) and found[PAIR[1]][-1] < found[PAIR[0]][0]:
        raise InputError(f"grid: every {PAIR[1]} is below every {PAIR[0]}. Swap them.")
    if "ltan" in found and "epoch" in given:
        del found["raan"]
    others = {name: found.pop(name) for name in DIMENSIONS if name in found and dimension_of(name, given) != name}
    return found, others, notes
