"""The `sweep orbit` command that asks about the body and set of a result."""

import shlex
import tomllib
from collections.abc import Mapping
from typing import Any


def orbit_command(attributes: Mapping[str, Any], label: str) -> str:
    """Its first words, quoted for a POSIX shell. The flags for the orbit follow."""
    body = tomllib.loads(attributes.get("grid_file", "")).get("body")
    keys = dict(body) if isinstance(body, dict) else {}
    keys.pop("name", None)
    words = ["sweep", "orbit", *_flag("body", attributes["body"])]
    for key, value in keys.items():
        if key == "primary":
            words += ["--primary", *(str(value[part]) for part in ("name", "gm", "distance"))]
        elif key == "coefficients":
            words += ["--coefficients", *(f"{name}={number}" for name, number in value.items())]
        else:
            words += _flag(key, value)
    return shlex.join([*words, *_flag("harmonics", label)])


def _flag(key: str, value: Any) -> list[str]:
    flag, text = f"--{key.replace('_', '-')}", str(value).lower() if isinstance(value, bool) else str(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]
