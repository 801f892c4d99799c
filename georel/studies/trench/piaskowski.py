"""Table 2.4, Piaskowski and Kowalewski's pressure coefficients, in the ledger.

The tolerance is one unit of the last printed digit, which allows for rounding or truncation.
"""

import numpy as np

from georel.models.trench_sand import piaskowski_wedge
from georel.studies._rows import Row, judge, last_digit, published

_CUT = "Eq. 2.100 needs a whole wedge (eq. 2.101). This one is cut short by the ground, and has its own volume."
_CAUSE = (
    "Cause unknown. The gaps are about 0.002 or less and of both signs, "
    "as successive approximations stopped early would leave."
)
_DIFFERING = {(0.5, 30), (1, 35), (2, 25), (2, 40), (6, 35), (6, 40)}


def table_2_4_rows() -> list[Row]:
    rows = []
    for ratio, angle, printed in published("trench_piaskowski", dtype={"printed_Ka": str}).itertuples(index=False):
        wedge = piaskowski_wedge(depth_over_length=ratio, friction_angle=angle)
        whole = 2 * ratio * np.tan(np.radians(angle)) >= np.tan(np.radians(wedge.slip_angle))
        rows.append(
            judge(
                "trench",
                f"Table 2.4, z/L = {ratio:g}, φ = {angle}°",
                "pressure coefficient K'a",
                float(printed),
                wedge.coefficient,
                last_digit(printed),
                basis="reproduced" if whole else "corrected",
                note="" if whole else _CUT,
                cause=_CAUSE if (ratio, angle) in _DIFFERING else "",
            )
        )
    return rows
