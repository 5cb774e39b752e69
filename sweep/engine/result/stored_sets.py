"""The harmonic sets as a result stores them, so that maps can solve between its cells without the gravity file."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from sweep.gravity.model import Model

_MOST_TESSERALS = 60  # all of a 10x10 field; more would swell the attributes of every result
_CONSTANTS = ("gm", "reference_radius", "surface_radius", "spin", "year")


def as_attribute(models: Sequence[Model]) -> str:
    return json.dumps({model.label: _summary(model) for model in models})


def _summary(model: Model) -> dict[str, Any]:
    summary = {"zonals": model.c[:, 0].tolist(), **model.other_forces}
    summary |= {"turns": model.turns, "has_odd_degrees": model.has_odd_degrees, "order": model.order}
    if np.isfinite(model.reach):
        summary["reach"] = model.reach
    is_tesseral = ((model.c != 0) | (model.s != 0)) & (np.arange(model.order + 1) > 0)
    places = np.argwhere(is_tesseral)
    if len(places) <= _MOST_TESSERALS:
        summary["tesserals"] = [[l, m, model.c[l, m], model.s[l, m]] for l, m in places.tolist()]
    return summary


def set_summaries(attributes: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """By label. Older results have no `order`, `tesserals` or `reach`."""
    return _parsed(attributes["sets"])


def node_averaged_model(attributes: Mapping[str, Any], label: str) -> Model:
    """One of a result's sets, without its tesserals."""
    return _model(attributes["sets"], label, tuple(attributes.get(key) for key in _CONSTANTS), False)


def whole_model(attributes: Mapping[str, Any], label: str) -> Model | None:
    """One of a result's sets, or None if its tesserals were not stored."""
    summary = set_summaries(attributes)[label]
    if summary["turns"] and "tesserals" not in summary:
        return None
    return _model(attributes["sets"], label, tuple(attributes.get(key) for key in _CONSTANTS), True)


def fullest(attributes: Mapping[str, Any], labels: Sequence[str]) -> int:
    """The index of the set with the most zonals and other forces; of equals, that of highest order, and the last."""

    def fullness(k: int) -> tuple[int, int, int]:
        model, summary = node_averaged_model(attributes, labels[k]), set_summaries(attributes)[labels[k]]
        forces = sum(bool(value) for name, value in model.other_forces.items() if name != "inpe")
        return int(np.count_nonzero(model.c)) + forces, summary.get("order", summary["turns"]), k

    return max(range(len(labels)), key=fullness)


def extends(attributes: Mapping[str, Any], label: str, other: str) -> bool:
    """Whether one set has all that another has. Tesserals that were not stored are judged by their order."""
    one, two = (set_summaries(attributes)[each] for each in (label, other))
    forces = node_averaged_model(attributes, label).other_forces

    def parts(summary: dict[str, Any]) -> set[Any]:
        found: set[Any] = {*np.flatnonzero(summary["zonals"]).tolist(), *(name for name in forces if summary.get(name))}
        return found | {(l, m) for l, m, _, _ in summary.get("tesserals", []) if "tesserals" in one}

    return parts(two) <= parts(one) and two.get("order", two["turns"]) <= one.get("order", one["turns"])


@lru_cache(maxsize=4)
def _parsed(sets: str) -> dict[str, dict[str, Any]]:
    return dict(json.loads(sets))


@lru_cache(maxsize=64)  # the theory keeps its series by the identity of the model
def _model(sets: str, label: str, constants: tuple[Any, ...], with_tesserals: bool) -> Model:
    summary = _parsed(sets)[label]
    tesserals = summary.get("tesserals", []) if with_tesserals else []
    c, s = np.zeros((2, len(summary["zonals"]), 1 + max((m for _, m, _, _ in tesserals), default=0)))
    c[:, 0] = summary["zonals"]
    for l, m, cosine, sine in tesserals:
        c[l, m], s[l, m] = cosine, sine
    gm, radius, surface, spin, year = constants
    model = Model(label, gm, radius, surface, spin, year, c, s, reach=summary.get("reach", np.inf))
    return replace(model, **{name: summary[name] for name in model.other_forces if name in summary})
