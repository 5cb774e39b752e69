"""Rows that run in this process, on one thread."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import sweep
from benchmarks.measure import axes, best_times, check_against_points, evaluated, rates_on, row, skipped

MAIN = axes(250, 100, 200, argp=2)


def _bare_products(grid: dict[str, np.ndarray], degree: int) -> Callable[[], object]:
    """Six products over l, batched over e, with the shapes of the grid."""
    a, e, *angles = map(len, grid.values())
    random = np.random.default_rng(0)
    left, right = random.random((e, a, degree)), random.random((e, degree, int(np.prod(angles))))
    return lambda: [left @ right for _ in range(6)]


def kernel() -> Iterator[str]:
    six = list(sweep.rates(2000, 0, 0)._fields)
    lazy = partial(evaluated, MAIN, "J2..J50", six)
    np.testing.assert_allclose(lazy().argp_dot[0], rates_on(MAIN, "J2..J50").argp_dot, rtol=1e-8, atol=1e-10)
    cases = (
        ("`rates`, `J2..J50`, 250 a × 100 e × 200 i × 2 ω", MAIN, "J2..J50", 50, None),
        ("the same through `evaluate(...).compute()`", MAIN, "J2..J50", 50, lazy),
        ("`rates`, `J2..J200`, the same grid", MAIN, "J2..J200", 200, None),
        ("`rates`, `50x50`, 100 a × 25 e × 167 i × 24 Ω × 1 ω", axes(100, 25, 167, 24, 1), "50x50", 50, None),
    )
    for work, grid, harmonics, degree, ours in cases:
        check_against_points(grid, harmonics)
        time, bare = best_times(ours or partial(rates_on, grid, harmonics), _bare_products(grid, degree))
        yield row(work, "six bare products over l", time / bare, f"{time:.2f} s, {bare:.2f} s")


def shapes() -> Iterator[str]:
    cases = (
        ("one altitude: 1,000 e × 5,000 i × 2 ω", axes(1, 1000, 5000, argp=2), "J2..J50"),
        ("one altitude: 25,000 e × 200 i × 2 ω", axes(1, 25000, 200, argp=2), "J2..J50"),
        ("one altitude: 100 e × 278 i × 360 ω", axes(1, 100, 278, argp=360), "J2..J50"),
        ("long in i: 10 a × 10 e × 50,000 i × 2 ω", axes(10, 10, 50000, argp=2), "J2..J50"),
        ("long in Ω, `50x50`: 10 a × 10 e × 28 i × 3,600 Ω", axes(10, 10, 28, 3600, 1), "50x50"),
        ("one inclination: 10,000 a × 1,000 e", axes(10000, 1000, 1, argp=1), "J2..J50"),
    )
    for work, grid, harmonics in cases:
        check_against_points(grid, harmonics)
        time, usual = best_times(partial(rates_on, grid, harmonics), partial(rates_on, MAIN, "J2..J50"), rounds=4)
        yield row(work, "the first row, also 10⁷ points", time / usual, f"{time:.2f} s")


# Brouwer's secular rates with J4 and J6, written so that NumPy broadcasts the small factors first.
_FORMS = {
    "argp_dot": "k2 * (3 - 3.75*s) + k22 * (3/128) * (-35 + 24*h + 25*h**2 + (90 - 192*h - 126*h**2)*c**2"
    " + (385 + 360*h + 45*h**2)*c**4) - k4 * (15/32) * ((16 - 62*s + 49*s**2) + (18 - 63*s + 47.25*s**2)*e**2)"
    " + k6 * (525/64) * ((32 - 256*s + 516*s**2 - 297*s**3)/20 + (24 - 172*s + 327*s**2 - 181.5*s**3)/4*e**2"
    " + (64 - 432*s + 792*s**2 - 429*s**3)/32*e**4)",
    "raan_dot": "k2 * (-1.5*c) + k22 * ((3/32) * c * (-5 + 12*h + 9*h**2 - (35 + 36*h + 5*h**2)*c**2))"
    " + k4 * ((15/32) * c * (4 - 7*s) * (2 + 3*e**2))"
    " - k6 * ((105/1024) * c * (8 - 36*s + 33*s**2) * (8 + 40*e**2 + 15*e**4))",
    "mean_anomaly_dot": "n + k2 * (h * (1.5 - 2.25*s)) + k22 * ((3/128) * h * (-15 + 16*h + 25*h**2"
    " + (30 - 96*h - 90*h**2)*c**2 + (105 + 144*h + 25*h**2)*c**4)) - k4 * ((45/128) * h * e**2 * (8 - 40*s + 35*s**2))"
    " - k6 * ((35/2048) * h * (16 - 168*s + 378*s**2 - 231*s**3) * (8 - 20*e**2 - 15*e**4))",
    "e_drift": "abs(argp_dot) * (e * 0.017453292519943295)",
}


def _by_formula(grid: dict[str, np.ndarray], evaluate: Callable[[str, dict[str, Any]], Any]) -> dict[str, Any]:
    field = sweep.load_body("moon").field
    a, e, i = np.ix_(*grid.values())
    n, c, x = np.degrees(np.sqrt(field.gm / a**3)) * 86400, np.cos(np.radians(i)), field.radius / (a * (1 - e * e))
    known = {"e": e, "n": n, "c": c, "s": 1 - c * c, "h": np.sqrt(1 - e * e), "k22": n * field.zonal(2) ** 2 * x**4}
    known |= {f"k{l}": n * field.zonal(l) * x**l for l in (2, 4, 6)}
    for name, form in _FORMS.items():
        known[name] = evaluate(form, known)
    return known


def closed_forms() -> Iterator[str]:
    grid, harmonics = axes(250, 100, 400), "J2+J2^2+J4+J6"
    work = f"`rates`, `{harmonics}`, 250 a × 100 e × 400 i"
    peers = {"NumPy": partial(_by_formula, grid, lambda form, known: eval(form, {}, known))}
    try:
        import numexpr

        numexpr.set_num_threads(1)
        peers["numexpr"] = partial(_by_formula, grid, numexpr.evaluate)
    except ImportError:
        yield skipped(work, "closed forms in numexpr", "numexpr")
    ours = rates_on(grid, harmonics)
    for theirs in (peer() for peer in peers.values()):
        for name in _FORMS:
            np.testing.assert_allclose(getattr(ours, name), theirs[name], rtol=1e-10, atol=1e-12)
    del ours, theirs
    time, *others = best_times(partial(rates_on, grid, harmonics), *peers.values())
    detail = f"{time:.3f} s; " + ", ".join(f"{name} {each:.2f} s" for name, each in zip(peers, others, strict=True))
    yield row(work, "the faster closed forms", min(others) / time, detail, faster=True)


def frozen() -> Iterator[str]:
    grid = {"a": 1737.4 + np.arange(22.0, 421, 2), "i": np.linspace(0.1, 179.9, 900)}
    solve = partial(evaluated, grid, "J2..J100", ["frozen_e"])
    roots = solve().isel(harmonics=0, a=slice(None, None, 20), i=slice(None, None, 30), root=0)
    drift = sweep.rates(roots.a, roots.frozen_e, roots.i, argp=roots.frozen_argp, harmonics="J2..J100").e_drift
    np.testing.assert_array_less(drift.max(), 1e-12)
    time, rates = best_times(solve, partial(rates_on, MAIN, "J2..J100"), rounds=4)
    cell, point = time / (200 * 900), rates / 1e7
    detail = f"{cell * 1e6:.1f} µs, {point * 1e9:.0f} ns"
    yield row("a cell of a 200 × 900 frozen map, `J2..J100`", "a point of `rates`", cell / point, detail)
