"""A real browser for the tests and the benchmark: Chromium, driven by Playwright."""

import os
import shutil
from contextlib import contextmanager

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ("--disable-gpu", "--disable-quic", "--disable-background-networking")


def chromium():
    """The browser's path, from EVACSIM_CHROMIUM or PATH; or None."""
    return os.environ.get("EVACSIM_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=_QUIET)


class Reader:
    """Someone with a page open. `faults` are its errors, and whatever it tried to fetch."""

    def __init__(self, browser, path, size=(1280, 720), **settings):
        self.page = page = browser.new_page(
            viewport={"width": size[0], "height": size[1]},
            **{"reduced_motion": "reduce", **settings},
        )
        self.faults = []
        page.set_default_timeout(30_000)
        page.on("console", lambda message: self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: self._asked(request))
        page.goto(path if isinstance(path, str) else path.as_uri())

    def _asked(self, request):
        opened = request.is_navigation_request() and request.url.startswith("file:")
        if not opened and not request.url.startswith("data:"):
            self.faults.append(request.url)

    def press(self, *keys):
        """Wait for the player, press these keys, and wait until it has drawn."""
        self.page.wait_for_function("() => document.querySelector('#counts b')")
        for key in keys:
            self.page.keyboard.press(key)
        self.page.evaluate("() => new Promise(requestAnimationFrame)")
        return self

    def text(self, selector):
        return self.press().page.locator(selector).first.text_content()

    def rows(self, selector):
        """{label: values} for the rows of a part of the panel."""
        found = self.press().page.eval_on_selector_all(
            f"{selector} .row",
            "rows => rows.map(r => [r.firstChild, ...r.querySelectorAll('b')].map(n => n.textContent))",
        )
        return {label: values for label, *values in found}
