"""Accelerograms from the user's files: Mexican ASA 2.0, PEER AT2 and plain columns."""

import csv
import os
import re
import unicodedata
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path

import numpy as np

from georel._checks import Array, positive, unknown
from georel.errors import InputError, warn
from georel.inputs._text import read_text

__all__ = ["Record", "read_record"]

_UNITS = {"g": 9.81, "gal": 0.01, "cm/s2": 0.01, "mm/s2": 0.001, "m/s2": 1.0, "in/s2": 0.0254, "ft/s2": 0.3048}
_SECONDS = {"s": 1.0, "sec": 1.0, "seg": 1.0, "ms": 0.001}
_TIME = ("t", "time", "tiempo")
_DIRECTIONS = {"EW": r"[NS]90[EWO]|E-?[WO]", "NS": r"[NS]00[EWO]|N-?S", "V": r"[+-]?(V|Z|UP|U-?D|VERT\w*)"}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?")
_BRACKETS = re.compile(r"\s*[(\[]([^)\]]*)[)\]]")

Lines = list[tuple[int, str]]


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    """One component of ground motion: `acceleration` in m/s², every `dt` seconds."""

    dt: float
    acceleration: Array
    component: str

    @property
    def time(self) -> Array:
        return self.dt * np.arange(len(self.acceleration), dtype=float)

    def __repr__(self) -> str:
        peak = np.abs(self.acceleration).max()
        return f"Component {self.component}: {len(self.acceleration)} points at {self.dt:g} s, peak {peak:.4g} m/s²"


@dataclass(frozen=True)
class _Channel:
    """A column of a file, with what the file says of it."""

    name: str
    values: Array
    dt: float | None
    units: str | None


def read_record(
    path: str | os.PathLike[str], component: str | int | None = None, dt: float | None = None, units: str | None = None
) -> Record:
    """Read an accelerogram in ASA 2.0, PEER AT2 or plain columns; the format is told from the contents.

    component: needed if the file has several. Its name in the file ("N90E"), a direction ("EW", "NS", "V"), or
        its number, counting the columns of acceleration from 1.
    dt, units: needed if the file does not state them, and refused if it states others. Units are "g" (9.81 m/s²),
        "gal", "cm/s2", "mm/s2", "m/s2", "in/s2" or "ft/s2".

    Nothing is filtered or corrected.
    """
    text = read_text(path)
    name = Path(path).name
    # Accents go, and ², typographic minus signs and hard spaces become their plain forms.
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).replace("−", "-")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip(' \t,;"')]
    if re.search("ARCHIVO ESTANDAR DE ACELERACION", text[:5000], re.IGNORECASE):
        channels = _asa(name, lines)
    elif any(re.search(r"\bNPTS\b.*\bDT\b", line, re.IGNORECASE) for _, line in lines[:10]):
        channels = [_peer(name, lines)]
    else:
        channels = _columns(name, lines)
    channel = _choose(name, channels, component)
    step, factor = _step_and_factor(name, channel, dt, units)
    acceleration = factor * channel.values
    acceleration.setflags(write=False)
    if (peak := np.abs(acceleration).max() / _UNITS["g"]) > 5:
        warn(f"{name} peaks at {peak:.3g} g, more than earthquakes do: check its units and the component.")
    return Record(step, acceleration, channel.name)


def _step_and_factor(name: str, channel: _Channel, dt: float | None, units: str | None) -> tuple[float, float]:
    if units is not None and _unit(str(units)) is None:
        unknown("units", units, _UNITS)
    if dt is not None and positive("dt", dt).ndim:
        raise InputError(f"dt = {dt!r:.40} cannot be used: give one number, in seconds.")
    step, unit = channel.dt or dt, channel.units or _unit(units or "")
    if step is None or unit is None:
        asks = [("its time step", "dt= in seconds")] * (step is None)
        asks += [("its units", "units= 'g', 'gal' or 'm/s2'")] * (unit is None)
        missing, mends = zip(*asks, strict=True)
        raise InputError(f"{name} does not state {' or '.join(missing)}: give {' and '.join(mends)}.")
    if dt is not None and not np.isclose(dt, step, rtol=1e-3):
        raise InputError(f"dt = {dt:g} cannot be used: {name} states a step of {step:g} s. Leave dt out.")
    if units is not None and _UNITS[_unit(units) or unit] != _UNITS[unit]:
        raise InputError(f"units = {units!r} cannot be used: {name} states {unit}. Leave units out.")
    return float(step), _UNITS[unit]


def _unit(text: str) -> str | None:
    """The key of _UNITS that `text` spells, as in "cm/s/s", "Gals" or "m/s^2"."""
    text = re.sub(r"[\s^*]", "", unicodedata.normalize("NFKD", text).lower())
    text = re.sub(r"/s/s$", "/s2", re.sub(r"se[cg]", "s", text)).replace("gals", "gal")
    return text if text in _UNITS else None


def _choose(name: str, channels: list[_Channel], component: str | int | None) -> _Channel:
    found = channels
    if isinstance(component, Integral):
        found = [channel for number, channel in enumerate(channels, 1) if number == component]
    elif component is not None:
        wanted = str(component).strip().upper()
        found = [channel for channel in channels if channel.name.upper() == wanted]
        if not found and wanted in _DIRECTIONS:
            found = [c for c in channels if re.fullmatch(_DIRECTIONS[wanted], c.name.upper())]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(f"{i}" + f" ({c.name!r})" * (c.name != str(i)) for i, c in enumerate(channels, 1))
    if component is None:
        raise InputError(f"{name} has {len(channels)} components: give component= one of {listed}.")
    raise InputError(f"component = {component!r} does not pick one component of {name}: give one of {listed}.")


def _number(name: str, line: int, text: str) -> float:
    value = float(text.lower().replace("d", "e")) if _NUMBER.fullmatch(text) else np.nan
    if not np.isfinite(value):
        raise InputError(f"{name}, line {line}: {text!r:.40} is not a number. Mend it; a record can have no gaps.")
    return value


def _words(line: str) -> list[str]:
    """Fields between spaces. Fortran leaves no space before a minus sign that fills its field."""
    return re.sub(r"(?<=\d)-(?=\d*\.)", " -", line).split()


def _table(name: str, rows: list[tuple[int, list[str]]], width: int, used: list[int] | None = None) -> Array:
    used = list(range(width)) if used is None else used
    if len(rows) < 2 or not used:
        raise InputError(f"{name} holds no accelerogram: it needs two or more lines of numbers.")
    for line, fields in rows:
        if not used[-1] < len(fields) <= width:
            raise InputError(f"{name}, line {line}: {len(fields)} values where {width} are expected. Mend that line.")
    return np.array([[_number(name, line, fields[i]) for i in used] for line, fields in rows])


def _asa(name: str, lines: Lines) -> list[_Channel]:
    start = next((i for i, (_, line) in enumerate(lines) if line.strip().upper().startswith("DATOS DE ACEL")), 0)
    rules = [i for i, (_, line) in enumerate(lines) if i > start and line.strip().startswith("-----")]
    if not start or len(rules) < 2:
        raise InputError(f"{name} is an ASA file with no table under 'DATOS DE ACELERACION': get a complete copy.")

    def entries(key: str) -> list[tuple[int, str]]:
        return [(n, line.partition(":")[2]) for n, line in lines[:start] if line.strip().upper().startswith(key)]

    def by_channel(key: str) -> list[tuple[int, str]]:
        return [(n, field.strip()) for n, entry in entries(key) for field in entry.split("/") if field.strip()]

    names = [field for _, field in by_channel("ORIENTACION")] or lines[rules[1] - 1][1].split()
    table = _table(name, [(n, _words(line)) for n, line in lines[rules[1] + 1 :]], len(names))
    declared = max((_number(name, *field) for field in by_channel("NUM. TOTAL DE MUESTRAS")), default=0)
    if len(table) < declared:
        warn(f"{name} declares {declared:.0f} points and holds {len(table)}: it may have been cut short.")
    steps = [_number(name, *field) for field in by_channel("INTERVALO DE MUESTREO")]
    stated = len(steps) == len(names) and min(steps) > 0
    unit = next((_unit(entry.partition("(")[0]) for _, entry in entries("UNIDADES DE LOS DATOS")), None)
    return [_Channel(label, table[:, i], steps[i] if stated else None, unit) for i, label in enumerate(names)]


def _peer(name: str, lines: Lines) -> _Channel:
    at = next(i for i, (_, line) in enumerate(lines) if re.search(r"\bNPTS\b.*\bDT\b", line, re.IGNORECASE))
    head = "\n".join(line for _, line in lines[:at]).upper()
    if kind := re.search(r"(VELOCITY|DISPLACEMENT) TIME", head):
        raise InputError(f"{name} holds {kind[1].lower()}, not acceleration: use the file that ends in .AT2.")
    # "NPTS= 5372, DT= .0100 SEC" in new files, "5372 0.0100 NPTS, DT" in old ones.
    numbers = [float(match[0]) for match in _NUMBER.finditer(lines[at][1].upper().replace("D", " "))]
    if len(numbers) < 2 or numbers[0] < 2 or numbers[1] <= 0:
        raise InputError(f"{name}, line {lines[at][0]}: it should give the number of points and the time step.")
    points = int(numbers[0])
    values = np.array([_number(name, n, word) for n, line in lines[at + 1 :] for word in _words(line)])
    # Old files fill their last line with zeros.
    if len(values) < points or values[points:].any():
        raise InputError(f"{name} declares {points} points and holds {len(values)}: get a complete copy, or mend NPTS.")
    unit = re.search(r"UNITS OF ([A-Z/^*2]+)", head)
    label = lines[1][1].rpartition(",")[2].strip() if at > 1 and "," in lines[1][1] else "1"
    return _Channel(label, values[:points], numbers[1], _unit(unit[1]) if unit else None)


def _separator(lines: list[str]) -> str | None:
    """What parts the columns of these lines of numbers; None for spaces."""
    text = "\n".join(line.strip() for line in lines)
    if ";" in text:
        return ";"
    if re.search(r"\d\"? *\t", text):
        return "\t"
    # Unless it is plainly a separator, a comma between digits is a decimal mark.
    return "," if "," in text and re.search(r"\.|,[^\d]|[^\d],|,\d+,|,$", text) else None


def _fields(line: str, separator: str | None) -> list[str]:
    if separator is None:
        joined = _BRACKETS.sub(lambda match: f"({match[1].replace(' ', '')})", line.strip())
        return _words(joined.replace(")(", ") (").replace('"', ""))
    return [field.strip() for field in next(csv.reader([line.rstrip(separator + " ")], delimiter=separator))]


def _is_data(line: str) -> bool:
    """Does it open with a number, or a mark for a missing one? A title such as "1985 Michoacán" does not count."""
    opening = re.match(r'[\s,;"]*([+-]?[.,]?\d[\d.,ed+-]*|-?nan|-?inf|#?n/?a)($|[\s,;"])', line, re.IGNORECASE)
    return bool(opening) and not re.match(r'[\s"]*[1-9]\d*[ ,-]+[A-Za-z]{2}', line)


def _columns(name: str, lines: Lines) -> list[_Channel]:
    start = next((i for i, (_, line) in enumerate(lines) if _is_data(line)), len(lines))
    body = [(n, line) for n, line in lines[start:] if _is_data(line) or not line.lstrip().startswith("#")]
    above = lines[max(start - 2, 0) : start]
    separator = _separator([line for _, line in body[:200]])
    try:
        rows = [(n, [field.replace(",", ".") for field in _fields(line, separator)]) for n, line in body]
        heads = [_fields(line.lstrip("#% "), separator) for _, line in above]
    except csv.Error as error:
        raise InputError(f"{name} cannot be read as columns ({error}): save it again as plain text.") from None
    width = len(rows[0][1]) if rows else 0
    if width == 1:
        heads = [[line.strip('#%,;" \t')] for _, line in above]
    for (n, _), head in zip(above, heads, strict=True):
        if len(head) == width and any("." in field and _NUMBER.fullmatch(field) for field in head):
            _table(name, [(n, head)] * 2, width)  # not a heading but a spoilt line of numbers, so this refuses it
    heads = [head for head in heads if len(head) == width or (separator and len(head) > width)]
    # Columns with no number at all, empty or of remarks, are passed over.
    used = [i for i in range(width) if any(_NUMBER.fullmatch(field) for _, row in rows for field in row[i : i + 1])]
    table = _table(name, rows, width, used)
    columns = [(*_label([head[i] for head in heads]), table[:, j]) for j, i in enumerate(used)]

    clocks = [i for i, (label, unit, _) in enumerate(columns) if unit in _SECONDS or label.lower() in _TIME]
    if len(columns) > 1 and 0 not in clocks and np.all(np.diff(columns[0][2]) == 1):
        columns, clocks = columns[1:], [i - 1 for i in clocks]  # row numbers
    dt = None
    if len(columns) > 1 and (clocks or np.mean(np.diff(columns[0][2]) > 0) > 0.9):
        _, unit, time = columns.pop(clocks[0] if clocks else 0)
        dt = _time_step(name, time * _SECONDS.get(unit, 1), [n for n, _ in rows])
    return [_Channel(label or str(i), values, dt, _unit(unit)) for i, (label, unit, values) in enumerate(columns, 1)]


def _label(heads: list[str]) -> tuple[str, str]:
    """A column's name and units, from "EW (gal)", "acc_g", or a name with the units on the line below."""
    label, unit = "", ""
    for head in heads:
        if match := _BRACKETS.search(head):
            unit, head = match[1], _BRACKETS.sub("", head)
        elif _unit(tail := head.rpartition("_")[2]) or tail.lower() in _SECONDS:
            unit, head = tail, head.rpartition("_")[0]
        label = head.strip(" -") or label
    return label, unit.strip().lower()


def _time_step(name: str, time: Array, lines: list[int]) -> float:
    dt = (time[-1] - time[0]) / (len(time) - 1)
    # Printed times are rounded, so they may stray a little; a lost or repeated line moves them by half a step or more.
    if dt <= 0 or np.abs(time - np.linspace(time[0], time[-1], len(time))).max() > 0.25 * dt:
        steps = np.diff(time)
        worst = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"{name}, line {lines[worst + 1]}: the time moves by {steps[worst]:.4g} s, and elsewhere by "
            f"{np.median(steps):.4g} s. Mend that line, or resample the record at an even step."
        )
    if dt > 0.5:
        raise InputError(f"{name} has a time step of {dt:g} s: if its times are milliseconds, head them 't (ms)'.")
    return float(f"{dt:.6g}")
