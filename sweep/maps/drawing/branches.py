"""Joining roots, which are found one column at a time, into curves."""

import numpy as np


def branches(x: np.ndarray, roots: np.ndarray, widest_jump: float) -> tuple[np.ndarray, np.ndarray]:
    """x and y of curves through roots[x, root], with NaN between curves.

    Roots in neighbouring columns are joined when each is the other's nearest, and near enough.
    """
    curves: list[list[int]] = []
    open_ends: dict[int, list[int]] = {}
    for column, here in enumerate(roots):
        distance = np.nan_to_num(abs(here[:, None] - roots[max(column - 1, 0)]), nan=np.inf)
        ends = {}
        for k in np.flatnonzero(np.isfinite(here)).tolist():
            before = int(distance[k].argmin())
            if before in open_ends and distance[:, before].argmin() == k and distance[k, before] <= widest_jump:
                ends[k] = open_ends[before]
            else:
                curves.append(ends.setdefault(k, []))
            ends[k].append(column * len(here) + k)
        open_ends = ends
    index = np.array([point for curve in curves for point in (*curve, -1)], int)
    is_gap = index < 0
    return np.where(is_gap, np.nan, x[index // roots.shape[1]]), np.where(is_gap, np.nan, roots.flat[index])
