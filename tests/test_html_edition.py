import html
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def build(folder):
    return subprocess.run([sys.executable, ROOT / "tools" / "build_html.py", folder], capture_output=True, text=True)


def test_edition_has_contents_formulas_and_pictures_and_needs_no_network(tmp_path):
    assert build(tmp_path).returncode == 0
    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    for notebook in ROOT.glob("notebooks/*.ipynb"):
        page = pages[f"{notebook.stem}.html"]
        assert f'href="{notebook.stem}.html"' in pages["index.html"]
        assert page.count("<img ") == notebook.read_text(encoding="utf-8").count('"image/png"')
        words = re.sub(r"<(pre|code|style)\b.*?</\1>|<.*?>", "", page, flags=re.DOTALL)
        assert re.findall(r".{0,30}(?:\$|\\[a-zA-Z]).{0,30}", html.unescape(words)) == [], notebook.name
    assert "<mfrac>" in pages["32_trench_model.html"]
    for page in pages.values():
        assert 'src="http' not in page
        for target, _, place in (link.partition("#") for link in re.findall(r'href="(\w[^":]*)"', page)):
            assert not place or f'id="{place}"' in pages[target]
            assert target in pages


def test_someone_elses_page_is_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "another folder" in build(tmp_path).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
