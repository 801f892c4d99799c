import os
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from browser import cell_element, close_notebook, finish, lab_page, move_slider, open_notebook, run_all


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with lab_page(tmp_path_factory.mktemp("lab")) as opened:
        yield opened


def test_server_is_on_loopback_and_wants_its_token(lab):
    _, server = lab
    assert server["hostname"] == "127.0.0.1" and len(server["token"]) >= 32
    with pytest.raises(HTTPError, match="403"):
        build_opener(ProxyHandler({})).open(server["url"] + "api/contents")


def test_first_screen_shows_a_picture_and_its_slider_changes_it(lab, tmp_path):
    page, server = lab
    open_notebook(page, server)
    assert "00_start_here.ipynb" in page.url
    page.locator(".jp-RenderedImage img").first.wait_for()  # stored, so it shows before anything is run
    assert "model not found" not in page.content()

    page.locator(".jp-CodeCell .cm-content").first.press("Shift+Enter")  # as the page asks
    explorer = page.locator(".jp-OutputArea-output:has(img.widget-image)").first
    image = explorer.locator("img.widget-image")
    before = image.screenshot()
    move_slider(page, explorer)
    assert image.screenshot() != before
    page.screenshot(path=tmp_path / "first_screen.png")
    box = image.bounding_box()
    assert box["y"] > 0 and box["y"] + box["height"] <= page.viewport_size["height"]


@pytest.mark.skipif(not os.environ.get("CI"), reason="the tour of every notebook is long: set CI=true to take it")
@pytest.mark.parametrize("path", sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_tour(lab, path, tmp_path):
    """Each notebook runs with no error or warning, its formulas typeset, and each explorer answers a slider."""
    page, server = lab
    open_notebook(page, server, path.name)
    run_all(page)
    moved = 0
    for index, cell in enumerate(finish(page)["cells"]):
        if cell["cell_type"] == "markdown" and "$" in "".join(cell["source"]):
            element = cell_element(page, index)
            element.locator("mjx-container").first.wait_for(state="attached")
            assert element.locator("mjx-merror").count() == 0, cell["source"]
        assert cell.get("execution_count", True)
        for output in cell.get("outputs", []):
            assert output["output_type"] != "error" and output.get("name") != "stderr", output
            if "".join(output.get("data", {}).get("text/plain", "")).startswith("Explorer"):
                move_slider(page, cell_element(page, index))
                page.screenshot(path=tmp_path / f"{path.stem}-{index}.png")
                moved += 1
    assert moved == path.read_text(encoding="utf-8").count('"Explorer: ')
    close_notebook(page)
