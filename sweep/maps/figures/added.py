"""What the terms that a set adds to an earlier one change in the rates."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.engine.result.stored_sets import extends
from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, axis_label, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.figures.fields import curve, pick_axes
from sweep.maps.slicing.view import View

_ROUND_OFF = 1e-12  # deg/day


def added_harmonics(view: View) -> Figure:
    """A row for each set but the first, and a column for each rate. One panel has room for the first rate alone."""
    variables = [name for name in ("argp_dot", "raan_dot") if name in view.result]
    if view.target is not None:
        variables = variables[:1]
    axes = [name for name in pick_axes(view.with_sets([view.lead]), variables[0]) if name != "harmonics"] or ["i"]
    shown, remarks = sort_out(*_changes(view, variables, axes), _if_the_same)
    columns = [k for k in range(len(variables)) if any(not _if_the_same(row[k]) for row in shown.values())]
    if shown:
        remarks += [f"No set changes {name} in this slice." for k, name in enumerate(variables) if k not in columns]

    held, titles = view.held_text(variables[0], *axes), [title for title in shown for _ in columns]
    canvas = Canvas(view, "what the added terms change", held, titles, remarks, columns=2 if len(columns) == 2 else 0)
    for place, k in enumerate(columns):
        panels = canvas.panels[place :: len(columns)]
        _column(canvas, dict(zip(panels, (row[k] for row in shown.values()), strict=True)), variables[k], axes)
    return canvas.done()


def _changes(view: View, variables: list[str], axes: list[str]) -> tuple[list[str], list[list[np.ndarray]]]:
    """For each set that is compared with an earlier one: a title, and the change in each variable."""
    later_sets = [k for k in view.sets if k > 0]
    if not later_sets:  # the view holds the first, which is compared with nothing: show the second against it
        later_sets = [1]
    titles, changes = [], []
    for later in later_sets:
        earlier = _compared_with(view, later)
        pair = view.with_sets([later, earlier])
        titles.append(f"{view.every_label[later]} minus {view.every_label[earlier]}")
        changes.append([np.subtract(*pair.take(name, *axes[::-1])) for name in variables])
    return titles, changes


def _column(canvas: Canvas, changes: dict[Axes, np.ndarray], variable: str, axes: list[str]) -> None:
    """The panels of one rate, which share a scale."""
    label = f"change in {variable} (deg/day)"
    scale = styles.about_zero([change for change in changes.values() if not _if_the_same(change)])
    for panel, change in changes.items():
        if words := _if_the_same(change):
            panel.text(0.5, 0.5, f"{variable}: {words}", ha="center")
            panel.set_axis_off()
        elif len(axes) == 1:
            curve(canvas, panel, canvas.view.axis(axes[0]), change, "", styles.curve_styles(1)[0])
            panel.set(xlabel=axis_label(axes[0]), ylabel=label)
        else:
            mesh = Mesh.of(canvas.view, *axes)
            cells.colour(canvas, panel, mesh, change, scale)
            cells.fill_underground(canvas, panel, mesh)
            cells.contours(panel, mesh, change, scale)
    if len(axes) == 2:
        canvas.colour_bar(scale, label, list(changes), below=len(changes) < len(canvas.panels))


def _compared_with(view: View, k: int) -> int:
    """The nearest earlier set that set k extends, as J2..J9 extends J2..J6. If it extends none, the first."""
    labels = view.every_label
    return next((j for j in reversed(range(k)) if extends(view.result.attrs, labels[k], labels[j])), 0)


def _if_the_same(changes: np.ndarray | list[np.ndarray]) -> str:
    return "" if (abs(np.array(changes)) > _ROUND_OFF).any() else "no change in this slice."
