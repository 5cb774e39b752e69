"""The frozen eccentricity over inclination and altitude."""

from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from sweep.maps.drawing import cells, styles
from sweep.maps.drawing.canvas import Canvas, sort_out
from sweep.maps.drawing.cells import Mesh
from sweep.maps.drawing.overlays import circular_sun_line, frozen_and_sun_synchronous, stars
from sweep.maps.slicing.view import View

_FEW = 0.02  # of the cells
_SIDES = {"ω = 90°": "..", "ω = 270°": "--", "two orbits: ω = 90° and 270°": "++", "circular": "o"}  # patterns


class _Sheet(NamedTuple):
    """Each by [altitude, i]."""

    e: np.ndarray  # the least of the stable ones
    has_any: np.ndarray
    sides: np.ndarray  # where each of _SIDES holds, by [side, altitude, i]


def atlas(view: View) -> Figure:
    keep, mesh = ("altitude", "i", "root"), Mesh.of(view, "i", "altitude")
    tables = (view.take(f"frozen_{name}", *keep) for name in ("e", "argp", "stable"))
    shown, remarks = sort_out(view.labels, map(_sheet, *tables), _in_words)
    held = view.held_text("frozen_e", *keep)
    canvas = Canvas(view, "eccentricity of the stable frozen orbits", held, shown, remarks, subject="designs")
    if not shown:
        return canvas.done()

    scale = styles.rising(np.array([sheet.e for sheet in shown.values()]), share=98)._replace(cmap=styles.PALE)
    commonest = np.sum([sheet.sides for sheet in shown.values()], axis=(0, 2, 3)).argmax()  # it has no pattern
    canvas.key(list(_SIDES)[commonest], Patch(facecolor=scale.cmap(0.6)))
    for panel, (label, sheet) in zip(canvas.panels, shown.items(), strict=True):
        cells.colour(canvas, panel, mesh, sheet.e, scale)
        for k, (side, pattern) in enumerate(_SIDES.items()):
            cells.fill(
                canvas, panel, mesh, sheet.sides[k] & (k != commonest), styles.Fill("none", pattern, "black"), side
            )
        cells.fill(canvas, panel, mesh, np.isnan(sheet.e) & sheet.has_any, styles.UNSTABLE, "frozen, but unstable")
        cells.fill(canvas, panel, mesh, ~sheet.has_any, styles.NOTHING, "no frozen orbit clears the surface")
        cells.contours(panel, mesh, sheet.e, scale)
        circular_sun_line(canvas, panel, label, mesh)
        stars(canvas, panel, frozen_and_sun_synchronous(view, label, mesh))
    canvas.colour_bar(scale, "frozen eccentricity")
    canvas.note("Of several stable frozen orbits in a cell, the colour is that of the least eccentric.")
    return canvas.done()


def _sheet(e: np.ndarray, argp: np.ndarray, is_stable: np.ndarray) -> _Sheet:
    """From arrays by [altitude, i, root]."""
    north, south = ((is_stable & (argp == side)).any(axis=-1) for side in (90, 270))
    sides = np.stack([north & ~south, south & ~north, north & south, is_stable.any(axis=-1) & ~(north | south)])
    return _Sheet(np.fmin.reduce(np.where(is_stable, e, np.nan), axis=-1), np.isfinite(e).any(axis=-1), sides)


def _in_words(sheet: _Sheet) -> str:
    if np.isnan(sheet.e).all():
        return "no frozen orbit here is stable." if sheet.has_any.any() else "no frozen orbit clears the surface here."
    if np.mean(sheet.e > 0) > _FEW or np.mean(np.isnan(sheet.e)) > 3 * _FEW:
        return ""
    return "the circular orbit is frozen and stable" + (
        ", except near a critical inclination." if sheet.e.any() else "."
    )
