"""Hazard maps of each kind, on one street that runs 600 m east from the sea."""

import numpy as np
import pytest

import evacsim
from evacsim.importers.conventions.hazard_maps import bounds, moment_in
from importers.desk import areas, box, features

X, Y = 500_000, 3_650_000
NODES = "id,x,y,people\n" + "".join(
    f"{id},{X + 50 + 100 * i},{Y + 50},{10 * (id in 'ag')}\n" for i, id in enumerate("abcdefg")
)
LINKS = "from,to,width,name\n" + "".join(
    f"{a},{b},9,Hill Road\n" for a, b in zip("abcdef", "bcdefg", strict=True)
)
HEADER = f"ncols 7\nnrows 1\nxllcorner {X}\nyllcorner {Y}\ncellsize 100\n"
TOWN = ("nodes.csv", "links.csv", "--crs", "EPSG:32653", "--keep-nodes")


@pytest.fixture
def street(desk):
    desk.tables(NODES, LINKS)
    return desk


def floods(level):
    return {
        node.id: node.floods
        for node in level.nodes
        if node.floods is not None and node.id in "abcdefg"
    }


def zones(*items):
    """Areas across the street, from (west, east, properties)."""
    return areas(*(([box(X + w, Y, X + e, Y + 100)], p) for w, e, p in items), crs="EPSG:32653")


def tiff(desk, name, *bands, titles=(), scale=1, units="", **profile):
    rasterio = pytest.importorskip("rasterio")
    transform = rasterio.Affine(100, 0, X, 0, -100, Y + 100)
    profile = {"dtype": "float32", "crs": "EPSG:32653", "transform": transform} | profile
    with rasterio.open(desk.folder / name, "w", "GTiff", 7, 1, len(bands), **profile) as file:
        file.write(np.array(bands, dtype=profile["dtype"])[:, None])
        file.scales, file.units = [scale] * len(bands), [units] * len(bands)
        if titles:
            file.descriptions = titles
    return name


@pytest.mark.parametrize(
    ("name", "minute"),
    [
        *[
            (name, 90)
            for name in ("1h30min", "1h30", "01h_30m", "1.5h", "1時間30分", "１時間３０分後")
        ],
        *[
            (name, 90)
            for name in ("t5400s", "depth_90min_v2", "2011_90 min", "d_01-30-00", "1p5hr")
        ],
        ("2min30s", 2.5),
        ("2m30s", 2.5),
        ("1h00m30s", 60.5),
    ],
)
def test_the_moment_in_a_name(name, minute):
    assert moment_in(name)[:2] == (pytest.approx(minute), True)


@pytest.mark.parametrize(
    ("rank", "expected"),
    [
        *[
            (rank, (0.3, 1))
            for rank in ("0.3m以上1.0m未満", "０．３～１ｍ", "0,3 - 1", "30cm-1m", "0.3 to 1 m")
        ],
        *[
            (rank, (0, 0.3))
            for rank in ("0.3m未満", "～0.3m", "< 0.3", "less than 30 cm", "-0.3m", "h<0.3")
        ],
        *[(rank, (5, np.inf)) for rank in ("5m以上", "5.0m～", ">5", "over 5 m", "≥ 5m")],
        ("0-10 ft", (0, 3.048)),
        ("rank 2", None),
        ("2 fathoms", None),
    ],
)
def test_ranks_of_depth(rank, expected):
    assert bounds(rank, "depth", 1) == (expected and pytest.approx(expected))


@pytest.mark.parametrize(
    ("stated", "written"),
    [("null", "null"), ("nan", "NaN"), ("3.4028235e+38", "3.40282346639e+38"), ("-9999", "9999"),
     ("-9999", "1.70141e38"), ("99.9", "99.900002"), ("*", "*"), ("-1.#INF", "-1.#INF")],
)  # fmt: skip
def test_no_data_is_dry(street, stated, written):
    street.write("4min.asc", f"{HEADER}NODATA_value {stated}\n1 1 {f'{written} ' * 5}")
    assert floods(street.level(*TOWN, "4min.asc")) == {"a": 4, "b": 4}


def test_geotiffs_as_files_and_as_bands(street):
    early, late = [70, 10, 0, 0, 0, 0, 255], [90, 90, 50, 49, 0, 0, 255]
    how = {"dtype": "uint8", "nodata": 255}
    files = (
        tiff(street, "2min.tif", early, scale=0.01, **how),
        tiff(street, "300s.tif", late, units="cm", **how),
    )
    assert floods(street.level(*TOWN, *files)) == {"a": 2, "b": 5, "c": 5}
    bands = tiff(street, "run.tif", early, late, titles=("2 min", "5 min"), scale=0.01, **how)
    assert floods(street.level(*TOWN, bands)) == {"a": 2, "b": 5, "c": 5}
    assert "no names" in street.refusal(*TOWN, tiff(street, "run.tif", early, late))
    assert "picture" in street.refusal(*TOWN, tiff(street, "map.tif", early, early, late, **how))
    street.write("2min.tif", (street.folder / "2min.tif").read_bytes()[:60])
    assert "cut short" in street.refusal(*TOWN, "2min.tif")


def test_a_raster_past_the_limit_is_refused_by_its_header(street):
    street.write("1min.asc", HEADER.replace("nrows 1", "nrows 9000000") + "1")
    assert "25,000,000 cells" in street.refusal(*TOWN, "1min.asc")
    rasterio = pytest.importorskip("rasterio")
    how = {"dtype": "uint8", "sparse_ok": True, "transform": rasterio.Affine.scale(2, -2)}
    rasterio.open(street.folder / "1min.tif", "w", "GTiff", 90_000, 90_000, 1, **how).close()
    assert "25,000,000 cells" in street.refusal(*TOWN, "1min.tif")


@pytest.mark.parametrize("name", ["depth_2011.asc", "max_depth_60min.asc", "浸水深_10m.asc"])
def test_a_grid_of_the_greatest_depth_needs_a_minute(street, name):
    street.write(name, HEADER + "3 0.5 0.4 0 0 0 0")
    assert "--arrival MINUTE" in street.refusal(*TOWN, name)
    assert floods(street.level(*TOWN, name, "--arrival", "12")) == {"a": 12, "b": 12}


def test_what_is_not_depth_in_metres(street):
    street.write("depth.asc", HEADER + "300 120 40 0 0 0 0")
    flags = (*TOWN, "depth.asc", "--arrival", "5")
    assert "--unit depth=cm" in street.refusal(*flags)
    assert floods(street.level(*flags, "--unit", "depth=cm")) == {"a": 5, "b": 5}
    street.write("w/dem.asc", HEADER + "1 2 3 4 5 6 7")
    street.write("w/velocity_9min.asc", HEADER + "1 2 3 4 5 6 7")
    street.write("w/depth_5min.asc", HEADER + "1 0 0 0 0 0 0")
    assert floods(street.level(*TOWN, "w")) == {"a": 5}
    assert "dem.asc: by its name it holds heights" in street.report
    assert floods(street.level(*TOWN, "--flood", "w")) == {"a": 5}
    street.write("h/height_1min.asc", HEADER + "1 0 0 0 0 0 0")
    street.write("h/height_2min.asc", HEADER + "1 1 0 0 0 0 0")
    assert "--flood" in street.refusal(*TOWN, "h")
    assert "--flood" not in street.refusal(*TOWN, "w/dem.asc")
    assert floods(street.level(*TOWN, "--flood", "h")) == {"a": 1, "b": 2}


def test_two_numbers_that_vary_are_not_a_series(street):
    names = [
        street.write(f"{t}.asc", HEADER + "1 0 0 0 0 0 0") for t in ("00_50", "01_00", "01_10")
    ]
    assert "more than one number" in street.refusal(*TOWN, *names, "--unit", "grids=min")


@pytest.mark.parametrize("dry", ["-9999", "0", "99999"])
def test_a_grid_of_arrival_times(street, dry):
    street.write("t.asc", HEADER + f"120 180 300 {f'{dry} ' * 4}")
    assert "--unit grids=s" in street.refusal(*TOWN, "--arrival", "t.asc")
    level = street.level(*TOWN, "--arrival", "t.asc", "--unit", "grids=s")
    assert floods(level) == {"a": 2, "b": 3, "c": 5}


def test_depths_say_where_and_times_say_when(street):
    street.write("flood_time_min.asc", HEADER + "0 3 5 7 -9999 -9999 -9999")
    street.write("depth.asc", HEADER + "9 2 0.2 1 1 0 0")
    level = street.level(*TOWN, "flood_time_min.asc", "depth.asc")
    assert floods(level) == {"a": 3, "b": 3, "d": 7, "e": 7}  # a is on a pier, and goes with b


def test_geoclaw(desk):
    desk.tables(
        "id,lon,lat\na,-124.001,46.0\nb,-124.0,46.0\nc,-123.999,46.0\n", "from,to\na,b\nb,c\n"
    )
    cells = [(235.999, 3, 600), (236, 0.1, 720), (236.001, 0, -0.99999e99)]
    lines = [
        f" {x:.11E} {y:.11E}    4 {1:.8E} {depth:.8E} 0.10000000-100 {time:.8E}\n"
        for y in (46, 46.001)
        for x, depth, time in cells
    ]
    desk.write("fgmax0001.txt", "".join(lines))
    assert floods(desk.level(".")) == {"a": 10}
    desk.write("fgmax0001.txt", "".join(lines)[:-30])
    assert "line 6" in desk.refusal(".")
    header = "3 ncols\n1 nrows\n235.999 xlower\n46 ylower\n0.001 cellsize\n-9999 nodata_value\n"
    desk.write("arrival_s.tt3", header + "60 120 -9999")
    assert floods(desk.level("nodes.csv", "links.csv", "arrival_s.tt3", "--keep-nodes")) == {
        "a": 1,
        "b": 2,
    }


def test_areas_with_ranks(street):
    ranks = ("1m以上3m未満", "0.3m以上1m未満", "0.3m以上0.5m未満", "浸水なし")
    data = zones(*((100 * i, 100 * i + 100, {"A40_003": r}) for i, r in enumerate(ranks)))
    street.write("A40-16_39.geojson", data)
    assert "--arrival MINUTE" in street.refusal(*TOWN, "A40-16_39.geojson")
    assert floods(street.level(*TOWN, "A40-16_39.geojson", "--arrival", "9")) == {"a": 9, "b": 9}


def test_areas_with_holes_times_and_codes(street):
    ring, hole = box(X, Y, X + 300, Y + 100), box(X + 120, Y + 20, X + 180, Y + 80)
    street.write("z.json", areas(([ring, hole], {}), crs="EPSG:32653"))
    assert floods(street.level(*TOWN, "--flood", "z.json", "--arrival", "9")) == {"a": 9, "c": 9}
    street.write("z.json", zones((0, 200, {"到達時間": "10～20分"}), (0, 100, {"到達時間": "5分"})))
    assert floods(street.level(*TOWN, "z.json")) == {"a": 5, "b": 10}
    street.write("tsunami.json", zones((0, 100, {"rank": 3}), (100, 200, {"rank": 1})))
    flags = (*TOWN, "tsunami.json", "--arrival", "9")
    assert 'depth may be under "rank"' in street.refusal(*flags)
    assert floods(street.level(*flags, "--column", "depth=rank", "--depth", "2")) == {"a": 9}
    street.write("tsunami.json", zones((5000, 6000, {})))
    assert "covers none of the town" in street.refusal(*flags)


def test_the_edge_of_a_flood_is_neither_a_road_nor_an_area(street):
    street.write("inundation_line.json", features(([(X, Y), (X, Y + 100)], {}), crs="EPSG:32653"))
    assert len(street.level(*TOWN, "inundation_line.json").links) == 6
    assert "must be areas or a grid" in street.refusal(*TOWN, "--flood", "inundation_line.json")


def test_dry_ground_is_safe_where_there_is_no_shelter(street):
    # Node b is on a dry patch, and the water is shallow from 240 m to 300 m.
    deep, shallow = {"depth": 2}, {"depth": 0.2}
    street.write("z.json", zones((0, 135, deep), (165, 240, deep), (240, 300, shallow)))
    level = street.level(*TOWN, "z.json", "--arrival", "20")
    (door,) = (node for node in level.nodes if node.shelter is not None)
    assert 300 < door.x - X <= 315
    assert (door.name, door.shelter, door.people) == ("Dry ground, Hill Road", "unlimited", 10)
    assert "dry ground beyond the flood is safe" in street.report
    assert evacsim.solve(level).saved == 20
    for flags in (["--no-dry-ground"], ["--shelter", "g"]):
        level = street.level(*TOWN, "z.json", "--arrival", "20", *flags)
        assert not any(node.name for node in level.nodes if node.id != "g")
    assert "need a flood" in street.refusal(*TOWN, "--dry-ground")


def closes(level):
    return [link.closes for link in level.links]


def test_a_river_that_is_wet_before_the_wave_closes_no_bridge(street):
    for name, cells in (("0min", "0 0 2 2 0 0 0"), ("9min", "1 1 3 3 0 0 0")):
        street.write(f"w/{name}.asc", HEADER + cells)
    level = street.level(*TOWN, "w", "--shelter", "g")
    assert closes(level) == [9, 9, 9, 9, None, None]  # c and d go with b, their first bank
    assert evacsim.solve(level).saved == 20


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [("bridge", "yes", "no"), ("tipo", "Puente", "calle"), ("構造", "橋梁", "")],
)
def test_a_bridge_stays_open_while_its_ends_are_dry(street, header, yes, no):
    rows = f"a,b,\nb,c,{yes}\nc,d,{yes}\nd,e,\ne,f,\nf,g,{no}\n"
    street.write("links.csv", f"from,to,{header}\n{rows}")
    street.write("z.json", zones((180, 320, {}), (560, 620, {})))
    level = street.level(*TOWN, "--flood", "z.json", "--arrival", "9", "--shelter", "g")
    assert closes(level) == [None] * 5 + [9]


def test_fgmax_ground_below_the_sea_is_standing_water(street):
    cells = [(2, 1, 900), (2, 1, 900), (-3, 4, 60), (2, 0, -1e99), *[(9, 0, -1e99)] * 3]
    lines = [
        f" {X + 50 + 100 * i:.11E} {y:.11E} 4 {ground:.8E} {depth:.8E} {1:.8E} {time:.8E}\n"
        for y in (Y + 50, Y + 150)
        for i, (ground, depth, time) in enumerate(cells)
    ]
    level = street.level(*TOWN, street.write("fgmax0001.txt", "".join(lines)), "--shelter", "g")
    assert floods(level) == {"a": 15, "b": 15, "c": 15}


@pytest.mark.parametrize("sizes", ["100 50 dx dy", "100 50 cellsize", "cellsize 100 50"])
def test_a_header_with_two_cell_sizes(street, sizes):
    header = f"7 mx\n1 my\n{X + 50} xlower\n{Y + 50} ylower\n{sizes}\n-9999 nodata_value\n"
    street.write("arrival_min.tt3", header + "1 2" + " -9999" * 5)
    assert floods(street.level(*TOWN, "arrival_min.tt3")) == {"a": 1, "b": 2}


@pytest.mark.filterwarnings("ignore")
def test_a_world_file(street):
    tiff(street, "depth.tif", [1, 1, 0, 0, 0, 0, 0], crs=None, transform=None)
    street.write("depth.wld", f"100\n0\n0\n-100\n{X + 50}\n{Y + 50}\n")
    assert floods(street.level(*TOWN, "depth.tif", "--arrival", "9")) == {"a": 9, "b": 9}


def test_a_warning_when_many_of_those_who_move_were_never_at_risk(street):
    street.write("nodes.csv", NODES.replace(",0\n", ",10\n"))
    flags = (*TOWN, "--flood", street.write("z.json", zones((0, 100, {}))), "--arrival", "9")
    street.level(*flags, "--shelter", "g")
    assert "50 of the 60 who must move" in street.report.splitlines()[1]
    street.level(*flags, "--shelter", "g", "--dry-ground")
    assert "must move" not in street.report
    street.write("z.json", zones((0, 400, {})))
    street.level(*flags, "--shelter", "g")
    assert "20 of the 60 who must move" in street.report.splitlines()[1]


def test_those_on_a_dry_knoll_stay_there(street):
    street.write("nodes.csv", NODES.replace(f"{X + 150},{Y + 50},0", f"{X + 150},{Y + 50},7"))
    street.write("z.json", zones((0, 135, {}), (165, 300, {})))
    plan = evacsim.solve(street.level(*TOWN, "--flood", "z.json", "--arrival", "1"))
    assert (plan.already_safe, plan.saved, plan.stranded) == (17, 17, 10)
    assert "the 17 who start on dry ground" in street.report


def test_the_step_is_fine_enough_to_count_the_stranded(desk):
    """600 a minute can set out for 2.1 minutes, which leaves 1,740. Whole minutes leave 1,200."""
    nodes = "id,people,shelter\na,3000,\nb,0,unlimited\n"
    tables = desk.tables(nodes, "from,to,time,capacity,closes\na,b,10,600,12.1\n")
    assert evacsim.solve(desk.level(*tables)).stranded == 1740
    assert evacsim.solve(desk.level(*tables, "--step", "1")).stranded == 1200
    assert "the step matters: 1,200 are stranded at 1 min" in desk.section("Check")
