"""Fixtures for real Chromium. With CI set, a missing browser is a failure."""

import os
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = os.environ.get("FOAR_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("no Chromium found: put one on PATH, or name it in FOAR_CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@contextmanager
def _visits(browser, built):
    """Opens the report offline, and afterwards requires that it asked for and raised nothing."""
    pages, trouble = [], []

    def open_page(width=1400, height=900, path=built / "results/handbook.html", **options):
        page = browser.new_page(
            viewport={"width": width, "height": height}, offline=True, **options
        )
        own = ("data:", "blob:", path.as_uri())
        page.on("request", lambda r: r.url.startswith(own) or trouble.append(r.url))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.goto(path.as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []


@pytest.fixture
def visit(browser, built):
    with _visits(browser, built) as open_page:
        yield open_page


@pytest.fixture(scope="module")
def phone(browser, built):
    """One page for many tests, since it is slow to load. Each test sets all that it relies on."""
    with _visits(browser, built) as open_page:
        yield open_page(390, 844)
