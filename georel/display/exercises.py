"""The self-check under each exercise."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from georel._checks import one_of
from georel.studies.exercises import exercises


@dataclass(frozen=True, repr=False)
class Verdict:
    """Prints its message, and is true when the answer was right."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message


def check(exercise: str, answer: Any) -> Verdict:
    """Say whether `answer` solves an exercise, such as "32.1", and give a hint if not."""
    one_of("exercise", str(exercise), exercises())
    task = exercises()[str(exercise)]
    if answer is None or answer is ...:
        return Verdict(False, f"Exercise {exercise}: put your answer in place of None and run the cell again.")
    expected = np.ravel(np.asarray(task.answer(), dtype=float))
    try:
        given = np.ravel(np.asarray(answer, dtype=float))
    except (TypeError, ValueError):
        given = np.array([])
    if given.shape != expected.shape:
        wanted = "one number" if expected.size == 1 else f"a list of {expected.size} numbers"
        return Verdict(False, f"Exercise {exercise}: the answer is {wanted}. Hint: {task.hint}")
    if np.allclose(given, expected, rtol=task.tolerance, atol=0):
        return Verdict(True, f"Exercise {exercise}: correct.")
    return Verdict(False, f"Exercise {exercise}: not yet. Hint: {task.hint}")
