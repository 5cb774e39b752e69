"""One answer: a cell, its command and the page agree. So do averaging and flight, or there is a caution."""

import json
import operator
import re

import numpy as np
import pytest

import sweep
from sweep.theory.watchers import WATCHED
from sweep.theory.watchers.row import Tolerance
from tests.helpers import settle
from tests.laws.studies import as_number, pick, seeds, study

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@seeds(6)
def test_a_cell_and_its_command(random, solutions):
    """The command is another way to run the case, so this also shows that the row meets its requirement."""
    rows = None
    while rows is None or not rows.sizes["solution"]:  # some studies have no orbit
        keys = study(random)
        if "errors" not in keys and random.random() < 0.25:
            keys["solve"]["method"] = "flight"
        rows = sweep.choose(sweep.evaluate(keys).compute(), require="max_altitude >= 0", maximize="min_altitude")
    row = rows.isel(solution=random.integers(rows.sizes["solution"]))
    (orbit,) = solutions(row.command.item().removeprefix("sweep orbit "))
    for name in (name for name in row if name in WATCHED):
        assert as_number(orbit[name], name) == pytest.approx(row[name].item(), rel=1e-5, abs=1e-7, nan_ok=True), name


@seeds(2)
def test_a_cell_and_the_pages_command(random, show_undrawn):
    keys = study(random, tables=("site", "hold")) | {"choose": {"maximize": "min_altitude"}}
    result = sweep.evaluate(keys).compute()
    page, commands = show_undrawn(result), sweep.choose(result).command.values
    assert page.locator("#best tr").count() == 1 + len(commands)
    for count, command in enumerate(commands):
        page.locator("#best tr").nth(1 + count).dispatch_event("click")
        settle(page)
        for word, wanted in zip(page.text_content("#command").split(), command.split(), strict=True):
            assert word == wanted or float(word) == pytest.approx(float(wanted), rel=2e-7)


@pytest.fixture(scope="module")
def frame():
    grid = {"altitude": range(50, 130, 10), "e": 0, "i": range(10, 80, 10), "raan": [0, 90, 180], "argp": 0}
    keys = {"body": "moon", "harmonics": "J2", "grid": grid, "solve": {"days": 1}}
    return sweep.evaluate(keys | {"output": {"variables": ["lifetime", "min_altitude", "max_altitude"]}}).compute()


@seeds(5)
def test_the_page_ranks_as_python_does(random, frame, show_undrawn):
    """On made-up numbers, with ties, near ties, NaN and inf."""
    table, names = frame.copy(deep=True), ["min_altitude", "max_altitude", "max_gap"]
    levels, trend = pick(random, 4, 12, 60), random.integers(0, 60, frame.lifetime.shape)
    for name in names:
        values = (random.integers(0, levels, trend.shape) + pick(random, 0, 1, -1) * trend).astype(float)
        values *= 1 + pick(random, 0, 1e-10) * random.integers(-1, 2, trend.shape)
        values[random.random(trend.shape) < 0.05] = pick(random, np.nan, np.inf)
        table[name] = (frame.lifetime.dims, values)
    aims = [*random.permutation(names).tolist()[: random.integers(4)]]
    cut = random.integers(len(aims) + 1)
    needs = [
        (name, pick(random, *SIGNS), round(float(table[name].median()))) for name in names[: random.integers(1, 3)]
    ]
    seed = random.bit_generator.seed_seq.entropy
    needs[0] = (needs[0][0], [*SIGNS][seed % 4], needs[0][2])  # each sign gets the slider in its turn
    choice = {"minimize": aims[:cut], "maximize": aims[cut:], "top": pick(random, 1, 4, 10, 50)}
    texts = [" ".join(map(str, need)) for need in needs]
    words = ", ".join(f"{key} = {json.dumps(value)}" for key, value in (choice | {"require": texts}).items())
    table.attrs["grid_file"] += f"choose = {{ {words} }}\n"
    table["feasible"] = table.lifetime > 0
    page = show_undrawn(table)

    def check():
        best = sweep.choose(table, require=texts, **choice)
        rows = [list(map(float, row.split("\t")[1:4])) for row in page.locator("#best tr").all_inner_texts()[1:]]
        assert rows == np.column_stack([best.altitude, best.i, best.raan]).tolist()
        assert page.inner_text("#shortlist-note").startswith(f"{best.feasible_cells} of {best.cells} cells")
        cure = re.search(r"'\w+ \S+ (\S+)'[^.]* would let", best.message)
        assert not cure or f" {cure[1]} " in page.inner_text("#shortlist-note").replace("”", " ")
        assert all(SIGNS[sign](best[name], value).all() for name, sign, value in needs)

    check()
    name, sign, value = needs[0]
    value += 0.5 if (table[name].where(np.isfinite) > value + 0.5).any() else -0.5
    needs[0], texts[0] = (name, sign, value), f"{name} {sign} {value}"
    page.fill("#need-0-box", str(value))
    page.press("#need-0-box", "Enter")
    settle(page)
    check()


def gap_with_mask_moved(keys, degrees, row):
    """A gap jumps when a pass that grazes the mask comes or goes."""
    site = keys["site"] | {"min_elevation": max(keys["site"]["min_elevation"] + degrees, 0)}
    return sweep.choose(sweep.evaluate(keys | {"site": site}).compute(), require="lifetime >= 0").max_gap[row].item()


@seeds(6)
def test_averaging_and_flight(random):
    keys = study(random, starts=["given"], tables=["site"])
    mean, flown = (
        sweep.evaluate(keys | {"solve": keys["solve"] | {"method": x}}).compute() for x in ("mean", "flight")
    )
    rows, flown_rows = (sweep.choose(each, require="lifetime >= 0") for each in (mean, flown))
    for k in np.flatnonzero(np.isinf(rows.lifetime) | np.isinf(flown_rows.lifetime)):
        for name in keys["output"]["variables"] if not rows.cautions[k].item() else ():
            tolerance = WATCHED["max_altitude" if name == "min_altitude" else name].tolerances
            tolerance = tolerance.get("max_altitude" if name == "min_altitude" else name, Tolerance())
            flown_value = flown_rows[name][k].item()
            if not tolerance.allows(rows[name][k].item(), flown_value):
                assert name == "max_gap"
                shortest, longest = (gap_with_mask_moved(keys, by, k) for by in (-1, 1))
                assert 0.95 * shortest <= flown_value <= 1.05 * longest
    assert rows.sizes["solution"] == flown_rows.sizes["solution"]


@pytest.mark.parametrize(
    "keys",
    [
        {"grid": {"period": 10, "i": 50, "argp": 90}, "solve": {"start": "frozen"}, "body": "moon"},
        {"grid": {"altitude": 800}, "solve": {"start": "frozen_sun_sync"}, "body": "earth"},
        {"grid": {"e": 0.001, "i": 55, "argp": 20}, "solve": {"repeat": ["14/1"]}, "body": "earth"},
    ],
    ids=["frozen", "sun-synchronous", "repeat"],
)
def test_a_fleets_command_gives_every_plane_the_start_that_its_cell_has(keys, solutions, show_undrawn):
    """Each is tuned for its own node, so the first plane's elements would not do for the others."""
    keys = {"harmonics": "J2+earth" if keys["body"] == "moon" else "J2+J3+moon", "epoch": "2029-06-01", **keys}
    keys |= {"grid": keys["grid"] | {"raan": 20, "fleet.planes": [1, 3]}, "solve": keys["solve"] | {"days": 60}}
    keys |= {"fleet": {"craft": 3}, "site": {"latitude": -60, "longitude": 0}}
    keys |= {"choose": {"require": ["min_altitude > 0", "fleet.planes == 3"], "maximize": "contact"}}
    result = sweep.evaluate(keys).compute()
    row = sweep.choose(result).isel(solution=0)
    (orbit,) = solutions(row.command.item().removeprefix("sweep orbit "))
    for name in ("contact", "min_altitude", "max_altitude", "start_i"):
        assert orbit[name] == pytest.approx(row[name].item(), rel=1e-9), name
    page = show_undrawn(result)
    page.click("#best tr:nth-child(2)")
    settle(page)
    assert page.text_content("#command") == row.command.item()
