"""Draw docs/real_spacecraft.png: what sweep predicts from one real state, beside what the spacecraft then did."""

import csv
from typing import Any

from launcher import ROOT, prepare

NOAA_16 = """\
1 26536U 00055A   06164.67419102  .00000318  00000-0  19733-3 0  9122
2 26536  99.0655 131.2508 0011111 126.2012 234.0173 14.12347971295080
"""
NOAA_16_TRACKED = {0: 15.295, 730.7787: 16.828, 1825.9321: 19.568}  # the local time of the node, by day
LCS_1 = """\
1 01361U 65034C   07359.39567352  .00000009  00000-0  10000-3 0  9985
2 01361  32.1471   0.5917 0010777 146.3359 213.7825  9.89273498541902
"""
EARTH_FORCES = "J2..J9+J2^2+moon+sun"
LONGJIANG_IMPACT = 183.3  # days

REAL = {"color": "black", "marker": "o", "linestyle": "", "label": "the real spacecraft", "zorder": 3}
DATED = {"color": "#0072B2", "linewidth": 1.2, "label": "sweep"}
IDEALISED = {
    "color": "#E69F00",
    "linewidth": 1.2,
    "linestyle": "--",
    "label": "sweep, with no date; or with no Moon and Sun, or no sunlight",
}


def lunar_histories(row: dict[str, str], last_day: float) -> tuple[float, Any, Any]:
    """The mean a, and the histories in the real sky and in the idealised one."""
    import numpy as np

    import sweep

    state, days = [float(row[key]) for key in ("x", "y", "z", "vx", "vy", "vz")], np.arange(0, last_day, 0.25)
    mean = sweep.from_state(*state, harmonics=row["harmonics"], epoch=row["epoch"])
    dated = sweep.propagate(*mean[:5], days=days, harmonics=row["harmonics"], epoch=row["epoch"])
    return mean.a, dated, sweep.propagate(*mean[:5], days=days, harmonics=row["harmonics"].removesuffix("+sun"))


def table(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((ROOT / "tests" / "data" / f"{name}.csv").read_text().splitlines()))


def from_element_set(lines: str, last_day: float, **forces: Any) -> Any:
    import numpy as np

    import sweep

    epoch, mean = sweep.from_tle(lines, **forces)
    return sweep.propagate(*mean[:5], days=np.linspace(0, last_day, 4000), body="earth", epoch=epoch, **forces)


def draw_lcs_1(panel: Any) -> None:
    """Its first three years, since later element sets are too far apart to be told from the curve's swings."""
    for term, style in (("+sunlight", DATED), ("", IDEALISED)):
        history = from_element_set(LCS_1, 1050, harmonics=EARTH_FORCES + term, area_to_mass=0.985 / 34, cr=1)
        panel.plot(history.day, history.a * history.e, **style)
    tracked = {float(row["day"]): float(history.a[0]) * float(row["e"]) for row in table("lcs1")[:8]}
    panel.plot(tracked.keys(), tracked.values(), **REAL)
    panel.set(title="LCS-1 in sunlight, from 2007-12-25", ylabel="a × e (km)")


def draw_decay(panel: Any, craft: str, title: str) -> None:
    """With its known size and mass, and the range of the air's own error."""
    row = next(row for row in table("decays") if row["craft"].startswith(craft))
    areas = [share * float(row["cd_area_to_mass"]) for share in (1.3, 1, 0.7)]
    forces: dict[str, Any] = {"harmonics": f"{EARTH_FORCES}+drag", "area_to_mass": areas, "cd": 1}
    history = from_element_set(f"{row['line1']}\n{row['line2']}", 1.25 * float(row["days"]), **forces)
    early, likeliest, late = (history.a - 6378.137).fillna(0)
    panel.fill_between(history.day, early, late, color=DATED["color"], alpha=0.18, linewidth=0)
    panel.plot(history.day, likeliest.where(likeliest.shift(day=1) != 0), **DATED)
    panel.plot(float(row["days"]), 0, clip_on=False, **REAL)
    panel.set(title=title, ylabel="mean altitude (km)", ylim=(0, None))


def main() -> None:
    prepare()
    from matplotlib.figure import Figure

    rows = table("missions")
    figure = Figure(figsize=(12, 7.4), layout="constrained")
    (lro, longjiang, noaa), (sphere, kosmos, castor) = figure.subplots(2, 3)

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
        history = from_element_set(NOAA_16, 1830, harmonics=harmonics)
        noaa.plot(history.day, history.ltan, **style)
    noaa.plot(NOAA_16_TRACKED.keys(), NOAA_16_TRACKED.values(), **REAL)
    noaa.set(title="NOAA-16, from 2006-06-13", ylabel="local time of the node (hours)")

    draw_lcs_1(sphere)
    draw_decay(kosmos, "Kosmos 482", "Kosmos 482, from 2000-01-02")
    draw_decay(castor, "ANDE-2", "ANDE-2 Castor, from 2009-08-06")

    for panel in figure.axes:
        panel.set_xlabel("days")
        panel.grid(alpha=0.3)
    figure.legend(*lro.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(ROOT / "docs" / "real_spacecraft.png", dpi=110)


if __name__ == "__main__":
    main()
