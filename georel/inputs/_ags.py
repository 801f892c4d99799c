"""AGS4 and AGS3, the exchange formats for site investigations: one table for each group."""

import re

from georel.errors import InputError
from georel.inputs._cells import Row
from georel.inputs._delimited import separated
from georel.inputs._layout import Layout

_GROUP = re.compile(r'^ *"?(?:GROUP"? *, *"?|\*\*\??)(\w+)"?[, \t]*$', re.M)
_HEADING = re.compile(r'\s*"?(?:HEADING"? *,|\*\??\w)')


def groups(text: str) -> dict[str, list[tuple[int, str]]]:
    """The first line and the text of each group (twice, if it is repeated). Empty if the text is not AGS."""
    marks = list(_GROUP.finditer(text))
    if not any(_HEADING.match(text, mark.end()) for mark in marks):
        return {}
    found: dict[str, list[tuple[int, str]]] = {}
    line, counted = 1, 0
    for mark, end in zip(marks, [*(mark.start() for mark in marks[1:]), len(text)], strict=True):
        line, counted = line + text.count("\n", counted, mark.end()), mark.end()
        found.setdefault(mark[1], []).append((line, text[mark.end() : end]))
    return found


def group_table(name: str, parts: list[tuple[int, str]]) -> Layout:
    layout, *repeats = (_read(separated(text, ",", line)) for line, text in parts)
    for repeat in repeats:
        if (repeat.names, repeat.units) != (layout.names, layout.units):
            raise InputError(f"group {name} appears twice, with other headings or units: split the file in two.")
        layout.body += repeat.body
    if not layout.body:
        raise InputError(f"group {name} has no rows: choose another group.")
    return layout


def _read(rows: list[Row]) -> Layout:
    layout = Layout([], [], [])
    continued: dict[int, list[list[str]]] = {}
    version_4 = bool(rows) and rows[0].cells[0] == "HEADING"
    for line, cells in rows:
        kind = cells[0]
        if kind == "HEADING" or (not version_4 and kind.startswith("*") and not layout.body):
            layout.names += [cell.lstrip("*?") for cell in cells[version_4:] if cell]
            continue
        if version_4 and kind not in ("UNIT", "TYPE", "DATA"):
            raise InputError(f"line {line} starts with {kind!r:.40}, not with UNIT, TYPE or DATA: mend it.")
        cells, width = cells[version_4:], len(layout.names)
        if kind == "<UNITS>":
            layout.units = ["", *cells[1:]]
        elif not version_4 and 0 < len(layout.units) <= width and not layout.body and len(cells) < width:
            layout.units = layout.units[:-1] + cells  # a long line of units ends in a comma and goes on
        elif len(cells) < width or any(cells[width:]):
            raise InputError(f"line {line} has {len(cells)} values for {width} headings: mend it.")
        elif version_4 and kind == "UNIT":
            layout.units = cells
        elif kind == "<CONT>" and layout.body:
            continued.setdefault(len(layout.body) - 1, []).append(["", *cells[1:width]])
        elif not version_4 or kind == "DATA":
            layout.body.append(Row(line, cells[:width]))
    for i, more in continued.items():
        above = layout.body[i].cells
        above[:] = [" ".join(filter(None, parts)) for parts in zip(above, *more, strict=False)]
    layout.units = (layout.units + [""] * len(layout.names))[: len(layout.names)]
    return layout
