"""Packing an array into few bytes. data.js undoes it.

Each value becomes a whole number: its float32 bits, less the digits that are not kept. Neighbours are then subtracted
along whichever axes make the numbers smallest, which leaves zeros along an axis that does not matter. Their bytes are
sorted by significance, and deflated.
"""

import base64
import zlib
from typing import Any

import numpy as np

_DROPPED_BITS = {7: 0, 5: 5, 4: 9}  # of a float32, by the decimal digits that are left
_SAMPLE = 20_000  # values on which the axes are chosen
_MOST_DIFFERENCES = 8


def pack(values: np.ndarray, digits: int) -> dict[str, Any]:
    is_whole = values.dtype.kind in "bi"
    dropped = 0 if is_whole else _DROPPED_BITS[digits]
    codes = values.astype(np.int32) if is_whole else _codes(values, dropped)
    axes = _best_axes(_middle(codes))
    for axis in axes:
        codes = _differences(codes, axis)
    unsigned = ((codes << 1) ^ (codes >> 31)).astype("<u4", order="C")  # 0, −1, 1, −2 ... become 0, 1, 2, 3 ...
    planes = unsigned.reshape(-1, 1).view(np.uint8).T.tobytes()
    text = base64.b64encode(zlib.compress(planes, 4)).decode()
    return {"isWhole": is_whole, "dropped": dropped, "differences": axes, "text": text}


def _codes(values: np.ndarray, dropped: int) -> np.ndarray:
    """They rise with the values, through zero too."""
    with np.errstate(over="ignore"):
        singles = values.astype(np.float32)
    sizes = np.where(np.isnan(singles), np.float32(np.nan), abs(singles)).view(np.int32)
    rounded = (sizes + (1 << dropped >> 1)) >> dropped
    return np.where(singles < 0, -rounded, rounded)


def _differences(codes: np.ndarray, axis: int) -> np.ndarray:
    """They wrap round at 32 bits, as the sums that undo them do."""
    return np.diff(codes, axis=axis, prepend=np.int32(0))


def _middle(codes: np.ndarray) -> np.ndarray:
    while codes.size > _SAMPLE:
        axis = int(np.argmax(codes.shape))
        quarter = max(codes.shape[axis] // 4, 1)
        codes = codes[(slice(None),) * axis + (slice(quarter, max(3 * quarter, 2)),)]
    return codes


def _best_axes(codes: np.ndarray) -> list[int]:
    """One at a time, for as long as the numbers get shorter. An axis can come twice."""

    def bits(numbers: np.ndarray) -> float:
        return float(np.log2(1 + abs(numbers.astype(np.float32))).sum())

    axes: list[int] = []
    while len(axes) < _MOST_DIFFERENCES:
        trials = [codes, *(_differences(codes, axis) for axis in range(codes.ndim))]
        if not (best := int(np.argmin([bits(trial) for trial in trials]))):
            break
        axes.append(best - 1)
        codes = trials[best]
    return axes
