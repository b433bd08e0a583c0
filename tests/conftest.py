import gc
import os
import shutil

import pytest

from aislewise.machine import collection_paused
from tests.services import mock_webhook, require

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What the tests import stays to the end, so the garbage collector need never go through it."""
    with collection_paused():
        collected = yield
        gc.freeze()
    gc.set_threshold(20_000)  # for what they import later
    return collected


@pytest.fixture(scope="session")
def first_night(tmp_path_factory):
    """A chain of one store that has run once. Tests share it, so each works on a `copy_of` it."""
    from tests.chain import make_chain, refresh  # NumPy must find the variables above set

    workspace = make_chain(tmp_path_factory.mktemp("first-night"), ["1"])
    refresh(workspace)
    return workspace


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright holds the thread's event loop, which other tests need."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(chromium, "Chromium is not on the PATH, so the browser tests are skipped")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=quiet) as launched:
        yield launched


@pytest.fixture
def page(browser):
    """A page in Chromium. `page.trouble` collects console errors and requests to anything but a file or loopback."""

    def stay_local(route):
        opened.trouble.append(route.request.url)
        route.abort()

    with browser.new_page(viewport={"width": 1400, "height": 900}) as opened:
        opened.trouble, opened.requests = [], []
        opened.on("console", lambda message: message.type == "error" and opened.trouble.append(message.text))
        opened.on("pageerror", lambda error: opened.trouble.append(str(error)))
        opened.on("request", lambda request: opened.requests.append(request.url))
        opened.route(lambda url: not url.startswith(("file:", "data:", "http://127.0.0.1:")), stay_local)
        yield opened


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mock_webhook() as server:
        yield server
