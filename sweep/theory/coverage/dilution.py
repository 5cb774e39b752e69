"""Dilution of precision (DOP), for a receiver that solves for its place and for one clock.

With a unit sight line u to each of n craft, taking out the clock leaves the 3×3 matrix M = Σ u uᵀ − n m mᵀ, where m is
the mean of the u. Its inverse Q is the covariance of the place (Misra and Enge, 2006, Global Positioning System, 6.1):

    PDOP² = trace Q        HDOP² = PDOP² − upᵀ Q up        GDOP² = PDOP² + 1/n + mᵀ Q m

All three come from M = L D Lᵀ. That is stable in single precision, and a geometry that is nearly singular shows as a
small pivot. All here is in single lanes.
"""

import math
from typing import NamedTuple, TypeAlias

from sweep.inputs.viewing import Viewing
from sweep.theory.jit.compiling import inlined
from sweep.theory.jit.lanes import Lanes, bits_above
from sweep.theory.jit.vectors import Vector, combined, scaled

_LEAST_PIVOT = 2e-5  # round-off is a twentieth of this. A smaller pivot means a PDOP over 220

Sums: TypeAlias = tuple[Lanes, Vector, Vector, Vector]
"""Over the craft in view: their number, Σ u, Σ (xx, yy, zz), and Σ (xy, xz, yz)."""


class Needs(NamedTuple):
    """For a place to be served. Each DOP is the square of its limit, or inf."""

    craft: int
    gdop: float
    pdop: float
    hdop: float

    @classmethod
    def of(cls, keys: Viewing) -> "Needs":
        return cls(keys.craft_needed, *((x or math.inf) ** 2 for x in (keys.max_gdop, keys.max_pdop, keys.max_hdop)))


@inlined
def with_craft(sums: Sums, count: Lanes, u: Vector, sign: float) -> Sums:
    """With one craft added, or taken away. `count` is 1 where it is in view; elsewhere that and `u` are 0."""
    n, total, squares, products = sums
    x, y, z = scaled(sign, u)
    return (
        n + sign * count,
        (total[0] + x, total[1] + y, total[2] + z),
        (squares[0] + x * u[0], squares[1] + y * u[1], squares[2] + z * u[2]),
        (products[0] + x * u[1], products[1] + x * u[2], products[2] + y * u[2]),
    )


@inlined
def served_bits(sums: Sums, up: Vector, needs: Needs) -> int:
    """A bit for each lane."""
    n, total, squares, products = sums
    bits = bits_above(n, needs.craft - 0.5)
    if not bits or min(needs.gdop, needs.pdop, needs.hdop) == math.inf:
        return bits
    share = 1.0 / n
    mean = scaled(share, total)
    xx, yy, zz = combined(1.0, squares, -1.0, (mean[0] * total[0], mean[1] * total[1], mean[2] * total[2]))
    xy, xz, yz = combined(1.0, products, -1.0, (mean[0] * total[1], mean[0] * total[2], mean[1] * total[2]))

    first = 1.0 / xx
    l21, l31 = xy * first, xz * first
    second_pivot, rest = yy - l21 * xy, yz - l21 * xz
    second = 1.0 / second_pivot
    l32 = rest * second
    third_pivot = zz - l31 * xz - l32 * rest
    third = 1.0 / third_pivot
    bits &= (
        bits_above(xx, _LEAST_PIVOT) & bits_above(second_pivot, _LEAST_PIVOT) & bits_above(third_pivot, _LEAST_PIVOT)
    )

    lower, inverses, corner = (l21, l31, l32), (first, second, third), l21 * l32 - l31
    pdop = first + second * (1.0 + l21 * l21) + third * (1.0 + l32 * l32 + corner * corner)
    bits &= bits_above(needs.pdop, pdop)
    if needs.hdop < math.inf:
        bits &= bits_above(needs.hdop, pdop - _variance_along(up, lower, inverses))
    if needs.gdop < math.inf:
        bits &= bits_above(needs.gdop, pdop + share + _variance_along(mean, lower, inverses))
    return bits


@inlined
def _variance_along(v: Vector, lower: Vector, inverses: Vector) -> Lanes:
    """vᵀ Q v, from the entries of L under its diagonal and the inverses of the pivots."""
    y = v[1] - lower[0] * v[0]
    z = v[2] - lower[1] * v[0] - lower[2] * y
    return inverses[0] * v[0] * v[0] + inverses[1] * y * y + inverses[2] * z * z
