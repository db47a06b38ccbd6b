"""XML, which KML, GraphML and MATSim networks are written in."""

import re
from contextlib import suppress
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

from evacsim.errors import EvacsimError, refusal
from evacsim.files.text import read_text
from evacsim.importers.files import MAX_TEXT_MEGABYTES, head_of


def xml_text(path: Path) -> str:
    """The file's text, less the declaration of the encoding that it was in."""
    text = _as_declared(path) or read_text(path, MAX_TEXT_MEGABYTES)
    if "<!ENTITY" in text:
        raise refusal(path, "it defines XML entities, which import does not expand.")
    return re.sub(r"<\?xml\s[^>]*>", "", text, count=1)


def read_xml(path: Path) -> Element:
    """The root element, with no namespaces in its tags."""
    try:
        root = ElementTree.fromstring(xml_text(path))
    except ElementTree.ParseError as error:
        raise EvacsimError(
            "{path}, line {number}: not valid XML: {cause}. Is it cut short?",
            path=path,
            number=error.position[0],
            cause=ErrorString(error.code),
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _as_declared(path: Path) -> str | None:
    """The text in the encoding that it declares, unless an editor has saved it as UTF-8 since."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head_of(path))
    if declared and path.stat().st_size <= MAX_TEXT_MEGABYTES * 2**20:
        data = path.read_bytes()
        for encoding in "utf-8", re.sub(r"(?i)shift.jis", "cp932", declared[1].decode()):
            with suppress(UnicodeError, LookupError):
                return data.decode(encoding) if "utf-16" not in encoding.lower() else None
    return None
