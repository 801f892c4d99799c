import pytest

import georel as gr
from georel.display.trench_criteria import clay_explorer, sand_explorer
from georel.display.trench_window import window_explorer
from georel.studies import trench


@pytest.mark.parametrize("explorer", [clay_explorer, sand_explorer, window_explorer])
def test_every_corner_shows_a_picture(explorer, sweep_corners):
    assert sweep_corners(explorer()) >= 14


def test_a_criterion_says_what_it_ignores_and_only_that():
    base = trench.clay_criteria()
    for name in ("slurry_drop", "surcharge"):
        without = trench.clay_criteria(**{name: 0})
        for criterion, verdict in base.items():
            assert (name in verdict.ignores) == (verdict.safety_factor == without[criterion].safety_factor)
            assert name not in without[criterion].ignores
    assert base["modified"].safety_factor == pytest.approx(1.636, abs=5e-4)


def test_the_comparisons_refuse_bad_input():
    with pytest.raises(gr.InputError, match="Did you mean 'length'"):
        trench.clay_criteria(lenght=5)
    with pytest.raises(gr.InputError, match="length"):
        trench.clay_criteria(length=-5)
