"""Write a zip file."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

from evacsim.files.atomic import replacing


def write_zip(path: Path, files: Mapping[str, str | bytes]) -> None:
    """Write it atomically. It holds no dates, so the same files give the same bytes."""
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
