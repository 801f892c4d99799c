"""Write the stored notebooks as static pages that need no network: python start.py html [FOLDER]

Formulas become MathML, which browsers draw by themselves, and pictures are embedded.
"""

import html
import re
import sys
from pathlib import Path

import mistune
import nbformat
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

ROOT = Path(__file__).resolve().parents[1]
MARK = '<meta name="generator" content="georel">'
STYLE = """
body { font: 17px/1.55 system-ui, sans-serif; color: #222; max-width: 60em; margin: 1em auto; padding: 0 1em }
a { color: #0072b2 } img { max-width: 100% } h2 { margin-top: 1.8em }
nav { display: flex; justify-content: space-between; gap: 1em; margin: 1em 0; font-size: 15px }
pre { font-size: 13.5px; line-height: 1.35; overflow-x: auto; margin: 0; padding: 0.6em }
.highlight { margin: 0.8em 0 } .output, .formula { overflow-x: auto; padding: 0.3em 0 }
table { border-collapse: collapse; border: 0; font-size: 14.5px }
th, td { border: 0; border-bottom: 1px solid #ddd; padding: 0.25em 0.7em }
details { border-left: 3px solid #0072b2; padding-left: 1em } summary { cursor: pointer }
li li, small { font-size: 14px; color: #666 }
""" + HtmlFormatter().get_style_defs(".highlight")
# Code comes first, so that a dollar sign inside it is left alone.
PIECES = re.compile(r"```.*?```|`[^`\n]*`|\$\$(.+?)\$\$|(?<!\\)\$(.+?)\$", re.DOTALL)


def python(code):
    return highlight(code, PythonLexer(), HtmlFormatter())


def anchor(heading):
    return re.sub(r"\W+", "-", heading).strip("-").lower()


class Prose(mistune.HTMLRenderer):
    def block_code(self, code, info=None):
        return python(code) if info == "python" else super().block_code(code, info)

    def link(self, text, url, title=None):
        return super().link(text, re.sub(r"^(\w+)\.ipynb", r"\1.html", url), title)


MARKDOWN = mistune.create_markdown(renderer=Prose(escape=False), plugins=["table"])


def prose(source):
    formulas = []

    def set_aside(match):
        block, inline = match.groups()
        if block is None and inline is None:
            return match[0]
        mathml = convert(block or inline, display="block" if block else "inline")
        formulas.append(f'<span class="formula" style="display:block">{mathml}</span>' if block else mathml)
        return f"\ue000{len(formulas) - 1}\ue001"

    return re.sub("\ue000(\\d+)\ue001", lambda match: formulas[int(match[1])], MARKDOWN(PIECES.sub(set_aside, source)))


def output(stored):
    data = stored.get("data", {"text/plain": stored.get("text", "")})
    if "image/png" in data:
        still = "<br><small>An explorer: in JupyterLab it has controls.</small>"
        note = still if data["text/plain"].startswith("Explorer") else ""
        shown = f'<img alt="Figure drawn by the code above" src="data:image/png;base64,{data["image/png"]}">{note}'
    else:
        shown = data.get("text/html") or f"<pre>{html.escape(data['text/plain'])}</pre>"
    return f'<div class="output">{shown}</div>'


def chapter(path):
    """A notebook's title, its sections as (anchor, heading), and its body."""
    cells, parts = nbformat.read(path, as_version=4).cells, []
    for cell in cells:
        parts += (
            [prose(cell.source)] if cell.cell_type == "markdown" else [python(cell.source), *map(output, cell.outputs)]
        )
    sections = []

    def name(match):
        sections.append((anchor(re.sub("<.*?>", "", html.unescape(match[1]))), match[1]))
        return f'<h2 id="{sections[-1][0]}">{match[1]}</h2>'

    body = re.sub("<h2>(.*?)</h2>", name, "\n".join(parts))
    return html.escape(cells[0].source.splitlines()[0].lstrip("# ")), sections, body


def page(title, body):
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width">{MARK}<title>{title}</title>'
    return f'<!doctype html>\n<html lang="en"><head>{head}<style>{STYLE}</style></head><body>{body}</body></html>\n'


def build(folder):
    chapters = {f"{path.stem}.html": chapter(path) for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}
    links = [f'<a href="{name}">{title}</a>' for name, (title, _, _) in chapters.items()]
    pages, contents = {}, []
    for i, (name, (title, sections, body)) in enumerate(chapters.items()):
        nav = (
            "<nav>"
            + "".join([*links[i - 1 : i], '<a href="index.html">Contents</a>', *links[i + 1 : i + 2]])
            + "</nav>"
        )
        pages[name] = page(title, nav + body + nav)
        inside = " · ".join(f'<a href="{name}#{target}">{heading}</a>' for target, heading in sections)
        contents.append(f"<p><b>{links[i]}</b><br><small>{inside}</small></p>")
    pages["index.html"] = page("georel", "<h1>georel: contents</h1>" + "".join(contents))
    for name in pages:
        if (folder / name).exists() and MARK.encode() not in (folder / name).read_bytes():
            sys.exit(f"{folder / name} exists and was not written by georel: name another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in pages.items():
        (folder / name).write_text(text, encoding="utf-8")
    print(f"Open {folder / 'index.html'}")


if __name__ == "__main__":
    build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "html")
