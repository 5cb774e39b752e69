"""From what is watched in each plane of some fleets, to what holds for each fleet: the worst of its planes."""

import numpy as np

from sweep.theory.watchers import WATCHERS
from sweep.theory.watchers.row import Watcher
from sweep.theory.watchers.track import Arrays


def of_fleets(found: Arrays, planes: int) -> Arrays:
    """The planes of a fleet come one after another. What has no `worst` is the first one's.

    A watcher's details, such as the day of the closest pass, are those of the plane that is worst by its variables.
    """
    if planes == 1:
        return found
    by_plane = {
        name: values.reshape(len(values) // planes, planes, *values.shape[1:]) for name, values in found.items()
    }
    worst = {name: values[:, 0] for name, values in by_plane.items()}
    for watcher in WATCHERS:
        ranked = {name: each.worst for name, each in watcher.quantities.items() if each.worst and name in found}
        worst |= {
            name: by_plane[name].min(axis=1) if end == "least" else by_plane[name].max(axis=1)
            for name, end in ranked.items()
        }
        if ranked and (details := [name for name in watcher.details if name not in ranked]):
            plane = worst_planes(by_plane, watcher)
            worst |= {name: by_plane[name][np.arange(len(plane)), plane] for name in details}
    return worst


def worst_planes(by_plane: Arrays, *watchers: Watcher) -> np.ndarray:
    """By [fleet], from values by [fleet, plane]: by these watchers' variables in turn. NaN is the worst."""
    ranked = [
        (name, each.worst) for x in watchers for name, each in x.variables.items() if each.worst and name in by_plane
    ]
    keys = [np.nan_to_num((1.0 if end == "least" else -1.0) * by_plane[name], nan=-np.inf) for name, end in ranked]
    return np.lexsort(keys[::-1], axis=1)[:, 0]
