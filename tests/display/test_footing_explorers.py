import pytest

from georel.display import footing, partial_factors


def test_every_corner_of_the_footing_explorer_draws(sweep_corners):
    explorer = footing.explorer()
    assert sweep_corners(explorer) >= 14 and explorer.error is None


def test_corners_of_the_partial_factor_explorer(sweep_corners):
    assert sweep_corners(partial_factors.explorer()) >= 8


@pytest.mark.parametrize("fractile", [0.05, 0])
def test_an_impossible_factor_is_explained_and_its_mend_works(fractile):
    explorer = partial_factors.explorer()
    explorer.set(beta=4.3, fractile=fractile)
    assert "lognormal" in explorer.message and not explorer.png
    explorer.set(distribution="lognormal")
    assert explorer.png and not explorer.message
