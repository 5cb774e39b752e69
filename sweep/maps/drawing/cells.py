"""Drawing on a panel with two axes: coloured cells, filled cells, lines of one level, and labelled contours."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.ticker import LogLocator, MaxNLocator

from sweep.choosing.wording import percent_text
from sweep.labels import quantity
from sweep.maps.drawing.canvas import Canvas, number
from sweep.maps.drawing.styles import TAG, UNDERGROUND, Fill, Scale
from sweep.maps.slicing.view import View

_LEAST_FOR_LINES = 4  # values along each axis; between fewer, a line would be a guess
_LEAST_FOR_CONTOURS = 8  # values along each axis, for lines to agree with the cells that they cross
_MOST_WRITTEN = 16, 20  # cells across and up, for each to have its number in it
_MOST_TICKED = 16  # values of an axis, for each to have a tick
_SHORT = 20  # and for its end cells to be whole
_LABELS_OF_A_LEVEL = 3
_LABEL_ROOM = 0.55, 0.25  # inches across and up
_LABEL_ENDS = 0.45 * np.array([(-1, 0), (1, 0), (0, -1), (0, 1)])  # from its middle, in those rooms


class Mesh(NamedTuple):
    """Two axes by name, and their values. Arrays on it are by [y, x]."""

    x: str
    y: str
    xs: np.ndarray
    ys: np.ndarray

    @classmethod
    def of(cls, view: View, x: str, y: str) -> "Mesh":
        return cls(x, y, view.axis(x), view.axis(y))

    @property
    def edges(self) -> list[np.ndarray]:
        return [_edges(self.x, self.xs), _edges(self.y, self.ys)]

    @property
    def is_wide(self) -> bool:
        """Enough for a line that is worked out afresh to make sense among the cells."""
        return len(self.xs) >= _LEAST_FOR_LINES and not {"harmonics", "root"} & {self.x, self.y}

    @property
    def is_dense(self) -> bool:
        """Enough to draw lines from its own values."""
        return self.is_wide and len(self.ys) >= _LEAST_FOR_LINES

    @property
    def has_room_for_numbers(self) -> bool:
        return len(self.xs) <= _MOST_WRITTEN[0] and len(self.ys) <= _MOST_WRITTEN[1]

    def lines(self, values: np.ndarray, level: float) -> list[np.ndarray]:
        """Each by [point, (x, y)]."""
        lines = contour_generator(self.xs, self.ys, np.ma.masked_invalid(values)).lines(level)
        return [np.asarray(line) for line in lines]


def _edges(name: str, values: np.ndarray) -> np.ndarray:
    """Midway between the values. Along a short axis, the cells at the ends are as wide as the rest."""
    if len(values) == 1:
        return values + np.array([-0.5, 0.5])
    middles = (values[1:] + values[:-1]) / 2
    is_short = len(values) <= _SHORT or name in ("harmonics", "root")
    ends = 2 * values[[0, -1]] - middles[[0, -1]] if is_short else values[[0, -1]]
    return np.r_[ends[0], middles, ends[1]]


def frame(canvas: Canvas, panel: Axes, mesh: Mesh) -> None:
    across, up = mesh.edges
    panel.set(xlim=across[[0, -1]], ylim=up[[0, -1]])
    canvas.label(panel, mesh.x, mesh.y)
    for axis, name, values in ((panel.xaxis, mesh.x, mesh.xs), (panel.yaxis, mesh.y, mesh.ys)):
        if len(values) <= _MOST_TICKED // min(len(canvas.panels), 2) and not canvas.view.tick_labels(name):
            axis.set_ticks(values)


def colour(canvas: Canvas, panel: Axes, mesh: Mesh, values: np.ndarray, scale: Scale) -> None:
    panel.pcolormesh(*mesh.edges, np.ma.masked_invalid(values), cmap=scale.cmap, norm=scale.norm, rasterized=True)
    frame(canvas, panel, mesh)


def fill(canvas: Canvas, panel: Axes, mesh: Mesh, mask: np.ndarray, style: Fill, label: str) -> None:
    """As one shape, made of a rectangle for each run of cells along a row."""
    if not mask.any():
        return
    across, up = mesh.edges
    row, column = np.nonzero(np.diff(mask.astype(np.int8), prepend=0, append=0))  # each run's start, then its end
    left, right, bottom, top = across[column[::2]], across[column[1::2]], up[row[::2]], up[row[::2] + 1]
    corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)]).transpose(2, 0, 1)
    look: dict[str, Any] = style._asdict() | {"linewidth": 0}
    panel.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), label=f"_{label}", snap=False, **look))
    canvas.key(label, Patch(**look))


def fill_underground(canvas: Canvas, panel: Axes, mesh: Mesh) -> None:
    fill(canvas, panel, mesh, canvas.view.impact(mesh.y, mesh.x), UNDERGROUND, canvas.view.impact_text)


def level_line(
    canvas: Canvas, panel: Axes, mesh: Mesh, values: np.ndarray, level: float, label: str, style: dict[str, Any]
) -> None:
    """Drawn between the cells, so that a thin region is never lost."""
    if mesh.is_dense and (lines := mesh.lines(values, level)):
        points = np.vstack([np.vstack([line, [np.nan, np.nan]]) for line in lines])
        canvas.line(panel, points[:, 0], points[:, 1], label, scalex=False, scaley=False, **style)


def contours(panel: Axes, mesh: Mesh, values: np.ndarray, scale: Scale, unit: str = "", but: float = np.nan) -> None:
    """Labelled lines at round values of the scale, `but` one that has its own. On a coarse mesh, each cell's number."""
    finite = values[np.isfinite(values)]
    if not (finite.size and mesh.is_dense and min(values.shape) >= _LEAST_FOR_CONTOURS):
        write_cells(panel, mesh, values, scale)
        return
    low, high = np.clip(np.percentile(finite, [2, 98]), scale.norm.vmin, scale.norm.vmax)
    locator = LogLocator(subs=(1, 3)) if isinstance(scale.norm, LogNorm) else MaxNLocator(7, steps=[1, 2, 2.5, 5, 10])
    levels = np.asarray(locator.tick_values(max(low, high / 300) if isinstance(scale.norm, LogNorm) else low, high))
    for level in levels[(levels > low) & (levels < high) & ~np.isclose(levels, but, rtol=0, atol=1e-9 * (high - low))]:
        lines = mesh.lines(values, level)
        panel.add_collection(LineCollection(lines, colors="black", linewidths=0.5, alpha=0.6), autolim=False)
        text = percent_text(level, 6) if quantity(scale.variable).is_fraction else number(level) + unit
        _label_lines(panel, lines, text, partial(_has_value, mesh, values))


def write_cells(panel: Axes, mesh: Mesh, values: np.ndarray, scale: Scale) -> None:
    """Each cell's number, if there is room."""
    if mesh.has_room_for_numbers:
        across, up = ((edges[1:] + edges[:-1]) / 2 for edges in mesh.edges)
        for row, column in np.argwhere(np.isfinite(values)):
            value = values[row, column]
            text = (
                percent_text(value, 3)
                if quantity(scale.variable).is_fraction
                else f"{value:z.{5 if abs(value) >= 1e4 else 4}g}"
            )
            _tag(panel, (across[column], up[row]), text.replace("-", "−"))


def beside_numbers(mesh: Mesh, columns: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where to mark these cells."""
    if not mesh.has_room_for_numbers:
        return mesh.xs[columns], mesh.ys[rows]
    across, up = mesh.edges
    lift = min(0.35, 0.04 * (len(up) - 1))  # of a cell's height, from its middle
    return (across[columns] + across[columns + 1]) / 2, (0.5 - lift) * up[rows] + (0.5 + lift) * up[rows + 1]


def _label_lines(
    panel: Axes, lines: list[np.ndarray], text: str, has_value: Callable[[np.ndarray], np.ndarray]
) -> None:
    """The longest lines get a label each, as near their middles as is clear of edges, blank cells and other labels."""
    corner, extent = panel.viewLim.min, panel.viewLim.size
    inches = np.array(panel.bbox.size) / panel.figure.dpi
    in_rooms = inches / extent / _LABEL_ROOM  # from data to units of the room that a label needs
    lengths = [np.hypot(*(np.diff(line, axis=0) * inches / extent).T).sum() for line in lines]
    for k in np.argsort(lengths)[::-1][:_LABELS_OF_A_LEVEL]:
        places = lines[k][np.argsort(abs(np.linspace(-1, 1, len(lines[k]))))]
        is_clear = (np.minimum(places - corner, corner + extent - places) * in_rooms > 0.5).all(axis=1)
        for aside in _LABEL_ENDS:
            is_clear &= has_value(places + aside / in_rooms)
        for other in panel.texts:
            is_clear &= _is_clear_of(other, places, in_rooms)
        if lengths[k] > 0.5 and is_clear.any():
            _tag(panel, places[is_clear.argmax()], text)


def _has_value(mesh: Mesh, values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """`places` are by [place, (x, y)]."""
    columns, rows = (edges[1:-1].searchsorted(along) for edges, along in zip(mesh.edges, places.T, strict=True))
    return np.isfinite(values[rows, columns])


def _is_clear_of(label: Text, places: np.ndarray, in_rooms: np.ndarray) -> np.ndarray:
    if not isinstance(label, Annotation):
        return (abs(places - label.get_position()) * in_rooms > 1).any(axis=1)
    assert label.axes
    box = label.get_window_extent().transformed(label.axes.transData.inverted())  # with its arrow
    return (np.maximum(box.min - places, places - box.max) * in_rooms > 0.7).any(axis=1)


def _tag(panel: Axes, place: Any, text: str) -> None:
    panel.text(place[0], place[1], text, ha="center", va="center", fontsize=8, bbox=TAG, in_layout=False, clip_on=True)
