"""The plain lanes, which a debugger can step through, give the numbers of the compiled ones."""

import json
import subprocess
import sys

import numba
import numpy as np

from sweep.theory.jit.lanes import spread, transpose
from sweep.theory.jit.vectors import cos_sin_of_turns
from tests.helpers import ENVIRONMENT

SAMPLE = """
import json, numba, numpy as np, sweep
forces = {"harmonics": "5x5+J6+J7+J2^2+earth"}
history = sweep.propagate(1790, [0, 0.02, 0.028], [0, 50, 100], 10, 20, days=[0, 0.5, 2], **forces)
numbers = [
    *history.e.values.flat, *history.raan.values.flat, *history.min_altitude.values,
    *sweep.to_osculating(1900, 0.02, 50, 10, 20, 30, **forces),
    *sweep.rates(1900, 0.02, 50, 10, 20, **forces),
]
print(json.dumps([bool(numba.config.DISABLE_JIT), numbers]))
"""


def test_with_the_jit_off_the_numbers_are_the_same():
    runs = (
        subprocess.check_output([sys.executable, "-c", SAMPLE], env=ENVIRONMENT | {"NUMBA_DISABLE_JIT": flag})
        for flag in "01"
    )
    (was_off, compiled), (is_off, plain) = map(json.loads, runs)
    assert (was_off, is_off) == (False, True)
    np.testing.assert_allclose(plain, compiled, rtol=1e-9, atol=1e-12)


def test_plain_lanes_behave_as_numbers():
    first = second = spread(1.0)
    first += 1
    assert (first.tolist(), second.tolist()) == ([2] * 8, [1] * 8)


def test_cosines_and_sines():
    for turns in np.random.default_rng(0).uniform(-2, 2, (50, 8)):
        cos, sin = cos_sin_of_turns(spread(turns))
        np.testing.assert_allclose(cos + 1j * sin, np.exp(2j * np.pi * turns), rtol=0, atol=3e-15)


def test_a_transposition_gives_each_lane_its_own_row():
    source = np.arange(200.0).reshape(25, 8)
    for function in (transpose, numba.njit(lambda *arguments: transpose(*arguments))):
        target = np.zeros((10, 8))
        function(source, 2, 3, target, 1)
        assert target[1:9].T.tolist() == source[2::3].tolist() and not target[[0, 9]].any()
