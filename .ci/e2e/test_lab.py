import os
import re
import shutil
import signal
import subprocess
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest
from playwright.sync_api import expect

expect.set_options(timeout=120_000)


def processes_in(folder):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if str(folder).encode() in (process / "environ").read_bytes():
                found.append((process / "cmdline").read_bytes())
        except OSError:
            pass  # it has ended
    return found


def run_all(page, notebook):
    """Clear the committed outputs first, so that whatever shows afterwards is new."""
    connected = re.compile("idle|unknown")  # JupyterLab may show no state before the first cell
    expect(notebook.locator(".jp-Notebook-ExecutionIndicator")).to_have_attribute("data-status", connected)
    page.get_by_role("menuitem", name="Edit", exact=True).click()
    page.locator("[data-command='editmenu:clear-all']").click()
    expect(notebook.locator(".jp-OutputArea-output")).to_have_count(0)
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator("[data-command='runmenu:run-all']").click()


@pytest.mark.parametrize("kernel", ["builtin", "gonb"])
def test_lab(binary, folder, page, kernel):
    if kernel == "gonb" and not shutil.which("gonb"):
        pytest.skip("gonb is not on PATH")
    own_settings = folder / "own settings"
    env = os.environ | {"JUPYTER_CONFIG_DIR": own_settings, "JUPYTER_DATA_DIR": own_settings, "GOPROXY": "off"}
    command = [binary, "lab", "--kernel", kernel, "--no-browser"]
    lab = subprocess.Popen(command, cwd=folder, env=env, stdout=subprocess.PIPE, text=True)
    try:
        url = lab.stdout.readline().strip()
        assert url.startswith("http://127.0.0.1:")
        server = url.partition("/lab/")[0]
        with pytest.raises(urllib.error.HTTPError, match="403"):
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server + "/api/contents")

        page.set_viewport_size({"width": 1300, "height": 7000})  # JupyterLab draws only the cells in view
        page.goto(url)
        notebook = page.locator(".jp-NotebookPanel").last
        expect(notebook.get_by_role("heading", name="A ten-minute tour")).to_be_visible()
        expect(notebook.get_by_text("Go (gonb)" if kernel == "gonb" else "built-in runner")).to_be_visible()
        run_all(page, notebook)
        figures = notebook.locator(".jp-OutputArea-output img")
        expect(figures).to_have_count(3)
        assert figures.evaluate_all("images => images.every(image => image.naturalWidth > 0)")

        page.locator(".jp-DirListing").get_by_text("11-explore.ipynb").dblclick()
        expect(notebook.get_by_role("heading", name="Explore with sliders")).to_be_visible()
        run_all(page, notebook)
        expect(notebook.get_by_alt_text("A law with no gains")).to_be_visible()
        expect(notebook.get_by_alt_text("After ")).to_have_count(1)
        expect(notebook.get_by_alt_text("After 20000 samples")).to_be_visible()
        slider = notebook.get_by_role("slider").first
        slider.press("ArrowRight")
        expect(notebook.locator("[title='γ = 0.2'] img")).to_be_visible()
        page.keyboard.press("ArrowRight")
        expect(notebook.locator("[title='γ = 0.4'] img")).to_be_visible()
        expect(notebook.locator("[title='γ = 0.2'] img")).to_be_hidden()
        assert len(processes_in(folder)) >= 4  # hotune, Jupyter and two kernels
    finally:
        lab.send_signal(signal.SIGINT)
        status = lab.wait(60)
    assert status == 0
    for _ in range(50):
        if not processes_in(folder):
            break
        time.sleep(0.1)
    assert processes_in(folder) == []
    assert not own_settings.exists()
