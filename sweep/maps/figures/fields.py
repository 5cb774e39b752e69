"""Any variable over one or two axes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.choosing.wording import PLAIN
from sweep.engine.families import FAMILY_OF, is_followed
from sweep.labels import quantity, short_name
from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, axis_label, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.drawing.overlays import smooth_rate, sun_line
from sweep.maps.slicing.cautions import Subject
from sweep.maps.slicing.view import PREFERRED, PRUNED_TEXT, View
from sweep.theory.watchers import WATCHED

_MOST_MARKS = 40  # along a curve
_ENDS_EARLY = "crashes or is lost within the span"


def pick_axes(view: View, variable: str, x: str | None = None, y: str | None = None) -> list[str]:
    """The axes that were asked for, and for the rest the most telling ones."""
    taken = [view.dim_of(name) for name in (x, y) if name]
    spare = iter(name for name in view.free_axes(variable) if view.dim_of(name) not in taken)
    if axes := [name for name in (x or next(spare, None), y or next(spare, None)) if name]:
        return axes
    if len(view.with_every_set().sets) > 1 and "harmonics" in view.result[variable].dims:
        return ["harmonics"]
    return [next(view.as_given(name) for name in PREFERRED if view.dim_of(name) in view.result[variable].dims)]


def for_axes(view: View, variable: str, axes: list[str]) -> tuple[View, list[str]]:
    """The view of the sets that a map along these axes shows, and a title for each array that it takes."""
    if "harmonics" not in view.result[variable].dims:
        return view.with_sets([view.lead]), [""]
    view = view.with_every_set() if "harmonics" in axes or len(axes) == 1 else view
    return view, [""] if "harmonics" in axes else view.labels


def any_variable(view: View, variable: str, x: str | None = None, y: str | None = None) -> Figure:
    """A panel for each set; or, along a single axis, a curve for each."""
    axes = pick_axes(view, variable, x, y)
    view, titles = for_axes(view, variable, axes)
    canvas = _curves(view, titles, variable, axes[0]) if len(axes) == 1 else _panels(view, titles, variable, *axes)
    note_of_watcher(canvas, variable)
    return canvas.done()


def note_of_watcher(canvas: Canvas, variable: str) -> None:
    if variable in WATCHED and WATCHED[variable].map_note:
        canvas.note(WATCHED[variable].map_note.format_map(canvas.view.result.attrs))


def _subject(variable: str) -> Subject:
    if is_followed(variable):
        return "fates"
    return "rates" if variable in FAMILY_OF and not FAMILY_OF[variable].solves_frozen else "designs"


def _heading(view: View, variable: str, *axes: str) -> str:
    name, about = str(view.result[variable].attrs.get("long_name", variable)), quantity(variable)
    days, do_vary = view.span(*axes)
    if is_followed(variable) and not (about.is_spanless or about.countdown or do_vary):
        return f"{name} in {days:g} days"
    return name


def _curves(view: View, titles: list[str], variable: str, x: str) -> Canvas:
    along, (days, do_vary) = view.axis(x), view.span(x)
    every = view.take(variable, x).astype(float)
    shown, remarks = sort_out(titles, every, _if_empty)
    held, ended = view.held_text(variable, x), _ends_early(view, variable, every, x)
    canvas = Canvas(view, _heading(view, variable, x), held, [""] if shown else [], remarks, subject=_subject(variable))
    for (label, values), style in zip(shown.items(), styles.curve_styles(len(shown)), strict=True):
        panel = canvas.panels[0]
        curve(canvas, panel, along, values, label, style)
        if quantity(variable).countdown:
            survives = "survives its span" if do_vary else f"survives {days:g} days"
            arrow = {"color": style["color"], "marker": "$↑$", "markersize": 9, "linestyle": ""}
            canvas.line(panel, along, np.where(np.isinf(values), days, np.nan), survives, **arrow)
        cross = {"color": "black", "marker": "x", "markersize": 9, "linestyle": ""}
        canvas.line(panel, along, np.where(ended[titles.index(label)], values, np.nan), _ENDS_EARLY, **cross)
        canvas.label(panel, x, variable)
    return canvas


def curve(canvas: Canvas, panel: Axes, along: np.ndarray, values: np.ndarray, label: str, style: dict) -> None:
    every = -(-len(along) // _MOST_MARKS)
    (line,) = panel.plot(along, np.where(np.isfinite(values), values, np.nan), markersize=4, markevery=every, **style)
    if label:
        canvas.key(label, line)
    panel.grid(True, alpha=0.3)


def _if_empty(values: np.ndarray) -> str:
    return "there is no value in this slice." if np.isnan(values).all() else ""


def _if_flat(values: np.ndarray, name: str) -> str:
    """Words for cells that are all alike."""
    finite = values[np.isfinite(values)]
    if finite.size > 1 and np.ptp(finite) <= 1e-12 * abs(finite).max():
        value = PLAIN.value(name, float(finite[0]), digits=6)
        return f"{PLAIN.name(name)} is {value} wherever it has a value in this slice."
    return _if_empty(values)


def _panels(view: View, titles: list[str], variable: str, x: str, y: str) -> Canvas:
    mesh, stored = Mesh.of(view, x, y), view.result[variable]
    every, (absent, reason) = view.take(variable, y, x), view.no_orbit(variable, y, x)
    ended = _ends_early(view, variable, every, y, x)
    pruned = view.pruned(variable, y, x)
    every, absent, ended = np.where(ended, np.nan, every) if ended.any() else every, absent | pruned, ended & ~pruned

    def remark(k: int) -> str:
        values = every[k]
        if absent[k].all():
            return f"every cell of this slice {'is pruned' if pruned[k].any() else f'has {reason}'}."
        if (ended[k] | absent[k]).all():
            return f"every orbit of this slice {_ENDS_EARLY}."
        if stored.dtype == bool:
            is_uniform = values.all() or not values.any()
            return (
                f"“{short_name(variable)}” is {str(values.any()).lower()} all through this slice." if is_uniform else ""
            )
        fallen = _fallen(variable, values)[~absent[k]]
        if fallen.any():
            return f"every orbit of this slice {quantity(variable).fall}." if fallen.all() else ""
        if quantity(variable).zero and not values[~absent[k]].any():
            return f"{quantity(variable).zero}, for any orbit of this slice."
        return "" if ended[k].any() else _if_flat(values, variable)

    shown, remarks = sort_out(titles, range(len(every)), remark)
    held = view.held_text(variable, x, y)
    canvas = Canvas(view, _heading(view, variable, x, y), held, shown, remarks, subject=_subject(variable))
    if stored.dtype == bool:
        for panel, k in zip(canvas.panels, shown.values(), strict=True):
            cells.frame(canvas, panel, mesh)
            cells.fill(canvas, panel, mesh, every[k], styles.YES, short_name(variable))
    elif shown:
        some = list(shown.values())
        values = dict(zip(shown, every[some].astype(float), strict=True))
        _colour(canvas, mesh, variable, values, (absent | ended)[some])
    for panel, k in zip(canvas.panels, shown.values(), strict=True):
        cells.fill(canvas, panel, mesh, ended[k], styles.FALLS, _ENDS_EARLY)
        cells.fill(canvas, panel, mesh, absent[k] & ~pruned[k], styles.UNDERGROUND, reason)
        cells.fill(canvas, panel, mesh, pruned[k], styles.NOTHING, PRUNED_TEXT)
    return canvas


def _ends_early(view: View, variable: str, values: np.ndarray, *axes: str) -> np.ndarray:
    """By [set, *axes], as its `values` are: where the variable is of a life that is cut short, and so would mislead."""
    if quantity(variable).is_of_a_life and "lifetime" in view.result:
        return np.isfinite(view.take("lifetime", *axes))
    return np.zeros(values.shape, bool)


def _fallen(variable: str, values: np.ndarray) -> np.ndarray:
    about = quantity(variable)
    return np.isclose(values, about.fallen_value, rtol=0, atol=0, equal_nan=True) & bool(about.fall)


def _colour(canvas: Canvas, mesh: Mesh, variable: str, shown: dict[str, np.ndarray], absent: np.ndarray) -> None:
    """`absent` says where each panel has no orbit."""
    every = np.array(list(shown.values()))
    has_both_signs = quantity(variable).is_signed and (every > 0).any() and (every < 0).any()
    scale = styles.about_zero(list(every)) if has_both_signs else styles.rising(every, share=99.5)
    scale = scale._replace(variable=variable)
    for panel, (label, values), no_orbit in zip(canvas.panels, shown.items(), absent, strict=True):
        fallen = _fallen(variable, values) & ~no_orbit
        cells.colour(canvas, panel, mesh, values, scale)
        cells.fill(
            canvas, panel, mesh, (values == 0) & bool(quantity(variable).zero), styles.SURVIVES, quantity(variable).zero
        )
        cells.fill(canvas, panel, mesh, fallen, styles.FALLS, quantity(variable).fall)
        cells.fill(canvas, panel, mesh, np.isnan(values) & ~fallen & ~no_orbit, styles.NOTHING, "no value")
        cells.contours(panel, mesh, np.where(fallen, np.nan, values), scale, but=0 if has_both_signs else np.nan)
        if mesh.is_wide and has_both_signs and (rates := smooth_rate(canvas.view, label, mesh, variable)):
            cells.level_line(
                canvas,
                panel,
                *rates,
                0,
                f"no {short_name(variable)}" if quantity(variable).short else f"{short_name(variable)} = 0",
                styles.ZERO_LINE,
            )
        if mesh.is_wide and variable in ("argp_dot", "raan_dot"):
            sun_line(canvas, panel, label, mesh)
    canvas.colour_bar(scale, axis_label(variable, canvas.view.result[variable].attrs))
