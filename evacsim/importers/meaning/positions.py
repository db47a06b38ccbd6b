"""Give a table one column for each coordinate, where it has three for each or one for both."""

import re

from evacsim.importers.conventions import column_aliases, notation
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted

_PARTS = "degrees|degree|deg|d|度|°", "minutes|minute|min|m|分|'|′", 'seconds|second|sec|s|秒|"|′′'
_SIDE = "hemisphere|hem|dir|direction|ref|ns|ew|n/s|e/w"
_NUMBER = r"([+-]?\d+(?:\.\d+)?)"
_POINT = re.compile(rf"(?:srid=\d+;)?point ?z? ?\( ?{_NUMBER} {_NUMBER}(?: [-\d.]+)? ?\)", re.I)
_PAIR = re.compile(rf"\(?{_NUMBER} ?[,; ] ?{_NUMBER}\)?")
_BOTH = "coord(inate)?s?|location|position|gps|geopoint.*|lat.*l(on|ng).*|lon.*lat.*|緯度.?経度|経度.?緯度|座標"


def gather_positions(layer: Layer, options: Options, report: Report) -> None:
    """Leave the layer with plain columns of position, if it has any."""
    if layer.geometry or {"x", "lon", "lat"} & options.columns.keys():
        return
    for key in "lon", "lat":
        _join_angle(layer, key)
    if not {"x", "lon", "node"} & column_aliases.match(layer.header, "people", {}).keys():
        _split_pair(layer, report)


def _join_angle(layer: Layer, key: str) -> None:
    """Degrees, minutes and perhaps seconds and a hemisphere, each in a column of its own."""
    names = "|".join(column_aliases.NAMES["people"][key].split())
    titles = [re.sub(r"[()\[\]]", "", plain(title)) for title in layer.header]

    def column(part: str) -> int | None:
        fits = (re.fullmatch(f"({names})({part})|({part})({names})", title) for title in titles)
        return next((i for i, fit in enumerate(fits) if fit), None)

    found = [i for i in map(column, _PARTS) if i is not None]
    if column(_PARTS[0]) is None or column(_PARTS[1]) is None:
        return
    side, bare = column(_SIDE), column("")
    cells = [
        " ".join(notation.text(row[i]) for i in (*found, side) if i is not None).strip()
        for row in layer.rows
    ]
    for i in found:
        layer.header[i] = f"part: {layer.header[i]} of an angle"
    if bare is None:  # decimal degrees beside them say the same
        layer.add(key, cells)


def _split_pair(layer: Layer, report: Report) -> None:
    """A column of WKT points, or of pairs as a web map gives them, with the latitude first."""
    for i, title in enumerate(layer.header):
        name = plain(title)
        is_named = re.fullmatch(_BOTH, name)
        if not (is_named or name in column_aliases.NAMES["roads"]["geometry"].split()):
            continue
        cells = [notation.narrow(notation.text(row[i])) for row in layer.rows]
        for form in (_POINT, _PAIR) if is_named else (_POINT,):
            pairs = [form.fullmatch(cell) for cell in cells]
            if any(pairs):
                keys = ("x", "y") if form is _POINT else ("lat", "lon")
                keys = ("lon", "lat") if re.match("lon|経度", name) else keys
                for k, key in enumerate(keys, 1):
                    # What is no pair goes on whole, to be refused in its row.
                    layer.add(key, (p[k] if p else c for p, c in zip(pairs, cells, strict=True)))
                report.say("Assumed", f"{layer.name}: {quoted(title)} holds {', then '.join(keys)}")
                return
