"""A few orbits in many sets, as a table. Their differences would not show in colour."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from sweep.maps.drawing.canvas import Canvas, axis_label
from sweep.maps.drawing.styles import user_text
from sweep.maps.slicing.view import View


def table(view: View, *variables: str) -> Figure:
    """A panel for each variable that the result has, with a row for each orbit and a column for each set."""
    view, names = view.with_every_set(), [name for name in variables if name in view.result]
    axes = view.free_axes(names[0])[::-1]
    held = view.held_text(names[0], *axes)
    canvas = Canvas(view, "each set, side by side", held, list(map(axis_label, names)), columns=1)
    for panel, name in zip(canvas.panels, names, strict=True):
        values = view.take(name, *axes)
        places = list(np.ndindex(values.shape[1:]))
        orbits = [", ".join(map(view.at_text, map(view.dim_of, axes), place)) for place in places]
        numbers = [[f"{value:z.7g}".replace("-", "−") for value in values[:, *place]] for place in places]
        rows = [["", *(user_text(label, 20) for label in view.labels)]]
        rows += [[orbit, *row] for orbit, row in zip(orbits, numbers, strict=True)]
        widths = [1.8] + [1] * len(view.labels)
        drawn = panel.table(rows, colWidths=widths, edges="horizontal", bbox=Bbox.unit())
        drawn.auto_set_font_size(False)
        for (row, _), cell in drawn.get_celld().items():
            cell.set_edgecolor("#BBBBBB")
            cell.get_text().set(parse_math=False, fontsize=10, weight="normal" if row else "bold")
        panel.set_axis_off()
    canvas.figure.set_size_inches(max(12, 3 + 1.7 * len(view.labels)), 0.8 + len(names) * (0.9 + 0.3 * len(orbits)))
    return canvas.done()
