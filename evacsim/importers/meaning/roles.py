"""Tell what each table or layer holds."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import get_args

from evacsim.errors import EvacsimError, refusal
from evacsim.importers.conventions import column_aliases, hazard_maps, notation, osm_tags, tools
from evacsim.importers.conventions.column_aliases import plain
from evacsim.importers.conventions.signs import Sign, by_name, words_in
from evacsim.importers.layer import Layer, headers
from evacsim.importers.meaning.table import Table
from evacsim.importers.meaning.tagged_tables import roads_of
from evacsim.importers.options import Options, Role
from evacsim.importers.report import Report, Text, quoted

Tables = dict[Role, list[Table]]


def holds_roads(layer: Layer, options: Options) -> bool:
    """Whether the layer is lines, or rows with two ends."""
    if layer.geometry:
        return layer.has_lines
    found = column_aliases.match(layer.header, "roads", options.columns)
    if "geometry" in found:
        texts = (notation.text(row[found["geometry"][0]]) for row in layer.rows)
        if "LINESTRING" in next(filter(None, texts), "").upper():
            return True
    return "from" in found and "to" in found


def less_closed(layers: list[Layer], report: Report) -> list[Layer]:
    """The layers, less those named as closed roads or shelters, which must not be opened.

    A file that is named in the command is spared, unless it is lines beside other lines.
    """

    def is_closed(layer: Layer) -> bool:
        return bool(re.search(column_aliases.CLOSED, words_in(f"{layer.label} {layer.title}")))

    kept = []
    for layer in layers:
        is_beside = layer.has_lines and any(t.has_lines and not is_closed(t) for t in layers)
        if is_closed(layer) and (layer.optional or is_beside):
            name = f"{layer.name} {layer.title}".strip()
            report.say("Check", f"{name}: left out, as its name says that it is closed")
        else:
            kept.append(layer)
    return kept


def sift_roads(
    layers: list[Layer], has_roads: bool, options: Options, report: Report
) -> list[Layer]:
    """The layers, less those that have lines or two ends but are something other than roads."""
    lines = [t for t in layers if t.role in (None, "roads") and t.rows and holds_roads(t, options)]
    lines = [t for t in lines if t.label.lower() != "geometry"]  # GMNS keeps its shapes apart
    signs = {layer: _road_signs(layer, options) for layer in lines}
    if has_roads or not all(layer.aside for layer in lines):
        signs |= {layer: -1 for layer in lines if layer.aside}
    best = max([int(has_roads), *signs.values()])
    if lines and not has_roads and max(signs.values()) < 0:
        raise EvacsimError("{cause}.", cause=_not_roads(lines[0]))
    kept = []
    for source in layers:
        if (layer := source) not in signs:
            kept.append(layer)
        elif signs[layer] < (best if layer.optional else 0):
            report.say("Dropped", _not_roads(layer))
        elif (layer := roads_of(layer, options, report)).rows:
            kept.append(layer)
            if signs[source] == 0 < best:
                report.say(
                    "Check", f"{layer.name}: its lines are taken for roads, though nothing says so"
                )
    return kept


def _not_roads(layer: Layer) -> str:
    if layer.aside:
        return Text("{name}: its lines, as the file was not given for its roads", name=layer.name)
    return Text(
        "{name}: by its name and its columns ({headers}) it does not hold the roads. If it does, "
        'name it in the command, with "road" in its name',
        name=layer.name,
        headers=headers(layer.header),
    )


def _road_signs(layer: Layer, options: Options) -> int:
    """2 for a traffic model's links, 1 for other roads, -1 for something else, or 0 if unsure."""
    label = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", notation.narrow(layer.label)).lower()
    keys = column_aliases.match(layer.header, "roads", options.columns).keys()
    names = [column_aliases.name_and_unit(title)[0] for title in layer.header]
    is_zonal = any(re.fullmatch(column_aliases.ZONES, name) for name in names)
    has_others = any(re.fullmatch(column_aliases.NOT_ROAD_COLUMNS, name) for name in names)
    has_others = has_others and not keys & {"time", "width", "length", "speed", "class"}
    if tools.tool_of(names).for_cars:
        return 2
    if layer.tags or keys & {"lanes", "oneway", "two_way", "capacity"}:
        return 1
    if re.search(column_aliases.ROLE_WORDS["roads"], label.replace("railroad", "")):
        return -1 if has_others and not (layer.geometry or "geometry" in keys) else 1
    if is_zonal or has_others or re.search(column_aliases.NOT_ROADS, label):
        return -1
    return int(bool(keys & {"time", "width", "speed"} or {"from", "to"} <= keys))


def role_of(layer: Layer, ends: Collection[str], options: Options) -> Role | None:
    """The role of a layer that holds no roads: from its name, or else from its columns."""
    named = _named_in(layer.title) or _named_in(layer.label)
    named = [role for role in named if role != "roads" or not (layer.geometry or named[1:])]
    if "shelters" not in named and _is_districts(layer, options):
        return "districts"
    if "shelters" not in named and _is_flood_zone(layer, options):
        return "flood"
    if len(named) == 1:
        return named[0]
    found = column_aliases.match(layer.header, "nodes", options.columns)
    located = layer.geometry or {"x", "y"} <= found.keys() or {"lon", "lat"} <= found.keys()
    has_places = "places" in found or "shelter" in found
    if key := found.get("id") or found.get("name"):
        ids = {notation.identifier(row[key[0]]) for row in layer.rows}
        complete = ends and 10 * len(ids.intersection(ends)) >= 9 * len(ends)
        if (complete and located) or ("people" in found and has_places):
            return "nodes"
    if "people" in found and has_places:
        return None
    if has_places or "tsunami" in column_aliases.match(layer.header, "shelters", options.columns):
        return "shelters"
    if "people" in found:
        return "people"
    keys: dict[str, Role] = {"places": "shelters", "people": "people"}
    for thing, role in keys.items() if not layer.optional else ():
        if any(by_name(thing, words_in(title)) == Sign.PLAINLY for title in layer.header):
            return role
    return None


def _named_in(label: str) -> list[Role]:
    label = notation.narrow(label).lower()
    return [role for role, words in column_aliases.ROLE_WORDS.items() if re.search(words, label)]


def _is_districts(layer: Layer, options: Options) -> bool:
    """Whether it is areas that its name or `--column` calls districts, and holds nothing else."""
    if not layer.geometry or layer.geometry[0].kind != "area" or _is_flood_zone(layer, options):
        return False
    if "people" in column_aliases.match(layer.header, "people", options.columns):
        return False
    if "people" in _named_in(layer.label) or any(
        by_name("people", words_in(t)) for t in layer.header
    ):
        return False
    is_told = plain(options.columns.get("district") or "?") in map(plain, layer.header)
    is_named = re.search(column_aliases.DISTRICTS, words_in(layer.label))
    return is_told or bool(is_named and not layer.optional)


def _is_flood_zone(layer: Layer, options: Options) -> bool:
    """Whether it is areas with depths or times, or named for a flood, and counts nobody."""
    if not layer.geometry or layer.geometry[0].kind != "area":
        return False
    if {"people", "places"} & column_aliases.match(layer.header, "nodes", options.columns).keys():
        return False
    named = re.search(hazard_maps.FLOOD, hazard_maps.words_of(layer.label))
    return bool(named or column_aliases.match(layer.header, "flood", options.columns))


def give_role(path: Path, layers: list[Layer], role: Role, options: Options) -> None:
    """Give the role that a flag names for a file to the layers of it that are meant."""
    if role == "arrival" and not all(layer.raster for layer in layers):
        role = "flood"  # areas hold their times in a column
    if len(layers) > 1 and not layers[0].raster and role != "elevation":
        layers = _meant(path, layers, role, options)
    for layer in layers:
        if role == "elevation" and not layer.raster:
            raise refusal(path, "heights must be a grid: a GeoTIFF or an ESRI ASCII grid.")
        if layer.raster and role not in ("flood", "arrival", "people", "elevation"):
            raise refusal(
                path, "it is a grid, and {role} must be a table, points or areas.", role=role
            )
        layer.role = layer.role or role


def _meant(path: Path, layers: list[Layer], role: Role, options: Options) -> list[Layer]:
    """Those that say that they have the role, and any that stand beside them and say nothing."""
    said = {t: role_of(t, (), options) for t in layers if not holds_roads(t, options)}
    told = [layer for layer in said if said[layer] == role and not layer.geometry]

    def is_meant(layer: Layer) -> bool:
        is_like = role == "shelters" and re.search(column_aliases.LIKE_SHELTERS, layer.label, re.I)
        is_beside = any(layer.name == t.name or layer.header == t.header for t in told)
        return said[layer] == role or (not said[layer] and bool(is_like or is_beside))

    meant = list(filter(is_meant, said))
    if not meant:
        as_areas = role in ("flood", "districts")
        meant = [t for t in said if not as_areas or (t.geometry and t.geometry[0].kind == "area")]
        # Sheets with the same columns are one list, perhaps by district.
        if len({layer.name for layer in meant}) != 1 and len({(*t.header,) for t in meant}) != 1:
            raise refusal(
                path, 'give the name "{role}" to the one sheet or layer that holds them.', role=role
            )
    return meant


def by_role(layers: list[Layer], options: Options, report: Report) -> Tables:
    """Each layer as a table of what it holds."""
    tables: Tables = {role: [] for role in get_args(Role)}
    roles = [t.role or ("roads" if holds_roads(t, options) else None) for t in layers]
    roads = [layer for layer, role in zip(layers, roles, strict=True) if role == "roads"]
    ends: set[str] = set()  # the node ids that the roads refer to
    for layer in roads if None in roles else ():
        found = column_aliases.match(layer.header, "roads", options.columns)
        keys = [found[key][0] for key in ("from", "to") if key in found]
        ends |= {notation.identifier(row[i]) for row in layer.rows for i in keys}
    for layer, role in zip(layers, roles, strict=True):
        role = role or role_of(layer, ends, options)
        if role and layer.rows:
            if layer.has_lines and role not in ("roads", "flood"):
                raise refusal(layer.name, "it holds lines, and {role} must be points.", role=role)
            tables[role].append(Table(layer, role, options, report))
        elif any(map(osm_tags.barred, layer.tags)):
            report.say("Read", f"{layer.name}: its barriers")
        elif layer.optional:
            advice = (
                f'name it "{layer.aside}"'
                if layer.aside
                else "--people, --shelters, --flood, --districts"
            )
            why = "it has no rows" if role else f"nothing says what it holds ({advice})"
            report.say("Check" if layer.aside and not role else "Dropped", f"{layer.name}: {why}")
        elif not layer.rows:
            raise refusal(layer.name, "it has no rows under a header.")
        else:
            raise refusal(
                layer.name,
                "neither its name nor its columns ({headers}) say what it holds. Put --nodes, "
                "--people or --shelters before it, --flood before flooded areas, or for roads "
                "give --column from=HEADER --column to=HEADER.",
                headers=headers(layer.header),
            )
    tables["shelters"] = _less_lookalikes(tables["shelters"], report)
    return {role: _less_strays(each, report) for role, each in tables.items()}


def _less_lookalikes(shelters: list[Table], report: Report) -> list[Table]:
    """Hydrants and car parks have a capacity too. Beside a list of shelters, that is no sign."""

    def is_doubtful(table: Table) -> bool:
        layer = table.layer
        is_named = "shelters" in _named_in(f"{layer.label} {layer.title}")
        is_told = layer.role or is_named or table.has("tsunami") or table.has("hazards")
        is_bare = table.has("places") and plain(table.title("places")) in ("capacity", "容量")
        return layer.optional and is_bare and not is_told

    sure = [table for table in shelters if not is_doubtful(table)]
    for table in filter(is_doubtful, shelters):
        what = "left out" if sure else "taken for shelters"
        line = (
            f"{table.layer.name}: {what}, as its only sign of shelters is a capacity (--shelters)"
        )
        report.say("Check", line)
    return sure or shelters


def _less_strays(tables: list[Table], report: Report) -> list[Table]:
    """Where one table fills a role, pass over a folder's others that have only its name."""
    strays = [table for table in tables if table.layer.optional and not _is_complete(table)]
    if len(strays) == len(tables):
        return tables
    for table in strays:
        name, columns = table.layer.name, headers(table.layer.header)
        report.say("Dropped", f"{name}: its columns ({columns}) are not those of {table.role}")
    return [table for table in tables if table not in strays]


def _is_complete(table: Table) -> bool:
    """Whether it has the columns that its role needs."""
    if table.role == "nodes":
        return table.has("id") or table.has("name")
    if table.role == "roads":
        return bool(table.layer.geometry) or table.has("geometry") or table.has("from", "to")
    # People or shelters are never passed over for want of a column's name.
    return any(column_aliases.is_known(title, {}) for title in table.layer.header) or bool(
        table.layer.geometry
    )


def check_named_columns(layers: Sequence[Layer], options: Options) -> None:
    """Refuse a `--column` that names what no layer has."""
    present = {plain(title) for layer in layers for title in layer.header}
    graphs = [layer for layer in layers if layer.dialect == "graph" and options.columns]
    present |= {plain(str(key)) for layer in graphs for tags in layer.tags for key in tags}
    for key, title in options.columns.items():
        if title and plain(title) not in present:
            listed = "".join(f" {t.name}: {headers(t.header)}." for t in layers[:4])
            raise EvacsimError(
                "--column {key}: no table has a column {title}. These are their columns.{listed}",
                key=key,
                title=quoted(title),
                listed=listed,
            )
