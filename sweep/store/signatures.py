"""What tells a file, or a Zarr store, from one that has been edited or damaged."""

import hashlib
import os
import re
from collections.abc import Mapping
from pathlib import Path

import google_crc32c

_PIECE = 1 << 22  # bytes read at a time
_LITTER = (".DS_Store", "Thumbs.db")  # left by file browsers


def checksum(data: bytes) -> int:
    """CRC-32C, which runs as fast as memory."""
    return int(google_crc32c.value(data))


def file_checksum(path: Path) -> int:
    running = 0
    with path.open("rb") as file:
        while piece := file.read(_PIECE):
            running = google_crc32c.extend(running, piece)
    return int(running)


def content(path: Path, known: Mapping[Path, int] | None = None) -> str:
    """A digest of every byte, which a copy shares. Files whose checksum is `known` are not read again."""
    known = known or {}
    facts = [(name, known[file] if file in known else file_checksum(file)) for name, file in _files(path)]
    return _digest("content", facts)


def stamp(path: Path) -> str:
    """A digest of the sizes and times. While it is unchanged, there is no need to read the content."""
    return _digest("stamp", [(name, file.stat().st_size, file.stat().st_mtime_ns) for name, file in _files(path)])


def _files(path: Path) -> list[tuple[str, Path]]:
    """Each file in a folder, or the one file, with its name within that."""
    inside = (Path(folder, name) for folder, _, names in os.walk(path) for name in names if name not in _LITTER)
    return sorted((file.relative_to(path).as_posix(), file) for file in (inside if path.is_dir() else [path]))


def _digest(kind: str, facts: object) -> str:
    return f"{kind}:{hashlib.sha256(repr(facts).encode()).hexdigest()}"


def outline(path: Path, recorded_at: float) -> str | None:
    """The signature in older ledgers, which are still honoured.

    It covers only a store's metadata and the ends of a large file. So here it is None if anything was changed after
    the ledger was written.
    """
    size = path.stat().st_size
    is_partial = path.is_dir() or size > 50_000_000
    if is_partial and any(file.stat().st_mtime > recorded_at + 2 for _, file in _files(path)):
        return None
    digest = hashlib.sha256()
    if path.is_dir():
        usual = re.compile(r"\.z(array|attrs|group|metadata)|\d+(\.\d+)*|\.DS_Store|Thumbs\.db")
        for folder, _, names in sorted(os.walk(path)):
            strangers = sorted(name for name in names if not usual.fullmatch(name))
            digest.update(repr((os.path.relpath(folder, path), strangers)).encode())
        path = path / ".zmetadata"
    if path.is_file():
        with path.open("rb") as file:
            size = path.stat().st_size
            digest.update(f"{size}".encode())
            for start in (0, size - (1 << 20)) if size > 50_000_000 else range(0, size, 1 << 20):
                file.seek(start)
                digest.update(file.read(1 << 20))
    return digest.hexdigest()
