"""Draw docs/real_spacecraft.png: what sweep predicts from one real state, beside what the spacecraft then did."""

import csv
from typing import Any

from launcher import ROOT, prepare

NOAA_16 = """\
1 26536U 00055A   06164.67419102  .00000318  00000-0  19733-3 0  9122
2 26536  99.0655 131.2508 0011111 126.2012 234.0173 14.12347971295080
"""
NOAA_16_TRACKED = {0: 15.295, 730.7787: 16.828, 1825.9321: 19.568}  # the local time of the node, by day
LONGJIANG_IMPACT = 183.3  # days

REAL = {"color": "black", "marker": "o", "linestyle": "", "label": "the real spacecraft", "zorder": 3}
DATED = {"color": "#0072B2", "linewidth": 1.2, "label": "sweep, with an epoch"}
IDEALISED = {"color": "#E69F00", "linewidth": 1.2, "linestyle": "--", "label": "sweep, in the idealised sky"}


def lunar_histories(row: dict[str, str], last_day: float) -> tuple[float, Any, Any]:
    """The mean a, and the histories in the real sky and in the idealised one."""
    import numpy as np

    import sweep

    state, days = [float(row[key]) for key in ("x", "y", "z", "vx", "vy", "vz")], np.arange(0, last_day, 0.25)
    mean = sweep.from_state(*state, harmonics=row["harmonics"], epoch=row["epoch"])
    dated = sweep.propagate(*mean[:5], days=days, harmonics=row["harmonics"], epoch=row["epoch"])
    return mean.a, dated, sweep.propagate(*mean[:5], days=days, harmonics=row["harmonics"].removesuffix("+sun"))


def main() -> None:
    prepare()
    import numpy as np
    from matplotlib.figure import Figure

    import sweep

    rows = list(csv.DictReader((ROOT / "tests" / "data" / "missions.csv").read_text().splitlines()))
    figure = Figure(figsize=(12, 3.9), layout="constrained")
    lro, longjiang, noaa = figure.subplots(1, 3)

    _, *histories = lunar_histories(rows[1], 900)
    for history, style in zip(histories, (DATED, IDEALISED), strict=True):
        lro.plot(history.day, history.raan - histories[0].raan[0], **style)
    turned = (float(rows[1]["raan"]) - float(histories[0].raan[0])) % -360
    lro.plot(float(rows[1]["days"]), turned, **REAL)
    lro.set(title="LRO, from 2024-01-01", ylabel="turn of the node (deg)")

    a, *histories = lunar_histories(rows[2], 200)
    for history, style in zip(histories, (DATED, IDEALISED), strict=True):
        longjiang.plot(history.day, a * (1 - history.e) - 1737.4, **style)
    heights = {float(row["days"]): a * (1 - float(row["e"])) - 1737.4 for row in rows[2:]} | {LONGJIANG_IMPACT: 0}
    longjiang.plot(heights.keys(), heights.values(), clip_on=False, **REAL)
    longjiang.set(title="Longjiang-2, from 2019-01-29 to its impact", ylabel="periapsis altitude (km)", ylim=(0, None))

    for harmonics, style in (("12x0+J2^2+moon+sun+tides", DATED), ("12x0+J2^2", IDEALISED)):
        epoch, mean = sweep.from_tle(NOAA_16, harmonics=harmonics)
        history = sweep.propagate(*mean[:5], days=np.arange(0, 1830, 5), body="earth", harmonics=harmonics, epoch=epoch)
        noaa.plot(history.day, history.ltan, **style)
    noaa.plot(NOAA_16_TRACKED.keys(), NOAA_16_TRACKED.values(), **REAL)
    noaa.set(title="NOAA-16, from 2006-06-13", ylabel="local time of the node (hours)")

    for panel in figure.axes:
        panel.set_xlabel("days")
        panel.grid(alpha=0.3)
    figure.legend(*lro.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(ROOT / "docs" / "real_spacecraft.png", dpi=110)


if __name__ == "__main__":
    main()
