"""Orekit's objects, through orekit-jpype. With TAI dates and a field built from arrays it needs no data files."""

from typing import Any

import numpy as np

import sweep

_DAY = 86400.0


def has_started() -> bool:
    try:
        import orekit_jpype

        orekit_jpype.initVM()
    except Exception:  # no package, or no Java
        return False
    return True


def java(name: str) -> Any:
    import jpype

    return jpype.JClass(name if name.startswith(("java.", "org.")) else f"org.orekit.{name}")


def field_of(degree: int, order: int, body: str = "moon") -> Any:
    field = sweep.load_body(body).field
    c, s = ([table[l, : min(l, order) + 1].tolist() for l in range(degree + 1)] for table in (field.c, field.s))
    tide = java("forces.gravity.potential.TideSystem").UNKNOWN
    factory = java("forces.gravity.potential.GravityFieldFactory")
    return factory.getNormalizedProvider(field.radius * 1e3, field.gm * 1e9, tide, c, s)


def orbit_of(*elements: float, body: str = "moon") -> Any:
    a, e, i, raan, argp = elements
    frame, mean = java("frames.FramesFactory").getGCRF(), java("orbits.PositionAngleType").MEAN
    date = java("time.AbsoluteDate")(2020, 1, 1, java("time.TimeScalesFactory").getTAI())
    gm = sweep.load_body(body).field.gm * 1e9
    return java("orbits.KeplerianOrbit")(a * 1e3, e, *np.radians([i, argp, raan]).tolist(), 0.0, mean, frame, date, gm)


def turning_frame(orbit: Any, body: str) -> Any:
    """The body's axes, turning uniformly from those of the orbit at its date."""
    import jpype

    spin = np.radians(sweep.load_body(body).spin or 0) / _DAY
    vector, rotation = (java(f"org.hipparchus.geometry.euclidean.threed.{name}") for name in ("Vector3D", "Rotation"))
    turning = java("frames.Transform")(orbit.getDate(), rotation.IDENTITY, vector(0.0, 0.0, spin))
    # Interpolation between two transforms that turn uniformly is exact, and keeps Python out of the loop.
    step = 3600.0
    source = jpype.JProxy(
        "org.orekit.frames.TransformProvider",
        {"getTransform": lambda date: turning.shiftedBy(date.durationFrom(orbit.getDate()))},
    )
    filters = java("utils.CartesianDerivativesFilter").USE_P, java("utils.AngularDerivativesFilter").USE_RR
    provider = java("frames.ShiftingTransformProvider")(source, *filters, 2, step, 10, 500 * _DAY, 500 * _DAY)
    return java("frames.Frame")(orbit.getFrame(), provider, body)
