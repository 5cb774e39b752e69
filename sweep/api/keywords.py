"""Between a command's flags and its function's keywords."""

import re
from typing import Any

from sweep.design.asking.keys import OrbitKeys
from sweep.design.asking.question import BODY_KEYS
from sweep.design.asking.repeat_question import RepeatKeys


def as_plain(value: Any) -> Any:
    """A NumPy scalar or a one-number DataArray, such as comes out of another result, as Python's own."""
    is_one_number = getattr(value, "size", None) == 1 and value.dtype.kind != "M"
    return value.item() if is_one_number else value


def as_keywords(text: str) -> str:
    """A message that names flags, such as --sun-sync, as it should read in Python: `sun_sync`."""
    keys = ("body", *OrbitKeys.model_fields, *RepeatKeys.model_fields, *BODY_KEYS)
    flags = "|".join(key.replace("_", "-") for key in keys)
    return re.sub(rf"(?<![\w/'-])--({flags})(?![\w-])", lambda flag: f"`{flag[1].replace('-', '_')}`", text)
