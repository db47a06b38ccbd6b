"""Unpack zips, and single files packed with gzip or bzip2."""

import bz2
import gzip
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from evacsim.errors import failed, refusal
from evacsim.files.text import decode
from evacsim.importers.files import MAX_MEGABYTES, SIDECARS, damaged, head_of, in_geodatabase
from evacsim.importers.report import Report, check_limit, printable, quoted

SUFFIXES = (".zip", ".kmz", ".gz", ".bz2")
MAX_UNPACKED_MEGABYTES = 500
MAX_MEMBERS = 2000
_OPENERS = {b"\x1f\x8b": gzip.GzipFile, b"BZ": bz2.BZ2File}
_FULLEST = (".shp", ".gpkg", ".tif")
_KINDS = {".tif": "grid", ".tiff": "grid", ".asc": "grid", ".osm": "map", ".pbf": "map"}
_FORM = re.compile(
    r"utf.?8|s(hift)?.?jis|shp|shape(file)?|geojson|csv|kml|gml", re.I
)  # of a folder
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1


def is_archive(path: Path) -> bool:
    """Whether the file must be unpacked. osmium unpacks OpenStreetMap data itself."""
    return path.suffix.lower() in SUFFIXES and not path.stem.lower().endswith(".osm")


class Unpacker:
    """Unpacks into one scratch folder. The limits hold for all its archives together."""

    def __init__(self, scratch: Path) -> None:
        self._scratch, self._bytes, self._members = scratch, 0, 0
        self.licensed: list[Path] = []  # the folders that hold a licence

    def members(
        self, path: Path, is_data: Callable[[Path], bool], optional: bool, report: Report
    ) -> list[Path]:
        """The archive's files of data, unpacked. Portals pack one layer in several forms."""
        folder, files = self._unpack(path)
        report.aliases[str(folder)] = str(path)
        chosen: dict[tuple[str, ...], Path] = {}
        for file in sorted(files, key=lambda file: (file.suffix.lower() not in _FULLEST, file)):
            key = (*(step for step in file.parent.parts if not _FORM.fullmatch(step)), file.stem)
            key += (_KINDS.get(file.suffix.lower(), "features"),)
            if not (is_data(file) or (len(files) == 1 and not optional)):
                if re.match("LICEN[SC]E", file.name):
                    self.licensed.append(file.parent)
                elif file.suffix.lower() not in SIDECARS and not in_geodatabase(file):
                    report.count(
                        "Dropped", "packed files of no format that import reads", str(file)
                    )
            elif chosen.setdefault(key, file) != file:
                report.count("Dropped", "packed files that repeat one in another form", str(file))
        if not chosen and not optional:
            raise refusal(path, "the archive has no file that import can read.")
        return sorted(chosen.values())

    def _unpack(self, path: Path) -> tuple[Path, list[Path]]:
        """The folder that stands for the archive, and the files in it."""
        magic = head_of(path)[:2]
        if magic != b"PK" and magic not in _OPENERS:
            raise refusal(path, "it is not an archive. Did its download fail?")
        self._spend(path, 0, 1)
        folder = self._scratch / f"{self._members:06}"
        try:
            folder.mkdir()
            if magic == b"PK":
                return folder, self._unzip(path, folder)
            with _OPENERS[magic](path) as packed, (folder / path.stem).open("wb") as file:
                while block := packed.read(2**20):
                    self._spend(path, len(block), 0)
                    file.write(block)
                    if file.tell() > MAX_MEGABYTES * 2**20:
                        break  # enough for it to be refused as too large
            return folder, [folder / path.stem]
        except NotImplementedError:
            raise refusal(path, "its compression is not supported. Unzip it first.") from None
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError):
            raise damaged(path) from None
        except OSError as error:
            if not error.strerror:
                raise damaged(path) from None
            raise failed(path, "cannot unpack it", error) from None

    def _unzip(self, path: Path, folder: Path) -> list[Path]:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
            # zipfile reads no more of a member than its stated size.
            self._spend(path, sum(member.file_size for member in members), len(members))
            files = []
            for member in members:
                steps = _steps(member)
                if member.is_dir() or not steps or steps[-1][0] == "." or "__MACOSX" in steps:
                    continue
                if member.flag_bits & _ENCRYPTED:
                    raise refusal(path, "it needs a password. Unzip it first.")
                file = folder.joinpath(*steps)
                if file.exists():
                    raise refusal(path, "it holds {steps} twice.", steps=quoted("/".join(steps)))
                file.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member) as packed, file.open("wb") as copy:
                    shutil.copyfileobj(packed, copy)
                files.append(file)
        return sorted(files)

    def _spend(self, path: Path, size: int, members: int) -> None:
        self._bytes, self._members = self._bytes + size, self._members + members
        check_limit(path, self._bytes / 2**20, MAX_UNPACKED_MEGABYTES, "MB unpacked")
        check_limit(path, self._members, MAX_MEMBERS, "packed files")


def _steps(member: zipfile.ZipInfo) -> list[str]:
    """Its folders and name, none of which leads out of the archive."""
    name = member.orig_filename
    if not member.flag_bits & _UTF8_NAME:  # Windows writes names in the local code page
        name = decode(name.encode("cp437")) or name
    steps = re.split(r"[/\\]", re.sub(r'[:*?"<>|]', "_", printable(name)))
    return [step for step in steps if step.strip(". ")]
