"""The first orbit that is followed after installing. A second core compiles the stepper, while the first solves."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sweep.gravity.body import built_in
from sweep.gravity.dating import dated
from sweep.gravity.harmonics import harmonic_set
from sweep.helpers import start_helper
from sweep.inputs.machine import available_cores
from sweep.reporting.compile_clock import COMPILING
from sweep.theory.clearance import closest_passes
from sweep.theory.coverage.geometry import SKY_COLUMNS
from sweep.theory.coverage.sightlines import SITE, Sight, access_intervals
from sweep.theory.elements.short_period import to_osculating
from sweep.theory.evolution.propagation import evolve
from sweep.theory.evolution.stepper import advance
from sweep.theory.expansion.tables.bands import fill_band, spectrum_of
from sweep.theory.expansion.tables.lookup import BLOCK, TAPS
from sweep.theory.ground import lunar_ground, radii_under
from sweep.theory.jit.compiling import awaits_compiling
from sweep.theory.starts import Starts
from sweep.theory.watchers.sunlight import sunlight_along

_ORBIT = np.array([[2000.0], [0.01], [50], [0], [0], [0]])


@contextmanager
def stepper_compiled_aside(is_wanted: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that waits until it is in the cache. If the helper fails, it is compiled here as usual."""
    helper = start_helper(__name__) if is_wanted and available_cores() > 1 and awaits_compiling(advance) else None

    def wait() -> None:
        if helper:
            _compile_the_rest()
            COMPILING.start()
            try:
                helper.wait()
            finally:
                COMPILING.stop()

    try:
        yield wait
    finally:
        if helper:
            with helper:
                helper.kill()


def _compile_the_rest() -> None:
    """What a followed orbit needs besides, while there is time."""
    model = harmonic_set(built_in("moon"), "2x2")
    to_osculating(model, _ORBIT)
    spectrum = spectrum_of(model)
    fill_band(
        np.empty((1, spectrum.columns + TAPS - 1, TAPS, BLOCK), np.complex64), spectrum, np.ones(3), power=0, index=0
    )
    closest_passes(lunar_ground(), 0, _ORBIT[:5].T[None], np.zeros(1))
    radii_under(lunar_ground(), np.eye(3))
    sunlight_along(dated(built_in("moon"), model, "2030-01-01"), _ORBIT[:5].T[None], np.zeros(1))
    circle = np.array([[day, day, 2000, 0, 0, 1, 0, 0, 0, 1, 0] for day in (0, 1)], float)
    access_intervals(Sight(SITE, model.surface), circle, np.empty((0, SKY_COLUMNS)), np.zeros(1), 0, 1)


if __name__ == "__main__":
    zonals = harmonic_set(built_in("moon"), "J2+J3")
    evolve(zonals, Starts.of(zonals, *_ORBIT), np.ones(1))
