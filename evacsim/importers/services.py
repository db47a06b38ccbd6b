"""Ask Nominatim and Overpass. Both want an agent that names the program, a cache, and patience."""

import hashlib
import json
import math
import os
import ssl
from http.client import HTTPException
from importlib.metadata import version
from pathlib import Path
from time import sleep, time
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPRedirectHandler, HTTPSHandler, Request, build_opener

import platformdirs
import truststore

from evacsim.errors import EvacsimError, Message, failed, refusal
from evacsim.files.atomic import write_text
from evacsim.importers.report import check_limit, quoted
from evacsim.progress import Progress

MAX_MEGABYTES = 100
QUERY_SECONDS = 180
CACHE_DAYS = 30
_SERVICES = {
    "Nominatim": "https://nominatim.openstreetmap.org/search",
    "Overpass": "https://overpass-api.de/api/interpreter",
}
_BUSY = (406, 429, 503, 504)
_PAUSES = (30, 45, 60)  # seconds before each new attempt
_LONGEST_PAUSE = 120


class _Redirects(HTTPRedirectHandler):
    """Ask the new address the same question. urllib's own would drop or refuse a POST's query."""

    def redirect_request(
        self, req: Request, fp: Any, code: int, msg: str, headers: Any, newurl: str
    ) -> Request | None:
        if not newurl.startswith(("https://", f"{req.type}://")):
            return None
        return Request(newurl, None if code == 303 else req.data, req.headers)


def ask(service: str, form: dict[str, str], kind: type, progress: Progress) -> tuple[Path, Any]:
    """A service's JSON reply, and its file in the cache. Only a whole reply is kept."""
    variable = f"EVACSIM_{service.upper()}"
    url, query = os.environ.get(variable, _SERVICES[service]), urlencode(form, errors="replace")
    if not url.startswith(("http://", "https://")):
        raise refusal(variable, "{url} is not an http or https address.", url=quoted(url))
    home = os.environ.get("EVACSIM_HOME")
    folder = Path(home, ".cache") if home else platformdirs.user_cache_path("evacsim")
    digest = hashlib.sha256(f"{url}?{query}".encode()).hexdigest()[:12]
    path = folder / f"{service.lower()}-{digest}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        fresh = path.exists() and time() - path.stat().st_mtime < CACHE_DAYS * 86_400
        reply = _parsed(path.read_bytes()) if fresh else None
    except OSError as error:
        raise failed(folder, "cannot keep downloads here", error) from None
    if isinstance(reply, kind):
        return path, reply
    request = Request(url, query.encode()) if service == "Overpass" else Request(f"{url}?{query}")
    request.add_header("User-Agent", f"evacsim/{version('evacsim')} (tsunami evacuation teaching)")
    reply = _parsed(_fetch(service, request, progress))
    if not isinstance(reply, kind):
        raise refusal(service, "its reply is cut short, or not JSON. Try again later.")
    if isinstance(reply, dict) and "error" in str(reply.get("remark")):
        raise EvacsimError(
            "{service} did not finish: {reply}. Give a smaller area with --bbox.",
            service=service,
            reply=quoted(reply["remark"]),
        )
    write_text(path, json.dumps(reply, separators=(",", ":")))
    return path, reply


def _parsed(data: bytes) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        return None


def _fetch(service: str, request: Request, progress: Progress) -> bytes:
    pauses = iter(_PAUSES)
    certificates = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)  # the system's own
    opener = build_opener(HTTPSHandler(context=certificates), _Redirects)
    while True:
        progress(f"Asking {service}", None)
        try:
            with opener.open(request, timeout=QUERY_SECONDS + 20) as reply:
                data = reply.read(MAX_MEGABYTES * 2**20 + 1)
        except HTTPError as error:
            error.close()
            if error.code not in _BUSY:
                raise EvacsimError(
                    "{service} refused the request (HTTP {code}).", service=service, code=error.code
                ) from None
            asked = error.headers.get("Retry-After", "")
            pause = max(next(pauses, math.inf), float(asked) if asked.isdecimal() else 0)
            if pause > _LONGEST_PAUSE:
                raise EvacsimError(
                    "{service} is busy (HTTP {code}). Try again later, or a smaller area.",
                    service=service,
                    code=error.code,
                ) from None
            progress(f"{service} is busy: waiting {pause:g} s", None)
            sleep(pause)
            continue
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            raise EvacsimError(
                "Cannot reach {service} at {host}: {cause}. {hint} A saved .osm file "
                "imports with no network.",
                service=service,
                host=request.host,
                cause=cause,
                hint=Message(
                    "This computer does not trust its certificate: check the clock, and any proxy."
                    if isinstance(cause, ssl.SSLCertVerificationError)
                    else "Are you offline?"
                ),
            ) from None
        check_limit(service, len(data) / 2**20, MAX_MEGABYTES, "MB")
        return data
