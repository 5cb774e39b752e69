"""Likely slips of unit. Each value could be meant, so it is used as given, and a note says what it looks like."""

import numpy as np


def radians(name: str, values: np.ndarray) -> list[str]:
    """For an angle that stays within π (or 2π), and that reaches a simple fraction of π or is whole in degrees."""
    largest, limit = abs(values).max(), np.pi if name == "i" else 2 * np.pi
    if name not in ("i", "raan", "argp", "mean_anomaly", "off_nadir") or not 0.3 < largest < 1.001 * limit:
        return []
    degrees = np.degrees(values)
    is_fraction_of_pi = any(
        abs(np.degrees(largest) / step - np.rint(np.degrees(largest) / step)) < 1.5e-3 for step in (30, 45, 180)
    )
    is_whole_in_degrees = (abs(degrees - np.rint(degrees)) < 0.003).all()
    if not (is_fraction_of_pi or is_whole_in_degrees):
        return []
    return [
        f"{name} = {largest:.6g} looks like radians. Angles are in degrees: that would be {np.degrees(largest):.4g}."
    ]


def metres(name: str, largest: float, surface: float, body: str) -> list[str]:
    """For an `a` or an `altitude` that puts the orbit very far out, or a round altitude that puts it quite far."""
    radii = largest / surface + (name == "altitude")
    is_far = radii > 15 or (name == "altitude" and radii > 6 and largest % 5000 == 0)
    hint = in_metres(name, largest, surface)
    return [f"{name} = {largest:.10g} km is {radii:.0f} radii from {body}. {hint}"] if is_far and hint else []


def in_metres(name: str, length: float, surface: float) -> str:
    """Empty if a thousandth of it would be underground."""
    is_orbit = name == "altitude" or length / 1000 >= surface
    return f"Is it in metres? Lengths are in km: {length / 1000:.10g}." if is_orbit else ""


def spin(value: float | None) -> list[str]:
    """Venus, the slowest planet, turns 1.5 deg/day."""
    if not value or abs(value) > 0.05:
        return []
    return [
        f"spin = {value:g} deg/day is one turn in {360 / 365.25 / abs(value):,.0f} years. If it is in rad/s, write "
        f"{np.degrees(value) * 86400:.9g}; if in deg/s, {value * 86400:.9g}."
    ]


def year(value: float | None) -> list[str]:
    """Mercury's is 88 days, and Eris's 200,000."""
    if value and value > 1e6:
        return [f"year = {value:g} days is very long. If it is in seconds, write {value / 86400:.9g}."]
    if value and value < 50:
        return [f"year = {value:g} days is very short. If it is in Earth years, write {value * 365.25:.9g}."]
    return []
