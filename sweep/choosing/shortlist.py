"""The answer to a choice: a Dataset along `solution`."""

import json
from dataclasses import replace
from functools import cached_property
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from sweep.choosing.cells import Cells
from sweep.choosing.command import filled_in, form_of
from sweep.choosing.doubts import doubts_of, pruned_caution
from sweep.choosing.edges import edge_caution
from sweep.choosing.findings import Findings, stored_findings
from sweep.choosing.nearest import why_none
from sweep.choosing.ranking import Ranking, best_of, rank
from sweep.choosing.weighing import body_of, cautions_of
from sweep.choosing.wording import AS_TYPED, Wording
from sweep.choosing.words import coordinates_of, flight_text, refinement_text, told, verdict
from sweep.errors import InputError
from sweep.gravity.body import Body
from sweep.labels import labels
from sweep.reporting.progress import Progress
from sweep.study.choice import FEASIBLE, PRUNED, REFINED, Choice, as_numbers
from sweep.theory.watchers import READS

_KEPT = ("title", "body", "field", "field_sha256", "grid_folder", "epoch", "solve_days", *READS)  # of the attributes
_WHOLE_TRADE_OFF = 500  # rows of a run's file, unless `top` is given


def as_in_a_run(choice: Choice) -> Choice:
    """A run lists the whole of a trade-off."""
    if len(choice.aims) > 1 and "top" not in choice.model_fields_set:
        return choice.model_copy(update={"top": _WHOLE_TRADE_OFF})
    return choice


class Decision:
    """A choice among a result's cells. They are ranked once, for the shortlist, the map and the page alike."""

    def __init__(
        self,
        result: xr.Dataset,
        choice: Choice,
        progress: Progress,
        body: Body | None = None,
        findings: Findings | None = None,
    ) -> None:
        """A run gives the `body`, which may be one that only Python was given. The `findings` of a search are by
        default those that the result keeps, if it was searched in just the way that the choice asks."""
        self.cells, self._progress, self._given_body = Cells(result, choice), progress, body
        stored = None if findings or not choice.goes_on else stored_findings(self.cells)
        is_alike = stored and (stored.is_refined, stored.is_verified) == (choice.refine, choice.verify)
        self.findings = findings or (stored if is_alike else None)

    def checked(self) -> "Decision":
        """Refuse a requirement that the result cannot answer. A map of an old result only cautions against it."""
        if reason := self.cells.beyond_the_span:
            raise InputError(reason)
        return self

    @property
    def dropped(self) -> list[int]:
        """The places of the cells that have failed in flight."""
        return self.findings.rejected if self.findings else []

    @cached_property
    def of_the_grid(self) -> Ranking:
        """Of its cells alone."""
        self._progress.begin("Choosing", 1)
        return rank(self.cells, self._progress.reach, self.dropped)

    @cached_property
    def ranking(self) -> Ranking:
        """With any refined rows, whose places come after those of the cells."""
        ranking, choice = self.of_the_grid, self.cells.choice
        if not (self.findings and (rows := self.findings.rows)):
            return ranking
        nearest = self.cells.at(self._nearest_places(np.array(self.findings.positions)), choice.aims)
        values = (
            np.array([row[x] for row in rows], float) if x in rows[0] else as_numbers(nearest[x]) for x in nearest
        )
        own = np.array([*values]).reshape(-1, len(rows)).T * choice.signs
        places, scores = np.r_[ranking.places, self._size + np.arange(len(rows))], np.vstack([ranking.scores, own])
        kept = best_of(places, scores, choice.top)
        return replace(
            ranking, places=places[kept], scores=scores[kept], ties=ranking.ties * (kept[0] < len(ranking.places))
        )

    def positions_of(self, places: np.ndarray) -> np.ndarray:
        """By [place, dimension]: its index, which for a refined row lies between two whole ones."""
        is_refined = places >= self._size
        found = np.column_stack(np.unravel_index(places % self._size, self.cells.shape)).astype(float)
        if self.findings and is_refined.any():
            found[is_refined] = np.array(self.findings.positions)[places[is_refined] - self._size]
        return found

    @cached_property
    def positions(self) -> np.ndarray:
        """Those of the listed rows."""
        return self.positions_of(self.listed)

    @cached_property
    def table(self) -> xr.Dataset:
        """The listed rows along `solution`, with their coordinates and variables, and the `message`."""
        cells, ranking, result, choice = self.cells, self.ranking, self.cells.result, self.cells.choice
        count = len(self.listed)
        message = verdict(cells, ranking, count) if count else self.why_none(AS_TYPED)
        coords = [str(name) for name, values in result.coords.items() if {*values.dims} <= {*cells.dims}]
        variables = [name for name in cells.variables if name not in (FEASIBLE, PRUNED) or name in choice.names]
        columns = self._columns([*coords, *variables])
        about = {key: result.attrs[key] for key in _KEPT if key in result.attrs}
        about |= {"message": message, "cells": ranking.cells, "feasible_cells": ranking.feasible}
        about |= {key: json.dumps(value) for key, value in choice.as_keys().items()}
        numbers = {"solution": ("solution", 1 + np.arange(count), labels("solution"))}
        table = xr.Dataset({x: columns[x] for x in variables}, numbers | {x: columns[x] for x in coords}, about)
        if not self.findings:
            return table
        if self.findings.is_refined:
            table[REFINED] = "solution", (self.positions % 1).any(axis=1), labels(REFINED)
        return table.assign_attrs(told(self.findings, cells, self.of_the_grid, table))

    def row(self, index: int) -> dict[str, Any]:
        return _as_rows(self.table.isel(solution=[index]))[0]

    def where(self, index: int) -> dict[str, Any]:
        return coordinates_of(self.row(index), self.cells.result)

    def why_none(self, words: Wording) -> str:
        """For a table with no rows."""
        is_whole = self.findings and self.findings.has_every_cell
        if not is_whole and (count := self.cells.count_undecided()):
            return f"It is not known whether any cell will do: {count:,} may, but they were pruned."
        self._progress.begin("Looking for the nearest", 1)
        return why_none(self.cells, self.ranking, self._progress.reach, words)

    def found_by_search(self, words: Wording) -> dict[str, str]:
        """The table's `verified` and `refinement`, if it has them, in these words."""
        findings, found = self.findings, {}
        if findings and findings.is_verified:
            found["verified"] = flight_text(findings, words)
        if findings and findings.is_refined:
            found["refinement"] = refinement_text(findings, self.cells, self.of_the_grid, self.table, words)
        return found

    def cautions(self, words: Wording) -> list[str]:
        """What may make its first row a wrong choice."""
        edge = edge_caution(self.cells, self.positions, words) if len(self.listed) else ""
        return [*self._doubts, *filter(None, [edge])]

    @cached_property
    def _doubts(self) -> list[str]:
        first = [cautions_of(self.cells, row, self._body) for row in _as_rows(self.table.isel(solution=slice(1)))]
        is_verified = bool(self.findings and self.findings.checks)
        found = doubts_of(self.cells, self.table, first[0] if first else [], is_verified=is_verified)
        pruned = "" if self.findings and self.findings.has_every_cell else pruned_caution(self.cells)
        return [*filter(None, [pruned]), *found]

    @property
    def margins(self) -> dict[str, np.ndarray]:
        """For each requirement, by how much each row meets it."""
        return {str(each): each.margin(self.table[each.name].values) for each in self.cells.choice.require}

    @cached_property
    def shortlist(self) -> xr.Dataset:
        """The table, with each row's own cautions and its command."""
        rows = self.table
        if "cautions" not in rows:  # as a list of repeats has its own
            texts = ["\n".join(cautions_of(self.cells, row, self._body)) for row in _as_rows(rows)]
            rows = rows.assign(cautions=("solution", np.array(texts, object), labels("cautions")))
        return self.with_commands(rows).assign_attrs(cautions="\n".join(self.cautions(AS_TYPED)))

    def with_commands(self, rows: xr.Dataset) -> xr.Dataset:
        """For some rows of the table."""
        if "command" in rows:
            return rows
        cells, about = self.cells, self.cells.result.attrs
        form = form_of(about, cells.family, cells.dims, cells.variables) if cells.family and "sets" in about else []
        commands = np.array([filled_in(form, row) for row in _as_rows(rows)], object)
        return rows.assign(command=("solution", commands, labels("command")))

    @property
    def _size(self) -> int:
        return prod(self.cells.shape)

    @cached_property
    def listed(self) -> np.ndarray:
        """The places of its rows."""
        return self.ranking.places[self.ranking.shortlisted(self.cells.choice.top)]

    def _nearest_places(self, positions: np.ndarray) -> np.ndarray:
        return np.asarray(np.ravel_multi_index(tuple(positions.round().astype(int).T), self.cells.shape))

    def _columns(self, names: list[str]) -> dict[str, xr.Variable]:
        """A refined row has the dates and the sets of its nearest cell. A variable that it lacks is NaN."""
        result, found = self.cells.result, self.cells.at(self._nearest_places(self.positions), names)
        for k in np.flatnonzero(self.listed >= self._size):
            assert self.findings
            row = self.findings.rows[self.listed[k] - self._size]
            for name, values in found.items():
                if name in row or (name in result.data_vars and values.dtype.kind in "fb"):
                    values[k] = row.get(name, np.nan if values.dtype.kind == "f" else False)
        return {name: xr.Variable("solution", values, result[name].attrs) for name, values in found.items()}

    @cached_property
    def _body(self) -> Body | None:
        return self._given_body or body_of(self.cells.result.attrs)


def _as_rows(table: xr.Dataset) -> list[dict[str, Any]]:
    columns = {str(name): each.values for name, each in table.variables.items()}
    return [{name: values[k] for name, values in columns.items()} for k in range(table.sizes["solution"])]
