"""The titles over a table's columns, which say where degree, order, C and S are."""

import re
from typing import NamedTuple

from sweep.errors import InputError, quoted

_INDICES = r"[_({\[]*(?:[lnm],?[lnm])?[)}\]]*"  # the "(l,m)" of C(l,m), however it is written
_KINDS = {
    "degree": r"(?:degree|deg)?[ln]?",
    "order": r"(?:order|ord)?m?",
    "C": r"c|cos|cosine",
    "S": r"s|sin|sine",
}
_ROLES = tuple(_KINDS)
_SIGMA = r"sigma|sig|σ|stdev|std|error|err|uncertainty|delta"


class Columns(NamedTuple):
    places: tuple[int, ...]  # of degree, order, C and S
    width: int  # the number of titles
    line: int
    text: str

    def pick(self, cells: list[str]) -> list[str]:
        """Degree, order, C and S from a row."""
        if self.places == (0, 1, 2, 3):
            return cells
        if len(cells) != self.width:
            raise InputError(
                f"line {self.line}: {quoted(self.text)} titles {self.width} columns in an unusual order, but a row has "
                f"{len(cells)}. Give each column one title, or order them as l, m, C, S."
            )
        return [cells[place] for place in self.places]


def read_titles(number: int, line: str) -> Columns | None:
    """The columns that a line of text or a comment titles; None if it does not name both C and S."""
    text = line.lower().lstrip("#%! \t").rpartition(":")[2].replace('"', "")
    text = re.sub(rf"(?<=[cs])(?:_?bar)?{_INDICES}(?:_?bar)?(?![a-z])", "", text)
    if re.search("[,;\t]", text):
        titles = re.split("[,;\t]", text.rstrip(",;\t "))
    else:  # two words make one title in "sigma C" and "degree n"
        titles = re.findall(rf"(?:{_SIGMA}) +\(?[cs]\b\)?|degree +\(?[ln]\b\)?|order +\(?m\b\)?|\S+", text)
    roles = [_role(title) for title in titles]
    if roles.count("C") != 1 or roles.count("S") != 1 or 2 * len(set(roles) - {None}) < min(len(roles), 8) - 1:
        return None  # a sentence that happens to mention them
    if roles.count("degree") != 1 or roles.count("order") != 1:
        roles[:2] = "degree", "order"  # whatever they are called
    if not set(_ROLES) <= set(roles):
        return None
    return Columns(tuple(map(roles.index, _ROLES)), len(titles), number, line.strip())


def _role(title: str) -> str | None:
    word = re.sub(r"[\W_]|normali[sz]ed|coeff(icient)?s?", "", title)
    return next((role for role, pattern in _KINDS.items() if word and re.fullmatch(pattern, word)), None)
