import os
import shutil

import pytest

from tests.services import mock_webhook, require

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")


@pytest.fixture
def page():
    """A page in Chromium. `page.trouble` collects console errors and requests to anything but a file or loopback."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    require(chromium, "Chromium is not on the PATH, so the browser tests are skipped")
    from playwright.sync_api import sync_playwright

    def stay_local(route):
        opened.trouble.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        quiet = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
        browser = playwright.chromium.launch(executable_path=chromium, args=quiet)
        opened = browser.new_page(viewport={"width": 1400, "height": 900})
        opened.trouble, opened.requests = [], []
        opened.on("console", lambda message: message.type == "error" and opened.trouble.append(message.text))
        opened.on("pageerror", lambda error: opened.trouble.append(str(error)))
        opened.on("request", lambda request: opened.requests.append(request.url))
        opened.route(lambda url: not url.startswith(("file:", "data:", "http://127.0.0.1:")), stay_local)
        yield opened
        browser.close()


@pytest.fixture
def webhook(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mock_webhook() as server:
        yield server
