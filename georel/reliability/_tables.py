"""Read-only mappings, and the tidy tables that problems and results print as."""

from collections.abc import Sequence
from html import escape
from typing import Any, NoReturn, TypeVar

K = TypeVar("K")
V = TypeVar("V")
Table = Sequence[Sequence[str]]


class Frozen(dict[K, V]):
    """A dict that cannot be changed. Unlike MappingProxyType it pickles, and pandas and json accept it."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("This mapping cannot be changed: copy it with dict(), or use Problem.replace().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class Printable:
    """Prints as a title, tables whose first row is a header, and notes: in a terminal and in Jupyter."""

    def _page(self) -> tuple[str, list[Table], Sequence[str]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, tables, notes = self._page()
        blocks = []
        for table in tables:
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            lines = ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
            blocks.append("\n".join(lines))
        return "\n".join([title, "\n\n".join(blocks), *notes])

    def _repr_html_(self) -> str:
        def line(row: Sequence[str], tag: str) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align:left">{escape(c)}</{tag}>' for c in row) + "</tr>"

        title, tables, notes = self._page()
        html = [f"<b>{escape(title)}</b>"]
        for header, *rows in tables:
            body = "".join(line(row, "td") for row in rows)
            html.append(f'<table style="margin:0.4em 0"><thead>{line(header, "th")}</thead>{body}</table>')
        return "<div>" + "".join(html + [f"<p>{escape(note)}</p>" for note in notes]) + "</div>"
