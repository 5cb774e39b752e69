"""The plots of one design's reply. Matplotlib is slow to load, so what needs it is imported where it is used."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep.api.studies import OrbitSource
from sweep.design.solution import Reply
from sweep.design.solving.answer import with_other_starts
from sweep.reporting.progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sweep.design.scene import OrbitScene

_SHEET = "orbit_sheet.png"

_Figures = dict[str, Callable[[], "Figure"]]  # by the name of its file


def completed_and_drawn(
    reply: Reply,
    chosen: OrbitSource,
    folder: Path,
    indices: Sequence[int],
    progress: Progress,
    *,
    has_own_process: bool,
) -> Reply:
    """With its other starts, and its plots. A row of a shortlist has a sheet too, which tells of those starts.

    The command draws in a thread meanwhile, since compiled code leaves Python free. Drawing changes the process's
    filters of warnings, so in a user's program that would not be safe.
    """
    reply, figures = _with_plots(reply, chosen, folder, indices)
    with ThreadPoolExecutor(1) as aside:
        drawing = aside.submit(_write, folder, figures) if has_own_process and chosen.row is None else None
        reply = with_other_starts(reply, progress)
        progress.begin("Drawing")
        if drawing:
            drawing.result()
            return reply
    if chosen.row is not None:
        figures[_SHEET], reply = _sheet_of(reply, chosen), reply._replace(sheet=str(folder / _SHEET))
    _write(folder, figures)
    return reply


def briefed_scene(reply: Reply, index: int, chosen: OrbitSource) -> "OrbitScene":
    """The scene of one solution, with the needs of the shortlist's row that it came from, if any."""
    from sweep.api.briefing import with_its_needs
    from sweep.design.reporting.as_scene import scene_of_solution

    scene, solution = scene_of_solution(reply, index), reply.solutions[index]
    return with_its_needs(scene, chosen.row, solution, is_changed=chosen.is_changed or len(reply.solutions) > 1)


def _with_plots(reply: Reply, chosen: OrbitSource, folder: Path, indices: Sequence[int]) -> tuple[Reply, _Figures]:
    """The reply with the paths of its plots, and what draws each."""
    body, model = reply.question.body, reply.question.model
    date = f", {model.sky.epoch.text}" if model.sky else ""
    heading = f"{body.name}, {body.field.name}, {model.label}{date}"
    solutions, is_descending, hold = list(reply.solutions), reply.question.is_descending, reply.question.hold
    figures: _Figures = {}
    for k in indices:
        solution = solutions[k]
        assert solution.followed
        followed, ground = solution.followed, solution.ground and solution.ground.map
        if solution.history:
            name, which = f"orbit_{k + 1}.png", " of the worst plane" if len(solution.planes) > 1 else ""
            figures[name] = partial(_histories, f"{heading}: mean elements{which}", solution, is_descending, hold)
            followed = followed._replace(plot=str(folder / name))
        if ground:
            from sweep.maps.pictures.service import ground_maps

            name = f"ground_{k + 1}.png"
            figures[name] = partial(ground_maps, briefed_scene(reply, k, chosen), ground)
            followed = followed._replace(ground_plot=str(folder / name))
        solutions[k] = solution._replace(followed=followed)
    return reply._replace(solutions=solutions), figures


def _histories(*arguments: Any) -> "Figure":
    """`histories`, imported when it is called: so the thread that draws bears the cost of loading Matplotlib."""
    from sweep.maps.figures.histories import histories

    return histories(*arguments)


def _sheet_of(reply: Reply, chosen: OrbitSource) -> Callable[[], "Figure"]:
    """What draws the one-page sheet of the featured solution."""
    from sweep.maps.pictures.sheet import new_sheet

    served = reply.solutions[reply.featured].ground
    return partial(new_sheet, briefed_scene(reply, reply.featured, chosen), served.map if served else None)


def _write(folder: Path, figures: _Figures) -> None:
    from sweep.api.figures import write_figures

    if figures:
        write_figures(folder, "orbit", figures)
