"""The files of an export. Each is written whole or not at all, and never over someone's work.

A file says in a comment that sweep wrote it, with a checksum of the rest. So one that has been edited since is not
sweep's any more, wherever it has been moved to.
"""

import os
import re
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from sweep.errors import InputError, RunError
from sweep.gravity.harmonics import Model

MARK = "Written by sweep, checksum 00000000"
"""For a comment near the top. The zeros are filled in when the file is complete."""

_MARKED = re.compile(rb"(?<=Written by sweep, checksum )[0-9a-f]{8}")
_HEAD = 1000  # bytes


class Export(NamedTuple):
    path: Path
    solution: int | None  # from 1
    overwrite: bool

    @property
    def format(self) -> str:
        return self.path.suffix.lower()[1:]

    @property
    def name(self) -> str:
        """The file's own name, made safe to write inside a message or a script."""
        return re.sub(r"[^\w-]", "_", self.path.stem, flags=re.ASCII)[:60]

    def files(self, model: Model) -> dict[str, Path]:
        """By kind. A GMAT script has the set's field beside it, and its Love number if GMAT lacks that."""
        is_tide_needed = model.k2 and model.sky and model.sky.body != "earth"
        kinds = ["cof", "tide"] if is_tide_needed else ["cof"]
        beside = {kind: self.path.with_name(f"{self.name}.{kind}") for kind in kinds if self.format == "script"}
        return {self.format: self.path} | beside


def check_free(export: Export, model: Model) -> None:
    for path in export.files(model).values():
        try:
            if not path.parent.is_dir():
                raise InputError(f"--export: there is no folder {path.parent}. Make it, or choose another.")
            if path.exists() and not path.is_file():
                raise InputError(f"--export: {path} is a folder or a device. Choose another name.")
            if os.path.lexists(path) and not (export.overwrite or _is_ours(path)):
                raise InputError(
                    f"--export: {path} is there already, and is not as sweep wrote it. Choose another name, or add "
                    "--overwrite."
                )
        except OSError as error:
            raise InputError(f"--export: {path} cannot be used: {error.strerror}. Choose another name.") from None


def write(export: Export, model: Model, contents: Mapping[str, Iterable[str]]) -> list[Path]:
    """`contents` has the pieces of text of each kind of file, with MARK in the first."""
    paths = export.files(model)
    drafts = {kind: path.with_name(f".sweep-{os.getpid()}.{kind}.part") for kind, path in paths.items()}
    try:
        for kind, draft in drafts.items():
            _write_marked(draft, contents[kind])
        check_free(export, model)  # again, after the long work
        for kind, draft in drafts.items():
            draft.replace(paths[kind])
    except OSError as error:
        raise RunError(
            f"{export.path} cannot be written: {error.strerror}. Free some space, or choose another."
        ) from None
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()
    return list(paths.values())


def comment_text(text: str) -> str:
    """Users' words, such as a field's name, as one short line of printable ASCII."""
    return re.sub(r"[^ -~]", "?", text)[:200]


def _write_marked(path: Path, pieces: Iterable[str]) -> None:
    with path.open("w+b") as file:
        checksum = 0
        for piece in pieces:
            data = piece.encode("ascii")
            file.write(data)
            checksum = zlib.crc32(data, checksum)
        file.seek(0)
        head = _MARKED.sub(b"%08x" % checksum, file.read(_HEAD), count=1)
        file.seek(0)
        file.write(head)


def _is_ours(path: Path) -> bool:
    if path.is_symlink():
        return False
    with path.open("rb") as file:
        head = file.read(_HEAD)
        if not (mark := _MARKED.search(head)):
            return False
        checksum = zlib.crc32(_MARKED.sub(b"0" * 8, head, count=1))
        while piece := file.read(1 << 22):
            checksum = zlib.crc32(piece, checksum)
    return checksum == int(mark[0], 16)
