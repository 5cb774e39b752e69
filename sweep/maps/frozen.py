"""Frozen orbits: their families, an atlas of them, and the motion about one."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch

from sweep.engine.describe import node_averaged_model
from sweep.maps.branches import branches
from sweep.maps.canvas import BLUE, GREY, RED, SUN_LINE, Canvas, about_zero
from sweep.maps.view import View
from sweep.theory.rates.averaged import on_grid
from sweep.theory.solvers.frozen import frozen_orbits
from sweep.theory.solvers.joint import solve
from sweep.theory.solvers.portrait import level_surface
from sweep.theory.solvers.problem import Problem
from sweep.theory.solvers.roots import padded

_SIGNED_E = "e  (above 0: ω = 90°; below: 270°)"


_SMOOTH = 1801  # inclinations along a drawn family


def _signed_e(view: View, *keep: str) -> np.ndarray:
    return view.take("frozen_e", *keep) * np.where(view.take("frozen_argp", *keep) == 270, -1, 1)


def families(view: View) -> Figure:
    """The inclination–eccentricity diagram at one altitude. Its curves are solved afresh, so that they are smooth."""
    canvas = Canvas(view, "frozen orbits", view.held_text("frozen_e", "i", "root"))
    a = view.value("a")
    limit, (low, high) = max(1 - view.result.attrs["surface_radius"] / a, 1e-6), view.result["i"].values[[0, -1]]
    i = np.linspace(low, high, _SMOOTH) if high > low else np.array([low])
    for panel, label in zip(canvas.panels, view.labels, strict=True):
        found = frozen_orbits(node_averaged_model(view.result.attrs, label), np.array([a]), i)
        _, signed, stable = padded(
            found.cell, len(i), np.bincount(found.cell).max(initial=1), found.x, found.period > 0
        )
        x, y, index = branches(i, signed, 0.5 * limit)
        is_stable = stable.flat[index]
        sides = {"ω = 90°": (y > 0, RED), "ω = 270°": (y < 0, BLUE), "circular": (y == 0, "black")}
        for side, (on_side, colour) in sides.items():
            for word, kept, style in (("stable", is_stable, "-"), ("unstable", ~is_stable, ":")):
                shown = on_side & kept
                alone = shown & ~np.roll(shown, 1) & ~np.roll(shown, -1)
                joined = np.where(shown | (np.roll(shown, 1) & (y * np.roll(y, 1) < 0)), y, np.nan)
                canvas.line(panel, x, joined, f"{side}, {word}", color=colour, linestyle=style, linewidth=1.8)
                panel.plot(x[alone], y[alone], "o" if word == "stable" else "x", color=colour, markersize=3)
        _mark_circular(panel, x, y)
        for edge in (limit, -limit):
            panel.axhspan(edge, 2 * edge, color=GREY)
        largest = np.nanmax(abs(signed), initial=0)
        top = 1.12 * limit if largest == 0 or largest > limit / 8 else 1.3 * largest
        if top > limit:
            canvas.key(view.impact_text, Patch(color=GREY))
        canvas.label(panel, "i", "e")
        panel.set(ylim=(-top, top), ylabel=_SIGNED_E, xlim=i[[0, -1]] if len(i) > 1 else None)
        panel.grid(True, alpha=0.3)
    canvas.note(f"Periapsis meets the surface at e = {limit:.4g}. Numbers mark where a family passes through e = 0.")
    return canvas.done()


def _mark_circular(panel: Axes, i: np.ndarray, signed: np.ndarray) -> None:
    crossings = np.flatnonzero(signed[:-1] * signed[1:] < 0)
    for count, k in enumerate(crossings if len(crossings) <= 16 else ()):
        at = i[k] + (i[k + 1] - i[k]) * signed[k] / (signed[k] - signed[k + 1])
        panel.plot(at, 0, "o", color="black", markersize=3)
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}
        offset = (0, 6 if count % 2 else -13)
        panel.annotate(f"{at:.1f}°", (at, 0), offset, textcoords="offset points", ha="center", fontsize=8, bbox=box)


def atlas(view: View) -> Figure:
    """The frozen eccentricity over (i, altitude), with the orbits that are sun-synchronous too."""
    canvas = Canvas(view, "frozen eccentricity", view.held_text("frozen_e", "i", "altitude", "root"))
    keep = ("altitude", "i", "root")
    tables = zip(canvas.panels, _signed_e(view, *keep), view.take("frozen_stable", *keep), strict=True)
    crossings = view.take("frozen_sun_sync_i", "a", "root") if "frozen_sun_sync_i" in view.result else None
    for k, (panel, signed, stable) in enumerate(tables):
        best = np.where(np.isnan(signed), 3, np.where(stable, 0, 1)).argmin(axis=-1)[..., None]
        signed, stable = (np.take_along_axis(table, best, -1)[..., 0] for table in (signed, stable))
        canvas.colour(panel, "i", "altitude", signed, _SIGNED_E, **about_zero(signed, if_all_zero=0.01))
        if np.nanmax(abs(signed), initial=0) == 0 and np.isfinite(signed).any():
            canvas.say(panel, "e = 0")
        canvas.shade(panel, "i", "altitude", np.isnan(signed), GREY, "no frozen orbit above the surface")
        if (unstable := np.isfinite(signed) & ~stable).any():
            panel.contourf(
                view.axis("i"), view.axis("altitude"), unstable * 1.0, [0.5, 2], colors="none", hatches=["//"]
            )
            canvas.key("unstable", Patch(facecolor="white", hatch="//"))
        if "year" in view.result.attrs:
            _sun_synchronous(canvas, panel, view.labels[k], None if crossings is None else crossings[k])
        panel.set(xlim=view.axis("i")[[0, -1]], ylim=view.axis("altitude")[[0, -1]])
    canvas.note("Of several frozen orbits in a cell, the stable one of least eccentricity is shown.")
    return canvas.done()


def _sun_synchronous(canvas: Canvas, panel: Axes, label: str, crossings: np.ndarray | None) -> None:
    """`crossings` is frozen_sun_sync_i by [a, root]; if the result lacks it, they are solved for here."""
    view = canvas.view
    model = node_averaged_model(view.result.attrs, label)
    raan_dot = on_grid(model, view.axis("a"), 0, view.axis("i"), names=["raan_dot"])["raan_dot"][:, 0, :, 0, 0]
    canvas.contour(panel, "i", "altitude", raan_dot, model.sun_rate(), "sun-synchronous, if circular", **SUN_LINE)
    some = slice(None, None, 1 + len(view.axis("a")) // 40)
    if crossings is not None:
        i = crossings[some]
        altitude = np.broadcast_to(view.axis("altitude")[some, None], i.shape)
    else:
        a, _, i = solve(Problem(model, frozen=True, sun_sync=True), a=view.axis("a")[some]).T
        altitude = a - model.surface
    star = {"linestyle": "", "marker": "*", "markersize": 9, "color": "gold", "markeredgecolor": "black"}
    canvas.line(panel, i.ravel(), altitude.ravel(), "frozen and sun-synchronous", markeredgewidth=0.5, **star)


def portrait(view: View) -> Figure:
    """The paths of (e cos ω, e sin ω) about a frozen orbit: the chosen one, or a stable one near the default i."""
    canvas = Canvas(view, "motion about a frozen orbit", view.held_text("frozen_e", "i", "root"))
    a, i = view.value("a"), view.result["i"].values
    limit = 1 - view.result.attrs["surface_radius"] / a
    for panel, k, label in zip(canvas.panels, view.sets, view.labels, strict=True):
        panel.set(xlabel="e cos ω", ylabel="e sin ω", aspect="equal")
        cell = view.result[["frozen_e", "frozen_argp", "frozen_stable", "frozen_period"]].isel(
            harmonics=k, a=view.index("a")
        )
        e, argp, stable, period = (variable.values for variable in cell.data_vars.values())
        rank = abs(i - view.value("i"))[:, None] + 1000 * ~stable + 200 * (e == 0) + 1e4 * (abs(i - 90) == 90)[:, None]
        rank += 100 * (e > 0.75 * limit)  # leave room for the paths round it
        for axis, dim in enumerate(("i", "root")):
            if dim in view.chosen:
                rank = np.where(np.indices(e.shape)[axis] == view.chosen[dim], rank, np.nan)
        if np.isnan(rank + e).all():
            canvas.say(panel, "no frozen orbit here")
            continue
        at = np.unravel_index(np.nanargmin(rank + 0 * e), e.shape)
        signed = -e[at] if argp[at] == 270 else e[at]
        reach = min(limit, 4 * e[at] or limit)
        x, y, level = level_surface(node_averaged_model(view.result.attrs, label), a, e[at], i[at[0]], reach)
        if np.isfinite(level).all() and np.ptp(level) > 0:
            levels = np.unique(np.quantile(level, np.linspace(0.03, 1, 20)[:-1] ** 1.3))
            centre = level.flat[np.hypot(x, y - signed).argmin()]
            near = centre + (levels[abs(levels - centre).argmin()] - centre) * np.array([0.1, 0.45])
            panel.contour(x, y, level, np.unique(np.r_[levels, near]), colors=BLUE, linewidths=0.8, linestyles="-")
        edge = 1.05 * abs(x).max() or 1e-6
        if edge > limit:
            panel.set_facecolor(GREY)
            panel.add_patch(Circle((0, 0), limit, color="white", zorder=0.5))
            canvas.key(view.impact_text, Patch(color=GREY))
        word, marker = ("stable", "o") if stable[at] else ("unstable", "X")
        canvas.line(panel, 0, signed, f"frozen, {word}", color=RED, marker=marker, linestyle="")
        facts = f"i = {i[at[0]]:g}°, e = {e[at]:.4g}" + (f", period {period[at]:.0f} days" if stable[at] else "")
        panel.set(xlim=(-edge, edge), ylim=(-edge, edge))
        panel.title.set_text(f"{panel.get_title()}\n{facts}")
    canvas.note("Each line is a path of the eccentricity vector, along which √(1 − e²) cos i stays the same.")
    return canvas.done()
