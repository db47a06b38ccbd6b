"""Play a lesson and a game in Firefox and in WebKit. Run: python .ci/web/browsers.py

It needs Debian's firefox-esr, webkit2gtk-driver and xvfb. Each browser opens browsers.html from a
server of this script's own, and posts back what it saw.
"""

import json
import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import evacsim

LATE = evacsim.solve(evacsim.load("racing-the-wave").with_node("beach", start=3))
EXPECTED = {
    "errors": [],
    "drawn": True,
    "lesson": [f"{LATE.saved} / 60", str(LATE.total_minutes), str(LATE.finish_minute)],
    "routed": 3,
    "game": ["300 min", "300 min"],
}
reports: queue.Queue[object] = queue.Queue()


class Handler(SimpleHTTPRequestHandler):
    def do_POST(self) -> None:
        reports.put(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
        self.send_response(204)
        self.end_headers()

    def log_message(self, *_: object) -> None:
        pass


def seen_by(command: list[str], home: Path) -> object:
    settings = {"WEBKIT_DISABLE_COMPOSITING_MODE": "1"}  # there may be no graphics card
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | settings | {"HOME": str(home)}
    with subprocess.Popen(command, env=environment, start_new_session=True, **quiet) as browser:
        try:
            return reports.get(timeout=180)
        except queue.Empty:
            return "nothing, in three minutes"
        finally:
            os.killpg(browser.pid, signal.SIGTERM)


def main(folder: Path) -> bool:
    for name in ("racing-the-wave", "beat-the-optimum"):
        export = [sys.executable, "-m", "evacsim", "export", name, "-o", folder / f"{name}.html"]
        subprocess.run(export, check=True, capture_output=True, env=os.environ | {"LC_ALL": "C"})
    shutil.copy(Path(__file__).with_suffix(".html"), folder)
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    address = f"http://127.0.0.1:{server.server_port}/browsers.html"
    # With no names and no proxy, Firefox reaches this server and none of its own services.
    (profile := folder / "profile").mkdir()
    offline = {"network.dns.disabled": "true", "network.proxy.type": "0"}
    (profile / "user.js").write_text(
        "".join(f'user_pref("{k}", {v});\n' for k, v in offline.items())
    )
    webkit = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), "MiniBrowser")
    passed = True
    for name, command in {
        "Firefox": ["firefox-esr", "--headless", "--profile", str(profile), address],
        "WebKit": ["xvfb-run", "--auto-servernum", str(webkit), address],
    }.items():
        seen = seen_by(command, folder)
        print(f"{name}: {'played both' if seen == EXPECTED else f'saw {seen}'}")
        passed &= seen == EXPECTED
    return passed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        sys.exit(not main(Path(scratch)))
