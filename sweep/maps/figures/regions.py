"""The frozen and sun-synchronous regions together."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.engine.result.stored_sets import set_summaries
from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.drawing.overlays import fine_mesh, smooth_rate
from sweep.maps.slicing.view import View

_FROZEN, _SUN_SYNC = styles.Fill("#A9D8F3"), styles.Fill("#FBD98C", "///", styles.ORANGE)
_APSE_LINES = {90: {"color": "black", "linestyle": "-."}, 270: {"color": styles.BLUE}}


class _Content(NamedTuple):
    """What one panel would show, by the names in its legend."""

    masks: dict[str, tuple[np.ndarray, styles.Fill]]
    lines: dict[str, tuple[Mesh, np.ndarray, dict[str, Any]]]  # each where its values are 0


def regions(view: View, y: str) -> Figure:
    """Over (i, y). Where the grid has ω = 90 and 270, both are shown."""
    result, mesh = view.result, Mesh.of(view, "i", y)
    mask = "frozen" if "frozen" in result else "sun_sync"
    apses: dict[int, dict[str, int]] = {0: {}}
    held = view.held_text(mask, "i", y)
    if "argp" in result.dims and "argp" not in view.chosen and {90, 270} <= set(result["argp"].values):
        apses = {int(w): {"argp": k} for k, w in enumerate(result["argp"].values) if w in (90, 270)}
        held = view.held_text(mask, "i", y, "argp") + f", ω = 90° and 270° (sun-synchronous: {view.value('argp'):g}°)"
    contents = (_content(view.with_sets([k]), mesh, apses) for k in view.sets)
    shown, remarks = sort_out(view.labels, contents, _if_empty)

    canvas = Canvas(
        view,
        "frozen and sun-synchronous regions",
        held,
        shown,
        remarks,
        subject="designs" if "frozen" in result else "rates",
    )
    for panel, content in zip(canvas.panels, shown.values(), strict=True):
        cells.frame(canvas, panel, mesh)
        for name, (where, look) in content.masks.items():
            cells.fill(canvas, panel, mesh, where, look, name)
        _underground(canvas, panel, mesh)
        for name, (fine, values, style) in content.lines.items():
            cells.level_line(canvas, panel, fine, values, 0, name, style)
    if "frozen" in result:
        _cautions(canvas)
    return canvas.done()


def _content(view: View, mesh: Mesh, apses: dict[int, dict[str, int]]) -> _Content:
    """For the view's one set. `apses` holds the index of each ω that is shown."""
    result, label, content = view.result, view.labels[0], _Content({}, {})
    if "frozen" in result:
        frozen = np.any([view.take("frozen", mesh.y, "i", **apse)[0] for apse in apses.values()], axis=0)
        content.masks["frozen cells"] = frozen, _FROZEN
    if "sun_sync" in result:
        content.masks["sun-synchronous cells"] = view.take("sun_sync", mesh.y, "i")[0], _SUN_SYNC
    for argp, apse in apses.items():
        if rates := smooth_rate(view, label, mesh, "argp_dot", **apse):
            name = "no drift of periapsis" + (f" at ω = {argp}°" if argp else "")
            content.lines[name] = *rates, styles.ZERO_LINE | _APSE_LINES.get(argp, {})
    if "year" in result.attrs and (rates := smooth_rate(view, label, mesh, "raan_dot")):
        content.lines["sun-synchronous"] = rates[0], rates[1] - 360 / result.attrs["year"], styles.SUN_LINE
    return content


def _if_empty(content: _Content) -> str:
    has_cells = any(where.any() for where, _ in content.masks.values())
    has_lines = any(mesh.is_dense and mesh.lines(values, 0) for mesh, values, _ in content.lines.values())
    return "" if has_cells or has_lines else "no orbit of this slice is frozen or sun-synchronous."


def _underground(canvas: Canvas, panel: Axes, mesh: Mesh) -> None:
    """With its true edge, which the lines run up to, and not that of the cells."""
    view, fine = canvas.view, fine_mesh(canvas.view, mesh) or mesh
    surface = view.result.attrs["surface_radius"]
    a, e = (view.value("a"), fine.ys) if mesh.y == "e" else (fine.ys + surface, view.value("e"))
    is_under = np.broadcast_to((a * (1 - e) < surface)[:, None], (len(fine.ys), len(fine.xs)))
    cells.fill(canvas, panel, fine, is_under, styles.UNDERGROUND, view.impact_text)
    if mesh.y == "e" and is_under.any() and not is_under.all():
        panel.set_ylim(top=min(1.15 * fine.ys[is_under[:, 0]][0], mesh.ys[-1]))


def _cautions(canvas: Canvas) -> None:
    result = canvas.view.result
    sets = [set_summaries(result.attrs)[label] for label in canvas.view.labels]
    if "argp" not in result.dims and any(each["has_odd_degrees"] for each in sets):
        canvas.caution(
            "secular condition only. With ω averaged out, odd degrees may still crash an orbit shown as frozen."
        )
    if "raan" in result.dims and any(each["turns"] for each in sets):
        canvas.note("The body turns under the node: with tesserals or a tide, the regions hold for that instant.")
