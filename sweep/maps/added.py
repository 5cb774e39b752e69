"""What the terms that a set adds to an earlier one change in the rates."""

import numpy as np
from matplotlib.figure import Figure

from sweep.gravity.harmonics import terms_of
from sweep.maps import cells, styles
from sweep.maps.canvas import Canvas, axis_label, sort_out
from sweep.maps.cells import Mesh
from sweep.maps.fields import curve, pick_axes
from sweep.maps.view import View

_ROUND_OFF = 1e-12  # deg/day


def added_harmonics(view: View) -> Figure:
    """A row for each set but the first, and a column for each rate. One panel has room for the first rate alone."""
    variables = [name for name in ("argp_dot", "raan_dot") if name in view.result][: 2 if view.target is None else 1]
    axes = [name for name in pick_axes(view.with_sets([view.lead]), variables[0]) if name != "harmonics"] or ["i"]
    pairs = [(k, _compared_with(view.every_label, k)) for k in [k for k in view.sets if k] or [1]]
    titles = [f"{view.every_label[k]} minus {view.every_label[j]}" for k, j in pairs]
    changes = [[np.subtract(*view.with_sets(pair).take(name, *axes[::-1])) for name in variables] for pair in pairs]
    shown, remarks = sort_out(titles, changes, _if_the_same)

    held, titles = view.held_text(variables[0], *axes), [title for title in shown for _ in variables]
    canvas = Canvas(view, "what the added terms change", held, titles, remarks, columns=len(variables))
    for column, variable in enumerate(variables):
        panels, label = canvas.panels[column :: len(variables)], f"change in {variable} (deg/day)"
        each = [row[column] for row in shown.values()]
        if len(axes) == 1:
            for panel, change in zip(panels, each, strict=True):
                curve(canvas, panel, view.axis(axes[0]), change, "", styles.curve_styles(1)[0])
                panel.set(xlabel=axis_label(axes[0]), ylabel=label)
            continue
        mesh, scale = Mesh.of(view, *axes), styles.about_zero(each)
        for panel, change in zip(panels, each, strict=True):
            cells.colour(canvas, panel, mesh, change, scale)
            cells.fill_underground(canvas, panel, mesh)
            cells.contours(panel, mesh, change, scale)
        canvas.colour_bar(scale, label, panels, below=len(variables) > 1)
    return canvas.done()


def _compared_with(labels: list[str], k: int) -> int:
    """The nearest earlier set that set k extends, as J2+J4+J6 extends J2+J4. If it extends none, the first."""
    return max((j for j in range(k) if {*terms_of(labels[j])} <= {*terms_of(labels[k])}), default=0)


def _if_the_same(changes: list[np.ndarray]) -> str:
    return "" if (abs(np.array(changes)) > _ROUND_OFF).any() else "no change in this slice."
