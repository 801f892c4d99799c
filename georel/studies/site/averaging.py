"""The trench in a clay that varies with depth, wedge by wedge: the check on averaging with Γ²."""

from typing import Any

import numpy as np

from georel._checks import Array
from georel.models.trench import wedge_forces

__all__ = ["weakest_wedge"]


def weakest_wedge(ratios: Array, *, strength: float, **trench: Any) -> Array:
    """The wall's safety factor in each of many profiles, one to a row.

    ratios: strength over its trend, in equal slices from the surface to the toe. The trend runs from zero to
    `strength`. Each shear force of `wedge_forces` is multiplied by the mean ratio over its own height, weighted
    by the trend; a wedge is tried from the top of every slice.
    """
    slices = ratios.shape[1]
    trend = np.arange(slices) + 0.5
    above, weight = np.cumsum(ratios * trend, axis=1) - ratios * trend, np.cumsum(trend) - trend
    prism = above / np.maximum(weight, trend[0])
    wedge = ((ratios @ trend)[:, None] - above) / (trend.sum() - weight)
    forces = wedge_forces(1 - np.arange(slices) / slices, c_triaxial=strength, c_vane=strength, **trench)
    resisting = prism * forces.prism_shear + wedge * (forces.side_shear + forces.base_shear)
    driven = forces.driving > 0
    return np.asarray((resisting[:, driven] / forces.driving[driven]).min(axis=1, initial=np.inf))
