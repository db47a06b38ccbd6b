"""Find the files to read."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from evacsim.errors import EvacsimError, failed, refusal
from evacsim.files.text import decode, read_text
from evacsim.importers.conventions.column_aliases import ROLE_WORDS, UNUSED_GMNS, is_known
from evacsim.importers.report import check_limit, printable

MAX_MEGABYTES = 200
MAX_TEXT_MEGABYTES = 100
WORLD_FILES = (".wld", ".tiffw", ".tifw", ".tfw")
SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".qpj", *WORLD_FILES)
CATALOGUE = "a00000001.gdbtable"
"""The file that stands for a file geodatabase, which is a folder."""
_GRIDS = (".asc", ".tif", ".tiff")


def files_in(sources: Iterable[Path], is_data: Callable[[Path], bool]) -> dict[Path, bool]:
    """Each file to read, and whether it only came with a folder.

    A folder stands for its files of data, and for the grids one folder further down.
    """
    files: dict[Path, tuple[Path, bool]] = {}
    for source in sources:
        if re.match(r"[a-z][a-z0-9+]+:[/\\]|[/\\]vsi[a-z]", str(source), re.I):
            raise refusal(source, "import reads only local files. Download it first.")
        if not os.path.exists(source):
            raise refusal(source, "there is no such file.")
        if source.is_dir():
            found = [path for path in source.glob("*") if is_data(path)]
            found += [path for path in source.glob("*/*") if path.suffix.lower() in _GRIDS]
            found += source.glob(f"*/{CATALOGUE}")
            found = [path for path in found if path.is_file() and path.name[0] not in ".~"]
            if not found:
                raise refusal(source, "the folder has no file that import can read.")
            for path in sorted(found):
                files.setdefault(path.resolve(), (path, True))
        elif source.suffix.lower() in SIDECARS:  # as a wildcard brings them in
            if main := next(filter(None, (beside(source, s) for s in (".shp", *_GRIDS))), None):
                files.setdefault(main.resolve(), (main, False))
            else:
                raise refusal(source, "it belongs with a .shp file, which is not there.")
        else:
            files[source.resolve()] = source, False
    return dict(files.values())


def passed_over(sources: Iterable[Path], files: Iterable[Path]) -> list[Path]:
    """What the folders hold besides these files, their companions and the licence."""
    read = {file.resolve() for file in files}
    stems, folders = {file.with_suffix("") for file in read}, {file.parent for file in read}
    rest = []
    for folder in filter(Path.is_dir, sources):
        for path in sorted([*folder.glob("*"), *folder.glob("*/*")]):
            whole = path.resolve()
            is_seen = path.parent == folder or whole.parent in folders
            is_sidecar = path.suffix.lower() in SIDECARS and whole.with_suffix("") in stems
            is_used = is_sidecar or whole in read or whole in folders or in_geodatabase(path)
            if is_seen and not is_used and not re.match(r"[.~]|LICEN[SC]E", path.name):
                rest.append(path)
    return rest


def in_geodatabase(path: Path) -> bool:
    """Whether it is one of the many files of a file geodatabase."""
    return path.with_name(CATALOGUE).is_file()


def has_role_word(path: Path) -> bool:
    """Whether its name is that of roads, nodes, people or shelters."""
    return any(re.search(words, path.stem, re.I) for words in ROLE_WORDS.values())


def is_stray(path: Path) -> bool:
    """Whether a table or JSON file shows no sign of being about a town, whole or cut short."""
    if path.suffix.lower() not in (".csv", ".tsv", ".json"):
        return False
    try:
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError:
        return False
    text = next(filter(None, (decode(head[: len(head) - cut]) for cut in range(4))), "")
    if text and not re.search(r"[^\W\d]", text):
        return True  # a matrix of numbers
    if has_role_word(path) or re.search(r'^\s*<|"(Feature\w*|features|elements|error)"', text):
        return False
    cells = set(re.split(r'[,;\t|\n\r"]', text)) if path.suffix.lower() != ".json" else set()
    return sum(is_known(cell.strip(), {}) for cell in cells) < 2


def damaged(path: Path, detail: object = "") -> EvacsimError:
    """The refusal of a file that its reader cannot get through."""
    detail = detail and f" ({printable(str(detail))[:120]})"
    return refusal(path, "it is cut short or damaged{detail}.", detail=detail)


def beside(path: Path, suffix: str) -> Path | None:
    """The file of the same name with this suffix, in either letter case."""
    names = (path.with_suffix(suffix), path.with_suffix(suffix.upper()))
    return next((name for name in names if name.is_file()), None)


def head_of(path: Path) -> bytes:
    """How the file starts."""
    if not path.is_file():
        raise refusal(path, "it is not an ordinary file.")
    try:
        check_limit(path, path.stat().st_size / 2**20, MAX_MEGABYTES, "MB")
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError as error:
        raise failed(path, "cannot read it", error) from None
    if not head:
        raise refusal(path, "it is empty.")
    return head


def is_unused_gmns(path: Path, files: Mapping[Path, bool]) -> bool:
    """Whether the file only came with a GMNS folder, and is a table that a level has no use for."""
    unused = path.suffix.lower() == ".csv" and path.name.lower().startswith(UNUSED_GMNS)
    return unused and files[path] and path.with_name("link.csv") in files


def copyrights(sources: Sequence[Path]) -> list[str]:
    """The copyright line of the licence in each source that is a folder."""
    licences = [file for folder in sources for file in sorted(folder.glob("LICEN[SC]E*"))]
    texts = (read_text(file, 1) for file in licences if file.suffix.lower() in ("", ".txt", ".md"))
    found = (re.search(r"^Copyright .*\d{4}.*", text[:300], re.M) for text in texts)
    return [printable(line[0].strip()) for line in found if line]
