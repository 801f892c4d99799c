"""Real JupyterLab in Chromium, for tests."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

PATIENCE = 240_000  # ms; a cold start on a busy machine
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def find_chromium():
    names = [os.environ.get("GEOREL_CHROMIUM"), "chromium", "google-chrome", "chromium-browser"]
    path = next((found for name in names if name and (found := shutil.which(name))), None)
    if path is None:
        reason = "no Chromium found: install it, or set GEOREL_CHROMIUM to a Chrome or Chromium program"
        pytest.fail(reason) if os.environ.get("CI") else pytest.skip(reason)
    return path


@contextmanager
def lab_server(folder):
    """`georel lab` on a copy of the notebooks in `folder`. Yields what the server says of itself."""
    home = Path(folder) / "jupyter"
    places = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    environment = os.environ | {name: str(home / name) for name in places}
    options = [
        "--no-browser",
        "--allow-root",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    log = Path(folder) / "lab.log"
    with log.open("w") as output:
        command = [sys.executable, "-m", "georel", "lab", str(Path(folder) / "book"), *options]
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output, stdin=subprocess.DEVNULL)
    server = None
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while "is running at" not in log.read_text(errors="replace"):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text(errors="replace")
            time.sleep(0.2)
        server = json.loads(next((home / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")).read_text())
        yield server
    finally:
        os.kill(server["pid"], signal.SIGTERM) if server else process.terminate()
        process.wait(60)


@contextmanager
def lab_page(folder, width=1366, height=768):
    """A browser page on a fresh server, and that server."""
    chromium = find_chromium()
    from playwright.sync_api import sync_playwright

    with lab_server(folder) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": width, "height": height})
        page.set_default_timeout(PATIENCE)
        page.on("dialog", lambda dialog: dialog.accept())  # leaving a notebook unsaved
        yield page, server
        browser.close()


_PANEL = "window.jupyterapp?.shell.currentWidget"


def open_notebook(page, server, name=None):
    """Open a notebook alone, or with no name the page that the server starts on, and wait for its kernel."""
    page.goto(f"{server['url']}{f'lab/tree/{name}?reset&' if name else '?'}token={server['token']}")
    page.wait_for_function(f"{_PANEL}?.sessionContext?.session?.kernel?.status === 'idle'")


def run_all(page):
    page.evaluate("void (window.running = window.jupyterapp.commands.execute('notebook:run-all-cells'))")


def show_cell(page, index):
    page.evaluate(f"{_PANEL}.content.scrollToItem({index}, 'start')")


def finish(page):
    """Wait for every cell to have run, and return the notebook as it now stands."""
    page.evaluate("window.running")
    page.wait_for_function(f"{_PANEL}.sessionContext.session.kernel.status === 'idle'")
    return page.evaluate(f"{_PANEL}.model.toJSON()")


def cell_element(page, index):
    show_cell(page, index)
    return page.locator(f'.jp-NotebookPanel:visible .jp-Cell[data-windowed-list-index="{index}"]')


def close_notebook(page):
    page.evaluate(f"{_PANEL}.sessionContext.shutdown()")


def move_slider(page, explorer):
    """Move an explorer's first visible slider one step, and wait for its picture to change."""
    image = explorer.locator("img.widget-image").first
    image.wait_for()
    before = image.get_attribute("src")
    handle = explorer.locator(".noUi-handle:visible").first
    at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("ArrowLeft" if at_end else "ArrowRight")
    page.wait_for_function(
        "([image, before]) => image.src !== before && image.complete && image.naturalWidth > 0",
        arg=[image.element_handle(), before],
    )
