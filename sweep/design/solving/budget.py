"""The budget of one solution: its parts, the impulses of its transfer, and the place of its impact."""

from dataclasses import replace

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.solution import Final, Impact, Impulse, Spent
from sweep.gravity.terrain import has_terrain
from sweep.theory.budget.apsidal import apsis_burn
from sweep.theory.budget.endings import to_impact
from sweep.theory.budget.routes import AFTER, BEFORE
from sweep.theory.budget.transfers import sizes_of
from sweep.theory.elements import kepler
from sweep.theory.ground import lunar_ground, radii_under
from sweep.theory.starts import Starts
from sweep.theory.watchers.sums import hold_of
from sweep.theory.watchers.track import Arrays
from sweep.theory.watchers.transfer import drop_off_of

_NO_IMPULSE = 0.005  # m/s
_PLACES = 3001  # on the way down, which is finer than the terrain


def with_the_drop_offs_angles(question: Question) -> Question:
    """An angle of the orbit that is left out is free, so it is the drop-off's own, where that has one."""
    if not (question.budget and question.budget.has_drop_off):
        return question
    *_, raan, argp = drop_off_of(question.model, question.budget).tolist()
    if question.raan is None and np.isfinite(raan):
        question = replace(question, raan=raan)
    if question.argp is None and not question.frozen and np.isfinite(argp):
        question = replace(question, argp=argp)
    return question


def spent_of(question: Question, found: Arrays, final: Final | None) -> Spent:
    """`found` is what following one start gave, and `final` is where that ended."""
    budget = question.budget
    assert budget
    parts = {"transfer": found.get("transfer_dv"), "hold": hold_of(found), "disposal": found.get("disposal_dv")}
    is_still_up = not np.isfinite(found.get("terrain_lifetime", np.inf)).any()
    return Spent(
        budget_dv={name: dv.item() for name, dv in parts.items() if dv is not None},
        transfer_impulses=_impulses(question, found["transfer_impulses"][0]) if budget.has_transfer else None,
        impact=_impact(question, final) if budget.disposal == "impact" and final and is_still_up else None,
    )


def _impulses(question: Question, rows: np.ndarray) -> list[Impulse]:
    heights = np.linalg.norm(rows[:, :BEFORE], axis=1) - question.model.surface
    return [
        Impulse(dv, height, row[:BEFORE], row[BEFORE:AFTER], row[AFTER:])
        for dv, height, row in zip(sizes_of(rows).tolist(), heights.tolist(), rows.tolist(), strict=True)
        if dv > _NO_IMPULSE
    ]


def _impact(question: Question, final: Final) -> Impact:
    """Along the half revolution from the burn, in two-body motion, with the body turning under it."""
    model, is_on_terrain = question.model, has_terrain(question.body)
    _, falling = to_impact(model, Starts.of(model, *final[:5]))
    anomalies = np.linspace(180, 360, _PLACES)
    days = (question.days or 0) + (anomalies - 180) / model.mean_motion(falling.a)
    path = Starts.of(model, falling.a, falling.e, final.i, final.raan - (model.spin or 0) * days, final.argp, anomalies)
    places = np.ascontiguousarray(kepler.to_state(model.gm, path.elements)[:, :3])
    heights = np.linalg.norm(places, axis=1) - (radii_under(lunar_ground(), places) if is_on_terrain else model.surface)
    k = int(np.argmax(heights <= 0) if heights.min() <= 0 else heights.argmin())
    x, y, z = lunar_ground().to_map @ places[k] if is_on_terrain else places[k]
    latitude, longitude = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).tolist()
    near, far = falling.a * (1 - falling.e), falling.a * (1 + falling.e)
    dv_a_km = apsis_burn(model.gm, far, near, near - 1).item()
    return Impact(float(days[k]), latitude, longitude, max(float(heights[k]), 0.0), dv_a_km)
