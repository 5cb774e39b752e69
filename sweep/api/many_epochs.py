"""An array of epochs, which broadcasts as an element does."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.errors import InputError, located, quoted
from sweep.sky import time_scales
from sweep.sky.epochs import Epoch, read_epoch


class Epochs(NamedTuple):
    each: list[Epoch]
    places: np.ndarray | xr.DataArray  # indices into those, laid out as the epochs were given

    @property
    def dates(self) -> np.ndarray:
        return np.array([epoch.date for epoch in self.each])


def read_epochs(given: Any) -> Epochs | None:
    """None for one epoch, or none. An array that holds one date is one epoch."""
    if not isinstance(given, list | tuple) and getattr(given, "size", 1) == 1:
        return None
    values = np.asarray(given) if isinstance(given, np.ndarray | xr.DataArray) else np.array(given, object)
    with located("epoch"):
        if not values.size:
            raise InputError(f"{quoted(given)} holds no date. Give one or more, such as 2028-03-01.")
        each = [read_epoch(str(value) if isinstance(value, str) else value) for value in values.flat]
    places = np.arange(values.size).reshape(values.shape)
    return Epochs(each, given.copy(data=places) if isinstance(given, xr.DataArray) else places)


def with_own_dates(result: xr.Dataset, epochs: Epochs, places: np.ndarray) -> xr.Dataset:
    """With `epoch` and `time` along the dimensions that the epochs have. `places` says which each orbit has."""
    own = xr.Variable(result.lifetime.dims, places)
    own = own.isel({dim: 0 for dim in own.dims if own.size and (own == own.isel({dim: 0})).all()})
    dates = epochs.dates[own.values]
    starts = time_scales.as_utc(dates).astype("datetime64[ns]")
    times = time_scales.as_utc(dates[..., None] + result.day.values).astype("datetime64[ns]")
    if "epoch" not in result.indexes:  # which keeps the labels that it was given with
        result = result.assign_coords(epoch=(own.dims, starts, {"long_name": "date of day 0, in UTC"}))
    result = result.assign_coords(time=((*own.dims, "day"), times, result.time.attrs))
    del result.attrs["epoch"]
    return result
