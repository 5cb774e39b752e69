"""An orbit that the user types in: a state, or osculating elements, in axes of their choice."""

import numpy as np

from sweep.design.asking.keys import OrbitKeys
from sweep.design.asking.shapes import Shape
from sweep.errors import located
from sweep.exchange.existing import Existing
from sweep.gravity.body import Body
from sweep.sky.frames import BODY_AXES, axes_of, into_icrf
from sweep.sky.real_sky import RealSky


def typed_orbit(keys: OrbitKeys, body: Body, shape: Shape, sky: RealSky | None) -> Existing | None:
    """As a state in the ICRF, or with no `sky` in the body's axes. None if the keys give neither form."""
    if not (keys.state or keys.osculating):
        return None
    source = "--state" if keys.state else "--osculating"
    state = np.array(keys.state) if keys.state else _state_of_elements(keys, body, shape)
    if sky is None:
        return Existing(state, None, BODY_AXES, source=source)
    frame, date = keys.frame or "icrf", sky.epoch.date
    with located("--frame"):
        if keys.state:
            state = into_icrf(state, frame, sky.body, date)
        else:  # elements are those of an inertial velocity, even in axes that turn
            state = np.ravel(state.reshape(2, 3) @ axes_of(frame, sky.body, date))
    return Existing(state, sky.epoch, frame, source=source)


def _state_of_elements(keys: OrbitKeys, body: Body, shape: Shape) -> np.ndarray:
    from sweep.theory.elements.kepler import to_state

    elements = [shape.a, shape.e, keys.i, keys.raan, keys.argp or 0.0, keys.mean_anomaly]
    return to_state(body.field.gm, np.array(elements)[:, None])[0]
