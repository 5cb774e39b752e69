"""Writing a figure to a file."""

import re
import warnings
from pathlib import Path

from matplotlib.figure import Figure

from sweep.errors import quoted
from sweep.reporting.notes import say_once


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
