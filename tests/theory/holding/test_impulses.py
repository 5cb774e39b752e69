"""The impulses of a jump, made on a Kepler orbit."""

import numpy as np
import pytest

from sweep.theory.elements import kepler
from sweep.theory.evolution.burn_coordinates import coordinates_of, sense_of
from sweep.theory.holding.flown import _kicked
from sweep.theory.holding.impulses import Controls, cost_of, impulses_of, menu

GM = 4902.8


@pytest.mark.parametrize("e", [0, 0.01, 0.6])
@pytest.mark.parametrize("i", [0.5, 60, 178])
def test_they_make_the_jump(e, i):
    elements, sense = np.array([6000, e, i, 40, 130.0, 0]), float(sense_of(np.array(i)))
    before = coordinates_of(elements[:5], sense)
    jump = np.array([0.4, 1e-4, -2e-4, 1e-4, -2e-4 * abs(sense)])
    for k, (angle, dv) in enumerate(zip(*impulses_of(GM, before, before + jump, sense), strict=True)):
        elements[5] = kepler.mean_anomaly(elements[1], angle - np.radians(elements[4] + sense * elements[3]))
        state = _kicked(kepler.to_state(GM, elements[:, None])[0], dv, is_normal=k == 2)
        elements = kepler.from_state(GM, state[None], elements[:, None])[:, 0]
    np.testing.assert_allclose(coordinates_of(elements[:5], sense) - before, jump, rtol=0.02, atol=1e-7)


def test_the_textbook_costs():
    place = np.array([6000, 0, 0.6, 1, 0])
    speed = 1000 * np.sqrt(GM / (6000 * 0.64))  # √(GM/p)
    assert cost_of(GM, place, place + np.array([0, 3e-5, 4e-5, 0, 0]), 0) == pytest.approx(speed / 2 * 5e-5, rel=1e-4)
    assert cost_of(GM, place, place + np.array([0, 0, 0, 1e-4, 0]), 0) == pytest.approx(speed * 1e-4)
    apoapsis_at_a_node = place[[0, 2, 1, 3, 4]]
    turned = apoapsis_at_a_node + np.array([0, 0, 0, 1e-4, 0])
    assert cost_of(GM, apoapsis_at_a_node, turned, 0) == pytest.approx(speed * 0.4 * 1e-4)

    circle = np.array([6000, 0, 0, 1, 0])
    hohmann = np.sqrt(GM / 6000) - np.sqrt(GM / 6010)
    assert cost_of(GM, circle, circle + np.array([10, 0, 0, 0, 0]), 0) == pytest.approx(1000 * hohmann, rel=1e-5)


@pytest.mark.parametrize("controls", [Controls(False, True, True), Controls(True, True, False)])
def test_each_choice_of_the_menu_costs_what_it_says(controls):
    place = np.array([6000, 0.2, -0.3, 0.02, 0.01])
    jumps = 1e-3 * menu(GM, place[None], controls, 1)[0]
    np.testing.assert_allclose(cost_of(GM, place, place + jumps, 1), 1e-3, rtol=1e-4)
