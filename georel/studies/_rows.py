"""A source's printed numbers, and the rows that set them against ours."""

from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal

from georel._bundled import folder

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Row:
    study: str
    where: str
    quantity: str
    printed: float
    computed: float
    tolerance: float
    status: str
    note: str


def published(name: str, **options: Any) -> "pd.DataFrame":
    """A table of data/published, such as "trench". With dtype=str the printed digits are kept."""
    import pandas as pd

    return pd.read_csv(folder("data") / "published" / f"{name}.csv", encoding="utf-8", **options)


def last_digit(printed: str) -> float:
    """One unit of the last digit of a number as it was printed: 0.01 for "1.36", 0.0001 for "5.0e-3"."""
    return float(10.0 ** int(Decimal(printed).as_tuple().exponent))


def judge(
    study: str,
    where: str,
    quantity: str,
    printed: float,
    computed: float,
    tolerance: float,
    *,
    basis: Literal["reproduced", "corrected", "calibrated"] = "reproduced",
    note: str = "",
    cause: str = "",
    relation: str = "=",
) -> Row:
    """A row whose status is computed: `basis`, with `note`, if the numbers agree; else "differs", with `cause`.

    Give `cause` only for rows known to differ, so that a new disagreement has no note and fails the ledger.
    A `relation` of "<" or ">" says that the source printed a bound.
    """
    gap = {"=": abs(computed - printed), "<": computed - printed, ">": printed - computed}[relation]
    agrees = gap <= tolerance * (1 + 1e-9)
    if relation != "=":
        quantity = f"{quantity} ({relation} printed)"
    status, text = (basis, note) if agrees else ("differs", cause)
    return Row(study, where, quantity, float(printed), float(computed), float(tolerance), status, text)
