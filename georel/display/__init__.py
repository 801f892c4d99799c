"""Figures, explorers and exercise checks. Each chapter's own figures are in the module named for its subject."""

from georel.display.exercises import check
from georel.display.explorer import Choice, Explorer, Slider, Switch
from georel.display.style import use_style

__all__ = ["Choice", "Explorer", "Slider", "Switch", "check", "use_style"]
