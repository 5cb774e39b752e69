"""In words: how a stationary orbit keeps its slot, and where it goes if it is left alone."""

import math

from sweep.design.solution import Solution
from sweep.inputs.solve import YEAR
from sweep.inputs.viewing import longitude_text

_STILL, _NEAR = 1.0, 5.0  # degrees


def slot_text(solution: Solution) -> str:
    """Over the span. Empty for any other orbit."""
    if not (solution.station and math.isfinite(drift := solution.watched.get("longitude_drift", math.nan))):
        return ""
    slot, tilt = longitude_text(solution.station.longitude), _highest_tilt(solution)
    text = f"stays within {drift:.3g}° of {slot}" if drift < _STILL else f"strays up to {drift:.3g}° from {slot}"
    if tilt < 0.001:
        return text
    return f"{text}, and {'within' if drift < _STILL else 'stays within'} {tilt:.3g}° of the equator"


def _highest_tilt(solution: Solution) -> float:
    assert solution.history
    return max((90 - abs(i - 90) for i in solution.history.mean.i.tolist() if math.isfinite(i)), default=0.0)


def left_alone_text(solution: Solution) -> str:
    """For as long as a swing takes, whatever the span. Empty for any other orbit."""
    if not (solution.station and (alone := solution.station.left_alone)):
        return ""
    stable, west, east = (_place(x) for x in (alone.stable_longitude, alone.swing_west, alone.swing_east))
    way, days = "east" if alone.is_eastward else "west", alone.swing_days
    time = f"{days:,.0f} days" + (f" ({days / YEAR:.1f} years)" if days > YEAR else "")
    if math.isnan(alone.swing_west):
        how = f"in about {time}" if math.isfinite(days) else "at times turning back"
        return f"with no burns it drifts {way}, past the stable longitude {stable}, and goes right round, {how}"
    if math.isnan(days):
        return f"with no burns it drifts between {west} and {east} in {alone.days_flown:,.0f} days, with no whole swing"
    if (alone.swing_east - alone.swing_west) % 360 < 2 * _STILL:
        return f"with no burns it stays near the stable longitude {stable}, and swings about that once in {time}"
    first, second = (east, west) if alone.is_eastward else (west, east)
    text = f"with no burns it drifts {way}, past the stable longitude {stable}, as far as {first}"
    far_side = alone.swing_west if alone.is_eastward else alone.swing_east
    if abs(math.remainder(far_side - solution.station.longitude, 360)) > _NEAR:
        text += f"; then back beyond its slot, to {second}"
    return f"{text}, and is back in {time}"


def _place(longitude: float) -> str:
    return longitude_text(round(longitude, 1)) if math.isfinite(longitude) else ""
