"""Answers to the exercises of chapters 41 and 42."""

from typing import Any

import scipy

from georel.models.bearing import bearing_capacity
from georel.reliability.families import Gumbel
from georel.reliability.parametric import design
from georel.reliability.results import pf_from_beta
from georel.studies.exercises import Exercise
from georel.studies.footing import TOTAL_LOAD, case, fitted_normal, overlap_width, true_pf, true_width


def _share_left() -> float:
    soil: dict[str, Any] = {"width": 2, "friction_angle": 30, "unit_weight": 18}
    return float(bearing_capacity(**soil, eccentricity=0.2, water_depth=0).force / bearing_capacity(**soil).force)


def _cov_for(width: float) -> float:
    return float(scipy.optimize.brentq(lambda v: true_pf(30, v, width, load=TOTAL_LOAD) - pf_from_beta(3.8), 0.01, 0.1))


EXERCISES = {
    "41.1": Exercise(
        _share_left,
        "The capacity goes with the effective width squared, and with the effective unit weight.",
    ),
    "41.2": Exercise(
        lambda: overlap_width(33, 0.06),
        "footing.overlap_width takes the friction angle and the cov of its tangent.",
    ),
    "41.3": Exercise(
        lambda: fitted_normal(30, 0.10, 1, first_order=True).cdf(0),
        "As the footing widens, the load shrinks to nothing beside it. How much of the normal curve is below zero?",
        0.05,
    ),
    "42.1": Exercise(
        lambda: true_width(34, 0.08, pf_from_beta(3.3), load=TOTAL_LOAD),
        "footing.true_width takes a probability, not a β, and its default load is not Table 2's.",
        0.02,
    ),
    "42.2": Exercise(
        lambda: _cov_for(1.75),
        "Find the cov at which footing.true_width is 1.75 m.",
        0.02,
    ),
    "42.3": Exercise(
        lambda: design(case(30, 0.10, load=Gumbel(170, cov=0.25)), "width", beta=3.8, between=(1, 4)).value,
        "The quadrature needs a normal load. Pass load= to footing.case, and use gr.design.",
    ),
}
