"""Synthetic accelerograms for the SCT site. The thesis's own are lost, and these only imitate them."""

import numpy as np
import scipy

from georel._checks import Array, count
from georel.models.ground_motion import soft_soil_motion
from georel.models.oscillator import response_spectrum
from georel.reliability._run import generator

DT, DURATION = 0.02, 60
# Measured on the east-west record of 19 September 1985: its peak in m/s², and its spectrum's peak over that.
SCT_PEAK, SCT_AMPLIFICATION = 1.68, 5.84
# Calibrated: `fit_kappa` finds it again.
KAPPA = 0.601


def accelerograms(n: int, *, seed: int, kappa: float = KAPPA) -> Array:
    """`n` synthetic records, one a row: 60 s at DT = 0.02 s, each peaking at 1.68 m/s².

    The clay has the period and damping of Table 2.2, 2 s and 3 %.
    """
    noise = generator(count("seed", seed, least=0), 0).standard_normal((count("n", n), round(DURATION / DT)))
    return soft_soil_motion(noise, DT, peak=SCT_PEAK, site_period=2, damping=0.03, kappa=kappa)


def fit_kappa() -> float:
    """The κ at which the mean spectrum of 200 records, at 2 s, is as many times their peak as SCT's was in 1985."""

    def misfit(kappa: float) -> float:
        spectrum = response_spectrum(accelerograms(200, seed=0, kappa=kappa), DT, 2)
        return float(np.mean(spectrum) / SCT_PEAK - SCT_AMPLIFICATION)

    return float(scipy.optimize.brentq(misfit, 0.3, 0.9, xtol=1e-4))
