"""A solution's history as a table, with a row for each day that it lasts."""

from collections.abc import Iterator

import numpy as np

from sweep.design.solution import Burn
from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.shares import OnProgress
from sweep.sky.time_scales import as_utc_text
from sweep.theory.elements.kepler import State
from sweep.theory.elements.state_vectors import to_mean
from sweep.theory.evolution.propagation import HISTORY
from sweep.theory.follow import follow
from sweep.theory.holding.schedule import just_after
from sweep.theory.starts import Starts
from sweep.theory.stationary.belt import turn_days
from sweep.theory.stationary.longitudes import Slot
from sweep.theory.watchers.request import Request
from sweep.theory.watchers.sunlight import Sunlight


def daily_history(
    model: Model, start: Starts, last_day: float, hold: Hold | None, burns: list[Burn], on_progress: OnProgress
) -> dict[str, np.ndarray]:
    """By column. The elements are mean ones, as `propagate` gives them. The time and the sunlight need a date.

    Each burn has a row, with the elements just after it. A stationary orbit is flown, and has its longitude too.
    """
    burn_days = np.array([burn.day for burn in burns])
    days = np.unique(np.r_[np.arange(last_day), last_day, burn_days])
    is_stationary, is_a_burn = bool(start.have_slots[0]), np.isin(days, burn_days)
    after = np.minimum(days + turn_days(model), last_day) if is_stationary else just_after(days)
    times, rows = np.unique(np.r_[np.where(is_a_burn, after, days), days], return_inverse=True)
    watchers = ("history", "lighting") if model.sky else ("history",)
    request = Request(
        days=last_day, watchers=watchers, is_flown=is_stationary, hold=hold if burns else None, history_days=times
    )
    found = {name: values[0] for name, values in follow(model, start, request, on_progress).items()}
    longitudes = {}
    if is_stationary:
        states, slot = np.stack([found[name] for name in State._fields]), start.longitude[0]
        found |= dict(zip(HISTORY, to_mean(model, states, times), strict=False))
        east = slot + Slot(model, slot, last_day).east(times, states.T)
        longitudes["longitude"] = east[rows[len(days) :]]
    found = {name: values[rows[: len(days)]] for name, values in found.items()}

    columns = {"day": days}
    if model.sky:
        columns["time"] = np.array(as_utc_text(model.sky.epoch.date + days))
    columns |= {name: found[name].round(12) + 0.0 for name in ("a", "e", "i", "raan", "argp")}  # no -1e-15 for 0
    columns["periapsis_altitude"] = found["a"] * (1 - found["e"]) - model.surface
    columns["apoapsis_altitude"] = found["a"] * (1 + found["e"]) - model.surface
    columns |= {name: found[name] for name in Sunlight._fields if model.sky}
    columns |= longitudes
    if hold:
        columns["burn_dv"] = np.zeros(len(days))
        columns["burn_dv"][days.searchsorted(burn_days)] = [burn.dv for burn in burns]
    return {name: values[np.isfinite(found["e"])] for name, values in columns.items()}


def as_csv(columns: dict[str, np.ndarray]) -> Iterator[str]:
    """Its lines. They hold none of the user's text, so nothing needs quoting."""
    yield ",".join(columns) + "\n"
    row = ",".join("{:.12g}" if values.dtype.kind == "f" else "{}" for values in columns.values()) + "\n"
    yield from map(row.format, *(values.tolist() for values in columns.values()))
