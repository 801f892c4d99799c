"""Where the notebooks and data that ship with georel are."""

from pathlib import Path
from typing import Literal


def folder(name: Literal["data", "notebooks"]) -> Path:
    """The folder inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
