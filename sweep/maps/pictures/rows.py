"""A variable that has one value for each row: each solution, site, craft or orbit."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.choosing.wording import PLAIN
from sweep.labels import quantity
from sweep.maps.drawing import styles
from sweep.maps.drawing.canvas import axis_label, tick_for
from sweep.maps.drawing.styles import user_text
from sweep.maps.pictures.captions import set_title

MOST_BARS = 30


def by_row(panel: Axes, heading: str, values: xr.DataArray, names: list[str]) -> None:
    """A bar for each, with its number; or, for many, a dot. `names` are in the order of the flattened values."""
    name, numbers = str(values.name), values.values.ravel().astype(float)
    places, label = np.arange(len(numbers)), axis_label(name, values.attrs)
    if len(numbers) > MOST_BARS:
        panel.plot(1 + places, np.where(np.isfinite(numbers), numbers, np.nan), ".", color=styles.BLUE)
        tops = places[numbers == np.inf]
        panel.plot(1 + tops, 0.98 + 0 * tops, "^", color=styles.SKY, transform=panel.get_xaxis_transform())
        endless = f"at the top: {PLAIN.value(name, np.inf)}" if tops.size else ""
        panel.set_xlabel(", then ".join(map(str, values.dims)) + ", counted from 1", parse_math=False)
        panel.set_ylabel(label, parse_math=False)
        tick_for(panel.yaxis, name)
        set_title(panel, heading, endless)
        return
    longest = 1.1 * abs(numbers[np.isfinite(numbers)]).max(initial=0) or 1
    is_endless = (numbers == np.inf) & bool(quantity(name).countdown)
    lengths = np.where(np.isfinite(numbers), numbers, longest * is_endless)
    bars = panel.barh(places, lengths, height=0.6, color=np.where(is_endless, styles.SKY, styles.BLUE))
    panel.bar_label(bars, [PLAIN.value(name, each) for each in values.values.ravel().tolist()], padding=4, fontsize=9)
    panel.set_yticks(places, [user_text(each, 45) for each in names], fontsize=9, parse_math=False)
    panel.set_ylim(max(len(numbers) - 0.5, 1.5), min(len(numbers) - 2.5, -0.5))
    panel.set_xlabel(label, parse_math=False)
    panel.margins(x=0.25)
    tick_for(panel.xaxis, name)
    if not np.isfinite(numbers).any():
        panel.set_xticks([])
    set_title(panel, heading)
