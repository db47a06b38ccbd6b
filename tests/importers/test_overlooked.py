"""Nothing is lost in silence: not a column, a row or a layer."""

import openpyxl
import pytest
from openpyxl.styles import Font

from importers.desk import areas, box, features

STREET = "id,x,y\na,0,0\nb,120,0\nc,120,90\n"


@pytest.fixture
def town(desk):
    return (*desk.tables(nodes=STREET), "--keep-nodes")


def people(level):
    return sum(node.people for node in level.nodes)


def shelters(level):
    return {node.id: node.shelter for node in level.nodes if node.shelter is not None}


def table(desk, name, header, first, second):
    return desk.write(name, f"node,{header}\nb,{first}\nc,{second}\n")


@pytest.mark.parametrize(
    "header", ["Residents 2020", "pop_2020", "Jumlah Penduduk", "Población total", "居住者数"]
)
def test_a_plain_column_of_people_is_read(desk, town, header):
    assert people(desk.level(*town, table(desk, "people.csv", header, 1200, 300))) == 1500


@pytest.mark.parametrize("header", ["total", "R2人口", "xyz_general_2020", "n"])
def test_a_probable_column_of_people_stops_until_a_flag_settles_it(desk, town, header):
    file = table(desk, "people.csv", header, 1200, 300)
    assert f'people may be under "{header}"' in desk.refusal(*town, file)
    assert people(desk.level(*town, file, "--column", f"people={header}")) == 1500
    assert people(desk.level(*town, file, "--column", "people=")) == 2


@pytest.mark.parametrize("header", ["0-14,15-64", "男,女", "males,females", "pop 2015,pop 2020"])
def test_a_census_in_parts_is_not_one_person_to_a_row(desk, town, header):
    file = table(desk, "people.csv", header, "40,60", "1,2")
    assert "people=HEADER" in desk.refusal(*town, file)


@pytest.mark.parametrize("role", ["people", "shelters"])
@pytest.mark.parametrize(
    "header", ["person_id", "OBJECTID", "収容施設番号", "Elevation (m)", "標高", "Teléfono", "age"]
)
def test_an_id_a_height_or_a_telephone_number_is_passed_over(desk, town, role, header):
    desk.level(*town, table(desk, f"{role}.csv", header, 120, 45))
    assert header not in desk.section("Check")


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            (name, "{}")
            for name in ("避難可能人数", "EVAC_CAP", "Capacidad máxima", "Daya Tampung")
        ),
        ("備考", "標高:14m 収容人数:{}"),
        ("notes", "2 floors; capacity {}"),
        ("収容人数", "{}人3.0㎡あたり1人"),
        ("capacity", "{} persons at 3 m2 each"),
    ],
)
def test_plain_places_are_read(desk, town, header, cell):
    file = table(desk, "shelters.csv", header, cell.format(120), cell.format(900))
    assert shelters(desk.level(*town, file)) == {"b": 120, "c": 900}


def test_places_that_are_probable_stop_and_those_that_are_possible_come_first(desk, town):
    file = table(desk, "shelters.csv", "post_cap", 120, 900)
    assert "--column places=post_cap" in desk.refusal(*town, file)
    level = desk.level(*town, table(desk, "shelters.csv", "size", 120, 900))
    assert set(shelters(level).values()) == {"unlimited"}
    assert 'places could be under "size"' in desk.report.splitlines()[1]


def test_a_density_is_no_count(desk, town):
    assert "not a plain" in desk.refusal(*town, table(desk, "shelters.csv", "定員", "3人/㎡", 9))


def test_marks_for_the_hazard(desk, town):
    file = table(desk, "shelters.csv", "disaster1,disaster5", "1,", "1,1")
    assert list(shelters(desk.level(*town, file))) == ["c"]
    file = table(desk, "shelters.csv", "Aman Tsunami", "tidak", "ya")
    assert list(shelters(desk.level(*town, file))) == ["c"]
    file = table(desk, "shelters.csv", "tsunami_fl", "tidak", "ya")
    assert "tsunami_fl" in desk.refusal(*town, file)
    file = table(desk, "shelters.csv", "用途", "洪水", "洪水・津波")
    assert "hazards=用途" in desk.refusal(*town, file)
    assert list(shelters(desk.level(*town, file, "--column", "hazards=用途"))) == ["c"]


@pytest.mark.parametrize(
    ("title", "wet", "dry", "is_plain"),
    [
        ("DN", 1, 0, False),
        ("FIELD001", "0.5-2.0", "0.0-0.5", False),
        ("zona", "sí", "no", False),
        ("inundated", "yes", "no", True),
        ("Kedalaman (cm)", 80, 20, True),
    ],
)
def test_areas_that_say_whether_they_flood(desk, town, title, wet, dry, is_plain):
    zones = ([box(-9, -9, 50, 9)], {title: wet}), ([box(50, -9, 200, 200)], {title: dry})
    flags = (*town, "--flood", desk.write("z.json", areas(*zones)), "--arrival", "9")
    if not is_plain:
        assert f'under "{title}"' in desk.refusal(*flags)
        flags += ("--column", f"depth={title}")
    level = desk.level(*flags)
    assert [level.node(id).floods for id in "abc"] == [9, None, None]


def test_a_mesh_code_is_known_by_its_values(desk):
    road = features(([(139.764, 35.68), (139.766, 35.68)], {}), crs="")
    census = desk.write("census.csv", "区画,人口\n533946113,70\n")
    assert people(desk.level(desk.write("roads.json", road), census)) == 70


def test_a_grid_of_people(desk, town):
    grid = "ncols 2\nnrows 2\nxllcorner -50\nyllcorner -50\ncellsize 100\n-9999 0\n30.5 9.5\n"
    assert people(desk.level(*town, "--people", desk.write("ppp.asc", grid))) == 40
    assert "densities" in desk.refusal(*town, "--people", desk.write("pop_density.asc", grid))


@pytest.mark.parametrize("gap", ["", "\n", "\nOn high ground\n"])
@pytest.mark.parametrize("second", ["node,name,capacity\nc,Hill,900", "capacity,node\n900,c"])
def test_two_tables_in_one_file(desk, town, gap, second):
    file = desk.write("list.csv", f"Towers\nnode,capacity\nb,120\n{gap}{second}\n")
    assert shelters(desk.level(*town, "--shelters", file)) == {"b": 120, "c": 900}
    assert "rows above a header" in desk.section("Dropped")


def test_hidden_rows_are_mentioned(desk, town):
    book = openpyxl.Workbook()
    for row in ("node", "capacity"), ("b", 120), ("c", 900):
        book.active.append(row)
    book.active.row_dimensions[3].hidden = True
    book.active["A2"].font = Font(strike=True)
    book.save(desk.folder / "shelters.xlsx")
    assert shelters(desk.level(*town, "shelters.xlsx")) == {"b": 120, "c": 900}
    assert "hidden rows" in desk.section("Check") and "row 3" in desk.section("Check")
    assert "struck-out rows" in desk.section("Check") and "row 2" in desk.section("Check")


def test_the_layers_of_a_map_that_is_given_as_shelters(desk):
    def folder(name, kind, where):
        shape = f"<{kind}><coordinates>{where}</coordinates></{kind}>"
        return (
            f"<Folder><name>{name}</name><Placemark><name>{name}</name>{shape}</Placemark></Folder>"
        )

    folders = [
        folder("Shelters", "Point", "135,33"),
        folder("Towers", "Point", "135,33.004"),
        folder("Wells", "Point", "135,33.002"),
        folder("Old road", "LineString", "135,33 135.001,33.002 135,33.004"),
    ]
    kml = desk.write("map.kml", f"<kml><Document>{''.join(folders)}</Document></kml>")
    road = desk.write("roads.json", features(([(135, 33), (135, 33.004)], {}), crs=""))
    level = desk.level(road, "--shelters", kml)
    assert ([node.name for node in level.nodes], len(level.links)) == (["Shelters", "Towers"], 1)
    assert "Wells" in desk.section("Check") and "--shelters" not in desk.report
    assert "Old road" in desk.section("Dropped")


@pytest.mark.parametrize("name", ["albergues.csv", "datos.csv", "albergues_y_poblacion.csv"])
def test_each_table_on_a_sheet_goes_by_its_own_title(desk, town, name):
    sheet = (
        "Albergues\nnode,x,capacidad\nc,1,300\n\nPoblación\nnode,y,habitantes\na,1,420\nb,1,130\n"
    )
    level = desk.level(*town, desk.write(name, sheet))
    assert (shelters(level), people(level)) == ({"c": 300}, 550)


def test_a_table_titled_for_another_hazard_is_pointed_out(desk, town):
    sheet = "津波避難ビル\nnode,収容人数\nb,300\n土砂災害の避難所\nnode,収容人数\nc,200\n"
    assert shelters(desk.level(*town, desk.write("避難所.csv", sheet))) == {"b": 300, "c": 200}
    assert "土砂災害の避難所" in desk.report.splitlines()[1] and "no position" not in desk.report


def test_a_plain_capacity_says_that_a_file_holds_shelters(desk, town):
    file = table(desk, "tes.csv", "Daya Tampung (jiwa)", 40, 25)
    assert shelters(desk.level(*town, file)) == {"b": 40, "c": 25}


def test_the_words_beside_a_count_are_read_refused_or_reported(desk, town):
    level = desk.level(*town, table(desk, "shelters.csv", "places", "2 ribu", "1.5 mil"))
    assert shelters(level) == {"b": 2000, "c": 1500} and "beside a count" not in desk.report
    for cell in ("50 KK", "2 floors", "3 lantai", "12 hogares"):
        file = table(desk, "shelters.csv", "places", 10, cell)
        assert "not a plain number of people" in desk.refusal(*town, file)
    desk.level(*town, table(desk, "shelters.csv", "places", 10, "12 rooms"))
    assert 'row 3: "12 rooms"' in desk.section("Assumed")


@pytest.mark.parametrize(
    ("header", "wet", "dry"),
    [
        ("zona", "Zona de inundación", "Zona segura"),
        ("Profundidad", "2 a 4 m", "0 a 0,3 m"),
        ("kedalaman", "lebih dari 2 m", "kurang dari 0,3 m"),
    ],
)
def test_a_hazard_map_in_spanish_or_indonesian(desk, town, header, wet, dry):
    zones = ([box(-5, -5, 5, 5)], {header: wet}), ([box(115, 85, 125, 95)], {header: dry})
    file = desk.write("flood.geojson", areas(*zones))
    level = desk.level(*town, "--crs", "EPSG:32654", "--flood", file, "--arrival", 9)
    assert [level.node(id).floods for id in "ac"] == [9, None]


def test_degrees_have_no_thousands(desk):
    nodes = "id;lon;lat\na;-70,141;-20,220\nb;-70,141;-20,221\nc;-70,142;-20,221\n"
    level = desk.level(*desk.tables(nodes=nodes, links="from,to\na,b\nb,c\n"), "--keep-nodes")
    assert level.crs == "EPSG:32719"
    assert abs(level.node("a").y - level.node("b").y) == pytest.approx(110.7, abs=0.5)


@pytest.mark.parametrize(
    ("header", "unfit", "fit"),
    [
        ("Evac tsunami", "No apto", "Apto"),
        ("地震・津波", "×", "○"),
        ("備考", "津波時は使用不可", "洪水時は2階"),
        ("notes", "Not suitable for tsunami", ""),
    ],
)
def test_a_plain_mark_or_remark_rules_a_shelter_out(desk, town, header, unfit, fit):
    assert list(shelters(desk.level(*town, table(desk, "shelters.csv", header, unfit, fit)))) == [
        "c"
    ]


def test_being_in_the_flood_is_no_mark_of_suitability(desk, town):
    file = table(desk, "shelters.csv", "tsunami_inundation", "yes", "no")
    assert list(shelters(desk.level(*town, file))) == ["b", "c"]
    assert "tsunami_inundation" in desk.report.splitlines()[1]


@pytest.mark.parametrize(
    "cell", ["120人、3〜5階", "120人 R5.4.1現在", "120 jiwa / 30 KK", "120 people (floors 3-5)"]
)
def test_a_note_whose_numbers_count_other_things(desk, town, cell):
    assert shelters(desk.level(*town, table(desk, "shelters.csv", "places", cell, 9)))["b"] == 120


def test_cells_that_count_heads_stop_and_other_capacities_do_not(desk, town):
    assert '"ket"' in desk.refusal(*town, table(desk, "shelters.csv", "ket", "9 orang", "5 orang"))
    for header in "parking capacity", "収容面積":
        desk.level(*town, table(desk, "shelters.csv", header, 40, 25))
        assert header in desk.report.splitlines()[1]
    file = table(desk, "shelters.csv", "capacity,DAYA_TAMPU", ",40", ",25")
    assert shelters(desk.level(*town, file)) == {"b": 40, "c": 25}


def test_a_note_on_an_area_does_not_make_it_dry(desk, town):
    zone = desk.write("z.json", areas(([box(-9, -9, 9, 9)], {"notes": "Not verified"})))
    assert desk.level(*town, "--flood", zone, "--arrival", "9").node("a").floods == 9


def test_tables_side_by_side_and_on_like_sheets(desk, town):
    file = desk.write("list.csv", "node,capacity,,ノード,収容人数\nb,120,,c,900\n")
    assert shelters(desk.level(*town, "--shelters", file)) == {"b": 120, "c": 900}
    book = openpyxl.Workbook()
    for title, row in ("North", ("b", 120)), ("South", ("c", 900)):
        sheet = book.create_sheet(title)
        sheet.append(("node", "避難可能人数"))
        sheet.append(row)
    book.save(desk.folder / "list.xlsx")
    assert shelters(desk.level(*town, "--shelters", "list.xlsx")) == {"b": 120, "c": 900}


def test_closed_roads_are_not_opened(desk):
    road = desk.write("roads.json", features(([(0, 0), (0, 400)], {})))
    closed = desk.write("closed_roads.json", features(([(0, 0), (90, 90), (0, 400)], {})))
    assert len(desk.level(road, closed).links) == 1
    assert "closed_roads.json: left out" in desk.section("Check")


def test_a_sumo_network_that_was_made_from_openstreetmap(desk):
    net = '<!-- netconvert <osm-files value="a.osm"/> <error-log value="e"/> --><net version="1"/>'
    assert "SUMO network" in desk.refusal(desk.write("a.net.xml", net))


def test_a_point_before_three_digits_of_a_count_marks_thousands(desk, town):
    file = desk.write("shelters.csv", "x;y;Daya Tampung\n120.5;0;1.200\n120;90;± 2.500\n")
    assert shelters(desk.level(*town, file)) == {"b": 1200, "c": 2500}
    file = desk.write("people.csv", "x,y,people\n0.5,0,1.200\n120,0,350\n")
    assert people(desk.level(*town, file)) == 1550
    file = desk.write("people.csv", "x,y,people\n0.5,0,1.200\n120,0,350.800\n")
    assert people(desk.level(*town, file)) == 352


def test_columns_of_people_are_added_up_on_request(desk, town):
    file = table(desk, "people.csv", "Laki-laki,Perempuan", "210,190", "X,X")
    assert "people=A+B" in desk.refusal(*town, file)
    assert people(desk.level(*town, file, "--column", "people=Laki-laki+Perempuan")) == 400
    assert "rows with no number of people: 1" in desk.report
