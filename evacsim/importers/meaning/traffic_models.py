"""The rules that traffic models and routing programs lay down for their tables."""

import re
from itertools import product

from evacsim.importers.conventions import column_aliases, notation, tools, units
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.notation import Cell
from evacsim.importers.geometry import crs
from evacsim.importers.layer import Layer
from evacsim.importers.options import Options
from evacsim.importers.report import Report, quoted
from evacsim.importers.survey import Survey

_CREDIT = "Transportation Networks for Research Core Team"


def apply_tool(layer: Layer, survey: Survey, options: Options, report: Report) -> None:
    """Know a table of roads by its columns, and leave them saying plainly what they mean."""
    tool = layer.tool = tools.tool_of([*_names(layer), *map(plain, layer.header)])
    layer.directed |= tool.directed
    survey.for_cars |= tool.for_cars
    if tool.name and not layer.dialect:
        report.say("Assumed", f"{layer.name}: its columns mean what they do in {tool.name}")
    if tool == tools.PGROUTING:
        _name_classes(layer, options, report)
        _apply_pgrouting(layer, options)
    elif not layer.tags:
        _pair_sides(layer, options)
    names = _names(layer)
    if "dir" in names and "oneway" not in (*names, *options.columns):
        codes = {notation.identifier(row[names.index("dir")]) for row in layer.rows}
        for header in filter(None, (layer.header, layer.back_header)):
            if codes <= {"0", "1", "-1", ""}:  # and not the N or S of an address
                header[names.index("dir")] = "oneway (dir)"


def _pair_sides(layer: Layer, options: Options) -> None:
    """Find the columns that come as a pair, one for each direction."""
    titles = {title.lower(): i for i, title in enumerate(layer.header)}
    header, back = list(layer.header), list(layer.header)
    for (title, i), (one, other) in product(titles.items(), tools.SIDES):
        for rest, form in (title.removeprefix(one), "{0}{1}"), (title.removesuffix(one), "{1}{0}"):
            j = titles.get(form.format(other, rest)) if rest != title else None
            is_named = plain(title) in map(plain, options.columns.values())
            rest = rest.strip("_ ")
            if len(title) == column_aliases.SHAPEFILE_WIDTH and rest != title:
                rest = column_aliases.uncut(rest)
            found = column_aliases.match([rest], "roads", {})
            if j is not None and (
                is_named or found.keys() & {"time", "capacity", "lanes", "speed"}
            ):
                for k in (k for k, name in enumerate(layer.header) if plain(name) == plain(rest)):
                    header[k] = back[k] = f"{layer.header[k]} of both ways"
                header[i] = back[j] = layer.header[i] if is_named else rest
                back[i] = layer.header[j]
    if back != layer.header:
        layer.header, layer.back_header = header, back


def _name_classes(layer: Layer, options: Options, report: Report) -> None:
    """osm2pgrouting numbers the classes, as the configuration that it was run with says."""
    column = next((i for i, name in enumerate(_names(layer)) if name in ("tagid", "classid")), None)
    if column is None or "class" in options.columns:
        return
    if "class" in column_aliases.match(layer.header, "roads", {}):
        return
    codes = [notation.identifier(row[column]) for row in layer.rows]
    for file, classes in tools.PGROUTING_CLASSES.items():
        if classes.keys() >= set(codes):
            layer.add(f"class ({layer.header[column]})", map(classes.__getitem__, codes))
            report.say(
                "Assumed", f"{layer.name}: its classes are those of {file} (--column class=)"
            )
            return
    report.say("Check", f"{layer.name}: its classes are in unknown codes (--column class=HEADER)")


def _apply_pgrouting(layer: Layer, options: Options) -> None:
    """The signs of a road's two costs say which ways it runs. Those in seconds are its times."""
    titles = {plain(title): i for i, title in enumerate(layer.header)}

    def column(*names: str) -> list[float | None]:
        i = next((titles[name] for name in names if name in titles), None)
        texts = ("" if i is None else notation.text(row[i]).replace(",", ".") for row in layer.rows)
        return [float(t) if re.fullmatch(r"-?\d+\.?\d*(e[+-]?\d+)?", t) else None for t in texts]

    def is_open(cost: float | None) -> bool:
        return cost is None or 0 <= cost < tools.SHUT

    stated = [i for i, title in enumerate(layer.header) if plain(title) == "oneway"]
    costs = zip(
        column("cost", "costs"), column("reversecost", "reversecosts", "reverseco"), strict=True
    )
    ways: list[Cell] = []
    for row, (forward, back) in zip(layer.rows, costs, strict=True):
        word = notation.identifier(row[stated[0]]) if stated else ""
        signs = [["closed", "backward"], ["forward", "both"]][is_open(forward)][is_open(back)]
        is_told = back is not None and (signs != "both" or not word)
        ways.append(signs if is_told else tools.PGROUTING_WAYS.get(word, word))
    for i in stated if "oneway" not in options.columns else ():
        layer.header[i] += " code"
    layer.add("direction (by cost)", ways)
    corners = list(zip(*map(column, ("x1", "y1", "x2", "y2")), strict=True))
    if not layer.geometry and all(None not in corner for corner in corners):
        for i in column_aliases.match(layer.header, "roads", {}).get("geometry", ()):
            if "LINESTRING" not in notation.text(layer.rows[0][i]).upper():
                layer.header[i] += " in binary"
        if "geometry" not in column_aliases.match(layer.header, "roads", {}):
            layer.add(
                "geometry (x1 to y2)", (f"LINESTRING ({a} {b}, {c} {d})" for a, b, c, d in corners)
            )
    if {"costs", "reversecosts"} <= titles.keys() and "time" not in options.columns:
        for title, name in ("time (s)", "costs"), ("time back", "reversecosts"):
            layer.add(
                title, [cost if cost is not None and is_open(cost) else "" for cost in column(name)]
            )
        layer.back_header = [*layer.header[:-2], "time back", "time (s)"]


def apply_tntp(layer: Layer, survey: Survey, options: Options, report: Report) -> None:
    """Give a net file its units and zones. Each zone's trips are its cars."""
    if layer.role == "people":
        report.say("Assumed", "every trip from a zone is one evacuee there (--people N scales)")
    if layer.role != "roads":
        return
    # The format fixes no units, though the original header often names them.
    original = layer.settings.get("ORIGINAL HEADER", "")
    length = re.search(r"length\s*\((ft|feet|miles?|km|m)\)", original, re.I)
    time = re.search(r"(?:time|fftt)\s*\((min|h|hours?|s|sec)\)", original, re.I)
    layer.units = {"length": length[1] if length else "", "time": time[1] if time else ""}
    ends = {str(cell) for row in layer.rows for cell in row[:2]}
    numbers = sorted(int(id) for id in ends if id.isdecimal() and len(id) < 16)
    survey.zones = [str(number) for number in numbers if number <= layer.settings["zones"]]
    survey.no_through = {
        str(number) for number in numbers if number < layer.settings["first_through"]
    }
    survey.credits.append(_CREDIT)
    report.say("Assumed", f"{layer.name}: it is from the collection of the {_CREDIT}")


def apply_gmns(
    layers: list[Layer], survey: Survey, options: Options, report: Report
) -> list[Layer]:
    """Give GMNS tables their units and shapes. Returns the layers less those used up in that."""
    configs = [t for t in layers if _has(t, "longlength") and t.rows]
    links = [
        t for t in layers if t.tool == tools.GMNS or (configs and _has(t, "linkid", "tonodeid"))
    ]
    if not links:
        return layers
    shapes = [t for t in layers if _has(t, "geometryid", "geometry") and t not in links]
    row = zip(configs[0].header, configs[0].rows[0], strict=False) if configs else ()
    config = {plain(title): notation.identifier(cell) for title, cell in row}
    for layer in links:
        layer.units = {
            "length": config.get("longlength", ""),
            "width": config.get("shortlength", ""),
            "speed": config.get("speed", ""),
        }
        layer.tool = tools.GMNS
        layer.directed = _has(layer, "dirflag")
        for table in shapes:
            _join_shapes(layer, table)
    if configs:
        keys = ("long_length", "speed", "crs")
        stated = "; ".join(f"{key} {quoted(config.get(plain(key), ''))}" for key in keys)
        report.say("Read", f"{configs[0].name}: GMNS settings; {stated}")
        system = options.crs or crs.standard(config.get("crs", ""), configs[0].name)
        for layer in layers:
            if _has(layer, "nodeid", "xcoord"):
                layer.crs = system
        if system:  # stands in for the system's own unit where pyproj is not there to give it
            survey.metres = units.factor("xy", config.get("shortlength", ""))
        if name := config.get("datasetname"):
            survey.credits.append(f"{name} (GMNS network)")
    survey.for_cars = True
    return [layer for layer in layers if layer not in configs + shapes]


def _names(layer: Layer) -> list[str]:
    return [column_aliases.name_and_unit(title)[0] for title in layer.header]


def _has(layer: Layer, *names: str) -> bool:
    return set(names) <= set(_names(layer))


def _join_shapes(links: Layer, table: Layer) -> None:
    """Fill the links' geometry column from the table that they refer to."""
    if not _has(links, "geometryid"):
        return
    if not _has(links, "geometry"):
        links.add("geometry", [""] * len(links.rows))
    (key, shape), (own_key, own_shape) = (
        [_names(layer).index(name) for name in ("geometryid", "geometry")]
        for layer in (table, links)
    )
    shapes = {notation.identifier(row[key]): row[shape] for row in table.rows}
    for row in links.rows:
        row[own_shape] = row[own_shape] or shapes.get(notation.identifier(row[own_key]), "")
