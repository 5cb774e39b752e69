"""Users' gravity files, told apart by their content. A format is a module with `recognizes` and `read`."""

import hashlib
import re
from pathlib import Path

from sweep.errors import InputError, located
from sweep.gravity.field import Field
from sweep.gravity.formats import cof, grgs, grv, icgem, table
from sweep.gravity.formats.constants import normalization_doubts
from sweep.gravity.formats.rows import Given, Header
from sweep.inputs import limits
from sweep.inputs.decoding import decode, read_bytes

_READERS = (icgem, grv, cof, grgs, table)  # the plain table has no mark of its own, so it comes last
_HEAD = 300_000  # characters in which a format must show its mark
_SPACES = [0xA0, *range(0x2000, 0x200B), 0x202F, 0x3000]  # as text pasted from a paper or a web page has them
_DASHES = [0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212]
_PLAIN = dict.fromkeys(_SPACES, " ") | dict.fromkeys(_DASHES, "-")


def read_field(path: Path, given: Given) -> tuple[Field, list[str]]:
    """The field in a file, and sentences that say what was read and assumed."""
    with located(path):
        data = read_bytes(path, limits.FIELD_FILE_BYTES)
        checksum = hashlib.sha256(data).hexdigest()
        text, _ = decode(data)
        del data
        text = text if text.isascii() else text.translate(_PLAIN)
        reader = next((reader for reader in _READERS if reader.recognizes(text[:_HEAD])), None)
        if reader is None:
            raise InputError(_not_a_field(text[:_HEAD]))
        rows, header = reader.read(text, given)
        gm, radius = _constants(given, header)
        is_normalized = header.normalized is not False if given.normalized is None else given.normalized
        c, s, held = rows.tables(is_normalized)
        field = Field(path.name, gm, radius, c, s, held, checksum, f"{header.format} file")
    notes = [*_what_was_read(field, header, given, is_normalized), *_what_was_overruled(field, header, is_normalized)]
    return field, [f"{path.name}: {note}" for note in notes]


def _constants(given: Given, header: Header) -> tuple[float, float]:
    """GM and the radius: the user's, or else the file's."""
    gm, radius = given.gm or header.gm, given.radius or header.radius
    if not gm or not radius:
        missing = [key for key, value in (("'gm' (km³/s²)", gm), ("'reference_radius' (km)", radius)) if not value]
        raise InputError(f"the file does not state its constants. Give {' and '.join(missing)} with the body.")
    if not (1e-20 <= gm <= 1e20 and 1e-20 <= radius <= 1e20):
        raise InputError(f"no body has GM {gm:g} km³/s² and radius {radius:g} km. Correct the file's header.")
    return gm, radius


def _what_was_read(field: Field, header: Header, given: Given, is_normalized: bool) -> list[str]:
    j2 = f"J2 {field.zonal(2):.9g}" if field.held[2, 0] else "no J2"
    facts = (
        f"GM {field.gm:.13g} km³/s², radius {field.radius:.10g} km, {j2}, degree {field.degree}, order {field.order}"
    )
    notes = [f"{header.format}, {facts}.", *header.notes]
    if not is_normalized:
        notes.append("its coefficients are unnormalized, and were converted.")
    elif header.normalized is None and given.normalized is None:
        notes.append("its coefficients are taken as fully normalized. If they are not, give normalized = false.")
    return notes + normalization_doubts(field.gm, field.radius, field.zonal(2))


def _what_was_overruled(field: Field, header: Header, is_normalized: bool) -> list[str]:
    """Where the field is not as the header says."""
    notes = []
    for key, stated, used in (("gm", header.gm, field.gm), ("reference_radius", header.radius, field.radius)):
        if stated and abs(stated / used - 1) > 1e-12:
            notes.append(f"{key} = {used:.13g} is used as given, in place of the file's {stated:.13g}.")
    if header.normalized not in (None, is_normalized):
        notes.append(f"normalized = {str(is_normalized).lower()} is used as given, against the file's own word.")
    if header.degree and header.degree > field.degree:
        notes.append(f"its header says degree {header.degree:.0f}, but its rows stop at {field.degree}.")
    return notes


def _not_a_field(head: str) -> str:
    if re.search(r"PDS_VERSION_ID", head, re.IGNORECASE):
        return "this is a PDS label with no table. Give the .tab file that it describes."
    if head.startswith("version https://git-lfs"):
        return "this is a Git LFS pointer. Fetch the file itself with 'git lfs pull'."
    return "no gravity field found. Give an ICGEM, PDS SHADR, GMAT .cof, STK .grv or GRGS file, or rows of 'l m C S'."
