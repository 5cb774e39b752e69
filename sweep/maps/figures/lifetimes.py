"""Lifetime maps, with the frozen families laid over them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.labels import quantity
from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.drawing.overlays import circular_sun_line, fine_mesh, rate_on
from sweep.maps.figures.fields import any_variable, for_axes, pick_axes
from sweep.maps.slicing.view import View
from sweep.theory.solvers.inclinations import nearer_apse


def lifetime(view: View, variable: str, x: str | None = None, y: str | None = None) -> Figure:
    axes = pick_axes(view, variable, x, y)
    if len(axes) == 1:
        return any_variable(view, variable, *axes)
    (view, titles), mesh = for_axes(view, variable, axes), Mesh.of(view, *axes)
    days, every = view.result.attrs["solve_days"], view.take(variable, mesh.y, mesh.x)
    escaped = view.take("escaped", mesh.y, mesh.x) if "escaped" in view.result else np.zeros(every.shape, bool)

    def remark(values: np.ndarray) -> str:
        if np.isnan(values).all():
            return f"every cell of this slice has {view.impact_text}."
        return "" if np.isfinite(values).any() else f"every orbit of this slice survives {days:g} days."

    shown, remarks = sort_out(titles, every, remark)
    heading = quantity(variable).countdown + ", in flight" * (view.result.attrs.get("solve_method") == "flight")
    canvas = Canvas(view, heading, view.held_text(variable, *axes), shown, remarks, is_dated=True)
    scale = styles.of_lifetimes(every, days)
    for panel, (label, values) in zip(canvas.panels, shown.items(), strict=True):
        cells.colour(canvas, panel, mesh, values, scale)
        cells.fill(canvas, panel, mesh, np.isinf(values), styles.SURVIVES, f"survives {days:g} days")
        cells.fill(canvas, panel, mesh, escaped[titles.index(label)], styles.DOUBTFUL, "escapes")
        cells.fill_underground(canvas, panel, mesh)
        cells.contours(panel, mesh, values, scale, " d")
        if mesh.x == "i" and mesh.y in ("altitude", "a", "raan"):
            _frozen_families(canvas, panel, label, mesh)
        if axes == ["i", "altitude"]:
            circular_sun_line(canvas, panel, label, mesh)
    canvas.colour_bar(scale, "lifetime (days)")
    if variable == "lifetime" and "min_altitude" in view.result:
        caution_of_mountains(canvas, view.take("min_altitude", mesh.y, mesh.x)[np.isinf(every)])
    return canvas.done()


def caution_of_mountains(canvas: Canvas, lowest: np.ndarray) -> None:
    """`lowest` is the lowest periapsis altitude of each survivor."""
    peak = canvas.view.result.attrs.get("highest_peak", 0)
    if grazing := np.count_nonzero(lowest < peak):
        canvas.caution(f"{grazing} of these survivors come below {peak:g} km, the height of the mountains.")


def _frozen_families(canvas: Canvas, panel: Axes, label: str, mesh: Mesh) -> None:
    """The inclinations at which the slice's eccentricity is frozen, with the node averaged out."""
    view, model = canvas.view, canvas.view.averaged_model(label)
    if fine := fine_mesh(view, mesh):
        e, argp = view.value("e"), nearer_apse(view.value("argp"))
        if mesh.y == "raan":
            at_one_a = fine._replace(y="a", ys=np.array([view.value("a")]))
            rates = rate_on(view, model, at_one_a, "argp_dot", raan=None, argp=argp).repeat(len(fine.ys), axis=0)
        else:
            rates = rate_on(view, model, fine, "argp_dot", raan=None, argp=argp)
        name = f"frozen at e = {e:g}" + (f", ω = {argp:g}°" if e else "")
        cells.level_line(canvas, panel, fine, rates, 0, name, styles.FROZEN_LINE)
