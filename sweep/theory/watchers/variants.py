"""One track, watched for each variant of a table whose numbers are axes of a grid."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from sweep.theory.watchers.request import Request
from sweep.theory.watchers.track import Arrays


def for_each_variant(
    request: Request, section: str, watch: Callable[[Request], Arrays], key: Callable[[Any], Hashable] = id
) -> Arrays:
    """Its values are by [orbit, *the table's axes, ...]. Variants with the same `key` are watched once."""
    if section not in request.variants:
        return watch(request)
    variants, found, seen = request.variants[section], dict[str, np.ndarray](), dict[Hashable, Arrays]()
    for index, table in np.ndenumerate(variants):
        if table is None:
            continue
        if key(table) not in seen:
            seen[key(table)] = watch(replace(request, tables={**request.tables, section: table}))
        for name, values in seen[key(table)].items():
            if name not in found:
                empty = np.nan if values.dtype.kind == "f" else 0
                found[name] = np.full((len(values), *variants.shape, *values.shape[1:]), empty, values.dtype)
            found[name][:, *index] = values
    return found
