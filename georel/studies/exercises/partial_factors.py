"""Answers to the exercises of chapter 17."""

import numpy as np

from georel.models.bearing import bearing_factors
from georel.reliability.partial_factors import load_factor, resistance_factor
from georel.studies.exercises import Exercise
from georel.studies.partial_factors import factored_pair

EXERCISES = {
    "17.1": Exercise(
        lambda: [load_factor(3.4, 0.7, 0.20), resistance_factor(3.4, 0.8, 0.15)],
        "Eqs 21 and 20, in that order. Both have the characteristic value's 1.64 v in them.",
    ),
    "17.2": Exercise(
        lambda: factored_pair(3.8, load_cov=0.4, resistance_cov=0.05, load_alpha=0.7, resistance_alpha=0.8).beta,
        "Set the design values equal to find the mean resistance, then use β = μZ / σZ.",
    ),
    "17.3": Exercise(
        lambda: np.sqrt(3 * 600 / (60 * (bearing_factors(0).n_c + 0.5) * 2)),
        "With L = 2 B the shape factor is 1 + 0.5 / Nc, and the area is 2 B².",
    ),
}
