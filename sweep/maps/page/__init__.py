"""The page: one HTML file that holds the result, packed to fit in a mail, and all that it needs to draw it."""

import html
import json
import re
from pathlib import Path
from typing import Any

import xarray as xr
from plotly.offline import get_plotlyjs

from sweep.choosing.shortlist import Decision
from sweep.maps import CHOICE, STABLE_FROZEN, lead_map
from sweep.maps.page.choice import choice_group
from sweep.maps.page.groups import groups_of
from sweep.maps.page.overlays import frozen_families, overview_groups
from sweep.maps.slicing.view import View

_PAGE_BYTES = 15_000_000
_SPARE_BYTES = 1_000_000  # for the scripts, the axes, the overlays and the texts
_TEXT_CHARACTERS = 30_000
_NOT_SHOWN = ("sets", "cautions", "concerns", "grid_folder", "search", "verified")  # of the attributes
_SCRIPTS = (
    "data",
    "address",
    "controls",
    "orbit",
    "picking",
    "map",
    "saving",
    "table",
    "ranking",
    "needs",
    "choice",
    "shortlist",
    "start",
)


def write_page(result: xr.Dataset, path: Path, decision: Decision | None = None) -> None:
    folder, plotly = Path(__file__).parent, get_plotlyjs()
    data = _data(View(result, {}, decision=decision), _PAGE_BYTES - _SPARE_BYTES - len(plotly.encode()))
    parts = {
        "title": html.escape(data["about"]["title"]),
        "data": json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        "style": (folder / "page.css").read_text(encoding="utf-8"),
        "plotly": plotly,
        "script": "\n".join((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
    }
    with path.open("w", encoding="utf-8") as file:
        for count, piece in enumerate(re.split(r"\{\{(\w+)\}\}", (folder / "page.html").read_text(encoding="utf-8"))):
            file.write(parts[piece] if count % 2 else piece)


def _data(view: View, room: int) -> dict[str, Any]:
    result, lead = view.result, lead_map(view.result)
    overviews = overview_groups(view) if lead is STABLE_FROZEN else []
    choice = choice_group(view) if lead is CHOICE else None
    groups = groups_of(view, room - len(json.dumps([overviews, choice])))
    for group in groups:
        if group["variables"][0]["name"] == "lifetime":
            group["frozen"] = frozen_families(result, group)
    about = {key: _clipped(str(value)) for key, value in result.attrs.items() if key not in _NOT_SHOWN}
    data = {"overviews": overviews, "lead": lead.any_of[0], "groups": groups, "about": about}
    return data | {"choice": choice}


def _clipped(text: str) -> str:
    return text if len(text) <= _TEXT_CHARACTERS else text[:_TEXT_CHARACTERS] + "\n… (cut; the saved result has it all)"
