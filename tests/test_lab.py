from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from browser import lab_page, move_slider, open_notebook, run_all, show_cell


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

    run_all(page)
    show_cell(page, 0)
    explorer = page.locator(".jp-OutputArea-output:has(img.widget-image)").first
    image = explorer.locator("img.widget-image")
    before = image.screenshot()
    move_slider(page, explorer)
    assert image.screenshot() != before
    show_cell(page, 0)
    page.screenshot(path=tmp_path / "first_screen.png")
    box = image.bounding_box()
    assert box["y"] + box["height"] <= page.viewport_size["height"]
