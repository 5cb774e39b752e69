"""The INPE report's twelve tables, beside the corrected and the full-field values, and a figure of its conclusion."""

import argparse
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from launcher import prepare

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ALTITUDES = {"earth": (300, 350, 400), "moon": (50, 100, 200)}
INCLINATIONS = (30, 100)
E = 0.01
ROWS = {"J2": "J2", "J2+J4": "J2+J2^2+J4", "J2+J4+J6": "J2+J2^2+J4+J6"}  # the report's row, and the same done right
FULL = "J2..J200+J2^2"
RATES = {"argp_dot": "n_ω", "raan_dot": "n_Ω", "mean_anomaly_dot": "n_M"}


def per_second(body: str, harmonics: str, altitude: float, i: float) -> list[float]:
    import sweep

    a = sweep.load_body(body).surface_radius + altitude
    rates = sweep.rates(a, E, i, body=body, harmonics=harmonics)
    return [getattr(rates, name) / 86400 for name in RATES]


def print_tables() -> None:
    from sweep.reporting.tables import table

    print("Rates in deg/s. 'Printed' is the report's formulas; 'corrected' is the right ones, with its constants.")
    print("The full field has every zonal to degree 200, with its own GM and radius.")
    cases = [(body, i, h) for body in ALTITUDES for i, h in product(INCLINATIONS, ALTITUDES[body])]
    for number, (body, i, altitude) in enumerate(cases, 1):
        rows = [["terms", *(f"{symbol} {kind}" for kind in ("printed", "corrected") for symbol in RATES.values())]]
        for terms, right in ROWS.items():
            values = (per_second(f"{body}-inpe", each, altitude, i) for each in (f"inpe:{terms}", right))
            rows.append([terms, *(f"{rate:.10f}" for three in values for rate in three)])
        rows.append(["full field", "", "", "", *(f"{rate:.10f}" for rate in per_second(body, FULL, altitude, i))])
        print(f"\nTable {number}: {body.capitalize()}, h = {altitude} km, e = {E}, i = {i}°\n{table(rows)}")


def changes(body: str, rate: int) -> list[list[float]]:
    """By [added terms, table]: how far the rate is from J2's, in per cent."""
    sets = [(f"{body}-inpe", ROWS["J2+J4"]), (f"{body}-inpe", ROWS["J2+J4+J6"]), (body, FULL)]
    cases = list(product(ALTITUDES[body], INCLINATIONS))
    return [
        [100 * abs(per_second(name, terms, *case)[rate] / per_second(name, "J2", *case)[rate] - 1) for case in cases]
        for name, terms in sets
    ]


def conclusion() -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.6), layout="constrained")
    figure.suptitle(
        "Added harmonics move lunar rates far more than terrestrial ones\nA point for each of the 12 tables"
    )
    for rate, panel in enumerate(figure.subplots(1, 2, sharey=True)):
        for body, shift, colour, marker in (("earth", -0.1, "#0072B2", "o"), ("moon", 0.1, "#D55E00", "s")):
            x, y = zip(*((k + shift, y) for k, row in enumerate(changes(body, rate)) for y in row), strict=True)
            panel.semilogy(x, y, marker, color=colour, alpha=0.7, label=body.capitalize())
        panel.set(title=("rate of periapsis", "rate of the node")[rate], ylabel="change from J2 alone (%)")
        panel.set_xticks(range(3), ["+ J2², J4", "+ J2², J4, J6", "full field"])
        panel.grid(True, axis="y", alpha=0.3)
        panel.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--out", type=Path, default=Path("outputs"), metavar="DIR", help="folder for the figure")
    folder = parser.parse_args().out
    prepare()
    from sweep import InputError
    from sweep.api.figures import write_figures

    print_tables()
    moon, earth = (max(changes(body, 0)[-1] + changes(body, 1)[-1]) for body in ("moon", "earth"))
    print(f"\nThe full field moves these lunar rates by up to {moon:.0f}% from J2's, the Earth's by {earth:.1f}%.")
    try:
        print("Wrote", *write_figures(folder, "inpe_tables", {"inpe_tables.png": conclusion}))
    except InputError as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
