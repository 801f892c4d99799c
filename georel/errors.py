"""The errors and the warning that georel raises."""

import sys
import warnings
from pathlib import Path
from typing import Any


class InputError(ValueError):
    """An argument cannot be used. The message names it, its value and the mend."""


class ConvergenceError(RuntimeError):
    """A search ended without an answer. `history` holds the steps it took."""

    def __init__(self, message: str, history: tuple[Any, ...] = ()) -> None:
        super().__init__(message)
        self.history = history


class ReliabilityWarning(UserWarning):
    """An answer was returned, but there is a stated reason to doubt it."""


def warn(message: str) -> None:
    """Issue a ReliabilityWarning that points at the user's line, however deep in georel it arose."""
    package = Path(__file__).parent
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and Path(frame.f_code.co_filename).is_relative_to(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ReliabilityWarning, stacklevel=level)
