"""The overview of a grid that chooses: which cells will do, which is best, and what rules out each of the rest."""

from itertools import cycle, islice
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from sweep.choosing.cells import Cells
from sweep.choosing.shortlist import Decision
from sweep.choosing.wording import PLAIN
from sweep.labels import quantity
from sweep.maps.drawing import cells as drawing
from sweep.maps.drawing import styles
from sweep.maps.drawing.canvas import Canvas, axis_label
from sweep.maps.drawing.cells import Mesh
from sweep.maps.figures.fields import note_of_watcher
from sweep.maps.pictures import trade
from sweep.maps.slicing.choice_sheet import FITS, ChoiceSheet, axes_of, choice_sheet, reasons_of
from sweep.maps.slicing.view import View

_MOST_MARKS = 200  # of a trade-off
_BEST: dict[str, Any] = styles.STAR | {"markersize": 18, "color": styles.RED, "markeredgecolor": "white"}
_UNBEATEN: dict[str, Any] = {"linestyle": "", "marker": "o", "color": "white", "markeredgecolor": "black"}
_REFINED: dict[str, Any] = _UNBEATEN | {"marker": "D", "markersize": 5, "color": styles.ORANGE}
_OVER_THE_EDGE: dict[str, Any] = {"zorder": 4, "clip_on": False, "scalex": False, "scaley": False}


def choice_map(view: View) -> Figure:
    decision = view.decision
    cells, ranking, choice = decision.cells, decision.ranking, decision.cells.choice
    view = View(cells.result, {}, view.target).with_every_set()
    x, y = axes_of(view, cells)
    mesh, sheet = Mesh.of(view, x, y), choice_sheet(view, cells, x, y, decision.dropped)

    has_curve = len(choice.aims) > 1 and len(ranking.places) and view.target is None
    heading = PLAIN.aims(choice) or "the cells that meet every requirement"
    titles = [", ".join(cells.labels), *(["the trade-off"] if has_curve else [])]
    canvas = Canvas(view, heading, _behind_text(view, cells, x, y), titles, subject="a choice")
    _colour(canvas, cells, mesh, sheet)
    reasons, last = reasons_of(view, cells), (styles.NOTHING, styles.FALLS, styles.UNDERGROUND)
    fills = [*islice(cycle(styles.RULED_OUT), len(reasons) - len(last)), *last]
    for index, (reason, style) in enumerate(zip(reasons, fills, strict=True)):
        drawing.fill(canvas, canvas.panels[0], mesh, sheet.reason == index, style, reason)

    if not len(ranking.places):
        canvas.remark(decision.why_none(PLAIN))
    elif choice.aims or decision.findings:
        _mark_the_best(canvas, decision, mesh)
    found = decision.found_by_search(PLAIN)
    if decision.findings and "verified" in found:
        (canvas.remark if decision.findings.has_passed else canvas.caution)(found["verified"])
    if "refinement" in found:
        canvas.note(found["refinement"])
    for caution in decision.cautions(PLAIN):
        canvas.caution(caution)
    if has_curve:
        for label, handle in trade.trade_off(canvas.panels[1], decision.table, choice).items():
            canvas.key(label, handle)
    if choice.require:
        canvas.note(
            f"It requires {'; '.join(map(PLAIN.need, choice.require))}. A cell that fails several shows the first."
        )
    for name in choice.names:
        note_of_watcher(canvas, name)
    return canvas.done()


def _behind_text(view: View, cells: Cells, *drawn: str) -> str:
    """Of the axes that are not drawn: those that are held, and those over which the best is taken."""
    others = [dim for dim in cells.dims if dim not in map(view.dim_of, drawn)]
    held = [view.at_text(dim, 0) for dim in others if cells.result.sizes[dim] == 1 and dim != "harmonics"]
    varying = " and ".join(view.symbol(dim) for dim in others if cells.result.sizes[dim] > 1)
    return ", ".join([*held, *([f"each cell is the best over {varying}"] if varying else [])])


def _colour(canvas: Canvas, cells: Cells, mesh: Mesh, sheet: ChoiceSheet) -> None:
    panel, choice, fits = canvas.panels[0], cells.choice, sheet.reason == FITS
    if not (choice.aims and fits.any()):
        drawing.frame(canvas, panel, mesh)
        drawing.fill(canvas, panel, mesh, fits, styles.YES, "meets every requirement")
        return
    aim = choice.aims[0]
    values = sheet.best if aim in choice.minimize else -sheet.best
    scale = styles.rising(values)._replace(variable=aim)
    scale = scale._replace(cmap=scale.cmap.reversed()) if aim in choice.minimize else scale  # the best is brightest
    drawing.colour(canvas, panel, mesh, values, scale)
    endless = (styles.SURVIVES, "survives") if quantity(aim).countdown else (styles.FALLS, quantity(aim).fall or "inf")
    drawing.fill(canvas, panel, mesh, np.isinf(values), *endless)
    if not (choice.refine and choice.aims[1:]):  # or the marks of its trade-off would hide them
        drawing.write_cells(panel, mesh, values, scale)
    canvas.colour_bar(scale, _label(cells, aim), [panel])


def _label(cells: Cells, aim: str) -> str:
    values = cells.result[aim]
    return f"{PLAIN.name(aim)}, in days from 1970" if values.dtype.kind == "M" else axis_label(aim, values.attrs)


def _mark_the_best(canvas: Canvas, decision: Decision, mesh: Mesh) -> None:
    """A cell's mark stands a little above its middle, clear of the number there. Among refined rows, all are exact."""
    view, panel, cells, ranking = canvas.view, canvas.panels[0], decision.cells, decision.ranking
    positions = decision.positions_of(ranking.places[ranking.shortlisted(_MOST_MARKS)])
    is_refined, aims = (positions % 1).any(axis=1), cells.choice.aims
    at = dict(zip(cells.dims, positions.T, strict=True))
    columns, rows = (at[view.dim_of(name)] / view.step(view.dim_of(name)) for name in (mesh.x, mesh.y))
    if is_refined.any():
        xs, ys = np.interp(columns, np.arange(len(mesh.xs)), mesh.xs), np.interp(rows, np.arange(len(mesh.ys)), mesh.ys)
    else:
        xs, ys = drawing.beside_numbers(mesh, columns.astype(int), rows.astype(int))
    if len(aims) > 1:
        canvas.line(panel, xs[~is_refined], ys[~is_refined], trade.UNBEATEN, **_UNBEATEN, **_OVER_THE_EDGE)
    canvas.line(
        panel,
        xs[1:][is_refined[1:]],
        ys[1:][is_refined[1:]],
        trade.BETWEEN,
        **_REFINED,
        **_OVER_THE_EDGE,
    )
    name = f"the best for {PLAIN.name(aims[0])}" if aims else "the first"
    canvas.line(panel, xs[:1], ys[:1], f"{name}, refined" if is_refined[0] else name, **_BEST, **_OVER_THE_EDGE)
    if is_refined.any():
        canvas.note("A cell shows the orbit at its middle. So a refined orbit may lie in a cell that fails.")

    row = decision.row(0)
    numbers = {name: row[name] for name in cells.choice.names if name in decision.table.data_vars}
    parts = filter(None, map(PLAIN.amounts, (decision.where(0), numbers)))
    canvas.remark(f"The best{f' for {PLAIN.name(aims[0])}' if aims[1:] else ''}: {'; '.join(parts)}.")
