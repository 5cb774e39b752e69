"""Users' text files, however they were saved: gzipped, with a byte-order mark, in UTF-16 or a Windows code page."""

import codecs
import gzip
import os
import zlib
from pathlib import Path

from sweep.errors import InputError, size_text, suggest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
FALLBACK_ENCODING = "cp1252"


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, unzipped if it is gzipped, and refused if that passes `limit`."""
    try:
        if not path.is_file():
            raise InputError(_why_no_file(path))
        if (size := path.stat().st_size) > limit:
            raise InputError(f"the file is {size_text(size)}; the limit is {size_text(limit)}. Use a smaller one.")
        with path.open("rb") as file:
            if file.read(2) != b"\x1f\x8b":
                return path.read_bytes()
        with gzip.open(path) as unzipped:
            while unzipped.read(1 << 22):  # measure first, keeping nothing
                if unzipped.tell() > limit:
                    raise InputError(f"unzipped, the file passes the limit of {size_text(limit)}. Use a smaller one.")
            unzipped.seek(0)
            return unzipped.read()
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is cut short or damaged ({error}). Fetch the file again.") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}. Check the path and its permissions.") from None


def _why_no_file(path: Path) -> str:
    if path.exists():
        return "this is a folder or a device. Give the path of a file."
    hint = suggest(path.name, (entry.name for entry in path.parent.iterdir())) if os.path.isdir(path.parent) else ""  # noqa: PTH112
    return "no such file. " + (hint if hint.startswith("Did") else "Check the path.")


def decode(data: bytes) -> tuple[str, str]:
    """The text, with plain newlines and no DOS end-of-file mark, and the encoding it was read in."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"the {encoding.upper()} text is cut short or damaged. Save it again as UTF-8.") from None
        encoding = FALLBACK_ENCODING
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")
    if "\0" in text[:4096]:
        raise InputError("this is binary data, not text. Unpack or export it to a text file.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\x1a" in text[-4:]:
        text = text.rstrip("\n").rstrip("\x1a")
    return text.lstrip("\ufeff"), encoding or "utf-8"


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]  # UTF-16 with no mark: every other byte of Latin text is zero
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 0 not in low:
            return encoding
    return None
