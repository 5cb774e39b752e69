"""Revisit against altitude, with the repeat cycles marked, over the fuel that each altitude takes."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.maps.drawing import styles
from sweep.maps.drawing.canvas import Canvas
from sweep.maps.figures.fields import curve, note_of_watcher
from sweep.maps.slicing.view import View
from sweep.theory.rates import ground_track
from sweep.theory.rates.averaged import at_points

_MOST_CURVES = 5
_MOST_CYCLES, _LONGEST_CYCLE = 16, 30  # the shortest that are marked; and their nodal days
_MARK = {"color": "#777777", "linewidth": 0.7, "linestyle": ":", "zorder": 1}


def revisit(view: View) -> Figure:
    """With a curve for some of the values of a number of the area, if one is an axis."""
    view, x = view.with_sets([view.lead]), view.as_given("a")
    sensor = [name for name in view.free_axes("revisit_max") if name.startswith("area_")][:1]
    variables = [name for name in ("revisit_max", "hold_dv") if name in view.result]
    days, _ = view.span(x)
    held = view.held_text("revisit_max", x, *sensor)
    titles = [view.labels[0], "the fuel"][: len(variables)] if view.target is None else [""]
    canvas = Canvas(view, f"revisit in {days:g} days", held, titles, subject="fates")
    along, lasts = view.axis(x), np.isinf(view.take("lifetime", x)[0])
    gaps = view.take("revisit_max", *sensor, x)[0].reshape(-1, len(along))

    some = np.unique(np.linspace(0, len(gaps) - 1, _MOST_CURVES).round().astype(int)).tolist()
    panel = canvas.panels[0]
    for k, style in zip(some, styles.curve_styles(len(some)), strict=True):
        label = view.at_text(sensor[0], k * view.step(sensor[0])) if sensor else ""
        curve(
            canvas, panel, along, np.where(lasts, gaps[k] / 24, np.nan), label, style | {"marker": "", "linestyle": "-"}
        )
    panel.axhline(days, color="black", linewidth=0.8)
    panel.set_yscale("log")
    panel.yaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in "235" else "")
    canvas.label(panel, x, "revisit_max")
    panel.set_ylabel("longest gap at any place (days)")
    _mark_cycles(canvas, panel, x)
    canvas.note("At the black line, some place is never seen. An orbit that ends within the span is left out.")
    for panel in canvas.panels[1:]:
        curve(canvas, panel, along, view.take("hold_dv", x)[0], "", {"color": "black"})
        canvas.label(panel, x, "hold_dv")
        panel.set_ylim(bottom=0)
        panel.sharex(canvas.panels[0])
    for variable in variables:
        note_of_watcher(canvas, variable)
    return canvas.done()


def _mark_cycles(canvas: Canvas, panel: Axes, x: str) -> None:
    view = canvas.view
    e, i = (
        view.take(f"start_{name}", x)[0] if name not in view.result.coords else view.value(name) for name in ("e", "i")
    )
    model = view.averaged_model(view.labels[0])
    revs = ground_track.revs_per_day(model, at_points(model, view.axis("a"), e, i, names=ground_track.NEEDS))
    order = np.argsort(revs)[: np.isfinite(revs).sum()]
    for cycle in _short_cycles(revs[order[0]], revs[order[-1]]) if len(order) > 1 else ():
        place = float(np.interp(float(cycle), revs[order], view.axis(x)[order]))
        canvas.key("the track repeats: revolutions / days", panel.axvline(place, **_MARK))  # type: ignore[arg-type]
        label = f"{cycle.numerator}/{cycle.denominator}"
        panel.text(place, 0.01, label, transform=panel.get_xaxis_transform(), rotation=90, size=8, ha="right")


def _short_cycles(low: float, high: float) -> set[Fraction]:
    """Between these revolutions a day: all up to some length, so that they are not too many."""
    found: set[Fraction] = set()
    for days in range(1, _LONGEST_CYCLE + 1):
        first, last = int(np.ceil(low * days)), int(high * days)
        more = found | {Fraction(revs, days) for revs in range(first, min(last, first + _MOST_CYCLES) + 1)}
        if len(more) > _MOST_CYCLES:
            break
        found = more
    return found
