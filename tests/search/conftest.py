import numpy as np
import pytest

import sweep
from sweep.engine.families import watched
from sweep.engine.families.block import starts_of


@pytest.fixture
def landscape(monkeypatch, tmp_path):
    """Runs a grid whose variables are formulas of x, y and `is_flown`. So its best is known exactly.

    x is the altitude less 100 km, and y is i less 40°. `run.cases` has all the (x, y) that were computed.
    """

    def run(formulas, choose, x=(0, 10, 20, 30, 40), y=(0, 10, 20, 30, 40), **keys):
        def compute(block):
            starts = starts_of(block.model, block.axes, is_a_list=block.is_a_list)
            xs, ys = np.round(starts.a - block.model.surface - 100, 9), np.round(starts.i - 40, 9)
            run.cases += list(zip(xs, ys, strict=True))
            run.on_compute()
            found = {"lifetime": np.inf} | formulas(xs, ys, block.request.is_flown)
            return {name: (found.get(name, 1) + 0 * xs).reshape(block.shape[1:]) for name in block.family.variables}

        monkeypatch.setattr(watched, "compute", compute)
        grid = {"altitude": np.add(x, 100), "e": 0, "i": np.add(y, 40), "raan": 0, "argp": 0}
        keys = {"body": "moon", "harmonics": "J2", "grid": grid, "solve": {"days": 1}, "choose": choose} | keys
        return sweep.run(keys, tmp_path, maps=False)

    run.cases, run.on_compute = [], lambda: None
    return run
