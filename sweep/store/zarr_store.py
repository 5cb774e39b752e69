"""The Zarr store: laid out once, then filled block by block, from any process.

It is Zarr format 2, in which text coordinates and consolidated metadata are standard, so it opens with no warning.

The codec is LZ4. Rates hardly compress, but masks, zeros and NaN shrink to almost nothing, and it costs next to no
time.
"""

import math
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import zarr
from numcodecs import Blosc, blosc

from sweep.engine.grid import Grid
from sweep.engine.result.describe import as_stored, coordinates, second_coordinates
from sweep.engine.scheduling.chunks import Chunks
from sweep.labels import quantity
from sweep.store.signatures import checksum

CODEC = Blosc("lz4", clevel=1, shuffle=Blosc.SHUFFLE)
blosc.use_threads = False  # blocks are already written side by side


def lay_out(path: Path, grid: Grid, attributes: dict[str, Any], chunks: Chunks) -> None:
    """Write the coordinates, the attributes and the variables' metadata afresh. Chunks that are there stay."""
    fresh = path.with_name("layout")
    _write_empty(fresh, grid, attributes, chunks)
    shutil.copytree(fresh, path, dirs_exist_ok=True, copy_function=shutil.copyfile)
    shutil.rmtree(fresh)


def _write_empty(path: Path, grid: Grid, attributes: dict[str, Any], chunks: Chunks) -> None:
    group = zarr.create_group(str(path), zarr_format=2, overwrite=True, attributes=attributes)
    coords = coordinates(grid)
    for name, coordinate in coords.items():
        dims, (values, about) = coordinate.dims, as_stored(coordinate.values, coordinate.labels)
        axis = group.create_array(
            name,
            shape=values.shape,
            chunks=values.shape,
            dtype=str if values.dtype == object else values.dtype,
            fill_value=None,
            attributes={**about, "_ARRAY_DIMENSIONS": list(dims)},
            config={"write_empty_chunks": True},
        )
        axis[:] = values
    for name, dims in grid.dims_by_variable.items():
        group.create_array(
            name,
            shape=tuple(grid.sizes[dim] for dim in dims),
            chunks=tuple(chunks[dim] for dim in dims),
            dtype=quantity(name).dtype,
            compressors=CODEC,
            fill_value=math.nan if quantity(name).dtype == "float64" else None,  # xarray would mask any other
            attributes={
                **grid.labels_of(name),
                "_ARRAY_DIMENSIONS": list(dims),
                "coordinates": " ".join(second_coordinates(coords, dims)),
            },
        )
    zarr.consolidate_metadata(str(path), zarr_format=2)


@dataclass(frozen=True)
class ChunkWriter:
    """Writes whole chunks as the files that format 2 specifies.

    Going round zarr's own writer saves two copies, keeps the work on the calling thread, and stores every chunk, so
    that one full of NaN cannot be taken for one that was never computed.
    """

    store: Path
    scratch: Path  # on the same file system

    def file(self, name: str, index: tuple[int, ...]) -> Path:
        return self.store / name / ".".join(map(str, index))

    def write(self, name: str, index: tuple[int, ...], shape: tuple[int, ...], values: np.ndarray) -> tuple[int, int]:
        """Store one chunk of the given full shape, and return the size and the checksum of its file."""
        if values.shape != shape:
            values = np.pad(values, [(0, whole - part) for whole, part in zip(shape, values.shape, strict=True)])
        draft = self.scratch / f"{uuid.uuid4().hex}.chunk"
        data = bytes(CODEC.encode(np.ascontiguousarray(values)))
        try:
            draft.write_bytes(data)
            draft.replace(self.file(name, index))
        finally:
            draft.unlink(missing_ok=True)
        return len(data), checksum(data)
