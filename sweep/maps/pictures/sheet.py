"""One orbit or fleet on a slide: what it is, how it meets each need, its budget, its history and its ground map."""

import textwrap
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.design.scene import Briefing, OrbitScene
from sweep.maps.drawing import styles
from sweep.maps.pictures.service import ground_map, is_a_cap
from sweep.maps.pictures.space import in_space
from sweep.maps.pictures.timelines import heights
from sweep.maps.pictures.tracks import ground_track
from sweep.theory.coverage.areas import GroundMap

SIZE = 13.333, 7.5  # inches, as a wide slide has

_FACTS = (
    "Ends",
    "Orbit",
    "Fleet",
    "Spacing",
    "Start",
    "Hold",
    "Flies",
    "Area",
    "Contact",
    "Phase",
    "Odds",
    "Flight",
    "Aim",
)
_LEFT, _WIDTH, _TOP, _FOOT = 0.35, 6.1, 6.55, 0.2  # inches, of the column of words
_CHARACTER, _LINE = 0.56 / 72, 1.42 / 72  # inches for each point of the type's size
_SIZES = (11, 10.5, 10, 9.5, 9, 8.5, 8, 7.5, 7, 6.5, 6)
_MARKS = {True: ("✓", styles.GREEN), False: ("✗", styles.RED), None: ("?", "#666666")}


class _Word(NamedTuple):
    text: str
    across: float  # as a share of the column's width
    look: dict[str, Any] = {}  # noqa: RUF012 - it is never changed


_Lines = list[list[_Word]]
_BOLD: dict[str, Any] = {"weight": "bold"}
_RIGHT: dict[str, Any] = {"ha": "right"}
_GREY: dict[str, Any] = {"color": "#555555"}


def new_sheet(scene: OrbitScene, ground: GroundMap | None) -> Figure:
    sheet(figure := Figure(), scene, ground)
    return figure


def sheet(figure: Figure, scene: OrbitScene, ground: GroundMap | None) -> Axes:
    """Returns the axes of the history."""
    assert scene.briefing
    figure.set_size_inches(SIZE)
    figure.set_layout_engine("constrained", rect=(0.5, 0.01, 0.49, 0.87))
    inches: dict[str, Any] = {"transform": figure.dpi_scale_trans, "parse_math": False, "va": "top"}
    title = scene.briefing.title or ("The fleet" if scene.craft > 1 else "The orbit")
    figure.text(_LEFT, 7.3, textwrap.shorten(title, 80), fontsize=19, weight="bold", **inches)
    figure.text(_LEFT, 6.93, textwrap.shorten(scene.heading, 140), fontsize=11, **_GREY, **inches)
    for size in _SIZES:  # the largest that fits
        lines = _lines(scene.briefing, int(_WIDTH / (_CHARACTER * size)))
        if len(lines) * _LINE * size <= _TOP - _FOOT:
            break
    for count, line in enumerate(lines):
        for word in line:
            place = _LEFT + _WIDTH * word.across, _TOP - count * _LINE * size
            figure.text(*place, word.text, fontsize=size, **inches | word.look)

    bare, rows = scene._replace(heading=""), figure.add_gridspec(2, 1, height_ratios=(1, 1.5))
    above, below = (rows[k].subgridspec(1, 1)[0] for k in range(2))  # so that each has its own margins
    upper = figure.add_subplot(above, projection=None if scene.timelines else "3d")
    if scene.timelines:
        heights(upper, bare)
    elif scene.trajectories:
        in_space(upper, bare, is_small=True)
    if ground and ground.coverage.size > 1:
        lower = figure.add_subplot(below, projection="polar" if is_a_cap(ground) else None)
        ground_map(
            lower, bare._replace(area=None), ground, "revisit" if scene.briefing.is_about_revisit else "coverage"
        )
    elif scene.trajectories and scene.globe.spin is not None:
        ground_track(figure.add_subplot(below), bare)
    return upper


def _lines(briefing: Briefing, width: int) -> _Lines:
    """`width` is in characters."""
    lines: _Lines = []
    for label in (each for each in _FACTS if each in briefing.facts):
        lines += _paragraph(label, briefing.facts[label], width)
    if briefing.needs:
        head = [_Word("Needs", 0, _BOLD), _Word("it has", 0.77, _RIGHT | _GREY), _Word("margin", 1, _RIGHT | _GREY)]
        lines += [[], head]
        for need, value, margin, is_met in briefing.needs:
            mark, colour = _MARKS[is_met]
            first, *rest = textwrap.wrap(need, int(0.6 * width))
            lines.append([_Word(mark, 0, {"color": colour} | _BOLD), _Word(first, 0.04)])
            lines[-1] += [_Word(value, 0.77, _RIGHT), _Word(margin, 1, _RIGHT)]
            lines += [[_Word(each, 0.04)] for each in rest]
    if briefing.flight:
        lines += [[_Word(each, 0, _GREY)] for each in textwrap.wrap(briefing.flight, width)]
    if briefing.budget:
        lines += [[], *_budget(briefing.budget, width)]
    for count, caution in enumerate(briefing.cautions):
        lines += [*([] if count else [[]]), *_paragraph("Caution", caution, width, {"color": styles.RED})]
    return lines


def _paragraph(label: str, text: str, width: int, look: dict[str, Any] | None = None) -> _Lines:
    first, *rest = textwrap.wrap(text, int(0.87 * width), max_lines=6, break_on_hyphens=False)
    return [[_Word(label, 0, _BOLD | (look or {})), _Word(first, 0.13)], *([_Word(each, 0.13)] for each in rest)]


def _budget(rows: list[list[str]], width: int) -> _Lines:
    """The first row has the engine and the units, and the last the total."""
    lines: _Lines = []
    for count, (label, *figures) in enumerate(rows):
        look = _GREY if not count else _BOLD if count == len(rows) - 1 else {}
        places = (1, 0.87, 0.77)[: len(figures)][::-1] if len(figures) < 3 else (0.68, 0.78, 1)
        first, *rest = textwrap.wrap(label, int((places[0] - 0.21) * width)) or [""]
        numbers = [_Word(text, across, _RIGHT | look) for text, across in zip(figures, places, strict=True)]
        lines.append([_Word("" if count else "Budget", 0, _BOLD), _Word(first, 0.13, look), *numbers])
        lines += [[_Word(each, 0.13, look)] for each in rest]
    return lines
