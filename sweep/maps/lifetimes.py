"""Lifetime maps, with the frozen families laid over them."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from sweep.engine.describe import node_averaged_model
from sweep.maps.branches import branches
from sweep.maps.canvas import GREY, SKY, Canvas
from sweep.maps.fields import any_variable, pick_axes
from sweep.maps.view import View
from sweep.theory.solvers.inclinations import frozen_inclinations, nearer_apse

_ESCAPES = "#7b3294"


def lifetime(view: View, x: str | None = None, y: str | None = None, variable: str = "lifetime") -> Figure:
    axes = pick_axes(view, variable, x, y)
    if len(axes) == 1:
        return any_variable(view, variable, *axes)
    x, y = axes
    days = view.result.attrs["solve_days"]
    heading = "days until impact" + " on the terrain" * (variable == "terrain_lifetime")
    heading += ", in flight" * (view.result.attrs.get("solve_method") == "flight")
    canvas = Canvas(view, heading, view.held_text(variable, x, y), is_dated=True)
    values = view.take(variable, y, x)
    escaped = view.take("escaped", y, x) if "escaped" in view.result else None
    shortest = np.clip(np.nanmin(values, initial=days), days / 300, days / 3)
    for panel, label, cells in zip(canvas.panels, view.labels, values, strict=True):
        shown = np.maximum(cells, shortest)
        canvas.colour(panel, x, y, shown, "lifetime (days)", cmap="YlOrBr_r", norm=LogNorm(shortest, days))
        scale = canvas.figure.axes[-1].yaxis
        scale.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=StrMethodFormatter("{x:g}"))
        scale.set_minor_formatter(NullFormatter())
        canvas.shade(panel, x, y, np.isinf(cells), SKY, f"survives {days:g} days")
        if escaped is not None:
            canvas.shade(panel, x, y, escaped[view.labels.index(label)], _ESCAPES, "escapes")
        canvas.shade(panel, x, y, view.impact(y, x), GREY, view.impact_text)
        if x == "i" and y in ("altitude", "a", "raan") and not view.is_paired:
            _frozen_families(canvas, panel, label, y)
    peak = view.result.attrs.get("highest_peak", 0)
    lowest = view.take("min_altitude", y, x) if "min_altitude" in view.result else np.inf
    if variable == "lifetime" and (grazing := np.count_nonzero(np.isinf(values) & (lowest < peak))):
        canvas.note(f"Caution: {grazing} of these survivors come below {peak:g} km, the height of the mountains.")
    return canvas.done()


terrain_lifetime = partial(lifetime, variable="terrain_lifetime")


def _frozen_families(canvas: Canvas, panel: Axes, label: str, y: str) -> None:
    """The inclinations at which the slice's eccentricity is frozen, with the node averaged out."""
    view = canvas.view
    e, argp = view.value("e"), nearer_apse(view.value("argp"))
    heights = np.linspace(view.axis(y)[0], view.axis(y)[-1], 60)
    model = node_averaged_model(view.result.attrs, label)
    a = {"a": heights, "altitude": heights + model.surface, "raan": np.full(60, view.value("a"))}[y]
    along, i, _ = branches(heights, frozen_inclinations(model, a, np.array([e]), np.array([argp]))[:, 0, 0], 5)
    limits = {"xlim": panel.get_xlim(), "ylim": panel.get_ylim()}
    name = f"frozen at e = {e:g}" + (f", ω = {argp:g}°" if e else "")
    outline = [withStroke(linewidth=2.6, foreground="white")]
    canvas.line(panel, i, along, name, color="black", linewidth=1.1, path_effects=outline)
    panel.set(**limits)
