"""The trade-off among the aims of a choice. Every aim is shown, or points that nothing beats would look beaten.

Two aims are the axes, a third is the colour, and more are drawn as parallel coordinates. The *ends* are the best by
each aim. The *knee* is the best compromise: with each aim scaled from 0 at its best to 1 at its worst, it has the least
sum. For two aims, that is the point that lies farthest from the line between the ends (Das, 1999, On characterizing the
"knee" of the Pareto curve).
"""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D

from sweep.choosing.wording import PLAIN
from sweep.choosing.words import row_coordinates
from sweep.labels import quantity, short_name, unit_after
from sweep.maps.drawing import styles
from sweep.maps.drawing.canvas import tick_for
from sweep.maps.drawing.styles import user_text
from sweep.study.choice import REFINED, Choice, as_numbers

UNBEATEN, BETWEEN = "no other orbit is better on every aim", "refined, between the cells"

_LEAST_BULGE = 0.02  # of the scaled sum. A trade-off that is straighter has no knee
_NAMED = (styles.RED, styles.GREEN, styles.PINK, styles.ORANGE, styles.SKY, "#7B6BBF", "#5A4632")


def trade_off(panel: Axes, rows: xr.Dataset, choice: Choice) -> dict[str, Artist]:
    """Returns its key, which names the ends and the knee. With one aim, that is drawn against the first need."""
    names = choice.aims if len(choice.aims) > 1 else _aim_and_need(rows, choice)
    values = np.column_stack([as_numbers(rows[name].values) for name in names])
    is_refined = rows[REFINED].values if REFINED in rows else np.zeros(len(values), bool)
    named = _ends_and_knee(values, choice) if len(choice.aims) > 1 else {0: "the first"}
    places = row_coordinates(rows)
    words = {k: ": ".join(filter(None, (what, PLAIN.amounts(places[k])))) for k, what in named.items()}
    if len(names) > 3:
        return _parallel(panel, rows, choice, values, is_refined, words)
    key = _scattered(panel, rows, choice, names, values, is_refined)
    shown = _with_finite_ends(values)
    for count, (k, text) in enumerate(words.items()):
        ring: dict[str, Any] = {
            "markersize": 15,
            "markerfacecolor": "none",
            "markeredgewidth": 2,
            "color": _NAMED[count],
        }
        key[text] = panel.plot(*shown[k, :2], "s" if named[k] == "the knee" else "o", label=named[k], **ring)[0]
        toward_middle = np.where(shown[k, :2] > (shown[:, :2].min(axis=0) + shown[:, :2].max(axis=0)) / 2, -1, 1)
        side: dict[str, Any] = {"ha": "left" if toward_middle[0] > 0 else "right", "va": "center", "bbox": styles.TAG}
        offset = 13 * toward_middle[0], 11 * toward_middle[1]
        tag = user_text(named[k], 34)
        panel.annotate(
            tag,
            tuple(shown[k, :2]),
            offset,
            textcoords="offset points",
            fontsize=8.5,
            zorder=0.9,
            parse_math=False,
            **side,
        )
    return key


def _aim_and_need(rows: xr.Dataset, choice: Choice) -> list[str]:
    others = [*choice.names, *row_coordinates(rows)[0], "solution", "solution"]
    aim, need, *_ = [*dict.fromkeys(name for name in others if rows[name].dtype.kind in "fiM"), "solution"]
    return [need, aim]


def _ends_and_knee(values: np.ndarray, choice: Choice) -> dict[int, str]:
    """By the index of a row: what it is."""
    scores, found = _scaled(values * choice.signs), dict[int, str]()
    for column, name in zip(scores.T, choice.aims, strict=True):
        end = int(np.lexsort((scores.sum(axis=1), column))[0])
        found[end] = f"{found[end]} and {short_name(name)}" if end in found else f"best for {short_name(name)}"
    sums = scores.sum(axis=1)
    if sums.min() < sums[list(found)].min() - _LEAST_BULGE:
        found[int(sums.argmin())] = "the knee"
    return found


def _with_finite_ends(values: np.ndarray) -> np.ndarray:
    """By [row, aim]. What is endless stands a little beyond the rest."""
    finite = np.where(np.isfinite(values), values, np.nan)
    least, most = np.nan_to_num(np.fmin.reduce(finite)), np.nan_to_num(np.fmax.reduce(finite))
    room = 0.15 * np.where(most > least, most - least, np.maximum(abs(most), 1))
    return np.clip(values, least - room, most + room)


def _scaled(values: np.ndarray) -> np.ndarray:
    values = _with_finite_ends(values)
    return np.asarray((values - values.min(axis=0)) / np.where(np.ptp(values, axis=0), np.ptp(values, axis=0), 1))


def _scattered(
    panel: Axes, rows: xr.Dataset, choice: Choice, names: list[str], values: np.ndarray, is_refined: np.ndarray
) -> dict[str, Artist]:
    shown, key = _with_finite_ends(values), dict[str, Artist]()
    colours: Any = np.array(["white", styles.ORANGE])[is_refined.astype(int)]
    axes = [panel.xaxis, panel.yaxis]
    if len(names) == 3:
        scale = styles.rising(shown[:, 2])
        mappable = ScalarMappable(scale.norm, scale.cmap.reversed() if names[2] in choice.minimize else scale.cmap)
        colours = mappable.to_rgba(shown[:, 2])
        axes.append(panel.figure.colorbar(mappable, ax=panel, pad=0.02).ax.yaxis)
    elif len(choice.aims) == 2:
        panel.plot(*shown.T, color=styles.BLUE, zorder=1, label="front")
    on_the_grid = UNBEATEN if len(choice.aims) > 1 else "a row of the list"
    for which, marker, label in ((~is_refined, "o", on_the_grid), (is_refined, "D", BETWEEN)):
        if which.any():
            x, y = shown[which, :2].T
            panel.scatter(x, y, 42, colours[which], marker=marker, edgecolors="black", label=label)
            fill = "white" if len(names) == 3 else colours[which][0]
            key[label] = Line2D([], [], linestyle="", marker=marker, color=fill, markeredgecolor="black")
    for axis, name, own, drawn in zip(axes, names, values.T, shown.T, strict=True):
        axis.set_label_text(user_text(_label(name, choice), 50), parse_math=False)
        tick_for(axis, name)
        if rows[name].dtype.kind == "M":
            axis.set_major_formatter(lambda days, _: str(np.datetime64(round(days), "D")))
            axis.set_tick_params(labelrotation=30)
        elif (own == np.inf).any():
            top = drawn[own == np.inf][0]
            ticks = [x for x in axis.get_majorticklocs() if drawn.min() <= x <= own[own < np.inf].max(initial=-np.inf)]
            axis.set_ticks([*ticks, top], [*(f"{x:g}" for x in ticks), user_text(PLAIN.value(name, np.inf), 12)])
    panel.margins(0.08)
    panel.grid(True, alpha=0.3)
    return key


def _label(name: str, choice: Choice) -> str:
    unit = unit_after(name).strip().replace("°", "deg") if quantity(name).units else ""
    way = "" if name not in choice.aims else ": lower is better" if name in choice.minimize else ": higher is better"
    return f"{short_name(name)}{f' ({unit})' if unit else ''}{way}"


def _parallel(
    panel: Axes, rows: xr.Dataset, choice: Choice, values: np.ndarray, is_refined: np.ndarray, words: dict[int, str]
) -> dict[str, Artist]:
    """Each orbit is a line across the aims, with the best of each at the top."""
    merits, across, key = 1 - _scaled(values * choice.signs), np.arange(len(choice.aims)), dict[str, Artist]()
    for merit, is_between in zip(merits, is_refined, strict=True):
        look: dict[str, Any] = {"color": "#888888", "linewidth": 0.8, "linestyle": "--" if is_between else "-"}
        key[BETWEEN if is_between else UNBEATEN] = panel.plot(across, merit, label="row", **look)[0]
    for count, (k, text) in enumerate(words.items()):
        key[text] = panel.plot(across, merits[k], "o-", color=_NAMED[count % len(_NAMED)], linewidth=2.2)[0]
    for x, name in enumerate(choice.aims):
        panel.axvline(x, color="black", linewidth=0.8)
        for height, k in ((1.07, merits[:, x].argmax()), (-0.07, merits[:, x].argmin())):
            value = PLAIN.value(name, rows[name].values[k])
            panel.text(x, height, value, ha="center", va="center", fontsize=9, bbox=styles.TAG, parse_math=False)
    panel.set_xticks(across, [user_text(short_name(name), 18) for name in choice.aims], fontsize=9, parse_math=False)
    panel.set(ylim=(-0.15, 1.15), xlim=(-0.35, len(across) - 0.65))
    panel.set_yticks([0, 1], ["worst", "best"])
    return key
