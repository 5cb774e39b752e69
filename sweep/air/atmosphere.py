"""An atmosphere: the Earth's, which is cut from NRLMSISE-00, or a table of the user's own."""

import hashlib
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, SupportsIndex

import numpy as np

from sweep.errors import InputError, located, quoted
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes
from sweep.inputs.typed_numbers import plain_signs, read_number

TERMS = 16
"""Of ln ρ at one height. The first is a constant, and theory/expansion/density.py has the others."""

REENTRY_DENSITY = 2e-5
"""kg/m³, as 80 km above the Earth. An orbit whose periapsis is in such air does not come out of it again."""

EARTH_TABLE = Path(__file__).parent / "data" / "nrlmsise00.npz"

_EARTH_RADIUS, _EARTH_FLATTENING, _EARTH_REENTRY = 6378.137, 1 / 298.257223563, 80.0  # WGS 84; km
_FADE = 60  # scale heights above a table's top, after which its air is nothing
_MOST_HEIGHT = 50_000.0  # km; Titan's air reaches 1,500, and Jupiter's 5,000
_MOST_DENSITY = 1000.0  # kg/m³, that of water
_COMMENT = re.compile(r"%|(?<!\w)!|#(?![A-Z/0]+[!?]|N/A)")  # but not a spreadsheet's error, such as #DIV/0!
_TWO_COLUMNS = "Write a height in km and a density in kg/m³ on each line, such as 200 2.5e-10."


@dataclass(frozen=True, eq=False)
class Atmosphere:
    """ln ρ, with ρ in kg/m³, runs straight between the values of each axis."""

    name: str
    source: str  # its credit, or the checksum of its file
    radius: float  # km, at the equator, of the ellipsoid that heights are above
    flattening: float
    reentry: float  # km above that radius: the height at which an orbit's life ends
    heights: np.ndarray = field(repr=False)  # km, rising
    log_density: np.ndarray = field(repr=False)  # [height, flux, ap, term]
    fluxes: np.ndarray = field(repr=False)  # F10.7, rising; only one, if the weather does not matter
    aps: np.ndarray = field(repr=False)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A worker has its own copy of the Earth's, which is too large to send with every task."""
        return (earth_atmosphere, ()) if self.has_weather else super().__reduce_ex__(protocol)

    @property
    def has_weather(self) -> bool:
        return len(self.fluxes) > 1

    @property
    def usual_profile(self) -> np.ndarray:
        """ln ρ by height, for a Sun that is neither quiet nor active."""
        return self.log_density[:, len(self.fluxes) // 2, len(self.aps) // 3, 0]


@cache
def earth_atmosphere() -> Atmosphere:
    with np.load(EARTH_TABLE) as table:
        heights, log_density = _with_top(table["heights"], table["log_density"].astype(float))
        shape = _EARTH_RADIUS, _EARTH_FLATTENING, _EARTH_REENTRY
        axes = table["fluxes"], table["aps"]
        return Atmosphere("NRLMSISE-00", str(table["source"]), *shape, heights, log_density, *axes)


def read_atmosphere(path: Path, surface_radius: float) -> tuple[Atmosphere, str]:
    """From a table of heights above the sphere and their densities; with a note on how it was taken."""
    with located(path):
        data = read_bytes(path, limits.AIR_FILE_BYTES)
        heights, densities = _checked(_rows_of(decode(data)[0]))
    span = f"from {heights[0]:g} to {heights[-1]:g} km"
    heights, profile = _with_top(*_with_bottom(heights, np.log(densities)))
    reentry = max(float(np.interp(-np.log(REENTRY_DENSITY), -np.minimum.accumulate(profile), heights)), 0.0)
    log_density = np.zeros((len(heights), 1, 1, TERMS))
    log_density[:, 0, 0, 0] = profile
    checksum = f"sha256 {hashlib.sha256(data).hexdigest()}"
    air = Atmosphere(path.name, checksum, surface_radius, 0.0, reentry, heights, log_density, np.zeros(1), np.zeros(1))
    return air, (
        f"{path.name} gives the air {span} above the sphere of {surface_radius:.10g} km. Beyond that it keeps the "
        f"scale height of each end. Re-entry is at {reentry:.0f} km."
    )


def _rows_of(text: str) -> np.ndarray:
    """By [row, (line number, height, density)]. Comments, and headings above the first row, are passed over."""
    rows: list[tuple[float, ...]] = []
    for number, line in enumerate(plain_signs(text).split("\n"), 1):
        words = re.findall(r"[^\s,;\"]+", _COMMENT.split(line)[0])
        with located(f"line {number}"):
            if not rows and not any(re.match(r"[-+.]?\d", word) for word in words[:2]):
                _check_units(line)
            elif len(words) == 2:
                rows.append((number, *map(read_number, words)))
            elif words:
                raise InputError(f"{quoted(line)} is not two numbers. {_TWO_COLUMNS} Write decimals with a point.")
    if not 2 <= len(rows) <= limits.AIR_ROWS:
        raise InputError(f"it has {len(rows):,} rows, and needs from 2 to {limits.AIR_ROWS:,}. {_TWO_COLUMNS}")
    return np.array(rows)


def _check_units(heading: str) -> None:
    if unit := re.search(r"(?<![a-z])g[ /_]*(per)?[ _]*c?m|slug|kg[ /_]*km|[(\[_](m|ft)(?![\w^³/-])", heading.lower()):
        raise InputError(f"{quoted(heading)} names another unit, at {quoted(unit[0])}. {_TWO_COLUMNS}")


def _checked(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The heights, rising, and their densities."""
    rows = rows[::-1] if rows[0, 1] > rows[-1, 1] else rows
    lines, heights, densities = rows.T
    is_at_an_end = np.isin(np.arange(len(rows)), [1, len(rows) - 1])
    faults = (
        (np.full(len(rows), np.ptp(heights) < 1), f"the columns look swapped. {_TWO_COLUMNS}"),
        (abs(heights) > _MOST_HEIGHT, "the height is too great. Heights are in km, not metres."),
        (~((densities > 0) & (densities < _MOST_DENSITY)), f"the density is out of range. {_TWO_COLUMNS}"),
        (np.diff(heights, prepend=-np.inf) <= 0, "the height is out of order, or comes twice. Sort the rows."),
        (
            is_at_an_end & (np.diff(densities, prepend=np.inf) >= 0),
            f"the air does not thin with height at this end of the table, so it cannot be carried on. {_TWO_COLUMNS}",
        ),
    )
    for is_wrong, problem in faults:
        if is_wrong.any():
            k = is_wrong.argmax()
            raise InputError(f"line {lines[k]:.0f}: with {heights[k]:g} km and {densities[k]:g} kg/m³, {problem}")
    return heights, densities


def _with_bottom(heights: np.ndarray, profile: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With a row where the air is thicker than at re-entry, if the table stops above that."""
    gain = np.log(10 * REENTRY_DENSITY) - profile[0]
    if gain <= 0:
        return heights, profile
    scale_height = (heights[1] - heights[0]) / (profile[0] - profile[1])
    return np.r_[heights[0] - gain * scale_height, heights], np.r_[profile[0] + gain, profile]


def _with_top(heights: np.ndarray, log_density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With a last row far above the table, at its last scale height. `log_density` is a profile, or has all terms."""
    constant = np.s_[..., 0] if log_density.ndim > 1 else np.s_[...]
    last_fall = np.mean(log_density[constant][-2] - log_density[constant][-1])
    top = log_density[-1:].copy()
    top[constant] -= _FADE
    last_height = heights[-1] + _FADE * (heights[-1] - heights[-2]) / last_fall
    return np.r_[heights, last_height], np.concatenate([log_density, top])
