"""A solution as the scene of its pictures."""

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.fates import fate_of, life_of, reenters
from sweep.design.reporting.brief import facts_of, heading_text
from sweep.design.reporting.budget import budget_rows
from sweep.design.reporting.verdicts import when_it_ends, with_dates
from sweep.design.scene import DRAWN_DAYS, Briefing, Globe, Landmark, OrbitScene, Region, Timeline, Trajectory
from sweep.design.solution import History, Reply, Solution
from sweep.reporting.shares import no_progress
from sweep.theory.coverage.geometry import DAY
from sweep.theory.starts import Starts
from sweep.theory.watchers.formations import at_one_rate
from sweep.theory.watchers.members import followed_members

_PARTS = 300  # of a history, each of which keeps its lowest and its highest periapsis
_MOST_ROWS, _FEWEST_ROWS = 3000, 9  # of all the trajectories together; and of each


def scene_of_solution(reply: Reply, index: int) -> OrbitScene:
    question, solution = reply.question, reply.solutions[index]
    sites, area = question.site, question.area
    heading = heading_text(reply._replace(solutions=[solution]))
    trajectories = [*_of_its_own(question, solution), *_of_members(question)]
    rows = max(_MOST_ROWS // max(len(trajectories), 1), _FEWEST_ROWS)
    plane = " of the worst plane" if len(solution.planes) > 1 else ""
    return OrbitScene(
        heading=f"{heading}: solution {index + 1}" if len(reply.solutions) > 1 else heading,
        globe=Globe.of(question.body.name, question.model),
        timelines=[_timeline(solution.history)._replace(ending=_ending(solution))] if solution.history else [],
        trajectories=[each._replace(table=each.table[:rows]) for each in trajectories],
        elements=f"mean elements{plane}",
        assumed="" if solution.design.mean.raan is not None or question.is_fleet_alone else "the node is taken as 0°",
        sites=tuple(Landmark(x.name or "", x.latitude, x.longitude) for x in sites.each) if sites else (),
        area=Region(*area.latitude, area.longitude[0], area.width, area.words) if area else None,
        life=life_of(solution),
        band=question.hold.altitude if question.hold else None,
        burns=tuple((burn.day, burn.dv) for burn in solution.held.burns) if solution.held else (),
        briefing=Briefing(
            {label: text for label, text in facts_of(question, solution).items() if text},
            budget_rows(question, solution),
            [with_dates(question, each) for each in solution.cautions],
        ),
    )


def _ending(solution: Solution) -> str:
    if not ((fate := fate_of(solution)) and np.isfinite(fate.last_day)):
        return ""
    how = (
        "re-enters most likely" if reenters(solution) else "escapes" if fate.end == "escape" else f"hits the {fate.end}"
    )
    return f"{how} {when_it_ends(solution, fate)}{', in flight' if fate.is_flown else ''}"


def _timeline(history: History) -> Timeline:
    mean = history.mean
    series = mean._asdict() | {"apoapsis_altitude": mean.apoapsis_altitude(history.surface)}
    series["a"] = (mean.periapsis_altitude + history.surface) / (1 - mean.e)
    series |= {name: values for name in ("ltan", "beta", "eclipse") if (values := getattr(history, name)) is not None}
    alive = np.flatnonzero(np.isfinite(mean.e))
    kept = alive
    if len(alive) > 2 * _PARTS + 2:
        parts = np.array_split(alive, _PARTS)
        extremes = [part[pick(mean.periapsis_altitude[part])] for part in parts for pick in (np.argmin, np.argmax)]
        kept = np.unique([alive[0], *extremes, alive[-1]])
    return Timeline("", history.days[kept], {name: values[kept] for name, values in series.items()})


def _of_its_own(question: Question, solution: Solution) -> list[Trajectory]:
    """One for each plane."""
    if question.is_fleet_alone:
        return []
    if not (ephemeris := solution.ephemeris):
        model, start = question.model, solution.start.start
        elements = start or (*(value or 0.0 for value in solution.design.mean), question.mean_anomaly)
        return [Trajectory.drifting("", model, Starts.of(model, *elements), np.linspace(0, DRAWN_DAYS, 71))]
    fleet, tables = question.request().whole_fleet, at_one_rate(ephemeris.ellipses, ephemeris.starts.e[0])
    return [
        Trajectory(
            f"plane {k + 1}" if len(tables) > 1 else "",
            table,
            tuple(np.radians(fleet.leads[fleet.plane_of == k]).tolist()),
            plane.lifetime,
        )
        for k, (table, plane) in enumerate(zip(tables, solution.planes, strict=True))
        if plane.lifetime > 0
    ]


def _of_members(question: Question) -> list[Trajectory]:
    if not (question.fleet and question.fleet.members and question.days):
        return []
    found = followed_members(question.model, question.fleet.members, question.days, question.is_flown, no_progress)
    tables = [*found.orbits, *(each.table for each in found.plotted)]
    return [
        Trajectory(name, table[: table[:, DAY].searchsorted(DRAWN_DAYS) + 1], end=end)
        for name, table, end in zip(found.names, tables, found.lifetime.tolist(), strict=True)
        if end > 0
    ]
