"""Every test here uses a binary installed from a clone that has then been deleted."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def binary(tmp_path_factory):
    base = tmp_path_factory.mktemp("installed here")
    subprocess.run(["git", "clone", "-q", ROOT.as_uri(), base / "clone"], check=True)
    subprocess.run(["go", "install", "./cmd/hotune"], cwd=base / "clone", env=os.environ | {"GOBIN": base}, check=True)
    shutil.rmtree(base / "clone")
    return base / "hotune"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "my work").mkdir()
    return tmp_path / "my work"


@pytest.fixture
def hotune(binary, folder):
    def run(*args):
        return subprocess.run([binary, *args], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    return run


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1300, "height": 1000})
        tab.set_default_timeout(120_000)
        yield tab
        browser.close()
