"""Answers to the exercises of chapter 61."""

from georel.reliability.estimation import estimate
from georel.reliability.spatial import variance_reduction
from georel.studies.exercises import Exercise


def _footing_width() -> float:
    from georel.inputs.tables import read_table
    from georel.studies import site

    return site.assess(read_table(site.example("sand")), "friction angle", "footing", target=3.8).dimension or 0


EXERCISES = {
    "61.1": Exercise(
        lambda: estimate([22, 31, 26, 35, 24]).characteristic(),
        "Use the mean minus t s / √n, with s from n - 1 and t for 4 degrees of freedom at 95 %.",
    ),
    "61.2": Exercise(
        lambda: 0.3 * variance_reduction(10, 2) ** 0.5,
        "Γ² reduces the variance, so the cov is multiplied by its square root.",
    ),
    "61.3": Exercise(_footing_width, 'Call site.assess with "footing" and target=3.8, and read its dimension.', 0.03),
}
