"""A real browser for the tests and the benchmark: Chromium, driven by Playwright."""

import os
import shutil
from contextlib import contextmanager

PHONE = (320, 568)
_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ("--disable-gpu", "--disable-quic", "--disable-background-networking")

# Scroll only the controls, as a finger would, and give the point to tap if nothing covers it.
_REACH = """element => {
  element.scrollIntoView({block: "nearest"});
  const {left, top, width, height} = element.getBoundingClientRect();
  const point = [left + width / 2, top + height / 2];
  return element.contains(document.elementFromPoint(...point)) && point;
}"""
_ON_MAP = """select => {
  app.stage.draw();
  const {layout} = app.stage.drawn[0].picture, box = document.querySelector("canvas").getBoundingClientRect();
  const [x, y] = select[0] === "n" ? layout.nodes[select.slice(1)] : layout.along(+select.slice(1), 0.5);
  return [box.left + x, box.top + y];
}"""


def chromium():
    """The browser's path, from EVACSIM_CHROMIUM or PATH; or None."""
    return os.environ.get("EVACSIM_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium(), args=_QUIET)


class Reader:
    """Someone with a touch screen. `faults` are the pages' errors, and whatever they tried to fetch."""

    def __init__(self, browser, size=PHONE, **settings):
        self.page = page = browser.new_page(
            viewport={"width": size[0], "height": size[1]},
            **{"reduced_motion": "reduce", "has_touch": True, **settings},
        )
        self.faults = []
        page.set_default_timeout(60_000)
        page.on("console", lambda message: self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: self._asked(request))

    def _asked(self, request):
        opened = request.is_navigation_request() and request.url.startswith("file:")
        if not opened and not request.url.startswith(("data:", "blob:")):
            self.faults.append(request.url)

    def open(self, path, address=""):
        """Open a page afresh, and wait until it has started."""
        self.page.evaluate("() => { window.app = null; }")
        if self.page.url.split("#")[0] == path.as_uri():
            self.page.goto("about:blank")
        self.page.goto(path.as_uri() + address)
        return self.wait()

    def wait(self):
        self.page.wait_for_function("() => window.app", polling=20)
        return self

    def tap(self, selector, times=1):
        """Tap the first of these, which must be within a finger's reach."""
        for _ in range(times):
            point = self.page.eval_on_selector(selector, _REACH)
            assert point, f"{selector} is covered"
            self.page.touchscreen.tap(*point)
        return self

    def key(self, key, times=1):
        """Tap the caption's button for a key of the window."""
        return self.tap(f'[data-key="{key}"]', times)

    def button(self, words):
        return self.tap(f'.panel button:has-text("{words}")')

    def on_map(self, *selections):
        """Tap nodes, such as "n2", or the middles of links, such as "l0"."""
        for select in selections:
            self.page.touchscreen.tap(*self.page.evaluate(_ON_MAP, select))
        return self

    def dial(self, label, value):
        """Move a slider, and let go."""
        move = """(range, value) => {
          range.value = value;
          for (const kind of ["input", "change"]) range.dispatchEvent(new Event(kind));
        }"""
        self.page.eval_on_selector(f'input[type=range][aria-label="{label}"]', move, value)
        return self

    def choose(self, label, option):
        self.page.select_option(f'label:has(span:text-is("{label}")) select', label=option)
        return self

    def text(self, selector):
        return self.page.eval_on_selector(selector, "element => element.textContent")

    def figures(self, part="b"):
        """The figures under the picture, or with "small" the notes beside them."""
        found = "all => all.map(each => each.textContent)"
        return self.page.eval_on_selector_all(f"#figures {part}", found)

    def state(self):
        return self.page.evaluate("() => app.state")

    def download(self, path):
        with self.page.expect_download() as caught:
            self.tap("#download")
        caught.value.save_as(path)
        return path
