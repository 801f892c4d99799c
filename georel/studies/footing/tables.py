"""Tables 4 to 7, printed and recomputed, and their rows of the ledger.

A tolerance is half a unit of the last printed digit, plus
- for a mean, a deviation or a cov, 1.96 standard errors of the paper's 4,000 samples;
- for a Pf, 1.96 standard errors of a proportion in 4,000 samples, and at most 0.015 in all;
- for a Kolmogorov-Smirnov distance, its own 95 % limit, 1.36 / √4,000;
- for a number worked from other printed numbers, what their rounding carries into it.
A required width is allowed 3 %: the paper found it by trial, on sampled moments.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy

from georel.studies._rows import Row, judge, last_digit, published
from georel.studies.footing.cases import (
    LOAD,
    SAMPLES,
    TOTAL_LOAD,
    UNIT_WEIGHT,
    WEIGHTS,
    capacity,
    friction,
    true_width,
    unit_capacities,
)
from georel.studies.footing.overlap import fitted_normal, overlap_area, overlap_width

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "b_mean_design_m": "mean width",
    "capacity_mean_kN": "mean capacity",
    "capacity_cov": "cov of capacity",
    "pf": "Pf",
    "b_required_m": "required width",
    "capacity_mean_req_kN": "mean capacity, widened",
    "capacity_cov_req": "cov of capacity, widened",
    "pf_req": "Pf, widened",
}
_ERRORS = 1.96 / np.sqrt(SAMPLES)
_OVERLAP = "The area shared by two fitted normal densities, in place of eq. 5."
_FIRST_ORDER = "First-order moments, in place of simulated ones."
_UNLINKED = (
    "Table 2's loads sum to this (to 150 without the wind, as in Fig. 2). How the printed load arose is unknown."
)


def _digits() -> "pd.DataFrame":
    """Tables 5 and 6 as text, indexed by the inputs as run."""
    table = published("footing", dtype=str).rename(columns=_COLUMNS)
    angle, cov = table.friction_angle_deg.astype(float), table.cov_tan_phi.astype(float)
    # Table 6 repeats Table 5's covs in place of Table 2's, and has 33.5 for 32.5.
    table["friction_angle"] = angle.replace(33.5, 32.5)
    table["cov"] = cov.where(table.table == "5", cov.replace({0.08: 0.05, 0.10: 0.08}))
    return table.set_index(["friction_angle", "cov"])


def printed() -> "pd.DataFrame":
    """The results in Tables 5 and 6, by friction angle and cov of tan φ. Table 6's misprinted inputs are mended."""
    return _digits()[list(_COLUMNS.values())].astype(float)


def _carried(friction_angle: float, width: float) -> float:
    """The capacity at mean values."""
    return float(capacity(width, np.tan(np.radians(friction_angle)), UNIT_WEIGHT.mean))


def recomputed() -> "pd.DataFrame":
    """The same table by the paper's method, with moments and Pf at the printed widths.

    The load behind "mean width" is not given. It is calibrated on the first row, and predicts the other angles.
    """
    table = printed()
    load = _carried(table.index[0][0], table["mean width"].iloc[0])
    for (angle, cov), row in printed().iterrows():
        left = fitted_normal(angle, cov, row["mean width"])
        right = fitted_normal(angle, cov, row["required width"], first_order=True)
        table.loc[(angle, cov)] = [
            *(np.sqrt(load / _carried(angle, 1)), left.mean, left.cov, overlap_area(left)),
            *(overlap_width(angle, cov), right.mean, right.cov, overlap_area(right)),
        ]
    return table


def _cov_error(angle: float, cov: float) -> float:
    """The standard error of the capacity's sample cov, times √n, by the delta method."""
    v = UNIT_WEIGHT.cov
    unit = unit_capacities(angle, cov)
    unit = unit / (unit @ WEIGHTS)
    m2, m3, m4 = (unit**k @ WEIGHTS * g for k, g in ((2, 1 + v**2), (3, 1 + 3 * v**2), (4, 1 + 6 * v**2 + 3 * v**4)))
    return float(np.sqrt((m4 - 4 * m2 * m3 + 4 * m2**3 - m2**2) / (4 * (m2 - 1))))


def design_rows() -> Iterator[Row]:
    """Tables 5 and 6."""
    digits, ours = _digits(), recomputed()
    first_angle, first_width = digits.index[0][0], float(digits["mean width"].iloc[0])
    load = _carried(first_angle, first_width)
    for (angle, cov), entry in digits.iterrows():
        where = f"Table {entry.table}, φ = {angle:g}°, cov {cov:g}"
        misprinted = (float(entry.friction_angle_deg), float(entry.cov_tan_phi)) != (angle, cov)
        mended = f"Table 2's inputs, for the printed {entry.friction_angle_deg}° and {entry.cov_tan_phi}." * misprinted
        for quantity, computed in ours.loc[(angle, cov)].items():
            value, tolerance = float(entry[quantity]), last_digit(entry[quantity]) / 2
            notes, cause = [mended, _FIRST_ORDER * ("widened" in quantity or "required" in quantity)], ""
            if quantity == "mean width":
                role = "in the fit" if angle == first_angle else "predicted"
                note = (
                    f"The design load is not given; {load:.1f} kN/m is fitted at {first_angle:g}°. This row is {role}."
                )
                tolerance += computed * 0.005 / first_width
                yield judge("footing", where, quantity, value, computed, tolerance, basis="calibrated", note=note)
                continue
            if quantity.startswith("mean capacity"):
                tolerance += _ERRORS * computed * ours.loc[(angle, cov), "cov of capacity"]
            elif quantity.startswith("cov"):
                tolerance += _ERRORS * _cov_error(angle, cov)
            elif quantity.startswith("Pf"):
                tolerance = min(tolerance + _ERRORS * np.sqrt(computed * (1 - computed)), 0.015)
                notes.append(_OVERLAP)
            else:
                tolerance = 0.03 * value
                notes.append(_OVERLAP)
            if (angle, quantity) == (37.5, "mean capacity"):
                cause = "A misprint: the row's own Pf, near 0.5, needs a mean near the one computed."
            elif (angle, cov, quantity) == (27.5, 0.10, "mean capacity, widened"):
                implied = float(entry["required width"]) * np.sqrt(value / computed)
                cause = f"Probably the width is misprinted: this mean belongs to about {implied:.2f} m."
            note = " ".join(filter(None, notes))
            basis: Any = "corrected" if note else "reproduced"
            yield judge("footing", where, quantity, value, computed, tolerance, basis=basis, note=note, cause=cause)

    entry, where = digits.iloc[0], "Tables 5 and 6, every row"
    tolerance = last_digit(entry.load_mean_kN) / 2 + _ERRORS * TOTAL_LOAD.std
    yield judge("footing", where, "mean load", float(entry.load_mean_kN), TOTAL_LOAD.mean, tolerance, cause=_UNLINKED)
    tolerance = last_digit(entry.load_cov) / 2 + _ERRORS * TOTAL_LOAD.cov * np.sqrt(0.5 + TOTAL_LOAD.cov**2)
    yield judge("footing", where, "cov of load", float(entry.load_cov), TOTAL_LOAD.cov, tolerance, cause=_UNLINKED)


def _distances(angle: float, cov: float) -> tuple[float, float]:
    """How far the capacity's distribution function rises above that of its fitted normal, and falls below."""
    normal, unit = fitted_normal(angle, cov, 1), unit_capacities(angle, cov)
    x = normal.from_standard(np.linspace(-4, 4, 401))
    gap = UNIT_WEIGHT.cdf(x[:, None] / np.maximum(unit, 1e-12)) @ WEIGHTS - normal.cdf(x)
    return float(gap.max()), float(gap.min())


def normality_rows() -> Iterator[Row]:
    """Table 4, which is for φ = 30° and a cov of 0.10."""
    table = published("footing_normality", dtype=str, index_col="variable")
    tan_phi, unit = friction(30, 0.10), fitted_normal(30, 0.10, 1)
    mean = float(table.loc["capacity", "mean"])
    fitted = f"The width is not given; {np.sqrt(mean / unit.mean):.2f} m is fitted to the mean. This row is "
    remarks: dict[tuple[str, str], dict[str, Any]] = {
        ("capacity", "mean"): {"basis": "calibrated", "note": fitted + "in the fit."},
        ("capacity", "std"): {"basis": "calibrated", "note": fitted + "predicted."},
        ("capacity", "statistic"): {
            "cause": "The statistic is √n times the printed distance, which rejects normality."
        },
        ("capacity", "significance"): {"cause": "Cause unknown. It does not follow from the printed statistic."},
        ("load", "mean"): {"cause": _UNLINKED},
        ("load", "std"): {"cause": "That of the sum of Table 2's loads. How the printed load arose is unknown."},
    }
    # The mean, the deviation, its standard error times √n, and the two distances.
    expected = {
        "tan_phi": (tan_phi.mean, tan_phi.std, tan_phi.std / np.sqrt(2), (0.0, 0.0)),
        "capacity": (mean, mean * unit.cov, mean * _cov_error(30, 0.10), _distances(30, 0.10)),
        "load": (TOTAL_LOAD.mean, TOTAL_LOAD.std, TOTAL_LOAD.std / np.sqrt(2), (0.0, 0.0)),
    }
    for name, (mean, std, std_error, (above, below)) in expected.items():
        entry, limit = table.loc[name], 1.36 / np.sqrt(SAMPLES)
        distance, statistic = float(entry.distance), float(entry.statistic)
        significance = scipy.special.kolmogorov(statistic + np.array([0, -0.0005]))
        results = {
            "mean": (mean, _ERRORS * std),
            "std": (std, _ERRORS * std_error),
            "distance": (max(above, -below), limit),
            "distance_above": (above, limit),
            "distance_below": (below, limit),
            "statistic": (np.sqrt(SAMPLES) * distance, np.sqrt(SAMPLES) * 0.0005),
            "significance": (significance[0], np.ptp(significance)),
        }
        for quantity, (computed, allowance) in results.items():
            value, tolerance = float(entry[quantity]), last_digit(entry[quantity]) / 2 + allowance
            label = quantity.replace("_", " ")
            options = remarks.get((name, quantity), {})
            yield judge("footing", f"Table 4, {name}", label, value, computed, tolerance, **options)


def method_rows() -> Iterator[Row]:
    """Table 7. Its load is not given, so it is fitted to the first row."""
    table = published("footing_methods")
    first = table.iloc[0]
    load = _carried(first.friction_angle_deg, first.width_m) / first.overall_factor
    for row in table.itertuples():
        carried = _carried(row.friction_angle_deg, row.width_m)
        role = "in the fit" if row.Index == 0 else "predicted"
        note = f"The load is not given; {load:.1f} kN/m is fitted to the first row. This row is {role}."
        cause = ""
        if row.method == "reliability-based":
            cause = (
                f"Its width and K imply {carried / row.overall_factor:.0f} kN/m, not the other rows' {load:.0f}. "
                f"The width is none of Table 5's; eq. 5 with a cov of 0.08 and a load of {LOAD.mean:.0f} kN/m "
                f"gives {true_width(30, 0.08):.2f} m."
            )
        # The relative rounding of K: its own digit, and those of two widths that enter squared.
        rounding = 0.005 / row.overall_factor + 0.01 / row.width_m + 0.01 / first.width_m
        width = row.width_m * np.sqrt(row.overall_factor * load / carried)
        for quantity, value, computed, tolerance in (
            ("width, from the printed K", row.width_m, width, width * rounding / 2),
            ("K, from the printed width", row.overall_factor, carried / load, carried / load * rounding),
        ):
            where = f"Table 7, {row.method}"
            yield judge(
                "footing", where, quantity, value, computed, tolerance, basis="calibrated", note=note, cause=cause
            )
