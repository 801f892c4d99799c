"""Answers to the exercises of chapters 21 to 23."""

import scipy

from georel.models.settlement import settlement, tilt
from georel.models.stress import rectangle
from georel.reliability.first_order import form
from georel.reliability.parametric import design
from georel.reliability.variables import Normal
from georel.studies.exercises import Exercise
from georel.studies.settlement import DEPTH, RELIEF, critical_pressure, lake_profile, peck_case, raft

EXERCISES = {
    "21.1": Exercise(
        lambda: scipy.optimize.brentq(lambda z: rectangle(1, 20, 20, 0, 0, z) - 0.1, 1, 100),
        "Find the root of stress.rectangle(1, 20, 20, 0, 0, z) - 0.1.",
    ),
    "21.2": Exercise(
        lambda: settlement(lake_profile(), 110, (20, 20), DEPTH, x=13),
        "x is measured from the centre of the raft, so add half its width. Answer in metres.",
    ),
    "21.3": Exercise(
        lambda: settlement(lake_profile(), RELIEF + 3 * 9.81, (20, 20), DEPTH),
        "Each metre of water adds 9.81 kPa to the gross pressure.",
    ),
    "22.1": Exercise(
        lambda: form(raft(20, 20, settlement_limit=0.15).mode("settlement")).beta,
        "study.raft takes settlement_limit, and .mode('settlement') picks criterion 1.",
    ),
    "22.2": Exercise(
        lambda: critical_pressure(raft(20, 20), "distortion") / (1 + 2 * 0.076),
        "The standard deviation is 0.076 times the new mean, not times 95.67 kPa.",
        0.003,
    ),
    "22.3": Exercise(
        lambda: 100 * tilt(lake_profile(), 110, (13, 14), DEPTH, eccentricity=(1, 0)),
        "tilt takes eccentricity=(e_x, e_y), with x across the width. Answer in per cent.",
    ),
    "23.1": Exercise(
        lambda: form(peck_case(80, 105).replace(model=Normal(1, 0.3))).alpha["model"] ** 2,
        "Replace the variable 'model', run FORM, and square its alpha.",
        0.02,
    ),
    "23.2": Exercise(
        lambda: (
            design(
                raft(20, 20, load_cov=0.06, soil_cov=0.35).mode("distortion"), "depth", beta=3.5, between=(DEPTH, 10)
            ).value
        ),
        "Build study.raft with load_cov=0.06 and soil_cov=0.35, and design its 'depth'.",
        0.005,
    ),
    "23.3": Exercise(
        lambda: RELIEF * (1 - 3 * 0.076) / 9.81,
        "The raft floats when 9.81 (D - water table) exceeds the pressure. Here the water table is at 0.",
    ),
}
