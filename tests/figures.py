"""Reading back what a figure shows."""

import numpy as np
from matplotlib.collections import QuadMesh


def words(figure):
    texts = [*figure.texts, *(text for legend in figure.legends for text in legend.texts)]
    return " ".join(" ".join(text.get_text() for text in texts).split())


def panels(figure):
    return {panel.get_title().split("\n")[0]: panel for panel in figure.axes if panel.get_label() != "<colorbar>"}


def mesh(panel):
    return next(each for each in panel.collections if isinstance(each, QuadMesh))


def cells(panel):
    return mesh(panel).get_array().filled(np.nan)


def filled(panel, label):
    """By [y, x]: the cells that have the fill with this name in the legend."""
    corners = mesh(panel).get_coordinates()
    centres = (corners[1:, 1:] + corners[:-1, :-1]) / 2
    (patch,) = (each for each in panel.patches if each.get_label() == f"_{label}")
    return patch.get_path().contains_points(centres.reshape(-1, 2)).reshape(centres.shape[:2])


def line(panel, label):
    """By [point, (x, y)]."""
    points = np.vstack([each.get_xydata() for each in panel.lines if each.get_label() == label])
    return points[np.isfinite(points).all(axis=1)]


def labels(panel):
    """Each text, with the place that it is about."""
    return [(text.get_text().replace("−", "-"), getattr(text, "xy", text.get_position())) for text in panel.texts]
