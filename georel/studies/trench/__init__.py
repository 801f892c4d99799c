"""Arias Escudero (1997), *Confiabilidad de trincheras estabilizadas con lodo*, master's thesis, UNAM."""

from georel.studies._rows import Row
from georel.studies.trench.analyses import analysis, curves, required_safety_factors, threshold
from georel.studies.trench.cases import AS_PRINTED, AS_RUN, REQUIRED, case, central_safety_factor
from georel.studies.trench.quoted import chapter_4_rows, printed

__all__ = [
    "AS_PRINTED",
    "AS_RUN",
    "REQUIRED",
    "analysis",
    "case",
    "central_safety_factor",
    "curves",
    "printed",
    "required_safety_factors",
    "threshold",
]


def ledger_rows() -> list[Row]:
    return [*chapter_4_rows()]
