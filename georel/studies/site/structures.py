"""The structures that a column of tests can be put to. Every default is an assumption, to be replaced."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from georel._checks import non_negative, positive, require
from georel.models.bearing import strip_capacity
from georel.models.settlement import Indices, Layer, Profile, settlement
from georel.models.trench import base_safety_factor, wall_safety_factor
from georel.reliability._tables import Frozen
from georel.reliability.estimation import Estimate
from georel.reliability.families import Lognormal
from georel.reliability.problem import Problem
from georel.reliability.spatial import variance_reduction
from georel.reliability.variables import Normal

Inputs = Mapping[str, float]
_TRACE = 1e-3  # a normal property can be drawn below zero, and then counts as this


class Input(NamedTuple):
    """`scatter` names the input that holds this one's cov or std, if it is random."""

    default: float
    label: str
    scatter: str | None = None
    family: Any = Lognormal


@dataclass(frozen=True, kw_only=True)
class Structure:
    """A limit state that takes one tested property, `soil`, and has one `dimension` to design.

    usual: the range of the property in real soils; a value outside it suggests a slip of units.
    cautious: the fractile of its characteristic value, low for a strength and high for a compressibility.
    search: the dimension's range, from its boldest value to its safest.
    zone: the depth at which the trend is read, and the length over which the property is averaged. That length
        is half the zone that fails, since a failure finds the weaker part of it.
    """

    title: str
    soil: str
    label: str
    unit: str
    usual: tuple[float, float]
    cautious: float
    dimension: str
    search: Callable[[Inputs], tuple[float, float]]
    zone: Callable[[Inputs], tuple[float, float]]
    limit_state: Any
    inputs: Mapping[str, Input]
    method: str

    @property
    def defaults(self) -> dict[str, float]:
        return {name: entry.default for name, entry in self.inputs.items()}

    def averaging(self, inputs: Inputs, scale: float | None) -> tuple[float, float]:
        """The depth at which the property is needed, and its variance reduction."""
        depth, length = self.zone(inputs)
        return depth, 1.0 if scale is None else float(variance_reduction(length, scale))

    def problem(self, soil: Estimate, scale: float | None, measurement_cov: float = 0, **changes: float) -> Problem:
        inputs = self.defaults | changes
        for name, value in inputs.items():
            non_negative(name, value)
        depth, reduction = self.averaging(inputs, scale)
        variables: dict[str, Any] = {
            self.soil: soil.variable(depth, reduction=reduction, measurement_cov=measurement_cov)
        }
        scatters = {entry.scatter for entry in self.inputs.values()}
        for name, (_, _, scatter, family) in self.inputs.items():
            if scatter and inputs[scatter] and (inputs[name] or scatter.endswith("std")):
                variables[name] = family(inputs[name], **{scatter[-3:]: inputs[scatter]})
            elif name not in scatters:
                variables[name] = inputs[name]
        problem = Problem(self.limit_state, variables, vectorized=True, thread_safe=True)
        problem.margins()  # lets the model refuse an impossible input now, by name
        return problem


def _model(cov: float) -> dict[str, Input]:
    return {"model": Input(1.0, "Model factor, mean", "model_cov"), "model_cov": Input(cov, "Model factor, cov")}


def _wall(*, strength: Any, model: Any, required: float, slurry_drop: Any, **x: Any) -> Any:
    c, drop = model * np.maximum(strength, _TRACE), np.minimum(slurry_drop, x["depth"])
    return 1 - positive("required", required) / wall_safety_factor(c_triaxial=c, c_vane=c, slurry_drop=drop, **x)


def _base(*, strength: Any, model: Any, required: float, slurry_drop: Any, length: float, **x: Any) -> Any:
    c, drop = model * np.maximum(strength, _TRACE), np.minimum(slurry_drop, x["depth"])
    return 1 - required / base_safety_factor(c_triaxial=c, slurry_drop=drop, **x)


def _raft(*, compression_index: Any, model: Any, pressure: Any, soil_weight: Any, **x: Any) -> Any:
    index = np.maximum(compression_index, _TRACE)
    clay = Indices(index, x["void_ratio"], recompression=index / 10, ocr=x["ocr"])
    # Saturated soil outweighs water; a far draw must not say otherwise.
    ground = Profile([Layer(x["thickness"], np.maximum(soil_weight, 9.9), clay)], x["water_table"])
    relief = ground.total_stress(x["depth"])
    sinks = settlement(ground, np.maximum(pressure, relief), (x["width"], x["length"]), x["depth"], points=32)
    # A raft lighter than the ground it replaces is safe from settling. The last term only gives FORM a slope there.
    return positive("limit", x["limit"]) - model * sinks + 0.01 * np.maximum(relief - pressure, 0)


def _raft_zone(x: Inputs) -> tuple[float, float]:
    require("depth", x["depth"], x["depth"] < x["thickness"], "the raft must stand above the bottom of the clay")
    require("soil_weight", x["soil_weight"], x["soil_weight"] > 10, "give the total unit weight, above 10 kN/m³")
    half = min(x["width"], x["length"], x["thickness"] - x["depth"]) / 2
    return x["depth"] + half, half


def _footing(*, friction_angle: Any, model: Any, load: Any, soil_weight: Any, width: float, depth: float) -> Any:
    angle = np.clip(friction_angle, 2, 50)  # the formula's range; beyond it no more capacity is counted
    capacity = strip_capacity(width=width, friction_angle=angle, unit_weight=soil_weight, depth=depth)
    return np.log(model * capacity / positive("load", load))


def _clay_footing(*, strength: Any, model: Any, load: Any, soil_weight: Any, width: float, depth: float) -> Any:
    c = np.maximum(strength, _TRACE)
    capacity = strip_capacity(width=width, friction_angle=0, cohesion=c, unit_weight=soil_weight, depth=depth)
    return np.log(model * capacity / positive("load", load))


def _weight(mean: float, cov: float, label: str = "Soil weight (kN/m³)") -> dict[str, Input]:
    return {"soil_weight": Input(mean, label, "weight_cov"), "weight_cov": Input(cov, "Soil weight, cov")}


def _strip(width: float, load: float, weight: Mapping[str, Input]) -> dict[str, Any]:
    inputs = {
        "width": Input(width, "Width (m)"),
        "depth": Input(1.0, "Founding depth (m)"),
        "load": Input(load, "Load with own weight (kN/m)", "load_cov"),
        "load_cov": Input(0.1, "Load, cov"),
    }
    return {
        "cautious": 0.05,
        "dimension": "width",
        "search": lambda x: (0.3, 10.0),
        "zone": lambda x: (x["depth"] + x["width"] / 4, x["width"] / 2),
        "inputs": Frozen({**inputs, **weight, **_model(0.15)}),
    }


_STRENGTH: dict[str, Any] = {"soil": "strength", "label": "Undrained strength", "unit": "kPa", "usual": (4, 1000)}
_STRIP = (
    "A long strip under a central vertical load fails when the load exceeds the model factor times {}. The property "
    "is read a quarter of the width below the base and averaged over half the width. Settlement is not checked."
)

STRUCTURES: Mapping[str, Structure] = Frozen(
    {
        "trench": Structure(
            title="Slurry trench in clay",
            **_STRENGTH,
            cautious=0.05,
            dimension="length",
            search=lambda x: (30.0, 1.0),
            zone=lambda x: (x["depth"], x["depth"] / 2),
            limit_state={"wall": _wall, "base": _base},
            inputs=Frozen(
                {
                    "length": Input(7.2, "Panel length (m)"),
                    "depth": Input(20.0, "Trench depth (m)"),
                    "slurry_weight": Input(10.5, "Slurry weight (kN/m³)"),
                    "surcharge": Input(10.0, "Surcharge (kPa)"),
                    "slurry_drop": Input(1.5, "Slurry drop (m)", "drop_std", Normal),
                    "drop_std": Input(0.3, "Slurry drop, std (m)"),
                    "required": Input(1.0, "Fails below F ="),
                    **_weight(11.8, 0.03),
                    **_model(0.1),
                }
            ),
            method="The trench fails when the safety factor of its wall (the modified Alberro-Auvinet wedge) or of "
            "its base, times the model factor, is below the required one. The tested strength serves on every face. "
            "It is read at the toe, taken to fall in a straight line to zero at the surface, and averaged over half "
            "the depth. Hydraulic fracturing is not checked.",
        ),
        "raft": Structure(
            title="Compensated raft on clay",
            soil="compression_index",
            label="Compression index",
            unit="-",
            usual=(0.02, 15),
            cautious=0.95,
            dimension="depth",
            search=lambda x: (0.5, min(20.0, 0.8 * x["thickness"])),
            zone=_raft_zone,
            limit_state=_raft,
            inputs=Frozen(
                {
                    "depth": Input(5.0, "Founding depth (m)"),
                    "width": Input(15.0, "Width (m)"),
                    "length": Input(15.0, "Length (m)"),
                    "pressure": Input(70.0, "Gross pressure (kPa)", "pressure_cov"),
                    "pressure_cov": Input(0.076, "Pressure, cov"),
                    "limit": Input(0.3, "Settlement limit (m)"),
                    "thickness": Input(30.0, "Bottom of the clay (m)"),
                    "water_table": Input(2.5, "Water table depth (m)"),
                    "void_ratio": Input(5.0, "Void ratio"),
                    "ocr": Input(1.2, "Overconsolidation ratio"),
                    **_weight(11.8, 0.03),
                    **_model(0.2),
                }
            ),
            method="The raft fails when the model factor times the consolidation settlement of its centre exceeds the "
            "limit. It is flexible, on one layer of clay, with Boussinesq's stresses from the net pressure and a "
            "recompression index of a tenth of the compression index. The zone is as deep as the raft is wide; the "
            "index is read at its middle and averaged over half of it. Heave, uplift, distortion and bearing are not "
            "checked.",
        ),
        "footing": Structure(
            title="Strip footing on sand",
            soil="friction_angle",
            label="Friction angle",
            unit="deg",
            usual=(15, 50),
            limit_state=_footing,
            **_strip(1.5, 400.0, _weight(18.0, 0.05, "Effective weight (kN/m³)")),
            method=_STRIP.format("B (γ D Nq + ½ γ B Nγ), with Nγ = 2 (Nq - 1) tan φ and φ held between 2° and 50°"),
        ),
        "footing on clay": Structure(
            title="Strip footing on clay, undrained",
            **_STRENGTH,
            limit_state=_clay_footing,
            **_strip(2.0, 60.0, _weight(11.8, 0.03)),
            method=_STRIP.format("B (5.14 su + γ D)"),
        ),
    }
)
