"""Numbers that are typed or pasted as text."""

import math
import re

from sweep.errors import InputError, quoted

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{NON-BREAKING HYPHEN}", "-"))
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"


def plain_signs(text: str) -> str:
    """With the minus signs and the hard spaces of a typeset page made plain."""
    return text.translate(_MINUS_SIGNS).replace("\N{NO-BREAK SPACE}", " ")


def read_number(text: str) -> float:
    """A finite one, with a decimal point."""
    plain = plain_signs(text).strip()
    if len(plain) < 200 and re.fullmatch(_NUMBER, plain, re.ASCII):
        value = float(plain.lower().replace("d", "e"))  # Fortran's exponent
        if math.isfinite(value):
            return value
    cure = "Write a decimal point, not a comma" if "," in text else "Write one such as 1.5"
    raise InputError(f"{quoted(text)} is not a number. {cure}.")


def read_numbers(text: str) -> list[float]:
    """Between spaces, commas or semicolons, and perhaps in brackets.

    A comma with no space after it parts two numbers only in a run of three or more. In "7078,5 0 0" it does not.
    """
    words = re.sub(r"[][(){};]", " ", plain_signs(text)).split()
    numbers = []
    for word in filter(None, (word.strip(",") for word in words)):
        is_a_run = word.count(",") >= 2 and all(other.strip(",").count(",") >= 2 for other in words)
        numbers += [read_number(part) for part in (word.split(",") if is_a_run else [word])]
    return numbers
