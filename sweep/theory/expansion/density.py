"""The density of the air, for compiled code.

At each height, flux and Ap, ln ρ is a sum of sixteen terms in the season, the latitude and the Sun's hour angle. The
table holds their coefficients. The weather is smoothed over about two days, which keeps its mean and spares the steps.

The Earth's table is fitted to NRLMSISE-00 (Picone, Hedin, Drob and Aikin, 2002, Journal of Geophysical Research 107).
The sixteen terms are sweep's own surrogate for that model. Their coefficients are interpolated trilinearly.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.air.atmosphere import TERMS, Atmosphere
from sweep.air.indices import AP, FIRST_DAY, FLUX, daily_indices
from sweep.air.weather import Weather
from sweep.theory.jit.compiling import inner
from sweep.theory.jit.lanes import LANES, Lanes, if_above, lane_array, load, spread, sqrt, store, transpose
from sweep.theory.jit.vectors import Vector, cos_sin_of_turns

YEAR = 365.2422
"""Days. The season is the share of this that has passed since 1 January."""

_BLOCKS = TERMS // LANES  # rows of lanes in one entry of the table

# The rows of `work`. A lane's weather is the place of its first entry in a height's part of the table, and four shares:
# of that entry, the one of the next Ap, and the same two at the next flux.
_HEIGHT, _DATE, _RESULT, _FIRST_ENTRY, _SHARES = range(5)
_COEFFICIENTS = _SHARES + 4
_ONE_LANE = _COEFFICIENTS + TERMS


class Air(NamedTuple):
    """Each thread needs its own, to work in."""

    radius: float
    flattening: float
    heights: np.ndarray
    scale_heights: np.ndarray  # by [height], roughly
    layers: np.ndarray  # for each km above the first height: the index of the last height under it
    table: np.ndarray  # [height, flux, ap, term]
    weather: np.ndarray  # [day, FLUX or AP]: places along those two axes, as indices with a fraction
    work: np.ndarray


class Climate(NamedTuple):
    """What holds all round the body at one instant."""

    cos_year: Lanes
    sin_year: Lanes
    cos_noon: Lanes  # of the longitude under the Sun
    sin_noon: Lanes


def air_of(atmosphere: Atmosphere | None, weather: Weather) -> Air:
    """With no atmosphere, it has the same types, and must not be read."""
    work = lane_array(_ONE_LANE + TERMS)
    if atmosphere is None:
        none = np.empty(0)
        return Air(0.0, 0.0, none, none, np.empty(0, np.int64), np.empty((0, 0, 0, 0)), np.empty((0, 0)), work)
    tables = *_tables(atmosphere), _weather_places(atmosphere, weather)
    return Air(float(atmosphere.radius), float(atmosphere.flattening), *tables, work)


@lru_cache(maxsize=4)
def _tables(atmosphere: Atmosphere) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The last flux and the last Ap come twice, so that each has a next one."""
    heights = atmosphere.heights
    scale_heights = 1 / np.maximum(-np.gradient(atmosphere.usual_profile, heights), 1e-3)
    kilometres = heights[0] + np.arange(min(heights[-1] - heights[0], 20_000))
    layers = (heights.searchsorted(kilometres, side="right") - 1).astype(np.int64)
    padded = np.pad(atmosphere.log_density, ((0, 0), (0, 1), (0, 1), (0, 0)), mode="edge")
    table = lane_array(padded.size // LANES).reshape(padded.shape)
    table[...] = padded
    return np.ascontiguousarray(heights), scale_heights, layers, table


@lru_cache(maxsize=8)
def _weather_places(atmosphere: Atmosphere, weather: Weather) -> np.ndarray:
    if not atmosphere.has_weather:
        return np.zeros((4, 2))
    indices, axes = daily_indices(weather), {FLUX: atmosphere.fluxes, AP: atmosphere.aps}
    return np.column_stack([np.interp(indices[:, k], axis, np.arange(len(axis))) for k, axis in axes.items()])


@inner
def shape_terms(cos_year: Lanes, sin_year: Lanes, north: Lanes, noon: Lanes, dusk: Lanes) -> tuple[Lanes, ...]:
    """All but the constant. The last three arguments are the place's direction: toward the pole, and along the equator
    toward noon and toward 18:00."""
    cos_half_year, polar, winter = cos_year * cos_year - sin_year * sin_year, north * north, north * cos_year
    return (
        cos_year,  # the annual and half-yearly swells
        sin_year,
        cos_half_year,
        cos_year * sin_year,
        noon,  # the afternoon bulge, and its half-daily part
        dusk,
        noon * noon - dusk * dusk,
        noon * dusk,
        polar,  # the poles against the equator
        polar * polar,
        winter,  # one hemisphere against the other, by the season
        north * sin_year,
        north * cos_half_year,
        winter * noon,
        winter * dusk,
    )


@inner
def climate_at(air: Air, date: Lanes, sun: Vector) -> Climate:
    """This also notes each lane's weather, for `density`. A date counts from noon, so it falls on a day's own value."""
    store(air.work, _DATE, date)
    for lane in range(LANES):
        place = _within(air.work[_DATE, lane] - FIRST_DAY, 1.0, len(air.weather) - 2.000001)
        day = int(place)
        s, r = place - day, 1 - (place - day)
        weights = r * r * r, 4 - 3 * s * s * (1 + r), 4 - 3 * r * r * (1 + s), s * s * s  # a cubic B-spline's, times 6
        flux = ap = 0.0
        for k in range(4):
            flux += weights[k] * air.weather[day - 1 + k, FLUX]
            ap += weights[k] * air.weather[day - 1 + k, AP]
        _note_weather(air, lane, flux / 6, ap / 6)
    cos_year, sin_year = cos_sin_of_turns((date + 0.5) / YEAR)
    inverse = 1.0 / sqrt(sun[0] * sun[0] + sun[1] * sun[1] + 1e-30)  # the idealised sky has no Sun
    return Climate(cos_year, sin_year, inverse * sun[0], inverse * sun[1])


@inner
def _note_weather(air: Air, lane: int, flux: float, ap: float) -> None:
    """Note the first of the four entries of the table around a lane's weather, and the bilinear share of each.

    `flux` and `ap` are fractional indices along the table's axes.
    """
    hotter, stormier = flux - int(flux), ap - int(ap)
    air.work[_FIRST_ENTRY, lane] = (int(flux) * air.table.shape[2] + int(ap)) * _BLOCKS
    air.work[_SHARES, lane], air.work[_SHARES + 1, lane] = (1 - hotter) * (1 - stormier), (1 - hotter) * stormier
    air.work[_SHARES + 2, lane], air.work[_SHARES + 3, lane] = hotter * (1 - stormier), hotter * stormier


@inner
def density(air: Air, climate: Climate, r: Lanes, direction: Vector) -> Lanes:
    """In kg/m³, at `r` km from the centre along a unit vector in the body's axes."""
    x, y, north = direction
    store(air.work, _HEIGHT, r - air.radius * (1.0 - air.flattening * north * north))
    for lane in range(LANES):
        if not math.isnan(air.work[_HEIGHT, lane]):  # as an idle lane's is
            _fill_coefficients(air, lane)
    for block in range(_BLOCKS):
        transpose(air.work, _ONE_LANE + block * LANES, 1, air.work, _COEFFICIENTS + block * LANES)
    noon, dusk = x * climate.cos_noon + y * climate.sin_noon, y * climate.cos_noon - x * climate.sin_noon
    terms = shape_terms(climate.cos_year, climate.sin_year, north, noon, dusk)
    total = load(air.work, _COEFFICIENTS)
    for k in range(TERMS - 1):
        total += load(air.work, _COEFFICIENTS + 1 + k) * terms[k]
    return _exp(total)


@inner
def scale_height(air: Air, height: Lanes) -> Lanes:
    """The km in which the air thins by a factor of e, roughly."""
    store(air.work, _HEIGHT, height)
    for lane in range(LANES):
        layer, up = _layer_of(air, air.work[_HEIGHT, lane])
        air.work[_RESULT, lane] = (1 - up) * air.scale_heights[layer] + up * air.scale_heights[layer + 1]
    return load(air.work, _RESULT)


@inner
def _fill_coefficients(air: Air, lane: int) -> None:
    """From the eight entries of the table about one lane's height and weather. Here the lanes are terms."""
    layer, up = _layer_of(air, air.work[_HEIGHT, lane])
    next_flux = air.table.shape[2] * _BLOCKS  # in rows of lanes
    next_height = air.table.shape[1] * next_flux
    first = layer * next_height + int(air.work[_FIRST_ENTRY, lane])
    for block in range(_BLOCKS):
        under = over = spread(0.0)
        for corner, offset in enumerate((0, _BLOCKS, next_flux, next_flux + _BLOCKS)):
            under += air.work[_SHARES + corner, lane] * load(air.table, first + offset + block)
            over += air.work[_SHARES + corner, lane] * load(air.table, first + offset + block + next_height)
        store(air.work, _ONE_LANE + block * LANES + lane, under + up * (over - under))


@inner
def _layer_of(air: Air, height: float) -> tuple[int, float]:
    """The index of the last height under this one, and the share of the way to the next."""
    heights = air.heights
    height = _within(height, heights[0], heights[-1])
    layer = air.layers[min(int(height - heights[0]), len(air.layers) - 1)]
    while height > heights[layer + 1]:
        layer += 1
    return layer, (height - heights[layer]) / (heights[layer + 1] - heights[layer])


@inner
def _within(value: float, low: float, high: float) -> float:
    """NaN, as an idle lane has, becomes `low`."""
    return low if math.isnan(value) else min(max(value, low), high)


@inner
def _exp(x: Lanes) -> Lanes:
    """In lanes, to 10⁻⁹ for any air that matters: Taylor's series of x / 256, squared eight times."""
    small, total = if_above(x, -120.0, x, -120.0) * (1 / 256), spread(1.0)
    for power in range(7, 0, -1):
        total = 1.0 + total * small * (1 / power)
    for _ in range(8):
        total = total * total
    return total
