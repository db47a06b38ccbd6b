"""XML, which KML and MATSim networks are written in."""

import re
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

from evacsim.errors import EvacsimError
from evacsim.files.text import read_text
from evacsim.importers.files import MAX_TEXT_MEGABYTES


def read_xml(path: Path) -> Element:
    """The root element, with no namespaces in its tags."""
    text = read_text(path, MAX_TEXT_MEGABYTES)
    if "<!ENTITY" in text:
        raise EvacsimError(f"{path}: it defines XML entities, which import does not expand.")
    text = re.sub(r"<\?xml\s[^>]*>", "", text, count=1)  # it is decoded already
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise EvacsimError(
            f"{path}, line {error.position[0]}: not valid XML: {ErrorString(error.code)}. "
            "Is it cut short?"
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root
