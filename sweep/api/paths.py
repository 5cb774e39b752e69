"""Picking a number out of a nested solution."""

from typing import Any


def value_at(solution: dict[str, Any], path: str) -> Any:
    """The value at a path of keys and indices, such as "state position 0"; None if it is not there."""
    value: Any = solution
    for key in path.split():
        value = value[int(key)] if isinstance(value, list) else value.get(key)
        if value is None:
            break
    return value
