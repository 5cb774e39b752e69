"""The frozen and sun-synchronous regions together."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sweep.engine.describe import set_summaries
from sweep.maps.canvas import BLUE, GREY, RED, SKY, ZERO_LINE, Canvas
from sweep.maps.fields import sun_lines
from sweep.maps.view import View

_PALE_GREEN = "#9FDCC8"


def regions(view: View, y: str) -> Figure:
    """Over (i, y). Where the grid has ω = 90 and 270, both are shown."""
    result = view.result
    mask = "frozen" if "frozen" in result else "sun_sync"
    apses: dict[str, dict[str, int]] = {"": {}}
    held = view.held_text(mask, "i", y)
    if "argp" in result.dims and "argp" not in view.chosen and {90, 270} <= set(result["argp"].values):
        apses = {f" at ω = {w:g}°": {"argp": k} for k, w in enumerate(result["argp"].values) if w in (90, 270)}
        held = view.held_text(mask, "i", y, "argp") + f", ω = 90° and 270° (sun-synchronous: {view.value('argp'):g}°)"
    canvas = Canvas(view, "frozen and sun-synchronous regions", held)
    for panel in canvas.panels:
        canvas.shade(panel, "i", y, view.impact(y, "i"), GREY, view.impact_text)
        canvas.label(panel, "i", y)
        panel.set(xlim=view.axis("i")[[0, -1]], ylim=view.axis(y)[[0, -1]])
    if "sun_sync" in result:
        for panel, cells in zip(canvas.panels, view.take("sun_sync", y, "i"), strict=True):
            canvas.shade(panel, "i", y, cells, _PALE_GREEN, "sun-synchronous cells")
    if "frozen" in result:
        frozen = np.any([view.take("frozen", y, "i", **apse) for apse in apses.values()], axis=0)
        for panel, cells in zip(canvas.panels, frozen, strict=True):
            canvas.shade(panel, "i", y, cells, SKY, "frozen cells")
        _cautions(canvas)
    if "argp_dot" in result:
        styles: Any = ({"color": RED, "linewidth": 1.6}, {"color": BLUE}) if len(apses) == 2 else ({},)
        for (where, apse), style in zip(apses.items(), styles, strict=True):
            for panel, values in zip(canvas.panels, view.take("argp_dot", y, "i", **apse), strict=True):
                canvas.contour(panel, "i", y, values, 0, f"argp_dot = 0{where}", **ZERO_LINE | style)
    sun_lines(canvas, "i", y)
    return canvas.done()


def _cautions(canvas: Canvas) -> None:
    result = canvas.view.result
    sets = [set_summaries(result.attrs)[label] for label in canvas.view.labels]
    if "argp" not in result.dims and any(each["has_odd_degrees"] for each in sets):
        canvas.note(
            "Secular condition only: with ω averaged out, odd degrees may still crash an orbit shown as frozen."
        )
    if "raan" in result.dims and any(each["turns"] for each in sets):
        canvas.note("The body turns under the node: with tesserals or a tide, the regions hold for that instant.")
