"""Any variable over one or two axes, and what each added harmonic changes."""

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.engine.variables import evolves
from sweep.gravity.harmonics import terms_of
from sweep.maps.canvas import GREY, RED, SET_COLOURS, SUN_LINE, ZERO_LINE, Canvas, about_zero, axis_label
from sweep.maps.view import View, dim_of

_SIGNED = ("argp_dot", "raan_dot", "e_dot", "i_dot")
_FALLS = {"min_clearance": "hits the terrain"} | dict.fromkeys(("keep_dv", "keep_min_altitude"), "falls between burns")


def any_variable(view: View, variable: str, x: str | None = None, y: str | None = None) -> Figure:
    """A panel for each set; or, along a single axis, a line for each."""
    axes = pick_axes(view, variable, x, y)
    heading, held = view.result[variable].attrs["long_name"], view.held_text(variable, *axes)
    if len(axes) == 1:
        canvas = Canvas(view, heading, held, [""], is_dated=evolves(variable))
        for label, values, colour in zip(view.labels, view.take(variable, *axes), cycle(SET_COLOURS)):
            _curve(canvas, canvas.panels[0], axes[0], values, label, colour)
        canvas.label(canvas.panels[0], axes[0], variable)
        if variable.endswith("lifetime"):
            canvas.note(f"Orbits that outlast {view.result.attrs['solve_days']:g} days are not drawn.")
        return canvas.done()
    x, y = axes
    canvas = Canvas(view, heading, held, is_dated=evolves(variable))
    for panel, values in zip(canvas.panels, view.take(variable, y, x).astype(float), strict=True):
        scale = about_zero(values) if variable in _SIGNED else {"cmap": "viridis"}
        canvas.colour(panel, x, y, values, axis_label(variable), **scale)
        if variable in _SIGNED:
            canvas.contour(panel, x, y, values, 0, f"{variable} = 0", **ZERO_LINE)
        if variable in _FALLS:
            fallen = np.isnan(values) if variable == "keep_dv" else values == 0
            canvas.shade(panel, x, y, fallen, RED, _FALLS[variable])
        if view.is_paired or "e" in view.result[variable].dims:
            canvas.shade(panel, x, y, view.impact(y, x), GREY, view.impact_text)
    if variable in ("argp_dot", "raan_dot"):
        sun_lines(canvas, x, y)
    if variable.startswith("keep_"):
        every = view.result.attrs["solve_keep_every"]
        canvas.note(f"An estimate for one simple policy: e and ω are put back every {every:.4g} days.")
    return canvas.done()


def pick_axes(view: View, variable: str, x: str | None, y: str | None) -> list[str]:
    """The axes that were asked for, and for the rest the most telling ones."""
    spare = [name for name in view.free_axes(variable) if dim_of(name) not in map(dim_of, (x or "", y or ""))]
    return [axis for name in (x, y) if (axis := name or (spare.pop(0) if spare else None))]


def sun_lines(canvas: Canvas, x: str, y: str) -> None:
    """The sun-synchronous line in each set's panel, if the result holds what that takes."""
    result = canvas.view.result
    if "raan_dot" in result and "year" in result.attrs:
        for panel, values in zip(canvas.panels, canvas.view.take("raan_dot", y, x), strict=True):
            canvas.contour(panel, x, y, values, 360 / result.attrs["year"], "sun-synchronous", **SUN_LINE)


def added_harmonics(view: View) -> Figure:
    """Each set less the latest one before it that it extends, or else less the first."""
    view = View(
        view.result, {str(k): str(view.result[k].values[at]) for k, at in view.chosen.items() if k != "harmonics"}
    )
    variables = [name for name in ("argp_dot", "raan_dot") if name in view.result]
    terms = [set(terms_of(label)) for label in view.labels]
    pairs = [(k, max((j for j in range(k) if terms[j] <= terms[k]), default=0)) for k in range(1, len(terms))]
    axes = pick_axes(view, variables[0], None, None)
    titles = [f"{view.labels[k]} minus {view.labels[j]}" for k, j in pairs for _ in variables]
    canvas = Canvas(view, "what the added terms change", view.held_text(variables[0], *axes), titles, len(variables))
    for column, variable in enumerate(variables):
        values, label = view.take(variable, *axes[::-1]), f"change in {variable} (deg/day)"
        for panel, (k, j) in zip(canvas.panels[column :: len(variables)], pairs, strict=True):
            change = values[k] - values[j]
            if len(axes) == 1:
                _curve(canvas, panel, axes[0], change, "change", SET_COLOURS[0])
                panel.set(xlabel=axis_label(axes[0]), ylabel=label)
            else:
                canvas.colour(panel, axes[0], axes[1], change, label, **about_zero(change))
                canvas.shade(panel, axes[0], axes[1], view.impact(*axes[::-1]), GREY, view.impact_text)
    return canvas.done()


def _curve(canvas: Canvas, panel: Axes, x: str, values: np.ndarray, label: str, colour: str) -> None:
    canvas.line(panel, canvas.view.axis(x), values, label, color=colour, marker="o" if len(values) < 40 else "")
    panel.grid(True, alpha=0.3)
