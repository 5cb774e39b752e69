"""Rows against heyoka, a Taylor integrator that compiles each problem, for flight in the Earth's field."""

import os
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import Any

import numpy as np

import sweep
from benchmarks.measure import best_times, row, skipped
from sweep.theory.elements import kepler

_DAYS, _ORBITS = 2.0, 64
_TOLERANCES = 10.0 ** -np.arange(11, 16.1)
_BATCHES = (4,) if os.environ.get("NUMBA_CPU_NAME") == "haswell" else (4, 8, 16)  # four fill a register of AVX2
_WHOLE_UP_TO = 8  # the degree. Past it, only the compact mode compiles in reasonable time


def heyoka() -> Iterator[str]:
    """It gets the loosest tolerance at which it is as accurate as `sweep.fly`, and then the fastest of its modes."""
    if not find_spec("heyoka"):
        yield skipped("flight", "heyoka", "heyoka")
        return
    earth = sweep.load_body("earth")
    count = np.arange(_ORBITS)
    elements = 6778 + 8.0 * count, 0.001 + 0 * count, np.linspace(5, 110, _ORBITS), 37 * count, 11 * count, 0 * count
    states = kepler.to_state(earth.field.gm, np.array(elements, float))
    for degree in (8, 50):
        yield from _at_degree(earth, degree, states)


def _at_degree(earth: Any, degree: int, states: np.ndarray) -> Iterator[str]:
    def ours(count: int, days: float = _DAYS) -> np.ndarray:
        end = sweep.fly(*states[:count].T, days=[days], body="earth", harmonics=f"{degree}x{degree}")
        return np.column_stack([end[axis].values.ravel() for axis in "xyz"])

    peer, few = partial(_Peer, earth, degree), states[:8]
    truth = peer(tolerance=1e-17, batch=8, is_compact=True).fly(few)
    error = np.linalg.norm(ours(8) - truth, axis=1).max()
    assert error < 1e-4
    for tolerance in _TOLERANCES:
        miss = np.linalg.norm(peer(tolerance=tolerance, batch=8, is_compact=True).fly(few) - truth, axis=1).max()
        if miss <= error:
            break

    is_small = degree <= _WHOLE_UP_TO
    for count, days in ((_ORBITS, _DAYS), (_ORBITS, 10 * _DAYS), (1, _DAYS)) if is_small else ((8, _DAYS),):
        kinds = product([size for size in _BATCHES if size <= count] or [1], {True, not is_small})
        modes = [peer(tolerance=tolerance, batch=size, is_compact=is_compact) for size, is_compact in kinds]
        sides = (partial(mode.fly, states[:count], days) for mode in modes)
        own, *times = best_times(
            partial(ours, count, days), *sides, rounds=15 if count * days < 200 and is_small else 3
        )
        best, each = modes[np.argmin(times)], 1e3 / (count * days)
        detail = f"{own * each:.2f} ms, {min(times) * each:,.2f} ms; off by {error * 1e6:.2g} mm, {miss * 1e6:.2g} mm"
        work = f"an orbit-day of flight, `{degree}x{degree}`, {count} orbit{'s' * (count > 1)} for {days:g} days"
        yield row(work, f"heyoka, {best.mode}", min(times) / own, detail, faster=True)


class _Peer:
    """It flies in the Earth's turning axes, which spares it the sines of the spin, with radii and radians of orbit as
    its units."""

    def __init__(self, earth: Any, degree: int, *, tolerance: float, batch: int, is_compact: bool) -> None:
        import heyoka as hy

        self.batch, self.mode = batch, f"{'compact' if is_compact else 'unrolled'}, in batches of {batch}"
        self.km, self.seconds = earth.field.radius, np.sqrt(earth.field.radius**3 / earth.field.gm)
        self.spin = w = np.radians(earth.spin) / 86400 * self.seconds
        x, y, z, u, v, s = hy.make_vars(*"xyzuvs")
        ax, ay, az = hy.model.egm2008_acc([x, y, z], degree, degree, mu=1.0, a=1.0)
        system = [(x, u), (y, v), (z, s), (u, ax + 2 * w * v + w * w * x), (v, ay - 2 * w * u + w * w * y), (s, az)]
        options = {"tol": tolerance, "compact_mode": is_compact, "fast_math": True}
        self.integrator = hy.taylor_adaptive_batch(system, np.ones((6, batch)), **options)

    def fly(self, states: np.ndarray, days: float = _DAYS) -> np.ndarray:
        """The last positions, in the inertial axes."""
        scaled, ends, span = states / np.repeat([self.km, self.km / self.seconds], 3), [], days * 86400 / self.seconds
        scaled[:, 3:] -= np.cross([0, 0, self.spin], scaled[:, :3])
        for some in scaled.reshape(-1, self.batch, 6):
            self.integrator.state[:] = some.T
            self.integrator.set_time(0.0)
            self.integrator.propagate_until(span)
            ends.append(self.integrator.state[:3].copy())
        x, y, z = self.km * np.hstack(ends)
        turned = (x + 1j * y) * np.exp(1j * self.spin * span)
        return np.column_stack([turned.real, turned.imag, z])
