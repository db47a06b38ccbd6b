"""The files of assets/web, as a page carries them."""

import json
import re
from functools import cache
from posixpath import dirname, join, normpath

from evacsim.files.shipped import shipped

_IMPORT = re.compile(r'(?m)^import (\{[^}]*\}) from "([^"]+)";\n')
_EXPORT = re.compile(r"(?m)^export (?:async )?(?:const|class|function\*?) (\w+)")
_PHRASE = re.compile(r'\b(?:tr|phrase)\(\s*("(?:[^"\\]|\\.)*")')


def asset(name: str) -> str:
    """A file, without its comments and indents."""
    text = shipped("assets", "web", *name.split("/")).read_text(encoding="utf-8")
    return re.sub(r"(?m)^\s+| // .*$", "", re.sub(r"(?s)/\*.*?\*/", "", text))


@cache
def script(main: str) -> str:
    """A module and all that it imports, as one: a single file has nothing to import from.

    What the module exports becomes `window.evacsim`.
    """
    written: dict[str, str] = {}

    def imported(name: str) -> str:
        def bound(found: re.Match[str]) -> str:
            module = imported(normpath(join(dirname(name), found[2])))
            return f"const {found[1].replace(' as ', ': ')} = {module};\n"

        if name not in written:
            source = _IMPORT.sub(bound, asset(name))
            names = ", ".join(_EXPORT.findall(source))
            body = re.sub(r"(?m)^export ", "", source)
            written[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {names} }};\n}})();\n'
        return f'modules["{name}"]'

    last = imported(main)
    whole = "".join(written.values())
    return f'"use strict";\n{{\nconst modules = {{}};\n{whole}window.evacsim = {last};\n}}\n'


def phrases() -> list[str]:
    """Every text that the script shows, in English."""
    return sorted({json.loads(text) for text in _PHRASE.findall(script("page/app.js"))})
