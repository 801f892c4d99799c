"""Problems of the public RP reliability benchmark (TNO's black-box challenge, as collected in otbenchmark).

Each pf is exact or from a very large simulation; the published values are a few per cent off for some.
"""

import numpy as np

import georel as gr
from georel import Lognormal, Normal, Uniform

Z = Normal(0, 1)


def problem(g, *variables):
    return gr.Problem(g, {f"x{i + 1}": variable for i, variable in enumerate(variables)})


def rp63(x1, **others):
    return 0.1 * sum(x**2 for x in others.values()) - 4.5 - x1


BENCHMARK = {
    "RP8": (
        problem(
            lambda x1, x2, x3, x4, x5, x6: x1 + 2 * (x2 + x3) + x4 - 5 * (x5 + x6),
            Lognormal(120, 12),
            Lognormal(120, 12),
            Lognormal(120, 12),
            Lognormal(120, 12),
            Lognormal(50, 10),
            Lognormal(40, 8),
        ),
        0.000791025,
    ),
    "RP22": (problem(lambda x1, x2: 2.5 - (x1 + x2) / np.sqrt(2) + 0.1 * (x1 - x2) ** 2, Z, Z), 0.00420731),
    "RP24": (
        problem(
            lambda x1, x2: 2.5 - 0.2357 * (x1 - x2) + 0.00463 * (x1 + x2 - 20) ** 4,
            Normal(10, 3),
            Normal(10, 3),
        ),
        0.00285995,
    ),
    "RP28": (
        problem(lambda x1, x2: x1 * x2 - 146.14, Normal(78064, 11710), Normal(0.0104, 0.00156)),
        1.45329e-07,
    ),
    "RP31": (problem(lambda x1, x2: 2 - x2 + (4 * x1) ** 4, Z, Z), 0.00322668),
    "RP33": (
        problem(lambda x1, x2, x3: np.minimum(3 * np.sqrt(3) - x1 - x2 - x3, 3 - x3), Z, Z, Z),
        0.0025756,
    ),
    "RP38": (
        problem(
            lambda x1, x2, x3, x4, x5, x6, x7: (
                155900
                - 0.5
                * x1
                * (x2 / x3) ** 3
                * (x4**2 - 4 * x5 * x6 * x7**2 + x4 * (x6 + 4 * x5 + 2 * x6 * x7))
                / (x4 * x5 * (x4 + x6 + 2 * x6 * x7))
            ),
            Normal(350, 35),
            Normal(50.8, 5.08),
            Normal(3.81, 0.381),
            Normal(173, 17.3),
            Normal(9.38, 0.938),
            Normal(33.1, 3.31),
            Normal(0.036, 0.0036),
        ),
        0.0080664,
    ),
    "RP53": (
        problem(lambda x1, x2: 2 + np.sin(2.5 * x1) - (x1**2 + 4) * (x2 - 1) / 20, Normal(1.5, 1), Normal(2.5, 1)),
        0.0313205,
    ),
    "RP55": (
        problem(
            lambda x1, x2: np.minimum(
                0.2 + 0.6 * (x1 - x2) ** 4 - np.abs(x1 - x2) / np.sqrt(2),
                5 / np.sqrt(2) - 2.2 - np.abs(x1 - x2),
            ),
            Uniform(-1, 1),
            Uniform(-1, 1),
        ),
        0.559995,
    ),
    "RP75": (problem(lambda x1, x2: 3 - x1 * x2, Z, Z), 0.0098193),
    "RP89": (problem(lambda x1, x2: np.minimum(8 - x1**2 - x2, 6 - x1 / 5 - x2), Z, Z), 0.00547128),
    "RP107": (problem(lambda **x: 5 * np.sqrt(10) - sum(x.values()), *[Z] * 10), 2.86652e-07),
    "RP91": (
        problem(
            lambda x1, x2, x3, x4, x5: np.minimum(
                0.847
                + 0.96 * x2
                + 0.986 * x3
                - 0.216 * x4
                + 0.077 * x2**2
                + 0.11 * x3**2
                + 7 / 378 * x4**2
                - x2 * x3
                - 0.106 * x2 * x4
                - 0.11 * x3 * x4,
                np.minimum(84000 * x1 / np.sqrt(x3**2 + x4**2 - x3 * x4 + 3 * x5**2) - 1, 84000 * x1 / np.abs(x4) - 1),
            ),
            Normal(0.07433, 0.005),
            Normal(0.1, 0.01),
            Normal(13, 60),
            Normal(4751, 48),
            Normal(-684, 11),
        ),
        0.0006976,
    ),
    "RP77": (
        problem(lambda x1, x2, x3: np.where(x3 <= 5, x1 - x2 - x3, x3 - x2), Normal(10, 0.5), Z, Normal(4, 1)),
        2.69084e-07,
    ),
    "Four-branch serial system": (
        problem(
            lambda x1, x2: np.minimum(
                3 + 0.1 * (x1 - x2) ** 2 - np.abs(x1 + x2) / np.sqrt(2), 7 / np.sqrt(2) - np.abs(x1 - x2)
            ),
            Z,
            Z,
        ),
        0.0022228,
    ),
    "R-S": (problem(lambda x1, x2: x1 - x2, Normal(4, 1), Normal(2, 1)), 0.0786496),
    "Axial stressed beam": (
        problem(lambda x1, x2: x1 - x2 / (100 * np.pi), Lognormal(300, 30), Normal(75000, 5000)),
        0.0291982,
    ),
    "RP63": (problem(rp63, *[Z] * 100), 3.76944e-4),
}
