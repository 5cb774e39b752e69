"""Cut the built-in table of the Earth's coasts from Natural Earth's land at 1:110 million, which is public domain.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python scripts/cut_coasts.py package/land-110m.json
"""

import json
import sys
from pathlib import Path

import numpy as np

TABLE = Path(__file__).resolve().parents[1] / "sweep" / "maps" / "pictures" / "coasts.npz"


def cut(source: Path) -> None:
    """The file is TopoJSON: each arc is a list of steps on a grid, whose scale and origin the `transform` gives."""
    topology = json.loads(source.read_text(encoding="utf-8"))
    scale, origin = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + origin for arc in topology["arcs"]]
    np.savez_compressed(
        TABLE,
        source="Natural Earth 4.1.0, land at 1:110 million; from world-atlas 2.0.2, by Mike Bostock",
        hundredths=np.rint(100 * np.vstack(arcs)).astype("<i2"),  # of a degree, by [point, (longitude, latitude)]
        ends=np.cumsum([len(arc) for arc in arcs]).astype("<i2"),
    )


if __name__ == "__main__":
    cut(Path(sys.argv[1]))
