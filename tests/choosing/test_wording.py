"""Numbers and needs in plain words."""

import numpy as np
import pytest

from sweep.choosing.reporting import why_i_differs
from sweep.choosing.wording import PLAIN
from sweep.study.choice import read_requirement


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("contact", 0.81582, "time in contact 81.58%"),
        ("coverage", 0.999996, "coverage 99.9996%"),
        ("hold_dv", 303.04, "Δv to hold 303 m/s"),
        ("ltdn", 10.5, "local time southbound 10:30"),
        ("lifetime", float("inf"), "lifetime beyond the span"),
    ],
)
def test_an_amount(name, value, words):
    assert PLAIN.amount(name, value) == words


def test_a_need_keeps_every_digit_and_its_own_unit():
    needs = map(read_requirement, ["max_gap <= 4", "survival > 0.99995", "lifetime >= 2 years", "frozen"])
    wanted = ["longest gap in contact ≤ 4 hours", "odds of lasting > 99.995%", "lifetime ≥ 2 years", "frozen"]
    assert list(map(PLAIN.need, needs)) == wanted


def test_the_first_row_whose_start_is_off_its_design_is_named():
    design = np.array([50.0, 55.0, 60.0])
    assert "i = 55°, row 2 must start at 48.0°" in why_i_differs(design, np.array([50.2, 48.0, 70.0]))
    assert why_i_differs(design, design + 0.2) == ""
