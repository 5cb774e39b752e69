"""How low the frozen orbits really go, once their starts are tuned."""

import numpy as np
from matplotlib.figure import Figure

from sweep.maps.canvas import GREY, RED, Canvas
from sweep.maps.view import View


def lowest(view: View) -> Figure:
    """The lowest mean periapsis over (i, altitude), of the root that keeps highest."""
    keep, days = ("altitude", "i", "root"), view.result.attrs["solve_days"]
    heading = f"lowest periapsis of tuned frozen orbits in {days:g} days"
    canvas = Canvas(view, heading, view.held_text("tuned_min_altitude", *keep), is_dated=True)
    best = np.fmax.reduce(view.take("tuned_min_altitude", *keep), axis=-1)
    failed = np.logical_or.reduce(view.take("tuned_failed", *keep), axis=-1)
    for panel, cells, not_tuned in zip(canvas.panels, best, failed, strict=True):
        canvas.colour(panel, "i", "altitude", cells, "lowest mean periapsis altitude (km)", cmap="viridis", vmin=0)
        canvas.shade(panel, "i", "altitude", np.isnan(cells) & ~not_tuned, GREY, "no stable frozen orbit")
        canvas.shade(panel, "i", "altitude", cells == 0, RED, "crashes, even when tuned")
        canvas.shade(panel, "i", "altitude", np.isnan(cells) & not_tuned, "black", "could not be tuned")
    canvas.note("Of several frozen orbits in a cell, the one that keeps highest is shown.")
    peak = view.result.attrs.get("highest_peak", 0)
    if grazing := np.count_nonzero((best > 0) & (best < peak)):
        canvas.note(f"Caution: {grazing} of these survivors come below {peak:g} km, the height of the mountains.")
    return canvas.done()
