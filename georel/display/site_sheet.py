"""An assessment as a file: a calculation sheet in HTML, or its tables as CSV or xlsx."""

import base64
import csv
import io
import math
import os
import warnings
from collections.abc import Callable, Iterator
from html import escape
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from georel.display.site import plot_design, plot_probability, plot_shares, plot_tests
from georel.display.style import STYLE
from georel.errors import InputError
from georel.reliability.estimation import Estimate
from georel.reliability.fitting import FAMILIES, fit
from georel.studies.site import Assessment

__all__ = ["save"]

_CSS = """body{font:15px/1.45 system-ui,sans-serif;max-width:900px;margin:2em auto;padding:0 1em;color:#222}
table{border-collapse:collapse}th,td{text-align:left;vertical-align:top;padding:.2em 1.2em .2em 0;
border-bottom:1px solid #ddd}img{max-width:100%}h2{font-size:1.15em;margin:1.4em 0 .3em;break-after:avoid}"""


def _picture(draw: Callable[[Any, Any], object]) -> bytes:
    png = io.BytesIO()
    with mpl.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # a script the font lacks
        figure = Figure((9, 3.3))
        draw(*figure.subplots(1, 2))
        figure.savefig(png, format="png", metadata={"Software": None})
    return png.getvalue()


def tests_picture(soil: Estimate, label: str, probability: float = 0.05) -> bytes:
    """The tests, and the families that fit them once any trend is taken out."""

    def draw(left: Any, right: Any) -> None:
        plot_tests(left, soil, label, probability=probability)
        fits = []
        for family in FAMILIES:
            try:
                fits.append(fit(soil.detrended, family))
            except InputError:  # too few tests, or not all positive
                continue
        if fits:
            plot_probability(right, *fits, label=label)
            right.set_title("" if soil.depths is None else "Tests moved along the trend to their mean depth")
        else:
            right.set_axis_off()

    return _picture(draw)


def design_picture(assessment: Assessment) -> bytes:
    def draw(left: Any, right: Any) -> None:
        plot_shares(left, assessment)
        plot_design(right, assessment)

    return _picture(draw)


def _rows(assessment: Assessment) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each table that has something in it, header first, with finite numbers as numbers and the rest as text."""

    def plain(value: Any) -> Any:
        if isinstance(value, int | float) and math.isfinite(value):
            return value
        if value is None or value != value:
            return ""
        return "".join(c if c.isprintable() else " " for c in str(value))

    for heading, table in assessment.tables().items():
        if len(table):
            yield heading, [list(table.columns), *([plain(v) for v in row] for row in table.itertuples(index=False))]


def _html(assessment: Assessment) -> bytes:
    def image(png: bytes, text: str) -> str:
        return f'<p><img alt="{text}" src="data:image/png;base64,{base64.b64encode(png).decode()}"></p>'

    def line(row: list[Any], tag: str) -> str:
        cells = (f"{v:.4g}" if isinstance(v, float) else escape(str(v)) for v in row)
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

    kind = assessment.structure
    tests = tests_picture(assessment.estimate, f"{kind.label} ({kind.unit})", kind.cautious)
    figures = {
        "Results": image(design_picture(assessment), "Shares of the uncertainty, and beta against size"),
        "Data": image(tests, "The tests, and their fit"),
    }
    title = escape(f"Calculation sheet: {kind.title}")
    page = [f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>']
    page.append(f"<style>{_CSS}</style></head><body><h1>{title}</h1>")
    for heading, (header, *rows) in _rows(assessment):
        page += [f"<h2>{heading}</h2><table>", line(header, "th"), *(line(row, "td") for row in rows), "</table>"]
        page.append(figures.get(heading, ""))
    return "\n".join([*page, "</body></html>\n"]).encode()


def _csv(assessment: Assessment) -> bytes:
    """One line for each value, so that every table fits the same four columns."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(["table", "row", "quantity", "value"])
    for heading, (header, *rows) in _rows(assessment):
        for number, row in enumerate(rows, 1):
            named = isinstance(row[0], str) and len(row) > 1
            for quantity, value in list(zip(header, row, strict=True))[named:]:
                # A spreadsheet would run text that begins like a formula; an apostrophe keeps it text.
                formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
                writer.writerow([heading, row[0] if named else number, quantity, f"'{value}" if formula else value])
    return text.getvalue().encode("utf-8-sig")  # the mark tells Excel that it is UTF-8


def _xlsx(assessment: Assessment) -> bytes:
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for heading, rows in _rows(assessment):
        sheet = book.create_sheet(heading)
        for row in rows:
            sheet.append(row)
        for cells in sheet.columns:
            longest = max(len(cell.value) if isinstance(cell.value, str) else 10 for cell in cells)
            sheet.column_dimensions[cells[0].column_letter].width = min(longest, 70) + 2
            for cell in cells:
                if isinstance(cell.value, str):
                    cell.data_type = "s"  # or "=..." would be saved as a formula
    book.save(data)
    return data.getvalue()


_WRITERS = {".html": _html, ".csv": _csv, ".xlsx": _xlsx}


def save(assessment: Assessment, path: str | os.PathLike[str]) -> Path:
    """Write a self-contained calculation sheet (.html), or its tables (.csv, .xlsx). It never replaces a file."""
    if not isinstance(assessment, Assessment):
        raise InputError(f"assessment = {assessment!r:.60} cannot be saved: give what site.assess returns.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111 (it leaves an unknown ~name alone, where Path raises)
    if file.suffix.lower() not in _WRITERS:
        raise InputError(f"path = {str(path)!r} cannot be used: end the name with .html, .csv or .xlsx.")
    content = _WRITERS[file.suffix.lower()](assessment)
    try:
        with file.open("xb") as stream:
            stream.write(content)
    except FileExistsError:
        raise InputError(f"{path} already exists and was kept: choose another name.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}): choose another name or folder.") from None
    return file
