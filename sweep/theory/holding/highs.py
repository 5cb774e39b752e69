"""A linear program in HiGHS, which takes more rows between solves and goes on from where it was."""

from collections.abc import Callable

import highspy
import numpy as np

from sweep.errors import RunError
from sweep.reporting.shares import OnProgress

_MOST_PAUSES = 1000

Options = dict[str, bool | int | str]

_OPTIONS: Options = {
    "output_flag": False,
    "parallel": "off",
    "simplex_iteration_limit": 1000,  # between pauses, for progress and Ctrl-C
    "presolve": "off",  # this and the next two about halve the time
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,
}
_WITH_MORE_CARE: tuple[Options, ...] = (
    {"simplex_scale_strategy": 2},
    {"simplex_strategy": 4},  # the primal method
    {"presolve": "on", "solver": "ipm"},
)


class LinearProgram:
    """It is minimised. The bounds and the costs are by [column]."""

    def __init__(self, lower: np.ndarray, upper: np.ndarray, costs: np.ndarray, on_progress: OnProgress) -> None:
        self._highs, self._on_progress = highspy.Highs(), on_progress
        self._set(_OPTIONS)
        self._highs.addVars(len(upper), lower, upper)
        self._highs.changeColsCost(len(upper), np.arange(len(upper), dtype="int32"), costs)

    def add_rows(self, columns: np.ndarray, values: np.ndarray, lower: np.ndarray | float, upper: np.ndarray) -> None:
        """The first two are by [row, entry]."""
        is_kept = abs(values) > 1e-8
        starts = np.r_[0, is_kept.sum(axis=1).cumsum()].astype("int32")
        entries = starts[:-1], columns[is_kept].astype("int32"), values[is_kept]
        self._highs.addRows(len(upper), np.full(len(upper), lower), upper, starts[-1], *entries)

    def change_bounds(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Of the first so many columns."""
        self._highs.changeColsBounds(len(lower), np.arange(len(lower), dtype="int32"), lower, upper)

    def solve(self, if_infeasible: Callable[[], None] | None = None) -> np.ndarray:
        """The optimum, by [column]. If HiGHS fails, it starts afresh by slower and safer methods."""
        status = self._run()
        for options in _WITH_MORE_CARE:
            if status == highspy.HighsModelStatus.kOptimal:
                break
            if status == highspy.HighsModelStatus.kInfeasible and if_infeasible:
                if_infeasible()
            self._highs.clearSolver()
            self._set(options)
            status = self._run()
        if status != highspy.HighsModelStatus.kOptimal:
            raise RunError(
                f"the burns could not be planned, because the solver HiGHS {self._highs.version()} stopped with the "
                f"status {self._highs.modelStatusToString(status)!r}. That does not mean that the orbit cannot be "
                "held. Try slightly different limits, or another version of highspy."
            )
        return np.array(self._highs.getSolution().col_value)

    def duals(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the columns and of the rows, at the last optimum. Each is what one more unit of its bound would save."""
        solution = self._highs.getSolution()
        return abs(np.array(solution.col_dual)), abs(np.array(solution.row_dual))

    def _set(self, options: Options) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)

    def _run(self) -> highspy.HighsModelStatus:
        for _ in range(_MOST_PAUSES):
            self._on_progress(0)
            _run_beside_other_users(self._highs)
            if (status := self._highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
                break
        return status


def _run_beside_other_users(highs: highspy.Highs) -> None:
    """Run HiGHS whatever other code has done with it, and leave that code free to choose its own count of threads.

    The first run in a thread starts a scheduler there, and HiGHS then refuses any run that asks for another count. So
    a scheduler of one thread is shut down again after use. One of several is the user's, and is borrowed as it is.
    """
    highs.setOptionValue("threads", 1)
    if highs.run() != highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)
    else:
        highs.setOptionValue("threads", 0)  # which means any count
        highs.run()
