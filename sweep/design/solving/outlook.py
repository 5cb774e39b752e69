"""The mountains, the fuel and the shadow, for one solution that is followed."""

from typing import Any

import numpy as np

from sweep.design.asking.question import Question
from sweep.gravity.terrain import has_terrain
from sweep.inputs import limits
from sweep.reporting.progress import Progress
from sweep.theory.watchers.fates import Asked, fates

_MOST_BURNS = 4000  # for more, the wait would be long, and a grid can be asked instead
_TOO_CLOSE = 2.0  # km: the error of a clearance


def outlook(question: Question, start: np.ndarray, progress: Progress, which: str) -> dict[str, Any]:
    """Those that apply. `start` is the six mean elements as a column, and `which` names it."""
    model, days = question.model, question.days or 0
    turn = 360 / abs(model.spin) if model.spin else np.inf
    terrain = has_terrain(question.body) and days <= limits.TERRAIN_DAYS
    asked = Asked(days, False, terrain, bool(model.sky), turn if 1 <= days / turn <= _MOST_BURNS else None)
    progress.begin(f"Looking at the terrain, fuel and shadow{' of' * bool(which)}{which}", 1)
    found: dict[str, Any] = {name: float(x[0]) for name, x in fates(model, start[:5], asked, progress.reach).items()}
    if terrain:
        found["closest_pass"] = {name: found[f"closest_{name}"] for name in ("day", "latitude", "longitude")}
    found["keep_every"] = asked.keep_every
    wanted = "min_clearance terrain_lifetime closest_pass keep_every keep_dv keep_min_altitude max_eclipse ltan_drift"
    return {name: found[name] for name in wanted.split() if found.get(name) is not None}


def terrain_cautions(solution: dict[str, Any]) -> list[str]:
    """If the sphere says that the orbit survives, and the terrain may not."""
    if not (solution.get("survives") and solution.get("min_clearance", np.inf) < _TOO_CLOSE):
        return []
    place, clearance = solution["closest_pass"], solution["min_clearance"]
    what = (
        f"clears the terrain by only {clearance:.1f} km, which is within the error,"
        if clearance
        else "hits the terrain"
    )
    where = f"on day {place['day']:.1f}, at latitude {place['latitude']:.1f}°, longitude {place['longitude']:.1f}°"
    return [f"This orbit {what} {where}. Choose a higher periapsis."]
