"""Critical and sun-synchronous inclinations."""

import numpy as np
from matplotlib.figure import Figure

from sweep.maps.branches import branches
from sweep.maps.canvas import BLUE, GREY, IMPACT, Canvas, axis_label
from sweep.maps.view import View
from sweep.quantities import labels

_NONE = "#F7E3C0"


def roots(view: View, variable: str) -> Figure:
    """Every root against Ω; or, if the grid does not vary Ω, against altitude."""
    x = view.free_axes(variable, ("raan", "altitude", "e", "argp"))[0]
    canvas = Canvas(view, labels(variable)["long_name"], view.held_text(variable, x, "root"))
    along = view.axis(x)
    for panel, table in zip(canvas.panels, view.take(variable, x, "root"), strict=True):
        panel.plot(*branches(along, table, 15)[:2], color=BLUE, marker="o", markersize=4 if len(along) < 40 else 1)
        canvas.label(panel, x, variable)
        panel.grid(True, alpha=0.3)
        if len(along) > 1:
            panel.set_xlim(along[0] - 0.02 * np.ptp(along), along[-1] + 0.02 * np.ptp(along))
        if np.isnan(table).all():
            canvas.say(panel, "none exists in this slice")
            panel.set_ylim(0, 180)
    if "raan" in view.result.dims:
        canvas.note("Ω is from the prime meridian, and the body turns under the node: each value holds for an instant.")
    return canvas.done()


def sun_sync_over_size(view: View) -> Figure:
    """The lowest sun-synchronous inclination over (altitude, e)."""
    axes = ("altitude", "e")
    held = view.held_text("sun_sync_i", *axes, *([] if "root" in view.chosen else ["root"]))
    canvas = Canvas(view, "sun-synchronous inclination", held)
    impact, counts = view.impact(*axes[::-1]), view.take("sun_sync_count", *axes[::-1])
    for panel, values, count in zip(canvas.panels, view.take("sun_sync_i", *axes[::-1]), counts, strict=True):
        scale = {"vmin": 90, "vmax": 180} if np.isnan(values).all() else {}
        canvas.colour(panel, *axes, values, axis_label("sun_sync_i"), cmap="viridis", **scale)
        canvas.shade(panel, *axes, (count == 0) & ~impact, _NONE, "none exists")
        canvas.shade(panel, *axes, impact, GREY, IMPACT)
        canvas.contour(panel, *axes, count, 1.5, "edge of several roots", color="crimson", linewidth=1)
    if (counts > 1).any() and "root" not in view.chosen:
        canvas.note("Where there are several, the lowest is shown.")
    return canvas.done()
