"""Answers to the exercises of chapters 51 and 52."""

import numpy as np
import scipy

from georel.models.hysteresis import degrading_moment
from georel.models.oscillator import oscillate, response_spectrum
from georel.reliability.fragility import Fragility
from georel.reliability.hazard import HazardTable, failure_rate
from georel.studies import seismic
from georel.studies.exercises import Exercise


def _fragility(name: str) -> Fragility:
    return seismic.damage_curve(name).fragility


def _median_for(rate: float) -> float:
    spread = _fragility("SD1").dispersion
    return float(scipy.optimize.brentq(lambda m: failure_rate(seismic.HAZARD, Fragility(m, spread)) - rate, 8, 20))


def _reference_ductility(intensity: float) -> float:
    simple, record = seismic.system("SD1").reference, seismic.accelerograms(1, seed=1)[0]
    record *= intensity / response_spectrum(record, seismic.DT, simple.period)
    run = oscillate(record, seismic.DT, period=simple.period, yield_displacement=simple.yield_displacement)
    return float(run.peak / simple.yield_displacement)


EXERCISES = {
    "51.1": Exercise(
        lambda: _fragility("SD2").median * np.exp(-3 * _fragility("SD2").dispersion),
        "Solve eq. 4.4 for y. n3 is a variance, and 100 gal is 1 m/s².",
    ),
    "51.2": Exercise(
        lambda: -np.expm1(-50 * failure_rate(seismic.HAZARD, _fragility("SD1"))),
        "The chance of no event in t years is exp(-rate * t). Use the rate from seismic.HAZARD, not the printed one.",
    ),
    "51.3": Exercise(
        lambda: [
            failure_rate(HazardTable([2, 5, 10, 20, 40], [0.1, 0.02, 0.003, 3e-4, 2e-5]), _fragility(name))
            for name in ("SD1", "SD3")
        ],
        "HazardTable(intensities, rates) is a hazard curve that failure_rate accepts.",
    ),
    "51.4": Exercise(
        lambda: _median_for(1e-5),
        "Find the root of failure_rate(seismic.HAZARD, Fragility(median, dispersion)) - 1e-5.",
    ),
    "52.1": Exercise(
        lambda: degrading_moment([0.051, -0.051] * 3 + [0.051], stiffness=1e9, strength=100, capacity=0.06)[-1],
        "Three positive excursions have ended, and each added 0.051 / 0.06 to D. Then use eqs 2.47 and 2.49.",
    ),
    "52.2": Exercise(
        lambda: _reference_ductility(10),
        "Scale the record by 10 over its response_spectrum at the reference system's period, then call oscillate.",
    ),
    "52.3": Exercise(
        lambda: seismic.live_load(400, 20).std / seismic.live_load(400, 20).mean,
        "seismic.live_load takes an area and a number of floors, and returns a variable with a mean and a std.",
    ),
}
