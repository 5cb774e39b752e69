"""Rows of 'l m C S' under one line of constants, or none: PDS SHADR, PGDA, Basilisk, Tudat and NGA tables."""

import re
from collections.abc import Iterator
from itertools import chain, takewhile

from sweep.errors import InputError, quoted
from sweep.gravity.formats.constants import settle
from sweep.gravity.formats.rows import CUT, Given, Header, Rows, check_last_row, lines, real

_NUMBER = r"[-+]?+(?:\d++\.?+\d*+|\.\d++)(?:[ed][-+]?\d++)?+"
_ROW = re.compile(rf'^[ \t",;]*{_NUMBER}(?:[ \t",;]+{_NUMBER}){{2}}', re.I | re.M)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])$")  # no comment, though it starts like one
_SHADR_RECORD = 242  # characters in the header of a true SHADR file, which is padded to two records


def recognizes(head: str) -> bool:
    return bool(_ROW.search(head))


def read(text: str, given: Given) -> tuple[Rows, Header]:
    body = _data_lines(text)
    first = next(body, None)
    if first is None:
        raise InputError("no rows follow the label. Give the .tab file that it describes.")
    number, line, words = first
    if _is_row(words):
        header, body = Header("plain table"), chain([first], body)
    else:
        header = _read_header(number, line, words, given)
    rows = Rows()
    before: list[str] = []
    last: list[str] = []
    for number, _, words in body:
        if last and len(words) != len(last):
            raise InputError(f"line {number} has {len(words)} columns, and the row above has {len(last)}. {CUT}")
        rows.add(number, words)
        before, last = last, words
    check_last_row(text, number, last, before)
    return rows, header


def _data_lines(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Split lines, from the first that starts with two numbers. An attached PDS label and comments are passed over."""
    body = lines(text)
    if re.search(r"PDS_VERSION_ID", text[:1000], re.I):
        for _, line in body:
            if line.strip().upper() == "END":
                break
    started = False
    for number, line in body:
        data = (line.partition(" #")[0] if "#" in line else line).replace(";", ",").replace('"', "")
        words = data.replace(",", " ").split()
        if not words or words[0][0] in "%!" or (words[0][0] == "#" and not _SPREADSHEET_ERROR.match(words[0])):
            continue
        if not started or len(words) > 6:
            _refuse_decimal_commas(number, line)
        if not (started := started or (len(words) > 1 and all(map(_is_number, words[:2])))):
            _check_preamble(number, line, words)
        elif data.rstrip(", \t").count(",") >= len(words):
            raise InputError(f"line {number}: {quoted(line.strip())} has an empty cell. Fill it, with 0 if need be.")
        else:
            yield number, line, words


def _check_preamble(number: int, line: str, words: list[str]) -> None:
    """Text above the numbers is passed over, unless it is a damaged row or titles the columns in another order."""
    if 2 * sum(map(_is_number, words)) > len(words) > 1:
        raise InputError(f"line {number}: {quoted(line.strip())} is no header and no row. {CUT}")
    if [re.sub("[ln]m|[_()]|bar", "", word.lower()) for word in words[2:4]] == ["s", "c"]:
        raise InputError(f"line {number}: {quoted(line.strip())} has S before C. Order the columns as l, m, C, S.")


def _refuse_decimal_commas(number: int, line: str) -> None:
    if "." not in line and re.search(r"\d[\s;]+[-+]?\d+,\d|\d,\d+(e[-+]?\d+)?[\s;]+[-+\d]", line, re.I):
        raise InputError(f"line {number}: {quoted(line.strip())} has decimal commas. Write decimals with a point.")


def _is_number(word: str) -> bool:
    return bool(re.fullmatch(_NUMBER, word, re.I))


def _is_row(words: list[str]) -> bool:
    """Whether a first line is already a row. A header's fourth number is a degree or an order, so 2 or more."""
    if len(words) < 3 or not all(map(_is_number, words[:4])):
        return False
    degree, order, *values = (real(word, 0) for word in words[:4])
    return degree.is_integer() and order.is_integer() and order <= degree and all(abs(value) < 2 for value in values)


def _read_header(number: int, line: str, words: list[str], given: Given) -> Header:
    values = [real(word, number) for word in takewhile(_is_number, words)]
    is_shadr = len(values) >= 6
    header = Header("SHADR table" if is_shadr else "plain table")
    if is_shadr:
        if values[5] not in (0, 1) and given.normalized is None:
            raise InputError(
                f"line {number}: the normalization is {words[5]}, neither 0 (none) nor 1 (full). "
                "If you know which it is, give normalized = true or false with the body."
            )
        if any(values[6:8]):
            raise InputError(f"line {number}: the reference longitude and latitude are not 0. Rotate the field first.")
        header.degree, header.normalized = values[3], {0.0: False, 1.0: True}.get(values[5])
    elif len(values) == 4:
        header.degree = values[2]
    custom = ("radius, GM in km" if len(line) == _SHADR_RECORD else None) if is_shadr else "GM, radius in m"
    if values[0] and values[1]:
        header.gm, header.radius = settle(values[0], values[1], custom, given, number)
    return header
