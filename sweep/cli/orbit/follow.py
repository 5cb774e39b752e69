"""--days and --verify: each solution's fate, its plot, and the unaveraged flight that checks it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sweep.cli.orbit.answer import Solution, start_of
from sweep.cli.orbit.question import Question
from sweep.cli.report import ProgressBar
from sweep.theory.evolution import evolve
from sweep.theory.kepler import nearest

_SAMPLES = 601


def add_evolution(question: Question, solutions: list[Solution], folder: Path) -> None:
    from sweep.cli.figures import write_figures
    from sweep.maps.histories import histories

    model, figures = question.model, dict[str, Callable[[], Any]]()
    for count, solution in enumerate(solutions, 1):
        start = start_of(question, solution["mean"])[:5]
        fate = evolve(model, start, np.array([question.days], float), with_histories=False)
        lifetime = float(fate.lifetime[0])
        solution |= {"days": question.days, "survives": lifetime == np.inf, "lifetime": lifetime}
        solution["min_altitude"] = float(fate.min_altitude[0])
        days = np.linspace(0, min(question.days or 0, 1.05 * lifetime + 1), _SAMPLES)
        mean = _quantities(question, start[0], *evolve(model, start, days).histories[0].T)
        flown = _verify(question, solution, days, mean) if question.verify else None
        elements = "a = {:.3f} km, e = {:.6g}, i = {:.4f}°, Ω = {:g}°, ω = {:g}°".format(*start[:, 0])
        title = f"{question.body.name}, {question.body.field.name}, {model.label}: mean elements\nfrom {elements}"
        figures[f"orbit_{count}.png"] = partial(histories, title, days, mean, flown)
    for solution, path in zip(solutions, write_figures(folder, "orbit", figures), strict=True):
        solution["plot"] = str(path)


def _quantities(question: Question, a: np.ndarray, e: np.ndarray, *angles: np.ndarray) -> np.ndarray:
    """By [quantity, day]: periapsis altitude, e, i, raan and argp."""
    return np.stack([a * (1 - e) - question.model.surface, e, *angles])


def _verify(question: Question, solution: Solution, days: np.ndarray, mean: np.ndarray) -> np.ndarray | None:
    from sweep.theory.flight import fly, mean_elements

    state = np.r_[solution["state"]["position"], solution["state"]["velocity"]]
    if not np.isfinite(state).all():
        return None
    with ProgressBar() as progress:
        reached = [0.0]

        def on_day(day: float) -> None:
            if day > reached[0] + days[1] or day == days[-1]:
                progress.advance(day - reached[0])
                reached[0] = day

        progress.begin("Flying", days[-1])
        states, impact = fly(question.model, state, days, on_day)
    flown = _quantities(question, *mean_elements(question.model, states, days)[:5])
    flown[3:] = nearest(flown[3:], mean[3:])
    vectors = [each[1] * np.exp(1j * np.radians(each[4] + np.sign(90 - mean[2]) * each[3])) for each in (flown, mean)]
    gaps = dict(zip(("periapsis_altitude", "e", "i", "raan", "argp"), flown - mean, strict=True))
    largest = {
        name: float(np.fmax.reduce(abs(gap))) for name, gap in (gaps | {"e_vector": vectors[0] - vectors[1]}).items()
    }
    solution["verify"] = {"days": min(impact, float(days[-1])), "lifetime": impact, "largest_difference": largest}
    return flown
