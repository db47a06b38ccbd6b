"""A mock of Nominatim and Overpass on this machine."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import pytest

from evacsim.importers import services


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.answer(*self.path.split("?"))

    def do_POST(self):
        self.answer(self.path, self.rfile.read(int(self.headers["Content-Length"])).decode())

    def answer(self, path, form):
        self.server.asked.append((path, parse_qs(form), self.headers["User-Agent"]))
        reply = self.server.replies.pop(0)
        self.send_response(reply if isinstance(reply, int) else 200)
        if reply == 429:
            self.send_header("Retry-After", "20")
        if reply in (301, 302, 307, 308):
            self.send_header("Location", "/moved")
        self.end_headers()
        self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def mock(monkeypatch):
    """It gives its `replies` in turn, and notes what it was `asked` and the client's `pauses`."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.replies, server.pauses = [], [], []
        url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("EVACSIM_NOMINATIM", f"{url}/search")
        monkeypatch.setenv("EVACSIM_OVERPASS", f"{url}/api/interpreter")
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr(services, "sleep", server.pauses.append)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()
