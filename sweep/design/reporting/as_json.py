"""A reply as plain dicts and lists: the JSON of `sweep orbit`, though it may still hold NaN and inf."""

from typing import Any

import numpy as np

from sweep.design.asking.question import Question
from sweep.design.reporting.fleet import fleet_as_json
from sweep.design.reporting.reentry import spacecraft_of
from sweep.design.reporting.verdicts import verdict
from sweep.design.solution import Reply, Solution
from sweep.gravity.dating import frame_attributes
from sweep.theory.watchers import WATCHERS

Json = dict[str, Any]

STATE_FRAME = (
    "inertial, centred on the body, with the body-fixed axes of day 0: z along the spin, x through the prime meridian"
)
_PATHS = {name: path for watcher in WATCHERS for name, path in watcher.json_keys.items()}


def reply_as_json(reply: Reply) -> Json:
    found = heading_of(reply) | {"solutions": solutions_as_json(reply)}
    if reply.message:
        found["message"] = reply.whole_message
    if reply.export:
        found["export"] = _plain(reply.export)
    if reply.passes:
        found["passes_file"] = reply.passes.files[0]
    if reply.sheet:
        found["sheet"] = reply.sheet
    return found


def heading_of(reply: Reply) -> Json:
    """What holds for all its solutions."""
    body, model = reply.question.body, reply.question.model
    about: Json = {"body": body.name, "field": body.field.name, "harmonics": model.label}
    about |= frame_attributes(model) | {"frame": STATE_FRAME} | spacecraft_of(reply.question)
    for table in filter(None, (*reply.question.settings.of_watchers.values(), reply.question.fleet)):
        about |= table.attributes
    if reply.question.is_flown:
        about["method"] = "flight"
    if existing := reply.question.existing:
        about |= {"given_frame": existing.frame} | ({"object": existing.name} if existing.name else {})
    return about


def solutions_as_json(reply: Reply) -> list[Json]:
    question = reply.question
    return [solution_as_json(x) | _ground(question, x) | {"verdict": verdict(question, x)} for x in reply.solutions]


def _ground(question: Question, solution: Solution) -> Json:
    """Each site's figures are lists along `site`. A map is a list for each of `ground_latitude`."""
    if not (ground := solution.ground):
        return {}
    found: Json = {"site": question.site.names, **ground.sites} if question.site else {}
    if ground.map:
        latitude, longitude, coverage, days = ground.map
        angles = {"ground_latitude": np.degrees(latitude), "ground_longitude": np.degrees(longitude)}
        found |= {name: values.round(10).tolist() for name, values in angles.items()}
        found |= {"ground_coverage": coverage.tolist(), "ground_revisit": (24 * days).tolist()}
    return found


def solution_as_json(solution: Solution) -> Json:
    found: Json = {}
    is_fleet_alone = solution.members and not solution.planes
    own = () if is_fleet_alone else (solution.design, solution.start, solution.distances)
    for part in filter(None, (*own, solution.followed, solution.held, solution.spent, solution.station)):
        found |= _plain(part)
    if alone := found.pop("left_alone", None):
        found |= {name: value for name, value in alone.items() if name.startswith(("stable", "swing"))}
    if "verify" in found:
        found["verify"] |= found["verify"].pop("watched")
    for name, value in solution.watched.items():
        group, _, key = path_of(name).rpartition(".")
        (found.setdefault(group, {}) if group else found)[key] = value
    return found | fleet_as_json(solution) | {"cautions": solution.cautions, "advice": solution.advice}


def path_of(watched: str) -> str:
    """Where a watcher's variable is in a solution."""
    return _PATHS.get(watched, watched)


def value_at(solution: Json, path: str) -> Any:
    """The value at a path of keys and indices, such as "state.position.0"; None if it is not there."""
    value: Any = solution
    for key in path.split("."):
        value = value[int(key)] if isinstance(value, list) else value.get(key)
        if value is None:
            break
    return value


def _plain(value: Any) -> Any:
    """A record becomes a dict, without the fields that are None by default and have been left so."""
    if not hasattr(value, "_fields"):
        return list(map(_plain, value)) if isinstance(value, list) else value
    kept = (name for name in value._fields if getattr(value, name) is not None or name not in value._field_defaults)
    return {name: _plain(getattr(value, name)) for name in kept}
