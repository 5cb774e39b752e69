"""Going on from a whole grid: refine, fly the first row, and if that fails allow for it and try the next."""

from dataclasses import replace
from math import prod
from typing import Any

import numpy as np

from sweep.choosing.cells import Cells
from sweep.choosing.findings import Findings, FlightCheck, question_of
from sweep.choosing.ranking import spread_out
from sweep.choosing.shortlist import Decision
from sweep.engine.cell_dims import check_can_search
from sweep.engine.grid import Grid
from sweep.errors import InputError
from sweep.reporting.progress import Progress
from sweep.search.cases import Cases, Stage
from sweep.search.easing import bindings_of
from sweep.search.refining import Refinement
from sweep.search.trials import margin_of
from sweep.search.verifying import MOST_FLIGHTS, checked, stages_in_flight
from sweep.study.choice import FEASIBLE, Requirement
from sweep.theory.watchers import WATCHED
from sweep.theory.watchers.row import Tolerance

_TO_SPARE = 1.15  # of what flight took from a margin, since it will take a little more or less from the next row's
_BERTHS = (0.1, 0.25, 0.5)  # steps of the grid, after each failure that no allowance mends
_DISTINCT = 0.01  # of the aims' ranges, between two refined rows of a trade-off
_APART = 0.5  # steps of the grid, between two refined rows of a list by one aim


def check_can_go_on(cells: Cells, grid: Grid) -> None:
    """For another choice than the grid's own."""
    choice = cells.choice.model_copy(update={"prune": False})
    if unknown := [name for name in choice.names if name not in (*grid.variables, *grid.dims_by_coordinate)]:
        raise InputError(
            f"{unknown[0]} is not computed for one orbit at a time, so it cannot be had between the cells, or in "
            "flight. Choose by the variables that it is made from."
        )
    check_can_search(choice, {**grid.dims_by_variable, FEASIBLE: cells.dims}, cells.sizes)


def searched(cases: Cases, progress: Progress) -> Findings:
    """After Ctrl-C, they are the best so far."""
    search = _Searching(cases, progress)
    try:
        return search.run()
    except KeyboardInterrupt:
        return search.so_far()


class _Searching:
    def __init__(self, cases: Cases, progress: Progress) -> None:
        self.cells, self.cases, self._progress = cases.space.cells, cases, progress
        cells, choice = self.cells, self.cells.choice
        self._refinement = Refinement(self.cases, progress) if choice.refine else None
        self._findings = Findings(question_of(cells), choice.top, choice.refine, choice.verify)

    def decision(self) -> Decision:
        return Decision(self.cells.result, self.cells.choice, self._progress, self.cases.grid.body, self._findings)

    def run(self) -> Findings:
        if self._refinement:
            self._refinement.run()
            self._conclude(self._refinement)
        first = self._findings
        for count in range(MOST_FLIGHTS if self.cells.choice.verify else 0):
            decision = self.decision()
            if not decision.table.sizes["solution"]:
                break
            row, position = decision.row(0), decision.positions[0]
            seconds = max(self.cases.seconds(stage, 1) for stage in stages_in_flight(self.cases))
            self._progress.begin("Flying the next row" if count else "Flying the first row", 1, seconds=seconds)
            check = checked(self.cases, row, position, decision.where(0))
            self._findings = replace(self._findings, checks=[*self._findings.checks, check])
            if not check.failed:
                return self._findings
            if count + 1 < MOST_FLIGHTS:
                self._drop(row, position, check)
        self._findings = replace(first, checks=self._findings.checks)
        return self._findings

    def so_far(self) -> Findings:
        """After Ctrl-C. Its refined rows have only the variables that the choice names."""
        if self._refinement and len(self._refinement.trials):
            self._note_rows(self._refinement, is_complete=False)
        self._findings = replace(self._findings, is_stopped=True)
        return self._findings

    def _conclude(self, search: Refinement) -> None:
        self._progress.begin("Easing the requirements")
        self._findings = replace(self._findings, bindings=bindings_of(search))
        self._note_rows(search, is_complete=True)

    def _drop(self, row: dict[str, Any], position: np.ndarray, check: FlightCheck) -> None:
        """A refined row lies on its limits, so its neighbours would fail too. The search learns what to allow."""
        if not (position % 1).any():
            place = int(np.ravel_multi_index(tuple(position.astype(int)), self.cells.shape))
            self._findings = replace(self._findings, rejected=[*self._findings.rejected, place])
        if not (search := self._refinement):
            return
        margins, is_mended = search.trials.margins, {*check.failed} <= {*map(str, self.cells.requirements)}
        shunned = [position[None]]
        for k, each in enumerate(self.cells.requirements):
            if each.name in check.values:
                averaged, flown = (margin_of(each, np.array(x)) for x in (row[each.name], check.values[each.name]))
                allowance = _TO_SPARE * (averaged - flown) if np.isfinite([averaged, flown]).all() else np.inf
                if 0 < allowance < np.fmax.reduce(margins[:, k]) and not self._is_a_jump(each, row, check):
                    search.allowances[k] = max(search.allowances[k], allowance)
                if str(each) in check.failed and averaged >= search.allowances[k]:
                    is_mended = False
                    shunned.append(search.trials.positions[~(margins[:, k] >= 0)])
        if not is_mended:
            search.shunned, search.berth = (
                np.vstack([search.shunned, *shunned]),
                _BERTHS[len(self._findings.checks) - 1],
            )
        search.run_again(position)
        self._conclude(search)

    def _is_a_jump(self, need: Requirement, row: dict[str, Any], check: FlightCheck) -> bool:
        """Such as a gap that grows by a revolution, when one pass is lost. Rows a little way off need not allow for it.

        If it has failed before too, it is rather what flight always takes.
        """
        agrees = (
            WATCHED[need.name].tolerances.get(need.name, Tolerance()).allows(row[need.name], check.values[need.name])
        )
        return not (agrees or any(str(need) in each.failed for each in self._findings.checks[:-1]))

    def _note_rows(self, search: Refinement, *, is_complete: bool) -> None:
        space, trials, rows = self.cases.space, search.trials, self._refined_rows(search)
        positions = trials.positions[rows]
        columns = space.columns(positions) | {name: trials.known(name)[rows] for name in trials.variables}
        if is_complete:
            self._progress.begin("Completing the refined rows")
            rest = tuple(name for name in self.cells.variables if name in space.grid.variables and name not in columns)
            columns |= self.cases.compute((Stage(rest), positions))[0]
        whole_cells = np.count_nonzero(trials.is_whole & ~(trials.positions % 1).any(axis=1))
        numbers = {name: values.tolist() for name, values in columns.items() if values.dtype.kind in "fib"}
        self._findings = replace(
            self._findings,
            rows=[{name: values[k] for name, values in numbers.items()} for k in range(len(rows))],
            positions=positions.tolist(),
            cases=search.computed,
            has_every_cell=bool(whole_cells >= prod(self.cells.shape)),
            free_axes=[axis.key for axis in space.free_axes.values()],
        )

    def _refined_rows(self, search: Refinement) -> np.ndarray:
        """Of a trade-off, those on its front. By one aim, the best of each valley, if the result lacks that."""
        seen, top = search.observations(), self.cells.choice.top
        rows = search.best(seen, len(seen.positions))
        if seen.scores.shape[1] > 1:
            rows = rows[sorted(spread_out(seen.scores[rows], min(top, len(rows)), _DISTINCT))] if rows.size else rows
        else:
            gaps = (search.space.distances(seen.positions[rows[:k]], seen.positions[row]) for k, row in enumerate(rows))
            rows = rows[[not (each <= _APART).any() for each in gaps]][:top]
        return rows[(seen.positions[rows] % 1).any(axis=1) | np.isin(rows, search.filled_in)]
