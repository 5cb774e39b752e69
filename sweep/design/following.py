"""--days and --verify: each solution's fate, its plot, and the unaveraged flight that checks it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sweep.design.question import Question
from sweep.design.solutions import Solution, start_of
from sweep.reporting.progress import Progress
from sweep.theory.evolution.propagation import evolve
from sweep.theory.states.kepler import nearest, orbit_axes

_SAMPLES = 601
_LEAST_TILT, _LEAST_E = 0.1, 1e-5  # degrees from the equator, and e, below which Ω and ω are not compared


def add_evolution(question: Question, solutions: list[Solution], folder: Path, progress: Progress) -> None:
    from sweep.api.figures import write_figures
    from sweep.maps.histories import histories

    model, figures = question.model, dict[str, Callable[[], Any]]()
    for count, solution in enumerate(solutions, 1):
        start = start_of(question, solution["mean"])[:5]
        which = f" orbit {count} of {len(solutions)}" if len(solutions) > 1 else ""
        days = np.linspace(0, question.days or 0, _SAMPLES)
        progress.begin(f"Following{which}", 1)
        fate = evolve(model, start, days, on_progress=progress.reach)
        lifetime = float(fate.lifetime[0])
        solution |= {"days": question.days, "survives": lifetime == np.inf, "lifetime": lifetime}
        solution["min_altitude"] = float(fate.min_altitude[0])
        if 1.05 * lifetime + 1 < days[-1]:  # plot the life that it has, in detail
            days = np.linspace(0, 1.05 * lifetime + 1, _SAMPLES)
            fate = evolve(model, start, days, on_progress=progress.reach)
        mean, flown = _quantities(question, start[0], *fate.histories[0].T), None
        if question.verify:
            progress.begin(f"Flying{which}", days[-1])
            flown = _verify(question, solution, days, mean, progress)
        elements = "a = {:.3f} km, e = {:.6g}, i = {:.4f}°, Ω = {:g}°, ω = {:g}°".format(*start[:, 0])
        title = f"{question.body.name}, {question.body.field.name}, {model.label}: mean elements\nfrom {elements}"
        figures[f"orbit_{count}.png"] = partial(histories, title, days, mean, flown)
    progress.begin("Drawing")
    for solution, path in zip(solutions, write_figures(folder, "orbit", figures), strict=True):
        solution["plot"] = str(path)


def _quantities(question: Question, a: np.ndarray, e: np.ndarray, *angles: np.ndarray) -> np.ndarray:
    """By [quantity, day]: periapsis altitude, e, i, raan and argp."""
    return np.stack([a * (1 - e) - question.model.surface, e, *angles])


def _verify(
    question: Question, solution: Solution, days: np.ndarray, mean: np.ndarray, progress: Progress
) -> np.ndarray | None:
    from sweep.theory.states.flight import fly, mean_elements

    state = np.r_[solution["state"]["position"], solution["state"]["velocity"]]
    if not np.isfinite(state).all():
        return None
    states, impact = fly(question.model, state, days, progress.reach)
    flown = _quantities(question, *mean_elements(question.model, states, days)[:5])
    flown[3:] = nearest(flown[3:], mean[3:])
    (flown_apse, _, flown_normal), (apse, _, normal) = (orbit_axes(*each[2:]) for each in (flown, mean))
    has_node = np.fmax(abs(flown[2] - 90), abs(mean[2] - 90)) < 90 - _LEAST_TILT
    flown[3, ~has_node] = np.nan
    flown[4, ~(has_node & (np.fmin(flown[1], mean[1]) > _LEAST_E))] = np.nan
    gaps = dict(zip(("periapsis_altitude", "e", "i", "raan", "argp"), flown - mean, strict=True))
    gaps["e_vector"] = np.linalg.norm(flown[1, :, None] * flown_apse - mean[1, :, None] * apse, axis=1)
    gaps["plane"] = np.degrees(2 * np.arcsin(np.linalg.norm(flown_normal - normal, axis=1) / 2))
    largest = {name: float(np.fmax.reduce(abs(gap))) for name, gap in gaps.items()}
    solution["verify"] = {"days": min(impact, float(days[-1])), "lifetime": impact, "largest_difference": largest}
    return flown
