"""One orbit's elements in time."""

from matplotlib.figure import Figure

from sweep.design.following import History
from sweep.maps.canvas import BLUE, RED, user_text

_LABELS = ("periapsis altitude (km)", "eccentricity", "inclination (deg)", "node Ω (deg)", "periapsis ω (deg)")


def histories(heading: str, history: History) -> Figure:
    """A panel for each element. If the orbit was flown too, the differences stand beside."""
    start, days, mean, flown = history
    title = heading + "\nfrom a = {:.3f} km, e = {:.6g}, i = {:.4f}°, Ω = {:g}°, ω = {:g}°".format(*start)
    columns = 1 if flown is None else 2
    figure = Figure(figsize=(4.5 + 3.5 * columns, 10), layout="constrained")
    figure.suptitle("\n".join(user_text(line, 45 + 38 * columns) for line in title.splitlines()), parse_math=False)
    panels = figure.subplots(len(_LABELS), columns, sharex=True, squeeze=False)
    for row, label in enumerate(_LABELS):
        panels[row, 0].plot(days, mean[row], color=BLUE, label="averaged theory")
        panels[row, 0].set_ylabel(label)
        if flown is not None:
            panels[row, 0].plot(
                days, flown[row], color=RED, linestyle="--", label="unaveraged flight, as mean elements"
            )
            panels[row, 1].plot(days, flown[row] - mean[row], color="black", linewidth=0.8)
            panels[row, 1].set_ylabel(label)
    if flown is not None:
        panels[0, 1].set_title("flight minus theory", fontsize=11)
        figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    for panel in panels.flat:
        panel.grid(True, alpha=0.3)
        panel.ticklabel_format(axis="y", useOffset=False)
    for panel in panels[-1]:
        panel.set(xlabel="time (days)", xlim=(0, days[-1]))
    return figure
