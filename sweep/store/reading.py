"""Opening a saved result."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from sweep.engine.result.describe import FORMAT_VERSIONS, selectable_by_altitude
from sweep.errors import InputError, RunError

if TYPE_CHECKING:
    import xarray as xr


def open_result(path: Path, *, lazy: bool = False) -> "xr.Dataset":
    """A Zarr or netCDF result. It is read only as it is used; with `lazy`, through dask."""
    import xarray as xr

    cure = "Give the .zarr folder or the .nc file that 'sweep run' wrote."
    if not path.exists():
        raise InputError(f"{path}: no such file or folder. {cure}")
    options = {"engine": "zarr", "zarr_format": 2} if path.is_dir() else {"engine": "netcdf4"}
    try:
        result = xr.open_dataset(path, chunks={} if lazy else None, cache=False, **options)
    except (OSError, ValueError, KeyError):
        raise InputError(f"{path}: this is not a result of sweep, or it is damaged. {cure}") from None
    if "sweep_version" not in result.attrs or "sets" not in result.attrs:
        raise InputError(f"{path}: this is not a result of sweep. {cure}")
    if (version := result.attrs.get("format_version")) not in FORMAT_VERSIONS:
        raise InputError(
            f"{path}: its format_version is {version}, and this sweep reads up to {FORMAT_VERSIONS[-1]}. Upgrade sweep."
        )
    return result


def detached(path: Path, *, in_memory: bool) -> "xr.Dataset":
    """A result that never takes on a later run's values, and that can be sliced, joined and saved in any format."""
    result = open_result(path, lazy=not in_memory)
    if in_memory:
        with result:
            result.load()
    else:
        marker = path / ".zmetadata" if path.is_dir() else path
        for variable in result.data_vars.values():
            lazy = variable.data
            variable.variable.data = lazy.map_blocks(_if_unchanged, marker, _version(marker), meta=lazy._meta)
    return selectable_by_altitude(result.drop_encoding())


def _version(marker: Path) -> tuple[int, int] | None:
    return (marker.stat().st_size, marker.stat().st_mtime_ns) if marker.exists() else None


def _if_unchanged(block: Any, marker: Path, version: tuple[int, int]) -> Any:
    """Runs after the block is read, so a run that replaced the result before then is always seen."""
    if _version(marker) != version:
        raise RunError(
            f"{marker}: this result has been replaced or removed since it was opened, and is too large to have been "
            "kept in memory. Give each run its own folder, with out=."
        )
    return block
