import numpy as np
import pytest
from pytest import approx

import georel as gr
from georel.studies.ledger import ledger
from georel.studies.partial_factors import factor_tables, factored_pair


def test_every_printed_number_has_a_row_and_only_one_differs():
    rows = ledger("partial-factors")
    differing = rows[rows.status != "reproduced"]
    assert len(rows) == 15 and list(differing["where"]) == ["Table 3, β = 2.6"] and differing.note.all()


def test_two_full_sensitivities_overshoot_the_target():
    means = np.repeat([1.52 / 0.35, 1.36 / 0.55], 2)
    assert factor_tables()["β reached"].tolist() == approx((means - 1) / np.hypot(0.25 * means, 0.2))


@pytest.mark.parametrize("fractile", [None, 0.05])
def test_consistent_sensitivities_meet_it(fractile):
    # A resistance of mean 2 against a load of mean 1: deviations 0.4 and 0.3, so β = 2.
    pair = factored_pair(2, load_cov=0.3, resistance_cov=0.2, load_alpha=0.6, resistance_alpha=0.8, fractile=fractile)
    assert (pair.resistance.mean, pair.beta, pair.design_value) == approx((2, 2, 1.36))


def test_a_lognormal_resistance_serves_where_a_normal_one_cannot():
    with pytest.raises(gr.InputError, match="lognormal"):
        factored_pair(4.3)
    pair = factored_pair(4.3, distribution="lognormal")
    assert pair.resistance.to_standard(pair.design_value) == approx(-4.3)
