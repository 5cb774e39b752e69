"""Where orbits start: all that one does not share with the others that are followed with it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sweep.gravity.model import Model
from sweep.sky.epochs import Epoch
from sweep.theory.elements import kepler
from sweep.theory.elements.state_vectors import from_users_axes

_NUMBERS = ("a", "e", "i", "raan", "argp", "mean_anomaly", "epoch", "area_to_mass", "repeat", "longitude")


@dataclass(frozen=True, eq=False)
class Starts:
    """Each array is by [orbit]. The elements are mean ones, in km and degrees, in the body's axes of the epoch."""

    a: np.ndarray
    e: np.ndarray
    i: np.ndarray
    raan: np.ndarray
    argp: np.ndarray
    mean_anomaly: np.ndarray
    epoch: np.ndarray  # a date as in sky/time_scales.py; 0 in the idealised sky
    area_to_mass: np.ndarray  # m²/kg; NaN if it is not known
    repeat: np.ndarray  # the revolutions a day of its design's repeat cycle; 0 if it has none
    longitude: np.ndarray  # east: the slot that a stationary orbit is to stay over; NaN for any other
    states: np.ndarray | None = None  # [orbit, 6], in users' axes. If there are any, a flight starts from these
    design: "Starts | None" = None  # the elements that each is meant to stay near
    is_a_scattered: bool = False
    """Whether they are draws about a few values of a. They then share the field's tables, whatever their company."""

    @classmethod
    def of(cls, model: Model, *elements: Any, **others: Any) -> "Starts":
        """From numbers that broadcast, in the order above or by name. If not given, the date and the area are the
        model's, there is no slot, and the rest are 0."""
        given = {"epoch": model.first_date, "area_to_mass": model.spacecraft.area_to_mass, "longitude": np.nan}
        given |= dict(zip(_NUMBERS, elements, strict=False))
        given |= {name: others.pop(name) for name in _NUMBERS if name in others}
        arrays = np.broadcast_arrays(*(given.get(name, 0.0) for name in _NUMBERS))
        numbers: dict[str, Any] = {name: x.astype(float).ravel() for name, x in zip(_NUMBERS, arrays, strict=True)}
        return cls(**numbers, **others)

    @classmethod
    def of_states(cls, model: Model, states: np.ndarray, **others: Any) -> "Starts":
        """For a flight from states[orbit, 6] on the model's epoch. The elements are then their osculating ones."""
        with np.errstate(all="ignore"):
            elements = kepler.from_state(model.gm, from_users_axes(model, states), np.zeros((6, len(states))))
        return cls.of(model, *elements, states=states, **others)

    @classmethod
    def joined(cls, parts: Sequence["Starts"]) -> "Starts":
        """One after another. They have no states."""
        designs = [each.design for each in parts if each.design is not None]
        numbers: dict[str, Any] = {name: np.concatenate([getattr(each, name) for each in parts]) for name in _NUMBERS}
        return cls(**numbers, design=cls.joined(designs) if designs else None)

    def __len__(self) -> int:
        return len(self.a)

    @property
    def elements(self) -> np.ndarray:
        """By [element, orbit], as in kepler.py."""
        return np.stack([self.a, self.e, self.i, self.raan, self.argp, self.mean_anomaly])

    def take(self, which: np.ndarray | slice) -> "Starts":
        states = None if self.states is None else self.states[which]
        design = None if self.design is None else self.design.take(which)
        return replace(self, states=states, design=design, **{name: getattr(self, name)[which] for name in _NUMBERS})

    @property
    def have_slots(self) -> np.ndarray:
        """Which are stationary orbits."""
        return np.isfinite(self.longitude)

    def are_above(self, surface: float) -> np.ndarray:
        """Which have all their numbers, and a periapsis that is not under this radius."""
        return (self.a * (1 - self.e) >= surface) & np.isfinite(self.elements).all(axis=0)

    def by_epoch(self, model: Model) -> Iterator[tuple[Model, np.ndarray | slice]]:
        """The model on each of their dates, with the orbits that start then."""
        if model.sky is None or (self.epoch == model.sky.epoch.date).all():
            yield model, slice(None)
            return
        for date in np.unique(self.epoch).tolist():
            sky = replace(model.sky, epoch=Epoch.of(date))
            yield replace(model, sky=sky), np.flatnonzero(self.epoch == date)
