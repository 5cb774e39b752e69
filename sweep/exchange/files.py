"""The files of an export. Each is written whole or not at all, and never over someone's work.

A file says in a comment that sweep wrote it, with a checksum of the rest. So one that has been edited since is not
sweep's any more, wherever it has been moved to. A format with no comments has its checksum kept in the folder `.sweep`.
"""

import os
import re
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sweep.errors import InputError
from sweep.gravity.model import Model
from sweep.inputs.machine import is_write_protected, writing_to

MARK = "Written by sweep, checksum 00000000"
"""For a comment near the top. The zeros are filled in when the file is complete."""

_MARKED = re.compile(rb"(?<=Written by sweep, checksum )[0-9a-f]{8}")
_DRAFT = re.compile(r"\.sweep-(?P<process>[0-9]{1,9})\.[a-z]+\.part")
_HEAD = 1000  # bytes
_UNMARKED = ("csv", "tle")


class Export(NamedTuple):
    path: Path
    overwrite: bool
    inputs: tuple[Path, ...] = ()  # the files that the question was read from
    flag: str = "--export"  # that named it
    craft: int = 1
    has_own: bool = True  # whether this very file is written too, if there are several craft

    @property
    def of_each_craft(self) -> "list[Export]":
        """nav_1.oem and so on; none for one craft."""
        paths = (self.path.with_stem(f"{self.path.stem}_{k + 1}") for k in range(self.craft if self.craft > 1 else 0))
        return [self._replace(path=path, craft=1, has_own=True) for path in paths]

    @property
    def format(self) -> str:
        return self.path.suffix.lower()[1:]

    @property
    def name(self) -> str:
        """The file's own name, made safe to write inside a message or a script."""
        return re.sub(r"[^\w-]", "_", self.path.stem, flags=re.ASCII)[:60]

    @property
    def side_name(self) -> str:
        """For the files beside a script. Where `name` has lost something, a digest keeps it from being another's."""
        if self.path.name == f"{self.name}.script":
            return self.name
        return f"{self.name}-{zlib.crc32(os.fsencode(self.path.name)):08x}"

    def files(self, model: Model) -> dict[str, Path]:
        """By kind. A GMAT script has the set's field beside it, and its Love number if GMAT lacks that."""
        is_tide_needed = model.k2 and model.sky and model.sky.body != "earth"
        kinds = ["cof", "tide"] if is_tide_needed else ["cof"]
        beside = {kind: self.path.with_name(f"{self.side_name}.{kind}") for kind in kinds if self.format == "script"}
        return {self.format: self.path} | beside


def check_free(export: Export, model: Model) -> None:
    for path in export.files(model).values():
        try:
            if not path.parent.is_dir():
                raise InputError(f"{export.flag}: there is no folder {path.parent}. Make it, or choose another.")
            if path.exists() and not path.is_file():
                raise InputError(f"{export.flag}: {path} is a folder or a device. Choose another name.")
            if not os.access(path.parent, os.W_OK):
                raise InputError(f"{export.flag}: the folder {path.parent} is read-only. Choose another.")
            if os.path.lexists(path) and not export.overwrite and (reason := _why_to_keep(path, export.inputs)):
                raise InputError(f"{export.flag}: {path} {reason}. Choose another name, or add --overwrite.")
        except OSError as error:
            raise InputError(f"{export.flag}: {path} cannot be used: {error.strerror}. Choose another name.") from None


def _why_to_keep(path: Path, inputs: Iterable[Path]) -> str:
    """Of a file that is there; empty if it may be replaced."""
    if not _is_ours(path):
        return "is there already, and is not as sweep wrote it"
    if any(each.exists() and path.samefile(each) for each in inputs):
        return "is an input of this command"
    return "is write-protected" if is_write_protected(path) else ""


def write(export: Export, model: Model, contents: Mapping[str, Iterable[str]]) -> list[Path]:
    """`contents` has the pieces of text of each kind of file, with MARK in the first if it has comments."""
    paths = export.files(model)
    drafts = {kind: path.with_name(f".sweep-{os.getpid()}.{kind}.part") for kind, path in paths.items()}
    _remove_leftovers(export.path.parent)
    try:
        checksums = {}
        for kind, draft in drafts.items():
            with writing_to(paths[kind]):
                checksums[kind] = _write_marked(draft, contents[kind])
        check_free(export, model)  # again, after the long work
        for kind, draft in drafts.items():
            with writing_to(paths[kind]):
                draft.replace(paths[kind])
            if kind in _UNMARKED:
                _keep_checksum(paths[kind], checksums[kind])
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()
    return list(paths.values())


def _remove_leftovers(folder: Path) -> None:
    """The drafts of exports that were killed. Each is named for its process."""
    import psutil

    for path in folder.glob(".sweep-*.part"):
        if (draft := _DRAFT.fullmatch(path.name)) and not psutil.pid_exists(int(draft["process"])):
            with suppress(OSError):  # another user's
                path.unlink()


def comment_text(text: str) -> str:
    """Users' words, such as a field's name, as one short line of printable ASCII."""
    return re.sub(r"[^ -~]", "?", text)[:200]


def _write_marked(path: Path, pieces: Iterable[str]) -> int:
    """Returns the checksum."""
    with path.open("w+b") as file:
        checksum = 0
        for piece in pieces:
            data = piece.encode()
            file.write(data)
            checksum = zlib.crc32(data, checksum)
        file.seek(0)
        head = _MARKED.sub(b"%08x" % checksum, file.read(_HEAD), count=1)
        file.seek(0)
        file.write(head)
    return checksum


def _checksum_file(path: Path) -> Path:
    return path.parent / ".sweep" / f"{path.name}.checksum"


def _keep_checksum(path: Path, checksum: int) -> None:
    with suppress(OSError):  # then the next export asks for --overwrite
        _checksum_file(path).parent.mkdir(exist_ok=True)
        _checksum_file(path).unlink(missing_ok=True)
        _checksum_file(path).write_bytes(b"%08x" % checksum)


def _is_ours(path: Path) -> bool:
    if path.is_symlink():
        return False
    with path.open("rb") as file:
        head = file.read(_HEAD)
        if mark := _MARKED.search(head):
            expected = mark[0]
        elif os.path.isfile(_checksum_file(path)):  # noqa: PTH113 - never raises
            expected = _checksum_file(path).read_bytes()
        else:
            return False
        checksum = zlib.crc32(_MARKED.sub(b"0" * 8, head, count=1))
        while piece := file.read(1 << 22):
            checksum = zlib.crc32(piece, checksum)
    return b"%08x" % checksum == expected
