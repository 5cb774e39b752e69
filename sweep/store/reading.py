"""Opening a saved result."""

from pathlib import Path
from typing import TYPE_CHECKING

from sweep.engine.describe import FORMAT_VERSION
from sweep.errors import InputError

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
    if (version := result.attrs.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path}: its format_version is {version}, and this sweep reads {FORMAT_VERSION}. Upgrade sweep."
        )
    return result
