"""The Runge–Kutta pair of Dormand and Prince (1980, A family of embedded Runge–Kutta formulae), of orders 5 and 4.

Its dense output is the quartic of Shampine (1986, Some practical Runge–Kutta formulas). SciPy's RK45 has the same
numbers, and a test holds these to them. To import it for them would slow every command by a tenth of a second.
"""

from typing import NamedTuple

import numpy as np

STAGES = 7

_WEIGHTS = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_TIMES = 0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1
_ERROR = -71 / 57600, 0, 71 / 16695, -71 / 1920, 17253 / 339200, -22 / 525, 1 / 40
_DENSE = (
    (1, -8048581381 / 2820520608, 8663915743 / 2820520608, -12715105075 / 11282082432),
    (0, 0, 0, 0),
    (0, 131558114200 / 32700410799, -68118460800 / 10900136933, 87487479700 / 32700410799),
    (0, -1754552775 / 470086768, 14199869525 / 1410260304, -10690763975 / 1880347072),
    (0, 127303824393 / 49829197408, -318862633887 / 49829197408, 701980252875 / 199316789632),
    (0, -282668133 / 205662961, 2019193451 / 616988883, -1453857185 / 822651844),
    (0, 40617522 / 29380423, -110615467 / 29380423, 69997945 / 29380423),
)


class Method(NamedTuple):
    """A Runge–Kutta tableau whose last stage is the new state, and the error allowed in each step."""

    weights: np.ndarray  # [stage, earlier stage]
    times: np.ndarray  # [stage], as fractions of the step
    error: np.ndarray  # [stage]
    dense: np.ndarray  # [power of the step's fraction − 1, stage]
    tolerance: float
    share_of_decay: float  # of the step's change of a, which is allowed besides


def dormand_prince(tolerance: float, share_of_decay: float) -> Method:
    weights = np.array([[*row, *[0.0] * (STAGES - len(row))] for row in _WEIGHTS])
    return Method(weights, np.array(_TIMES), np.array(_ERROR), np.transpose(_DENSE).copy(), tolerance, share_of_decay)
