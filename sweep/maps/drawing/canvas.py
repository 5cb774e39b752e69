"""What all maps share: a title, panels, one colour bar, and a footer with the legend, remarks and cautions."""

import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import AsinhNorm, LogNorm
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from sweep.labels import SETTING_DIMS, is_a_count, labels, quantity, short_name
from sweep.maps.drawing.styles import Scale, user_text
from sweep.maps.slicing.cautions import Subject, cautions_for
from sweep.maps.slicing.view import View
from sweep.reporting.notes import say_once

T = TypeVar("T")

_MOST_TICKS = 24  # along an axis that is not of numbers
_KEY_CHARACTERS = 70  # in a line of one entry
_TICK_ROOM = 0.08  # of a colour bar's length
_KEY_INCHES, _REMARK_INCHES, _NOTE_INCHES = 0.23, 0.19, 0.15  # for a line of each


def axis_label(name: str, attributes: Mapping[Any, Any] | None = None) -> str:
    """`attributes` are the variable's own, which may be one that the user has added."""
    label = labels(name) if attributes is None else attributes
    unit = "%" if quantity(name).is_fraction else str(label.get("units", "1"))
    is_short = name in ("altitude", "period") or name in SETTING_DIMS
    text = short_name(name) if is_short else str(label.get("long_name", name))
    return text if unit == "1" else f"{text} ({unit.replace('degree', 'deg').replace('m2', 'm²')})"


def tick_for(axis: Axis, name: str) -> None:
    """A share is ticked in per cent, and a count at whole numbers."""
    if quantity(name).is_fraction:
        axis.set_major_formatter(FuncFormatter(lambda value, _: number(100 * value)))
    elif is_a_count(name):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def sort_out(
    titles: Iterable[str], contents: Iterable[T], remark: Callable[[T], str]
) -> tuple[dict[str, T], list[str]]:
    """The contents that deserve a panel, by title; and a line of text for each that `remark` can put in words."""
    shown, remarks = {}, dict[str, list[str]]()
    for title, content in zip(titles, contents, strict=True):
        if words := remark(content):
            remarks.setdefault(words, []).append(title)
        else:
            shown[title] = content
    return shown, [f"{', '.join(which)}: {words}".removeprefix(": ") for words, which in remarks.items()]


class Canvas:
    """A figure with a panel for each of `titles`; or, if the view has the user's axes, those alone."""

    def __init__(
        self,
        view: View,
        heading: str,
        held: str,
        titles: Iterable[str],
        remarks: Iterable[str] = (),
        columns: int = 0,
        subject: Subject = "rates",
    ) -> None:
        self.view, self._remarks, titles = view, list(remarks), list(titles)
        self._legend: dict[str, Any] = {}
        self._notes: list[str] = []
        self._cautions: list[str] = []
        self._is_empty, self._subject, self._axes = not titles, subject, set[str]()
        named = {word for title in titles for word in title.split(" minus ")}
        self._sets = [label for label in view.labels if label in named] or view.labels
        about = view.result.attrs
        where = f"{about['body'][:1].upper()}{about['body'][1:]}, {about['field']}" + (f"; {held}" if held else "")
        if subject in ("fates", "a choice") and "epoch" in about:
            where += f"; from {about['epoch'].replace('T00:00:00', '')}"

        if isinstance(view.target, Axes):
            self.panels, self.figure = [view.target][: len(titles)], _root(view.target)
            first = ": ".join(filter(None, [*titles, heading]))
            view.target.set_title(f"{user_text(first, 60)}\n{user_text(where, 60)}", fontsize=10, parse_math=False)
        else:
            self.figure = Figure() if view.target is None else view.target
            self.panels = self._lay_out(titles, columns)
            lines = (user_text(line, self._characters(11)) for line in (f"{about['title']}: {heading}", where))
            self.figure.suptitle("\n".join(lines), parse_math=False)
        if view.left_out:
            self.note(f"{view.left_out} sets have no panel. Choose one with --at harmonics=SET, or use --x harmonics.")

    def _lay_out(self, titles: list[str], columns: int) -> list[Axes]:
        count = len(titles)
        columns = columns or (max(count, 1) if count < 4 else 2 if count == 4 else 3 if count <= 12 else 4)
        rows = -(-count // columns)
        if self.view.target is not None:
            size = 8.5, 5.4
        elif count <= 1:
            size = 12.0, 7.2 if count else 0.8
        else:
            size = 1 + (5.5 if columns <= 2 else 4.4) * columns, 0.7 + (4.8 if rows == 1 else 3.5) * rows
        self.figure.set_size_inches(size)
        panels = [self.figure.add_subplot(rows, columns, k + 1) for k in range(count)]
        for panel, title in zip(panels, titles, strict=True):
            panel.set_title(user_text(title, 45 if count > 1 else 90), fontsize=11, y=1, parse_math=False)
        return panels

    def _characters(self, to_an_inch: float) -> int:
        return int(self.figure.get_figwidth() * to_an_inch)

    def label(self, panel: Axes, x: str, y: str) -> None:
        self._axes |= {x, y}
        for axis, name in ((panel.xaxis, x), (panel.yaxis, y)):
            own = self.view.result[name].attrs if name in self.view.result.data_vars else None
            axis.set_label_text(axis_label(name, own), parse_math=False)
            tick_for(axis, name)
            if name in ("i", "raan", "argp"):
                axis.set_major_locator(MaxNLocator(12 if len(self.panels) == 1 else 7, steps=[1, 1.5, 3, 5, 6, 10]))
            elif texts := [user_text(text, 24) for text in self.view.tick_labels(name)]:
                some = slice(None, None, -(-len(texts) // _MOST_TICKS))
                slant: Any = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if axis is panel.xaxis else {}
                axis.set_ticks(np.arange(len(texts))[some], texts[some], parse_math=False, **slant)

    def colour_bar(self, scale: Scale, label: str, panels: list[Axes] | None = None, below: bool = False) -> None:
        if not (panels := self.panels if panels is None else panels):
            return
        place: dict[str, Any] = {"location": "bottom", "pad": 0.01} if below else {"pad": 0.02}
        bar = panels[0].figure.colorbar(
            ScalarMappable(scale.norm, scale.cmap), ax=panels, extend=scale.extend, aspect=30, **place
        )
        bar.set_label(textwrap.fill(label, 55), parse_math=False)
        axis = bar.ax.xaxis if below else bar.ax.yaxis
        tick_for(axis, scale.variable)
        if scale.cmap.N == 1:  # all have one value
            axis.set_ticks([scale.norm.inverse(0.5)])
        if isinstance(scale.norm, LogNorm):
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        if isinstance(scale.norm, AsinhNorm):
            axis.set_ticks(_ticks_about_zero(scale.norm))
        if isinstance(scale.norm, LogNorm | AsinhNorm):
            axis.set(major_formatter=FuncFormatter(lambda value, _: number(value)), minor_locator=NullLocator())

    def line(self, panel: Axes, x: Any, y: Any, label: str, **style: Any) -> None:
        if np.isfinite(np.add(x, y)).any():
            self.key(label, panel.plot(x, y, label=label, **style)[0])

    def key(self, label: str, handle: Any) -> None:
        self._legend.setdefault(label, handle)

    def note(self, text: str) -> None:
        """How to read the panels. With none, it is left out."""
        if not self._is_empty and text not in self._notes:
            self._notes.append(text)

    def remark(self, text: str) -> None:
        """A finding, in larger type."""
        self._remarks.append(text)

    def caution(self, text: str) -> None:
        self._cautions.append(f"Caution: {text}")

    def done(self) -> Figure:
        cautions = [*self._cautions, *cautions_for(self.view, self._sets, self._subject, self._axes or ["a"])]
        if isinstance(self.view.target, Axes):
            self._finish_users_axes(self.view.target, cautions)
        else:
            self._footer([*self._notes, *cautions])
        return self.figure

    def _finish_users_axes(self, axes: Axes, cautions: list[str]) -> None:
        """The rest of the figure is the user's, so cautions are logged."""
        if self._is_empty:
            words = "\n".join(textwrap.fill(remark, 50) for remark in self._remarks)
            axes.text(0.5, 0.5, words, transform=axes.transAxes, ha="center", va="center", parse_math=False)
            axes.set_axis_off()
        elif self._legend:
            self._draw_legend(axes, fontsize=7, loc="upper left", framealpha=0.85)
        for caution in cautions:
            say_once(caution)

    def _footer(self, notes: list[str]) -> None:
        """It is measured in inches from the bottom, and the figure grows to hold it."""
        figure, widest = self.figure, min(max(map(len, self._legend), default=0), _KEY_CHARACTERS)
        columns = min(self._characters(0.27), max(self._characters(13) // (widest + 7), 1))
        small = _paragraphs(notes, self._characters(15))
        large = _paragraphs(self._remarks, self._characters(12))
        remarks_at = 0.15 + _NOTE_INCHES * len(small.splitlines())
        legend_at = remarks_at + _REMARK_INCHES * len(large.splitlines())
        lines = [user_text(name, _KEY_CHARACTERS).count("\n") + 1 for name in self._legend]
        top = legend_at + 0.1 + _KEY_INCHES * max(sum(column) for column in np.array_split(lines, columns))
        height = figure.get_figheight() + top
        figure.set_figheight(height)
        figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, top / height, 1, 1 - top / height)))
        text: dict[str, Any] = {"va": "bottom", "parse_math": False, "linespacing": 1.2}
        figure.text(0.02, 0.08 / height, small, fontsize=8.5, color="#333333", **text)
        figure.text(0.02, remarks_at / height, large, fontsize=10.5, **text)
        if self._legend:
            place = {"loc": "lower center", "bbox_to_anchor": (0.5, legend_at / height), "borderaxespad": 0}
            self._draw_legend(figure, ncols=columns, frameon=False, fontsize=10, handleheight=1.0, **place)

    def _draw_legend(self, owner: Axes | Figure, **options: Any) -> None:
        names = [user_text(name, _KEY_CHARACTERS) for name in self._legend]
        kept = [f"\u200b{name}" if name.startswith("_") else name for name in names]  # Matplotlib drops "_name"
        for text in owner.legend(list(self._legend.values()), kept, **options).get_texts():
            text.set_parse_math(False)


def _ticks_about_zero(norm: AsinhNorm) -> list[float]:
    """From each end inward, so that the bar shows how far it reaches and that it is not even."""
    assert norm.vmax
    rounds = (np.array([5, 2, 1]) * 10.0 ** (np.floor(np.log10(norm.vmax)) - np.arange(6))[:, None]).ravel()
    ticks: list[float] = []
    for value in rounds[rounds <= norm.vmax].tolist():
        if norm(value) - 0.5 > _TICK_ROOM and (not ticks or norm(ticks[-1]) - norm(value) > _TICK_ROOM):
            ticks.append(value)
    return sorted([0, *ticks, *(-value for value in ticks)])


def _paragraphs(texts: list[str], width: int) -> str:
    wrapper = textwrap.TextWrapper(width, subsequent_indent="   ", break_on_hyphens=False, max_lines=4)
    return "\n".join(map(wrapper.fill, texts))


def number(value: float) -> str:
    return f"{value:z.6g}".replace("-", "−")


def _root(axes: Axes) -> Figure:
    figure: Any = axes.figure
    return figure.figure  # of a subfigure, the whole; of a figure, itself
