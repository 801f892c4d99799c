"""The thesis's chain of work, imitated: simulated buildings meet synthetic records, and the results are fitted."""

from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from georel._checks import Array, count, positive
from georel.errors import InputError
from georel.models.building import Building, push, shake
from georel.models.oscillator import oscillate, response_spectrum
from georel.models.pushover import ReferenceSystem, bilinear_fit
from georel.reliability._run import Progress, generator
from georel.reliability.fragility import DamageCurve, fit_damage_curve
from georel.studies.seismic.buildings import (
    FRAME_CAPACITY,
    building,
    modal_forces,
    reference_of,
    simulated_buildings,
)
from georel.studies.seismic.motions import DT, accelerograms
from georel.studies.seismic.systems import factor, system

if TYPE_CHECKING:
    import pandas as pd

_BATCH = 100
_STOREYS = (1, 10, 20)


def simulate(
    name: str,
    n: int,
    *,
    seed: int,
    between: tuple[float, float] = (3, 30),
    frame_capacity: float = FRAME_CAPACITY,
) -> "pd.DataFrame":
    """`n` time histories of SD1, SD2 or SD3, each with a building and a record of its own. One row for each:

    intensity       y in m/s², drawn evenly in its logarithm `between` two values
    fell            whether a storey's drift passed 6 %, which ends the history
    damage          D of eq. 2.54; 1 if it fell
    demand          Q, the elastic displacement of the mean building's reference system over its yield displacement
    ductility       μ, the same for that system when it is left to yield
    drift           ψ, the roof's peak displacement over the height; `net_drift` leaves out the foundation's part
    drift_1, ...    ψ_i, the peak drift of storeys 1, 10 and 20
    """
    import pandas as pd

    total, limits = count("n", n), positive("between", between)
    if limits.shape != (2,) or limits[0] > limits[1]:
        raise InputError(f"between = {between!r} cannot be used: give (least, greatest) intensity, in m/s².")
    model = building(name, frame_capacity=frame_capacity)
    simple, period = reference_of(model), system(name).period
    rng, batches = generator(count("seed", seed, least=0), 2), []
    with Progress(total, "histories") as progress:
        for done in range(0, total, _BATCH):
            size, batch_seed = min(_BATCH, total - done), int(rng.integers(2**32))
            intensity = np.exp(rng.uniform(np.log(limits[0]), np.log(limits[1]), size))
            records = accelerograms(size, seed=batch_seed)
            records *= (intensity / response_spectrum(records, DT, period))[:, None]
            columns = _detailed(simulated_buildings(model, size, seed=batch_seed), records) | _simple(simple, records)
            batches.append(pd.DataFrame({"intensity": intensity} | columns))
            progress.show(done + size)
    return pd.concat(batches, ignore_index=True)


def _detailed(buildings: Building, records: Array) -> dict[str, Array]:
    curves, height = push(buildings, modal_forces(buildings)), buildings.heights.sum()
    shaking = shake(buildings, records, DT)
    return {
        "fell": shaking.fallen,
        "damage": shaking.damage(bilinear_fit(curves.roof, curves.shear).stiffness),
        "drift": shaking.peak / height,
        "net_drift": shaking.deformation / height,
    } | {f"drift_{i}": shaking.drifts[:, i - 1] for i in _STOREYS}


def _simple(simple: ReferenceSystem, records: Array) -> dict[str, Array]:
    reach, hardening = simple.yield_displacement, max(simple.curve.hardening, 0)
    elastic = response_spectrum(records, DT, simple.period, method="average") * (simple.period / (2 * np.pi)) ** 2
    yielding = oscillate(records, DT, period=simple.period, yield_displacement=reach, hardening=hardening)
    return {"demand": elastic / reach, "ductility": yielding.peak / reach}


def regress(runs: "pd.DataFrame") -> DamageCurve:
    """Eqs 4.1 and 4.2, fitted to the rows of `simulate` that were damaged and stood.

    An undamaged building says only that y was too low, and a fallen one only that it was too high.
    """
    informative = runs[~runs.fell & (runs.damage > 0)]
    return fit_damage_curve(informative.intensity, informative.damage)


def transformation_factors(name: str, runs: "pd.DataFrame") -> "pd.DataFrame":
    """The factors of section 4.3.1, from the rows of `simulate` that did not fall, beside the printed ones.

    b is that of eq. 4.9. The others are averages over those rows, with the printed curves taken at the same
    demands. "net rho" has no printed twin: it is ρ without the foundation's movement.
    """
    import pandas as pd

    standing = runs[~runs.fell]
    if len(standing) < 10:
        raise InputError(f"Only {len(standing)} buildings stood, and 10 are needed: simulate more, or shake them less.")
    model = building(name)
    simple, curve, height = reference_of(model), push(model, modal_forces(model)), model.heights.sum()
    q, mu = standing.demand.to_numpy(), standing.ductility.to_numpy()
    b = scipy.optimize.least_squares(lambda b: q * np.exp(b * q) - mu, [0.0]).x[0]
    mean_mu = q * np.exp(b * q)
    estimate = simple.participation * mean_mu * simple.yield_displacement / height  # eq. 2.59
    ours = {"b": b, "cov2_alpha": np.mean((mu / mean_mu - 1) ** 2)}

    def add(suffix: str, ratio: Any) -> None:
        ours[f"rho{suffix}"], ours[f"cov2_rho{suffix}"] = ratio.mean(), np.mean((ratio / ratio.mean() - 1) ** 2)

    add("", standing.drift / estimate)
    roof = ours["rho"] * estimate * height
    for i in _STOREYS:
        # ε_i E[ψ] is the pushover's drift at that roof displacement. Past its end, its last shape is kept.
        pushed = np.interp(roof, curve.roof, curve.drifts[:, i - 1]) * np.maximum(roof / curve.roof[-1], 1)
        add(f"_{i}", standing[f"drift_{i}"] / pushed)
    printed = {key: np.mean(factor(name, key, q)) for key in ours if key != "b"}
    printed["b"] = np.log(factor(name, "mu", 1))
    ours["net rho"] = np.mean(standing.net_drift / estimate)
    return pd.DataFrame({"ours": ours, "printed": printed})
