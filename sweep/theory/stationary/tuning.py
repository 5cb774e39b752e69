"""The start that stays over its slot: on average it is there on day 0, and does not drift.

Sunlight drives the eccentricity round a circle once a year. The start is put on that circle so that its centre is at
0, which halves the largest daily swing. Then a and the place along the orbit are corrected in flight.
"""

from dataclasses import replace

import numpy as np

from sweep.gravity.model import Model
from sweep.inputs.hold import Hold
from sweep.reporting.shares import OnProgress
from sweep.sky.epochs import days_left
from sweep.theory.evolution.burn_coordinates import Z_X, Z_Y, coordinates_of
from sweep.theory.evolution.propagation import evolve
from sweep.theory.flight.flying import fly
from sweep.theory.starts import Starts
from sweep.theory.stationary import belt
from sweep.theory.stationary.hill import Motion
from sweep.theory.stationary.longitudes import Slot

_SAMPLES = 8  # in a revolution
_CLOSE = 1e-4  # degrees, of the offset and of its drift over the flight
_MOST_ROUNDS = 6
_ROOM_FOR_THE_SWING = 0.7  # of a box, on the first day
_TIDAL_SWING = 9.0  # times the tidal angle: what third bodies add to the swing. It is 0.012° at the Earth


def tuned_over_their_slots(
    model: Model, designs: Starts, days: float, hold: Hold | None, on_progress: OnProgress
) -> Starts:
    """The elements are NaN where no such start is found."""
    elements = np.full((6, len(designs)), np.nan)
    for dated, group in designs.by_epoch(model):
        known: dict[bytes, complex] = {}
        for n in np.arange(len(designs))[group].tolist():
            on_progress(n / len(designs))
            design = designs.take(slice(n, n + 1))
            if (key := design.area_to_mass.tobytes()) not in known:
                known[key] = _centred_eccentricity(dated, design, days)
            elements[:, n] = _stilled(dated, design, _fitting_the_box(dated, design, known[key], hold))
    a, e, i, raan, argp, mean_anomaly = elements
    return replace(designs, a=a, e=e, i=i, raan=raan, argp=argp, mean_anomaly=mean_anomaly, design=designs)


def _centred_eccentricity(model: Model, design: Starts, days: float) -> complex:
    """z = e exp(iω), such that its path over the span, or over the first year, is centred on 0."""
    if not (model.has_sunlight and model.sky and model.year):
        return 0j
    last_day = min(days or model.year, model.year, days_left(model.sky.epoch))
    history = evolve(belt.for_mean_elements(model), design, np.linspace(0, last_day, 100)).histories[0]
    path = coordinates_of(history, belt.sense_of_spin(model))[:, [Z_X, Z_Y]]
    return complex(*-(np.nanmin(path, axis=0) + np.nanmax(path, axis=0)) / 2)


def _fitting_the_box(model: Model, design: Starts, z: complex, hold: Hold | None) -> complex:
    """A box that is too small for that swing has a rounder start."""
    if not (hold and hold.longitude and z):
        return z
    parabola = abs(float(belt.push(model, design.longitude[0]))) * hold.every**2 / 16
    room = min(_ROOM_FOR_THE_SWING * hold.longitude, hold.longitude - _TIDAL_SWING * belt.tidal_angle(model))
    most_e = max(np.radians(room - parabola) / 2, 0)
    return z * min(most_e / abs(z), 1)


def _stilled(model: Model, design: Starts, z: complex) -> np.ndarray:
    """Its six elements. Newton's method, on a line that is fitted to what is left of the offsets without the push."""
    longitude, last_day = design.longitude[0], belt.steady_days(model)
    count = round(_SAMPLES * last_day / belt.turn_days(model))
    days = last_day * (np.arange(count) + 0.5) / count
    slot, motion = Slot(model, longitude, last_day), Motion.at(model, longitude)
    pushed = belt.sense_of_spin(model) * belt.push(model, longitude) * days**2 / 2
    pushed *= 1 - motion.squares[0] * days**2 / 12
    fit, argp = np.linalg.pinv(motion.offsets(days)), np.angle([z], deg=True) % 360
    start = replace(design, e=np.abs([z]), argp=argp, mean_anomaly=design.mean_anomaly - argp)
    for _ in range(_MOST_ROUNDS):
        offset, drift, *_ = fit @ (slot.offsets(days, fly(model, start, days).states[0]) - pushed)
        a = start.a * (1 + 2 / 3 * drift / abs(model.spin_rate()))
        start = replace(start, a=a, mean_anomaly=(start.mean_anomaly - offset) % 360)
        if abs(offset) + abs(drift) * last_day < _CLOSE:
            return start.elements[:, 0]
    return np.full(6, np.nan)
