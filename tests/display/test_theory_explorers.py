import pytest

from georel.display import theory as figures

EXPLORERS = [name for name in figures.__all__ if name.endswith("_explorer")]


@pytest.mark.parametrize("name", EXPLORERS)
def test_corners(name, sweep_corners):
    assert sweep_corners(getattr(figures, name)()) >= 8


def test_an_unreachable_correlation_is_explained_and_the_picture_comes_back():
    explorer = figures.transform_explorer()
    explorer.set(correlation=-0.9, capacity_cov=0.8)
    assert "lowest attainable" in explorer.message and not explorer.png
    explorer.set(correlation=0.3)
    assert explorer.png and not explorer.message


def test_the_iterations_stop_changing_once_the_search_has_converged():
    explorer, pictures = figures.iteration_explorer(), []
    for iteration in range(9):
        explorer.set(iteration=iteration)
        pictures.append(explorer.png)
    assert len(set(pictures[:4])) == 4 and pictures[-1] == pictures[-2]
