"""The templates in the source. Run it to list those that lack their Japanese, and the reverse."""

import ast
import json
import re
import tomllib
from functools import cache
from string import Formatter

from evacsim.export.web.script import phrases
from evacsim.language import japanese, speaking
from towns import ROOT

LIBRARIES = tomllib.loads((ROOT / "assets/ja/libraries.toml").read_text(encoding="utf-8"))


@cache
def nodes():
    """The calls, functions and classes, each with its file."""
    return [
        (path, node)
        for path in sorted((ROOT / "evacsim").rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call | ast.FunctionDef | ast.ClassDef)
    ]


def takers():
    """Each function, method and class with a parameter named `template`, and its position."""
    found = {"tr": 0, "phrase": 0}
    classes = [node for _, node in nodes() if isinstance(node, ast.ClassDef)]
    makers = [(c.name, f) for c in classes for f in c.body if getattr(f, "name", "") == "__init__"]
    for name, f in makers + [(f.name, f) for _, f in nodes() if isinstance(f, ast.FunctionDef)]:
        names = [a.arg for a in f.args.posonlyargs if a.arg != "self"]
        if "template" in names and name != "__init__":
            found[name] = names.index("template")
    for _ in range(2):  # subclasses, and theirs
        for c in classes:
            for base in {getattr(base, "id", "") for base in c.bases} & found.keys():
                found.setdefault(c.name, found[base])
    return found


@cache
def uses():
    """Each expression given as a template, with its place and the call."""
    at, found = takers(), []
    for path, call in nodes():
        name = isinstance(call, ast.Call) and getattr(
            call.func, "id", getattr(call.func, "attr", "")
        )
        if name in at and len(call.args) > at[name]:
            choices = [call.args[at[name]]]
            for given in choices:
                if isinstance(given, ast.IfExp):
                    choices += [given.body, given.orelse]
                else:
                    found.append((f"{path}:{call.lineno}", given, call))
    return found


def texts():
    """Every template, the web page's included."""
    return {*phrases(), *(given.value for _, given, _ in uses() if isinstance(given, ast.Constant))}


def slots(text):
    return {re.split(r"[.\[]", name)[0] for _, name, _, _ in Formatter().parse(text) if name}


def untranslated():
    """The templates that have words, and no Japanese."""
    worded = {text for text in texts() if re.search("[A-Za-z]", re.sub(r"\{.*?\}", "", text))}
    return sorted(worded - set(japanese()))


def unused():
    return sorted(set(japanese()) - texts() - set(LIBRARIES))


def left_in_english(error):
    """The English sentences' own words that survive translation, outside quotes and brackets."""
    with speaking("ja"):
        bare = re.sub(r'"[^"]*"|\([^)]*\)|（[^）]*）', "", str(error))
    return re.findall(r"(?<![\w=-])(?:it|its|is|are|the|must|has|give|row)(?![\w=-])", bare, re.I)


if __name__ == "__main__":
    for text in untranslated():
        print(f'{json.dumps(text, ensure_ascii=False)} = ""')
    for text in unused():
        print(f"# unused: {text}")
