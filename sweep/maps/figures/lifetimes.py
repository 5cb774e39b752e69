"""Lifetime maps, with the frozen families laid over them."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.labels import quantity
from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.drawing.overlays import circular_sun_line, fine_mesh, rate_on
from sweep.maps.figures.fields import any_variable, for_axes, note_of_watcher, pick_axes
from sweep.maps.slicing.view import PRUNED_TEXT, View
from sweep.theory.solvers.inclinations import nearer_apse
from sweep.theory.watchers.needs import AIR_ERROR


class _Unit(NamedTuple):
    name: str
    days: float


_DAYS, _YEARS = _Unit("days", 1.0), _Unit("years", 365.25)
_RULES = {5: "black", 25: styles.BLUE}  # years within which a spacecraft must be down: the FCC's and ESA's; the IADC's


def lifetime(view: View, variable: str, x: str | None = None, y: str | None = None) -> Figure:
    axes = pick_axes(view, variable, x, y)
    if len(axes) == 1:
        return any_variable(view, variable, *axes)
    (view, titles), mesh = for_axes(view, variable, axes), Mesh.of(view, *axes)
    (days, do_vary), every = view.span(*axes), view.take(variable, mesh.y, mesh.x)
    escaped = view.take("escaped", mesh.y, mesh.x) if "escaped" in view.result else np.zeros(every.shape, bool)

    (absent, reason), pruned = view.no_orbit(variable, mesh.y, mesh.x), view.pruned(variable, mesh.y, mesh.x)

    has_drag = "atmosphere" in view.result.attrs
    unit = _YEARS if has_drag and days > 3 * _YEARS.days else _DAYS
    span, every = "its span" if do_vary else f"{days / unit.days:g} {unit.name}", every / unit.days

    def remark(values: np.ndarray) -> str:
        if np.isnan(values).all():
            return f"every cell of this slice {'is pruned' if pruned.any() else f'has {reason}'}."
        return "" if np.isfinite(values).any() else f"every orbit of this slice survives {span}."

    shown, remarks = sort_out(titles, every, remark)
    heading = quantity(variable).countdown
    if view.result.attrs.get("solve_method") == "flight":
        heading += ", in flight"
    heading = heading.replace("days", unit.name).replace("impact", "re-entry" if has_drag else "impact")
    canvas = Canvas(view, heading, view.held_text(variable, *axes), shown, remarks, subject="fates")
    scale = styles.of_lifetimes(every, days / unit.days)
    for panel, (label, values) in zip(canvas.panels, shown.items(), strict=True):
        cells.colour(canvas, panel, mesh, values, scale)
        cells.fill(canvas, panel, mesh, np.isinf(values), styles.SURVIVES, f"survives {span}")
        cells.fill(canvas, panel, mesh, escaped[titles.index(label)], styles.DOUBTFUL, "escapes")
        cells.fill(canvas, panel, mesh, (absent & ~pruned)[titles.index(label)], styles.UNDERGROUND, reason)
        cells.fill(canvas, panel, mesh, pruned[titles.index(label)], styles.NOTHING, PRUNED_TEXT)
        if unit is _YEARS:
            _disposal_rules(canvas, panel, label, mesh, variable)
        if unit is _DAYS or not mesh.is_dense:
            cells.contours(panel, mesh, values, scale, " d")
        if mesh.x == "i" and mesh.y in ("altitude", "a", "raan") and "e" in view.result.dims:
            _frozen_families(canvas, panel, label, mesh)
        if axes == ["i", "altitude"]:
            circular_sun_line(canvas, panel, label, mesh)
    canvas.colour_bar(scale, f"lifetime ({unit.name})")
    note_of_watcher(canvas, variable)
    if has_drag:
        _note_the_air(canvas, variable)
    if variable == "lifetime" and "min_altitude" in view.result:
        caution_of_mountains(canvas, view.take("min_altitude", mesh.y, mesh.x)[np.isinf(every)])
    return canvas.done()


def _disposal_rules(canvas: Canvas, panel: Axes, label: str, mesh: Mesh, variable: str) -> None:
    """Where an orbit lasts just as long as each rule allows; and the same at the latest, if the result has that."""
    view = canvas.view.of_one_set(label) if label else canvas.view
    longest, _ = view.span(mesh.x, mesh.y)
    ends = {variable: ("", "-")}
    if variable == "lifetime" and "lifetime_latest" in view.result:
        ends["lifetime_latest"] = (" at the latest", "--")
    for name, (words, dashes) in ends.items():
        days = np.clip(view.take(name, mesh.y, mesh.x)[0], 1e-3, longest * (1 + 1e-9))  # a survivor lasts at least so
        for years, colour in _RULES.items():
            style = styles.FROZEN_LINE | {"color": colour, "linestyle": dashes, "linewidth": 1.8}
            level = np.log(years * _YEARS.days)
            cells.level_line(canvas, panel, mesh, np.log(days), level, f"{years} years{words}", style)


def _note_the_air(canvas: Canvas, variable: str) -> None:
    about = canvas.view.result.attrs
    weather = f" The weather is {about['weather']}." if "weather" in about and variable == "lifetime" else ""
    cd = f", with cd = {about['cd']:g}" if "cd" in about else ""
    canvas.note(
        f"The air is {about['atmosphere']}{cd}.{weather} The latest end is in air that is "
        f"{AIR_ERROR:.0%} thinner, and in the low solar cycle; the earliest, in air as much thicker, and the high one."
    )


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
