"""What all figures share: panels, titles, colours, legends and saving."""

import re
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from sweep.engine.describe import cautions_of
from sweep.errors import quoted
from sweep.inputs.quantities import labels
from sweep.maps.view import View
from sweep.reporting.notes import say_once

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, SKY, PINK, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#B0B0B0"
SET_COLOURS = (BLUE, ORANGE, GREEN, RED, PINK, SKY, "black")
SUN_LINE: dict[str, Any] = {"color": GREEN, "linestyle": "--", "linewidth": 1.8}
ZERO_LINE: dict[str, Any] = {"color": "black", "linestyle": "-", "linewidth": 0.9}


def axis_label(name: str) -> str:
    label = labels(name)
    unit = label["units"].replace("degree", "deg")
    text = name if name in ("altitude", "period") else label["long_name"]
    return text if unit == "1" else f"{text} ({unit})"


def user_text(text: str, width: int) -> str:
    """Wrapped and cut to fit. Draw it with parse_math=False, so that it stays text."""
    return textwrap.fill(" ".join(text.split()), width, max_lines=2, placeholder=" …")


class Canvas:
    """A figure of panels under a title that names the body, the field and the slice, over one shared legend."""

    def __init__(
        self,
        view: View,
        heading: str,
        held: str,
        titles: Sequence[str] | None = None,
        columns: int = 0,
        is_dated: bool = False,
    ) -> None:
        titles = view.labels if titles is None else titles
        columns = columns or (len(titles) if len(titles) < 4 else 2 if len(titles) == 4 else 3)
        rows = -(-len(titles) // columns)
        self.view, self._legend = view, dict[str, Any]()
        self._notes: list[str] = []
        width = 8.5 if columns == 1 else 5.6 * columns
        self._characters = int(width * 11)
        self.figure = Figure(figsize=(width, 1.5 + (4.4 if len(titles) == 1 else 3.4) * rows), layout="constrained")
        self.panels: list[Axes] = [self.figure.add_subplot(rows, columns, k + 1) for k in range(len(titles))]
        for panel, title in zip(self.panels, titles, strict=True):
            panel.set_title(user_text(title, 55), fontsize=11, parse_math=False)
        about = view.result.attrs
        where = f"{about['body'][:1].upper()}{about['body'][1:]}, {about['field']}" + (f"; {held}" if held else "")
        if is_dated and "epoch" in about:
            where += f"; from {about['epoch'].replace('T00:00:00', '')}"
        lines = (user_text(line, self._characters) for line in (f"{about['title']}: {heading}", where))
        self.figure.suptitle("\n".join(lines), parse_math=False)
        if len(view.sets) < view.result.sizes["harmonics"] and "harmonics" not in view.chosen:
            self.note(f"The first {len(view.sets)} sets are shown; choose another with --at harmonics=SET.")

    def label(self, panel: Axes, x: str, y: str) -> None:
        for axis, name in ((panel.xaxis, x), (panel.yaxis, y)):
            axis.set_label_text(axis_label(name))
            if name in ("i", "raan", "argp"):
                axis.set_major_locator(MaxNLocator(7, steps=[1, 1.5, 3, 5, 6, 10]))

    def colour(self, panel: Axes, x: str, y: str, values: np.ndarray, label: str, **style: Any) -> None:
        """Values by [y, x] as cells, with a colour bar."""
        extend = style.pop("extend", "neither")
        mesh = panel.pcolormesh(*self._edges(x, y), np.ma.masked_invalid(values), rasterized=True, **style)
        self.figure.colorbar(mesh, ax=panel, label=textwrap.fill(label, 34), extend=extend)
        self.label(panel, x, y)

    def shade(self, panel: Axes, x: str, y: str, mask: np.ndarray, colour: str, label: str) -> None:
        if mask.any():
            cells = np.ma.masked_equal(mask.astype(float), 0)
            panel.pcolormesh(*self._edges(x, y), cells, cmap=ListedColormap([colour]), rasterized=True)
            self.key(label, Patch(color=colour))

    def contour(self, panel: Axes, x: str, y: str, values: np.ndarray, level: float, label: str, **style: Any) -> None:
        """The line at one level, drawn between the cells, so that a thin region is never lost."""
        finite = values[np.isfinite(values)]
        is_dense = values.shape[1] >= 4  # between fewer values, a line would be a guess
        if is_dense and finite.size and finite.min() < level < finite.max():
            options: dict[str, Any] = {f"{key}s": [value] for key, value in style.items()}
            panel.contour(self.view.axis(x), self.view.axis(y), np.ma.masked_invalid(values), [level], **options)
            self.key(label, Line2D([], [], **style))

    def line(self, panel: Axes, x: Any, y: Any, label: str, **style: Any) -> None:
        if np.isfinite(np.add(x, y)).any():
            self.key(label, panel.plot(x, y, **style)[0])

    def say(self, panel: Axes, text: str) -> None:
        panel.text(0.5, 0.5, text, transform=panel.transAxes, ha="center", va="center", backgroundcolor="white")

    def key(self, label: str, handle: Any) -> None:
        self._legend.setdefault(label, handle)

    def note(self, text: str) -> None:
        self._notes.append(textwrap.fill(text, int(self._characters * 1.3), max_lines=3))

    def done(self) -> Figure:
        for caution in cautions_of(self.view.result.attrs, self.view.labels):
            self.note(caution)
        if self._legend or self._notes:
            lines = sum(note.count("\n") + 1 for note in self._notes)
            self.figure.set_figheight(self.figure.get_figheight() + 0.15 * lines)
            handles, names = list(self._legend.values()), [user_text(name, 50) for name in self._legend]
            legend = self.figure.legend(
                handles or [Patch(visible=False)],
                [f"\u200b{name}" if name.startswith("_") else name for name in names] or [" "],
                loc="outside lower center",
                ncols=self._characters // 30,
                frameon=False,
                title="\n".join(self._notes),
                title_fontsize=9,
            )
            for text in (*legend.get_texts(), legend.get_title()):
                text.set_parse_math(False)
        return self.figure

    def _edges(self, *names: str) -> list[np.ndarray]:
        """Cell edges midway between the values, and at the ends of each axis."""
        axes = (self.view.axis(name) for name in names)
        return [np.r_[v[0], (v[1:] + v[:-1]) / 2, v[-1]] if len(v) > 1 else v + np.array([-0.5, 0.5]) for v in axes]


def about_zero(values: np.ndarray, if_all_zero: float = 1) -> dict[str, Any]:
    """A diverging scale centred on zero, not stretched by the few huge values near a singular point."""
    sizes = abs(values[np.isfinite(values)])
    limit = (np.percentile(sizes, 98) or sizes.max() or if_all_zero) if sizes.size else 1.0
    return {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit, "extend": "both"}


def save(figure: Figure, path: Path, image_format: str) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")  # comes with a missing glyph
        figure.savefig(path, format=image_format, dpi=150)
    missing: dict[str, None] = {}
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+) ", str(warning.message)):
            missing[chr(int(glyph[1]))] = None
        else:
            warnings.warn(warning.message, stacklevel=2)
    if missing:
        say_once(
            f"The maps' font cannot draw {quoted(''.join(missing))}, so boxes stand in. Change the text, or name a "
            "font that has it as font.family in a matplotlibrc file."
        )
    figure.clear()
