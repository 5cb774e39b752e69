"""What only a stationary orbit has: its design, and where it goes if it is left alone."""

from dataclasses import replace

from sweep.design.asking.question import Question
from sweep.design.solution import Station
from sweep.reporting.progress import Progress
from sweep.theory.starts import Starts
from sweep.theory.stationary.belt import mean_radius
from sweep.theory.stationary.libration import libration_of


def with_its_radius(question: Question) -> Question:
    """A question has only Kepler's, since the rates are not loaded until it is answered."""
    is_known = question.longitude is None or not question.model.has_node_averaged_rates
    return question if is_known else replace(question, a=mean_radius(question.model))


def station_of(question: Question, start: Starts, progress: Progress) -> Station | None:
    if question.longitude is None:
        return None
    if not question.model.can_evolve:
        return Station(question.longitude)
    progress.begin("Flying it left alone", 1)
    return Station(question.longitude, libration_of(question.model, start, progress.reach))
