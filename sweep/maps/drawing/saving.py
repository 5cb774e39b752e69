"""Writing a figure to a file."""

import re
import warnings
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sweep.errors import quoted
from sweep.reporting.notes import say_once

_DOTS_AN_INCH = 150


def save(figure: Figure, path: Path, image_format: str) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")  # comes with a missing glyph
        if image_format == "png":
            _save_png(figure, path)
        else:
            figure.savefig(path, format=image_format, dpi=_DOTS_AN_INCH)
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


def _save_png(figure: Figure, path: Path) -> None:
    """Left to itself, `savefig` draws the figure twice: once to lay it out."""
    figure.set_dpi(_DOTS_AN_INCH)
    FigureCanvasAgg(figure)
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
        figure.set_layout_engine(None)
    figure.savefig(path, format="png", dpi=_DOTS_AN_INCH, pil_kwargs={"compress_level": 2})
