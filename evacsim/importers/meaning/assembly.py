"""Put the layers of roads, nodes, people, shelters and water together."""

from collections.abc import Sequence

from evacsim.errors import refusal
from evacsim.importers.layer import Layer
from evacsim.importers.meaning.flood_zones import read_zones
from evacsim.importers.meaning.graph import survey_graph
from evacsim.importers.meaning.mesh import apply_mesh
from evacsim.importers.meaning.osm import barriers_in, survey_ways
from evacsim.importers.meaning.points import add_nodes, add_people, add_shelters
from evacsim.importers.meaning.positions import gather_positions
from evacsim.importers.meaning.roads import add_roads
from evacsim.importers.meaning.roles import by_role, check_named_columns, holds_roads, sift_roads
from evacsim.importers.meaning.tagged_shelters import add_tagged_shelters, shelters_in
from evacsim.importers.meaning.tagged_tables import add_scenery, mark_coast, read_tags
from evacsim.importers.meaning.traffic_models import apply_gmns, apply_tntp, apply_tool
from evacsim.importers.meaning.water import read_grids
from evacsim.importers.options import Options
from evacsim.importers.report import Report
from evacsim.importers.survey import Survey


def survey_of(layers: Sequence[Layer], options: Options, report: Report) -> Survey:
    """All that the layers hold."""
    graphs = [layer for layer in layers if layer.dialect == "graph"]
    osm = [layer for layer in layers if layer.dialect == "osm"]
    shelters = [layer for layer in osm if layer.role == "shelters"]
    ways = [layer for layer in osm if layer.role is None]
    # Beside other files, one of OpenStreetMap's may hold only the shelters or the coast.
    extras = [t for t in ways if not any("highway" in tags for tags in t.tags)]
    extras = [t for t in extras if t.tags or any(t.name == each.name for each in shelters)]
    if len({layer.name for layer in layers}) == 1:
        extras = []
    networks = [survey_ways(layer, report) for layer in ways if layer not in extras]
    networks += [
        survey_graph(*pair, options, report) for pair in zip(graphs[::2], graphs[1::2], strict=True)
    ]
    survey = networks[0] if networks else Survey()
    sheets = [
        layer for layer in layers if layer.dialect not in ("osm", "graph") and not layer.raster
    ]
    for layer in sheets:
        gather_positions(layer, options, report)
        apply_mesh(layer, options, report)
        read_tags(layer, options, report)
    check_named_columns(layers, options)
    survey.barriers += [spot for layer in [*sheets, *osm] for spot in barriers_in(layer)]
    drawings = [layer for layer in sheets if layer.has_lines] + extras
    tagged = {layer: found for layer in sheets if (found := shelters_in(layer, options))}
    sheets = [layer for layer in sheets if layer not in tagged and not mark_coast(layer, report)]
    sheets = sift_roads(sheets, bool(networks), options, report)
    for layer in sheets:
        if layer.rows and layer.role in (None, "roads") and holds_roads(layer, options):
            apply_tool(layer, survey, options, report)
    for layer in (layer for layer in sheets if layer.dialect == "tntp"):
        apply_tntp(layer, survey, options, report)
    tables = by_role(apply_gmns(sheets, survey, options, report), options, report)
    # Tables of links add up, but a whole network stands alone.
    own = [table.layer for table in tables["roads"] + tables["nodes"]]
    nets = [layer.name for layer in own if (layer.dialect, layer.role) == ("tntp", "roads")]
    if len(names := [n.source for n in networks] + [t.name for t in own] if networks else nets) > 1:
        raise refusal(
            names[1],
            "it describes the roads, and so does {names2}. Import one of them.",
            names2=names[0],
        )
    survey.source = own[0].name if own else survey.source
    for table in tables["nodes"]:
        add_nodes(survey, table, options, report)
    nodes = " or ".join(table.layer.name for table in tables["nodes"])
    add_roads(survey, tables["roads"], nodes, options, report)
    for layer in drawings:
        add_scenery(survey, layer)
    if nodes and survey.roads:
        ends = {end for road in survey.roads for end in (road.a, road.b)}
        for id in (id for id in survey.junctions if id not in ends):
            report.count(
                "Check", "nodes on no road, kept only if they hold something", f"node {id}"
            )
    for table in tables["people"]:
        add_people(survey, table, options, report)
    add_shelters(survey, tables["shelters"], options, report)
    add_tagged_shelters(survey, [*shelters, *tagged.values()], options, report)
    survey.credits += [table.layer.credit for each in tables.values() for table in each]
    survey.water = read_grids([layer for layer in layers if layer.raster], options, report)
    survey.water += [each for t in tables["flood"] for each in read_zones(t, options, report)]
    return survey
