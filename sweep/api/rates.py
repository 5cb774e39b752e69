"""`sweep.rates`."""

from functools import partial
from typing import Any

from sweep.api.ufuncs import hint_if_inside, like_a_ufunc
from sweep.gravity.body import Body
from sweep.gravity.harmonics import harmonic_set
from sweep.gravity.loading import as_body
from sweep.theory.rates.averaged import Rates
from sweep.theory.rates.broadcasting import broadcast


def rates(
    a: Any, e: Any, i: Any, raan: Any = None, argp: Any = None, *, body: Body | str = "moon", harmonics: str = "J2"
) -> Rates:
    """How fast mean elements drift: argp_dot, raan_dot, mean_anomaly_dot, i_dot (deg/day), e_dot and e_drift (1/day).

    An angle that is left out is averaged out. The arguments broadcast like a ufunc's: scalars, NumPy arrays, dask
    arrays (the result stays lazy) and DataArrays (by dimension name). A rate is NaN where periapsis is below the
    surface, and where it has no limit at e = 0, i = 0 or i = 180.
    """
    model = harmonic_set(as_body(body), harmonics)
    hint_if_inside(model, a)
    given = {"a": a, "e": e, "i": i} | {name: x for name, x in (("raan", raan), ("argp", argp)) if x is not None}
    return Rates(*like_a_ufunc(partial(broadcast, model), given, Rates._fields))
