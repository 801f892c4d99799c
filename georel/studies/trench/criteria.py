"""Section 2.3's criteria side by side on one trench."""

from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from typing import Any

from georel._checks import one_of
from georel.models import trench_clay, trench_sand
from georel.models.trench import base_safety_factor, wall_safety_factor
from georel.studies.trench.cases import case


@dataclass(frozen=True)
class Verdict:
    """A criterion's safety factor, and which of the slurry drop and the surcharge it leaves out."""

    safety_factor: float
    ignores: tuple[str, ...]


def _call(criterion: Callable[..., Any], inputs: dict[str, Any], **fixed: Any) -> Any:
    return criterion(**{k: v for k, v in (inputs | fixed).items() if k in signature(criterion).parameters})


def clay_criteria(**changes: Any) -> dict[str, Verdict]:
    """Every criterion for clay on the means of case 3, with any of its inputs changed.

    Criteria for uniform clay are given c_T / 2, the mean over the depth of the strength that the others assume.
    """
    inputs: dict[str, Any] = dict(case(3).means)
    for name in changes:
        one_of("The input", name, inputs)
    inputs |= changes
    inputs["cohesion"] = inputs["c_triaxial"] / 2

    def verdict(criterion: Callable[..., Any], *left_out: str, **fixed: Any) -> Verdict:
        factor = _call(criterion, inputs | dict.fromkeys(left_out, 0), **fixed)
        return Verdict(float(factor), tuple(name for name in left_out if inputs[name]))

    return {
        "Nash-Jones": verdict(trench_clay.nash_jones, "slurry_drop", "surcharge"),
        "Aas, two blocks": verdict(trench_clay.aas, form="two blocks"),
        "Aas, simplified": verdict(trench_clay.aas, form="simplified"),
        "Aas, one wedge": verdict(trench_clay.aas, form="one wedge"),
        "Santoyo": verdict(trench_clay.santoyo),
        "Alberro-Auvinet (a)": verdict(trench_clay.alberro_auvinet, "slurry_drop", "surcharge"),
        "Alberro-Auvinet (b)": verdict(trench_clay.alberro_auvinet, "slurry_drop"),
        "Alberro-Auvinet (c)": verdict(wall_safety_factor, "slurry_drop"),
        "modified": verdict(wall_safety_factor),
        "modified, no suction": verdict(wall_safety_factor, negative_pressure=False),
        "base heave": verdict(base_safety_factor),
    }


def sand_criteria(**inputs: Any) -> dict[str, float]:
    """The safety factor of every criterion for sand. The arguments are those of `trench_sand.piaskowski`."""
    arching = trench_sand.piaskowski(**inputs)
    return {
        "Nash-Jones, dry": float(_call(trench_sand.nash_jones, inputs)),
        "Nash-Jones, saturated": float(_call(trench_sand.nash_jones, inputs, saturated=True)),
        "Morgenstern": float(_call(trench_sand.morgenstern, inputs)),
        "Piaskowski": float(arching),
    }
