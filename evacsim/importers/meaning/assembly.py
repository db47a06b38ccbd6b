"""Put the layers of roads, nodes, people, shelters and water together."""

from collections.abc import Sequence

from evacsim.errors import refusal
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.flood_zones import read_zones
from evacsim.importers.meaning.graph import survey_graph
from evacsim.importers.meaning.mesh import apply_grid, apply_mesh
from evacsim.importers.meaning.osm import barriers_in, survey_ways
from evacsim.importers.meaning.overlooked import add_sums
from evacsim.importers.meaning.points import add_districts, add_nodes, add_people, add_shelters
from evacsim.importers.meaning.positions import gather_positions
from evacsim.importers.meaning.roads import add_roads
from evacsim.importers.meaning.roles import (
    Tables,
    by_role,
    check_named_columns,
    holds_roads,
    less_closed,
    sift_roads,
)
from evacsim.importers.meaning.tagged_shelters import add_tagged_shelters, shelters_in
from evacsim.importers.meaning.tagged_tables import add_scenery, mark_coast, read_tags
from evacsim.importers.meaning.traffic_models import apply_gmns, apply_tntp, apply_tool
from evacsim.importers.meaning.water import read_grids, read_heights
from evacsim.importers.options import Options
from evacsim.importers.report import Report
from evacsim.importers.survey import Survey


def survey_of(layers: Sequence[Layer], options: Options, report: Report) -> Survey:
    """All that the layers hold."""
    for layer in layers:
        apply_grid(layer, report)
    osm = [layer for layer in layers if layer.dialect == "osm"]
    sheets = [t for t in layers if t.dialect not in ("osm", "graph") and not t.raster]
    extras = _without_roads(osm) if len({layer.name for layer in layers}) > 1 else []
    networks = _networks([layer for layer in layers if layer not in extras], options, report)
    survey = networks[0] if networks else Survey()
    for layer in sheets:
        gather_positions(layer, options, report)
        apply_mesh(layer, options, report)
        add_sums(layer, options, report)
        read_tags(layer, options, report)
    check_named_columns(layers, options)
    survey.barriers += [spot for layer in [*sheets, *osm] for spot in barriers_in(layer)]
    drawings = [layer for layer in sheets if layer.has_lines] + extras
    tagged = {layer: found for layer in sheets if (found := shelters_in(layer, options))}
    sheets = [layer for layer in sheets if layer not in tagged and not mark_coast(layer, report)]
    sheets = less_closed(sheets, report)
    tables = _tables(sift_roads(sheets, bool(networks), options, report), survey, options, report)
    _check_one_network(networks, tables)
    _add_network(survey, tables, options, report)
    for layer in drawings:
        add_scenery(survey, layer)
    for table in tables["people"]:
        add_people(survey, table, options, report)
    for table in tables["districts"]:
        add_districts(survey, table)
    add_shelters(survey, tables["shelters"], options, report)
    shelters = [layer for layer in osm if layer.role == "shelters"]
    add_tagged_shelters(survey, [*shelters, *tagged.values()], options, report)
    survey.credits += [table.layer.credit for each in tables.values() for table in each]
    survey.heights = [read_heights(t, options, report) for t in layers if t.role == "elevation"]
    grids = [layer for layer in layers if layer.raster and layer.role != "elevation"]
    survey.water = read_grids(grids, options, report)
    survey.water += [each for t in tables["flood"] for each in read_zones(t, options, report)]
    return survey


def _without_roads(osm: list[Layer]) -> list[Layer]:
    """Beside other files, one of OpenStreetMap's may hold only the shelters or the coast."""
    sheltered = {layer.name for layer in osm if layer.role == "shelters"}
    bare = [t for t in osm if t.role is None and not any("highway" in tags for tags in t.tags)]
    return [layer for layer in bare if layer.tags or layer.name in sheltered]


def _networks(layers: list[Layer], options: Options, report: Report) -> list[Survey]:
    """The files that are a whole network: OpenStreetMap's ways, or a graph."""
    graphs = [layer for layer in layers if layer.dialect == "graph"]
    pairs = zip(graphs[::2], graphs[1::2], strict=True)
    ways = [survey_ways(t, report) for t in layers if t.dialect == "osm" and t.role is None]
    return ways + [survey_graph(nodes, links, options, report) for nodes, links in pairs]


def _tables(sheets: list[Layer], survey: Survey, options: Options, report: Report) -> Tables:
    """The sheets by role, each read as the program that wrote it meant."""
    for layer in sheets:
        if layer.rows and layer.role in (None, "roads") and holds_roads(layer, options):
            apply_tool(layer, survey, options, report)
        if layer.dialect == "tntp":
            apply_tntp(layer, survey, options, report)
    return by_role(apply_gmns(sheets, survey, options, report), options, report)


def _check_one_network(networks: list[Survey], tables: Tables) -> None:
    """Tables of links add up, but a whole network stands alone."""
    own = [table.layer for table in tables["roads"] + tables["nodes"]]
    names = [layer.name for layer in own if (layer.dialect, layer.role) == ("tntp", "roads")]
    if networks:
        names = [network.source for network in networks] + [layer.name for layer in own]
    if len(names) > 1:
        raise refusal(
            names[1],
            "it describes the roads, and so does {other}. Import one of them.",
            other=names[0],
        )


def _add_network(survey: Survey, tables: Tables, options: Options, report: Report) -> None:
    if own := tables["roads"] + tables["nodes"]:
        survey.source = own[0].layer.name
    for table in tables["nodes"]:
        add_nodes(survey, table, options, report)
    nodes = " or ".join(table.layer.name for table in tables["nodes"])
    add_roads(survey, tables["roads"], nodes, options, report)
    ends = {end for road in survey.roads for end in (road.a, road.b)}
    for id in survey.junctions if nodes and ends else ():
        if id not in ends:
            report.count(
                "Check", "nodes on no road, kept only if they hold something", f"node {id}"
            )
