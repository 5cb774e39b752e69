"""For the sheet of a row of a shortlist: how the orbit meets each need of the choice that listed it."""

import math
from typing import Any

import numpy as np

from sweep.choosing.wording import PLAIN, percent_text
from sweep.design.scene import OrbitScene, Verdict
from sweep.design.solution import Solution
from sweep.labels import quantity
from sweep.study.choice import Choice, Requirement
from sweep.theory.watchers import WATCHED


def with_its_needs(scene: OrbitScene, row: Any, solution: Solution, *, is_changed: bool) -> OrbitScene:
    """What is watched along the orbit is the solution's own. The rest is the row's, if nothing `is_changed`."""
    about = getattr(row, "attrs", {})
    if "require" not in about or not scene.briefing:
        return scene
    choice = Choice.of_a_shortlist(about)
    design = solution.design
    values: dict[str, Any] = {"altitude": design.altitude, "period": design.period, **design.mean._asdict()}
    values |= {name: np.ravel(row[name])[0] for name in choice.names if name in row.variables and not is_changed}
    values |= {name: solution.watched[name] for name in choice.names if name in WATCHED and name in solution.watched}
    verdicts = [_verdict(need, values.get(need.name)) for need in choice.require]
    reached = "; ".join(
        PLAIN.value(name, values[name]) if values.get(name) is not None else "not known" for name in choice.aims
    )
    aims = {"Aim": f"{PLAIN.aims(choice)}: {reached}"} if choice.aims else {}
    is_flown = "verified" in about and np.ravel(row["solution"])[0] == 1 and not is_changed
    flight = about.get("verified_in_words", about["verified"]).replace("The first is", "It is") if is_flown else ""
    names = " ".join(choice.names)
    briefing = scene.briefing._replace(
        facts=scene.briefing.facts | aims,
        title=about.get("title", ""),
        needs=tuple(verdicts),
        flight=flight,
        is_about_revisit="revisit" in names and "coverage" not in names,
    )
    return scene._replace(briefing=briefing)


def _verdict(need: Requirement, value: Any) -> Verdict:
    if value is None:
        return Verdict(PLAIN.need(need), "not known", "", None)
    is_met = bool(need.is_met(value))
    if not (isinstance(need.value, float) and isinstance(value, float | np.floating) and math.isfinite(value)):
        return Verdict(PLAIN.need(need), PLAIN.value(need.name, value), "", is_met)
    margin = float(need.margin(value))
    if quantity(need.name).is_fraction:
        words = percent_text(margin, 2).replace("%", " points")
    elif need.name in ("ltan", "ltdn"):
        words = f"{60 * margin:.3g} min"
    else:
        words = PLAIN.value_as_in(need, margin, digits=3)
    return Verdict(PLAIN.need(need), PLAIN.value_as_in(need, float(value)), words, is_met)
