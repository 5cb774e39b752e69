"""Words that several cautions share."""

from sweep.gravity.model import Model


def add_term(term: str, model: Model) -> str:
    return f"Use a set with {term}, in place of the report's." if model.inpe else f"Add {term} to the harmonic set."


def named(name: str) -> str:
    return f"the {name.capitalize()}" if name in ("sun", "moon", "earth") else name


def rounded(size: float) -> str:
    """To two digits, which is all that these estimates have."""
    return f"{float(f'{size:.2g}'):,g}"
