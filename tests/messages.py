"""The templates of the messages in the source. Run it to list those that lack their Japanese."""

import ast
import json
import re
from functools import cache
from pathlib import Path

from evacsim.language import japanese, speaking, tr_message

SOURCE = Path(__file__).parent.parent / "evacsim"
ERRORS = {"EvacsimError", "LevelError", "TooLargeError", "Problem", "_Unreadable", "_Ambiguous"}
_NO_MESSAGES = {"tr", "phrase", "keys", "compile", "search", "match", "fullmatch", "sub"}
_PROSE = re.compile(r"(?<![\w-])[A-Za-z][a-z]+[,:.]? [a-z]+\b|[A-Za-z]{2} \{\}|\{\},? [a-z]{2}")


def template(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def called(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", ""))


def inside(node):
    """The node and all beneath it, less the pieces of f-strings, patterns, keys and phrases."""
    yield node
    if called(node) not in _NO_MESSAGES:
        for child in ast.iter_child_nodes(node):
            if not (isinstance(node, ast.JoinedStr) and isinstance(child, ast.Constant)):
                yield from inside(child)


@cache
def modules():
    return {
        path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(SOURCE.rglob("*.py"))
    }


def every_text():
    return {template(node) for tree in modules().values() for node in inside(tree)}


def messages():
    """The prose given to an error, and in the variables and text functions that it draws on."""
    functions = [
        n for t in modules().values() for n in ast.walk(t) if isinstance(n, ast.FunctionDef)
    ]
    makers = ERRORS | {f.name for f in functions if getattr(f.returns, "id", "") in ERRORS}
    found = {}
    for path, tree in modules().items():
        own = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
        texts = {f.name: f for f in own if getattr(f.returns, "id", "") == "str"}
        roots = makers | ({"ValueError"} if path.parent.name == "level" else set())
        pending = [(a, f) for f in own for n in ast.walk(f) if called(n) in roots for a in n.args]
        seen = set()
        while pending:
            value, function = pending.pop()
            for node in inside(value) if value not in seen else ():
                text = template(node) or ""
                if _PROSE.search(text) and not text.startswith("(?") and text not in japanese():
                    found[text] = path
                elif isinstance(node, ast.Name):
                    pending += [(v, function) for v in _values(node.id, tree, function)]
                elif helper := texts.get(called(node)):
                    returns = (n for n in ast.walk(helper) if isinstance(n, ast.Return))
                    pending += [(n, helper) for n in returns]
            seen.add(value)
    return found


def _values(name, tree, function):
    for node in (*tree.body, *ast.walk(function)):
        if isinstance(node, ast.Assign | ast.AugAssign | ast.AnnAssign | ast.NamedExpr):
            targets = getattr(node, "targets", None) or [node.target]
            if node.value and any(
                getattr(n, "id", "") == name for t in targets for n in ast.walk(t)
            ):
                yield node.value
        elif called(node) == "append" and getattr(node.func.value, "id", "") == name:
            yield from node.args


def left_in_english(message):
    """The English sentences' own words that survive translation, outside quotes and brackets."""
    with speaking("ja"):
        bare = re.sub(r'"[^"]*"|\([^)]*\)|（[^）]*）', "", tr_message(message))
    return re.findall(r"(?<![\w=-])(?:it|its|is|are|the|must|has|give|row)(?![\w=-])", bare, re.I)


if __name__ == "__main__":
    for text in messages():
        if text not in japanese("messages"):
            print(f'{json.dumps(text, ensure_ascii=False)} = ""')
