"""The ledger: every result that the sources print, beside the one computed here."""

import importlib
from dataclasses import asdict
from functools import cache
from typing import TYPE_CHECKING

from georel._checks import one_of
from georel.studies._rows import Row, published

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["STUDIES", "ledger", "published"]

STUDIES = ("trench", "settlement", "footing", "partial-factors", "seismic")


@cache
def _rows(study: str) -> tuple[Row, ...]:
    return tuple(importlib.import_module(f"georel.studies.{study.replace('-', '_')}").ledger_rows())


def ledger(study: str | None = None) -> "pd.DataFrame":
    """One study's rows, or all: study, where, quantity, printed, computed, tolerance, status and note.

    status is "reproduced" (agrees, from the printed inputs), "corrected" (agrees after the correction in the
    note), "calibrated" (agrees, with lost inputs fitted) or "differs" (the note gives the cause, if known).
    """
    import pandas as pd

    if study is not None:
        one_of("study", study, STUDIES)
    return pd.DataFrame([asdict(row) for name in ([study] if study else STUDIES) for row in _rows(name)])
