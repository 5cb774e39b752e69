"""Critical and sun-synchronous inclinations."""

import numpy as np
from matplotlib.figure import Figure

from sweep.engine.apsides import PAIR
from sweep.inputs.quantities import labels
from sweep.maps.branches import branches
from sweep.maps.canvas import BLUE, GREY, PINK, Canvas, axis_label
from sweep.maps.view import View

_NONE = "#F7E3C0"
_EQUATORIAL = 3  # degrees; odd degrees swing the node of a nearly equatorial orbit at almost any rate


def roots(view: View, variable: str) -> Figure:
    """Every root against Ω; or, if the grid does not vary Ω, against altitude."""
    x = view.free_axes(variable, ("raan", "altitude", "e", *PAIR[::-1], "argp"))[0]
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
    """The sun-synchronous inclination nearest to polar, over (altitude, e)."""
    axes = ("altitude", "e")
    canvas = Canvas(view, "sun-synchronous inclination", view.held_text("sun_sync_i", *axes, "root"))
    impact = view.impact("e", "altitude")
    for panel, table in zip(canvas.panels, view.take("sun_sync_i", "e", "altitude", "root"), strict=True):
        from_polar = np.nan_to_num(abs(table - 90), nan=90)
        values = np.take_along_axis(table, from_polar.argmin(axis=-1)[..., None], -1)[..., 0]
        equatorial = abs(values - 90) > 90 - _EQUATORIAL
        shown = np.where(equatorial, np.nan, values)
        low, high = (90, 180) if np.isnan(shown).all() else (None, None)
        canvas.colour(panel, *axes, shown, axis_label("sun_sync_i"), cmap="viridis", vmin=low, vmax=high)
        canvas.shade(panel, *axes, equatorial, PINK, f"only within {_EQUATORIAL}° of the equator")
        canvas.shade(panel, *axes, np.isnan(values) & ~impact, _NONE, "none exists")
        canvas.shade(panel, *axes, impact, GREY, view.impact_text)
    canvas.note("Where there are several, the one nearest to 90° is shown.")
    return canvas.done()
