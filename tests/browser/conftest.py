"""One browser, and one page in it, for all the tests in this folder."""

import pytest
from playwright.sync_api import sync_playwright

# The first line costs time on every page, in a window that nobody sees. Our list replaces
# Playwright's, so the rest repeats those of its entries that keep Chromium quiet and offline.
UNUSED_IN_CHROMIUM = """WebUIOmniboxPopup WebUIOmniboxAimPopup RenderDocument
    AimEnabled AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose LensOverlay
    MediaRouter NetworkTimeServiceQuerying OptimizationHints PaintHolding PreconnectToSearch"""


@pytest.fixture(scope="package")
def browser(chromium):
    """Playwright's event loop would be in the way of other tests, so it ends with the folder."""
    with sync_playwright() as playwright:
        # A test machine seldom has a graphics card, and emulating one is slower than none.
        flags = ["--disable-gpu", f"--disable-features={','.join(UNUSED_IN_CHROMIUM.split())}"]
        yield playwright.chromium.launch(executable_path=chromium, args=flags)


@pytest.fixture(scope="package")
def watched_page(browser):
    """A new one starts a process, which costs more than most tests do."""
    context = browser.new_context(offline=True)
    context.set_default_timeout(60_000)
    page, faults = context.new_page(), []
    local = ("file:", "data:", "blob:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    return page, faults


@pytest.fixture
def tab(watched_page):
    """A blank page, offline. The test fails on a console error or a request for another site."""
    page, faults = watched_page
    faults.clear()
    page.set_viewport_size({"width": 1280, "height": 900})
    page.emulate_media(media="null", color_scheme="light")
    yield page
    if page.url.startswith("file:"):
        page.evaluate("localStorage.clear(); sessionStorage.clear()")
    page.goto("about:blank")
    page.mouse.move(0, 0)
    assert faults == []
