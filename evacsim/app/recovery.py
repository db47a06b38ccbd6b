"""A copy of the unsaved level, kept up as the user works, which outlives a killed window."""

import json
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from evacsim.app import folders
from evacsim.app.document import Document
from evacsim.errors import EvacsimError
from evacsim.files import leases
from evacsim.files.atomic import write_text
from evacsim.level.reading import parse
from evacsim.level.schema import Level

_PREFIX = "recovery-"


class Recovery:
    """One window's copy. It is written in the background, so a slow disk holds up no frame."""

    def __init__(self) -> None:
        self._folder, self._writer = folders.state(), ThreadPoolExecutor(1)
        self._writing: Future[None] | None = None
        self._level: Level | None = None
        self._lease: leases.Lease | None = None
        self._complained = False

    def follow(self, document: Document) -> None:
        """Bring the copy up to date, or remove it if nothing is at risk. A failure raises, once."""
        if self._writing and not self._writing.done():
            return
        finished, self._writing = self._writing, None
        if finished and (error := finished.exception()) and not self._complained:
            self._complained = True
            raise EvacsimError(str(error))
        level = document.level if document.unsaved else None
        if level is not self._level:
            self._level = level
            source: dict[str, object] = {
                "path": document.path and str(document.path),
                "text": document.text,
                "overrides": dict(document.overrides),
            }
            self._writing = self._writer.submit(self._write, level, source)

    def _write(self, level: Level | None, source: dict[str, object]) -> None:
        if level is not None:
            self._folder.mkdir(parents=True, exist_ok=True)
            self._lease = self._lease or leases.fresh(self._folder, _PREFIX, ".json")
            edited = level.model_dump_json(by_alias=True, exclude_defaults=True)
            write_text(self._lease.path, json.dumps({**source, "level": edited}))
        elif self._lease:
            self._lease.end()
            self._lease = None

    def adopt(self, lease: leases.Lease) -> None:
        """Carry on with a killed window's copy, so that its edits are never without one."""

        def swap() -> None:
            self._write(None, {})
            self._lease = lease

        self._writing = self._writer.submit(swap)

    def end(self) -> None:
        """Remove the copy: the edits are safe elsewhere."""
        self._writer.shutdown()
        self._write(None, {})


class Recovered(NamedTuple):
    """What a killed window left. End the lease once the document is safe or unwanted."""

    document: Document
    when: datetime
    lease: leases.Lease


def recovered() -> Recovered | None:
    """The edits of a window that is no longer running, on top of the file as it then was."""
    for lease in leases.abandoned(folders.state(), _PREFIX):
        if not lease.path.exists():
            lease.end()
            continue
        with suppress(OSError, ValueError, LookupError, TypeError):  # a newer evacsim's: leave it
            copy = json.loads(lease.path.read_bytes())
            base = parse(copy["text"]).replace(**copy["overrides"]) if copy["text"] else Level()
            document = Document(base, copy["path"] and Path(copy["path"]), copy["text"])
            document.overrides = copy["overrides"]
            document.change(Level.model_validate_json(copy["level"]))
            return Recovered(document, datetime.fromtimestamp(lease.path.stat().st_mtime), lease)
    return None
